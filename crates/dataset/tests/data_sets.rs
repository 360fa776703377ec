//! Making, storing and reading data sets.

use rand::{RngExt, SeedableRng, rngs::ChaCha8Rng};
use sagenet_dataset::{CURVE_POINTS, Curves, DataSet, DataSetError, Design, Prior, Resampling, generate};
use sagenet_files::Existing;
use sagenet_solver::{Engine, Parameters, Solver};
use std::{fs, path::Path};

const VERSION_1: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/stored/data-v1.h5");

fn design(prior: &str, draws: usize, seed: u64) -> Design {
    Design::new(Prior::named_or_file(prior).unwrap(), draws, seed).unwrap()
}

fn contents(path: &Path) -> Result<(Vec<Parameters>, Curves), DataSetError> {
    let data = DataSet::open(path)?;
    Ok((data.points().into(), data.curves(&(0..data.points().len()).collect::<Vec<_>>())?))
}

fn made(design: &Design, threads: usize) -> (Vec<Parameters>, Curves) {
    let folder = tempfile::tempdir().unwrap();
    let (path, pool) = (folder.path().join("data.h5"), rayon::ThreadPoolBuilder::new().num_threads(threads));
    pool.build().unwrap().install(|| generate(design, &path, Existing::Keep, |_| true)).unwrap();
    contents(&path).unwrap()
}

#[test]
fn the_papers_shares_are_reproduced() {
    let folder = tempfile::tempdir().unwrap();
    let census =
        generate(&design("paper", 30_000, 0), &folder.path().join("data.h5"), Existing::Keep, |_| true)
            .unwrap();
    let shares = [(census.kept, 30_000), (census.below_pta, census.kept), (census.past_ligo, census.kept)];
    for ((part, whole), published) in shares.into_iter().zip([85.63, 60.7, 11.6]) {
        assert!((100.0 * part as f64 / whole as f64 - published).abs() < 1.0, "{census}");
    }
}

#[test]
fn the_numbers_depend_on_the_seed_and_not_on_the_threads() {
    assert_eq!(made(&design("wide", 1500, 1), 1), made(&design("wide", 1500, 1), 3));
    assert_ne!(made(&design("wide", 20, 1), 1).0, made(&design("wide", 20, 2), 1).0);
}

#[test]
fn rows_of_either_resampling_and_of_format_version_1_lie_on_the_solvers_curve() {
    let example = concat!(env!("CARGO_MANIFEST_DIR"), "/../../data/priors/example.toml");
    let by_the_papers_rule = design("paper", 50, 3).with_resampling(Resampling::Paper);
    let stored = contents(Path::new(VERSION_1)).unwrap();
    for (points, curves) in [made(&design(example, 50, 3), 2), made(&by_the_papers_rule, 2), stored] {
        assert!(points.len() >= 10);
        let rows = curves.log10_f.chunks(CURVE_POINTS).zip(curves.log10_omega_gw.chunks(CURVE_POINTS));
        for (point, (log10_f, values)) in points.iter().zip(rows) {
            let exact = Solver::new().sample(point, &log10_f[1..CURVE_POINTS - 1]).unwrap();
            assert!(
                log10_f.is_sorted() && (log10_f[CURVE_POINTS - 1] - exact.summary.log10_f_max).abs() < 1e-6
            );
            assert!(
                values[1..]
                    .iter()
                    .zip(exact.log10_omega_gw)
                    .all(|(value, exact)| (value - exact).abs() < 0.02)
            );
        }
    }
}

#[test]
fn a_refused_or_interrupted_run_leaves_the_earlier_file_and_nothing_else() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("data.h5");
    fs::write(&path, "earlier").unwrap();
    let run =
        |existing| generate(&design("paper", 3000, 0), &path, existing, |done| done < 2000).unwrap_err();
    assert!(run(Existing::Keep).to_string().contains("--force"));
    assert!(matches!(run(Existing::Replace), DataSetError::Interrupted));
    assert!(fs::read(&path).unwrap() == b"earlier" && fs::read_dir(&folder).unwrap().count() == 1);
}

