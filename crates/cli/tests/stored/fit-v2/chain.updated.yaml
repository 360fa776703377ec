theory:
  sagenet:
    format_version: 2
    neutrino_damping: false
    saturation: cut
    potential: "t-model"
params: {p: 2e0, alpha: {derived: true}}
