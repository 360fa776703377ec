//! An object a line. What is not finite, as above f_max, is `null`.

use super::{Curve, Ratios, Traced};
use crate::input::Weighted;
use sagenet_cosmology::{NoSpectrum, Parameters, Summary};
use sagenet_inflation::Written;
use sagenet_observations::{Detector, Foreground, Snr};
use serde::{Serialize, Serializer};
use serde_json::{Value, json};
use std::io::{self, Write};

#[derive(Serialize)]
struct Line<'a, More> {
    #[serde(serialize_with = "by_name")]
    params: &'a Parameters,
    status: &'static str,
    #[serde(flatten)]
    more: More,
    #[serde(flatten)]
    parts: Written,
    #[serde(skip_serializing_if = "Option::is_none")]
    weight: Option<f64>,
}

fn derived(summary: &Summary) -> Option<Value> {
    summary.derived().next().map(|_| summary.derived().collect())
}

#[derive(Serialize)]
struct Values<'a> {
    delta_neff_gw: f64,
    log10_f_max: f64,
    log10_f_re: f64,
    log10_f: &'a [f64],
    log10_omega_gw: &'a [f64],
    #[serde(skip_serializing_if = "Option::is_none")]
    unresolved: Option<Option<[f64; 2]>>,
    saturated: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    derived: Option<Value>,
    #[serde(skip_serializing_if = "Option::is_none")]
    warning: Option<&'static str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    parts: Option<Value>,
    #[serde(skip_serializing_if = "Option::is_none")]
    log10_p_zeta: Option<&'a [f64]>,
}

impl<'a> From<Curve<'a>> for Values<'a> {
    fn from(Curve { summary, log10_f, log10_omega_gw, unresolved, parts, log10_p_zeta }: Curve<'a>) -> Self {
        Self {
            delta_neff_gw: summary.delta_neff_gw,
            log10_f_max: summary.log10_f_max,
            log10_f_re: summary.log10_f_re,
            log10_f,
            log10_omega_gw,
            unresolved,
            log10_p_zeta,
            saturated: summary.saturated,
            derived: derived(summary),
            warning: summary.warning(),
            parts: (!parts.is_empty())
                .then(|| parts.iter().map(|(name, values)| (name.as_str(), &values[..])).collect()),
        }
    }
}

fn by_name<S: Serializer>(point: &&Parameters, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_map(point.iter().map(|(parameter, value)| (parameter.name(), value)))
}

fn line(out: &mut Vec<u8>, point: &Weighted, outcome: Result<impl Serialize, &NoSpectrum>) -> io::Result<()> {
    fn write(
        out: &mut Vec<u8>,
        Weighted { point, weight }: &Weighted,
        status: &'static str,
        more: impl Serialize,
    ) -> io::Result<()> {
        let parts = Written::beside_the_parameters(point);
        serde_json::to_writer(
            &mut *out,
            &Line { params: &point.parameters, status, more, parts, weight: *weight },
        )?;
        writeln!(out)
    }
    match outcome {
        Ok(more) => write(out, point, "ok", more),
        Err(reason) => write(out, point, reason.status(), json!({ "reason": reason.to_string() })),
    }
}

pub(crate) fn snr(
    out: &mut Vec<u8>,
    point: &Weighted,
    detectors: &[Detector],
    found: Result<&Ratios, &NoSpectrum>,
) -> io::Result<()> {
    let object = |found: &Ratios| {
        let by_name = |value: fn(&Detector, &Snr) -> f64| {
            detectors
                .iter()
                .zip(&found.each)
                .map(|(one, snr)| (one.name().into(), value(one, snr).into()))
                .collect::<serde_json::Map<_, _>>()
        };
        let mut object = json!({
            "snr": by_name(|_, snr| snr.without_foregrounds),
            "snr_with_foregrounds": by_name(|_, snr| snr.with_foregrounds),
            "years": by_name(|one, _| one.years()),
            "snr_marginalised": by_name(|_, snr| snr.marginalised),
            "saturated": found.summary.saturated,
        });
        let factors = |one: &Detector| {
            Value::from_iter(Foreground::ALL.iter().map(|&each| (each.name(), one.foreground_factor(each))))
        };
        object["foregrounds"] =
            detectors.iter().filter(|one| one.takes_years()).map(|one| (one.name(), factors(one))).collect();
        derived(&found.summary).into_iter().for_each(|derived| object["derived"] = derived);
        found.summary.warning().into_iter().for_each(|warning| object["warning"] = warning.into());
        object
    };
    line(out, point, found.map(object))
}

pub(crate) fn spectrum(
    out: &mut Vec<u8>,
    point: &Weighted,
    curve: Result<Curve<'_>, &NoSpectrum>,
) -> io::Result<()> {
    line(out, point, curve.map(Values::from))
}

pub(crate) fn history(
    out: &mut Vec<u8>,
    point: &Weighted,
    traced: Result<&Traced, &NoSpectrum>,
) -> io::Result<()> {
    let object = |Traced { history, spectrum }: &Traced| {
        let padded = |transfer: &[f64]| {
            (0..history.ln_a.len()).map(|row| transfer.get(row).copied()).collect::<Vec<_>>()
        };
        let modes: Vec<_> = history
            .modes
            .iter()
            .map(|mode| json!({ "log10_f": mode.log10_f, "T": padded(&mode.transfer) }))
            .collect();
        let mut object = json!(Values::from(Curve::from(spectrum)));
        let boundaries = history.expansion.boundaries();
        let times = |subscript: &'static str| {
            boundaries
                .iter()
                .filter(move |boundary| boundary.subscript == subscript)
                .map(|boundary| boundary.ln_a)
        };
        for subscript in ["re", "kr", "eq"] {
            object[format!("N_{subscript}")] = json!(times(subscript).next());
        }
        object["history"] = json!({
            "N": history.ln_a,
            "sigma": history.sigma,
            "log10_f_horizon": history.log10_f_horizon,
            "delta_neff_gw": history.delta_neff_gw,
            "modes": modes,
        });
        object["N_early"] = json!(times("early").next());
        object["N_jumps"] = times("jump").collect();
        object
    };
    line(out, point, traced.map(object))
}
