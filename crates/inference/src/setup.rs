//! What a fit was: its data, its prior and its seed, as plain data for the summary and the files.

use crate::{Fit, chain, space::Space};
use sagenet_cosmology::{Background, Parameter, Parameters, internal::rounded};
use sagenet_observations::{Binaries, Citation};
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct FileRecord {
    pub(crate) name: String,
    pub(crate) sha256: String,
    address: Option<String>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct DataRecord {
    pub(crate) likelihood: String,
    pub(crate) files: Vec<FileRecord>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Paper {
    #[serde(rename = "for")]
    subject: String,
    pub(crate) reference: String,
}

/// The papers behind the model, the data and the methods, each once.
fn papers(space: &Space<'_>) -> Vec<Paper> {
    let mut all = vec![
        Citation::new("the model", "Zhang et al. 2025, ApJS 279, 44"),
        Citation::new("the thermal history", "Saikawa and Shirai 2020, JCAP 08, 011"),
    ];
    if space.fit.prior.extensions().neutrino_damping {
        all.push(Citation::new("the neutrinos' damping", "Weinberg 2004, PRD 69, 023503"));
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
    pub(crate) has_own_likelihood: bool,
    pub(crate) injected: Option<Vec<(String, f64)>>,
    pub(crate) prior_name: String,
    pub(crate) prior_text: String,
    /// The values that every draw shares and that are not defaults.
    pub(crate) fixed: Vec<(String, f64)>,
    pub(crate) extensions: Vec<String>,
    pub(crate) has_binaries: bool,
    /// The names and contents of the files from which `--params` learns those.
    pub(crate) run_files: Vec<(String, String)>,
    pub(crate) engine_name: Option<String>,
    pub(crate) seed: u64,
    pub(crate) warnings: Vec<String>,
}

fn by_name(values: impl Iterator<Item = (Parameter, f64)>) -> Vec<(String, f64)> {
    values.map(|(parameter, value)| (parameter.name().into(), value)).collect()
}

impl Setup {
    pub(crate) fn new(space: &Space<'_>, fixed: &[(Parameter, f64)], has_own_likelihood: bool) -> Self {
        let (fit, fixed) = (space.fit, by_name(fixed.iter().copied()));
        let data = space.terms.iter().map(|term| &term.data).map(|one| DataRecord {
            likelihood: one.description(),
            files: one
                .sources()
                .into_iter()
                .map(|file| FileRecord { name: file.name, sha256: file.sha256, address: file.address })
                .collect(),
        });
        Self {
            papers: papers(space),
            data: data.collect(),
            has_own_likelihood,
            injected: fit.injection().map(|truth| by_name(truth.parameters.iter())),
            prior_name: fit.prior.name().into(),
            prior_text: fit.prior.text().into(),

            extensions: fit.prior.extensions().names().map(String::from).collect(),
            has_binaries: space.numbers.iter().any(|number| number.input.name == Binaries::NAMES[0]),
            run_files: chain::run_files(fit.prior.extensions(), &fixed),
            fixed,
            engine_name: None,
            seed: fit.seed,
            warnings: fit.mismatch().into_iter().collect(),
        }
    }

    pub(crate) fn data_in_words(&self) -> String {
        let own = self.has_own_likelihood.then_some("your own likelihood");
        self.data.iter().map(|one| one.likelihood.as_str()).chain(own).collect::<Vec<_>>().join(", ")
    }
}

/// Under the consistency relation, the point without it that has the same spectrum.
fn in_force(point: &Parameters, prior_has_cr: bool) -> Parameters {
    let same = |background: Background| {
        let values =
            point.to_builder().with(Parameter::Cr, 0.0).with(Parameter::Nt, background.primordial().tilt());
        values.with(Parameter::DnRe, background.dn_re()).build().ok()
    };
    Background::new(point).ok().filter(|_| !prior_has_cr).and_then(same).unwrap_or(*point)
}

impl Fit {
    /// The injected point, in the prior's terms.
    pub(crate) fn truth(&self) -> Option<Parameters> {
        let has_cr = self
            .prior
            .marginals()
            .any(|(parameter, marginal)| parameter == Parameter::Cr && marginal.bounds[1] > 0.0);
        self.injection().map(|truth| in_force(truth.parameters, has_cr))
    }

    fn mismatch(&self) -> Option<String> {
        let truth = self.truth()?;
        let is_outside = |&parameter: &Parameter| {
            let marginal = self.prior.marginal(parameter);
            self.prior.idleness(parameter).is_none()
                && marginal.is_some_and(|marginal| !marginal.holds(truth[parameter]))
        };
        let mut outside: Vec<_> = Parameter::every()
            .filter(is_outside)
            .map(|parameter| format!("{parameter}={}", rounded(truth[parameter])))
            .collect();
        outside.extend(
            (self.injection()?.extensions != self.prior.extensions())
                .then(|| "its tables or damping differ".into()),
        );
        (!outside.is_empty()).then(|| {
            format!(
                "the injected point is outside the prior ({}), so the fit may not recover it",
                outside.join(", ")
            )
        })
    }
}
