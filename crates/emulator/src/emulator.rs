//! The public face of both emulators.

use crate::{
    compact::{Compact, GROUP},
    file::{FileProblem, TensorFile},
    lstm::{self, Lstm},
    ranges::Ranges,
};
use sagenet_cosmology::{Background, Engine, Extensions, NoSpectrum, Parameters, Samples, Spectrum, Waves};
use sagenet_vector::Instructions;
use serde::Deserialize;
use std::{collections::BTreeMap, path::Path};

/// A model file could not be used.
#[derive(Debug, thiserror::Error)]
#[error("cannot use the model {name}: {problem}{}", self.advice())]
pub struct ModelError {
    name: String,
    problem: FileProblem,
}

impl ModelError {
    fn advice(&self) -> &'static str {
        match self.problem {
            FileProblem::Newer(_) => "",
            _ => "; give compact, lstm, or a model.safetensors that `cargo xtask train` wrote",
        }
    }
}

#[derive(Deserialize)]
#[serde(tag = "kind", rename_all = "lowercase")]
enum Architecture {
    Compact {},
    Lstm {},
}

#[derive(Clone, Debug)]
enum Network {
    Compact(Box<Compact>),
    Lstm(Box<Lstm>),
}

/// A trained emulator. It is an [`Engine`], and may be shared between threads.
///
/// Loading unpacks the weights, so keep one and use it for many points.
#[derive(Clone, Debug)]
pub struct Emulator {
    network: Network,
    ranges: Ranges,
    metadata: BTreeMap<String, String>,
    instructions: Instructions,
}

impl Emulator {
    /// The shipped compact model: the paper's eleven parameters over the wide prior, and any `n_t_run`.
    pub fn compact() -> Result<Self, ModelError> {
        Self::new(
            "compact",
            TensorFile::from_bytes(include_bytes!("../weights/compact.safetensors"), "model"),
        )
    }

    /// The shipped LSTM: the paper's network, over the paper's prior.
    pub fn lstm() -> Result<Self, ModelError> {
        Self::new("lstm", TensorFile::from_bytes(include_bytes!("../weights/lstm.safetensors"), "model"))
    }

    /// A model file of either kind.
    pub fn from_file(path: impl AsRef<Path>) -> Result<Self, ModelError> {
        Self::new(&path.as_ref().display().to_string(), TensorFile::read(path.as_ref(), "model"))
    }

