//! Priors: an independent distribution for each parameter.

use crate::DataSetError;
use sagenet_cosmology::{Parameter, ParameterError, Parameters};
use serde::Deserialize;
use std::{collections::BTreeMap, path::Path};

const BUILT_IN: [(&str, &str); 2] =
    [("paper", include_str!("../priors/paper.toml")), ("wide", include_str!("../priors/wide.toml"))];

/// One parameter's distribution.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Marginal {
    /// The least and the greatest value. They are equal for a fixed parameter.
    pub bounds: [f64; 2],
    /// Whether it is the logarithm that is uniform.
    pub logarithmic: bool,
    /// The share of draws that are exactly 0 instead.
    pub zero_share: f64,
}

impl Marginal {
    fn fixed(value: f64) -> Self {
        Self { bounds: [value; 2], logarithmic: false, zero_share: 0.0 }
    }

    /// Whether draws differ.
    pub fn varies(&self) -> bool {
        self.bounds[0] < self.bounds[1] || (self.zero_share > 0.0 && self.bounds[0] != 0.0)
    }

    fn quantile(&self, share: f64) -> f64 {
        if share < self.zero_share {
            return 0.0;
        }
        let ([low, high], t) = (self.bounds, (share - self.zero_share) / (1.0 - self.zero_share));
        let value = if self.logarithmic {
            (low.ln() + t * (high.ln() - low.ln())).exp()
        } else {
            low + t * (high - low)
        };
        value.clamp(low, high)
    }
}

/// A parameter's entry in a prior file.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Entry {
    uniform: Option<[f64; 2]>,
    log_uniform: Option<[f64; 2]>,
    fixed: Option<f64>,
    #[serde(default)]
    zero_share: f64,
}

fn marginal(parameter: Parameter, value: toml::Value) -> Result<Marginal, String> {
    let marginal = if let Ok(number) = value.clone().try_into() {
        Marginal::fixed(number)
    } else {
        let Entry { uniform, log_uniform, fixed, zero_share } =
            value.try_into().map_err(|error: toml::de::Error| format!("{parameter}: {}", error.message()))?;
        match (uniform, log_uniform, fixed) {
            (Some(bounds), None, None) => Marginal { bounds, logarithmic: false, zero_share },
            (None, Some(bounds), None) => Marginal { bounds, logarithmic: true, zero_share },
            (None, None, Some(value)) => Marginal { zero_share, ..Marginal::fixed(value) },
            _ => {
                return Err(format!("{parameter} needs exactly one of `uniform`, `log_uniform` and `fixed`"));
            }
        }
    };
    let [low, high] = marginal.bounds;
    if marginal.logarithmic && low <= 0.0 {
        return Err(format!(
            "{parameter}: `log_uniform` starts at {low}: give the values themselves, above 0, not their logarithms"
        ));
    }
    if low > high {
        return Err(format!("{parameter}: the bounds {low} and {high} are the wrong way round"));
    }
    if !(0.0..1.0).contains(&marginal.zero_share) {
        return Err(format!(
            "{parameter}: zero_share = {} must be at least 0 and below 1",
            marginal.zero_share
        ));
    }
    Ok(marginal)
}

/// A distribution over points, every one of which is well formed.
#[derive(Clone, Debug)]
pub struct Prior {
    name: String,
    text: String,
    /// In the order of [`Parameter::ALL`].
    marginals: Vec<Marginal>,
}

impl Prior {
    /// `paper`, `wide`, or the path of a TOML file.
    pub fn named_or_file(name: &str) -> Result<Self, DataSetError> {
        match BUILT_IN.iter().find(|(known, _)| *known == name) {
            Some((_, text)) => Self::parse(name, text),
            None => match sagenet_files::read_text(Path::new(name)) {
                Ok(text) => Self::parse(name, &text),
                Err(cause) => Err(DataSetError::Prior {
                    name: name.into(),
                    problem: format!("{cause}; give paper, wide or a TOML file"),
                }),
            },
        }
    }

