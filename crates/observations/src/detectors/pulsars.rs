//! Equal pulsars with white noise. Red noise and the timing model are left out.

use super::omega_of_psd;
use std::f64::consts::PI;

/// SKA: fifty pulsars, timed weekly to 30 ns.
const PULSARS: f64 = 50.0;
const TIMING_SECONDS: f64 = 30e-9;
pub(super) const CADENCE_SECONDS: f64 = 7.0 * 86_400.0;

/// Omega_n when each pulsar also sees `background`. The pairs' mean square Hellings-Downs overlap is 1/48.
pub(super) fn noise(f: f64, background: f64) -> f64 {
    let per_pulsar = omega_of_psd(f, 24.0 * PI * PI * f * f * TIMING_SECONDS.powi(2) * CADENCE_SECONDS);
    (per_pulsar + background) * (96.0 / (PULSARS * (PULSARS - 1.0))).sqrt()
}
