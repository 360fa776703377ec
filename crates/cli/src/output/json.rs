//! An object a line. What is not finite, as above f_max, is `null`.

use super::{Curve, Traced, transitions};
use sagenet_cosmology::{NoSpectrum, Parameters};
use serde::{Serialize, Serializer};
use serde_json::json;
use std::io::{self, Write};

#[derive(Serialize)]
struct Line<'a, More> {
    #[serde(serialize_with = "by_name")]
    params: &'a Parameters,
    status: &'static str,
    #[serde(flatten)]
    more: More,
}

#[derive(Serialize)]
struct Values<'a> {
    delta_neff_gw: f64,
    log10_f_max: f64,
    log10_f_re: f64,
    log10_f: &'a [f64],
    log10_omega_gw: &'a [f64],
}

impl<'a> From<Curve<'a>> for Values<'a> {
    fn from(Curve { summary, log10_f, log10_omega_gw }: Curve<'a>) -> Self {
        Self {
            delta_neff_gw: summary.delta_neff_gw,
            log10_f_max: summary.log10_f_max,
            log10_f_re: summary.log10_f_re,
            log10_f,
            log10_omega_gw,
        }
    }
}

fn by_name<S: Serializer>(point: &&Parameters, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_map(point.iter().map(|(parameter, value)| (parameter.name(), value)))
}

fn line(
    out: &mut Vec<u8>,
    params: &Parameters,
    outcome: Result<impl Serialize, &NoSpectrum>,
) -> io::Result<()> {
    match outcome {
        Ok(more) => serde_json::to_writer(&mut *out, &Line { params, status: "ok", more }),
        Err(reason) => serde_json::to_writer(
            &mut *out,
            &Line { params, status: reason.status(), more: json!({ "reason": reason.to_string() }) },
        ),
    }?;
    writeln!(out)
}

pub(crate) fn spectrum(
    out: &mut Vec<u8>,
    point: &Parameters,
    curve: Result<Curve<'_>, &NoSpectrum>,
) -> io::Result<()> {
    line(out, point, curve.map(Values::from))
}

pub(crate) fn history(
    out: &mut Vec<u8>,
    point: &Parameters,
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
        transitions(&history.background)
            .iter()
            .for_each(|transition| object[transition.key] = json!(transition.ln_a));
        object["history"] = json!({
            "N": history.ln_a,
            "sigma": history.sigma,
            "log10_f_horizon": history.log10_f_horizon,
            "delta_neff_gw": history.delta_neff_gw,
            "modes": modes,
        });
        object
    };
    line(out, point, traced.map(object))
}
