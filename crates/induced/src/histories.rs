//! The kernels that a process has made, and the interpolation between them.
//!
//! Kernels are made only at fixed values of `kappa10` and of the extra radiation, and ln Omega_GW is interpolated between those.
//! So a fit needs a few dozen, and a point's result never depends on the points before it.

use crate::{
    history::{History, LOWEST_K, StiffFluid},
    kernel::Kernel,
    lagrange,
    plasma::Plasma,
};
use sagenet_cosmology::{
    Background, Parameter,
    constants::{NEUTRINO_OVER_PHOTON, OMEGA_PHOTON_H2},
    internal::{Internals, smooth_step, stiff_density},
};
use sagenet_vector::Instructions;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

/// The kernels in a decade of `kappa10`.
const PER_DECADE: f64 = 3.0;

/// The extra radiation is interpolated in ln(1 + C dN / `HOTTEST`), at steps of this. `HOTTEST` is R at high temperatures,
/// where ln Omega_GW is then a straight line.
const RADIATION_STEP: f64 = 0.5;
const HOTTEST: f64 = 0.655;

/// Less extra radiation than this changes the waves by under 0.01%, and needs no kernels of its own.
const NEGLIGIBLE_DN: [f64; 2] = [1e-4, 2e-4];

/// Likewise for the stiff fluid's share of the density as the highest mode enters.
const NEGLIGIBLE_SHARE: f64 = 1e-5;

/// Each takes 2 MB, and up to 20 once it has served every width. A fit over 30 decades of `kappa10`, with the vacuum's waves,
/// needs 280.
const MOST_KEPT: usize = 300;

/// One of the histories that have kernels.
#[derive(Clone, Copy, Debug, PartialEq)]
struct Key {
    radiation_node: i32,
    /// The node of `kappa10`, and `w_stiff`.
    stiff: Option<(i32, f64)>,
}

/// A kernel, which the first thread to need it makes.
type Slot = Arc<OnceLock<Kernel>>;

/// The one that was used last is at the end.
static KEPT: Mutex<Vec<(Key, Slot)>> = Mutex::new(Vec::new());

impl Key {
    fn history(self) -> History {
        let extra = OMEGA_PHOTON_H2 * HOTTEST * (RADIATION_STEP * f64::from(self.radiation_node)).exp_m1();
        let stiff = self.stiff.map_or(StiffFluid::NONE, |(node, w)| StiffFluid {
            density: stiff_density(10f64.powf(f64::from(node) / PER_DECADE), w),
            w,
        });
        History::new(&|ln_a| Plasma::thermal(ln_a, extra), stiff)
    }

    fn slot(self) -> Slot {
        let mut kept = KEPT.lock().unwrap_or_else(PoisonError::into_inner);
        match kept.iter().rposition(|one| one.0 == self) {
            Some(place) => kept[place..].rotate_left(1),
            None => kept.push((self, Slot::default())),
        }
        if kept.len() > MOST_KEPT {
            kept.remove(0);
        }
        kept[kept.len() - 1].1.clone()
    }
}

/// A kernel with its weight in ln Omega_GW.
pub(crate) struct Term {
    key: Key,
    slot: Slot,
    pub(crate) weight: f64,
}

impl Term {
    pub(crate) fn kernel(&self) -> &Kernel {
        self.slot.get_or_init(|| Kernel::new(self.key.history(), Instructions::detect()))
    }
}

/// The stiff fluid's share of the density as the mode at ln k enters.
pub(crate) fn stiff_share(background: &Background, ln_k: f64) -> f64 {
    let (densities, w) = (background.densities(), background.parameters()[Parameter::WStiff]);
    if densities.stiff == 0.0 {
        return 0.0;
    }
    let (stiff, ln_k) = (StiffFluid { density: densities.stiff, w }, ln_k + LOWEST_K.ln());
    let parts = |ln_a: f64| (stiff.at(ln_a), Plasma::thermal(ln_a, densities.extra_radiation).density);
    // Newton's steps on aH = k.
    let ln_a = (0..6).fold(0.5 * OMEGA_PHOTON_H2.ln() - ln_k, |ln_a, _| {
        let (stiff, plasma) = parts(ln_a);
        ln_a + (0.5 * (stiff + plasma).ln() - ln_a - ln_k)
            / (1.0 + 0.5 * (3.0 * w - 1.0) * stiff / (stiff + plasma))
    });
    let (stiff, plasma) = parts(ln_a);
    stiff / (stiff + plasma)
}

/// The nodes and their weights, without those that have none.
fn weighted<const NODES: usize>(
    (first, weights): (i32, [f64; NODES]),
) -> impl Iterator<Item = (i32, f64)> + Clone {
    (first..).zip(weights).filter(|node| node.1.abs() > 1e-10)
}

/// The kernels for a history, where no mode lies above ln k = `highest`.
pub(crate) fn terms(background: &Background, highest: f64) -> Vec<Term> {
    let (delta_neff, parameters) = (background.delta_neff(), background.parameters());
    let extra = NEUTRINO_OVER_PHOTON * delta_neff * smooth_step(delta_neff.abs(), NEGLIGIBLE_DN);
    let place = (extra / HOTTEST).ln_1p() / RADIATION_STEP;
    let first = place.floor().min(0.0);
    let radiation = weighted::<3>((first as i32, lagrange::weights(place - first)));
    let mut stiff = vec![(None, 1.0)];
    if stiff_share(background, highest) > NEGLIGIBLE_SHARE {
        let nodes = weighted::<4>(lagrange::centred(PER_DECADE * parameters[Parameter::Kappa10].log10()));
        stiff = nodes.map(|(node, weight)| (Some((node, parameters[Parameter::WStiff])), weight)).collect();
    }
    let both = stiff.into_iter().flat_map(|(stiff, share)| {
        radiation.clone().map(move |(radiation_node, weight)| (Key { radiation_node, stiff }, share * weight))
    });
    both.map(|(key, weight)| Term { key, slot: key.slot(), weight }).collect()
}
