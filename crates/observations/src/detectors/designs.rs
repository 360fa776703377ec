//! The detectors that are built in.

use super::{Detector, Factors, Foreground, Noise, ground, pairs, pulsars, space};
use crate::{
    ObservationError,
    cmb::{EXPERIMENTS, Experiment},
};
use sagenet_cosmology::internal::quoted;
use sagenet_tables::internal::{Layout, Request, parse_number};

/// A detector that is built in.
pub(super) struct Design {
    pub(super) name: &'static str,
    pub(super) label: &'static str,
    pub(super) years: f64,
    /// It starts no lower than 1/T.
    pub(super) band_hz: [f64; 2],
    pub(super) noise: Noise,
}

const fn triangle(name: &'static str, label: &'static str, triangle: &'static space::Triangle) -> Design {
    Design { name, label, years: 4.0, band_hz: [1e-5, 1.0], noise: Noise::Triangle(triangle) }
}

const fn in_space(name: &'static str, label: &'static str, pairs: &'static pairs::Pairs) -> Design {
    Design { name, label, years: 4.0, band_hz: [1e-3, 100.0], noise: Noise::Pairs(pairs) }
}

pub(super) const DESIGNS: [Design; 9] = [
    Design {
        name: "ska",
        label: "SKA",
        years: 20.0,
        band_hz: [0.0, 0.5 / pulsars::CADENCE_SECONDS],
        noise: Noise::Pulsars,
    },
    triangle("lisa", "LISA", &space::LISA),
    triangle("taiji", "Taiji", &space::TAIJI),
    triangle("tianqin", "TianQin", &space::TIANQIN),
    in_space("decigo", "DECIGO", &pairs::DECIGO),
    in_space("bbo", "BBO", &pairs::BBO),
    Design {
        name: "et",
        label: "ET",
        years: 1.0,
        band_hz: ground::ET_D.band,
        noise: Noise::Pairs(&pairs::EINSTEIN_TELESCOPE),
    },
    Design {
        name: "ce",
        label: "CE",
        years: 1.0,
        band_hz: ground::CE_40.band,
        noise: Noise::Pairs(&pairs::COSMIC_EXPLORER),
    },
    Design {
        name: "aplus",
        label: "A+",
        years: 1.0,
        band_hz: ground::A_PLUS.band,
        noise: Noise::Pairs(&pairs::A_PLUS),
    },
];

pub(super) fn subtracts_binaries(name: &str) -> bool {
    ["decigo", "bbo"].contains(&name)
}

impl Detector {
    pub(super) fn of_design(Design { name, label, years, band_hz, noise }: Design) -> Self {
        Self {
            name: name.into(),
            label: label.into(),
            channels: if matches!(noise, Noise::Triangle(_)) { 1.0 } else { 2.0 },
            years,
            band_hz,
            noise,
            foreground_factors: if subtracts_binaries(name) {
                Factors::STELLAR_SUBTRACTED
            } else {
                Factors::USUAL
            },
            source: None,
            remarks: None,
        }
    }

    /// The built-in detector that a text names, as `bbo` or `bbo:stellar=1`, if it names one.
    pub(super) fn of_a_design(text: &str) -> Result<Option<Self>, ObservationError> {
        let mut parts = text.split(':');
        let (name, choices) = (parts.next().unwrap_or_default(), parts.map(String::from).collect());
        let Some(design) =
            DESIGNS.into_iter().find(|known| known.name.eq_ignore_ascii_case(name) || known.label == name)
        else {
            return Ok(None);
        };
        let request = Request { path: name.into(), arrays: None, choices };
        if request.check(&Layout { row: None, quantities: &[], options: &Foreground::NAMES }).is_err() {
            if request.path.is_file() {
                return Ok(None);
            }
            return Err(ObservationError::Setting(format!(
                "{}: {name} takes one factor each for {}, as {name}:stellar=1",
                quoted(text),
                Foreground::NAMES.join(", ")
            )));
        }
        let detector = Self::of_design(design);
        Ok(Some(Self { foreground_factors: detector.foreground_factors.chosen(&request)?, ..detector }))
    }

    /// The search for B modes that a text names, as `litebird` or `litebird:sigma_r=2e-3`, if it names one.
    pub(super) fn of_the_cmb(text: &str) -> Result<Option<Self>, ObservationError> {
        let (name, choice) = text.split_once(':').map_or((text, None), |parts| (parts.0, Some(parts.1)));
        let Some(design) =
            EXPERIMENTS.iter().find(|known| known.name.eq_ignore_ascii_case(name) || known.label == name)
        else {
            return Ok(None);
        };
        let sigma_r = |choice: &str| {
            choice.strip_prefix("sigma_r=").and_then(parse_number).ok_or_else(|| {
                ObservationError::Setting(format!(
                    "{} is no choice for {name}: it takes only {name}:sigma_r=2e-3",
                    quoted(choice)
                ))
            })
        };
        let experiment = Experiment::new(design, choice.map(sigma_r).transpose()?)?;
        let (name, label, band_hz) = (design.name, design.label, experiment.band_hz());
        Ok(Some(Self::of_design(Design {
            name,
            label,
            years: f64::NAN,
            band_hz,
            noise: Noise::Cmb(experiment.into()),
        })))
    }
}
