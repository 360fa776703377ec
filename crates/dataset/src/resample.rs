//! A curve of fixed length, for a network to learn.

use sagenet_cosmology::{Background, Expansion, NoSpectrum, Spectrum, internal::ln_a_at_temperature};
use sagenet_solver::Solver;

/// The points in each resampled curve.
pub const CURVE_POINTS: usize = 256;

/// How a curve is brought to [`CURVE_POINTS`] points.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
#[non_exhaustive]
pub enum Resampling {
    /// Solved at points that move smoothly with the parameters, so that a network can learn them.
    #[default]
    Smooth,
    /// The paper's rule: keep the adaptive points, and put the rest into the closest gap.
    Paper,
}

impl Resampling {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Smooth => "smooth",
            Self::Paper => "paper",
        }
    }

    /// log10 f, ascending from f_min to f_max, and log10 Omega_GW.
    pub(crate) fn apply(
        self,
        solver: &Solver,
        expansion: &Expansion,
        adaptive: &Spectrum,
    ) -> Result<[Vec<f64>; 2], NoSpectrum> {
        match self {
            Self::Smooth => {
                let log10_f = smooth_frequencies(expansion.background());
                let log10_omega_gw = solver.waves_on(expansion).sample(&log10_f)?.log10_omega_gw;
                Ok([log10_f, log10_omega_gw])
            }
            Self::Paper => Ok(fill_closest_gap(adaptive.log10_f(), adaptive.log10_omega_gw())),
        }
    }
}

/// Equal shares of a density in log10 f that is level but for a bump at each feature.
fn smooth_frequencies(background: &Background) -> Vec<f64> {
    const T_QCD_GEV: f64 = 0.17;
    // The cumulative density is inverted on this many even steps.
    const STEPS: usize = 1024;
    // A feature that reheating hides merges into f_re, so that nothing jumps.
    let entering = |ln_a: Option<f64>| {
        background.log10_f_horizon(ln_a.unwrap_or(f64::NEG_INFINITY).max(background.ln_a_re()))
    };
    let (least, most) = (background.log10_f_min(), background.log10_f_max());
    // Centre, half-width, and the decades of level density that the bump is worth.
    let bumps = [
        (entering(background.ln_a_matter_equality().or(Some(0.0))), 1.0, 2.0),
        (entering(Some(ln_a_at_temperature(T_QCD_GEV))), 0.7, 1.5),
        (entering(background.ln_a_kination_end()), 0.8, 2.0),
        (background.log10_f_re(), 0.5, 4.0),
        (most, 0.5, 2.0),
    ];
    let step = (most - least) / STEPS as f64;
    let cumulative: Vec<f64> = (0..=STEPS)
        .map(|index| {
            let at = least + step * index as f64;
            at + bumps
                .iter()
                .map(|(centre, width, worth)| {
                    0.5 * worth * (at - centre) / ((at - centre).powi(2) + width * width).sqrt()
                })
                .sum::<f64>()
        })
        .collect();
    let inner = (1..CURVE_POINTS - 1).map(|point| {
        let wanted =
            cumulative[0] + (cumulative[STEPS] - cumulative[0]) * point as f64 / (CURVE_POINTS - 1) as f64;
        let below = cumulative.partition_point(|&reached| reached <= wanted) - 1;
        least
            + step
                * (below as f64 + (wanted - cumulative[below]) / (cumulative[below + 1] - cumulative[below]))
    });
    [least].into_iter().chain(inner).chain([most]).collect()
}

/// Spreads the missing points evenly along the line between the two closest ones.
fn fill_closest_gap(log10_f: &[f64], log10_omega_gw: &[f64]) -> [Vec<f64>; 2] {
    let gap = |index: &usize| log10_f[index + 1] - log10_f[*index];
    let closest = (0..log10_f.len() - 1).min_by(|left, right| gap(left).total_cmp(&gap(right))).unwrap_or(0);
    let parts = CURVE_POINTS - log10_f.len() + 1;
    [log10_f, log10_omega_gw].map(|values| {
        let (before, after) = values.split_at(closest + 1);
        let added = (1..parts)
            .map(|part| before[closest] + (after[0] - before[closest]) * part as f64 / parts as f64);
        before.iter().copied().chain(added).chain(after.iter().copied()).collect()
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use sagenet_cosmology::Parameters;

    #[test]
    fn the_papers_rule_fills_only_the_closest_gap() {
        let [log10_f, log10_omega_gw] =
            fill_closest_gap(&[-1000.0, 0.0, 253.0, 2000.0], &[7.0, 0.0, 506.0, 9.0]);
        assert_eq!(log10_f[1..255], (0..=253).map(f64::from).collect::<Vec<_>>());
        assert_eq!([log10_omega_gw[0], log10_omega_gw[11], log10_omega_gw[255]], [7.0, 20.0, 9.0]);
    }

    #[test]
    fn smooth_points_crowd_at_f_re_and_never_jump() {
        let at = |log10_t_re: f64| {
            let values = [("r", 1e-10), ("kappa10", 1e-2), ("T_re", 10f64.powf(log10_t_re)), ("DN_re", 20.0)];
            Background::new(&Parameters::from_names(values).unwrap()).unwrap()
        };
        // T_re passes the end of kination and the QCD crossover.
        let curves: Vec<_> =
            (-200..100).map(|step| smooth_frequencies(&at(f64::from(step) / 100.0))).collect();
        for pair in curves.windows(2) {
            assert!(pair[0].iter().zip(&pair[1]).all(|(before, after)| (before - after).abs() < 0.04));
        }
        let near = |centre: f64| {
            smooth_frequencies(&at(5.0)).iter().filter(|log10_f| (*log10_f - centre).abs() < 0.5).count()
        };
        assert!(near(at(5.0).log10_f_re()) > 3 * near(-2.0));
    }
}
