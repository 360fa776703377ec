//! Labels for fits, from what differs between them.

use crate::summary::Summary;
use sagenet_cosmology::{VACUUM, internal::rounded};

/// With more differences than this in their entries, priors are known by their names.
const MOST_ENTRIES: usize = 2;

/// `n_t=0.5`, or `n_t uniform [-1, 6]`.
fn entry_in_words((name, value): (&String, &toml::Value)) -> String {
    fn words(value: &toml::Value) -> String {
        match value {
            toml::Value::Float(number) => rounded(*number),
            toml::Value::Array(items) => {
                format!("[{}]", items.iter().map(words).collect::<Vec<_>>().join(", "))
            }
            toml::Value::Table(keys) => {
                keys.iter().map(|(key, one)| format!("{key} {}", words(one))).collect::<Vec<_>>().join(" ")
            }
            other => other.to_string(),
        }
    }
    format!("{name}{}{}", if value.is_table() { " " } else { "=" }, words(value))
}

fn entries(fit: &Summary) -> Vec<String> {
    toml::from_str::<toml::Table>(&fit.prior.text).unwrap_or_default().iter().map(entry_in_words).collect()
}

fn parts(fit: &Summary) -> Vec<String> {
    let vacuum = (fit.run.vacuum != Some(false)).then(|| fit.run.potential.clone().unwrap_or(VACUUM.into()));
    let compact = fit.data.iter().any(|data| data.name() != data.likelihood);
    let rivals = [(fit.prior.binaries, "binaries"), (compact, "compact binaries")];
    (vacuum.into_iter())
        .chain(fit.run.sources.keys().cloned())
        .chain(rivals.into_iter().filter(|rival| rival.0).map(|rival| rival.1.into()))
        .chain(fit.prior.with.iter().cloned())
        .chain(fit.run.phi_start.map(|start| format!("phi_start={}", rounded(start))))
        .collect()
}

/// For each fit, those of its facts that not all the fits have.
fn unshared(fits: &[&Summary], facts: impl Fn(&Summary) -> Vec<String>) -> Vec<Vec<String>> {
    let all: Vec<Vec<String>> = fits.iter().map(|fit| facts(fit)).collect();
    let own = |facts: &Vec<String>| {
        facts.iter().filter(|fact| !all.iter().all(|other| other.contains(fact))).cloned().collect()
    };
    all.iter().map(own).collect()
}

fn count_of_distinct(labels: &[Vec<String>]) -> usize {
    (0..labels.len()).filter(|&index| !labels[..index].contains(&labels[index])).count()
}

/// Each kind of fact is added only while some labels are still the same. The last resort is each fit's own name.
pub(super) fn labels(fits: &[&Summary], names: &[&str]) -> Vec<String> {
    let of_entries = unshared(fits, entries);
    let of_names = unshared(fits, |fit| vec![format!("prior {}", fit.prior.name)]);
    let are_few = of_entries.iter().all(|own| own.len() <= MOST_ENTRIES);
    let kinds = [
        unshared(fits, parts),
        unshared(fits, |fit| {
            fit.run.sources.values().filter_map(|line| Some(line.as_str()?.into())).collect()
        }),
        if are_few { of_entries.clone() } else { of_names },
        if are_few { vec![Vec::new(); fits.len()] } else { of_entries },
        unshared(fits, |fit| fit.run.engine.iter().map(|name| format!("engine {name}")).collect()),
        unshared(fits, |fit| vec![format!("seed {}", fit.run.seed)]),
        names.iter().map(|&name| vec![name.into()]).collect(),
    ];
    let mut labels = vec![Vec::new(); fits.len()];
    for kind in kinds {
        let longer = |(label, facts): (&Vec<String>, Vec<String>)| {
            let has_a_twin = labels.iter().filter(|other| *other == label).count() > 1;
            label.iter().cloned().chain(facts.into_iter().filter(|_| has_a_twin)).collect()
        };
        let longer: Vec<Vec<String>> = labels.iter().zip(kind).map(longer).collect();
        if count_of_distinct(&longer) > count_of_distinct(&labels) {
            labels = longer;
        }
    }
    labels
        .into_iter()
        .map(|facts| if facts.is_empty() { "baseline".into() } else { facts.join(", ") })
        .collect()
}