    /// The bytes of a model file.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, ModelError> {
        Self::new("in memory", TensorFile::from_bytes(bytes, "model"))
    }

    /// `compact`, `lstm`, or the path of a model file.
    pub fn named_or_file(name: impl AsRef<Path>) -> Result<Self, ModelError> {
        match name.as_ref().to_str() {
            Some("compact") => Self::compact(),
            Some("lstm") => Self::lstm(),
            _ => Self::from_file(name),
        }
    }

    fn new(name: &str, file: Result<TensorFile, FileProblem>) -> Result<Self, ModelError> {
        let read = |file: TensorFile| {
            let (network, ranges) = match file.get("architecture")? {
                // P(f) factors out of the compact model, so its networks never see its shape.
                Architecture::Compact {} => (
                    Network::Compact(Box::new(Compact::read(&file)?)),
                    Ranges::read(&file)?.with_any_shape_of_the_power(),
                ),
                Architecture::Lstm {} => (Network::Lstm(Box::new(Lstm::read(&file)?)), Ranges::read(&file)?),
            };
            Ok(Self { network, ranges, metadata: file.into_metadata(), instructions: Instructions::detect() })
        };
        file.and_then(read).map_err(|problem| ModelError { name: name.into(), problem })
    }

    /// Chooses the machine instructions, in place of the widest that the processor has.
    #[must_use]
    pub fn with_instructions(self, instructions: Instructions) -> Self {
        Self { instructions, ..self }
    }

    /// An entry of the file's metadata, as JSON: `ranges`, `recipe`, `commands`, `test_scores` and others.
    pub fn metadata(&self, key: &str) -> Option<&str> {
        self.metadata.get(key).map(String::as_str)
    }

    /// Whether the curve's points are the network's own choice, as the LSTM's are.
    #[doc(hidden)]
    pub fn draws_its_points(&self) -> bool {
        matches!(self.network, Network::Lstm(_))
    }

    /// The background that the compact model starts from. P(f) factors out of it, so it takes any rule for where that ends.
    fn start(&self, parameters: &Parameters, extensions: &Extensions) -> Result<Background, NoSpectrum> {
        extensions.refuse_tables_and_damping()?;
        self.ranges.check(parameters)?;
        Background::with_tables(parameters, extensions)
    }

    /// As [`Engine::spectra`], but the LSTM's curve is kept where it would be rejected, to be scored.
    #[doc(hidden)]
    pub fn curves(&self, points: &[Parameters]) -> Vec<Result<Spectrum, NoSpectrum>> {
        let network = match &self.network {
            Network::Lstm(network) => network,
            Network::Compact(network) => {
                let start =
                    |point: &Parameters| self.ranges.check(point).and_then(|()| Background::new(point));
                return network.spectra(self.instructions, points, start);
            }
        };
        let in_range: Vec<_> =
            points.iter().copied().filter(|point| self.ranges.check(point).is_ok()).collect();
        let mut curves = network.curves(self.instructions, &in_range).into_iter();
        points
            .iter()
            .filter_map(|point| {
                self.ranges.check(point).map_or_else(|outside| Some(Err(outside)), |()| curves.next())
            })
            .collect()
    }
}

impl Engine for Emulator {
    fn spectrum(&self, parameters: &Parameters) -> Result<Spectrum, NoSpectrum> {
        self.spectra(std::slice::from_ref(parameters)).swap_remove(0)
    }

    fn spectrum_with(
        &self,
        parameters: &Parameters,
        extensions: &Extensions,
    ) -> Result<Spectrum, NoSpectrum> {
        let Network::Compact(network) = &self.network else {
            extensions.refuse_tables_and_damping()?;
            return extensions.saturation.applied_to(self.spectrum(parameters)?);
        };
        network
            .spectra(self.instructions, &[parameters], |point| self.start(point, extensions))
            .swap_remove(0)
    }

    fn waves(&self, parameters: &Parameters, extensions: &Extensions) -> Result<Waves<'_>, NoSpectrum> {
        self.waves_of_each(&[(parameters, extensions)]).swap_remove(0)
    }

    fn waves_of_each(&self, points: &[(&Parameters, &Extensions)]) -> Vec<Result<Waves<'_>, NoSpectrum>> {
        let Network::Compact(network) = &self.network else {
            let waves = |&(point, extensions): &(_, _)| {
                Ok(Waves::of_spectrum(point, self.spectrum_with(point, extensions)?))
            };
            return points.iter().map(waves).collect();
        };
        network.waves(self.instructions, points, |(point, extensions)| self.start(point, extensions))
    }

    fn spectra(&self, points: &[Parameters]) -> Vec<Result<Spectrum, NoSpectrum>> {
        if !self.draws_its_points() {
            return self.curves(points);
        }
        self.curves(points)
            .into_iter()
            .zip(points)
            .map(|(curve, point)| lstm::reject_past_the_limit(point, curve?))
            .collect()
    }

    fn samples(&self, points: &[Parameters], log10_f: &[f64]) -> Vec<Result<Samples, NoSpectrum>> {
        let samples = |points| self.spectra(points).into_iter().map(|spectrum| Ok(spectrum?.sample(log10_f)));
        points.chunks(self.batch_size()).flat_map(samples).collect()
    }

    fn batch_size(&self) -> usize {
        match self.network {
            Network::Compact(_) => 5 * GROUP,
            Network::Lstm(_) => lstm::BATCH,
        }
    }
}
