//! Looking for an emulator's worst corner, which sampling alone would rarely hit.

use super::comparison::Comparison;
use rand::{RngExt, SeedableRng, rngs::ChaCha8Rng};
use rayon::prelude::*;
use sagenet_cosmology::Engine;
use sagenet_dataset::Prior;
use sagenet_solver::Solver;

/// Independent climbs, the random points that each starts from the worst of, and its steps from there.
const CLIMBS: u64 = 32;
const STARTS: usize = 200;
const STEPS: usize = 1500;

/// The end of each climb up the largest error in dex, through the prior's unit cube.
pub(super) fn climb(emulator: &dyn Engine, prior: &Prior) -> Vec<Comparison> {
    let compare = |shares: &[f64]| {
        let point = prior.point_at(|index| shares[index]).ok()?;
        Comparison::new(&Solver::new(), &point, &emulator.spectrum(&point).ok()?).ok()
    };
    let one_climb = |seed: u64| {
        let mut random = ChaCha8Rng::seed_from_u64(seed);
        let (mut best_shares, mut best): (Vec<f64>, Option<Comparison>) =
            (vec![0.5; prior.marginals().count()], None);
        for step in 0..STARTS + STEPS {
            // Steps of every size, in a few parameters at a time. The clamp lets a climb rest on a face of the cube.
            let reach = 10f64.powf(random.random_range(-3.0..0.0));
            let mut moved = |share: &f64| match step {
                ..STARTS => random.random(),
                _ if random.random_bool(0.3) => {
                    (share + reach * random.random_range(-1.0..1.0)).clamp(0.0, 1.0)
                }
                _ => *share,
            };
            let shares: Vec<f64> = best_shares.iter().map(&mut moved).collect();
            if let Some(found) = compare(&shares)
                .filter(|found| best.as_ref().is_none_or(|best| found.worst().1 > best.worst().1))
            {
                (best_shares, best) = (shares, Some(found));
            }
        }
        best
    };
    (0..CLIMBS).into_par_iter().filter_map(one_climb).collect()
}
