//! The free tensor mode g = aT that ends as exp(i k eta). It is the Green's function of the induced wave:
//!
//! J = k |Int a g S d eta|
//!
//! for the source S. So no wave has to be followed through its own oscillations.

use crate::history::{History, ROW_STEP};

/// A complex number.
pub(crate) type Complex = [f64; 2];

/// From this k eta on, the WKB form of g is good to 2e-4.
const WKB_FROM: f64 = 8.0;

/// `value` times exp(i `angle`).
pub(crate) fn rotated(value: Complex, angle: f64) -> Complex {
    let (sin, cos) = angle.sin_cos();
    [value[0] * cos - value[1] * sin, value[0] * sin + value[1] * cos]
}

/// One wavenumber's g exp(-i k eta), which changes slowly, on a run of a history's rows.
pub(crate) struct TensorMode {
    first_row: usize,
    envelope: Vec<Complex>,
}

/// a''/a over k^2 at a row, and k eta there.
fn potential(history: &History, row: usize, ln_k: f64) -> (f64, f64) {
    let (now, x) = (&history.rows[row], (History::ln_eta(row) + ln_k).exp());
    ((now.h_eta / x).powi(2) * (2.0 - 1.5 * (now.enthalpy[0] + now.enthalpy[1])), x)
}

/// One row back in time, for g and aT'/k. `at` has aH eta and k eta at the later row, between the two, and at the earlier.
fn step_back(state: [f64; 2], at: [[f64; 2]; 3]) -> [f64; 2] {
    let slope =
        |[g, momentum]: [f64; 2], [h_eta, x]: [f64; 2]| [h_eta * g + x * momentum, -h_eta * momentum - x * g];
    let moved = |by: [f64; 2], share: f64| [0, 1].map(|part| state[part] - share * ROW_STEP * by[part]);
    let first = slope(state, at[0]);
    let second = slope(moved(first, 0.5), at[1]);
    let third = slope(moved(second, 0.5), at[1]);
    let fourth = slope(moved(third, 1.0), at[2]);
    moved([0, 1].map(|part| first[part] + 2.0 * (second[part] + third[part]) + fourth[part]), 1.0 / 6.0)
}

impl TensorMode {
    /// Between two values of ln eta, of which the later is well inside the horizon.
    pub(crate) fn new(history: &History, ln_k: f64, [earliest, latest]: [f64; 2]) -> Self {
        let (first_row, last_row) = (History::place(earliest).0, History::place(latest).0 + 1);
        let turn = History::place(WKB_FROM.ln() - ln_k).0;
        let (mut envelope, mut phase) = (vec![[0.0; 2]; last_row + 1 - first_row], 0.0);
        for row in turn..=last_row {
            let (potential, x) = potential(history, row, ln_k);
            let half_step = if row == turn { 0.0 } else { 0.25 * ROW_STEP * potential * x };
            envelope[row - first_row] = rotated([1.0 + 0.25 * potential, 0.0], phase - half_step);
            phase -= half_step + 0.25 * ROW_STEP * potential * x;
        }
        let (potential, mut x) = potential(history, turn, ln_k);
        let g = rotated(envelope[turn - first_row], x);
        let (decay, frequency) = ((history.rows[turn].h_eta + 0.5 * potential) / x, 1.0 - 0.5 * potential);
        let mut parts = [[g[0], -frequency * g[1] - decay * g[0]], [g[1], frequency * g[0] - decay * g[1]]];
        let half_step = (-0.5 * ROW_STEP).exp();
        for row in (first_row..turn).rev() {
            let (later, earlier) = (history.rows[row + 1].h_eta, history.rows[row].h_eta);
            let at =
                [[later, x], [0.5 * (later + earlier), x * half_step], [earlier, x * half_step * half_step]];
            (parts, x) = (parts.map(|part| step_back(part, at)), at[2][1]);
            envelope[row - first_row] = rotated([parts[0][0], parts[1][0]], -x);
        }
        Self { first_row, envelope }
    }

    /// g at a row, given k eta there.
    pub(crate) fn at_row(&self, row: usize, x: f64) -> Complex {
        rotated(self.envelope[row - self.first_row], x)
    }

    /// g at a time, given its ln eta and its k eta.
    pub(crate) fn at(&self, ln_eta: f64, x: f64) -> Complex {
        let (row, share) = History::place(ln_eta);
        let [from, to] = [0, 1].map(|next| self.envelope[row - self.first_row + next]);
        rotated([0, 1].map(|part| from[part] + share * (to[part] - from[part])), x)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::history::StiffFluid;
    use crate::plasma::Plasma;

    #[test]
    fn in_kination_it_is_a_hankel_function() {
        // |g|^2 = (pi x / 2)(J0^2 + Y0^2), with these values of x, J0 and Y0.
        let bessel = [
            [0.1, 0.997_501_56, -1.534_238_65],
            [1.0, 0.765_197_69, 0.088_256_96],
            [10.0, -0.245_935_76, 0.055_671_17],
        ];
        let history = History::new(&|_| Plasma::ideal(1.0), StiffFluid { density: 1e10, w: 1.0 });
        let mode = TensorMode::new(&history, 30.0, [-35.0, -26.0]);
        for [x, j0, y0] in bessel {
            let g = mode.at(f64::ln(x) - 30.0, x);
            let exact = 0.5 * std::f64::consts::PI * x * (j0 * j0 + y0 * y0);
            assert!(((g[0] * g[0] + g[1] * g[1]) / exact - 1.0).abs() < 4e-4, "at {x}");
        }
    }
}
