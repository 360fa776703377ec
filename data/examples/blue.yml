# A blue spectrum that both LiteBIRD and LISA would see.
r: 0.03
n_t: 0.35
T_re: 1e10
DN_re: 5
