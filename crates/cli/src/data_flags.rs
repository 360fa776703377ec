//! The flags that name the data of a fit or a map.

use crate::{
    Failure,
    built_in_flags::BuiltInFlags,
    detector_flags::{DetectorFlags, tell_of_subtraction},
    input::only_point,
};
use sagenet_cosmology::Engine;
use sagenet_files::internal::{Request, parse_number};
use sagenet_inference::{Data, DataSpec};
use sagenet_inflation::ModelSpec;
use sagenet_observations::{DataSet, Detector, Gaussian, Lvk, Mock};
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
    #[arg(long, value_name = "N", help_heading = "Data")]
    bins: Option<usize>,
    /// Hold its densities level below this [default: where they begin]
    #[arg(long, value_name = "LOG10_RHO", allow_hyphen_values = true, help_heading = "Data")]
    pta_floor: Option<f64>,
    /// Add black-hole binaries, with NANOGrav's prior unless yours has log10_A_bhb
    #[arg(long, help_heading = "Data")]
    pub(crate) binaries: bool,
    /// A cross-correlation spectrum: public data, a table of f, C, sigma and any mask, or pygwb's .npz, with :alpha=A:fref=HZ if it was weighted. May be repeated
    #[arg(long, value_name = "o3|o4a|FILE", help_heading = "Data")]
    lvk: Vec<PathBuf>,
    /// The H0 that those are normalised to; pygwb's own use 67.66 [default: 67.9]
    #[arg(long, value_name = "H0", help_heading = "Data")]
    lvk_h0: Option<f64>,
    /// Add compact binaries, with Omega_cbc log-uniform from 1e-13 to 1e-5 unless your prior has it
    #[arg(long, help_heading = "Data")]
    cbc: bool,
    #[command(flatten)]
    built_in: BuiltInFlags,
    /// A measurement of any sampled or derived number, such as H0=73.04,1.04. May be repeated
    #[arg(long, value_name = "NAME=MEAN,SIGMA", value_parser = gaussian, help_heading = "Data")]
    gaussian: Vec<Data>,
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

fn gaussian(text: &str) -> Result<Data, String> {
    let parts = text.split_once('=').and_then(|(name, numbers)| Some((name, mean_and_sigma(numbers)?)));
    let (name, (mean, sigma)) = parts.ok_or("write the name, the mean and sigma, like H0=73.04,1.04")?;
    Gaussian::new(name.trim(), mean, sigma).map_err(|error| error.to_string())?;
    Ok(Data::Gaussian { name: name.trim().into(), mean, sigma })
}

fn earlier<'a>(all: &'a mut [DataSpec], name: &str) -> Option<&'a mut DataSpec> {
    all.iter_mut().find(|one| one.data.name() == name)
}

/// Puts these data in the place of those of their kind, or else last.
fn put(all: &mut Vec<DataSpec>, data: Data) {
    match earlier(all, &data.name()) {
        Some(place) => *place = data.into(),
        None => all.push(data.into()),
    }
}

/// Refuses a setting of data that are not there.
fn require_none(flags: &[(&str, bool)], needed: &str) -> Result<(), Failure> {
    let given = flags.iter().find(|flag| flag.1);
    given.map_or(Ok(()), |(flag, _)| {
        Err(Failure::Usage(format!("{flag} needs {needed}: add that, or leave it out")))
    })
}

impl DataFlags {
    fn set_pulsars(&self, all: &mut Vec<DataSpec>) -> Result<(), Failure> {
        let (bins, floor) = match earlier(all, "pta").map(|one| &one.data) {
            Some(&Data::Pta { bins, floor, .. }) => (bins, floor),
            _ => (None, None),
        };
        if let Some(path) = &self.pta {
            put(
                all,
                Data::Pta { table: Request { path: path.clone(), ..Request::default() }.into(), bins, floor },
            );
        }
        let Some(Data::Pta { bins, floor, .. }) = earlier(all, "pta").map(|one| &mut one.data) else {
            let flags = [
                ("--bins", self.bins.is_some()),
                ("--pta-floor", self.pta_floor.is_some()),
                ("--binaries", self.binaries),
            ];
            return require_none(&flags, "--pta");
        };
        (*bins, *floor) = (self.bins.or(*bins), self.pta_floor.or(*floor));
        Ok(())
    }

