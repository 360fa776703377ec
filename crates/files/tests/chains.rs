//! Chains of other codes, with the files of their runs beside them.

use sagenet_cosmology::{Extensions, Parameter, Parameters};
use sagenet_files::PointReader;
use std::fs;

#[derive(Debug)]
struct Found {
    point: Parameters,
    extensions: Extensions,
    weight: Option<f64>,
    warnings: String,
}

/// The first point of the first file.
fn read(files: &[(&str, &str)]) -> Result<Found, String> {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in files {
        let path = folder.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }
    let first = || {
        let mut reader = PointReader::open(&folder.path().join(files[0].0))?;
        let row = reader.next().unwrap()?;
        let (point, extensions) = row.point_with(&Default::default(), &Default::default())?;
        Ok(Found { point, extensions, weight: row.weight(), warnings: reader.warnings().concat() })
    };
    first().map_err(|error: sagenet_files::ReadError| error.to_string())
}

const CHAIN: &str = "# weight minuslogpost r ns\n3 1.5 0.08 0.97\n";

fn beside_camb(extra_args: &str, params: &str) -> Result<Found, String> {
    let run = format!(
        "theory:\n  camb: {{extra_args: {{{extra_args}}}}}\nparams:\n  r: {{prior: {{min: 0, max: 1}}}}\n  {params}"
    );
    read(&[("run.1.txt", CHAIN), ("run.updated.yaml", &run)])
}

#[test]
fn a_chain_has_the_tensor_power_that_camb_used_or_is_refused() {
    let implied = beside_camb("pivot_tensor: 0.05", "").unwrap();
    assert!((implied.point[Parameter::Nt] + 0.0102).abs() < 1e-12 && implied.weight == Some(3.0));
    assert_eq!(beside_camb("nt: 0.5", "").unwrap().point[Parameter::Nt], 0.5);
    for (extra_args, params, message) in [
        ("pivot_tensor: 0.002", "", "its own pivot_tensor"),
        ("", "pivot_scalar: {value: 0.002}", "its own pivot_scalar"),
        ("", "thetastar: {value: 0.0104}", "sets H0 through `thetastar`"),
        ("", "sigma8: {value: 0.8}", "sets A_s through `sigma8`"),
    ] {
        let found = beside_camb(extra_args, params).unwrap_err();
        assert!(found.contains(message), "{found}");
    }
}

#[test]
fn another_background_is_pointed_out() {
    assert_eq!(beside_camb("mnu: 0.06", "omk: {value: 0}\n  w: {derived: true}").unwrap().warnings, "");
    let warnings =
        beside_camb("TCMB: 3", "omk: {prior: {min: -1, max: 1}}\n  w: -0.9\n  mnu: 0.3").unwrap().warnings;
    assert!(
        ["temperature", "curvature", "dark energy", "neutrino mass"]
            .iter()
            .all(|what| warnings.contains(what))
    );
}

#[test]
fn a_minimum_a_python_function_and_a_table_beside_the_run_are_understood() {
    let run = "theory:\n  ours: {w_table: tables/w.txt}\nparams:\n  r: {value: true, derived: true}\n  T_re: {value: 1e3}";
    let mut files = vec![
        ("chains/run.minimum.txt", CHAIN),
        ("chains/run.minimize.updated.yaml", run),
        ("tables/w.txt", "0 0\n2 0.5\n"),
    ];
    let found = read(&files).unwrap();
    assert_eq!(found.point, Parameters::from_names([("r", 0.08), ("T_re", 1e3)]).unwrap());
    assert_eq!(found.extensions.w_table.unwrap().rows()[1], [2.0, 0.5]);
    files.push(("chains/tables/w.txt", "0 0\n2 1\n"));
    assert!(read(&files).unwrap_err().contains("which differ"));
}

#[test]
fn montepython_keeps_names_factors_and_fixed_values_beside_the_chain() {
    let log = "data.parameters['r'] = [1, 0, None, 0.1, 0.01, 'cosmo']\n\
        data.parameters['omega_b'] = [2.2, None, None, 0.1, 0.01, 'cosmo']\n\
        data.parameters['h'] = [70, None, None, 0, 0.01, 'cosmo']  # fixed\n\
        data.cosmo_arguments['n_t'] = 0.2\n";
    let files = [
        ("2026_100__1.txt", "# After 10 accepted steps: update proposal\n4  10.5\t3.0\t2.3\n"),
        ("2026_100_.paramnames", "r \t 10^{2}r\nomega_b \t 10^{2}\\omega_b\n"),
        ("log.param", log),
    ];
    let found = read(&files).unwrap();
    let expected =
        Parameters::from_names([("r", 0.03), ("Omega_bh2", 0.023), ("H0", 70.0), ("n_t", 0.2)]).unwrap();
    assert!(
        found.point.iter().zip(expected.iter()).all(|(one, other)| (one.1 - other.1).abs() < 1e-12),
        "{found:?}"
    );
    assert_eq!(found.weight, Some(4.0));
    assert!(read(&files[..2]).unwrap_err().contains("r is scaled"));
}
