//! A posterior from its folder. An older folder gives what it has, and says what it lacks.

use crate::{
    Column, FitError, Limit, Posterior, Statistics,
    chain::{DETAILS, Details, RUN_FILES},
    excluded::Excluded,
    labels::from_latex,
    rows::ChainRow,
    run_files::PotentialRecord,
    setup::Setup,
    spec::{NO_SPECIFICATION, SPECIFICATION},
    summary::{ColumnRecord, Summary, parse_json, read_file, unreadable},
};
use sagenet_cosmology::{Parameter, internal::without_log10};
use sagenet_files::{PointReader, internal::parse_yaml};
use sagenet_inflation::ModelSpec;
use serde::Deserialize;
use serde_json::{Map, Value};
use std::{
    fs::File,
    io::{BufRead, BufReader},
    path::Path,
};

/// The rows of `chain.txt`, with a column for each name after its first two.
struct Chain {
    names: Vec<String>,
    rows: Vec<ChainRow>,
    values: Vec<Vec<f64>>,
}

impl Chain {
    fn open(path: &Path) -> Result<Self, FitError> {
        const MOST_VALUES: f64 = 2e8;
        let failed = |cause: std::io::Error| unreadable(path, cause);
        let (mut reader, mut line) = (BufReader::new(File::open(path).map_err(failed)?), String::new());
        reader.read_line(&mut line).map_err(failed)?;
        let header = line.trim_start_matches('\u{feff}').strip_prefix("# weight minuslog");
        let names =
            header.ok_or_else(|| unreadable(path, "its header is not ours"))?.split_whitespace().skip(1);
        let names: Vec<String> = names.map(Into::into).collect();
        let (mut chain, mut total) =
            (Self { values: vec![Vec::new(); names.len()], names, rows: Vec::new() }, 0.0);
        for number in 2.. {
            line.clear();
            if reader.read_line(&mut line).map_err(failed)? == 0 {
                break;
            }
            let cells: Vec<f64> =
                line.split_whitespace().map(str::parse).collect::<Result<_, _>>().unwrap_or_default();
            let is_whole = line.ends_with('\n') && cells.len() == chain.names.len() + 2;
            total += cells.first().unwrap_or(&0.0) * cells.len() as f64;
            if !(is_whole && cells[0] >= 1.0 && cells[0].fract() == 0.0 && total <= MOST_VALUES) {
                return Err(unreadable(path, format!("line {number} is damaged or cut short")));
            }
            let (draw, copies) = (chain.rows.len() as u32, cells[0] as u32);
            chain.rows.push(ChainRow { draw, copies, ln_likelihood: -cells[1], ln_posterior: -cells[1] });
            chain.values.iter_mut().zip(&cells[2..]).for_each(|(column, &value)| column.push(value));
        }
        if chain.rows.is_empty() { Err(unreadable(path, "it has no samples")) } else { Ok(chain) }
    }

    fn columns(&self, folder: &Path, summary: &Summary, details: &Details) -> Result<Vec<Column>, FitError> {
        let [labels, ranges] = ["chain.paramnames", "chain.ranges"].map(|name| folder.join(name));
        let texts = [read_file(&labels)?, read_file(&ranges)?];
        let column = |(name, values): (&String, &Vec<f64>)| {
            let lacking = |path: &Path| unreadable(path, format!("it lacks the chain's column {name}"));
            let entry = summary.run.parameters.get(name).or(summary.run.derived.get(name));
            let record = entry.and_then(|entry| ColumnRecord::deserialize(entry).ok());
            let record = record.ok_or_else(|| lacking(&folder.join("summary.json")))?;
            let bounds = after(&texts[1], name).and_then(ends).ok_or_else(|| lacking(&ranges))?;
            let samples = ChainRow::expanded(&self.rows, values.iter().copied());
            let weighted = || samples.iter().map(|&value| (value, 1.0 / samples.len() as f64)).collect();
            Ok(Column {
                name: name.clone(),
                statistics: record.statistics(|| Statistics::new(weighted(), bounds).limit == Limit::Neither),
                samples,
                best: record.best.unwrap_or(f64::NAN),
                truth: record.truth,
                bounds,
                is_derived: summary.run.derived.contains_key(name),
                information_bits: record.information_bits,
                label: from_latex(after(&texts[0], name).ok_or_else(|| lacking(&labels))?),
                sets_the_point: details.set_the_point.contains(name),
            })
        };
        self.names.iter().zip(&self.values).map(column).collect()
    }
}

