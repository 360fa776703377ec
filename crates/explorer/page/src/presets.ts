// Examples, each as the address of its point.

export const START = "r=0.01&cr=1&T_re=2000&kappa10=0.01";

export const PRESETS: [name: string, address: string][] = [
  ["Stiff era in LISA's band", START],
  ["Standard history", "r=0.03&T_re=1e15"],
  ["Blue tilt, long reheating", "r=3.96e-5&n_t=1.01&T_re=0.175&DN_re=39.4&kappa10=1.42"],
  // A point near the top of the likelihood of the fit in docs/fitting.md.
  ["NANOGrav fit", "r=2.19e-9&n_t=1.737&T_re=0.17&DN_re=21.8&kappa10=0.1"],
  ["Starobinsky with kination", "potential=starobinsky&T_re=1e7&w_re=1"],
  ["Gradual reheating", "r=0.01&cr=1&T_re=1e7&reheating=gradual"],
  ["Induced waves in LISA's band", "r=0.01&scalar=lognormal&A_zeta=0.004&f_peak=0.003&width=0.5"],
];
