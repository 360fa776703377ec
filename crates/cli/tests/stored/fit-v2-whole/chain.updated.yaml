theory:
  sagenet:
    format_version: 2
    neutrino_damping: false
    saturation: cut
params: {T_re: 1e7}
