//! `--detector` and `--years`.

use crate::Failure;
use sagenet_observations::Detector;

#[derive(clap::Args)]
pub(crate) struct DetectorFlags {
    /// ska, lisa, taiji, tianqin, decigo, bbo, et, ce, aplus; or a noise curve as FILE:psd, :asd, :hc or :h2omega.
    /// Add =COLUMN to pick one, :l for one L-shaped interferometer, :hl for a pair at LIGO's sites, and :fmin=HZ or
    /// :fmax=HZ for a band. May be repeated
    #[arg(long, value_name = "NAME|FILE", help_heading = "Detectors")]
    detector: Vec<String>,
    /// The time that each observes [default: 20 for ska, 4 in space, 1 otherwise]
    #[arg(long, value_name = "Y", allow_hyphen_values = true, help_heading = "Detectors")]
    years: Option<f64>,
}

impl DetectorFlags {
    /// The detectors that were named.
    pub(crate) fn named(&self) -> Result<Vec<Detector>, Failure> {
        if self.detector.is_empty() && self.years.is_some() {
            return Err(Failure::Usage(
                "--years has no effect without --detector: name one, or leave it out".into(),
            ));
        }
        let detectors: Vec<_> =
            self.detector.iter().map(|name| Detector::named_or_file(name)).collect::<Result<_, _>>()?;
        detectors.iter().filter_map(Detector::remarks).for_each(crate::tell_of);
        match (1..detectors.len())
            .find(|&index| detectors[..index].iter().any(|other| other.name() == detectors[index].name()))
        {
            Some(index) => Err(Failure::Usage(format!(
                "two detectors are named {}: leave one out, or rename its file",
                detectors[index].name()
            ))),
            None => self.observing(detectors),
        }
    }

    /// Those, or without any, all that are built in.
    pub(crate) fn named_or_all(&self) -> Result<Vec<Detector>, Failure> {
        if self.detector.is_empty() { self.observing(Detector::built_in()) } else { self.named() }
    }

    fn observing(&self, detectors: Vec<Detector>) -> Result<Vec<Detector>, Failure> {
        let Some(years) = self.years else { return Ok(detectors) };
        Ok(detectors.into_iter().map(|one| one.with_years(years)).collect::<Result<_, _>>()?)
    }
}
