//! The released flags, CSV columns, JSON keys and fit's folder, on which users' scripts rely.

mod common;

use common::{EXAMPLE, number, sagenet, sagenet_in};
use serde_json::Value;
use std::{fs, path::Path};

const PARAMETERS: &str = "r,n_t,kappa10,T_re,DN_re,cr,DN_eff,Omega_bh2,Omega_ch2,H0,A_s";

fn keys(object: &Value) -> String {
    object.as_object().unwrap().keys().cloned().collect::<Vec<_>>().join(",")
}

#[test]
fn csv_columns_keep_their_names_and_places() {
    let heading = |arguments: String| sagenet(&arguments).stdout.lines().next().unwrap().to_owned();
    for command in ["solve", "predict"] {
        assert_eq!(
            heading(format!("{command} {EXAMPLE} --format csv")),
            format!(
                "point,{PARAMETERS},status,delta_neff_gw,log10_f_max,log10_f_re,log10_f,log10_omega_gw,reason"
            )
        );
    }
    assert_eq!(
        heading(format!("history {EXAMPLE} --format csv --frequencies 1e-9")),
        "point,status,N,sigma,log10_f_horizon,delta_neff_gw,log10_f_1,T_1,reason"
    );
}

#[test]
fn json_keeps_its_keys() {
    const SPECTRUM: &str = "params,status,delta_neff_gw,log10_f_max,log10_f_re,log10_f,log10_omega_gw";
    let line = |arguments: &str| sagenet(&format!("{arguments} --format json")).lines().remove(0);
    for command in ["solve", "predict"] {
        let found = line(&format!("{command} {EXAMPLE}"));
        assert!(keys(&found).starts_with(SPECTRUM) && keys(&found["params"]) == PARAMETERS, "{found}");
    }
    assert_eq!(keys(&line("solve --r 0.1 --kappa10 1")), "params,status,reason");
    let history = line(&format!("history {EXAMPLE}"));
    assert!(keys(&history).starts_with(SPECTRUM) && keys(&history).contains("N_re,N_kr,N_eq,history"));
    assert_eq!(keys(&history["history"]), "N,sigma,log10_f_horizon,delta_neff_gw,modes");
    assert_eq!(keys(&history["history"]["modes"][0]), "log10_f,T");
}

#[test]
fn every_flag_is_still_taken() {
    const COMMON: &str = "--r 0.01 --n-t 0.1 --kappa10 1e-3 --t-re 10 --dn-re 5 --cr 0 --dn-eff 0.5 --omega-bh2 0.02 \
        --omega-ch2 0.1 --h0 70 --a-s 2e-9 --params data/examples/point.yml --frequencies 1e-9 --threads 1 --force";
    for command in
        ["solve --method fast --tolerance 1e-3 --max-points 300", "predict --model compact", "history"]
    {
        let params = sagenet(&format!("{command} {COMMON} --format json")).lines().remove(0)["params"].take();
        let values: Vec<f64> = params.as_object().unwrap().values().map(number).collect();
        assert_eq!(values, [0.01, 0.1, 1e-3, 10.0, 5.0, 0.0, 0.5, 0.02, 0.1, 70.0, 2e-9]);
    }
}

#[test]
fn snr_keeps_its_keys_and_columns() {
    let found = sagenet(&format!("snr {EXAMPLE} --years 2 --format json")).lines().remove(0);
    assert!(keys(&found).starts_with("params,status,snr,snr_with_foregrounds,years"));
    assert_eq!(keys(&found["snr"]), "ska,lisa,taiji,tianqin,decigo,bbo,et,ce,aplus");
    let table =
        sagenet(&format!("snr {EXAMPLE} --w-re 0.1 --detector lisa --detector et --format csv")).stdout;
    let results = "snr_lisa,snr_with_foregrounds_lisa,snr_et,snr_with_foregrounds_et";
    assert!(table.starts_with(&format!("point,{PARAMETERS},status,{results},reason,w_re")), "{table}");
}

