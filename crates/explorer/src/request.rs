//! A point, from the names and values in the page's address.

use sagenet_cosmology::{ParameterError, Point};
use sagenet_inflation::{ModelSpec, Potential, SpecError};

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
    Spec(#[from] SpecError),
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
    Ok(Potential::parse(text).map_err(SpecError::from)?)
}

/// The specification and its point.
pub(crate) fn parse(json: &[u8]) -> Result<(ModelSpec, Point), RequestError> {
    let (pairs, mut spec): (Vec<(String, String)>, _) = (serde_json::from_slice(json)?, ModelSpec::default());
    let potential = pairs.iter().find(|pair| pair.0 == "potential");
    let potential = potential.map(|pair| built_in_potential(&pair.1)).transpose()?;
    let is_of_the_shape =
        |name: &str| potential.iter().flat_map(Potential::numbers).any(|number| number.name == name);
    for (index, (name, text)) in pairs.iter().enumerate() {
        if pairs[..index].iter().any(|earlier| earlier.0 == *name) {
            return Err(RequestError::Twice(name.clone()));
        }
        match name.as_str() {
            "potential" => {}
            "saturation" => {
                spec.extensions.saturation =
                    text.parse().map_err(|_| refusal(name, text, "cut, reject or ignore"))?
            }
            "neutrino_damping" => {
                spec.extensions.neutrino_damping =
                    text.parse().map_err(|_| refusal(name, text, "true or false"))?
            }
            _ if is_of_the_shape(name) => spec.choice.shape.push((name.clone(), number(name, text)?)),
            _ => spec.values.insert(name.parse()?, number(name, text)?)?,
        }
    }
    spec.choice.potential = potential.map(Into::into);
    let point = spec.point()?;
    spec.choice = ModelSpec::of(&point)?.choice;
    Ok((spec, point))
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
            let message = parse(json.as_bytes()).err().unwrap().to_string();
            assert!(message.contains(named), "{json}: {message}");
        }
    }
}
