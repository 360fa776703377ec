//! What a fit was: its data, its prior and its seed, as plain data for the summary and the files.

use crate::{
    rows::SolvedRows,
    run_files::{PotentialRecord, format_version, run_files},
    space::{Space, Term},
    spec::{FitSpec, SPECIFICATION},
};
use sagenet_cosmology::{Extensions, Parameter, Sources, internal::rounded};
use sagenet_observations::{Binaries, Citation, Provenance};
use sagenet_plot::typeset;
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct FileRecord {
    pub(crate) name: String,
    pub(crate) sha256: String,
    address: Option<String>,
}

impl From<Provenance> for FileRecord {
    fn from(Provenance { name, sha256, address, .. }: Provenance) -> Self {
        Self { name, sha256, address }
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct DataRecord {
    pub(crate) likelihood: String,
    pub(crate) files: Vec<FileRecord>,
    /// Older folders lack it.
    pub(crate) identity: Option<String>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Paper {
    #[serde(rename = "for")]
    pub(crate) subject: String,
    pub(crate) reference: String,
}

/// The papers behind the model, the data and the methods, each once.
fn papers(space: &Space<'_>) -> Vec<Paper> {
    let mut all = vec![
        Citation::new("the model", "Zhang et al. 2025, ApJS 279, 44"),
        Citation::new("the thermal history", "Saikawa and Shirai 2020, JCAP 08, 011"),
    ];
    if space.problem.prior.extensions().neutrino_damping {
        all.push(Citation::new("the neutrinos' damping", "Weinberg 2004, PRD 69, 023503"));
    }
    if space.problem.sources.scalar().is_some() {
        all.push(Citation::new("the induced waves", "Kohri and Terada 2018, PRD 97, 123532"));
    }
    all.extend(space.terms.iter().flat_map(|term| term.data.citations()));
    all.push(Citation::new("the sampler", "Del Moral et al. 2006, JRSS B 68, 411"));
    let mut seen = std::collections::HashSet::new();
    all.retain(|one| seen.insert(one.reference.clone()));
    all.into_iter().map(|one| Paper { subject: one.subject, reference: one.reference }).collect()
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Setup {
    pub(crate) papers: Vec<Paper>,
    pub(crate) data: Vec<DataRecord>,
    /// The data, as figures name them.
    pub(crate) title: String,
    pub(crate) has_own_likelihood: bool,
    /// What was code, and so is not in the folder.
    pub(crate) functions: Vec<String>,
    pub(crate) injected: Option<Vec<(String, f64)>>,
    pub(crate) prior_name: String,
    pub(crate) prior_text: String,
    /// The values that every draw shares and that are not defaults.
    pub(crate) fixed: Vec<(String, f64)>,
    pub(crate) extensions: Vec<String>,
    pub(crate) potential: Option<PotentialRecord>,
    /// Each source's name, and a line on it.
    pub(crate) sources: Vec<[String; 2]>,
    pub(crate) has_vacuum_waves: bool,
    pub(crate) has_binaries: bool,
    /// The names and contents of the files from which `--params` learns those, and of the specification.
    pub(crate) run_files: Vec<(String, String)>,
    pub(crate) engine_name: Option<String>,
    pub(crate) seed: u64,
    /// Of the software.
    pub(crate) version: String,
    pub(crate) format_version: u32,
    pub(crate) warnings: Vec<String>,
}

/// Files keep the names that the first fit knew them by, wherever a rerun has found them.
fn data_records(space: &Space<'_>) -> Vec<DataRecord> {
    let listed = |index: usize| Some(space.problem.spec.as_ref()?.data.get(index)?.files.clone());
    let record = |(index, term): (usize, &Term)| DataRecord {
        likelihood: term.data.description(),
        identity: Some(term.data.identity()),
        files: listed(index).unwrap_or_else(|| term.data.sources().into_iter().map(Into::into).collect()),
    };
    space.terms.iter().enumerate().map(record).collect()
}

fn by_name(values: impl Iterator<Item = (Parameter, f64)>) -> Vec<(String, f64)> {
    values.map(|(parameter, value)| (parameter.name().into(), value)).collect()
}

impl Setup {
    pub(crate) fn new(space: &Space<'_>, solved: &SolvedRows, has_own_likelihood: bool, seed: u64) -> Self {
        let (problem, mut fixed) =
            (space.problem, by_name(space.problem.prior.fixed_values().chain(solved.fixed_outputs())));
        let potential = solved.potential.clone();
        let shape = potential.iter().flat_map(|potential| &potential.shape);
        fixed.extend(shape.filter_map(|(name, value)| Some((name.clone(), (*value)?))));
        let of_sources = space.extras[space.of_sources()].iter().filter(|one| one.axis.is_none());
        fixed.extend(of_sources.map(|one| (one.input.name.clone(), one.marginal.bounds[0])));
        let mut run_files =
            run_files(problem.prior.extensions(), &fixed, potential.as_ref(), &problem.sources);
        let spec = problem.spec.as_ref().and_then(|spec| serde_json::to_string_pretty(spec).ok());
        run_files.extend(spec.map(|text| (SPECIFICATION.into(), text + "\n")));
        let labels = space.terms.iter().map(|term| typeset(&term.data.label()));
        Self {
            title: labels
                .chain(has_own_likelihood.then(|| "your own likelihood".into()))
                .collect::<Vec<_>>()
                .join(", "),
            papers: papers(space),
            data: data_records(space),
            functions: problem.spec.as_ref().map(FitSpec::all_functions).unwrap_or_default(),
            has_own_likelihood,
            injected: problem.injection().map(|truth| {
                let shape = truth.solved.point().shape().map(|(name, value)| (name.into(), value));
                by_name(truth.parameters.iter()).into_iter().chain(shape).collect()
            }),
            prior_name: problem.prior.name().into(),
            prior_text: problem.prior.text().into(),
            extensions: problem.prior.extensions().names().map(String::from).collect(),
            sources: problem.sources.declarations().map(|one| [one.name.clone(), one.to_string()]).collect(),
            has_vacuum_waves: problem.prior.has_vacuum_waves(),
            has_binaries: space.extras[space.of_sources().end..]
                .iter()
                .any(|number| number.input.name == Binaries::NAMES[0]),
            run_files,
            warnings: mismatch(space, potential.as_ref())
                .into_iter()
                .chain(solved.warnings())
                .chain(space.warnings_on_sources(&solved.drawn))
                .collect(),
            fixed,
            potential,
            engine_name: problem.spec.as_ref().map(|spec| spec.engine.clone()),
            seed,
            version: env!("CARGO_PKG_VERSION").into(),
            format_version: format_version(problem.prior.extensions(), &problem.sources),
        }
    }

    pub(crate) fn data_in_words(&self) -> String {
        let own = self.has_own_likelihood.then_some("your own likelihood");
        self.data.iter().map(|one| one.likelihood.as_str()).chain(own).collect::<Vec<_>>().join(", ")
    }
}

/// A warning if the prior does not hold the injected point.
fn mismatch(space: &Space<'_>, potential: Option<&PotentialRecord>) -> Option<String> {
    let (prior, truth, injected) =
        (&space.problem.prior, space.problem.truth()?, space.problem.injection()?.extensions);
    let parameters = Parameter::every().filter(|&parameter| prior.why_inactive(parameter).is_none());
    let parameters = parameters.filter_map(|one| Some((one.name(), prior.marginal(one)?, truth.given(one)?)));
    let shape = space.extras.iter().filter_map(|number| {
        Some((number.input.name.as_str(), number.marginal, space.problem.true_shape(&number.input.name)?))
    });
    let outside = parameters.chain(shape).filter(|(_, marginal, value)| !marginal.holds(*value));
    let mut outside: Vec<_> = outside.map(|(name, _, value)| format!("{name}={}", rounded(value))).collect();

    let mut tables: Extensions = injected.clone();
    if tables.potential.take().map(|one| one.potential.clone()) != potential.map(|one| one.text.clone()) {
        outside.push("its potential differs".into());
    }
    let truth_sources = space.problem.injection()?.solved.point().sources.sources();
    let recipes = |sources: &Sources| {
        sources.declarations().map(|one| (one.recipe.clone(), one.quantity, one.band_hz)).collect::<Vec<_>>()
    };
    if recipes(truth_sources) != recipes(&space.problem.sources)
        || truth.has_vacuum_waves() != prior.has_vacuum_waves()
    {
        outside.push("its sources differ".into());
    }
    // The rule at P = 1 is the same to a point that never gets there.
    if !space.problem.injection()?.solved.summary().power_reaches_one {
        tables.saturation = prior.extensions().saturation;
    }
    outside
        .extend((tables != *prior.extensions()).then(|| "its tables, damping or saturation differ".into()));
    (!outside.is_empty()).then(|| {
        format!(
            "the injected point is outside the prior ({}), so the fit may not recover it",
            outside.join(", ")
        )
    })
}
