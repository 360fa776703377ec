//! `sagenet report`, on fits whose answers are known.

mod common;

use common::{Run, number, sagenet_in};
use serde_json::Value;
use std::{fs, path::Path};

/// The waves are far too faint to matter, so ln L is that of the Gaussians on n_t, and on the sum in N_eff.
const PRIOR: &str = "r = 1e-30\nT_re = 1\nn_t = { uniform = [-1, 0.5] }\nDN_eff = { normal = [0.5, 0.2] }\n\
    DN_re = { uniform = [0, 40] }";
const FIT: &str =
    "fit --prior prior.toml --gaussian n_t=-0.25,0.05 --gaussian DN_re=-10,5 --neff 3.344,0.1 --out fit";

fn fitted(more: &str, files: &[(&str, &str)]) -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    [("prior.toml", PRIOR)]
        .iter()
        .chain(files)
        .for_each(|(name, text)| fs::write(folder.path().join(name), text).unwrap());
    let run = sagenet_in(folder.path(), &format!("{FIT} {more}"), "");
    assert_eq!(run.code, 0, "{}", run.stderr);
    folder
}

fn report(folder: &Path, flags: &str) -> Run {
    sagenet_in(folder, &format!("report fit {flags}"), "")
}

#[track_caller]
fn assert_near(found: &Value, expected: f64, tolerance: f64) {
    assert!((number(found) - expected).abs() < tolerance, "{found} for {expected}");
}

#[test]
fn the_best_fit_is_the_top_of_the_likelihood_and_only_many_gaussian_points_get_a_p_value() {
    // 2000 points that are each one sigma off: chi^2 is 2000, which noise passes about half the time.
    let rows: String = (0..2000).map(|row| format!("{},{}e-8,1e-8\n", 20 + row, [1, -1][row % 2])).collect();
    let folder = fitted("--lvk search.txt", &[("search.txt", &format!("f,C,sigma\n{rows}"))]);
    let best = &report(folder.path(), "--format json").lines()[0]["best"];
    assert_near(&best["ln_likelihood"], -2.0 - 0.5 * 2000.0, 1e-3);
    for (name, value) in [("n_t", -0.25), ("DN_eff", 0.3), ("DN_re", 0.0)] {
        assert_near(&best["parameters"][name], value, 3e-3);
    }
    let (search, at_the_end) = (&best["by_data"]["LVK (2000 rows)"], &best["by_data"]["DN_re = -10 +- 5"]);
    assert_near(&search["p_value"], 0.487, 0.002);
    assert_near(&at_the_end["minus_2_ln_l_over_l_max"], 4.0, 1e-3);
    assert!(search["points"] == 2000 && at_the_end["points"] == 1 && at_the_end["p_value"].is_null());

    let summary = folder.path().join("fit/summary.json");
    fs::write(
        &summary,
        fs::read_to_string(&summary).unwrap().replace("_likelihood\": -100", "_likelihood\": -101"),
    )
    .unwrap();
    assert!(report(folder.path(), "").stdout.contains("different likelihoods"));
}

#[test]
fn a_profile_is_the_likelihood_without_the_priors_weight() {
    let folder = fitted("", &[]);
    let found = report(folder.path(), "--profile n_t,DN_eff --format json").lines().remove(0);
    for (name, mean, sigma) in [("n_t", -0.25, 0.05), ("DN_eff", 0.3, 0.1)] {
        let profile = &found["profiles"][name];
        let values = profile["values"].as_array().unwrap();
        assert!(values.iter().filter(|value| (number(value) - mean).abs() < 4.5 * sigma).count() >= 40);
        for (index, value) in
            values.iter().enumerate().filter(|one| (number(one.1) - mean).abs() < 10.0 * sigma)
        {
            assert_near(
                &profile["ln_likelihood"][index],
                -2.0 - 0.5 * ((number(value) - mean) / sigma).powi(2),
                0.03,
            );
        }
        assert_near(&profile["spans_68"][0][0], mean - sigma, 0.03 * sigma);
        assert_near(&profile["spans_95"][0][1], mean + 1.96 * sigma, 0.03 * sigma);
    }
    assert!(
        fs::read_to_string(folder.path().join("fit/profiles.svg")).unwrap().contains("profile likelihood")
    );
    report(folder.path(), "--profile r").assert_refused("give n_t, DN_re, DN_eff, or all");
    sagenet_in(folder.path(), &format!("{FIT} --force"), "");
    assert!(!folder.path().join("fit/profiles.svg").exists());
}

