//! Latin hypercube sampling: with n draws, each of a parameter's n quantile bins gets exactly one.

use crate::Prior;
use rand::{RngExt, SeedableRng, rngs::ChaCha8Rng, seq::SliceRandom};
use sagenet_cosmology::{ParameterError, Parameters};

pub(crate) fn draws(
    prior: &Prior,
    count: usize,
    seed: u64,
) -> impl Iterator<Item = Result<Parameters, ParameterError>> {
    let mut random = ChaCha8Rng::seed_from_u64(seed);
    let shuffled_bins = |varies: bool| {
        let mut bins: Vec<u32> = if varies { (0..count as u32).collect() } else { Vec::new() };
        bins.shuffle(&mut random);
        bins
    };
    let bins: Vec<Vec<u32>> =
        prior.marginals().map(|(_, marginal)| marginal.varies()).map(shuffled_bins).collect();
    (0..count).map(move |draw| {
        prior.point_at(|parameter| {
            bins[parameter]
                .get(draw)
                .map_or(0.5, |&bin| (f64::from(bin) + random.random::<f64>()) / count as f64)
        })
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use sagenet_cosmology::Parameter;

    #[test]
    fn every_bin_of_every_parameter_holds_one_draw() {
        let points: Vec<_> =
            draws(&Prior::named_or_file("paper").unwrap(), 50, 3).map(Result::unwrap).collect();
        let bins = |share: fn(&Parameters) -> f64| {
            points.iter().map(|point| (share(point) * 50.0) as usize).collect::<Vec<_>>()
        };
        let mut columns = [
            bins(|point| point[Parameter::R].log10() / 25.0 + 1.0),
            bins(|point| point[Parameter::DnRe] / 40.0),
        ];
        assert_ne!(columns[0], columns[1]);
        for column in &mut columns {
            column.sort_unstable();
            assert_eq!(*column, (0..50).collect::<Vec<_>>());
        }
    }
}
