# Single-field inflation, then reheating, then a stiff era. Other parameters keep their defaults.
r: 1e-2
cr: 1          # the consistency relation sets n_t and DN_re
T_re: 2.0e+3   # GeV
kappa10: 1e-2
