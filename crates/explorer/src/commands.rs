//! The same point for the program and for Python.

use sagenet_cosmology::Saturation;
use sagenet_inflation::ModelSpec;

/// The shortest text that gives the same number.
fn text(value: f64) -> String {
    let (plain, scientific) = (value.to_string(), format!("{value:e}"));
    if scientific.len() < plain.len() { scientific } else { plain }
}

pub(crate) fn shell(spec: &ModelSpec) -> String {
    let (mut words, extensions) = (vec!["sagenet solve".to_owned()], &spec.extensions);
    if let Some(potential) = &spec.choice.potential {
        words.push(format!("--potential {}", potential.text()));
        let shape: Vec<_> =
            spec.choice.shape.iter().map(|(name, value)| format!("{name}={}", text(*value))).collect();
        if !shape.is_empty() {
            words.push(format!("--shape {}", shape.join(",")));
        }
    }
    words.extend(
        spec.given()
            .map(|(name, value)| format!("--{} {}", name.to_lowercase().replace('_', "-"), text(value))),
    );
    if extensions.neutrino_damping {
        words.push("--neutrino-damping".into());
    }
    if extensions.saturation != Saturation::Cut {
        words.push(format!("--saturation {}", extensions.saturation));
    }
    words.join(" ")
}

pub(crate) fn python(spec: &ModelSpec) -> String {
    let (mut keywords, extensions) = (Vec::new(), &spec.extensions);
    if let Some(potential) = &spec.choice.potential {
        keywords.push(format!("potential={:?}", potential.text()));
        let shape: Vec<_> =
            spec.choice.shape.iter().map(|(name, value)| format!("{name:?}: {}", text(*value))).collect();
        if !shape.is_empty() {
            keywords.push(format!("shape={{{}}}", shape.join(", ")));
        }
    }
    keywords.extend(spec.given().map(|(name, value)| format!("{name}={}", text(value))));
    if extensions.neutrino_damping {
        keywords.push("neutrino_damping=True".into());
    }
    if extensions.saturation != Saturation::Cut {
        keywords.push(format!("saturation=\"{}\"", extensions.saturation));
    }
    format!("import sagenet_rs\nspectrum = sagenet_rs.solve({})", keywords.join(", "))
}