#[test]
fn the_flags_of_other_histories_and_of_fits_are_still_taken() {
    const POINT: &str =
        "--w-stiff --w-re --w-early --dn-early --n-t-run --w-table --primordial --neutrino-damping";
    const FIT: &str = "--pta --bins --pta-floor --binaries --lvk --lvk-h0 --neff --bbn --inject --detector --years \
        --prior --engine --samples --seed --threads --out --force --format --r --t-re";
    let drawn = "--detector --years --plot";
    for (command, own) in
        [("solve", drawn), ("predict", drawn), ("snr", drawn), ("history", ""), ("fit", FIT)]
    {
        let help = sagenet(&format!("{command} --help")).stdout;
        for flag in POINT.split_whitespace().chain(own.split_whitespace()) {
            assert!(help.split_whitespace().any(|word| word == flag), "{command} {flag}");
        }
    }
}

#[test]
fn the_flags_of_potentials_maps_and_the_cmb_are_still_taken() {
    const POINT: &str = "--saturation --potential --shape --phi-start";
    const DATA: &str = "--pta --bins --pta-floor --binaries --lvk --lvk-h0 --cbc --neff --bbn --bmodes --planck \
        --gaussian --inject --marginalise --detector --years --foreground --engine --threads --format --force";
    for (command, flags) in [
        ("solve", format!("{POINT} --foreground")),
        ("predict", format!("{POINT} --foreground")),
        ("snr", format!("{POINT} --foreground")),
        ("history", POINT.into()),
        ("fit", format!("{POINT} {DATA} --omega-at --figures")),
        ("map", format!("{POINT} {DATA} --x --y --points --snr --snr-kind --plot --params --r --w-table")),
        ("compare", "--format".into()),
        ("data", "[NAME]...".into()),
    ] {
        let help = sagenet(&format!("{command} --help")).stdout;
        for flag in flags.split_whitespace() {
            assert!(help.split_whitespace().any(|word| word == flag), "{command} {flag}");
        }
    }
}

#[test]
fn potentials_maps_and_comparisons_keep_their_keys_and_columns() {
    const MAP: &str = "map --r 0.01 --x n_t=0:1 --y T_re=1:1e3:log --points 3 --detector lisa --neff";
    const FORMULA: &str = "--potential phi^p --shape p=2 --phi-start 20 --saturation reject";
    let line = |arguments: &str| sagenet(&format!("{arguments} --format json")).lines().remove(0);
    let has = |object: &Value, names: &str| {
        assert!(names.split_whitespace().all(|name| object.get(name).is_some()), "{}", keys(object));
    };
    let found = line(&format!("solve {FORMULA}"));
    has(&found, "unresolved saturated derived saturation potential shape phi_start");
    has(&found["derived"], "n_s n_s_run r n_t N_star DN_re H_end");
    has(&line(&format!("snr {FORMULA}")), "snr_marginalised saturated derived potential shape phi_start");
    let map = line(MAP);
    has(&map, "x y status delta_neff_gw saturated snr snr_with_foregrounds snr_marginalised excluded");
    has(&map["x"], "name values");
    assert_eq!(keys(&map["excluded"]), "N_eff = 2.99 +- 0.17");
    let compared = line(&format!("compare {STORED} {STORED}"));
    has(&compared, "data fits");
    has(
        &compared["fits"][0],
        "folder potential prior ln_z ln_z_error ln_bayes_factor ln_bayes_factor_error converged",
    );

    let snr = "snr_lisa,snr_with_foregrounds_lisa";
    for (arguments, heading) in [
        (
            MAP.into(),
            format!(
                "n_t,T_re,status,delta_neff_gw,saturated,{snr},snr_marginalised_lisa,excluded_n_eff_2_99_0_17"
            ),
        ),
        (
            format!("snr {FORMULA} --detector lisa"),
            format!(
                "point,{PARAMETERS},status,{snr},reason,potential,p,n_s,n_s_run,N_star,H_end,snr_marginalised_lisa"
            ),
        ),
    ] {
        let table = sagenet(&format!("{arguments} --format csv")).stdout;
        assert!(table.starts_with(&heading), "{table}");
    }
}

/// The stored folder is what the release wrote for `STORED_FIT`, with the chain cut to its first rows.
const STORED: &str = "crates/cli/tests/stored/fit-v1";
const STORED_FIT: &str = "fit --inject point.yml --detector lisa --neff --prior prior.toml --w-table w.txt \
    --samples 1000 --out fit --format json";

