//! The `.updated.yaml` of a Cobaya run, which holds what its chains lack: the fixed parameters.

use crate::{
    ReadError,
    entries::{Entry, Given, TableCache, Value, WRAPPER, is_extension},
    error::{Located, Problem},
    numbers::parse_number,
    text::read_text,
    yaml,
};
use sagenet_cosmology::internal::{Field, NearMiss, Synonym};
use std::path::Path;

#[derive(Default)]
pub(crate) struct Sidecar {
    pub(crate) name: String,
    pub(crate) fixed: Given,
    /// Parameters that the run set in a way that only its chain can show, with what to say if it does not.
    pub(crate) doubts: Vec<NearMiss>,
    sampled: Vec<String>,
}

impl Sidecar {
    /// `run.updated.yaml`, if it lies beside `run.1.txt` or `run.txt`.
    pub(crate) fn of_chain(chain: &Path, tables: &mut TableCache) -> Result<Option<Self>, ReadError> {
        let Some(stem) = chain.file_name().and_then(|name| name.to_str()?.strip_suffix(".txt")) else {
            return Ok(None);
        };
        let is_rank = |last: &str| last.parse::<u32>().is_ok() || last == "minimum" || last == "bestfit";
        let root =
            stem.rsplit_once('.').filter(|(_, last)| is_rank(last)).map(|(root, _)| format!("{root}."));
        // A run whose prefix is a folder writes 1.txt and updated.yaml.
        let prefixes = [Some(format!("{stem}.")), root, is_rank(stem).then(String::new)];
        let mut paths =
            prefixes.into_iter().flatten().map(|prefix| chain.with_file_name(prefix + "updated.yaml"));
        let Some(path) = paths.find(|path| path.exists()) else { return Ok(None) };
        let (name, text) =
            (path.display().to_string(), read_text(&path).map_err(|cause| ReadError::of(&path, cause))?);
        Self::parse(&name, &text, tables).map(Some).map_err(|located| located.in_source(&name))
    }

    fn parse(name: &str, text: &str, tables: &mut TableCache) -> Result<Self, Located> {
        let mut sidecar = Self { name: name.into(), ..Self::default() };
        let documents = yaml::documents(text, 1)?;
        let (run, params) = (documents.first().and_then(|(_, run)| Some((run, run.get(WRAPPER)?))))
            .ok_or(Problem::Nothing("`params`"))?;
        let theories = run.get("theory").map_or(&[][..], Value::entries);
        let extra_args =
            theories.iter().filter_map(|theory| theory.value.get("extra_args")).flat_map(Value::entries);
        for entry in params.entries().iter().chain(extra_args) {
            sidecar.take(entry).map_err(|problem| problem.at(entry.line))?;
        }
        for option in theories
            .iter()
            .flat_map(|theory| theory.value.entries())
            .filter(|option| is_extension(&option.name))
        {
            sidecar.fixed.extend(option, tables)?;
        }
        Ok(sidecar)
    }

    fn take(&mut self, entry: &Entry) -> Result<(), Problem> {
        let (field, synonym) = (Field::named(&entry.name).ok().flatten(), Synonym::named(&entry.name));
        let Some(parameter) = field.map(|field| field.parameter).or(synonym.map(|synonym| synonym.parameter))
        else {
            return Ok(());
        };
        let (text, is_sampled) =
            (entry.value.fixed_text().unwrap_or_default(), entry.value.get("prior").is_some());
        self.sampled.extend(is_sampled.then(|| entry.name.clone()));
        match (parse_number(text), synonym.and_then(|synonym| synonym.convert)) {
            (Some(value), Some(convert)) => self.fixed.values.insert(parameter, convert(value))?,
            _ if field.is_some() && !text.is_empty() && !text.starts_with("lambda") => {
                self.fixed.insert(entry)?
            }
            _ if text.is_empty() && !is_sampled => {}
            _ => {
                let advice = format!(
                    "{} sets {parameter} through `{}`, and the chain lacks it: give its value",
                    self.name, entry.name
                );
                self.doubts.push(NearMiss { parameter, advice });
            }
        }
        Ok(())
    }

    /// Whether the run sampled the parameter of this name.
    pub(crate) fn is_input(&self, name: &str) -> bool {
        self.sampled.iter().any(|sampled| sampled == name)
    }
}