#[test]
fn a_measured_parameter_keeps_its_interval_under_other_priors_and_ln_z_pays_for_their_width() {
    let folder = fitted("", &[]);
    let found = report(folder.path(), "--priors --format json").lines().remove(0);
    let tilt = &found["priors"]["n_t"];
    for (change, factor) in [("halved", 0.5f64), ("doubled", 2.0)] {
        assert_near(&tilt[change]["ln_z_change"], -factor.ln(), 0.08);
        assert_near(&tilt[change]["range"][0], -0.25 - 0.75 * factor, 0.01);
        assert_near(&tilt[change]["sigma"], 0.05, 0.004);
        // A normal prior of width s and a likelihood of width 0.1 have the variance s^2 + 0.1^2 between their means.
        let ln_z = |s: f64| -0.5 * (0.04 / (s * s + 0.01) + (s * s + 0.01).ln());
        assert_near(&found["priors"]["DN_eff"][change]["ln_z_change"], ln_z(0.2 * factor) - ln_z(0.2), 0.08);
    }
    // DN_re cannot go under 0, so its range grows upward.
    assert_eq!(found["priors"]["DN_re"]["doubled"]["range"][0], 0.0);
    assert_near(&found["priors"]["DN_re"]["doubled"]["range"][1], 80.0, 1e-6);
    assert_near(&found["information_bits"]["n_t"], (1.5f64 / (0.05 * 4.1327)).log2(), 0.2);
}

#[test]
fn a_table_for_a_paper_cites_only_what_its_bibtex_holds() {
    let folder = fitted("--bbn", &[]);
    let (table, papers) = (
        report(folder.path(), "--format latex --profile n_t").stdout,
        report(folder.path(), "--format bibtex").stdout,
    );
    assert!(
        table.contains(r"$n_\mathrm{t}$ & $-0.2") && table.contains(r"& $-0.250") && table.contains("$< "),
        "{table}"
    );
    let rows: Vec<_> = table.lines().filter(|line| line.ends_with(r"\\")).collect();
    assert!(rows.len() == 8 && rows.iter().all(|row| row.matches('&').count() == 3), "{table}");
    let keys = table.split_once(r"\cite{").unwrap().1.split_once('}').unwrap().0;
    assert!(
        keys.contains("Pitrou2018")
            && keys.split(',').all(|key| papers.contains(&format!("@article{{{key},")))
    );

    let stored = "report crates/cli/tests/stored/fit-v1 crates/cli/tests/stored/fit-v2";
    let older = common::sagenet(&format!("{stored} --format latex"));
    assert!(
        older.stdout.contains("& fit-v1 & fit-v2") && older.stderr.contains("lacks the papers to cite"),
        "{}",
        older.stderr
    );
    common::sagenet(stored).assert_refused("several fits");
}

#[test]
fn compared_fits_are_labelled_by_what_differs_and_drawn_in_one_figure() {
    let folder = fitted("--samples 1000", &[]);
    for (name, change) in [("fixed", "--dn-eff 0.3"), ("rule", "--saturation reject"), ("seed", "--seed 1")] {
        assert_eq!(sagenet_in(folder.path(), &format!("fit --from fit {change} --out {name}"), "").code, 0);
    }
    let labels = |folders: &str| {
        let found =
            sagenet_in(folder.path(), &format!("compare {folders} --format json"), "").lines().remove(0);
        let mut all: Vec<String> = found["fits"]
            .as_array()
            .unwrap()
            .iter()
            .map(|fit| fit["label"].as_str().unwrap().into())
            .collect();
        all.sort();
        all
    };
    assert_eq!(labels("fit fixed"), ["DN_eff normal [0.5, 0.2]", "DN_eff=0.3"]);
    assert_eq!(labels("fit rule seed"), ["saturation=reject", "seed 0", "seed 1"]);
    let table = sagenet_in(folder.path(), "compare fit fixed rule --plot all.svg --format latex", "").stdout;
    assert!(table.contains(r"& DN\_eff=0.3") && table.contains("against the first"), "{table}");
    let figure = fs::read_to_string(folder.path().join("all.svg")).unwrap();
    assert_eq!(figure.matches("saturation=reject").count(), 2);
}
