//! The compact model's quicker ways give the very values of its plain one.

#[path = "../../solver/tests/support/mod.rs"]
mod support;

use sagenet_cosmology::{Engine, Extensions};
use sagenet_emulator::Emulator;
use support::{PAPER, WIDE, draws, point};

#[test]
fn groups_and_waves_without_the_late_zone_change_no_digit() {
    let (emulator, none) = (Emulator::compact().unwrap(), Extensions::default());
    let outside = vec![point(&[("r", 0.01), ("w_re", 0.2)])];
    let points = [draws(PAPER, 500, 1, 0.0), outside, draws(WIDE, 500, 2, 0.2)].concat();
    let pairs: Vec<_> = points.iter().map(|point| (point, &none)).collect();
    for ((point, in_a_group), waves) in
        points.iter().zip(emulator.spectra(&points)).zip(emulator.waves_of_each(&pairs))
    {
        let alone = emulator.spectrum(point);
        assert_eq!((&in_a_group, waves.is_ok()), (&alone, alone.is_ok()), "{point}");
        let (Ok(alone), Ok(mut waves)) = (alone, waves) else { continue };
        for log10_f in [&[-18.0, -3.0][..], &[-15.5, -15.0], &[-8.7, -8.0, 1.4, 6.0]] {
            assert_eq!(waves.sample(log10_f).unwrap(), alone.sample(log10_f), "{point}");
        }
    }
}
