//! The compact model has no jumps for a sampler or a minimiser to trip on.

use sagenet_emulator::{Emulator, Engine, Parameters};

/// The largest jump in dex at any frequency as `name` goes through `span`, with where it is.
fn largest_jump(fixed: &[(&str, f64)], name: &str, span: [f64; 2]) -> (f64, f64, f64) {
    const STEPS: u32 = 4000;
    let emulator = Emulator::compact().unwrap();
    let log10_f: Vec<f64> = (0..700).map(|step| -18.4 + 0.04 * f64::from(step)).collect();
    let curve = |at: f64| {
        let value = if ["r", "T_re", "kappa10"].contains(&name) { 10f64.powf(at) } else { at };
        let point = Parameters::from_names(fixed.iter().copied().chain([(name, value)])).unwrap();
        emulator.sample(&point, &log10_f).map_or(vec![f64::NAN; log10_f.len()], |found| found.log10_omega_gw)
    };
    let difference = |left: &[f64], right: &[f64], index: usize| {
        Some((left[index] - right[index]).abs()).filter(|gap| gap.is_finite())
    };
    let places: Vec<f64> =
        (0..=STEPS).map(|step| span[0] + (span[1] - span[0]) * f64::from(step) / f64::from(STEPS)).collect();
    let curves: Vec<_> = places.iter().map(|&at| curve(at)).collect();
    let mut worst = (0.0, 0.0, 0.0);
    for (four, places) in curves.windows(4).zip(places.windows(4)) {
        // A jump shows in the third difference. Halving the step then leaves the jump alone.
        let third =
            |index: usize| (four[3][index] - 3.0 * (four[2][index] - four[1][index]) - four[0][index]).abs();
        let index = (0..log10_f.len())
            .filter(|&index| third(index).is_finite())
            .max_by(|&left, &right| third(left).total_cmp(&third(right)));
        let Some(index) = index.filter(|&index| third(index) > 2e-5) else { continue };
        let (mut low, mut high) = (places[1], places[2]);
        let slope =
            (four[3][index] - four[2][index] + four[1][index] - four[0][index]) / (2.0 * (high - low));
        for _ in 0..16 {
            let middle = 0.5 * (low + high);
            let miss =
                |from: f64, to: f64| (curve(to)[index] - curve(from)[index] - slope * (to - from)).abs();
            *(if miss(low, middle) > miss(middle, high) { &mut high } else { &mut low }) = middle;
        }
        if let Some(jump) = difference(&curve(low), &curve(high), index).filter(|&jump| jump > worst.0) {
            worst = (jump, low, log10_f[index]);
        }
    }
    worst
}

#[test]
fn no_jump_reaches_2e_5_dex() {
    type Line<'a> = (&'a [(&'a str, f64)], &'a str, [f64; 2]);
    let lines: [Line; 7] = [
        (&[("r", 0.01), ("cr", 1.0), ("kappa10", 0.01)], "T_re", [2.0, 5.8]),
        (&[("r", 0.01), ("cr", 1.0), ("T_re", 1e4)], "kappa10", [-5.0, 1.0]),
        (&[("n_t", 1.5), ("T_re", 0.1), ("DN_re", 10.0)], "r", [-14.0, -8.0]),
        (&[("r", 1e-8), ("T_re", 1.0), ("DN_re", 8.0), ("kappa10", 1.0)], "n_t", [0.0, 3.0]),
        (&[("r", 1e-3), ("T_re", 100.0), ("kappa10", 0.1), ("n_t", 0.2)], "DN_re", [0.0, 12.0]),
        (&[("r", 1e-3), ("DN_re", 5.0)], "T_re", [-3.0, 3.0]),
        (&[("r", 1e-3)], "H0", [50.0, 90.0]),
    ];
    let jumps = lines.map(|(fixed, name, span)| (name, largest_jump(fixed, name, span)));
    assert!(jumps.iter().all(|(_, jump)| jump.0 < 2e-5), "{jumps:?}");
}
