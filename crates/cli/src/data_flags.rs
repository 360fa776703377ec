//! The flags that name the data of a fit or a map.

use crate::{
    Failure,
    built_in_flags::BuiltInFlags,
    data::show_progress,
    detector_flags::{DetectorFlags, tell_of_subtraction},
    input::only_point,
    tell,
};
use sagenet_cosmology::Engine;
use sagenet_fetch::Store;
use sagenet_files::internal::{Request, parse_number};
use sagenet_inflation::ModelSpec;
use sagenet_observations::{CompactBinaries, DataSet, Detector, Gaussian, Lvk, Mock, Pta};
use std::{
    path::{Path, PathBuf},
    sync::Arc,
};

#[derive(clap::Args)]
pub(crate) struct DataFlags {
    /// A pulsar-timing array's free spectrum: a Ceffyl folder, or public data, which are fetched on first use
    #[arg(long, value_name = "ng15|ng15-2023|ipta2|FOLDER", help_heading = "Data")]
    pta: Option<PathBuf>,
    /// How many of its lowest frequencies count [default: 14, or 13 for ipta2]
    #[arg(long, value_name = "N", requires = "pta", help_heading = "Data")]
    bins: Option<usize>,
    /// Hold its densities level below this [default: where they begin]
    #[arg(
        long,
        value_name = "LOG10_RHO",
        allow_hyphen_values = true,
        requires = "pta",
        help_heading = "Data"
    )]
    pta_floor: Option<f64>,
    /// Add black-hole binaries, with NANOGrav's prior unless yours has log10_A_bhb
    #[arg(long, requires = "pta", help_heading = "Data")]
    pub(crate) binaries: bool,
    /// A cross-correlation spectrum: public data, a table of f, C, sigma and any mask, or pygwb's .npz, with :alpha=A:fref=HZ if it was weighted. May be repeated
    #[arg(long, value_name = "o3|o4a|FILE", help_heading = "Data")]
    lvk: Vec<PathBuf>,
    /// The H0 that those are normalised to; pygwb's own use 67.66
    #[arg(long, default_value_t = Lvk::DEFAULT_REFERENCE_H0, value_name = "H0", requires = "lvk", help_heading = "Data")]
    lvk_h0: f64,
    /// Add compact binaries, with Omega_cbc log-uniform from 1e-13 to 1e-5 unless your prior has it
    #[arg(long, requires = "lvk", help_heading = "Data")]
    cbc: bool,
    #[command(flatten)]
    built_in: BuiltInFlags,
    /// A measurement of any sampled or derived number, such as H0=73.04,1.04. May be repeated
    #[arg(long, value_name = "NAME=MEAN,SIGMA", value_parser = gaussian, help_heading = "Data")]
    gaussian: Vec<Gaussian>,
    /// A point whose spectrum the detectors see, as mock data
    #[arg(long, value_name = "FILE", help_heading = "Data")]
    inject: Option<PathBuf>,
    /// Take the amplitudes of the mock data's noise and foregrounds as unknown, and integrate them out
    #[arg(long, help_heading = "Data")]
    marginalise: bool,
    #[command(flatten)]
    pub(crate) detectors: DetectorFlags,
}

fn mean_and_sigma(text: &str) -> Option<(f64, f64)> {
    text.split_once(',').and_then(|(mean, sigma)| parse_number(mean).zip(parse_number(sigma)))
}

fn gaussian(text: &str) -> Result<Gaussian, String> {
    let parts = text.split_once('=').and_then(|(name, numbers)| Some((name, mean_and_sigma(numbers)?)));
    let (name, (mean, sigma)) = parts.ok_or("write the name, the mean and sigma, like H0=73.04,1.04")?;
    Gaussian::new(name.trim(), mean, sigma).map_err(|error| error.to_string())
}

impl DataFlags {
    fn pta(&self, folder: &Path) -> Result<Pta, Failure> {
        let note = |note: String| tell("note", format!("{}: {note}", folder.display()));
        let (data, usual_bins) = Store::from_environment().pulsars(folder, show_progress())?;
        data.normalisation_note().into_iter().for_each(note);
        let pta = Pta::new(&data, self.bins.unwrap_or(usual_bins), self.pta_floor)?;
        pta.note().into_iter().for_each(|line| note(line + "; --pta-floor sets another"));
        Ok(pta)
    }

    fn lvk(&self) -> Result<Arc<dyn DataSet>, Failure> {
        let requests: Vec<Request> = self.lvk.iter().map(|path| Request::parse(path)).collect();
        let lvk = Store::from_environment().lvk(&requests, self.lvk_h0, show_progress())?;
        lvk.remarks().iter().for_each(crate::tell_of);
        Ok(if self.cbc { Arc::new(CompactBinaries::new(lvk)) } else { Arc::new(lvk) })
    }

    pub(crate) fn real_data(&self) -> Result<Vec<Arc<dyn DataSet>>, Failure> {
        let mut data: Vec<Arc<dyn DataSet>> = Vec::new();
        if let Some(folder) = &self.pta {
            data.push(Arc::new(self.pta(folder)?));
        }
        if !self.lvk.is_empty() {
            data.push(self.lvk()?);
        }
        data.extend(self.built_in.0.iter().cloned());
        data.extend(self.gaussian.iter().map(|one| Arc::new(one.clone()) as _));
        Ok(data)
    }

    /// The data of the injected point in these detectors, if there is one. The point's flags are the model's, and leave it alone.
    pub(crate) fn mock_data(
        &self,
        detectors: Vec<Detector>,
        engine: &dyn Engine,
    ) -> Result<Option<Arc<dyn DataSet>>, Failure> {
        let Some(path) = &self.inject else { return Ok(None) };
        let mock = mock(path, detectors, engine)?;
        Ok(Some(Arc::new(if self.marginalise { mock.marginalised() } else { mock })))
    }

    /// All the data of a fit.
    pub(crate) fn data_sets(&self, engine: &dyn Engine) -> Result<Vec<Arc<dyn DataSet>>, Failure> {
        let (mut data, detectors) = (self.real_data()?, self.detectors.named()?);
        if self.inject.is_some() == detectors.is_empty() {
            return Err(Failure::Usage("mock data need both --inject FILE and --detector NAME".into()));
        }
        if self.marginalise && self.inject.is_none() {
            return Err(Failure::Usage(
                "--marginalise is for mock data: add --inject and --detector, or leave it out".into(),
            ));
        }
        tell_of_subtraction(&detectors);
        data.extend(self.mock_data(detectors, engine)?);
        if data.is_empty() {
            return Err(Failure::Usage(
                "no data are given: add some, such as --neff, or --inject with --detector".into(),
            ));
        }
        Ok(data)
    }
}

fn mock(path: &Path, detectors: Vec<Detector>, engine: &dyn Engine) -> Result<Mock, Failure> {
    let truth = only_point(path, &ModelSpec::default(), "inject")?;
    let refusal = |reason| Failure::Usage(format!("{} has no spectrum to inject: {reason}", path.display()));
    Ok(Mock::of(
        detectors,
        &truth.solved(engine).map_err(refusal)?,
        &mut truth.waves(engine).map_err(refusal)?,
    )?)
}
