//! `--detector`, `--years` and `--foreground`.

use crate::Failure;
use sagenet_files::internal::{Request, parse_number};
use sagenet_inference::DetectorSpec;
use sagenet_observations::{Detector, Foreground, ObservationError};
use std::path::Path;

#[derive(clap::Args)]
pub(crate) struct DetectorFlags {
    /// ska, lisa, taiji, tianqin, decigo, bbo, et, ce, aplus; litebird or so, with :sigma_r=X for another error on r;
    /// or a noise curve as FILE:psd, :asd, :hc or :h2omega.
    /// Add =COLUMN to pick one, :l for one L-shaped interferometer, :hl for a pair at LIGO's sites, and :fmin=HZ or
    /// :fmax=HZ for a band. A foreground's factor for this one alone follows too, as in bbo:stellar=1. May be repeated
    #[arg(long, value_name = "NAME|FILE", help_heading = "Detectors")]
    detector: Vec<String>,
    /// The time that each observes [default: 20 for ska, 4 in space, 1 otherwise]
    #[arg(long, value_name = "Y", allow_hyphen_values = true, help_heading = "Detectors")]
    years: Option<f64>,
    /// Multiply galactic, extragalactic, stellar or supermassive binaries by a factor, such as extragalactic=4. 0 drops them
    #[arg(long, value_name = "NAME=FACTOR,...", value_delimiter = ',', value_parser = foreground, help_heading = "Detectors")]
    foreground: Vec<(Foreground, f64)>,
}

fn foreground(text: &str) -> Result<(Foreground, f64), String> {
    let parts = text.split_once('=').and_then(|(name, factor)| Some((name, parse_number(factor)?)));
    let (name, factor) = parts.ok_or("write a name and its factor, like galactic=0")?;
    Ok((name.trim().parse().map_err(|error: ObservationError| error.to_string())?, factor))
}

impl DetectorFlags {
    /// The detectors that were named.
    pub(crate) fn named(&self) -> Result<Vec<Detector>, Failure> {
        if self.detector.is_empty() && (self.years.is_some() || !self.foreground.is_empty()) {
            return Err(Failure::Usage(
                "--years and --foreground have no effect without --detector: name one, or leave them out"
                    .into(),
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

    fn factors(&self) -> impl Iterator<Item = (String, f64)> {
        self.foreground.iter().map(|(foreground, factor)| (foreground.name().into(), *factor))
    }

    /// What a fit stores of the `named` detectors.
    pub(crate) fn specs(&self, named: &[Detector]) -> Vec<DetectorSpec> {
        let spec = |(text, opened): (&String, &Detector)| DetectorSpec {
            detector: Request::parse(Path::new(text)).into(),
            years: self.years.filter(|_| opened.takes_years()),
            foregrounds: self.factors().collect(),
        };
        self.detector.iter().zip(named).map(spec).collect()
    }

    /// Changes an earlier fit's detectors, and returns whether others have taken their place. Those keep the years and the
    /// foregrounds that all the earlier ones shared.
    pub(crate) fn change(&self, detectors: &mut Vec<DetectorSpec>) -> Result<bool, Failure> {
        let timed: Vec<&DetectorSpec> = detectors.iter().filter(|one| one.takes_years()).collect();
        if !self.detector.is_empty() {
            let shared = timed.first().filter(|first| {
                timed.iter().all(|one| (one.years, &one.foregrounds) == (first.years, &first.foregrounds))
            });
            let (years, factors) = shared.map(|one| (one.years, one.foregrounds.clone())).unwrap_or_default();
            *detectors = self.specs(&self.named()?);
            for one in detectors.iter_mut().filter(|one| one.takes_years()) {
                one.years = one.years.or(years);
                one.foregrounds.splice(..0, factors.iter().cloned());
            }
            return Ok(true);
        }
        // If none takes years, the library says so.
        let any_takes_years = !timed.is_empty();
        for one in detectors {
            one.years = self.years.filter(|_| one.takes_years() || !any_takes_years).or(one.years);
            one.foregrounds.extend(self.factors());
        }
        Ok(false)
    }

    /// Those, or without any, all that are built in.
    pub(crate) fn named_or_all(&self) -> Result<Vec<Detector>, Failure> {
        if self.detector.is_empty() { self.observing(Detector::built_in()) } else { self.named() }
    }

    fn observing(&self, detectors: Vec<Detector>) -> Result<Vec<Detector>, Failure> {
        for (index, (foreground, _)) in self.foreground.iter().enumerate() {
            if self.foreground[..index].iter().any(|earlier| earlier.0 == *foreground) {
                return Err(Failure::Usage(format!(
                    "the foreground {} is given twice: keep one",
                    foreground.name()
                )));
            }
        }
        // The years are for those that take them. If none does, the library says so.
        let any_takes_years = detectors.iter().any(Detector::takes_years);
        let set_up = |one: Detector| {
            let years = self.years.filter(|_| one.takes_years() || !any_takes_years);
            let one = years.into_iter().try_fold(one, Detector::with_years)?;
            self.foreground
                .iter()
                .try_fold(one, |one, &(foreground, factor)| one.with_foreground(foreground, factor))
        };
        Ok(detectors.into_iter().map(set_up).collect::<Result<_, _>>()?)
    }
}

pub(crate) fn tell_of_subtraction(detectors: &[Detector]) {
    Detector::note_on_subtraction(detectors).into_iter().for_each(|note| crate::tell("note", note));
}
