//! A scalar power as a part of a model, and the way from it to its waves.

use crate::{
    black_holes,
    curve::Curve,
    histories::{stiff_share, terms},
    lattice::Lattice,
    level::{HIGHEST, Level},
    outline::{Outline, Samples, hertz_at, place_of},
    shapes::Shape,
    survey::{Surveyed, survey},
};
use sagenet_cosmology::{
    Background, Declaration, Expansion, FormulaSource, INDUCED, NoSpectrum, OwnError, Quantity, ScalarPeak,
    Source, SourceError, SourceWaves,
    internal::{InducedWaves, Recipe, quoted, rounded},
};
use sagenet_vector::{
    Instructions, dispatch,
    elementary::{LANES, store_clipped},
    f64x8,
    prelude::*,
};
use std::{f64::consts::LN_10, sync::Arc};

/// The lowest peak that has an answer.
const LOWEST_PEAK_HZ: f64 = 1e-12;

/// Modes above f_re over this feel how reheating ends. They may hold this share of Int P_zeta^2 dln f, and are left out.
const BELOW_REHEATING: f64 = 3.0;
const MOST_LEFT_OUT: f64 = 0.01;

/// The recipe for black holes holds up to this share of the stiff fluid.
const MOST_STIFF_SHARE: f64 = 0.01;

#[derive(Clone, Debug)]
enum Power {
    BuiltIn(Shape),
    Own(Arc<dyn Source>),
}

/// A curvature power P_zeta. Among a model's [`Sources`](sagenet_cosmology::Sources), it gives the part named `induced`.
#[derive(Clone, Debug)]
pub struct Scalar(Power);

impl Scalar {
    /// The shapes that are built in.
    pub const NAMES: [&str; 3] = ["lognormal", "broken", "box"];

    /// From one of those names, or a formula in `f` or `k`.
    pub fn parse(text: &str) -> Result<Self, SourceError> {
        if let Some(shape) =
            Shape::ALL.into_iter().find(|shape| shape.name().eq_ignore_ascii_case(text.trim()))
        {
            return Ok(Self(Power::BuiltIn(shape)));
        }
        let formula = FormulaSource::parse(Quantity::PZeta, text);
        if formula.as_ref().is_ok_and(|formula| !formula.has_an_argument()) {
            return Err(SourceError(format!(
                "the scalar power {} is no file, and no formula in f or k: give one of those, or one of {}",
                quoted(text),
                Self::NAMES.join(", ")
            )));
        }
        Ok(Self::of(Arc::new(formula?)))
    }

    /// From any source, whose values are then taken as P_zeta.
    pub fn of(power: Arc<dyn Source>) -> Self {
        Self(Power::Own(power))
    }

    /// `None` if it is 0 everywhere.
    fn surveyed(&self, waves: &SourceWaves) -> Result<Option<Surveyed>, NoSpectrum> {
        let (Power::BuiltIn(shape), values) = (&self.0, waves.scalar_values()) else { return survey(waves) };
        if let Some(&peak) = shape.breaks(&values).last() {
            require_a_known_peak(place_of(peak), f64::INFINITY)?;
        }
        let Some(outline) = shape.outline(&values) else { return survey(waves) };
        let (level, is_blended) = (outline.fineness.level, outline.fineness.share_of_finer > 0.0);
        let levels = [level].into_iter().chain(is_blended.then(|| level.finer()));
        Ok(Some(Surveyed {
            outline,
            samples: levels.map(|level| sampled(*shape, &values, &outline, level)).collect(),
        }))
    }
}

fn sampled(shape: Shape, parameters: &[f64], outline: &Outline, level: Level) -> Samples {
    let points = outline.points(level);
    let mut values = vec![0.0; points.len()];
    dispatch!(Instructions::detect().level(), simd => {
        for (first, out) in points.clone().step_by(LANES).zip(values.chunks_mut(LANES)) {
            let places = f64x8::from_fn(simd, |lane| f64::from(first + lane as i32)) * level.spacing();
            store_clipped(shape.relative(parameters, places - outline.peak), out);
        }
    });
    Samples::smooth(level, points.start, values)
}

fn too_high(share: &str, highest: f64) -> NoSpectrum {
    let limit = rounded(hertz_at(highest.min(HIGHEST)));
    NoSpectrum::no_induced_waves(if highest < HIGHEST {
        format!(
            "{share} lies above f_re/3 = {limit} Hz. Those modes enter before reheating ends, and the model does not say how it \
             ends. Raise T_re, or move the power to lower frequencies"
        )
    } else {
        format!(
            "{share} lies above {limit} Hz, the highest mode that is solved at any T_re. Move the power to lower frequencies"
        )
    })
}

