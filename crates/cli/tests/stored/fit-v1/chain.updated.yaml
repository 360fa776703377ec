theory:
  sagenet:
    neutrino_damping: false
    w_table: chain.w_table.csv
params: {T_re: 1e7}
