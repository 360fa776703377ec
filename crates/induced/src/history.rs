//! The two fluids after reheating, as a table in conformal time.
//!
//! Throughout this crate a wavenumber is in units of [`LOWEST_HZ`], and eta in units of its inverse. The history before
//! reheating is not used: the modes that it would change are left out.

use crate::plasma::Plasma;
use sagenet_cosmology::constants::H100_PER_SECOND;
use std::f64::consts::TAU;

/// Modes below this frequency are left out. Above it matter is under 0.3% of the density at entry, and is left out too.
pub(crate) const LOWEST_HZ: f64 = 1e-14;

/// That wavenumber in units of 100 km/s/Mpc.
pub(crate) const LOWEST_K: f64 = TAU * LOWEST_HZ / H100_PER_SECOND;

/// The table's step in ln eta, and its ends.
pub(crate) const ROW_STEP: f64 = 0.025;
const FIRST_LN_ETA: f64 = -71.0;
const LAST_LN_ETA: f64 = 8.5;

/// The place of each fluid in a pair of values.
pub(crate) const PLASMA: usize = 0;
pub(crate) const STIFF: usize = 1;

/// A fluid of constant w.
#[derive(Clone, Copy, Debug)]
pub(crate) struct StiffFluid {
    /// Its Omega h^2 today.
    pub(crate) density: f64,
    pub(crate) w: f64,
}

impl StiffFluid {
    pub(crate) const NONE: Self = Self { density: 0.0, w: 1.0 };

    /// Its part of a^4 h^2.
    pub(crate) fn at(self, ln_a: f64) -> f64 {
        self.density * ((1.0 - 3.0 * self.w) * ln_a).exp()
    }
}

/// The fluids at one time.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Row {
    pub(crate) ln_a: f64,
    /// aH eta.
    pub(crate) h_eta: f64,
    /// (rho_i + p_i) / rho.
    pub(crate) enthalpy: [f64; 2],
    pub(crate) sound_speed2: [f64; 2],
    /// Int c_s d eta, over eta.
    pub(crate) mean_sound_speed: [f64; 2],
}

impl Row {
    fn towards(&self, next: &Self, share: f64) -> Self {
        let between = |from: f64, to: f64| from + share * (to - from);
        let both = |from: [f64; 2], to: [f64; 2]| [between(from[0], to[0]), between(from[1], to[1])];
        Self {
            ln_a: between(self.ln_a, next.ln_a),
            h_eta: between(self.h_eta, next.h_eta),
            enthalpy: both(self.enthalpy, next.enthalpy),
            sound_speed2: both(self.sound_speed2, next.sound_speed2),
            mean_sound_speed: both(self.mean_sound_speed, next.mean_sound_speed),
        }
    }
}

/// A plasma and a stiff fluid, at every time.
struct Fluids<'a> {
    plasma: &'a dyn Fn(f64) -> Plasma,
    stiff: StiffFluid,
}

impl Fluids<'_> {
    fn h_eta(&self, ln_a: f64, ln_eta: f64) -> f64 {
        ((self.plasma)(ln_a).density + self.stiff.at(ln_a)).sqrt() * (ln_eta - ln_a).exp() / LOWEST_K
    }

    fn row(&self, ln_a: f64, ln_eta: f64) -> Row {
        let (plasma, stiff) = ((self.plasma)(ln_a), self.stiff.at(ln_a));
        let sound_speed2 = [plasma.sound_speed2(), self.stiff.w];
        Row {
            ln_a,
            h_eta: self.h_eta(ln_a, ln_eta),
            enthalpy: [plasma.enthalpy, (1.0 + self.stiff.w) * stiff]
                .map(|one| one / (plasma.density + stiff)),
            sound_speed2,
            mean_sound_speed: sound_speed2.map(f64::sqrt),
        }
    }

    /// ln a at the first time, where aH eta = 2 / (1 + 3w) as in any era of constant w.
    fn first_ln_a(&self) -> f64 {
        (0..40).fold(FIRST_LN_ETA, |ln_a, _| {
            let row = self.row(ln_a, FIRST_LN_ETA);
            let wanted = 2.0 / (3.0 * (row.enthalpy[PLASMA] + row.enthalpy[STIFF]) - 2.0);
            ln_a + wanted * (row.h_eta / wanted).ln()
        })
    }
}

