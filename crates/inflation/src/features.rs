//! A formula's narrow features, such as a bump that makes black holes.
//!
//! A step that is longer than a bump may see nothing of it, and then its error estimate sees nothing either. But a
//! formula can have such a feature only where one of its parts changes sign, or overtakes another, and that shows
//! from any distance. So where a step has such a mark, we bisect toward it. On a smooth slope the middle of each
//! interval lies four times closer to the chord than that of the one before. Where it does not, there is a feature of
//! that width, and steps then shrink as they near it.

use crate::landscape::{Fault, Landscape, Problem};
use sagenet_formula::Curve;

/// The bisection ends at this fraction of the field's value, or of the step if that is larger.
const FINEST: f64 = 1e-10;

/// A feature changes v'/v by at least this fraction, and by more than its rounding.
const LEAST_CHANGE: f64 = 1e-6;
const ROUNDING: f64 = 1e-11;

#[derive(Clone, Copy)]
struct Feature {
    centre: f64,
    width: f64,
    /// Whether the potential itself is not continuous there.
    is_a_jump: bool,
}

#[derive(Clone)]
struct Probe {
    phi: f64,
    slope: f64,
    ln_value: f64,
    marks: Vec<bool>,
}

/// An interval of the bisection.
struct Interval {
    ends: [Probe; 2],
    /// The marks that are still followed, which all differ between the ends.
    marks: Vec<usize>,
    /// How far the slope in its middle would lie from the chord, if it were as smooth as the wider intervals.
    expected_bend: f64,
    last_bend: f64,
    /// The narrowest interval so far that was not that smooth.
    rough_width: Option<f64>,
}

/// A formula of one shape, in which the field is in units of the reduced Planck mass.
pub(crate) struct Surveyed {
    curve: Curve,
    /// That mass in the formula's own units.
    planck_mass: f64,
    features: Vec<Feature>,
    /// The ends of the last step, one of which is likely to start the next.
    last_ends: Vec<Probe>,
}

impl Feature {
    fn lies_between(&self, from: f64, to: f64) -> bool {
        (from.min(to)..=from.max(to)).contains(&self.centre)
    }
}

impl Surveyed {
    pub(crate) fn new(curve: Curve, planck_mass: f64) -> Self {
        Self { curve, planck_mass, features: Vec::new(), last_ends: Vec::new() }
    }

    fn probe(&mut self, phi: f64) -> Result<Probe, Fault> {
        let slope = self.slope(phi)?;
        Ok(Probe { phi, slope, ln_value: self.curve.last_ln_value(), marks: self.curve.last_marks() })
    }

    fn note(&mut self, feature: Feature) {
        if feature.is_a_jump || self.reach(feature.centre) > 2.0 * feature.width {
            self.features.push(feature);
        }
    }

    /// Notes any feature in an interval that is too narrow to halve.
    fn conclude(&mut self, Interval { ends: [from, to], rough_width, .. }: Interval) {
        const LEAST_JUMP: f64 = 1e-9;
        let (centre, width) = (0.5 * (from.phi + to.phi), (to.phi - from.phi).abs());
        let explained = 4.0 * width * from.slope.abs().max(to.slope.abs());
        if (to.ln_value - from.ln_value).abs() > LEAST_JUMP + explained {
            self.note(Feature { centre, width, is_a_jump: true });
        } else if let Some(width) = rough_width {
            self.note(Feature { centre, width: 0.5 * width, is_a_jump: false });
        }
    }

    /// The halves of an interval that hold any of its marks.
    fn halves(&mut self, whole: Interval) -> Vec<Interval> {
        let [from, to] = whole.ends;
        let (centre, width) = (0.5 * (from.phi + to.phi), (to.phi - from.phi).abs());
        let Ok(middle) = self.probe(centre) else {
            // The steps will find out whether the field comes here.
            self.note(Feature { centre, width: 0.1 * width, is_a_jump: false });
            return Vec::new();
        };
        let bend = (middle.slope - 0.5 * (from.slope + to.slope)).abs();
        let is_rough = bend > 3.0 * whole.expected_bend + LEAST_CHANGE * middle.slope.abs() + ROUNDING;
        let (first, second): (Vec<usize>, _) =
            whole.marks.iter().partition(|&&mark| from.marks[mark] != middle.marks[mark]);
        let half = |ends: [Probe; 2], marks: Vec<usize>| Interval {
            ends,
            marks,
            // One bend may be small by chance.
            expected_bend: (bend / 4.0).max(whole.last_bend / 16.0),
            last_bend: bend,
            rough_width: if is_rough { Some(width) } else { whole.rough_width },
        };
        match (first.is_empty(), second.is_empty()) {
            (true, _) => vec![half([middle, to], second)],
            (_, true) => vec![half([from, middle], first)],
            _ => vec![half([from, middle.clone()], first), half([middle, to], second)],
        }
    }

    fn bisect(&mut self, ends: [Probe; 2]) {
        let [from, to] = &ends;
        let marks = (0..from.marks.len()).filter(|&mark| from.marks[mark] != to.marks[mark]).collect();
        let finest = FINEST * from.phi.abs().max((to.phi - from.phi).abs());
        let mut waiting = vec![Interval {
            ends,
            marks,
            expected_bend: f64::INFINITY,
            last_bend: f64::INFINITY,
            rough_width: None,
        }];
        while let Some(interval) = waiting.pop() {
            if (interval.ends[1].phi - interval.ends[0].phi).abs() > finest {
                waiting.extend(self.halves(interval));
            } else {
                self.conclude(interval);
            }
        }
    }
}

impl Landscape for Surveyed {
    #[inline]
    fn slope(&mut self, phi: f64) -> Result<f64, Fault> {
        let found = self.curve.log_slope(phi * self.planck_mass);
        let problem = match found.sign {
            1.0 => return Ok(found.slope * self.planck_mass),
            0.0 => Problem::Zero,
            -1.0 => Problem::Negative,
            _ => Problem::NotFinite,
        };
        Err(Fault { phi, problem })
    }

    fn reach(&self, phi: f64) -> f64 {
        let reaches =
            self.features.iter().map(|feature| feature.width.max(0.5 * (phi - feature.centre).abs()));
        reaches.fold(f64::INFINITY, f64::min)
    }

    fn survey(&mut self, from: f64, to: f64) -> Result<bool, Fault> {
        let known = std::mem::take(&mut self.last_ends).into_iter().find(|probe| probe.phi == from);
        let ends = [known.map_or_else(|| self.probe(from), Ok)?, self.probe(to)?];
        if ends[0].marks != ends[1].marks {
            self.bisect(ends.clone());
        }
        self.last_ends = ends.into();
        if (to - from).abs() > 1.5 * self.reach(from) {
            return Ok(false);
        }
        match self.features.iter().find(|feature| feature.is_a_jump && feature.lies_between(from, to)) {
            Some(jump) => Err(Fault { phi: jump.centre, problem: Problem::Jump }),
            None => Ok(true),
        }
    }

    fn has_a_feature_between(&self, from: f64, to: f64) -> bool {
        self.features.iter().any(|feature| feature.lies_between(from, to))
    }
}
