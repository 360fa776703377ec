//! The waves in pure radiation, by Kohri and Terada (2018) and a plain quadrature.

use sagenet_cosmology::internal::GAUSS_LEGENDRE;
use std::f64::consts::PI;

fn integrand(s: f64, d: f64) -> f64 {
    let (s2, d2) = (s * s, d * d);
    let y = (s2 + d2 - 6.0) / (s2 - d2);
    let resonant = if s2 > 3.0 { (PI * y).powi(2) } else { 0.0 };
    12.0 * ((s2 - 1.0) * (1.0 - d2) * y / (s2 - d2).powi(2)).powi(2)
        * ((y * ((3.0 - d2) / (3.0 - s2)).abs().ln() + 2.0).powi(2) + resonant)
}

fn gauss(cuts: &[f64]) -> Vec<(f64, f64)> {
    let cell = |ends: &[f64]| {
        GAUSS_LEGENDRE.map(|(at, weight)| (ends[0] + at * (ends[1] - ends[0]), weight * (ends[1] - ends[0])))
    };
    cuts.windows(2).flat_map(cell).collect()
}

/// Omega_GW during that era at ln k, for a power in ln p that has no part above `ln_highest`.
pub(crate) fn omega(power: &dyn Fn(f64) -> f64, ln_k: f64, ln_highest: f64) -> f64 {
    const STEP: f64 = 0.02;
    let reach = 2.0 * (ln_highest - ln_k).exp() + 2.0;
    let towards = |at: f64, side: f64| (1..24).map(move |power| at + side * 0.5f64.powi(power));
    let mut cuts: Vec<f64> =
        (0..).map(|step| (STEP * f64::from(step)).exp()).take_while(|&s| s < reach).collect();
    cuts.extend(
        towards(3f64.sqrt(), 1.0).chain(towards(3f64.sqrt(), -1.0)).chain(towards(1.0, 1.0).take(10)),
    );
    cuts.sort_by(f64::total_cmp);
    let along_d = gauss(&[0.0, 0.05, 0.12, 0.25, 0.45, 0.65, 0.8, 0.9, 0.97, 0.995, 1.0]);
    let line = |&(s, ds): &(f64, f64)| {
        let pair = |d: f64| power(ln_k + (0.5 * (s + d)).ln()) * power(ln_k + (0.5 * (s - d)).ln());
        ds * along_d.iter().map(|&(d, dd)| dd * integrand(s, d) * pair(d)).sum::<f64>()
    };
    gauss(&cuts).iter().map(line).sum()
}
