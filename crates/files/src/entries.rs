//! From the `name: value` entries of YAML, JSON and `.ini` files to a point.

use crate::{
    ReadError,
    error::{Located, Problem, quoted},
    numbers::{DecimalMarks, parse_number, trimmed},
    potential::{self, PHI_START, POTENTIAL, Potentials, SCALAR, SHAPE, SOURCES},
    sources::{self, OpenedSource},
    value::{Entry, Value},
};
use sagenet_cosmology::{Parameter, PrimordialTable, Sources, TableError, WTable, internal::Field};
use sagenet_inflation::ModelSpec;
use sagenet_tables::internal::{self as tables, Remarks, Request};
use std::{
    path::{Path, PathBuf},
    sync::Arc,
};

/// A point may sit under this key, as in our own JSON output and in Cobaya's files. Other names
/// beside it are then not read.
pub(crate) const WRAPPER: &str = "params";

pub(crate) const WEIGHT: &str = "weight";

const EXTENSIONS: [&str; 10] = [
    "w_table",
    "primordial",
    "neutrino_damping",
    "saturation",
    POTENTIAL,
    SOURCES,
    "source",
    SCALAR,
    "reheating",
    "backreaction",
];

/// Where tables' paths start from, and the last one of each kind, which the next row is likely to name too.
#[derive(Default)]
pub(crate) struct TableCache {
    folder: PathBuf,
    w_table: Option<(PathBuf, Arc<WTable>)>,
    primordial: Option<(PathBuf, Arc<PrimordialTable>)>,
    /// What there is to say of the first tables that were read.
    pub(crate) remarks: Vec<Remarks>,
    pub(crate) potentials: Potentials,
}

impl TableCache {
    pub(crate) fn in_folder(folder: Option<&Path>, potentials: Potentials) -> Self {
        Self { folder: folder.unwrap_or(Path::new("")).into(), potentials, ..Self::default() }
    }
}

fn cached<T>(
    last: &mut Option<(PathBuf, Arc<T>)>,
    remarks: &mut Vec<Remarks>,
    path: PathBuf,
    read: fn(&Request) -> Result<(T, Remarks), ReadError>,
) -> Result<Arc<T>, Problem> {
    if let Some((_, table)) = last.as_ref().filter(|last| last.0 == path) {
        return Ok(table.clone());
    }
    let (table, said) = read(&Request::parse(&path)).map_err(|error| Problem::Syntax(error.to_string()))?;
    remarks.extend(last.is_none().then_some(said));
    Ok(last.insert((path, table.into())).1.clone())
}

fn extension_named(name: &str) -> Option<&'static str> {
    EXTENSIONS.into_iter().find(|known| known.eq_ignore_ascii_case(&trimmed(name).replace(['-', ' '], "_")))
}

fn is_of_sources(name: &str) -> bool {
    matches!(extension_named(name), Some(SOURCES | "source"))
}

/// Files have long had other things under the name `scalar`, such as a power in a chain.
fn may_be_a_scalar(text: &str) -> bool {
    parse_number(text).is_none()
        && !["true", "false", "nan"].iter().any(|word| word.eq_ignore_ascii_case(text))
}

pub(crate) fn is_extension(name: &str) -> bool {
    extension_named(name).is_some()
}

/// What a file says of one point.
#[derive(Clone, Debug, Default)]
pub(crate) struct Given {
    pub(crate) spec: ModelSpec,
    /// A chain's weight or the logarithm of that, and the scalar tilt of its run.
    pub(crate) weight: Option<f64>,
    pub(crate) ln_weight: Option<f64>,
    pub(crate) scalar_tilt: Option<f64>,
}

