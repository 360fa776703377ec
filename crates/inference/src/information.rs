//! How much the data teach of one quantity: the Kullback-Leibler divergence of its posterior from what the model allows.
//!
//! That is the prior where the model has a spectrum. Against the whole prior, a `T_re` that is too high to reheat would pass
//! for something that the data had shown.

/// Below this many bits the data say nothing. To cut a twentieth off a flat prior teaches 0.074.
pub(crate) const NOTHING_BITS: f64 = 0.04;

/// The sum runs over this many bins of equal posterior weight.
const BINS: usize = 32;

/// A bin's share of the prior is counted from this many draws. With fewer it comes from the density of those around it.
const FEWEST_COUNTED: usize = 48;

fn sorted(values: impl Iterator<Item = f64>) -> Vec<f64> {
    let mut values: Vec<f64> = values.filter(|value| !value.is_nan()).collect();
    values.sort_unstable_by(f64::total_cmp);
    values
}

/// The places of the sorted values above one end and up to the other.
fn between(values: &[f64], ends: [f64; 2]) -> [usize; 2] {
    ends.map(|end| values.partition_point(|&value| value <= end))
}

fn share_of_the_prior(allowed: &[f64], [low, high]: [f64; 2]) -> f64 {
    let [first, last] = between(allowed, [low, high]);
    if last - first >= FEWEST_COUNTED {
        return (last - first) as f64 / allowed.len() as f64;
    }
    let start =
        ((first + last) / 2).saturating_sub(FEWEST_COUNTED).min(allowed.len() - 2 * FEWEST_COUNTED - 1);
    let width = allowed[start + 2 * FEWEST_COUNTED] - allowed[start];
    let count = (2 * FEWEST_COUNTED) as f64 * (high - low) / width;
    count.min(((last - first) as f64 * 2.0).max(8.0)) / allowed.len() as f64
}

/// From draws that the model allows, and samples of equal weight that are worth `effective_samples`.
pub(crate) fn bits(
    allowed: impl Iterator<Item = f64>,
    samples: &[f64],
    effective_samples: f64,
) -> Option<f64> {
    const MOST_SAMPLES: usize = 20_000;
    let (allowed, samples) = (
        sorted(allowed),
        sorted(samples.iter().copied().step_by(samples.len().div_ceil(MOST_SAMPLES).max(1))),
    );
    if allowed.len() < 4 * FEWEST_COUNTED {
        return None;
    }
    let mut edges = vec![samples.first()?.next_down()];
    edges.extend((1..=BINS).map(|bin| samples[(bin * samples.len()).div_ceil(BINS) - 1]));
    edges.dedup();
    let term = |ends: &[f64]| {
        let [first, last] = between(&samples, [ends[0], ends[1]]);
        let share = (last - first) as f64 / samples.len() as f64;
        share * (share / share_of_the_prior(&allowed, [ends[0], ends[1]])).ln()
    };
    // Noise alone gives this much.
    let bias = 0.5 * (edges.len() as f64 - 2.0) * (1.0 / effective_samples + 1.0 / allowed.len() as f64);
    let nats = edges.windows(2).map(term).sum::<f64>() - bias;
    nats.is_finite().then(|| nats.max(0.0) / std::f64::consts::LN_2)
}

#[cfg(test)]
mod tests {
    use super::*;
    use rand::{RngExt, SeedableRng, rngs::ChaCha8Rng};
    use rand_distr::StandardNormal;

    #[test]
    fn a_cut_a_gaussian_and_an_atom_have_their_closed_forms() {
        let mut random = ChaCha8Rng::seed_from_u64(0);
        let flat: Vec<f64> = (0..9000).map(|_| random.random()).collect();
        let (prior, others) = flat.split_at(3000);
        let of = |change: &dyn Fn(f64) -> f64, samples: Vec<f64>| {
            bits(prior.iter().map(|&value| change(value)), &samples, 6000.0).unwrap()
        };
        let changed = |change: &dyn Fn(f64) -> f64| others.iter().map(|&value| change(value)).collect();
        assert!(of(&|x| x, others.into()) < 0.01);
        assert!((of(&|x| x, changed(&|x| 0.25 * x)) - 2.0).abs() < 0.15);
        let peak = (0..6000).map(|_| 0.3 + 1e-5 * random.sample::<f64, _>(StandardNormal)).collect();
        let expected = -(1e-5 * (std::f64::consts::TAU * std::f64::consts::E).sqrt()).log2();
        assert!((of(&|x| x, peak) - expected).abs() < 0.4);
        assert!((of(&|x| (x - 0.5).max(0.0), vec![0.0; 6000]) - 1.0).abs() < 0.1);
    }
}
