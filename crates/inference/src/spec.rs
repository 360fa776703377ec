//! What flags and Python say of a fit.

use crate::{
    Data, DataSpec, Derived, Distributions, Fit, FitError, Model, PaperModel, Posterior, PotentialModel,
    problem::Problem,
    setup::FileRecord,
    summary::{Summary, read_file, unreadable},
};
use sagenet_cosmology::internal::{Recipe, quoted};
use sagenet_inflation::{ModelSpec, PotentialError};
use sagenet_observations::{DataSet, Input, Provenance};
use serde::{Deserialize, Serialize};
use std::{
    path::{self, Path, PathBuf},
    sync::Arc,
};

pub(crate) const SPECIFICATION: &str = "specification.json";

/// What a folder without that file lacks.
pub(crate) const NO_SPECIFICATION: &str = "its specification, which a rerun and a report need";

/// All of a fit. The fit's folder keeps it as `specification.json`.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct FitSpec {
    /// The parts. A parameter that has a value here is held fixed, whatever the prior says.
    pub model: ModelSpec,
    /// How to open the data again.
    #[doc(hidden)]
    #[serde(default)]
    pub data: Vec<DataSpec>,
    /// Without one it is `paper`, or a potential's own. With sources and no potential, it is only what those declare.
    pub prior: Option<Distributions>,
    /// Whether the pulsars see black-hole binaries too.
    pub binaries: bool,
    /// Frequencies in Hz at which Omega_GW is a derived number.
    pub omega_at: Vec<f64>,
    /// What to call the engine that it is run with.
    pub engine: String,
    /// If that is a file, where it was and its checksum.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    engine_file: Option<FileRecord>,
    /// The least number of effective samples.
    pub samples: usize,
    /// One seed gives one result.
    pub seed: u64,
    /// The prior of a Python user's own parameters, as TOML.
    #[doc(hidden)]
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub own_prior: String,
    /// That user's functions, such as "the model `reheat`". Sources and data say for themselves if they are one.
    #[doc(hidden)]
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub functions: Vec<String>,
}

/// The prior and the model that a specification gives.
pub(crate) fn prior_and_model(
    prior: Option<Distributions>,
    ModelSpec { values, choice, extensions, .. }: &ModelSpec,
) -> Result<(Distributions, Arc<dyn Model>), FitError> {
    let refusal = |error: PotentialError| FitError::Setting(error.to_string());
    let potential = choice.checked_potential().map_err(refusal)?;
    let of_the_potential = potential.map(|one| {
        PotentialModel::new(one.clone(), choice.phi_start, extensions.clone())
            .setting_w_re(choice.w_re_from_the_potential)
    });
    let prior = match (prior, &of_the_potential) {
        (Some(prior), _) => prior,
        (None, Some(model)) => model.default_prior()?,
        (None, None) if choice.sources.is_empty() => Distributions::open("paper")?,
        (None, None) => Distributions::of_defaults("the sources' own", std::iter::empty()),
    };
    let (mut prior, mut fixed) = (prior.claiming(choice.names().map(String::from)), Vec::new());
    for (name, value) in &choice.shape {
        let (name, value) = choice.plain(name, *value).map_err(refusal)?;
        if fixed.contains(&name) {
            return Err(FitError::Setting(format!("{name} is given twice: keep one")));
        }
        fixed.push(name);
        prior = prior.with_value(name, value);
    }
    let prior = prior.with_fixed(values);
    let Some((potential, model)) = potential.zip(of_the_potential) else {
        return Ok((prior, Arc::new(PaperModel::new(extensions.clone()))));
    };
    for parameter in potential.numbers() {
        if prior.of_input(&Input::named(&parameter.name))?.is_some_and(|marginal| marginal.varies()) {
            potential.require_an_effect(&parameter.name).map_err(refusal)?;
        }
    }
    Ok((prior, Arc::new(model)))
}

impl FitSpec {
    /// A fit of this model, with the default prior and the seed 0.
    pub fn new(model: ModelSpec, engine: &str) -> Self {
        Self {
            model,
            data: Vec::new(),
            prior: None,
            binaries: false,
            omega_at: Vec::new(),
            engine: engine.into(),
            engine_file: None,
            samples: Fit::DEFAULT_SAMPLES,
            seed: 0,
            own_prior: String::new(),
            functions: Vec::new(),
        }
    }

