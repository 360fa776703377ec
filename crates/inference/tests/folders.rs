//! A posterior that is saved, and opened again.

use sagenet_cosmology::{Extensions, ParametersBuilder};
use sagenet_files::Existing;
use sagenet_inference::{Fit, OutputFolder, Posterior, Prior};
use sagenet_observations::{Likelihood, Neff};
use sagenet_solver::Solver;
use std::{collections::BTreeMap, ffi::OsString, fs, path::Path};

fn save(posterior: &Posterior, folder: &Path) -> BTreeMap<OsString, String> {
    OutputFolder::new(folder, Existing::Keep).unwrap().save(posterior).unwrap();
    let files = fs::read_dir(folder).unwrap().map(Result::unwrap);
    files.map(|file| (file.file_name(), fs::read_to_string(file.path()).unwrap())).collect()
}

fn posterior() -> Posterior {
    let text = "r = { log_uniform = [1e-3, 1] }\nT_re = 1e7\nDN_eff = { normal = [0.5, 0.2] }";
    let prior = Prior::parse("test", text, &ParametersBuilder::default(), &Extensions::default()).unwrap();
    let fit = Fit::new(prior, vec![Likelihood::Neff(Neff::default())]).unwrap().with_samples(1000).unwrap();
    fit.run(&Solver::new(), |_| true).unwrap()
}

#[test]
fn an_opened_posterior_is_the_saved_one_and_writes_the_same_files() {
    let (folder, posterior) = (tempfile::tempdir().unwrap(), posterior());
    let files = save(&posterior, &folder.path().join("first"));
    let opened = Posterior::open(&folder.path().join("first")).unwrap();
    assert_eq!((opened.to_string(), opened.inputs()), (posterior.to_string(), posterior.inputs()));
    assert!(
        opened.ln_likelihoods() == posterior.ln_likelihoods()
            && opened.ln_posteriors() != opened.ln_likelihoods()
    );
    for (name, text) in save(&opened, &folder.path().join("second")) {
        assert!(files[&name] == text, "{name:?}");
    }
}

#[test]
fn a_file_that_is_cut_short_or_newer_is_refused() {
    let folder = tempfile::tempdir().unwrap();
    let files = save(&posterior(), folder.path());
    let refusal = |name: &str, change: &dyn Fn(&str) -> String| {
        let (path, text) = (folder.path().join(name), &files[&OsString::from(name)]);
        fs::write(&path, change(text)).unwrap();
        let message = Posterior::open(folder.path()).unwrap_err().to_string();
        fs::write(&path, text).unwrap();
        assert!(message.contains(name), "{message}");
        message
    };
    for name in ["chain.txt", "summary.json", "posterior.json", "chain.ranges", "chain.paramnames"] {
        refusal(name, &|text| text[..text.floor_char_boundary(text.len() / 3)].into());
    }
    let whole_rows = |text: &str| text.split_inclusive('\n').take(11).collect();
    assert!(refusal("chain.txt", &whole_rows).contains("10 of its"));
    let newer = |text: &str| text.replacen("\"format_version\":", "\"format_version\":9", 1);
    assert!(refusal("posterior.json", &newer).contains("newer release"));
}