    fn set_lvk(&self, all: &mut Vec<DataSpec>) -> Result<(), Failure> {
        let (reference_h0, cbc) = match earlier(all, "lvk").map(|one| &one.data) {
            Some(&Data::Lvk { reference_h0, cbc, .. }) => (reference_h0, cbc),
            _ => (Lvk::DEFAULT_REFERENCE_H0, false),
        };
        if !self.lvk.is_empty() {
            let tables = self.lvk.iter().map(|path| Request::parse(path).into()).collect();
            put(all, Data::Lvk { tables, reference_h0, cbc });
        }
        let Some(Data::Lvk { reference_h0, cbc, .. }) = earlier(all, "lvk").map(|one| &mut one.data) else {
            return require_none(&[("--lvk-h0", self.lvk_h0.is_some()), ("--cbc", self.cbc)], "--lvk");
        };
        (*reference_h0, *cbc) = (self.lvk_h0.unwrap_or(*reference_h0), self.cbc || *cbc);
        Ok(())
    }

    /// The real data of an earlier fit, or none, with what the flags add or change.
    pub(crate) fn real_data(&self, mut all: Vec<DataSpec>) -> Result<Vec<DataSpec>, Failure> {
        self.set_pulsars(&mut all)?;
        self.set_lvk(&mut all)?;
        self.built_in.0.iter().for_each(|data| put(&mut all, data.clone()));
        // Two measurements of one quantity may both count.
        all.retain(|one| self.gaussian.iter().all(|data| data.name() != one.data.name()));
        all.extend(self.gaussian.iter().map(|data| data.clone().into()));
        Ok(all)
    }

    /// The point's flags are the model's, and leave the injected point alone.
    fn set_mock(&self, all: &mut Vec<DataSpec>) -> Result<(), Failure> {
        let needs_both = || Failure::Usage("mock data need both --inject FILE and --detector NAME".into());
        let Some(place) = earlier(all, "inject") else {
            let named = self.detectors.named()?;
            if self.inject.is_some() == named.is_empty() {
                return Err(needs_both());
            }
            if named.is_empty() {
                return require_none(
                    &[("--marginalise", self.marginalise)],
                    "mock data, from --inject and --detector",
                );
            }
            tell_of_subtraction(&named);
            let (truth, detectors) = (self.truth()?.ok_or_else(needs_both)?, self.detectors.specs(&named));
            all.push(Data::Mock { truth, engine: None, detectors, marginalise: self.marginalise }.into());
            return Ok(());
        };
        let Data::Mock { truth, engine, detectors, marginalise } = &mut place.data else { return Ok(()) };
        if let Some(other) = self.truth()? {
            (*truth, *engine) = (other, None);
        }
        *marginalise |= self.marginalise;
        if self.detectors.change(detectors)? {
            *place = place.data.clone().into();
        }
        Ok(())
    }

    fn truth(&self) -> Result<Option<serde_json::Value>, Failure> {
        let Some(path) = &self.inject else { return Ok(None) };
        Ok(Some(serde_json::json!(ModelSpec::of(&only_point(path, &ModelSpec::default(), "inject")?)?)))
    }

    /// All the data of a fit.
    pub(crate) fn all_data(&self, earlier: Vec<DataSpec>) -> Result<Vec<DataSpec>, Failure> {
        let mut all = self.real_data(earlier)?;
        self.set_mock(&mut all)?;
        Ok(all)
    }

    /// The data of the injected point in a map's detectors, if there is one.
    pub(crate) fn mock_data(
        &self,
        detectors: Vec<Detector>,
        engine: &dyn Engine,
    ) -> Result<Option<Arc<dyn DataSet>>, Failure> {
        let Some(path) = &self.inject else { return Ok(None) };
        let mock = mock(path, detectors, engine)?;
        Ok(Some(Arc::new(if self.marginalise { mock.marginalised() } else { mock })))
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
