//! What does not change with the point: the detectors' curves, the defaults and the potentials.

use sagenet_cosmology::Parameter;
use sagenet_inflation::Potential;
use sagenet_observations::{DataSet, Detector, Neff, Network, SnrKind};
use serde_json::{Value, json};
use std::sync::LazyLock;

/// From the CMB to the ground.
pub(crate) static NETWORK: LazyLock<Network> = LazyLock::new(|| {
    let cmb = ["litebird", "so"].into_iter().flat_map(Detector::named_or_file);
    Network::new(cmb.chain(Detector::built_in()).collect())
});

pub(crate) fn describe() -> Value {
    let detector = |detector: &Detector| {
        json!({
            "name": detector.name(),
            "label": detector.label(),
            "years": detector.years(),
            "curve": detector.sensitivity(Detector::DETECTION_SNR),
        })
    };
    let potential = |potential: Potential| {
        let numbers = potential.numbers().iter();
        let numbers = numbers.map(
            |number| json!({ "name": number.name, "default": number.default, "range": number.usual_range }),
        );
        json!({ "name": potential.text(), "numbers": Value::from_iter(numbers) })
    };
    json!({
        "detectors": Value::from_iter(NETWORK.detectors().iter().map(detector)),
        "detection_snr": Detector::DETECTION_SNR,
        "conventions": Value::from_iter(SnrKind::ALL.iter().map(|kind| (kind.key(), kind.convention()))),
        "subtraction": Detector::note_on_subtraction(NETWORK.detectors()),
        "neff_bound": Neff::default().overlay().bounds.pop().map(|bound| bound.1),
        "defaults": Value::from_iter(Parameter::every().map(|parameter| (parameter.name(), parameter.default_value()))),
        "potentials": Value::from_iter(Potential::NAMES.into_iter().flat_map(Potential::parse).map(potential)),
    })
}
