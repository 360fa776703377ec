//! What does not change with the point: the detectors' curves, the parameters and the potentials.

use crate::request::built_in_scalar;
use sagenet_cosmology::{
    Parameter,
    internal::{Definition, UsualRange},
};
use sagenet_induced::Scalar;
use sagenet_inflation::{Potential, ShapeParameter};
use sagenet_observations::{DataSet, Detector, Neff, Network, SnrKind};
use serde_json::{Value, json};
use std::sync::LazyLock;

/// From the CMB to the ground.
pub(crate) static NETWORK: LazyLock<Network> = LazyLock::new(|| {
    let cmb = ["litebird", "so"].into_iter().flat_map(Detector::named_or_file);
    Network::new(cmb.chain(Detector::built_in()).collect())
});

/// A parameter's slider, unless it is a switch.
fn field(parameter: Parameter) -> Option<Value> {
    let Definition { part, usual_range, symbol, unit, help, .. } = parameter.definition();
    let (scale, range) = match usual_range {
        UsualRange::Linear(range) => ("linear", range),
        UsualRange::Log(range) => (if parameter.bounds()[0] == 0.0 { "logOrZero" } else { "log" }, range),
        UsualRange::OnOrOff => return None,
    };
    let caption = help.split(',').take(1).chain([*unit]).filter(|words| !words.is_empty());
    let (letter, subscript) = symbol.trim_end_matches('⟧').split_once('⟦').unwrap_or((symbol, ""));
    Some(json!({
        "name": parameter.name(),
        "part": format!("{part:?}"),
        "symbol": format!("*{letter}*_{{{subscript}}}"),
        "meaning": caption.collect::<Vec<_>>().join(", "),
        "range": range,
        "scale": scale,
        "fallback": parameter.default_value(),
    }))
}

fn shape_number(number: &ShapeParameter) -> Value {
    // The powers that no fit varies.
    const POWERS: [f64; 2] = [1.0, 8.0];
    let range =
        number.usual_range.unwrap_or(POWERS).map(|end| end.clamp(number.allowed[0], number.allowed[1]));
    json!({ "name": number.name, "default": number.default, "range": range })
}

fn scalar(name: &str) -> Option<Value> {
    let sources = built_in_scalar(name).ok()?;
    Some(
        json!({ "name": name, "numbers": Value::from_iter(sources.inputs().iter().map(|input| input.name.as_str())) }),
    )
}

pub(crate) fn describe() -> Value {
    let detector = |detector: &Detector| {
        json!({
            "name": detector.name(),
            "label": detector.label(),
            "years": detector.years(),
            "curve": detector.sensitivity(Detector::DETECTION_SNR),
        })
    };
    let potential = |potential: Potential| json!({ "name": potential.text(), "numbers": Value::from_iter(potential.numbers().iter().map(shape_number)) });
    json!({
        "detectors": Value::from_iter(NETWORK.detectors().iter().map(detector)),
        "detection_snr": Detector::DETECTION_SNR,
        "conventions": Value::from_iter(SnrKind::ALL.iter().map(|kind| (kind.key(), kind.convention()))),
        "subtraction": Detector::note_on_subtraction(NETWORK.detectors()),
        "neff_bound": Neff::default().overlay().bounds.pop().map(|bound| bound.1),
        "fields": Value::from_iter(Parameter::every().filter_map(field)),
        "scalars": Value::from_iter(Scalar::NAMES.into_iter().filter_map(scalar)),
        "potentials": Value::from_iter(Potential::NAMES.into_iter().flat_map(Potential::parse).map(potential)),
    })
}
