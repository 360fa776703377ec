"""Reheating by a decaying inflaton, as a `w_table`, beside the fit 1 / (1 - 0.22 x^1.5 + 0.65 x^2)."""

import numpy as np
from scipy.integrate import solve_ivp

import sagenet_rs


# With Gamma = 1 and H^2 = rho: d ln rho_phi / dN = -3 - 1/H and d rho_r / dN = -4 rho_r + rho_phi / H.
def rates(_: float, ln_densities: list[float]) -> list[float]:
    inflaton, radiation = np.exp(ln_densities)
    hubble = np.sqrt(inflaton + radiation)
    return [-3 - 1 / hubble, -4 + inflaton / radiation / hubble]


# From H = 1e8 Gamma until only radiation is left.
e_folds = np.linspace(0, 14.5, 146)
inflaton, radiation = np.exp(solve_ivp(rates, (0, 14.5), np.log([1e16, 4e7]), t_eval=e_folds, rtol=1e-9).y)
w_table = np.column_stack([e_folds[-1] - e_folds, radiation / (inflaton + radiation) / 3])[::-1]

spectrum = sagenet_rs.solve(r=0.01, T_re=1e7, w_table=w_table)
plateau = sagenet_rs.solve(r=0.01, T_re=1e15)

# x = f / f_rh, where f_rh is aH / 2 pi of a radiation era at 3H = Gamma.
f_rh = 10**spectrum.log10_f_re / (9 * (inflaton[-1] + radiation[-1])) ** 0.25
print("     x     ours  the fit  ours / fit")
for x in (0.01, 0.1, 0.3, 0.5, 1, 2, 3, 10, 30):
    ours, fitted = (
        spectrum.omega_gw(x * f_rh) / plateau.omega_gw(x * f_rh),
        1 / (1 - 0.22 * x**1.5 + 0.65 * x**2),
    )
    print(f"{x:6g} {ours:8.3g} {fitted:8.3g} {ours / fitted:11.3f}")