#[test]
fn newer_foreign_and_overstated_files_are_refused() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("data.h5");
    for (attribute, value, message) in
        [("format_version", 2, "format version 2"), ("draws", 9_000_000, "too small")]
    {
        fs::copy(VERSION_1, &path).unwrap();
        hdf5::File::open_rw(&path).unwrap().attr(attribute).unwrap().write_scalar::<u32>(&value).unwrap();
        assert!(contents(&path).unwrap_err().to_string().contains(message));
    }
    drop(hdf5::File::create(&path).unwrap());
    assert!(contents(&path).unwrap_err().to_string().contains("no format_version"));
}

#[test]
fn any_cut_or_flipped_bit_is_refused_or_harmless() {
    let (folder, mut random) = (tempfile::tempdir().unwrap(), ChaCha8Rng::seed_from_u64(4));
    let (whole, intact) = (fs::read(VERSION_1).unwrap(), contents(Path::new(VERSION_1)).unwrap());
    for case in 0..600 {
        let (at, mut bytes) =
            (random.random_range(0..if case % 3 == 0 { whole.len() } else { 16_000 }), whole.clone());
        bytes[at] ^= 1 << random.random_range(0..8);
        let (path, cut) = (folder.path().join(format!("{case}.h5")), case % 10 == 0);
        fs::write(&path, if cut { &whole[..at] } else { &bytes }).unwrap();
        match contents(&path) {
            Ok(found) => assert!(!cut && found == intact, "byte {at}"),
            Err(error) => assert!(!error.to_string().contains('\n'), "{error}"),
        }
        fs::remove_file(path).unwrap();
    }
}

#[test]
fn a_damaged_prior_is_refused_or_gives_well_formed_points() {
    let (file, mut random) = (tempfile::NamedTempFile::new().unwrap(), ChaCha8Rng::seed_from_u64(5));
    for _ in 0..2000 {
        let mut bytes = include_bytes!("../../inference/priors/wide.toml").to_vec();
        let at = random.random_range(0..bytes.len());
        bytes[at] = b"-09e.,[]{}=\n\"\xff"[random.random_range(0..14)];
        fs::write(&file, bytes).unwrap();
        match Prior::named_or_file(file.path().to_str().unwrap()) {
            Ok(prior) => assert!(Design::new(prior, 20, 0).unwrap().points().all(|point| point.is_ok())),
            Err(error) => assert!(!error.to_string().contains('\n'), "{error}"),
        }
    }
}

#[test]
fn other_histories_and_their_tables_are_stored_and_read_back() {
    let folder = tempfile::tempdir().unwrap();
    let (prior_path, path) = (folder.path().join("prior.toml"), folder.path().join("data.h5"));
    fs::write(&prior_path, "r = 1e-6\nT_re = 1e4\nDN_re = 3.0\nw_re = { uniform = [-0.2, 1.0] }").unwrap();
    let mut extensions = sagenet_cosmology::Extensions::default();
    extensions.w_table = Some(sagenet_cosmology::WTable::new(vec![[0.0, 0.0], [3.0, 0.9]]).unwrap().into());
    let prior = Prior::with_extensions(prior_path.to_str().unwrap(), &extensions).unwrap();
    generate(&Design::new(prior, 20, 0).unwrap(), &path, Existing::Keep, |_| true).unwrap();
    assert_eq!(*DataSet::open(&path).unwrap().design().prior().extensions(), extensions);
    let (points, curves) = contents(&path).unwrap();
    for (point, log10_f) in points.iter().zip(curves.log10_f.chunks(CURVE_POINTS)) {
        let exact = Solver::new().spectrum_with(point, &extensions).unwrap();
        assert!((log10_f[CURVE_POINTS - 1] - exact.summary().log10_f_max).abs() < 1e-6);
    }
    assert!(points.len() == 20 && points[0] != points[1]);
}