fn stored(name: &str) -> String {
    fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join("../..").join(STORED).join(name)).unwrap()
}

#[test]
fn a_stored_fit_still_gives_its_points() {
    let (chain, points) = (
        stored("chain.txt"),
        sagenet(&format!("solve --params {STORED}/chain.txt --frequencies 1 --format json")).lines(),
    );
    assert_eq!(points.len(), chain.lines().count() - 1);
    for (point, row) in points.iter().zip(chain.lines().skip(1)) {
        let last: f64 = row.split_whitespace().last().unwrap().parse().unwrap();
        assert!((number(&point["log10_f_max"]) - last).abs() < 1e-6 && point["params"]["T_re"] == 1e7);
    }
}

/// Version 2 is from `fit --potential t-model --planck --bmodes --samples 500`, without its figures and most rows.
#[test]
fn a_stored_fit_of_a_potential_still_gives_its_points_and_its_evidence() {
    let (folder, chain) = (format!("{STORED}/../fit-v2"), stored("../fit-v2/chain.txt"));
    let points = sagenet(&format!("solve --params {folder}/chain.txt --frequencies 1 --format json")).lines();
    let mut rows = chain.lines().map(|row| row.trim_start_matches('#').split_whitespace());
    let column = rows.next().unwrap().position(|name| name == "n_s").unwrap();
    assert_eq!(points.len(), 8);
    for (point, mut row) in points.iter().zip(rows) {
        let n_s: f64 = row.nth(column).unwrap().parse().unwrap();
        assert!((number(&point["derived"]["n_s"]) - n_s).abs() < 1e-5);
    }
    let compared = sagenet(&format!("compare {folder} {folder}")).stdout;
    let summary: Value = serde_json::from_str(&stored("../fit-v2/summary.json")).unwrap();
    assert!(compared.contains(&format!("{:.3}", number(&summary["ln_z"]))), "{compared}");
}

/// Every key of `released` is in `found`, with the same kind of value.
fn assert_holds(found: &Value, released: &Value) {
    assert_eq!(std::mem::discriminant(found), std::mem::discriminant(released), "{found} for {released}");
    match released {
        Value::Object(entries) => entries.iter().for_each(|(key, value)| assert_holds(&found[key], value)),
        Value::Array(items) => (0..).zip(items).for_each(|(index, item)| assert_holds(&found[index], item)),
        _ => {}
    }
}

#[test]
fn a_fit_keeps_its_files_and_keys() {
    let folder = tempfile::tempdir().unwrap();
    for name in ["point.yml", "prior.toml", "w.txt"] {
        fs::write(folder.path().join(name), stored(&format!("../fit-v1-input/{name}"))).unwrap();
    }
    let summary = sagenet_in(folder.path(), STORED_FIT, "").lines().remove(0);
    assert_holds(&summary, &serde_json::from_str(&stored("summary.json")).unwrap());
    let read = |name: &str| fs::read_to_string(folder.path().join("fit").join(name)).unwrap();
    for name in ["chain.paramnames", "chain.ranges", "chain.w_table.csv"] {
        assert!(read(name).starts_with(&stored(name)), "{name}");
    }
    assert!(read("corner.svg").contains("<svg") && read("spectrum.svg").contains("<svg"));
}

#[test]
fn a_fit_of_a_potential_keeps_its_files_and_keys() {
    let folder = tempfile::tempdir().unwrap();
    let fit = "fit --potential t-model --planck --bmodes --samples 500 --out fit --format json";
    let summary = sagenet_in(folder.path(), fit, "").lines().remove(0);
    let mut released: Value = serde_json::from_str(&stored("../fit-v2/summary.json")).unwrap();
    // w_re is nearly flat, so the seed decides whether it is given as a limit.
    released["parameters"]["w_re"].as_object_mut().unwrap().remove("lower_limit_95");
    assert_holds(&summary, &released);
    let read = |name: &str| fs::read_to_string(folder.path().join("fit").join(name)).unwrap();
    assert!(read("chain.paramnames").starts_with(&stored("../fit-v2/chain.paramnames")));
    assert!(read("overview.svg").contains("<svg") && read("ns_r.svg").contains("<svg"));
}
