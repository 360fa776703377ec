//! A built-in potential along one number of its shape, for a fit that asks for many thousands of shapes.
//!
//! The field's path is smooth in the logarithm of that number. So it is followed at four nodes in each cell of it, and a shape's
//! trajectory is the cubic through them. A cell is used only if that cubic meets a fifth path, at its edge.

use crate::{Potential, PotentialError, modes::Modes};
use sagenet_cosmology::{
    Background, Inflaton, NoSpectrum,
    internal::{Blend, InducedWaves, PowerAt, ScalarModes},
};
use std::sync::{Arc, OnceLock};

const CELL_WIDTH: f64 = 0.15;

/// Chebyshev's, from 0 to 1 across a cell.
const NODES: [f64; 4] = [0.038_060_2, 0.308_658_3, 0.691_341_7, 0.961_939_8];

/// About three times the error of a path itself.
const TOLERANCE: f64 = 6e-5;

/// One potential, with all its numbers fixed but one.
#[derive(Debug)]
pub struct Family {
    potential: Arc<Potential>,
    /// The place of the one that varies, and the others' values.
    along: usize,
    values: Vec<f64>,
    /// From the least value that is allowed. Each is worked out when a shape first needs it.
    cells: Vec<OnceLock<Option<Box<Blend>>>>,
}

/// Lagrange's.
fn weights_at(share: f64) -> [f64; 4] {
    let factor = |own: usize, other: usize| (share - NODES[other]) / (NODES[own] - NODES[other]);
    std::array::from_fn(|own| (1..4).map(|step| factor(own, (own + step) % 4)).product())
}

impl Family {
    /// `values` has one for each of the potential's numbers. A formula may have a feature at any shape, and gives `None`.
    pub fn new(potential: Arc<Potential>, along: usize, values: Vec<f64>) -> Option<Self> {
        let [least, most] = potential.numbers().get(along).filter(|_| potential.is_built_in())?.allowed;
        let cells = (0..=((most / least).ln() / CELL_WIDTH) as usize).map(|_| OnceLock::new()).collect();
        (values.len() == potential.numbers().len()).then_some(Self { potential, along, values, cells })
    }

    fn least(&self) -> f64 {
        self.potential.numbers()[self.along].allowed[0]
    }

    fn blend_of(&self, cell: usize) -> Option<Box<Blend>> {
        let followed = |share: f64| {
            let mut values = self.values.clone();
            values[self.along] = self.least() * ((cell as f64 + share) * CELL_WIDTH).exp();
            Some(self.potential.rolled(&values, None).ok()?.trajectory)
        };
        let [first, second, third, fourth] = NODES.map(followed);
        let blend = Blend::new([first?, second?, third?, fourth?])?;
        (blend.with(weights_at(1.0)).distance_from(&followed(1.0)?) < TOLERANCE).then(|| blend.into())
    }

    /// What [`Potential::inflaton`] gives, to about its own error.
    pub fn inflaton(&self, shape: &[(String, f64)]) -> Result<Arc<Inflaton>, PotentialError> {
        let values = self.potential.checked(shape, None)?;
        let is_a_member =
            (0..values.len()).all(|place| place == self.along || values[place] == self.values[place]);
        let place = (values[self.along] / self.least()).ln() / CELL_WIDTH;
        let cell = self.cells.get(place as usize).filter(|_| is_a_member);
        let Some(blend) = cell.and_then(|cell| cell.get_or_init(|| self.blend_of(place as usize)).as_ref())
        else {
            return self.potential.inflaton(shape, None);
        };
        let inflaton = self.potential.named(&values, None, Ok(blend.with(weights_at(place.fract()))));
        let modes = Unfollowed { potential: self.potential.clone(), values };
        Ok(Arc::new(inflaton.with_modes(Some(Arc::new(modes)))))
    }
}

/// The scalar modes of a blend, which follow the field if they are ever asked for.
#[derive(Debug)]
struct Unfollowed {
    potential: Arc<Potential>,
    values: Vec<f64>,
}

impl Unfollowed {
    fn modes(&self) -> Result<Modes, NoSpectrum> {
        Ok(Modes::new(self.potential.rolled(&self.values, None)?.moments))
    }
}

impl ScalarModes for Unfollowed {
    fn has_a_feature(&self) -> bool {
        false
    }

    fn power(&self, x: &[f64]) -> Vec<f64> {
        self.modes().map_or_else(|_| vec![f64::NAN; x.len()], |modes| modes.power(x))
    }

    fn induced(
        &self,
        power: PowerAt<'_>,
        floor: f64,
        background: &Background,
    ) -> Result<Option<InducedWaves>, NoSpectrum> {
        self.modes()?.induced(power, floor, background)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use sagenet_cosmology::{Expansion, Extensions, Parameter, Parameters};

    #[test]
    fn a_member_has_the_numbers_of_its_own_path_and_most_cells_serve() {
        let at_the_pivot = |inflaton: Arc<Inflaton>, w_re: f64| {
            let mut extensions = Extensions::default();
            extensions.potential = Some(inflaton);
            let values = Parameters::builder().with(Parameter::TRe, 1e3).with(Parameter::WRe, w_re);
            let expansion = Expansion::new(&extensions.point(&values).unwrap(), &extensions).unwrap();
            *expansion.background().inflation().unwrap()
        };
        for name in &Potential::NAMES[1..] {
            let potential = Arc::new(Potential::parse(name).unwrap());
            let (number, values) = (&potential.numbers()[0], potential.numbers().iter());
            let family =
                Family::new(potential.clone(), 0, values.map(|one| one.default.unwrap_or(1.0)).collect())
                    .unwrap();
            let [low, high] = number.usual_range.unwrap();
            for step in 0..=40 {
                let shape = [(number.name.clone(), low * (high / low).powf(f64::from(step) / 40.0))];
                let [blended, own] = [family.inflaton(&shape), potential.inflaton(&shape, None)]
                    .map(|inflaton| at_the_pivot(inflaton.unwrap(), f64::from(step % 2)));
                let misses =
                    [(blended.n_s - own.n_s) * 20.0, blended.r / own.r - 1.0, blended.n_star - own.n_star];
                assert!(misses.iter().all(|miss| miss.abs() < 6e-5), "{name} {shape:?}: {misses:?}");
            }
            let tried: Vec<bool> =
                family.cells.iter().filter_map(|cell| Some(cell.get()?.is_some())).collect();
            assert!(
                4 * tried.iter().filter(|&&serves| serves).count() > 3 * tried.len(),
                "{name}: {tried:?}"
            );
        }
    }
}
