//! `fit --from DIR --without NAME`.

use crate::Failure;
use sagenet_cosmology::{Parameter, ParametersBuilder, internal::quoted};
use sagenet_inference::{Data, FitSpec};
use std::mem::take;

pub(crate) fn without_value(values: ParametersBuilder, freed: Parameter) -> ParametersBuilder {
    let kept = Parameter::every().filter(|&one| one != freed).filter_map(|one| Some((one, values.get(one)?)));
    kept.fold(ParametersBuilder::default(), |all, (parameter, value)| all.with(parameter, value))
}

/// Turns off the switch of this name in any of the data, and returns whether it was on.
fn turn_off(data: &mut Data, name: &str) -> bool {
    match (data, name) {
        (Data::Lvk { cbc: switch, .. }, "cbc") | (Data::Mock { marginalise: switch, .. }, "marginalise") => {
            take(switch)
        }
        _ => false,
    }
}

fn free_parameter(spec: &mut FitSpec, name: &str) -> bool {
    let (count, model) = (spec.model.choice.shape.len(), &mut spec.model);
    model.choice.shape.retain(|one| one.0 != name);
    let flag = |one: &Parameter| one.name().to_lowercase().replace('_', "-");
    let Some(parameter) = Parameter::every().find(|one| one.name() == name || flag(one) == name) else {
        return model.choice.shape.len() < count;
    };
    let was_given = model.values.get(parameter).is_some();
    model.values = without_value(model.values, parameter);
    was_given || parameter == Parameter::WRe && take(&mut model.choice.w_re_from_the_potential)
}

/// Takes the effect of one flag out of an earlier fit.
pub(crate) fn leave_out(spec: &mut FitSpec, name: &str) -> Result<(), Failure> {
    let (choice, extensions, count) = (&mut spec.model.choice, &mut spec.model.extensions, spec.data.len());
    let was_there = match name {
        "binaries" => take(&mut spec.binaries),
        "neutrino-damping" => take(&mut extensions.neutrino_damping),
        "w-table" => extensions.w_table.take().is_some(),
        "primordial" => extensions.primordial.take().is_some(),
        "phi-start" => choice.phi_start.take().is_some(),
        "potential" => choice.potential.take().is_some(),
        "source" => !take(&mut choice.sources).is_empty(),
        "prior" => spec.prior.take().is_some(),
        "omega-at" => !take(&mut spec.omega_at).is_empty(),
        _ => {
            spec.data
                .retain(|one| one.data.name() != name && one.data.name().split('=').next() != Some(name));
            spec.data.len() < count
                || spec.data.iter_mut().any(|one| turn_off(&mut one.data, name))
                || free_parameter(spec, name)
        }
    };
    was_there.then_some(()).ok_or_else(|| {
        Failure::Usage(format!(
            "--without {}: the fit has no such thing. Name one of its flags without the dashes, such as bbn, or a fixed parameter",
            quoted(name)
        ))
    })
}
