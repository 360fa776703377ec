//! The energy of the one massive neutrino.

use crate::{constants::T0_GEV, spline::Spline};
use std::f64::consts::PI;

const MASS_GEV: f64 = 0.06e-9;

/// F(y) - 1 against ln a, where y = m a / (k_B T0 (4/11)^(1/3)). Before it starts, F - 1 is under 1e-10.
pub(crate) fn excess_energy() -> Spline {
    let y_today = MASS_GEV / (T0_GEV * (4.0f64 / 11.0).cbrt());
    let ln_a: Vec<f64> = (-136..=1).map(|step| f64::from(step) / 8.0).collect();
    let quadrature = FermiDirac::new();
    let (excess, slope): (Vec<f64>, Vec<f64>) =
        ln_a.iter().map(|ln_a| quadrature.excess(y_today * ln_a.exp())).unzip();
    Spline::with_slopes(&ln_a, &excess, &slope)
}

/// Nodes x and weights for Int x^2 g(x) / (e^x + 1) dx / (7 pi^4 / 120). The trapezoid rule in ln x
/// converges geometrically here.
struct FermiDirac(Vec<(f64, f64)>);

impl FermiDirac {
    fn new() -> Self {
        const STEP: f64 = 0.25;
        let nodes = (-30..=15).map(|index| (f64::from(index) * STEP).exp());
        Self(nodes.map(|x| (x, STEP * x.powi(3) / (x.exp() + 1.0) / (7.0 * PI.powi(4) / 120.0))).collect())
    }

    /// F(y) - 1 and dF/dln y, where F has g = sqrt(x^2 + y^2).
    fn excess(&self, y: f64) -> (f64, f64) {
        self.0.iter().fold((0.0, 0.0), |(excess, slope), (x, weight)| {
            let energy = (x * x + y * y).sqrt();
            (excess + weight * y * y / (energy + x), slope + weight * y * y / energy)
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn both_limits_have_their_closed_forms() {
        const ZETA_3: f64 = 1.202_056_903_159_594;
        let quadrature = FermiDirac::new();
        let light = 5.0 / (7.0 * PI * PI) * 1e-6;
        let heavy = 180.0 * ZETA_3 / (7.0 * PI.powi(4)) * 1e5;
        assert!((quadrature.excess(1e-3).0 / light - 1.0).abs() < 1e-5);
        assert!(((quadrature.excess(1e5).0 + 1.0) / heavy - 1.0).abs() < 1e-7);
    }
}
