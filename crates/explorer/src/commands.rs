//! The same point for the program and for Python.

use crate::request::Request;
use sagenet_cosmology::{Parameter, Saturation};

fn given(request: &Request) -> impl Iterator<Item = (&'static str, f64)> {
    Parameter::every().filter_map(|parameter| Some((parameter.name(), request.given.get(parameter)?)))
}

/// The shortest text that gives the same number.
fn text(value: f64) -> String {
    let (plain, scientific) = (value.to_string(), format!("{value:e}"));
    if scientific.len() < plain.len() { scientific } else { plain }
}

pub(crate) fn shell(request: &Request) -> String {
    let (mut words, extensions) = (vec!["sagenet solve".to_owned()], &request.point.extensions);
    if let Some(inflaton) = &extensions.potential {
        words.push(format!("--potential {}", inflaton.potential));
        let shape: Vec<_> =
            inflaton.shape.iter().map(|(name, value)| format!("{name}={}", text(*value))).collect();
        if !shape.is_empty() {
            words.push(format!("--shape {}", shape.join(",")));
        }
    }
    words.extend(
        given(request)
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

pub(crate) fn python(request: &Request) -> String {
    let (mut keywords, extensions) = (Vec::new(), &request.point.extensions);
    if let Some(inflaton) = &extensions.potential {
        keywords.push(format!("potential={:?}", inflaton.potential));
        let shape: Vec<_> =
            inflaton.shape.iter().map(|(name, value)| format!("{name:?}: {}", text(*value))).collect();
        if !shape.is_empty() {
            keywords.push(format!("shape={{{}}}", shape.join(", ")));
        }
    }
    keywords.extend(given(request).map(|(name, value)| format!("{name}={}", text(value))));
    if extensions.neutrino_damping {
        keywords.push("neutrino_damping=True".into());
    }
    if extensions.saturation != Saturation::Cut {
        keywords.push(format!("saturation=\"{}\"", extensions.saturation));
    }
    format!("import sagenet_rs\nspectrum = sagenet_rs.solve({})", keywords.join(", "))
}
