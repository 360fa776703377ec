//! Cobaya's `params` block, put into our own terms.

use super::{entry::number, spelling::Spelling};
use sagenet_cosmology::internal::quoted;
use toml::{Table, Value};

/// What Cobaya's entries may hold that says nothing of the prior.
const DECORATIONS: [&str; 7] = ["ref", "proposal", "latex", "drop", "renames", "derived", "periodic"];

/// The entries of a prior, from a file that may be wholly or partly in Cobaya's terms.
pub(super) fn translated(mut file: Table) -> Result<Table, String> {
    let is_run = file.get("params").is_some_and(Value::is_table);
    if is_run && file.get("prior").is_some_and(Value::is_table) {
        return Err(
            "its top-level `prior` holds Python functions, which only Cobaya can run: remove it".into()
        );
    }
    let params = match file.remove("params") {
        Some(Value::Table(params)) => params,
        other => file.into_iter().chain(other.map(|value| ("params".into(), value))).collect(),
    };
    let mut entries = Table::new();
    for (name, entry) in &params {
        let found = translated_entry(name, entry, is_run).map_err(|problem| format!("{name}: {problem}"))?;
        entries.extend(found.map(|entry| (name.clone(), entry)));
    }
    Ok(entries)
}

/// `None` is a derived parameter.
fn translated_entry(name: &str, entry: &Value, is_run: bool) -> Result<Option<Value>, String> {
    if let Some(prior) = entry.get("prior") {
        let is_known = |key: &&String| *key == "prior" || DECORATIONS.contains(&key.as_str());
        if let Some(key) = entry.as_table().and_then(|entry| entry.keys().find(|key| !is_known(key))) {
            return Err(format!("{} cannot stand beside `prior`: leave it out", quoted(key)));
        }
        return distribution(prior).map(|entry| Some(entry.into()));
    }
    let value = entry.get("value").unwrap_or(entry);
    let is_output = |table: &Table| table.keys().all(|key| DECORATIONS.contains(&key.as_str()));
    match value {
        Value::String(text) if text.starts_with("lambda") && undoes_a_logarithm(name, text) => Ok(None),
        Value::String(text) if text.starts_with("lambda") => {
            Err("only Cobaya can run its function: give this parameter a prior of its own".into())
        }
        Value::String(text) if text.is_empty() && is_run => Ok(None),
        Value::Table(table) if is_run && (is_output(table) || table.contains_key("derived")) => Ok(None),
        _ => Ok(Some(value.clone())),
    }
}

/// Whether it is `lambda log10r: 10**log10r` for r, or the like. We take `log10r` for that anyway.
fn undoes_a_logarithm(name: &str, function: &str) -> bool {
    let function = function.replace(char::is_whitespace, "");
    let Some((argument, body)) = function.trim_start_matches("lambda").split_once(':') else { return false };
    let Ok(spelling) = Spelling::of(argument) else { return false };
    let body = body.replace(argument, "x");
    spelling.is_called(name) && spelling.inverses().contains(&body.as_str())
}

/// A distribution of SciPy's, as Cobaya names it.
fn distribution(prior: &Value) -> Result<Table, String> {
    let entry = |shape: &str, pair: [f64; 2]| Table::from_iter([(shape.to_owned(), pair.to_vec().into())]);
    let Some(settings) = prior.as_table() else {
        return Ok(Table::from_iter([("uniform".to_owned(), prior.clone())]));
    };
    let mut keys: Vec<&str> = settings.keys().map(String::as_str).filter(|&key| key != "dist").collect();
    keys.sort_unstable();
    if let Some(key) = keys.iter().find(|key| number(&settings[**key]).is_none()) {
        return Err(format!("{} of its prior must be a number", quoted(key)));
    }
    let get = |key: &str| settings.get(key).and_then(number).unwrap_or(f64::NAN);
    let (loc, scale) = (settings.get("loc").map_or(0.0, |_| get("loc")), get("scale"));
    let cut_normal = |min: f64, max: f64| {
        let mut entry = entry("normal", [loc, scale]);
        entry.extend([("min".to_owned(), min.into()), ("max".to_owned(), max.into())]);
        entry
    };
    let dist = settings.get("dist").map_or("uniform", |dist| dist.as_str().unwrap_or_default());
    Ok(match (dist, &keys[..]) {
        ("uniform", ["max", "min"]) => entry("uniform", [get("min"), get("max")]),
        ("uniform", ["loc", "scale"] | ["scale"]) => entry("uniform", [loc, loc + scale]),
        ("loguniform" | "reciprocal", ["a", "b"]) => entry("log_uniform", [get("a"), get("b")]),
        ("norm", ["loc", "scale"] | ["scale"]) => entry("normal", [loc, scale]),
        ("halfnorm", ["loc", "scale"] | ["scale"]) => cut_normal(loc, f64::INFINITY),
        ("truncnorm", ["a", "b", "loc", "scale"]) => {
            cut_normal(loc + get("a") * scale, loc + get("b") * scale)
        }
        ("truncnorm", ["loc", "max", "min", "scale"]) => cut_normal(get("min"), get("max")),
        _ => {
            return Err(format!(
                "the prior {} with {} is not one that we take: give `min` and `max`; `norm` or `halfnorm` with `loc` \
                 and `scale`; `truncnorm` with all four; or `loguniform` with `a` and `b`",
                quoted(dist),
                quoted(&keys.join(", "))
            ));
        }
    })
}
