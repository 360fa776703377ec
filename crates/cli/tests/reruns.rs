//! `fit --from`.

mod common;

use common::{number, sagenet, sagenet_in};
use serde_json::Value;
use std::{collections::BTreeMap, ffi::OsString, fs, path::Path};

const FILES: [(&str, &str); 7] = [
    ("point.yml", "r: 1e-3\nn_t: 0.45\nT_re: 1e7\n"),
    ("prior.toml", "r = { log_uniform = [1e-10, 1.0] }\nn_t = { uniform = [-1.0, 1.0] }\nT_re = 1e7\n"),
    ("noise.txt", "f,psd\n1e-3,1e-38\n1e-2,1e-40\n1e-1,1e-38\n"),
    ("search.txt", "f,C,sigma\n20,1e-9,1e-8\n21,-2e-9,1e-8\n22,3e-9,1e-8\n"),
    ("w.txt", "N,w\n0,0.2\n1,0.9\n"),
    ("power.txt", "f [Hz],P\n1e-20,1e-11\n1e-3,1e-5\n1e12,1e-5\n"),
    ("peak.yml", "primordial: power.txt\nT_re: 1e7\n"),
];
const FIT: &str = "fit --inject point.yml --detector noise.txt:psd --detector litebird --years 2 --lvk search.txt --cbc \
    --neff 3,0.3 --gaussian n_t=0.4,0.2 --prior prior.toml --w-table w.txt --h0 70 --omega-at 25 --samples 1000 --seed 5";

fn project() -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    fs::create_dir(folder.path().join("work")).unwrap();
    FILES.iter().for_each(|(name, text)| fs::write(folder.path().join("work").join(name), text).unwrap());
    folder
}

fn contents(folder: &Path) -> BTreeMap<OsString, Vec<u8>> {
    let files = fs::read_dir(folder).unwrap().map(Result::unwrap);
    files.map(|file| (file.file_name(), fs::read(file.path()).unwrap())).collect()
}

#[track_caller]
fn fitted(folder: &Path, arguments: &str, out: &str) -> BTreeMap<OsString, Vec<u8>> {
    let run = sagenet_in(folder, &format!("{arguments} --out {out}"), "");
    assert_eq!(run.code, 0, "{}", run.stderr);
    contents(&folder.join(out))
}

#[test]
fn a_fit_is_repeated_to_the_byte_from_anywhere_and_only_on_the_same_data() {
    let top = project();
    let (top, work) = (top.path(), top.path().join("work"));
    let first = fitted(&work, FIT, "fit");
    ["point.yml", "prior.toml", "w.txt"].iter().for_each(|name| fs::remove_file(work.join(name)).unwrap());
    assert!(fitted(top, "fit --from work/fit --threads 1", "again") == first);
    fs::rename(&work, top.join("moved")).unwrap();
    assert!(fitted(top, "fit --from moved/fit", "after_a_move") == first);

    fs::write(top.join("moved/search.txt"), FILES[3].1.replace("3e-9", "4e-9")).unwrap();
    sagenet_in(top, "fit --from moved/fit", "").assert_refused("search.txt has changed since the fit");
    fs::remove_file(top.join("moved/search.txt")).unwrap();
    sagenet_in(top, "fit --from moved/fit", "").assert_refused("search.txt: there is no such file");
    fs::write(top.join("search.txt"), FILES[3].1).unwrap();
    assert!(fitted(top, "fit --from moved/fit", "from_here") == first);
}

#[test]
fn a_flag_changes_one_thing() {
    let top = project();
    let work = top.path().join("work");
    fitted(&work, FIT, "fit");
    let chain = |arguments: &str| {
        fitted(&work, &format!("{arguments} --force"), "other").remove(&OsString::from("chain.txt"))
    };
    for (change, before, after) in [
        ("--seed 6", "--seed 5", "--seed 6"),
        ("--years 3", "--years 2", "--years 3"),
        ("--detector lisa", "--detector noise.txt:psd --detector litebird", "--detector lisa"),
        ("--lvk-h0 60", "--cbc", "--cbc --lvk-h0 60"),
        ("--inject peak.yml", "point.yml", "peak.yml"),
        ("--neff --without cbc,h0", "--cbc --neff 3,0.3", "--neff"),
    ] {
        let direct = FIT.split_whitespace().collect::<Vec<_>>().join(" ").replace(before, after);
        let direct = if change.contains(",h0") { direct.replace("--h0 70", "") } else { direct };
        assert!(chain(&format!("fit --from fit {change}")) == chain(&direct), "{change}");
    }
    sagenet_in(&work, "fit --from fit --without bbn", "").assert_refused("no such thing");
    sagenet_in(&work, "fit --from fit --bins 5", "").assert_refused("--bins needs --pta");
}

#[test]
fn a_potential_and_a_source_are_repeated() {
    let top = project();
    let work = top.path().join("work");
    fs::write(work.join("a.toml"), "A = { log_uniform = [1e-12, 1e-6] }").unwrap();
    for fit in [
        "--potential t-model --shape p=4 --w-re potential --planck",
        "--source omega=A*f^n --shape n=0 --prior a.toml --lvk search.txt",
    ] {
        let first = fitted(&work, &format!("fit {fit} --samples 1000 --force"), "fit");
        assert!(fitted(&work, "fit --from fit --force", "again") == first, "{fit}");
        let summary: Value = serde_json::from_slice(&first[&OsString::from("summary.json")]).unwrap();
        assert!(number(&summary["effective_samples"]) >= 1000.0);
    }
}

#[test]
fn an_older_folder_says_what_it_lacks() {
    for version in ["v1", "v2"] {
        sagenet(&format!("fit --from crates/cli/tests/stored/fit-{version}"))
            .assert_refused("lacks its specification");
        let report = |flags: &str| sagenet(&format!("report crates/cli/tests/stored/fit-{version} {flags}"));
        report("--priors").assert_refused("lacks its specification");
        let run = report("");
        assert!(
            run.code == 0
                && run.stdout.contains("ln Z")
                && run.stdout.contains("lacks")
                && run.stderr.contains("no best fit")
        );
    }
}

/// It is what `fit` wrote, with its chain and its curves cut short, and with its data file beside them.
#[test]
fn a_stored_folder_with_its_specification_is_repeated_reported_on_and_drawn() {
    let (stored, out) = ("crates/cli/tests/stored/fit-v2-whole", tempfile::tempdir().unwrap());
    let again = sagenet(&format!("fit --from {stored} --out {} --format json", out.path().display()))
        .lines()
        .remove(0);
    let compared =
        sagenet(&format!("compare {stored} {0} --plot {0}/both.svg --format json", out.path().display()));
    assert!(number(&compared.lines()[0]["fits"][1]["ln_bayes_factor"]) > -0.05 && compared.stderr.is_empty());
    assert_eq!(fs::read_to_string(out.path().join("both.svg")).unwrap().matches("median and 68%").count(), 2);
    let report = sagenet(&format!("report {stored} --format json")).lines().remove(0);
    assert!((number(&report["best"]["parameters"]["n_t"]) - number(&again["injected"]["n_t"])).abs() < 2e-3);
    assert!(report["warnings"][0].is_null(), "{report}");
}
