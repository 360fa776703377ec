//! `sagenet history`.

mod common;

use common::{EXAMPLE, number, sagenet, sagenet_in};

#[test]
fn the_energy_ends_at_the_solvers_value_and_modes_start_frozen() {
    let line = sagenet(&format!("history {EXAMPLE} --frequencies 1e-9,1e20 --format json")).lines().remove(0);
    let solved = sagenet(&format!("solve {EXAMPLE} --format json")).lines().remove(0);
    let (history, modes) = (&line["history"], &line["history"]["modes"]);
    let today = number(history["delta_neff_gw"].as_array().unwrap().last().unwrap());
    assert!((today / number(&solved["delta_neff_gw"]) - 1.0).abs() < 1e-3);
    assert!((number(&modes[0]["T"][0]) - 1.0).abs() < 1e-12 && modes[1]["T"][0].is_null());
    assert!(["N_re", "N_kr", "N_eq"].map(|key| number(&line[key])).is_sorted());
}

#[test]
fn the_table_csv_and_figure_show_the_eras() {
    let folder = tempfile::tempdir().unwrap();
    let table = sagenet_in(folder.path(), &format!("history {EXAMPLE} --plot history.svg"), "").stdout;
    assert!(table.lines().count() <= 24 && table.contains("end of kination"));
    let svg = std::fs::read_to_string(folder.path().join("history.svg")).unwrap();
    assert!(["σ = 1 + w", "T(N)", "eff,GW", "The spectrum today"].iter().all(|label| svg.contains(label)));
    let csv = sagenet(&format!("history {EXAMPLE} --format csv")).stdout;
    assert!(csv.lines().count() > 1000 && csv.lines().all(|line| line.matches(',').count() == 16));
}

#[test]
fn a_rejected_point_has_no_history() {
    let run = sagenet("history --r 0.1 --kappa10 1");
    assert!(run.code == 3 && run.stdout.contains("rejected"));
}
