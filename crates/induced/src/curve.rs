//! The spectrum of one lattice: the frequencies that it is worked out at, and where it ends.

use crate::{
    histories::Term,
    lattice::Lattice,
    level::{RIPPLES, THERMAL},
    outline::Outline,
};
use sagenet_cosmology::internal::Spline;
use sagenet_vector::{
    Instructions, dispatch,
    elementary::{LANES, ln, load_padded, store_clipped},
};
use std::{f64::consts::LN_2, ops::Range};

/// ln(h^2 Omega_GW / height^2) at ascending places.
#[derive(Clone, Debug, Default)]
pub(crate) struct Curve {
    pub(crate) places: Vec<f64>,
    pub(crate) values: Vec<f64>,
}

/// Every point of the lattice where the spectrum can have features, and ever fewer away from there.
fn points(power: &Lattice, outline: &Outline, highest: f64) -> Vec<i32> {
    // The waves of a mode at p have their features within a factor of two.
    const REACH: f64 = 0.75;
    const CROSSOVER: Range<f64> = 13.5..16.0;
    const STEPS_TO_DOUBLE: f64 = 4.0;
    let (level, spacing) = (power.level, power.level.spacing());
    let (last, mut points) = (((highest + LN_2) / spacing) as i32, Vec::with_capacity(256));
    points.push(0i32);
    while let Some(&point) = points.last().filter(|&&point| point < last) {
        let place = spacing * f64::from(point);
        let away =
            outline.rough.map_or(f64::INFINITY, |[from, to]| (from - REACH - place).max(place - to - REACH));
        let is_near_an_end = away < 2.0 || highest - place < 2.0;
        let widest = match outline.rough {
            Some(_) if RIPPLES.contains(&place) => level.node_stride(point),
            Some(_) if THERMAL.contains(&place) => level.per_step(),
            // A wide power smooths all but the QCD crossover.
            None if CROSSOVER.contains(&place) => level.per_step() / 2,
            _ if (RIPPLES.start - 2.0..RIPPLES.end).contains(&place) || is_near_an_end => level.per_step(),
            _ => 2 * level.per_step(),
        };
        let wanted = ((1.0 + away / (STEPS_TO_DOUBLE * spacing)) as i32).clamp(1, widest);
        points.push(point + (1 << wanted.ilog2().min(point.trailing_zeros())));
    }
    points.retain(|&point| point <= last);
    points
}

impl Curve {
    /// For a power that has no mode above the place `highest`. If it is also on the wide lattice, that gives every other point.
    pub(crate) fn new(
        power: &Lattice,
        wide: Option<&Lattice>,
        outline: &Outline,
        highest: f64,
        terms: &[Term],
    ) -> Self {
        let points = points(power, outline, highest);
        let is_own = |point: &i32| wide.is_none() || point % 2 == 1;
        let (mut own, mut shared) = (Vec::with_capacity(points.len()), Vec::with_capacity(points.len()));
        points.iter().for_each(|point| if is_own(point) { own.push(*point) } else { shared.push(point / 2) });
        let mut values = vec![0.0; points.len()];
        for term in terms {
            let mut of_own = term.kernel().spectrum(power, &own).into_iter();
            let mut of_wide =
                wide.map(|wide| term.kernel().spectrum(wide, &shared)).unwrap_or_default().into_iter();
            let spectrum: Vec<f64> = points
                .iter()
                .map(|point| if is_own(point) { of_own.next() } else { of_wide.next() }.unwrap_or(0.0))
                .collect();
            let mut logarithms = vec![0.0; points.len()];
            dispatch!(Instructions::detect().level(), simd => {
                for (out, values) in logarithms.chunks_mut(LANES).zip(spectrum.chunks(LANES)) {
                    store_clipped(ln(load_padded(simd, values)), out);
                }
            });
            for ((sum, logarithm), value) in values.iter_mut().zip(logarithms).zip(spectrum) {
                *sum += if value >= f64::MIN_POSITIVE { term.weight * logarithm } else { f64::NAN };
            }
        }
        let spacing = power.level.spacing();
        let places = points.into_iter().map(|point| spacing * f64::from(point));
        let mut places: Vec<f64> = places.collect();
        let mut is_finite = values.iter().map(|value| value.is_finite());
        places.retain(|_| is_finite.next() == Some(true));
        values.retain(|value| value.is_finite());
        Self { places, values }.without_its_far_end(spacing)
    }

    /// Interpolation on the lattice fails where P falls by a large factor in one step. So the curve ends once it is steep and
    /// under 1e-11 of its peak, or very steep, or under 1e-24.
    fn without_its_far_end(mut self, spacing: f64) -> Self {
        const DEPTHS: [f64; 2] = [25.3, 55.3];
        const FALLS_IN_A_STEP: [f64; 2] = [1.2, 4.5];
        let top = self.values.iter().copied().fold(f64::MIN, f64::max);
        let is_sound = |last: usize| {
            let fall = spacing * (self.values[last - 1] - self.values[last])
                / (self.places[last] - self.places[last - 1]);
            let depth = top - self.values[last];
            depth < DEPTHS[1] && fall.abs() < FALLS_IN_A_STEP[usize::from(depth < DEPTHS[0])]
        };
        let last = (2..self.values.len()).rev().find(|&last| is_sound(last) && is_sound(last - 1));
        let count = last.map_or(0, |last| last + 1);
        self.places.truncate(count);
        self.values.truncate(count);
        self
    }

    /// This with a share of the curve of a finer lattice, as far as both reach.
    pub(crate) fn blended(&self, finer: Self, share: f64) -> Self {
        let [_, .., end] = self.places[..] else { return finer };
        let (own, mut piece) = (Spline::smooth(&self.places, &self.values), 0);
        let knots = finer.places.into_iter().zip(finer.values).take_while(|knot| knot.0 <= end);
        let (places, values) = knots
            .map(|(place, value)| (place, share * value + (1.0 - share) * own.near(&mut piece, place)))
            .unzip();
        Self { places, values }
    }
}
