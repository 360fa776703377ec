//! A potential of one shape, as the field sees it.

/// What is wrong with a potential at a value of the field.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Fault {
    pub(crate) phi: f64,
    pub(crate) problem: Problem,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Problem {
    Negative,
    Zero,
    NoSlope,
    NotFinite,
    Jump,
    TooFast,
}

/// Only v'/v matters, since A_s sets the height. The defaults are for a potential that has no narrow feature.
pub(crate) trait Landscape {
    /// v'/v, or why there is none.
    fn slope(&mut self, phi: f64) -> Result<f64, Fault>;

    /// The longest step from here that cannot pass over a feature which is known so far.
    fn reach(&self, _phi: f64) -> f64 {
        f64::INFINITY
    }

    /// Looks for features between the ends of a step, and says whether the step is short enough for them.
    fn survey(&mut self, _from: f64, _to: f64) -> Result<bool, Fault> {
        Ok(true)
    }

    /// Whether a known feature lies between two places.
    fn has_a_feature_between(&self, _from: f64, _to: f64) -> bool {
        false
    }
}

impl From<Fault> for sagenet_cosmology::NoSpectrum {
    fn from(Fault { phi, problem }: Fault) -> Self {
        use sagenet_cosmology::internal::{Obstacle, rounded};
        let (obstacle, problem) = match problem {
            Problem::Negative => (Obstacle::NotPositive, "is negative"),
            Problem::Zero => (Obstacle::NotPositive, "is zero"),
            Problem::NoSlope => (Obstacle::NotFinite, "has no slope to roll down"),
            Problem::NotFinite => (Obstacle::NotFinite, "is not finite"),
            Problem::Jump => (Obstacle::TooFast, "jumps"),
            Problem::TooFast => (Obstacle::TooFast, "changes too fast to follow"),
        };
        obstacle
            .because(format!("the potential {problem} at phi = {}, before inflation has ended", rounded(phi)))
    }
}
