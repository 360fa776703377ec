//! The same point for the program and for Python.

use sagenet_cosmology::{Reheating, Saturation, internal::Recipe};
use sagenet_inflation::ModelSpec;

/// The shortest text that gives the same number.
fn text(value: f64) -> String {
    let (plain, scientific) = (value.to_string(), format!("{value:e}"));
    if scientific.len() < plain.len() { scientific } else { plain }
}

/// The parts and the rules that are not the defaults, each as its keyword and its word.
fn choices(spec: &ModelSpec) -> [Vec<(&'static str, String)>; 2] {
    let (extensions, potential) = (&spec.extensions, spec.choice.potential.as_ref());
    let scalar = spec.choice.sources.scalar().and_then(|scalar| match &scalar.recipe {
        Recipe::BuiltIn(name) => Some(name.to_string()),
        _ => None,
    });
    let parts = [("potential", potential.map(|one| one.text().into())), ("scalar", scalar)];
    let rules = [
        ("reheating", (extensions.reheating != Reheating::Sudden).then(|| extensions.reheating.to_string())),
        ("saturation", (extensions.saturation != Saturation::Cut).then(|| extensions.saturation.to_string())),
    ];
    [parts, rules].map(|all| all.into_iter().filter_map(|(name, word)| Some((name, word?))).collect())
}

pub(crate) fn shell(spec: &ModelSpec) -> String {
    let flag = |(name, value): (&str, String)| format!("--{} {value}", name.to_lowercase().replace('_', "-"));
    let [parts, rules] = choices(spec);
    let shape: Vec<_> =
        spec.choice.shape.iter().map(|(name, value)| format!("{name}={}", text(*value))).collect();
    let mut words = vec!["sagenet solve".to_owned()];
    words.extend(parts.into_iter().chain((!shape.is_empty()).then(|| ("shape", shape.join(",")))).map(flag));
    words.extend(spec.given().map(|(name, value)| flag((name, text(value)))));
    words.extend(spec.extensions.neutrino_damping.then(|| "--neutrino-damping".into()));
    words.extend(rules.into_iter().map(flag));
    words.join(" ")
}

pub(crate) fn python(spec: &ModelSpec) -> String {
    let keyword = |(name, word): (&str, String)| format!("{name}={word:?}");
    let [parts, rules] = choices(spec);
    let shape: Vec<_> =
        spec.choice.shape.iter().map(|(name, value)| format!("{name:?}: {}", text(*value))).collect();
    let mut keywords: Vec<String> = parts.into_iter().map(keyword).collect();
    keywords.extend((!shape.is_empty()).then(|| format!("shape={{{}}}", shape.join(", "))));
    keywords.extend(spec.given().map(|(name, value)| format!("{name}={}", text(value))));
    keywords.extend(spec.extensions.neutrino_damping.then(|| "neutrino_damping=True".into()));
    keywords.extend(rules.into_iter().map(keyword));
    format!("import sagenet_rs\nspectrum = sagenet_rs.solve({})", keywords.join(", "))
}