/// An expansion history, at even steps in ln eta.
#[derive(Debug)]
pub(crate) struct History {
    pub(crate) rows: Vec<Row>,
    /// The plasma's least speed of sound.
    pub(crate) slowest: f64,
}

impl History {
    /// From the plasma at each ln a.
    pub(crate) fn new(plasma: &dyn Fn(f64) -> Plasma, stiff: StiffFluid) -> Self {
        let fluids = Fluids { plasma, stiff };
        let count = ((LAST_LN_ETA - FIRST_LN_ETA) / ROW_STEP).round() as usize + 1;
        let mut rows = vec![fluids.row(fluids.first_ln_a(), FIRST_LN_ETA)];
        for index in 1..count {
            let (last, ln_eta) = (rows[index - 1], Self::ln_eta(index));
            let middle = fluids.h_eta(last.ln_a + 0.5 * ROW_STEP * last.h_eta, ln_eta - 0.5 * ROW_STEP);
            let mut row = fluids.row(last.ln_a + ROW_STEP * middle, ln_eta);
            let speed = 0.5 * (last.sound_speed2[PLASMA].sqrt() + row.mean_sound_speed[PLASMA]);
            row.mean_sound_speed[PLASMA] =
                speed + (-ROW_STEP).exp() * (last.mean_sound_speed[PLASMA] - speed);
            rows.push(row);
        }
        Self { slowest: rows.iter().map(|row| row.sound_speed2[PLASMA]).fold(1.0, f64::min).sqrt(), rows }
    }

    pub(crate) fn ln_eta(row: usize) -> f64 {
        FIRST_LN_ETA + ROW_STEP * row as f64
    }

    /// The row at or before a time, and the share of the way to the next.
    pub(crate) fn place(ln_eta: f64) -> (usize, f64) {
        let steps = (ln_eta - FIRST_LN_ETA) * (1.0 / ROW_STEP);
        let row = steps as usize;
        (row, steps - row as f64)
    }

    pub(crate) fn at(&self, ln_eta: f64) -> Row {
        let (row, share) = Self::place(ln_eta);
        self.rows[row].towards(&self.rows[row + 1], share)
    }

    /// Whether the stiff fluid still counts at this time.
    pub(crate) fn is_stiff_at(&self, ln_eta: f64) -> bool {
        const LEAST_ENTHALPY: f64 = 3e-4;
        self.at(ln_eta).enthalpy[STIFF] > LEAST_ENTHALPY
    }
}

#[cfg(test)]
pub(crate) mod tests {
    use super::*;

    /// Pure radiation with a^4 h^2 = 1.
    pub(crate) fn pure_radiation() -> History {
        History::new(&|_| Plasma::ideal(1.0), StiffFluid::NONE)
    }

    #[test]
    fn radiation_and_kination_together_follow_their_closed_form() {
        // With a^4 h^2 = 1 + s / a^2, a^2 = t^2 + 2 t sqrt s, where t is eta in units of 1 / (100 km/s/Mpc).
        let stiff = 1e-30;
        let history = History::new(&|_| Plasma::ideal(1.0), StiffFluid { density: stiff, w: 1.0 });
        for (index, row) in history.rows.iter().enumerate() {
            let time = History::ln_eta(index).exp() / LOWEST_K;
            assert!((row.ln_a - 0.5 * (time * (time + 2.0 * stiff.sqrt())).ln()).abs() < 2e-5, "row {index}");
        }
    }

    #[test]
    fn the_qcd_crossover_softens_the_plasma() {
        let history = History::new(&|ln_a| Plasma::thermal(ln_a, 0.0), StiffFluid::NONE);
        let least = |of: fn(&Row) -> f64| history.rows.iter().map(of).fold(1.0, f64::min);
        assert!((least(|row| row.enthalpy[PLASMA] - 1.0) - 0.23).abs() < 0.006);
        assert!((least(|row| row.sound_speed2[PLASMA]) - 0.21).abs() < 0.006);
    }
}
