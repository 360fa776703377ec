//! The seeded 80/10/10 split.

use rand::{Rng, SeedableRng, rngs::ChaCha8Rng};
use sagenet_cosmology::Parameters;

/// Row numbers. Scalers and gradients see `training`, the choice of the best model sees
/// `validation`, and only the final scores see `test`.
#[derive(Debug, PartialEq)]
pub(crate) struct Split {
    pub(crate) training: Vec<usize>,
    pub(crate) validation: Vec<usize>,
    pub(crate) test: Vec<usize>,
}

/// A checksum of a point, to single precision so that the last digit of a machine's `exp` does not count.
pub(crate) fn checksum(point: &Parameters) -> u32 {
    crc32fast::hash(&point.iter().flat_map(|(_, value)| (value as f32).to_le_bytes()).collect::<Vec<u8>>())
}

impl Split {
    /// Each point draws its own lot, so one row more or fewer moves at most two others between the parts.
    pub(crate) fn new(points: &[Parameters], seed: u64) -> Self {
        let lot =
            |point| ChaCha8Rng::seed_from_u64(seed.rotate_left(32) ^ u64::from(checksum(point))).next_u64();
        let mut training: Vec<usize> = (0..points.len()).collect();
        training.sort_by_cached_key(|&row| lot(&points[row]));
        let tenth = points.len() / 10;
        let test = training.split_off(points.len() - tenth);
        let validation = training.split_off(points.len() - 2 * tenth);
        Self { training, validation, test }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use sagenet_dataset::{Design, Prior};

    #[test]
    fn the_parts_are_disjoint_seeded_and_stable() {
        let points: Vec<_> =
            (1..=205).map(|i| Parameters::from_names([("r", f64::from(i) / 1e3)]).unwrap()).collect();
        let split = Split::new(&points, 0);
        assert_eq!([split.training.len(), split.validation.len(), split.test.len()], [165, 20, 20]);
        let mut all = [&split.training[..], &split.validation, &split.test].concat();
        all.sort_unstable();
        assert_eq!(all, (0..205).collect::<Vec<_>>());
        assert_ne!(split.test, Split::new(&points, 1).test);
        assert!(Split::new(&points[..204], 0).test.iter().all(|row| !split.training.contains(row)));
    }

    /// With any other split, `evaluate` would score a stored model on rows that it was trained on.
    #[test]
    fn the_draws_and_their_split_are_those_of_release_0_1_0() {
        let design = |prior| Design::new(Prior::named_or_file(prior).unwrap(), 50, 7).unwrap();
        let test_rows = |prior| {
            let split = Split::new(&design(prior).points().map(Result::unwrap).collect::<Vec<_>>(), 3);
            [split.validation, split.test].concat()
        };
        assert_eq!(test_rows("paper"), [28, 11, 45, 41, 23, 46, 7, 35, 4, 6]);
        assert_eq!(test_rows("wide"), [15, 41, 28, 3, 16, 14, 19, 22, 37, 24]);
        // The shipped LSTM knows its data set by this.
        let shipped = Design::new(Prior::named_or_file("paper").unwrap(), 30_000, 0).unwrap();
        assert_eq!(crate::model::first_draw(&shipped), 1_292_372_689);
    }
}