impl Given {
    pub(crate) fn of_entries(entries: &[Entry], cache: &mut TableCache) -> Result<Self, Located> {
        let is_wrapper = |entry: &&Entry| entry.name == WRAPPER && matches!(entry.value, Value::Mapping(_));
        let Some(wrapper) = entries.iter().find(is_wrapper) else {
            return Self::default().with(entries.iter(), cache);
        };
        // Cobaya lists derived parameters too. They have neither a value nor a prior.
        let is_derived = |entry: &Entry| {
            let is_set = entry.value.fixed_text().is_some_and(|text| !text.is_empty())
                || entry.value.get("prior").is_some();
            !is_set && matches!(Field::named(&entry.name), Ok(None)) && !is_extension(&entry.name)
        };
        let folder = cache.folder.clone();
        let is_ours = |entry: &&Entry| {
            let is_near = |known: &&str| strsim::osa_distance(known, &entry.name) <= 2;
            entry.name.len() < 20 && EXTENSIONS[..5].iter().any(is_near)
                || is_of_sources(&entry.name)
                    && entry.value.fixed_text().is_none_or(|text| sources::may_be_one(text, &folder))
                || extension_named(&entry.name) == Some(SCALAR)
                    && entry.value.fixed_text().is_none_or(may_be_a_scalar)
                || matches!(extension_named(&entry.name), Some("reheating" | "backreaction"))
                || entry.name.eq_ignore_ascii_case(PHI_START)
                || entry.name == SHAPE && matches!(entry.value, Value::Mapping(_))
                || !matches!(Field::named(&entry.name), Ok(None))
        };
        let inner = wrapper.value.entries().iter().filter(|entry| !is_derived(entry));
        let weight = entries.iter().find(|entry| entry.name == WEIGHT);
        let weight = weight.and_then(|entry| parse_number(entry.value.fixed_text()?));
        Self { weight, ..Self::default() }.with(inner.chain(entries.iter().filter(is_ours)), cache)
    }

