//! Chains without a header, as MontePython and CosmoMC write them, and MontePython's `log.param`.

use super::Run;
use crate::{
    ReadError,
    error::{Located, quoted},
    numbers::parse_number,
    text::read_text,
    value::{Entry, Value},
};
use std::path::{Path, PathBuf};

/// The `.paramnames` beside a chain.
pub(crate) struct ColumnNames {
    path: PathBuf,
    /// Each name with its LaTeX label.
    names: Vec<(String, String)>,
}

impl ColumnNames {
    /// `run.paramnames` for `run.txt`, `run_1.txt` or `run.1.txt`.
    pub(crate) fn of_chain(chain: &Path) -> Result<Option<Self>, ReadError> {
        let Some(stem) = chain.file_name().and_then(|name| name.to_str()?.strip_suffix(".txt")) else {
            return Ok(None);
        };
        let root =
            stem.rsplit_once(['_', '.']).filter(|parts| parts.1.parse::<u32>().is_ok()).map(|parts| parts.0);
        let mut paths =
            [stem].into_iter().chain(root).map(|root| chain.with_file_name(format!("{root}.paramnames")));
        let Some(path) = paths.find(|path| path.exists()) else { return Ok(None) };
        let text = read_text(&path).map_err(|cause| ReadError::of(&path, cause))?;
        let named = |line: &str| {
            let (name, label) = line.split_once(char::is_whitespace).unwrap_or((line, ""));
            (name.trim_end_matches('*').to_owned(), label.trim().to_owned())
        };
        let names = text.lines().map(str::trim).filter(|line| !line.is_empty()).map(named).collect();
        Ok(Some(Self { path, names }))
    }

    pub(crate) fn header(&self) -> String {
        self.names.iter().fold("# weight minuslogpost".into(), |header, name| header + " " + &name.0)
    }

    /// MontePython shows a column's factor only in its label, as `10^{9}A_s`, and keeps it in `log.param`.
    pub(crate) fn require_unscaled(&self, is_read: impl Fn(&str) -> bool) -> Result<(), ReadError> {
        let is_scaled =
            |label: &str| label.trim_start_matches('$').starts_with(|first: char| first.is_ascii_digit());
        match self.names.iter().find(|(name, label)| is_scaled(label) && is_read(name)) {
            None => Ok(()),
            Some((name, label)) => Err(ReadError::of(
                &self.path,
                format!(
                    "the label {} shows that {name} is scaled: put the run's log.param beside it",
                    quoted(label)
                ),
            )),
        }
    }
}

/// The name and the value in a line like `data.parameters['r'] = [0.1, 0, None, 0.01, 1, 'cosmo']`.
fn assignment<'a>(line: &'a str, dictionary: &str) -> Option<(&'a str, &'a str)> {
    let (name, value) = line.split('#').next()?.trim().strip_prefix(dictionary)?.split_once(']')?;
    Some((name.trim_matches(['[', '\'', '"', ' ']), value.trim().strip_prefix('=')?.trim()))
}

pub(super) fn run_of(chain: &Path) -> Result<Option<Run>, ReadError> {
    let path = chain.with_file_name("log.param");
    if !path.exists() || ColumnNames::of_chain(chain)?.is_none() {
        return Ok(None);
    }
    let text = read_text(&path).map_err(|cause| ReadError::of(&path, cause))?;
    let mut run = Run { name: path.display().to_string(), has_camb_or_class: true, ..Run::default() };
    for (line, text) in (1..).zip(text.lines()) {
        let (name, value) = if let Some((name, value)) = assignment(text, "data.cosmo_arguments") {
            (name, Value::Text(value.trim_matches(['\'', '"']).into()))
        } else if let Some((name, list)) = assignment(text, "data.parameters") {
            let Some((value, scale)) = parameter(list, line) else {
                let problem = format!(
                    "line {line}: expected [mean, min, max, sigma, scale, role] for {}",
                    quoted(name)
                );
                return Err(ReadError::of(&path, problem));
            };
            run.scales.push((name.into(), scale));
            (name, value)
        } else {
            continue;
        };
        let taken = run.take(&Entry { line, name: name.into(), value });
        taken.map_err(|problem| Located(Some(line), problem).in_source(&run.name))?;
    }
    Ok(Some(run))
}

/// The entry as Cobaya would have it, and the factor for its column. A sigma of 0 fixes it.
fn parameter(list: &str, line: usize) -> Option<(Value, f64)> {
    let cells: Vec<&str> = list.trim_matches(['[', ']']).split(',').map(str::trim).collect();
    let [mean, _, _, sigma, scale, role, ..] = cells[..] else { return None };
    let scale = parse_number(scale)?;
    let value = if role.contains("derived") {
        Value::Text(String::new())
    } else if parse_number(sigma)? == 0.0 {
        Value::Text((parse_number(mean)? * scale).to_string())
    } else {
        Value::Mapping(vec![Entry { line, name: "prior".into(), value: Value::Text(list.into()) }])
    };
    Some((value, scale))
}
