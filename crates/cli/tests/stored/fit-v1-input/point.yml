r: 1e-3
n_t: 0.45
T_re: 1e7
