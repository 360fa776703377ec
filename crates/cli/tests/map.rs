//! `sagenet map`.

mod common;

use common::{number, sagenet, sagenet_in};
use serde_json::Value;

fn grid(flags: &str) -> Value {
    let run = sagenet(&format!("map {flags} --format json"));
    assert_eq!(run.code, 0, "{}", run.stderr);
    run.lines().remove(0)
}

#[test]
fn each_point_is_that_of_snr_whichever_axis_holds_the_shape() {
    let fixed = "--potential t-model --t-re 1e3 --detector bbo --detector litebird";
    let (alpha, w) = ("alpha=0.5:8:log", "w_re=0:0.4");
    let [first, turned] =
        [(alpha, w), (w, alpha)].map(|(x, y)| grid(&format!("{fixed} --x {x} --y {y} --points 5")));
    let single = sagenet(&format!("snr {fixed} --shape alpha=1 --w-re 0.3 --format json")).lines().remove(0);
    for (key, name) in [("snr", "bbo"), ("snr_marginalised", "bbo"), ("snr_with_foregrounds", "litebird")] {
        assert!((number(&first[key][name][3][1]) / number(&single[key][name]) - 1.0).abs() < 1e-6, "{key}");
        assert_eq!(first[key][name][3][1], turned[key][name][1][3]);
    }
}

#[test]
fn the_data_exclude_from_their_published_limits() {
    let found = grid("--x r=0.03:0.04 --y DN_eff=0.2:0.5 --points 31 --detector et --bmodes --neff");
    let first_excluded = |axis: &str, is_excluded: &dyn Fn(usize) -> bool| {
        number(&found[axis]["values"][(0..31).find(|&step| is_excluded(step)).unwrap()])
    };
    let r = first_excluded("x", &|step| found["excluded"]["BICEP/Keck 2018"][0][step] == true);
    let delta_neff = first_excluded("y", &|step| found["excluded"]["N_eff = 2.99 +- 0.17"][step][0] == true);
    assert!((r - 0.036).abs() < 4e-4 && (delta_neff - (2.99 + 1.96 * 0.17 - 3.044)).abs() < 0.01);
}

/// Figueroa and Tanin 2019 have w from 0.46 to 0.56, and 1 to 150 MeV.
#[test]
fn the_island_that_lisa_could_see_is_the_published_one() {
    let found = grid(
        "--r 0.07 --cr 1 --x w_re=0.4:0.7 --y T_re=1e-3:10:log --points 61 --detector lisa --neff 3.044,0.102",
    );
    let is_seen = |&(x, y): &(usize, usize)| {
        found["excluded"]["N_eff = 3.044 +- 0.102"][y][x] == false
            && number(&found["snr"]["lisa"][y][x]) > 10.0
    };
    let island: Vec<_> = (0..61 * 61).map(|index| (index % 61, index / 61)).filter(is_seen).collect();
    let w = |node: Option<&(usize, usize)>| number(&found["x"]["values"][node.unwrap().0]);
    assert!((w(island.iter().min()) - 0.46).abs() < 0.015 && (w(island.iter().max()) - 0.56).abs() < 0.015);
    assert!((0.1..0.25).contains(&number(&found["y"]["values"][island.last().unwrap().1])));
}

#[test]
fn a_files_point_gives_a_figure_a_summary_and_a_table() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("point.yml"), "r: 0.01\ncr: 1\nT_re: 5").unwrap();
    let flags = "map --params point.yml --x T_re=1e-3:1e7:log --y log10kappa10=-7:3 --points 12 --detector lisa --bbn";
    let summary = sagenet_in(folder.path(), flags, "").stdout;
    assert!(summary.contains("r=0.01 cr=1\n") && summary.contains("reached by LISA 4 yr"), "{summary}");
    let figure = std::fs::read_to_string(folder.path().join("runs/map-1.svg")).unwrap();
    assert!(["LISA 4 yr", "excluded at 95% by BBN", "no spectrum"].iter().all(|text| figure.contains(text)));

    let [one, three] = [1, 3].map(|threads| {
        sagenet_in(folder.path(), &format!("{flags} --format csv --threads {threads}"), "").stdout
    });
    assert!(
        one == three && one.lines().count() == 145 && one.lines().all(|line| line.matches(',').count() == 8)
    );
    assert!(
        one.starts_with("T_re,log10kappa10,status,")
            && one.contains("excluded_bbn\n")
            && one.contains("rejected,,")
    );
}

#[test]
fn axes_that_cannot_be_meant_are_refused() {
    for (flags, message) in [
        ("--r 0.01 --x r=0.1:1 --y n_t=0:1", "fixed too"),
        ("--x r=0.1:1 --y log10r=-3:0", "both axes"),
        ("--x T_re=1:10 --y n_t=0:1", "r has no default"),
        ("--r 0.01 --cr 1 --x T_re=1:10 --y n_t=0:1", "n_t has no effect"),
        ("--r 0.01 --x Tre=1:10 --y n_t=0:1", "T_re"),
        ("--r 0.01 --x T_re=10:1 --y n_t=0:1", "lower one first"),
        ("--r 0.01 --x T_re=1:10 --y n_t=0:1:log", "above 0"),
        ("--r 0.01 --x T_re=1:10 --y w_re=0:2", "w_re"),
        ("--r 0.01 --x T_re=1:10 --y alpha=1:2", "alpha"),
        ("--potential starobinsky --x T_re=1:10 --y r=0.1:1", "sets r"),
        ("--r 0.01 --x T_re=1:10 --y n_t=0:1 --points 1", "2 to 2000"),
    ] {
        sagenet(&format!("map {flags} --format csv")).assert_refused(message);
    }
}

#[test]
fn a_figure_that_cannot_be_written_stops_the_map_before_its_grid() {
    let run = common::sagenet("map --r 0.01 --x n_t=0:1 --y DN_re=0:9 --points 3 --plot README.md/map.svg");
    assert!(run.code == 1 && run.stdout.is_empty() && run.stderr.contains("cannot write"), "{}", run.stderr);
}

#[test]
fn a_map_warns_of_peaks_whose_waves_are_left_out() {
    let bump = "--potential (1+A/cosh((phi-4.85)/0.02525)^2)*tanh(phi/sqrt(6))^2 --phi-start 7.5";
    let run = common::sagenet(&format!(
        "map {bump} --x A=0:2.04e-3 --y w_re=0:0.3 --t-re 10 --points 3 --format csv"
    ));
    assert!(
        run.stderr.contains("at 3 of 9 points, the scalar power has a peak that enters before"),
        "{}",
        run.stderr
    );
}