    pub(crate) fn parse(name: &str, text: &str) -> Result<Self, DataSetError> {
        let refuse = |problem: String| DataSetError::Prior { name: name.into(), problem };
        let unfit = |error: ParameterError| refuse(error.to_string());
        let table: BTreeMap<String, toml::Value> = crate::program::parse_toml(text).map_err(refuse)?;
        let mut given = BTreeMap::new();
        for (key, value) in table {
            let parameter: Parameter = key.parse().map_err(unfit)?;
            given.insert(parameter, marginal(parameter, value).map_err(refuse)?);
        }
        let or_default = |&parameter: &Parameter| {
            let marginal = given.get(&parameter).copied().or(parameter.default_value().map(Marginal::fixed));
            marginal.ok_or(ParameterError::Missing { parameter })
        };
        let marginals: Vec<_> =
            Parameter::ALL.iter().map(or_default).collect::<Result<_, _>>().map_err(unfit)?;
        // Every limit on a point is monotonic in each parameter, so three corners stand for all draws.
        let corners: [fn(&Marginal) -> f64; 3] =
            [|one| one.bounds[0], |one| one.bounds[1], |one| one.quantile(0.0)];
        for corner in corners {
            point(marginals.iter().map(corner)).map_err(unfit)?;
        }
        Ok(Self { name: name.into(), text: text.into(), marginals })
    }

    /// The name or path that it was given by.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The prior as TOML.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// Each parameter with its distribution.
    pub fn marginals(&self) -> impl Iterator<Item = (Parameter, Marginal)> {
        Parameter::ALL.iter().copied().zip(self.marginals.iter().copied())
    }

    /// The point at which parameter number `i` has the cumulative probability `share(i)`.
    #[doc(hidden)]
    pub fn point_at(&self, mut share: impl FnMut(usize) -> f64) -> Result<Parameters, ParameterError> {
        point(
            self.marginals
                .iter()
                .enumerate()
                .map(|(index, marginal)| marginal.quantile(share(index).clamp(0.0, 1.0))),
        )
    }
}

/// The point with these values, in the order of [`Parameter::ALL`].
pub(crate) fn point(values: impl Iterator<Item = f64>) -> Result<Parameters, ParameterError> {
    Parameter::ALL
        .iter()
        .zip(values)
        .fold(Parameters::builder(), |builder, (&parameter, value)| builder.with(parameter, value))
        .build()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn quantiles_follow_the_file() {
        let prior = Prior::parse(
            "test",
            "r = { log_uniform = [1e-4, 1] }\nH0 = 70\nDN_re = { uniform = [2, 4], zero_share = 0.5 }",
        )
        .unwrap();
        let (middle, low) = (prior.point_at(|_| 0.75).unwrap(), prior.point_at(|_| 0.4).unwrap());
        assert!((middle[Parameter::R] - 0.1).abs() < 1e-15);
        assert_eq!([middle[Parameter::DnRe], middle[Parameter::H0], low[Parameter::DnRe]], [3.0, 70.0, 0.0]);
    }

    #[test]
    fn a_bad_prior_is_refused_with_its_cause() {
        for (text, cause) in [
            ("r = 0.1\nkapa10 = 1", "did you mean `kappa10`"),
            ("r = { log_uniform = [-25, 0] }", "not their logarithms"),
            ("r = { uniform = [1, 0.1] }", "wrong way round"),
            ("r = { uniform = [0.1, nan] }", "r = NaN is not allowed"),
            ("r = { uniform = [0.1, 1], zero_share = 0.1 }", "r = 0 is not allowed"),
            ("r = { normal = [0.1, 1] }", "unknown field `normal`"),
            ("n_t = 1", "r has no default"),
            ("r = 0.1\nn_t = ", "line 2"),
        ] {
            let message = Prior::parse("test", text).unwrap_err().to_string();
            assert!(message.contains(cause) && !message.contains('\n'), "{message}");
        }
    }
}