    fn with<'a>(
        mut self,
        entries: impl Iterator<Item = &'a Entry>,
        cache: &mut TableCache,
    ) -> Result<Self, Located> {
        // The parts say which other names there may be.
        let (extensions, numbers): (Vec<_>, Vec<_>) = entries.partition(|entry| is_extension(&entry.name));
        extensions.into_iter().try_for_each(|entry| self.extend(entry, cache))?;
        let in_force = cache.potentials.in_force(&self.spec.choice);
        for entry in numbers {
            let name = entry.name.as_str();
            if [SHAPE, PHI_START].contains(&name) || potential::spelling_in(&in_force, name).is_some() {
                potential::take(&mut self.spec.choice, &in_force, entry)?;
            } else {
                self.insert(entry).map_err(|problem| problem.at(entry.line))?;
            }
        }
        Ok(self)
    }

    pub(crate) fn insert(&mut self, entry: &Entry) -> Result<(), Problem> {
        let field = Field::required(&entry.name).map_err(Problem::Syntax)?;
        let text = entry.value.fixed_text().ok_or_else(|| {
            Problem::Syntax(format!(
                "{} must be one number: for many points, give a list of points",
                field.parameter
            ))
        })?;
        if field.parameter == Parameter::WRe && text.eq_ignore_ascii_case(POTENTIAL) {
            self.spec.choice.w_re_from_the_potential = true;
            return Ok(());
        }
        Ok(field.insert(&mut self.spec.values, DecimalMarks::default().parse_field(field, text)?)?)
    }

    /// Takes a table as its rows or its path, or a switch.
    pub(crate) fn extend(
        &mut self,
        Entry { line, name, value }: &Entry,
        cache: &mut TableCache,
    ) -> Result<(), Located> {
        if let Some(text) = value.fixed_text() {
            return self.extend_from_text(name, text, cache).map_err(|problem| problem.at(*line));
        }
        if is_of_sources(name) {
            return self.take_sources(None, cache, |folder, known, remarks| {
                sources::of_value(value, *line, folder, known, remarks)
            });
        }
        if extension_named(name) == Some(SCALAR) {
            return self
                .take_scalar(None, cache, |_| sources::scalar_of_value(value))
                .map_err(|problem| problem.at(*line));
        }
        let not_rows = |line: usize| {
            Problem::Syntax(format!("{name} must be rows of two numbers, or a file's path")).at(line)
        };
        let Value::List(items) = value else { return Err(not_rows(*line)) };
        let pair = |(line, item): &(usize, Value)| {
            let Value::List(cells) = item else { return Err(not_rows(*line)) };
            let numbers: Option<Vec<f64>> =
                cells.iter().map(|cell| parse_number(cell.1.fixed_text()?)).collect();
            numbers.and_then(|numbers| numbers.try_into().ok()).ok_or_else(|| not_rows(*line))
        };
        let rows = items.iter().map(pair).collect::<Result<_, _>>()?;
        let located = |error: TableError| {
            Problem::Syntax(format!("{name}, {error}")).at(error.row.map_or(*line, |row| items[row].0))
        };
        match extension_named(name) {
            Some("w_table") => {
                self.spec.extensions.w_table = Some(WTable::new(rows).map_err(located)?.into())
            }
            Some("primordial") => {
                self.spec.extensions.primordial = Some(PrimordialTable::new(rows).map_err(located)?.into())
            }
            _ => return Err(Problem::Syntax(format!("{name} must be one word, and not a list")).at(*line)),
        }
        Ok(())
    }

    /// `read` adds to the sources so far, unless the caller gives others or the last row had the same `text`.
    fn take_sources<Fault>(
        &mut self,
        text: Option<&str>,
        cache: &mut TableCache,
        read: impl FnOnce(&Path, Sources, &mut Vec<Remarks>) -> Result<Sources, Fault>,
    ) -> Result<(), Fault> {
        if cache.potentials.overrides_sources() {
            return Ok(());
        }
        let (known, last) =
            (std::mem::take(&mut self.spec.choice.sources), &mut cache.potentials.last_sources);
        let (scalar, text) =
            (known.clone(), text.filter(|_| known.declarations().all(|one| one.is_scalar())));
        let known = if text.is_some() { Sources::default() } else { known };
        if text.is_none() || text != last.0.as_deref() {
            let (mut remarks, is_the_first) = (Vec::new(), last.1.is_empty());
            *last = (text.map(String::from), read(&cache.folder, known, &mut remarks)?);
            cache.remarks.extend(remarks.into_iter().filter(|_| is_the_first));
        }
        self.spec.choice.sources = scalar.overridden_by(&last.1);
        Ok(())
    }

    /// The same for the scalar power.
    fn take_scalar(
        &mut self,
        text: Option<&str>,
        cache: &mut TableCache,
        read: impl FnOnce(&Path) -> Result<OpenedSource, Problem>,
    ) -> Result<(), Problem> {
        if cache.potentials.overrides_scalar() {
            return Ok(());
        }
        if self.spec.choice.sources.scalar().is_some() {
            return Err(Problem::Syntax("scalar is given twice: keep one".into()));
        }
        let last = &mut cache.potentials.last_scalar;
        if text.is_none() || text != last.0.as_deref() {
            let opened = read(&cache.folder)?;
            cache.remarks.extend(opened.remarks.clone().filter(|_| last.1.is_empty()));
            *last = (
                text.map(String::from),
                opened.added_to(Sources::default()).map_err(|error| Problem::Syntax(error.to_string()))?,
            );
        }
        self.spec.choice.sources = self.spec.choice.sources.overridden_by(&last.1);
        Ok(())
    }

    pub(crate) fn extend_from_cell(
        &mut self,
        name: &str,
        text: &str,
        cache: &mut TableCache,
    ) -> Result<(), Problem> {
        let is_known = cache.potentials.last_sources.0.as_deref() == Some(text);
        if is_of_sources(name) && !is_known && !sources::may_be_one(text, &cache.folder)
            || extension_named(name) == Some(SCALAR) && !may_be_a_scalar(text)
        {
            return Ok(());
        }
        self.extend_from_text(name, text, cache)
    }

    fn extend_from_text(&mut self, name: &str, text: &str, cache: &mut TableCache) -> Result<(), Problem> {
        let path = cache.folder.join(text);
        match (extension_named(name), text.to_lowercase().as_str()) {
            (_, "") | (Some("neutrino_damping"), "false" | "no" | "off" | "0") => {}
            (Some("neutrino_damping"), "true" | "yes" | "on" | "1") => {
                self.spec.extensions.neutrino_damping = true
            }
            (Some("saturation"), rule) => self.spec.extensions.saturation = rule.parse()?,
            (Some("reheating"), word) => self.spec.extensions.reheating = word.parse()?,
            (Some("backreaction"), word) => self.spec.extensions.backreaction = word.parse()?,
            (Some(POTENTIAL), _) => self.spec.choice.potential = Some(cache.potentials.parse(text)?),
            (Some(SOURCES | "source"), _) => {
                self.take_sources(Some(text), cache, |folder, known, remarks| {
                    sources::of_text(text, folder, known, remarks)
                })?
            }
            (Some(SCALAR), _) => self.take_scalar(Some(text), cache, |folder| {
                OpenedSource::parse_scalar(text, folder).map_err(Problem::Syntax)
            })?,
            (Some("w_table"), _) => {
                self.spec.extensions.w_table =
                    Some(cached(&mut cache.w_table, &mut cache.remarks, path, tables::w_table)?)
            }
            (Some("primordial"), _) => {
                self.spec.extensions.primordial =
                    Some(cached(&mut cache.primordial, &mut cache.remarks, path, tables::primordial)?)
            }
            _ => return Err(Problem::Syntax(format!("{name} is {}: write true or false", quoted(text)))),
        }
        Ok(())
    }
}
