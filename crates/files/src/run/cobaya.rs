//! The `.updated.yaml` that Cobaya writes beside its chains, as our own `fit` does.

use super::Run;
use crate::{
    ReadError,
    entries::{TableCache, WRAPPER, is_extension},
    error::{Located, Problem, quoted},
    internal::Request,
    potential::{self, PHI_START},
    text::read_text,
    value::{Entry, Value},
    yaml,
};
use sagenet_inflation::Choice;
use std::{
    fs,
    path::{Path, PathBuf},
};

/// The name that `fit` gives its theory. Its tables always lie beside the chain.
const OUR_FIT: &str = "sagenet";
const KNOWN_VERSIONS: [&str; 3] = ["1", "2", "3"];

/// `run.updated.yaml` for `run.1.txt` or `run.txt`, and a minimiser's `run.minimize.updated.yaml`. Published
/// chains often come with only the `.input.yaml`, which has all that the user set.
fn file_of(chain: &Path) -> Option<PathBuf> {
    let stem = chain.file_name()?.to_str()?.strip_suffix(".txt")?;
    // A run whose prefix is a folder writes 1.txt and updated.yaml.
    let (root, last) = stem.split_at(stem.rfind('.').map_or(0, |dot| dot + 1));
    let mut prefixes = vec![format!("{stem}.")];
    if ["minimum", "bestfit"].contains(&last) {
        prefixes.extend([format!("{root}minimize."), root.into()]);
    } else if last.parse::<u32>().is_ok() {
        prefixes.push(root.into());
    }
    let with_ending = |ending: &'static str| {
        prefixes.iter().map(move |prefix| chain.with_file_name(format!("{prefix}{ending}")))
    };
    ["updated.yaml", "input.yaml"].into_iter().flat_map(with_ending).find(|path| path.exists())
}

pub(super) fn run_of(chain: &Path, tables: &mut TableCache) -> Result<Option<Run>, ReadError> {
    let Some(path) = file_of(chain) else { return Ok(None) };
    let text = read_text(&path).map_err(|cause| ReadError::of(&path, cause))?;
    parse(&path, &text, tables).map(Some).map_err(|located| located.in_source(&path.display().to_string()))
}

fn parse(path: &Path, text: &str, tables: &mut TableCache) -> Result<Run, Located> {
    let documents = yaml::documents(text, 1)?;
    let (file, params) = (documents.first().and_then(|(_, file)| Some((file, file.get(WRAPPER)?))))
        .ok_or(Problem::Nothing("`params`"))?;
    let theories = file.get("theory").map_or(&[][..], Value::entries);
    let has_camb_or_class = theories
        .iter()
        .any(|theory| ["camb", "classy"].iter().any(|code| theory.name.to_lowercase().contains(code)));
    let is_ours =
        matches!(theories, [only] if only.name == OUR_FIT && only.value.get("format_version").is_some());
    let mut run = Run { name: path.display().to_string(), has_camb_or_class, is_ours, ..Run::default() };

    for theory in theories {
        let version = theory.value.get("format_version").and_then(Value::fixed_text).unwrap_or("1");
        if theory.name == OUR_FIT && !KNOWN_VERSIONS.contains(&version) {
            let problem =
                format!("the fit has the format version {}: open it with a newer release", quoted(version));
            return Err(Problem::Syntax(problem).at(theory.line));
        }
        for option in theory.value.entries().iter().filter(|option| is_extension(&option.name)) {
            let found = if theory.name == OUR_FIT { None } else { located_table(path, option)? };
            run.fixed.extend(found.as_ref().unwrap_or(option), tables)?;
        }
        for start in theory.value.entries().iter().filter(|option| option.name == PHI_START) {
            potential::take(&mut run.fixed.spec.choice, &Choice::default(), start)?;
        }
    }
    let extra_args =
        theories.iter().filter_map(|theory| theory.value.get("extra_args")).flat_map(Value::entries);
    let parts = run.parts(&tables.potentials.in_force(&Choice::default()));
    for entry in params.entries().iter().filter(|entry| !parts.has(&entry.name)).chain(extra_args) {
        run.take(entry).map_err(|problem| problem.at(entry.line))?;
    }
    run.take_shape(&parts, params.entries());
    Ok(run)
}

/// The option with its table's full path. That starts from the folder where Cobaya ran, which it does not
/// record: it may be any that holds the chain, or the present one.
fn located_table(run_file: &Path, option: &Entry) -> Result<Option<Entry>, Located> {
    let is_a_table = ["w_table", "primordial", "scalar"].contains(&option.name.as_str());
    let Some(text) = option.value.fixed_text().filter(|text| is_a_table && !text.is_empty()) else {
        return Ok(None);
    };
    let (run_file, here) =
        (run_file.canonicalize().unwrap_or_default(), std::env::current_dir().unwrap_or_default());
    let contents = |path: &PathBuf| fs::read(Request::parse(path).path).ok();
    let mut found = run_file.ancestors().skip(1).chain([&*here]).map(|folder| folder.join(text));
    let Some(first) = found.find(|path| contents(path).is_some()) else { return Ok(None) };
    if let Some(other) =
        found.find(|path| contents(path).is_some_and(|other| Some(other) != contents(&first)))
    {
        let (text, first, other) = (quoted(text), first.display(), other.display());
        let problem = format!("{text} may be {first} or {other}, which differ: write its full path here");
        return Err(Problem::Syntax(problem).at(option.line));
    }
    Ok(Some(Entry {
        line: option.line,
        name: option.name.clone(),
        value: Value::Text(first.display().to_string()),
    }))
}
