theory:
  sagenet:
    format_version: 3
    neutrino_damping: false
    saturation: cut
    sources: [{"name":"source","quantity":"h2omega","formula":"A*exp(-ln(f)^2)","fmin":0.001,"fmax":1000.0,"primordial":true},{"name":"t","quantity":"h2omega","rows":[[0.001,1e-8],[0.01,1e-7],[1.0,0.0]],"fmin":0.001,"fmax":1.0,"primordial":true}]
params: {A: {derived: true}}
