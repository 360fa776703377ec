# A fit beside CAMB: cobaya-run with_camb.yaml. Add your CMB likelihoods, and say where the data are.
theory:
  camb:
  sagenet_rs.cobaya.SageNet: {engine: compact}
likelihood:
  sagenet_rs.cobaya.PTA: {folder: nanograv15}
  sagenet_rs.cobaya.LVK: {file: C_O1_O2_O3.dat}
  sagenet_rs.cobaya.Neff:
  sagenet_rs.cobaya.BBN:
params:
  # CAMB's. The spectrum follows them, and the H0 that CAMB derives.
  cosmomc_theta: 0.010409
  ombh2: {prior: {dist: norm, loc: 0.02237, scale: 0.00015}, latex: '\Omega_b h^2'}
  omch2: 0.12
  As: 2.1e-9
  H0: {derived: true, latex: H_0}
  # The spectrum's own.
  log10r: {prior: [-25, 0], ref: [-9, 0.1], proposal: 0.05, latex: '\log_{10} r'}
  n_t: {prior: [-1, 6], ref: [1.8, 0.01], proposal: 0.005, latex: n_t}
  log10kappa10: {prior: [-7, 3], ref: [-5, 0.5], proposal: 0.5, latex: '\log_{10} \kappa_{10}'}
  log10T_re: {prior: [-3, 7], ref: [-0.3, 0.2], proposal: 0.2, latex: '\log_{10} T_\mathrm{re}'}
  DN_re: {prior: [0, 40], proposal: 5, latex: '\Delta N_\mathrm{re}'}
sampler:
  mcmc:
output: runs/with_camb/chain
