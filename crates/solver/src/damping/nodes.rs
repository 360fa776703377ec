//! The damping is smooth in f, so a whole curve reads it off a few solved modes.
//!
//! It shrinks a mode and turns its phase. Today's value at the lowest frequencies oscillates with that phase,
//! 2 k eta_0, so there the turn is a small shift of the frequency at which the undamped spectrum is read.

use crate::precision::DAMPING_NODE_TOLERANCE;
use std::cell::OnceCell;

/// The damping at one frequency.
#[derive(Clone, Copy)]
pub(super) struct Effect {
    /// Of the mean energy.
    pub(super) ln_factor: f64,
    /// The phase that is gained, over k eta_0.
    pub(super) shift: f64,
}

const ORDER: usize = 6;

/// The polynomial through the six nodes around one gap, in Newton's form.
#[derive(Clone, Copy)]
struct Piece {
    places: [f64; ORDER],
    coefficients: [f64; ORDER],
}

pub(super) struct Nodes {
    /// Of the history that they were solved on.
    pub(super) delta_neff_gw: f64,
    /// Their log10 f.
    places: &'static [f64],
    effects: Vec<Effect>,
    /// For each gap, once it is read, unless its last term says that it cannot be trusted.
    pieces: Vec<OnceCell<Option<Piece>>>,
}

impl Piece {
    fn new(places: &[f64], effects: &[Effect], gap: usize) -> Self {
        // The farthest node comes last.
        let first = gap.saturating_sub(2).min(effects.len() - ORDER);
        let mut nodes: [usize; ORDER] = std::array::from_fn(|index| first + index);
        nodes.sort_by_key(|&node| (2 * node).abs_diff(2 * gap + 1));
        let (places, mut coefficients) =
            (nodes.map(|node| places[node]), nodes.map(|node| effects[node].ln_factor));
        for order in 1..ORDER {
            for index in (order..ORDER).rev() {
                coefficients[index] =
                    (coefficients[index] - coefficients[index - 1]) / (places[index] - places[index - order]);
            }
        }
        Self { places, coefficients }
    }

    fn at(&self, log10_f: f64) -> f64 {
        self.places
            .iter()
            .zip(&self.coefficients)
            .rev()
            .fold(0.0, |sum, (place, coefficient)| sum * (log10_f - place) + coefficient)
    }

    /// The last term, in the middle of its gap.
    fn error(&self) -> f64 {
        let middle = 0.5 * (self.places[0] + self.places[1]);
        (self.coefficients[ORDER - 1]
            * self.places[..ORDER - 1].iter().map(|place| middle - place).product::<f64>())
        .abs()
    }
}

impl Nodes {
    pub(super) fn new(places: &'static [f64], effects: Vec<Effect>, delta_neff_gw: f64) -> Self {
        let gaps = if effects.len() < ORDER { 0 } else { effects.len() - 1 };
        Self { pieces: vec![OnceCell::new(); gaps], places, effects, delta_neff_gw }
    }

    /// None where the mode must be solved.
    pub(super) fn at(&self, log10_f: f64) -> Option<Effect> {
        let gap = self.places.partition_point(|&node| node <= log10_f).checked_sub(1)?;
        let trusted = || {
            Some(Piece::new(self.places, &self.effects, gap))
                .filter(|piece| piece.error() < DAMPING_NODE_TOLERANCE)
        };
        let ln_factor = self.pieces.get(gap)?.get_or_init(trusted).as_ref()?.at(log10_f);
        let fraction = (log10_f - self.places[gap]) / (self.places[gap + 1] - self.places[gap]);
        let [below, above] = [gap, gap + 1].map(|node| self.effects[node].shift);
        Some(Effect { ln_factor, shift: below + fraction * (above - below) })
    }
}
