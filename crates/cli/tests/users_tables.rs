//! Tables in the layouts that other codes write. Each gives the right value, or is refused.

mod common;

use common::{EXAMPLE, Run, in_cases, number};

fn snr(arguments: &str) -> (f64, Run) {
    let run = in_cases(&format!("snr {arguments} --format json"));
    assert_eq!(run.code, 0, "{}", run.stderr);
    (number(run.lines()[0]["snr"].as_object().unwrap().values().next().unwrap()), run)
}

#[track_caller]
fn assert_near(found: f64, expected: f64) {
    assert!((found / expected - 1.0).abs() < 3e-3, "{found} for {expected}");
}

#[test]
fn a_curve_on_the_ground_needs_its_response_and_its_band() {
    let of = |detector: &str| snr(&format!("{EXAMPLE} --detector {detector}"));
    let (averaged, run) = of("n_ground_asd.txt:asd");
    assert_near(averaged, 0.499);
    assert!(run.stderr.contains("warning") && run.stderr.contains(":l"), "{}", run.stderr);
    assert!(of("n_ground_highpassed.txt:asd:l").1.stderr.contains("under 10 Hz"));
    for detector in [
        "n_ground_asd.txt:asd:l",
        "n_ground_highpassed.txt:asd:l:fmin=10",
        "n_ground_from_0Hz.txt:asd:l:fmin=10",
    ] {
        let (found, run) = of(detector);
        assert_near(found, 0.0998);
        assert!(!run.stderr.contains("warning") && run.stderr.lines().count() == 1, "{}", run.stderr);
    }
    in_cases(&format!("snr {EXAMPLE} --detector n_ground_from_0Hz.txt:asd")).assert_refused("fmin=10");
}

#[test]
fn every_kind_of_lisas_curve_gives_one_snr() {
    for detector in [
        "n_lisa_h2omega.txt:h2omega",
        "n_hc_named.txt",
        "n_hc_named.txt:hc",
        "n_Sh.txt",
        "n_Omega_h2.txt",
        "n_pandas_Omega.csv:h2omega",
        "n_lisa_4col.txt:h2omega=3",
        "n_lisa_4col.txt:asd=2",
    ] {
        assert_near(snr(&format!("{EXAMPLE} --years 4 --detector {detector}")).0, 3712.0);
    }
}

#[test]
fn a_curve_that_may_be_something_else_is_refused() {
    for (detector, message) in [
        ("n_hc_named.txt:asd", "another kind"),
        ("n_Sh.txt:asd", "another kind"),
        ("n_pls_comment.txt", "power-law-integrated"),
        ("n_lisa_4col.txt:h2omega", "pick it"),
        ("n_lisa_4col.txt:psd=2", "no detector is so noisy"),
    ] {
        in_cases(&format!("snr {EXAMPLE} --detector {detector}")).assert_refused(message);
    }
    assert!(snr(&format!("{EXAMPLE} --detector n_lisa_h2omega.txt:asd")).1.stderr.contains("too noisy"));
}

#[test]
fn the_tensor_power_is_found_by_its_name_or_picked() {
    const FLAGS: &str = "--t-re 1e14 --detector lisa --primordial";
    for (table, expected) in [
        ("p_ok.dat", 0.00323),
        ("p_k_H_Pt.dat", 0.00323),
        ("p_vac_src_right.dat", 3.026),
        ("p_vac_src.dat:P=PT_tot", 3.026),
        ("p_vac_src.dat:P=4", 3.026),
    ] {
        let (found, run) = snr(&format!("{FLAGS} {table}"));
        assert_near(found, expected);
        assert!(
            run.stderr.contains("k in 1/Mpc from column 1") && run.stderr.contains("r = 0.02999"),
            "{}",
            run.stderr
        );
    }
    for (table, message) in
        [("p_vac_src.dat", "pick it"), ("p_named_N_Ps_Pt.dat", "f or k"), ("p_k_Pzeta.dat", "tensor power")]
    {
        in_cases(&format!("snr {FLAGS} {table}")).assert_refused(message);
    }
}

#[test]
fn a_table_that_ends_below_every_band_is_pointed_out() {
    for command in ["snr", "fit --neff --samples 0"] {
        let run =
            in_cases(&format!("{command} --primordial class_primordial_Pk.dat --kappa10 0.01 --t-re 2e3"));
        assert!(run.stderr.contains("warning: class_primordial_Pk.dat: the table ends at"), "{}", run.stderr);
    }
}

#[test]
fn e_folds_may_run_forward_and_w_may_be_rounded() {
    let solve = |table: &str| {
        in_cases(&format!("solve --r 0.01 --t-re 1e5 --frequencies 1 --format json --w-table {table}"))
    };
    for table in ["w_forward_right.txt", "w_forward_N.txt:N_forward"] {
        assert!((number(&solve(table).lines()[0]["log10_omega_gw"][0]) + 16.54).abs() < 0.006, "{table}");
    }
    solve("w_forward_N.txt").assert_refused("N_forward");
    assert_eq!(solve("w_roundoff.txt").lines()[0]["w_table"][1][1], 1.0);
}

#[test]
fn priors_are_taken_as_the_field_writes_them() {
    let folder = tempfile::tempdir().unwrap();
    for (prior, name) in [
        ("prior_log10r.toml", "log10r"),
        ("prior_cobaya.yaml", "log10r"),
        ("prior_r_uniform_from_0.toml", "r"),
    ] {
        let out = folder.path().join(prior);
        let run = in_cases(&format!(
            "fit --neff --prior {prior} --samples 1000 --format json --out {}",
            out.display()
        ));
        assert!(run.code == 0 && run.lines()[0]["parameters"][name].is_object(), "{}", run.stderr);
    }
}

#[test]
fn pygwbs_weighting_is_undone_and_nan_is_a_notch() {
    const PYGWB: &str = "point_estimate_sigma_spectra_alpha";
    let folder = tempfile::tempdir().unwrap();
    let fit = |file: &str| {
        let out = folder.path().join("fit");
        in_cases(&format!(
            "fit --lvk {file} --prior lvk_prior.toml --samples 1000 --format json --force --out {}",
            out.display()
        ))
    };
    let log10_r = |file: &str| number(&fit(file).lines()[0]["parameters"]["log10r"]["quantiles"][2]);
    for file in [
        &format!("{PYGWB}_0.0_fref_25_0-1.npz"),
        &format!("{PYGWB}_3.0_fref_25_0-1.npz:alpha=3:fref=25"),
        "lvk_nan_notch.txt",
    ] {
        assert!((log10_r(file) + 3.0).abs() < 0.05, "{file}: {}", log10_r(file));
    }
    fit(&format!("{PYGWB}_3.0_fref_25_0-1.npz")).assert_refused("alpha=3:fref=25");
    fit(&format!("{PYGWB}_3.0_fref_25_0-1.npz:alpha=2:fref=25")).assert_refused("contradicts");
}