/// The rest of the line that starts with this name.
fn after<'a>(text: &'a str, name: &str) -> Option<&'a str> {
    let mut lines = text.lines().filter_map(|line| line.split_once(char::is_whitespace));
    Some(lines.find(|line| line.0.trim_end_matches('*') == name)?.1.trim())
}

fn ends(text: &str) -> Option<[f64; 2]> {
    let end = |word: &str, open: f64| if word == "N" { Some(open) } else { word.parse().ok() };
    let (low, high) = text.split_once(' ')?;
    Some([end(low, f64::NEG_INFINITY)?, end(high, f64::INFINITY)?])
}

fn numbers(entries: &Map<String, Value>) -> Vec<(String, f64)> {
    entries.iter().filter_map(|(name, value)| Some((name.clone(), value.as_f64()?))).collect()
}

/// What an older folder has of those, in the file that `--params` reads.
fn older_details(folder: &Path, summary: &Summary, chain: &Chain) -> Result<Details, FitError> {
    let path = folder.join("chain.updated.yaml");
    let run = parse_yaml(&read_file(&path)?).map_err(|cause| unreadable(&path, cause))?;
    let given =
        serde_json::to_value(run.get("params")).unwrap_or_default().as_object().cloned().unwrap_or_default();
    let sets_the_point = |name: &&String| {
        let (plain, is_derived) = (without_log10(name), summary.run.derived.contains_key(*name));
        let is_the_potentials =
            |one: Parameter| is_derived && summary.run.potential.is_some() && one.is_set_by_a_potential();
        given.contains_key(plain)
            || Parameter::every().any(|one| one.name() == plain && !is_the_potentials(one))
    };
    Ok(Details {
        title: summary.data.iter().map(|one| &*one.likelihood).collect::<Vec<_>>().join(", "),
        fixed: numbers(&given),
        set_the_point: chain.names.iter().filter(sets_the_point).cloned().collect(),
        rows: chain.rows.len(),
        ..Details::default()
    })
}

/// An older chain has only one of ln L and ln posterior. They are the same where the prior is flat in its columns.
fn forget_what_is_unknown(chain: &mut Chain, summary: &Summary) -> Option<&'static str> {
    if !summary.prior.binaries
        && ["normal", "zero_share"].iter().all(|word| !summary.prior.text.contains(word))
    {
        return None;
    }
    if summary.format_version.is_none_or(|version| version == 1) {
        chain.rows.iter_mut().for_each(|row| row.ln_posterior = f64::NAN);
        return Some("each sample's ln posterior, which is NaN");
    }
    chain.rows.iter_mut().for_each(|row| row.ln_likelihood = f64::NAN);
    Some("each sample's ln L, which is NaN")
}

fn setup(summary: Summary, details: &Details, run_files: Vec<(String, String)>) -> Setup {
    let Summary { run, prior, .. } = summary;
    let line = |(name, line): (String, Value)| [name, line.as_str().unwrap_or_default().into()];
    Setup {
        papers: run.cite,
        data: summary.data,
        title: details.title.clone(),
        has_own_likelihood: run.own_likelihood,
        functions: run.functions,
        injected: run.injected.as_ref().map(numbers),
        prior_name: prior.name,
        prior_text: prior.text,
        fixed: details.fixed.clone(),
        extensions: prior.with,
        potential: run.potential.map(|text| PotentialRecord {
            text,
            phi_start: run.phi_start,
            shape: Vec::new(),
        }),
        sources: run.sources.into_iter().map(line).collect(),
        has_vacuum_waves: run.vacuum != Some(false),
        has_binaries: prior.binaries,
        run_files,
        engine_name: run.engine,
        seed: run.seed,
        version: run.version,
        format_version: summary.format_version.unwrap_or(1),
        warnings: run.warnings,
    }
}

