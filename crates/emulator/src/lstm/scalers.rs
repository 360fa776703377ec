//! Standardisation of the network's inputs and outputs.

use sagenet_cosmology::{Parameter, Parameters};
use serde::{Deserialize, Deserializer, Serialize, Serializer, de::Error};

/// x -> (x - mean) / deviation.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Scaler {
    /// Subtracted first.
    pub mean: f64,
    /// The standard deviation, or 1 for values that are all alike.
    pub deviation: f64,
}

impl Scaler {
    /// The scaler that gives these values zero mean and unit variance.
    pub fn fit(values: impl Iterator<Item = f64> + Clone) -> Self {
        let count = values.clone().count().max(1) as f64;
        let mean = values.clone().sum::<f64>() / count;
        let deviation = (values.map(|value| (value - mean).powi(2)).sum::<f64>() / count).sqrt();
        Self { mean, deviation: if deviation > 1e-9 * mean.abs() { deviation } else { 1.0 } }
    }

    /// To the network's units.
    pub fn standardise(&self, value: f64) -> f32 {
        ((value - self.mean) / self.deviation) as f32
    }

    /// From the network's units.
    pub fn restore(&self, value: f32) -> f64 {
        f64::from(value) * self.deviation + self.mean
    }
}

/// How one parameter enters the network.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct InputScaler {
    #[serde(serialize_with = "write_name", deserialize_with = "read_name")]
    parameter: Parameter,
    /// With this, the input is log10 of the value, and a value of 0 counts as this one.
    log10_floor: Option<f64>,
    scaler: Scaler,
}

fn write_name<S: Serializer>(parameter: &Parameter, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.serialize_str(parameter.name())
}

fn read_name<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Parameter, D::Error> {
    String::deserialize(deserializer)?.parse().map_err(D::Error::custom)
}

impl InputScaler {
    /// Fits the scaler on these points.
    pub fn fit(parameter: Parameter, log10_floor: Option<f64>, points: &[Parameters]) -> Self {
        Self {
            parameter,
            log10_floor,
            scaler: Scaler::fit(points.iter().map(|point| unscaled(point, parameter, log10_floor))),
        }
    }
}

fn unscaled(point: &Parameters, parameter: Parameter, log10_floor: Option<f64>) -> f64 {
    let consistent = point.has_consistency_relation();
    let value = match parameter {
        Parameter::Cr => f64::from(consistent),
        // The consistency relation overrides these two, so their values must not matter.
        Parameter::Nt | Parameter::DnRe if consistent => 0.0,
        _ => point[parameter],
    };
    log10_floor.map_or(value, |floor| value.log10().max(floor))
}

/// What a model file stores under `scalers`.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Scalers {
    /// The parameters that vary in the prior.
    pub inputs: Vec<InputScaler>,
    /// For all 256 frequencies.
    pub log10_f: Scaler,
    /// For all 256 values.
    pub log10_omega_gw: Scaler,
}

impl Scalers {
    /// The network's input, a row for each point.
    pub fn features(&self, points: &[Parameters]) -> Vec<f32> {
        let row = |point| {
            self.inputs.iter().map(move |input| {
                input.scaler.standardise(unscaled(point, input.parameter, input.log10_floor))
            })
        };
        points.iter().flat_map(row).collect()
    }
}
