//! All that the page shows of one point.

use crate::{catalogue::NETWORK, commands, request};
use sagenet_cosmology::{Expansion, INDUCED, NoSpectrum, Parameter, Point, Spectrum, Waves};
use sagenet_observations::{BModes, Bbn, BlackHoles, DataSet, Neff, SnrKind};
use sagenet_solver::Solver;
use serde_json::{Value, json};

/// The history is drawn through this many even steps in ln a, and both sides of each change of era.
const HISTORY_STEPS: usize = 400;

pub(crate) fn to(json: &[u8]) -> Value {
    let (spec, point) = match request::parse(json) {
        Ok(request) => request,
        Err(error) => return json!({ "status": "error", "reason": error.to_string() }),
    };
    let mut answer = solved(&point)
        .unwrap_or_else(|reason| json!({ "status": reason.status(), "reason": reason.to_string() }));
    answer["shell"] = commands::shell(&spec).into();
    answer["python"] = commands::python(&spec).into();
    answer
}

fn solved(point: &Point) -> Result<Value, NoSpectrum> {
    let solver = Solver::new();
    let solved = point.solved(&solver)?;
    let (mut curves, summary, expansion) = (solved.curves()?, solved.summary(), solved.expansion()?);
    // The likelihoods get the vacuum's modes one by one, as the program's do.
    let mut modes = solver.waves_on(&expansion);
    let mut waves = Waves::new(&point.parameters, *summary, None, move |log10_f| modes.vacuum(log10_f))
        .of(solved.point());
    if !point.sources.is_empty() {
        // The induced waves add frequencies, and the page interpolates nothing. The vacuum's own keep their values,
        // since rounding can put its two ends outside the range of `modes`.
        let own = solved.vacuum().map_or(&[][..], Spectrum::log10_f);
        let exact = waves.parts(&curves.log10_f)?.total;
        for (index, _) in curves.log10_f.iter().enumerate().filter(|(_, at)| !own.contains(at)) {
            curves.total[index] = exact[index];
        }
    }
    let by_kind = |snr: &_| Value::from_iter(SnrKind::ALL.iter().map(|kind| (kind.key(), kind.of(snr))));
    Ok(json!({
        "status": "ok",
        "log10_f": curves.log10_f,
        "log10_omega_gw": curves.total,
        "induced": curves.parts.iter().find(|part| part.0 == INDUCED).map(|part| &part.1),
        "warning": summary.warning(),
        "log10_h2": 2.0 * (point.parameters[Parameter::H0] / 100.0).log10(),
        "delta_neff_gw": summary.delta_neff_gw,
        "log10_f_max": summary.log10_f_max,
        "log10_f_re": summary.log10_f_re,
        "saturated": summary.saturated,
        "r": waves.value("r"),
        "n_t": waves.value("n_t"),
        "dn_re": summary.dn_re,
        "n_s": waves.value("n_s"),
        "n_star": waves.value("N_star"),
        "history": history(&expansion),
        "boundaries": Value::from_iter(expansion.boundaries().iter().map(|one| json!({ "subscript": one.subscript, "name": one.name, "ln_a": one.ln_a }))),
        "snr": Value::from_iter(NETWORK.snr(&mut waves)?.iter().map(by_kind)),
        "bounds": bounds(&mut waves),
    }))
}

/// Pairs of N = ln a and w.
fn history(expansion: &Expansion) -> Vec<[f64; 2]> {
    const BESIDE: f64 = 1e-9;
    let start = expansion.background().ln_a_inf();
    let even = (0..=HISTORY_STEPS).map(|step| start * step as f64 / HISTORY_STEPS as f64);
    let jumps = expansion.boundaries().into_iter().flat_map(|one| [one.ln_a - BESIDE, one.ln_a + BESIDE]);
    let mut times: Vec<f64> = even.chain(jumps.filter(|ln_a| (start..0.0).contains(ln_a))).collect();
    times.sort_by(f64::total_cmp);
    times.into_iter().map(|ln_a| [ln_a, expansion.sigma(ln_a) - 1.0]).collect()
}

/// Whether each data set allows the point at 95%, as in `sagenet map`.
fn bounds(waves: &mut Waves<'_>) -> Value {
    let (bbn, b_modes) = (Bbn::new(), BModes::new());
    let abundances = match bbn.abundances(waves) {
        Ok(found) => format!("Y_p = {:.4}, D/H = {:.3e}", found.helium, found.deuterium),
        Err(reason) => reason.to_string(),
    };
    let n_eff = waves.n_eff();
    let n_eff = format!("N_eff = {n_eff:.3}; Planck has {} ± {}", Neff::PLANCK_MEAN, Neff::PLANCK_SIGMA);
    let r_eff = format!("BICEP/Keck 2018 would see r = {:.2e}", b_modes.r_eff(waves));
    let f_pbh = waves.summary().scalar.map(|peak| match peak.log10_f_pbh {
        Some(..-99.0) => "f_pbh is under 1e-99".into(),
        Some(log10_f_pbh) => format!("f_pbh = {:.1e}, by Press and Schechter", 10f64.powf(log10_f_pbh)),
        None => "f_pbh has no value, as the peak enters in a stiff era".into(),
    });
    let mut verdict = |name: &str, data: &dyn DataSet, detail: String| {
        let is_allowed = data.exclusion(waves, &[]).ok().map(|exclusion| exclusion < 1.0);
        json!({ "name": name, "allowed": is_allowed, "detail": detail })
    };
    let mut all = vec![
        verdict("BBN", &bbn, abundances),
        verdict("N_eff", &Neff::default(), n_eff),
        verdict("B modes", &b_modes, r_eff),
    ];
    all.extend(f_pbh.map(|detail| verdict("Black holes", &BlackHoles::default(), detail)));
    all.into()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_history_passes_through_reheating_kination_and_radiation() {
        let answer = to(br#"[["r","0.01"],["cr","1"],["T_re","2e3"],["kappa10","0.01"]]"#);
        let history: Vec<[f64; 2]> = serde_json::from_value(answer["history"].clone()).unwrap();
        for (ln_a, w) in [(-50.0, 0.0), (-33.0, 1.0), (-16.0, 1.0 / 3.0)] {
            let found = history.iter().find(|row| row[0] > ln_a).unwrap()[1];
            assert!((found - w).abs() < 0.01, "{found} at {ln_a}");
        }
    }

    #[test]
    fn each_bound_excludes_its_own_kind_of_point() {
        for (json, allowed) in [
            (r#"[["r","0.1"]]"#, [true, true, false]),
            (r#"[["r","0.01"],["T_re","2e-3"]]"#, [false, true, true]),
            (r#"[["r","0.01"],["DN_eff","0.35"]]"#, [true, false, true]),
        ] {
            let bounds = &to(json.as_bytes())["bounds"];
            assert_eq!([0, 1, 2].map(|index| bounds[index]["allowed"] == true), allowed, "{bounds}");
        }
    }
}
