//! The files beside a chain, from which `--params` learns what all its samples share.

use crate::Point;
use sagenet_cosmology::{Extensions, Sources};
use sagenet_inflation::Written;
use serde::{Deserialize, Serialize};

/// The newest version of a fit's folder. Without one it is 1, whose chain has -ln L in place of -ln posterior.
pub(crate) const FORMAT_VERSION: u32 = 3;

/// Version 3 adds sources, a scalar power and two switches, which an older release would drop in silence. A fit without any
/// is one of version 2.
pub(crate) fn format_version(extensions: &Extensions, sources: &Sources) -> u32 {
    if sources.is_empty() && later_switches(extensions).next().is_none() { 2 } else { FORMAT_VERSION }
}

/// Those two, as `name=word`, unless they are at their defaults.
fn later_switches(extensions: &Extensions) -> impl Iterator<Item = &'static str> {
    extensions.names().filter(|name| name.starts_with("reheating=") || name.starts_with("backreaction="))
}

/// The potential that all samples share.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct PotentialRecord {
    pub(crate) text: String,
    pub(crate) phi_start: Option<f64>,
    /// Each number of its shape, with its value if all samples share one.
    pub(crate) shape: Vec<(String, Option<f64>)>,
}

impl PotentialRecord {
    pub(crate) fn of(point: &Point) -> Option<Self> {
        let inflaton = point.extensions.potential.as_ref()?;
        let shape = inflaton.shape.iter().map(|(name, value)| (name.clone(), Some(*value))).collect();
        Some(Self { text: inflaton.potential.clone(), phi_start: inflaton.phi_start, shape })
    }

    /// What of it another point has too.
    pub(crate) fn shared_with(mut self, point: &Point) -> Option<Self> {
        let other = point
            .extensions
            .potential
            .as_ref()
            .filter(|one| one.potential == self.text && one.phi_start == self.phi_start)?;
        self.shape
            .iter_mut()
            .zip(&other.shape)
            .for_each(|(own, other)| own.1 = own.1.filter(|&value| value == other.1));
        Some(self)
    }
}

/// What the chain lacks. A Cobaya run keeps the same things in a file of this name, and `--params` reads them there.
pub(crate) fn run_files(
    extensions: &Extensions,
    fixed_values: &[(String, f64)],
    potential: Option<&PotentialRecord>,
    sources: &Sources,
) -> Vec<(String, String)> {
    let mut files = Vec::new();
    let mut run = format!(
        "theory:\n  sagenet:\n    format_version: {}\n    neutrino_damping: {}\n    saturation: {}\n",
        format_version(extensions, sources),
        extensions.neutrino_damping,
        extensions.saturation
    );
    run.extend(later_switches(extensions).map(|switch| format!("    {}\n", switch.replace('=', ": "))));
    let mut add_table = |name: &str, file: &str, header: &str, rows: &[[f64; 2]]| {
        let lines: String = rows.iter().map(|[x, y]| format!("{x:e},{y:e}\n")).collect();
        files.push((file.into(), format!("{header}\n{lines}")));
        run += &format!("    {name}: {file}\n");
    };
    if let Some(table) = &extensions.w_table {
        add_table("w_table", "chain.w_table.csv", "N,w", table.rows());
    }
    if let Some(table) = &extensions.primordial {
        add_table("primordial", "chain.primordial.csv", "f [Hz],P", table.rows());
    }
    let mut fixed: Vec<_> = fixed_values.iter().map(|(name, value)| format!("{name}: {value:e}")).collect();
    if let Some(potential) = potential {
        run += &format!("    potential: {}\n", serde_json::Value::from(&*potential.text));
        run.extend(potential.phi_start.map(|start| format!("    phi_start: {start:e}\n")));
        let sampled = potential.shape.iter().filter(|number| number.1.is_none());
        fixed.extend(sampled.map(|number| format!("{}: {{derived: true}}", number.0)));
    }
    if !sources.is_empty() {
        let written = serde_json::json!(Written::of_sources(sources));
        run.extend(
            written.as_object().into_iter().flatten().map(|(key, value)| format!("    {key}: {value}\n")),
        );
        let is_sampled = |name: &&String| fixed_values.iter().all(|one| one.0 != **name);
        let sampled = sources.inputs().iter().map(|input| &input.name).filter(is_sampled);
        fixed.extend(sampled.map(|name| format!("{name}: {{derived: true}}")));
    }
    files.push(("chain.updated.yaml".into(), format!("{run}params: {{{}}}\n", fixed.join(", "))));
    files
}