fn require_a_known_peak(peak: f64, highest: f64) -> Result<(), NoSpectrum> {
    let subject = || format!("the peak of P_zeta, at {} Hz,", rounded(hertz_at(peak)));
    if peak < place_of(LOWEST_PEAK_HZ) - 1e-9 {
        return Err(NoSpectrum::no_induced_waves(format!(
            "{} lies below 1e-12 Hz, where matter and free neutrinos count. Move it to a higher frequency, as by raising f_peak",
            subject()
        )));
    }
    if peak > highest.min(HIGHEST) { Err(too_high(&subject(), highest)) } else { Ok(()) }
}

/// The lattice without the modes above the place `highest`, if they hold little.
fn below(
    Samples { level, first, mut values, mut squares }: Samples,
    highest: f64,
) -> Result<Lattice, NoSpectrum> {
    let edge = highest.min(HIGHEST) / level.spacing() - f64::from(first);
    let is_cut = edge < values.len() as f64;
    let sum = |squares: &[f64]| if is_cut { squares.iter().sum() } else { 1.0 };
    let whole: f64 = sum(&squares);
    let count = ((edge + 1.5) as usize).min(values.len());
    for list in [&mut values, &mut squares] {
        list.truncate(count);
        // The points at the two cuts stand for the part of their cells that is kept.
        list.last_mut().into_iter().for_each(|last| *last *= (edge + 1.5 - count as f64).min(1.0));
    }
    let left_out = 1.0 - sum(&squares) / whole;
    if left_out > MOST_LEFT_OUT {
        return Err(too_high(
            &format!("{:.1}% of Int P_zeta^2 dln f, which is over 1%,", 100.0 * left_out),
            highest,
        ));
    }
    for list in [&mut values, &mut squares].into_iter().filter(|_| first == 0) {
        list.first_mut().into_iter().for_each(|lowest| *lowest *= 0.5);
    }
    Ok(Lattice::new(level, first, values, squares))
}

pub(crate) fn waves_of(
    Surveyed { outline, samples }: Surveyed,
    background: &Background,
) -> Result<InducedWaves, NoSpectrum> {
    let limit = place_of(1.0) + LN_10 * background.log10_f_re() - BELOW_REHEATING.ln();
    require_a_known_peak(outline.peak, limit)?;
    let is_wide = |only: &&Samples| outline.rough.is_none() && only.level == Level::COARSEST;
    let wide = samples.last().filter(is_wide).map(|only| below(only.halved(), limit)).transpose()?;
    let lattices: Vec<Lattice> =
        samples.into_iter().map(|samples| below(samples, limit)).collect::<Result<_, _>>()?;
    let highest = outline.end.min(limit).min(HIGHEST);
    let terms = terms(background, highest);
    let curves = lattices.iter().map(|lattice| Curve::new(lattice, wide.as_ref(), &outline, highest, &terms));
    let Curve { mut places, mut values } = curves
        .reduce(|coarse, fine| coarse.blended(fine, outline.fineness.share_of_finer))
        .unwrap_or_default();
    let (origin, ln_square) = (place_of(1.0), 2.0 * outline.height.ln());
    places.iter_mut().for_each(|place| *place -= origin);
    values.iter_mut().for_each(|value| *value += ln_square);
    let in_radiation = wide
        .as_ref()
        .or(lattices.first())
        .filter(|_| stiff_share(background, outline.peak) <= MOST_STIFF_SHARE);
    let log10_f_pbh = in_radiation.map(|lattice| black_holes::log10_f_pbh(lattice, outline.height));
    Ok(InducedWaves::new(
        places,
        values,
        ScalarPeak::new((outline.peak - origin) / LN_10, outline.height, log10_f_pbh),
    ))
}

impl Source for Scalar {
    fn declaration(&self) -> Declaration {
        let mut declaration = match &self.0 {
            Power::Own(power) => power.declaration(),
            Power::BuiltIn(shape) => Declaration::new(INDUCED, Quantity::PZeta, shape.inputs()),
        };
        if let Power::BuiltIn(shape) = self.0 {
            declaration.recipe = Recipe::BuiltIn(shape.name().into());
        }
        (declaration.name, declaration.quantity) = (INDUCED.into(), Quantity::PZeta);
        declaration
    }

    fn at(&self, values: &[f64], hertz: &[f64]) -> Result<Vec<f64>, OwnError> {
        match &self.0 {
            Power::BuiltIn(shape) => shape.at(values, hertz),
            Power::Own(power) => power.at(values, hertz),
        }
    }

    fn breaks(&self, values: &[f64], span_hz: [f64; 2]) -> Result<Option<Vec<f64>>, OwnError> {
        match &self.0 {
            Power::BuiltIn(shape) => Ok(Some(shape.breaks(values))),
            Power::Own(power) => power.breaks(values, span_hz),
        }
    }

    fn induced(&self, waves: &SourceWaves, history: &Expansion) -> Result<InducedWaves, NoSpectrum> {
        let nothing = || {
            InducedWaves::new(Vec::new(), Vec::new(), ScalarPeak::new(f64::NAN, 0.0, Some(f64::NEG_INFINITY)))
        };
        self.surveyed(waves)?
            .map_or_else(|| Ok(nothing()), |surveyed| waves_of(surveyed, history.background()))
    }
}
