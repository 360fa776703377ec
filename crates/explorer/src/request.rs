//! A point, from the names and values in the page's address.

use sagenet_cosmology::{Extensions, Parameter, ParameterError, Parameters, ParametersBuilder, Point};
use sagenet_inflation::{Potential, PotentialError};

#[derive(Debug, thiserror::Error)]
pub(crate) enum RequestError {
    #[error("the request is not a list of names and values")]
    Malformed(#[from] serde_json::Error),
    #[error("{0} is given twice")]
    Twice(String),
    #[error("{name} is {text:?}, but must be {expected}")]
    Value { name: String, text: String, expected: String },
    #[error(transparent)]
    Parameter(#[from] ParameterError),
    #[error(transparent)]
    Potential(#[from] PotentialError),
}

pub(crate) struct Request {
    /// The parameters as they were given.
    pub(crate) given: ParametersBuilder,
    pub(crate) point: Point,
}

fn refusal(name: &str, text: &str, expected: &str) -> RequestError {
    RequestError::Value { name: name.into(), text: text.into(), expected: expected.into() }
}

fn number(name: &str, text: &str) -> Result<f64, RequestError> {
    text.parse()
        .ok()
        .filter(|value: &f64| value.is_finite())
        .ok_or_else(|| refusal(name, text, "a number, such as 0.5 or 1e-3"))
}

fn built_in_potential(text: &str) -> Result<Potential, RequestError> {
    if !Potential::NAMES.contains(&text) {
        return Err(refusal("potential", text, &format!("one of {}", Potential::NAMES.join(", "))));
    }
    Ok(Potential::parse(text)?)
}

impl Request {
    pub(crate) fn parse(json: &[u8]) -> Result<Self, RequestError> {
        let pairs: Vec<(String, String)> = serde_json::from_slice(json)?;
        let potential = pairs.iter().find(|pair| pair.0 == "potential");
        let potential = potential.map(|pair| built_in_potential(&pair.1)).transpose()?;
        let is_of_the_shape =
            |name: &str| potential.iter().flat_map(Potential::numbers).any(|number| number.name == name);

        let (mut given, mut extensions, mut shape) =
            (Parameters::builder(), Extensions::default(), Vec::new());
        for (index, (name, text)) in pairs.iter().enumerate() {
            if pairs[..index].iter().any(|earlier| earlier.0 == *name) {
                return Err(RequestError::Twice(name.clone()));
            }
            match name.as_str() {
                "potential" => {}
                "saturation" => {
                    extensions.saturation =
                        text.parse().map_err(|_| refusal(name, text, "cut, reject or ignore"))?
                }
                "neutrino_damping" => {
                    extensions.neutrino_damping =
                        text.parse().map_err(|_| refusal(name, text, "true or false"))?
                }
                _ if is_of_the_shape(name) => shape.push((name.clone(), number(name, text)?)),
                _ => given.insert(name.parse::<Parameter>()?, number(name, text)?)?,
            }
        }
        extensions.potential = potential.map(|potential| potential.inflaton(&shape, None)).transpose()?;
        Ok(Self { given, point: Point::of(extensions.point(&given)?, extensions) })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_is_not_understood_is_refused_by_name() {
        for (json, named) in [
            (r#"[["r","0.01"],["nt0","1"]]"#, "nt0"),
            (r#"[["r","0,01"]]"#, "0,01"),
            (r#"[["r","NaN"]]"#, "NaN"),
            (r#"[["r","0.1"],["r","0.1"]]"#, "twice"),
            (r#"[["r","0.1"],["saturation","drop"]]"#, "drop"),
            (r#"[["potential","phi^2"]]"#, "starobinsky"),
            (r#"[["potential","starobinsky"],["r","0.1"]]"#, "potential"),
            (r#"[["r","0.1"],["alpha","1"]]"#, "alpha"),
        ] {
            let message = Request::parse(json.as_bytes()).err().unwrap().to_string();
            assert!(message.contains(named), "{json}: {message}");
        }
    }
}
