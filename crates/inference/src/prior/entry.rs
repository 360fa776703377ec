//! One name's entry in a prior file, such as `{ uniform = [0, 1] }`.

use super::Distribution;
use sagenet_cosmology::{DefaultPrior, internal::quoted};
use toml::{Table, Value};

const SHAPES: [&str; 4] = ["uniform", "log_uniform", "normal", "fixed"];
const OPTIONS: [&str; 3] = ["min", "max", "zero_share"];
const EXAMPLES: &str = "write a number, `{ uniform = [from, to] }`, `{ log_uniform = [from, to] }` or `{ normal = [mean, sigma] }`";

/// A truncated normal must reach this near to its mean, or its far end would cut off too much.
const FURTHEST_SIGMAS: f64 = 5.0;

pub(super) fn number(value: &Value) -> Option<f64> {
    value.as_float().or(value.as_integer().map(|whole| whole as f64))
}

fn option(entry: &Table, key: &str) -> Result<Option<f64>, String> {
    let parse =
        |value| number(value).filter(|number| !number.is_nan()).ok_or(format!("`{key}` must be a number"));
    entry.get(key).map(parse).transpose()
}

fn pair(entry: &Table, key: &str) -> Result<[f64; 2], String> {
    let numbers: Option<Vec<f64>> =
        entry[key].as_array().and_then(|items| items.iter().map(number).collect());
    numbers
        .and_then(|numbers| numbers.try_into().ok())
        .ok_or(format!("`{key}` takes two numbers: {EXAMPLES}"))
}

fn normal(entry: &Table, allowed: [f64; 2]) -> Result<Distribution, String> {
    let [mean, sigma] = pair(entry, "normal")?;
    if !(sigma > 0.0 && sigma.is_finite() && mean + sigma > allowed[0] && mean - sigma < allowed[1]) {
        return Err(format!(
            "`normal = [{mean}, {sigma}]` must be a mean among its allowed values, and a sigma above 0"
        ));
    }
    let low = option(entry, "min")?.map_or(allowed[0], |min| min.max(allowed[0]));
    let high = option(entry, "max")?.map_or(allowed[1], |max| max.min(allowed[1]));
    if low >= high {
        return Err("`min` and `max` leave no allowed value between them".into());
    }
    if (low - mean).max(mean - high) > FURTHEST_SIGMAS * sigma {
        return Err(format!(
            "`min` and `max` lie over {FURTHEST_SIGMAS} sigma from the mean: check all four"
        ));
    }
    Ok(Distribution::normal([mean, sigma], [low, high]))
}

fn range(entry: &Table, shape: &str) -> Result<Distribution, String> {
    let (bounds @ [low, high], logarithmic) = (pair(entry, shape)?, shape == "log_uniform");
    if logarithmic && low <= 0.0 {
        return Err(format!(
            "`log_uniform` starts at {low}: give the values themselves, above 0, not their logarithms"
        ));
    }
    if low > high {
        return Err(format!("the bounds {low} and {high} are the wrong way round"));
    }
    Ok(Distribution { bounds, logarithmic, ..Distribution::fixed(0.0) })
}

fn of_table(entry: &Table, allowed: [f64; 2]) -> Result<Distribution, String> {
    if let Some(key) = entry.keys().find(|key| !SHAPES.iter().chain(&OPTIONS).any(|known| known == key)) {
        return Err(format!("{} is no kind of prior: {EXAMPLES}", quoted(key)));
    }
    let shapes: Vec<&str> = SHAPES.into_iter().filter(|&shape| entry.contains_key(shape)).collect();
    let marginal = match shapes[..] {
        ["normal"] => normal(entry, allowed)?,
        _ if entry.contains_key("min") || entry.contains_key("max") => {
            return Err(
                "`min` and `max` only cut a `normal`: for a flat prior write `uniform = [min, max]`".into()
            );
        }
        ["fixed"] => Distribution::fixed(option(entry, "fixed")?.unwrap_or(f64::NAN)),
        [shape] => range(entry, shape)?,
        _ => return Err("give exactly one of `uniform`, `log_uniform`, `normal` and `fixed`".into()),
    };
    let zero_share = option(entry, "zero_share")?.unwrap_or(0.0);
    if !(0.0..1.0).contains(&zero_share) {
        return Err(format!("zero_share = {zero_share} must be at least 0 and below 1"));
    }
    Ok(Distribution { zero_share, ..marginal })
}

/// The entry that a default prior stands for.
pub(super) fn of_default(prior: DefaultPrior) -> Option<Value> {
    let (shape, numbers) = match prior {
        DefaultPrior::Fixed(value) => return Some(value.into()),
        DefaultPrior::Uniform(bounds) => ("uniform", bounds),
        DefaultPrior::LogUniform(bounds) => ("log_uniform", bounds),
        DefaultPrior::Normal { mean, sigma } => ("normal", [mean, sigma]),
        _ => return None,
    };
    Some(Table::from_iter([(shape.to_owned(), numbers.to_vec().into())]).into())
}

/// The distribution of `name`. A normal one is cut off at the `allowed` values.
pub(super) fn marginal(name: &str, entry: &Value, allowed: [f64; 2]) -> Result<Distribution, String> {
    let found = match (number(entry), entry.as_table()) {
        (Some(value), _) => Ok(Distribution::fixed(value)),
        (_, Some(table)) => of_table(table, allowed),
        _ => Err(format!("{} is no prior: {EXAMPLES}", quoted(&entry.to_string()))),
    };
    found.map_err(|problem| format!("{name}: {problem}"))
}

/// The distribution of 10^(scale x + shift), from an entry for x. A normal one is cut off at the `allowed` values of that.
pub(super) fn marginal_of_exponent(
    name: &str,
    entry: &Value,
    allowed: [f64; 2],
    [scale, shift]: [f64; 2],
) -> Result<Distribution, String> {
    // A little inside the allowed values, which rounding must not pass.
    const MARGIN: f64 = 1e-12;
    let [least, most] = allowed.map(|bound| (bound.max(1e-300).log10() - shift) / scale);
    let exponent = marginal(name, entry, [least + MARGIN, most - MARGIN])?;
    if exponent.logarithmic || exponent.zero_share > 0.0 {
        return Err(format!(
            "{name} is a logarithm already: give `log_uniform` or `zero_share` to the number itself"
        ));
    }
    Ok(exponent.as_exponent(scale, shift))
}
