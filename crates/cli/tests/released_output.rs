//! The flags, CSV columns and JSON keys of release 0.1.0, on which users' scripts rely.

mod common;

use common::{EXAMPLE, number, sagenet};
use serde_json::Value;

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