/// The folder's own details, or else what an older one has of them, with a line on each thing that it lacks.
fn details(folder: &Path, summary: &Summary, chain: &mut Chain) -> Result<(Details, Vec<String>), FitError> {
    let path = folder.join(DETAILS);
    if !path.exists() {
        let samples: f64 = chain.rows.iter().map(|row| f64::from(row.copies)).sum();
        let lacks = [
            (!folder.join(SPECIFICATION).exists()).then_some(NO_SPECIFICATION),
            Some("the bands of its spectra, for figures"),
            Some("how much the data taught of each parameter, so a limit in it may be the prior's"),
            summary.run.cite.is_empty().then_some("the papers to cite"),
            summary.run.saturated_share.is_none().then_some("the shares that are saturated or excluded"),
            (samples < summary.run.effective_samples).then_some("most of its samples"),
            forget_what_is_unknown(chain, summary),
        ];
        return Ok((
            older_details(folder, summary, chain)?,
            lacks.into_iter().flatten().map(Into::into).collect(),
        ));
    }
    let details: Details = parse_json(&path, &read_file(&path)?, Details::FORMAT_VERSION)?;
    if details.rows != chain.rows.len() {
        let problem = format!("it has {} of its {} rows", chain.rows.len(), details.rows);
        return Err(unreadable(&folder.join("chain.txt"), problem));
    }
    chain.rows.iter_mut().zip(&details.ln_likelihood).for_each(|(row, &ln_l)| row.ln_likelihood = ln_l);
    Ok((details, Vec::new()))
}

impl Posterior {
    /// The fit in a folder, of this release or of an earlier one. See [`lacks`](Self::lacks).
    pub fn open(folder: &Path) -> Result<Self, FitError> {
        if folder.is_file() {
            return Err(unreadable(folder, "it is a file"));
        }
        let (summary, mut chain) = (Summary::open(folder)?, Chain::open(&folder.join("chain.txt"))?);
        let (details, lacks) = details(folder, &summary, &mut chain)?;
        let present = RUN_FILES.iter().filter(|name| folder.join(name).exists());
        let run_files = present.map(|&name| Ok((name.into(), read_file(&folder.join(name))?)));
        let run_files = run_files.collect::<Result<_, FitError>>()?;
        let run = &summary.run;
        let excluded = |(reason, share)| Excluded { reason, share, warning: None };
        let why_none =
            || run.why_no_bayes_factor.clone().unwrap_or("its data have no astrophysical rival".into());
        Ok(Self {
            columns: chain.columns(folder, &summary, &details)?,
            rows: chain.rows,
            ln_z: summary.ln_z,
            ln_z_error: summary.ln_z_error,
            ln_z_binaries_alone: run.ln_z_binaries_alone.ok_or_else(why_none),
            best_ln_likelihood: run.best_ln_likelihood,
            saturated_share: run.saturated_share.unwrap_or(f64::NAN),
            scalar_shares: run.scalar_shares,
            excluded: numbers(&run.excluded).into_iter().map(excluded).collect(),
            effective_samples: run.effective_samples,
            evaluations: run.evaluations,
            handed_over: run.handed_to_solver,
            has_converged: summary.converged,
            setup: setup(summary, &details, run_files),
            scene: details.scene,
            lacks,
        })
    }

    /// What an older folder did not keep, each in a few words.
    pub fn lacks(&self) -> &[String] {
        &self.lacks
    }

    /// The tables, switches and parts of a folder's chain, as `--params` finds them.
    #[doc(hidden)]
    pub fn parts_in(folder: &Path) -> Result<ModelSpec, FitError> {
        let path = folder.join("chain.txt");
        let first = PointReader::open(&path).map_err(|cause| unreadable(&path, cause))?.next();
        let row = first.ok_or_else(|| unreadable(&path, "it has no samples"))?;
        let point = row
            .and_then(|row| row.point_under(&ModelSpec::default()))
            .map_err(|cause| unreadable(&path, cause))?;
        ModelSpec::of(&point).map_err(|cause| unreadable(&path, cause))
    }
}
