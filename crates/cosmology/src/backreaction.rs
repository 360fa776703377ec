//! The waves' pull on their own background, as a fixed point.

use crate::{
    Background, NoSpectrum,
    constants::{DELTA_NEFF_LIMIT, NEUTRINO_OVER_PHOTON, OMEGA_PHOTON_H2},
};

/// Secant steps gain digits quickly except beside a fold, where they gain one in five steps.
const MOST_PASSES: usize = 60;

/// Delta N_eff,GW = h^2 Int Omega_GW dln f / (C omega_gamma), given the integral.
pub fn delta_neff_of(background: &Background, omega_gw_total: f64) -> f64 {
    background.h0().powi(2) * omega_gw_total / (NEUTRINO_OVER_PHOTON * OMEGA_PHOTON_H2)
}

/// The search for the least Delta N_eff,GW that the waves give back when the background holds that much.
#[derive(Clone, Copy, Debug)]
pub struct FixedPoint {
    tolerance: f64,
    /// `DN_eff`.
    other_radiation: f64,
    /// The last pass's trial, and what it gave back.
    earlier: Option<(f64, f64)>,
    passes: usize,
}

/// What a pass says of Delta N_eff,GW.
#[derive(Clone, Copy, Debug)]
pub enum Verdict {
    /// Make another pass with this much.
    Try(f64),
    /// This is the answer.
    Settled(f64),
}

impl FixedPoint {
    /// `start` holds no waves, and is the first trial. The search ends when a pass changes Delta N_eff,GW by less than `tolerance`.
    pub fn new(start: &Background, tolerance: f64) -> Result<Self, NoSpectrum> {
        if start.delta_neff() > DELTA_NEFF_LIMIT {
            return Err(NoSpectrum::Rejected { delta_neff: start.delta_neff() });
        }
        Ok(Self { tolerance, other_radiation: start.delta_neff(), earlier: None, passes: 0 })
    }

    /// Takes in Int Omega_GW dln f on a trial background.
    pub fn after(&mut self, background: &Background, omega_gw_total: f64) -> Result<Verdict, NoSpectrum> {
        let (trial, found) = (background.delta_neff_gw(), delta_neff_of(background, omega_gw_total));
        if !background.acts_back() {
            // Without the cut at P = 1 the sum may pass any float.
            const MOST: f64 = 1e300;
            return Ok(Verdict::Settled(found.clamp(0.0, MOST)));
        }
        // More radiation gives more waves, so below the fixed point `found` is a lower bound on it.
        let room = DELTA_NEFF_LIMIT - self.other_radiation;
        if found > room {
            return Err(NoSpectrum::Rejected { delta_neff: self.other_radiation + found });
        }
        let earlier = self.earlier.replace((trial, found));
        let gain = earlier.map_or(0.0, |(before, found_before)| (found - found_before) / (trial - before));
        // A gain of 1 or more runs away: look at the limit, where that shows as a rejection.
        let next = if gain < 1.0 { (trial + (found - trial) / (1.0 - gain)).clamp(0.0, room) } else { room };
        if (found - trial).abs() < self.tolerance {
            return Ok(Verdict::Settled(if gain < 1.0 { next } else { found }));
        }
        self.passes += 1;
        if self.passes == MOST_PASSES {
            let cause = format!("the backreaction did not settle in {MOST_PASSES} passes");
            return Err(NoSpectrum::Failed { cause });
        }
        Ok(Verdict::Try(if next == trial || next.is_nan() { found } else { next }))
    }
}

/// The whole search for one point. `omega_gw_total` gives Int Omega_GW dln f on a trial background.
pub fn fixed_point(
    start: &Background,
    tolerance: f64,
    mut omega_gw_total: impl FnMut(&Background) -> Result<f64, NoSpectrum>,
) -> Result<Background, NoSpectrum> {
    let (mut search, mut background) = (FixedPoint::new(start, tolerance)?, *start);
    loop {
        match search.after(&background, omega_gw_total(&background)?)? {
            Verdict::Try(waves) => background.set_waves(waves)?,
            Verdict::Settled(waves) => return start.with_waves(waves),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Parameters;

    fn solve(map: impl Fn(f64) -> f64) -> Result<f64, NoSpectrum> {
        let start = Background::new(&Parameters::from_names([("r", 0.01)]).unwrap()).unwrap();
        let unit = delta_neff_of(&start, 1.0);
        fixed_point(&start, 1e-9, |trial| Ok(map(trial.delta_neff()) / unit)).map(|found| found.delta_neff())
    }

    #[test]
    fn the_lower_of_two_fixed_points_is_found() {
        // d = (d^2 + 3)/4 at 1 and at 3.
        assert!((solve(|d| (d * d + 3.0) / 4.0).unwrap() - 1.0).abs() < 1e-8);
    }

    #[test]
    fn a_fixed_point_past_the_limit_or_none_at_all_is_rejected() {
        assert!((solve(|d| 2.49 + d / 2.0).unwrap() - 4.98).abs() < 1e-8);
        assert!(matches!(solve(|d| 2.51 + d / 2.0), Err(NoSpectrum::Rejected { .. })));
        assert!(matches!(solve(|d| (d * d + 4.01) / 4.0), Err(NoSpectrum::Rejected { .. })));
        assert!(matches!(solve(|_| f64::NAN), Err(NoSpectrum::Failed { .. })));
    }
}
