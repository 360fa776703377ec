//! A point, from the names and values in the page's address.

use sagenet_cosmology::{Parameter, ParameterError, Point, Sources};
use sagenet_induced::Scalar;
use sagenet_inflation::{ModelSpec, Potential, SpecError};
use sagenet_tables::internal::parse_number;
use serde_json::{Value, json};
use std::sync::Arc;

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

/// A number as a file may have it, or a fraction.
fn value_of(text: &str) -> Option<f64> {
    let (top, bottom) = text.split_once('/').unwrap_or((text, "1"));
    let finite = |text: &str| parse_number(text.trim()).filter(|value| value.is_finite());
    Some(finite(top)? / finite(bottom)?).filter(|value| value.is_finite())
}

fn number(name: &str, text: &str) -> Result<f64, RequestError> {
    value_of(text).ok_or_else(|| refusal(name, text, "a number, such as 0.5, 1e-3 or 1/3"))
}

fn built_in_potential(text: &str) -> Result<Potential, RequestError> {
    if !Potential::NAMES.contains(&text) {
        return Err(refusal("potential", text, &format!("one of {}", Potential::NAMES.join(", "))));
    }
    Ok(Potential::parse(text).map_err(SpecError::from)?)
}

pub(crate) fn built_in_scalar(text: &str) -> Result<Sources, RequestError> {
    if !Scalar::NAMES.contains(&text) {
        return Err(refusal("scalar", text, &format!("one of {}", Scalar::NAMES.join(", "))));
    }
    Ok(Scalar::parse(text)
        .and_then(|scalar| Sources::default().with(Arc::new(scalar)))
        .map_err(SpecError::from)?)
}

/// The specification and its point.
pub(crate) fn parse(json: &[u8]) -> Result<(ModelSpec, Point), RequestError> {
    let (pairs, mut spec): (Vec<(String, String)>, _) = (serde_json::from_slice(json)?, ModelSpec::default());
    let given = |name: &str| pairs.iter().find(|pair| pair.0 == name).map(|pair| pair.1.as_str());
    spec.choice.potential = given("potential").map(built_in_potential).transpose()?.map(Into::into);
    spec.choice.sources = given("scalar").map(built_in_scalar).transpose()?.unwrap_or_default();
    for (index, (name, text)) in pairs.iter().enumerate() {
        if pairs[..index].iter().any(|earlier| earlier.0 == *name) {
            return Err(RequestError::Twice(name.clone()));
        }
        match name.as_str() {
            "potential" | "scalar" => {}
            "saturation" => {
                spec.extensions.saturation =
                    text.parse().map_err(|_| refusal(name, text, "cut, reject or ignore"))?
            }
            "reheating" => {
                spec.extensions.reheating =
                    text.parse().map_err(|_| refusal(name, text, "sudden or gradual"))?
            }
            "neutrino_damping" => {
                spec.extensions.neutrino_damping =
                    text.parse().map_err(|_| refusal(name, text, "true or false"))?
            }
            _ if spec.choice.names().any(|known| known == name) => {
                spec.choice.shape.push((name.clone(), number(name, text)?))
            }
            _ => spec.values.insert(name.parse()?, number(name, text)?)?,
        }
    }
    let point = spec.point()?;
    // The page always has a field for r, or a potential.
    if !point.parameters.has_vacuum_waves() {
        return Err(ParameterError::Missing { parameter: Parameter::R }.into());
    }
    spec.choice = ModelSpec::of(&point)?.choice;
    Ok((spec, point))
}

/// The name whose value an error is about, if it is about one.
fn name_at_fault<'a>(error: &RequestError, pairs: &'a [(String, String)]) -> Option<&'a str> {
    let message = error.to_string();
    let words: Vec<&str> = message.split(' ').collect();
    let named = match error {
        RequestError::Value { name, .. } => name,
        // The library states a value that it refuses as `name = value`.
        _ => words.windows(2).find(|pair| pair[1] == "=")?[0],
    };
    pairs.iter().map(|pair| pair.0.as_str()).find(|&name| name == named)
}

/// What can be said without solving: the values that are numbers, and any fault.
pub(crate) fn reading(json: &[u8]) -> Value {
    let (pairs, error): (Vec<(String, String)>, _) =
        (serde_json::from_slice(json).unwrap_or_default(), parse(json).err());
    json!({
        "values": Value::from_iter(pairs.iter().filter_map(|(name, text)| Some((name, value_of(text)?)))),
        "reason": error.as_ref().map(RequestError::to_string),
        "field": error.and_then(|error| name_at_fault(&error, &pairs)),
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_fraction_and_a_typeset_minus_are_numbers_and_a_fault_names_its_field() {
        let found = reading(r#"[["r","0.01"],["w_re","1 / 3"],["n_t","−2e−1"],["T_re","1/0"]]"#.as_bytes());
        assert_eq!(found["values"], json!({ "r": 0.01, "w_re": 1.0 / 3.0, "n_t": -0.2 }));
        assert_eq!(found["field"], "T_re");
        assert_eq!(reading(br#"[["r","0.01"],["w_re","7"]]"#)["field"], "w_re");
        assert_eq!(reading(br#"[["potential","t-model"],["alpha","-1"]]"#)["field"], "alpha");
    }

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
            (r#"[["r","0.1"],["scalar","1/f"]]"#, "lognormal"),
            (r#"[["r","0.1"],["reheating","slow"]]"#, "gradual"),
        ] {
            let message = parse(json.as_bytes()).err().unwrap().to_string();
            assert!(message.contains(named), "{json}: {message}");
        }
    }
}