    /// That of the fit in a folder. One that used functions is refused, since a folder cannot hold them.
    pub fn open(folder: &Path) -> Result<Self, FitError> {
        let (functions, path) = (Summary::open(folder)?.run.functions, folder.join(SPECIFICATION));
        let refusal = |problem: String| Err(FitError::Setting(format!("{}: {problem}", folder.display())));
        if !functions.is_empty() {
            return refusal(format!(
                "this fit used {}, which a folder cannot hold: in Python, give that again to sagenet_rs.load",
                functions.join(" and ")
            ));
        }
        let parsed =
            |text: String| serde_json::from_str::<Self>(&text).map_err(|cause| unreadable(&path, cause));
        match path.exists().then(|| read_file(&path).and_then(parsed)).transpose()? {
            Some(spec) if !spec.data.is_empty() => Ok(spec),
            _ => refusal(format!(
                "the folder lacks {NO_SPECIFICATION}. Fit once more, with what its summary.json lists"
            )),
        }
    }

    /// Names another engine.
    pub fn set_engine(&mut self, name: &str) {
        (self.engine, self.engine_file) = (name.into(), None);
    }

    /// The engine's name, or the path of a file that has the checksum which the fit's had.
    pub fn engine_path(&self) -> Result<PathBuf, FitError> {
        let Some(file) = &self.engine_file else { return Ok(self.engine.clone().into()) };
        let last_name = Path::new(&file.name).file_name().unwrap_or_default();
        let is_the_same =
            |path: &PathBuf| Provenance::of_file(path).is_ok_and(|found| found.sha256 == file.sha256);
        [self.engine.clone().into(), file.name.clone().into(), last_name.into()]
            .into_iter()
            .find(is_the_same)
            .ok_or_else(|| {
                FitError::Setting(format!(
                    "the model {} is gone, or has changed since the fit: put it back, or name another engine",
                    file.name
                ))
            })
    }

    /// All that was code, and must be given again to repeat the fit.
    pub(crate) fn all_functions(&self) -> Vec<String> {
        let sources = self.model.choice.sources.declarations().filter(|one| one.recipe == Recipe::Function);
        let data = self.data.iter().filter(|one| matches!(one.data, Data::Own { .. }));
        (self.functions.iter().cloned())
            .chain(sources.map(|one| format!("the source {}", quoted(one.title()))))
            .chain(data.map(|one| format!("the data {}", quoted(&one.data.name()))))
            .collect()
    }

    /// With the checksums of its files. Data that it does not list are the caller's own.
    fn recording(&self, data: &[Arc<dyn DataSet>]) -> Self {
        let mut spec = self.clone();
        let unlisted = data.iter().skip(self.data.len());
        spec.data.extend(unlisted.map(|one| Data::Own { description: one.description() }.into()));
        for (listed, data) in spec.data.iter_mut().zip(data).filter(|one| one.0.files.is_empty()) {
            listed.files = data.sources().into_iter().map(Into::into).collect();
        }
        if spec.engine_file.is_none() && !["solver", "compact", "lstm"].contains(&&*spec.engine) {
            let path = path::absolute(&spec.engine).ok();
            spec.engine_file = path.and_then(|path| Provenance::of_file(&path).ok()).map(Into::into);
        }
        spec
    }

    /// The fit to these data.
    pub fn fit(&self, data: Vec<Arc<dyn DataSet>>) -> Result<Fit, FitError> {
        let (prior, model) = self.prior_and_model()?;
        self.fit_of(prior, model, data)
    }

    /// The first half of that, which needs no data.
    #[doc(hidden)]
    pub fn prior_and_model(&self) -> Result<(Distributions, Arc<dyn Model>), FitError> {
        prior_and_model(self.prior.clone(), &self.model)
    }

    /// The second half. The caller may have added to the prior and the model.
    #[doc(hidden)]
    pub fn fit_of(
        &self,
        prior: Distributions,
        model: Arc<dyn Model>,
        data: Vec<Arc<dyn DataSet>>,
    ) -> Result<Fit, FitError> {
        let spec = self.recording(&data);
        let mut fit = Fit::of_problem(Problem::new(prior, model, self.model.choice.sources.clone(), data)?)
            .with_samples(self.samples)?;
        for &hertz in &self.omega_at {
            fit = fit.with_derived(Derived::omega_at(hertz)?);
        }
        fit.problem.notes.extend(crate::potential::note_on_w_re(&self.model, &fit.problem));
        fit.problem.spec = Some(spec);
        Ok(fit.with_binaries(self.binaries).with_seed(self.seed))
    }
}

impl Posterior {
    /// What its fit took as code, each in a few words. A rerun needs them again.
    pub fn functions(&self) -> &[String] {
        &self.setup.functions
    }

    /// The text of its `specification.json`, if it has one.
    #[doc(hidden)]
    pub fn specification(&self) -> Option<&str> {
        self.setup.run_files.iter().find(|file| file.0 == SPECIFICATION).map(|file| &*file.1)
    }
}
