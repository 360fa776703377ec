//! The public Rust items that came with fits and forecasts, with their signatures. If this stops compiling,
//! so do users' programs. The earlier items are in `crates/training/tests/released_api.rs`.
#![allow(clippy::type_complexity, reason = "the signatures are spelled out on purpose")]

use sagenet_cosmology::{
    Background, Boundary, Engine, Expansion, Extensions, Fallback, Interpolation, MOST_TABLE_ROWS,
    NoSpectrum, Parameter, ParameterError, Parameters, ParametersBuilder, PrimordialTable, Samples, Spectrum,
    Summary, TableError, WTable, Waves, constants,
};
use sagenet_emulator::Emulator;
use sagenet_files::{Existing, PointReader, ReadError, Row};
use sagenet_inference::{
    Column, Fit, FitError, LEVELS, Limit, Marginal, OutputFolder, OwnLikelihood, Posterior, Prior,
    PriorError, Progress, Statistics,
};
use sagenet_observations::{
    Abundances, Bbn, Binaries, Detector, FreeSpectrum, Likelihood, Lvk, Mock, Neff, Network, NoiseKind,
    ObservationError, Pta, Snr, Source, characteristic_strain,
};
use sagenet_plot::{Axis, Corner, Figure, Panel, Sensitivity, Series, Variable};
use sagenet_solver::{History, Solver};
use std::{
    error::Error,
    fmt::{Debug, Display},
    path::Path,
    sync::Arc,
};

type Observed<T> = Result<T, ObservationError>;
type Solved<T> = Result<T, NoSpectrum>;

fn is_copy<T: Copy + Debug + PartialEq + Send + Sync + 'static>() {}
fn is_clone<T: Clone + Debug + Send + Sync + 'static>() {}
fn is_shared<T: Debug + Send + Sync + 'static>() {}
fn is_error<T: Error + Send + Sync + 'static>() {}
fn is_comparable<T: PartialEq>() {}
fn is_displayed<T: Display>() {}

#[test]
fn tables_and_expansions() {
    use Parameter::*;
    assert_eq!(Parameter::EXTENDED[..5], [WStiff, WRe, WEarly, DnEarly, NtRun]);
    assert!(Parameter::every().count() >= 16 && WRe.is_extended() && WRe.bounds() == [-0.2, 1.0]);
    let _: (usize, f64, f64) = (MOST_TABLE_ROWS, constants::HZ_PER_INVERSE_MPC, constants::SPEED_OF_LIGHT);
    let _: fn(&Parameters, f64) -> f64 = Parameters::kappa_at;
    let _: fn(&ParametersBuilder, Parameter) -> Option<f64> = ParametersBuilder::get;
    let _ = ParameterError::TwoEarlyEras { dn_early: 1.0 };

    let _: fn(Vec<[f64; 2]>) -> Result<WTable, TableError> = WTable::new;
    let _: fn(Vec<[f64; 2]>) -> Result<PrimordialTable, TableError> = PrimordialTable::new;
    let _: (fn(&WTable) -> &[[f64; 2]], fn(&PrimordialTable) -> &[[f64; 2]]) =
        (WTable::rows, PrimordialTable::rows);
    let _: [fn(&PrimordialTable) -> &[f64]; 2] = [PrimordialTable::log10_f, PrimordialTable::log10_shape];
    let _: fn(&PrimordialTable, f64) -> f64 = PrimordialTable::log10_shape_at;
    let _ = |TableError { row, problem, .. }| -> (Option<usize>, String) { (row, problem) };
    let _ = (is_error::<TableError>, is_clone::<WTable>, is_comparable::<PrimordialTable>);

    let Extensions { w_table, primordial, neutrino_damping, .. } = Extensions::default();
    let _: (Option<Arc<WTable>>, Option<Arc<PrimordialTable>>, bool) =
        (w_table, primordial, neutrino_damping);
    let _: fn(&Extensions, &ParametersBuilder) -> Result<Parameters, ParameterError> = Extensions::point;
    let _: fn(&Extensions, &Extensions) -> Extensions = Extensions::overridden_by;
    let names: Vec<&'static str> = Extensions::default().names().collect();
    assert!(names.is_empty() && Extensions::default().is_empty());
    let _ = (is_clone::<Extensions>, is_comparable::<Extensions>, is_clone::<Expansion>, is_copy::<Boundary>);

    let _: fn(&Parameters, &Extensions) -> Solved<Expansion> = Expansion::new;
    let _: fn(Background) -> Expansion = Expansion::from;
    let _: fn(&Expansion, f64) -> Solved<Expansion> = Expansion::with_waves;
    let _: (fn(&Expansion) -> &Background, fn(&Expansion) -> &Extensions) =
        (Expansion::background, Expansion::extensions);
    let _: [fn(&Expansion, f64) -> f64; 3] =
        [Expansion::log10_f_horizon, Expansion::sigma, Expansion::log10_power];
    let _: fn(&Expansion) -> Vec<Boundary> = Expansion::boundaries;
    let _ = |one: Boundary| -> (&'static str, &'static str, f64) { (one.subscript, one.name, one.ln_a) };
}

#[test]
fn engines() {
    let _: fn(Summary, Vec<f64>, Vec<f64>, Interpolation) -> Solved<Spectrum> = Spectrum::new;
    let _: fn(Spectrum, Option<[f64; 2]>) -> Spectrum = Spectrum::with_unresolved;
    let _: fn(Spectrum, Option<Arc<PrimordialTable>>) -> Spectrum = Spectrum::with_primordial_table;
    let _: fn(&Spectrum) -> Option<&Arc<PrimordialTable>> = Spectrum::primordial_table;
    let _: fn(&Spectrum) -> Interpolation = Spectrum::interpolation;
    let _ = [Interpolation::Linear, Interpolation::Spline];

    type Both = Fallback<Emulator, Solver>;
    let _: fn(&Both, &Parameters, &Extensions) -> Solved<Spectrum> = Both::spectrum_with;
    let _: fn(&Both, &[Parameters], &Extensions) -> Vec<Solved<Spectrum>> = Both::spectra_with;
    let _: fn(&Both, &[Parameters], &Extensions) -> Vec<(Solved<Spectrum>, bool)> = Both::answers;
    let _: fn(&Solver, &Parameters, &Extensions, &[f64]) -> Solved<History> = Solver::history_with;
    let _: fn(&Solver, &Expansion) -> Waves<'static> = Solver::waves_on;
    let _ = |history: History| -> Expansion { history.expansion };

    let (point, both) = (
        Parameters::from_names([("r", 0.01)]).unwrap(),
        Both::new(Emulator::compact().unwrap(), Solver::new()),
    );
    let mut waves: Waves<'_> = both.waves(&point, &Extensions::default()).unwrap();
    let _: Solved<Samples> = waves.sample(&[0.0]);
    let _: (&Parameters, Option<&Arc<PrimordialTable>>) = (waves.parameters(), waves.primordial_table());
    let _ = Waves::new(&point, *waves.summary(), None, |log10_f| Ok(log10_f.to_vec()));
    let _ = [Waves::none(&point), Waves::of_spectrum(&point, both.spectrum(&point).unwrap())];
    assert_eq!(both.handed_over(), 0);

    let mut damped = Extensions::default();
    damped.neutrino_damping = true;
    let refusal = Emulator::compact().unwrap().spectrum_with(&point, &damped).unwrap_err();
    assert!(matches!(refusal, NoSpectrum::Unsupported { name: "neutrino_damping", .. }));
    assert!(!refusal.is_ruled_out());
}

#[test]
fn files_and_figures() {
    let _: fn(&Path) -> Result<WTable, ReadError> = sagenet_files::read_w_table;
    let _: fn(&Path) -> Result<PrimordialTable, ReadError> = sagenet_files::read_primordial;
    let _: fn(&Path, std::fs::File) -> Result<PointReader, ReadError> = PointReader::of_file;
    let _: fn(&PointReader, &ParametersBuilder) -> Vec<String> = PointReader::notes;
    let _: fn(&Row) -> &ParametersBuilder = Row::values;
    let _: fn(&Row, &ParametersBuilder, &Extensions) -> Result<(Parameters, Extensions), ReadError> =
        Row::point_with;

    let _: fn(&str, &[f64], [f64; 2], Option<f64>) -> Variable = Variable::new;
    let _: fn(Vec<Variable>) -> Corner = Corner::new;
    let _: fn(&str, Corner) -> Figure = Figure::of_corner;
    let _: fn(Axis, [f64; 2]) -> Axis = Axis::within;
    let _ = [Series::dashes([(0.0, 0.0)]), Series::area([(0.0, 0.0)], 0.5)];
    let _: Sensitivity = (String::new(), Vec::<[f64; 2]>::new());
    let _: fn(&str, &[Sensitivity], [&[f64]; 2]) -> Panel = sagenet_plot::sensitivity_panel;
    let _: fn(&str, &[(String, Spectrum, f64)], &[Sensitivity], bool) -> Panel = sagenet_plot::forecast_panel;
    let _ = (is_clone::<Corner>, is_clone::<Variable>);
}

#[test]
fn likelihoods() {
    let _: fn(&Path) -> Observed<FreeSpectrum> = FreeSpectrum::open;
    let _ = |one: FreeSpectrum| -> ([Vec<f64>; 3], Vec<Source>) {
        ([one.hertz, one.grid, one.ln_density], one.sources)
    };
    let _: fn(&FreeSpectrum, usize, Option<f64>) -> Observed<Pta> = Pta::new;
    let _: (fn(&Pta) -> Option<f64>, fn(&Pta) -> Option<String>) = (Pta::detected_floor, Pta::note);
    let _: fn(&Pta) -> &[f64] = Pta::log10_f;
    let _: fn(&Pta, &mut Waves<'_>, Option<Binaries>) -> Solved<f64> = Pta::ln_likelihood;
    let _: fn(&Pta, Binaries) -> Vec<f64> = Pta::log10_h2_omega_of;
    let _: fn(&Pta) -> Vec<(f64, Vec<[f64; 2]>)> = Pta::densities;
    let binaries = Binaries::new(-15.0, Binaries::CIRCULAR_GAMMA).unwrap();
    assert_eq!((binaries.log10_amplitude, binaries.gamma, Pta::DEFAULT_BINS), (-15.0, 13.0 / 3.0, 14));
    assert_eq!(Binaries::NAMES, ["log10_A_bhb", "gamma_bhb"]);

    assert!(matches!(Lvk::open(&["absent"], Lvk::DEFAULT_REFERENCE_H0), Err(ObservationError::File(_))));
    let _: fn([&[f64]; 3], f64, Vec<Source>) -> Observed<Lvk> = Lvk::from_columns;
    let _: fn(&Lvk, &mut Waves<'_>) -> Solved<f64> = Lvk::ln_likelihood;
    let _: (fn(&Lvk) -> &[[f64; 3]], fn(&Lvk, f64) -> Vec<[f64; 2]>) = (Lvk::rows, Lvk::sensitivity);

    let _: (fn(f64, f64) -> Observed<Neff>, fn(Neff, f64) -> Observed<Neff>) =
        (Neff::new, Neff::with_standard);
    let _: fn(&Neff, &Waves<'_>) -> f64 = Neff::ln_likelihood;
    let _: fn(&Bbn, &Waves<'_>) -> bool = Bbn::rules_out;
    let _: fn(&Bbn, &Waves<'_>) -> Observed<Abundances> = Bbn::abundances;
    let _: fn(&Bbn, &Waves<'_>) -> Observed<f64> = Bbn::ln_likelihood;
    let _ = |one: Abundances| -> [f64; 2] { [one.helium, one.deuterium] };

    let _: (fn(Arc<Pta>) -> _, fn(Arc<Lvk>) -> _, fn(Arc<Mock>) -> _) =
        (Likelihood::Pta, Likelihood::Lvk, Likelihood::Mock);
    let _ = [Likelihood::Neff(Neff::default()), Likelihood::Bbn(Bbn::new()), Likelihood::Bbn(Bbn::default())];
    let _: fn(&Likelihood, &mut Waves<'_>, Option<Binaries>) -> Observed<f64> = Likelihood::ln_likelihood;
    let _: (fn(&Likelihood) -> String, fn(&Likelihood) -> Vec<Source>) =
        (Likelihood::description, Likelihood::sources);
    let _: (fn(String, String) -> Source, fn(&str, &[f64]) -> Source) = (Source::new, Source::of_numbers);
    let _ = |one: Source| -> [String; 2] { [one.name, one.sha256] };
    let _: [fn(String) -> _; 2] = [ObservationError::Setting, ObservationError::OutsideTable];
    let _: (fn(ReadError) -> ObservationError, fn(NoSpectrum) -> ObservationError) =
        (From::from, ObservationError::Spectrum);
    let _ = (is_copy::<Neff>, is_copy::<Bbn>, is_copy::<Binaries>, is_copy::<Abundances>, is_shared::<Lvk>);
    let _ = (is_clone::<Pta>, is_clone::<FreeSpectrum>, is_clone::<Likelihood>, is_clone::<Source>);
    let _ = (is_comparable::<FreeSpectrum>, is_comparable::<Source>, is_error::<ObservationError>);
}

#[test]
fn detectors() {
    let names: Vec<_> = Detector::built_in().iter().map(|one| one.name().to_owned()).collect();
    assert_eq!(names, ["ska", "lisa", "taiji", "tianqin", "decigo", "bbo", "et", "ce", "aplus"]);
    let _ = [NoiseKind::Psd, NoiseKind::Asd, NoiseKind::H2Omega, NoiseKind::Omega];
    let _: fn(&str) -> Observed<Detector> = Detector::named_or_file;
    let _: fn(&Path, Option<NoiseKind>, bool) -> Observed<Detector> = Detector::from_file;
    let _: fn(Detector, f64) -> Observed<Detector> = Detector::with_years;
    let _: (fn(&Detector) -> &str, fn(&Detector) -> [f64; 2]) = (Detector::label, Detector::band_hz);
    let _: [fn(&Detector) -> f64; 2] = [Detector::years, Detector::threshold];
    let _: [fn(&Detector, f64) -> f64; 2] = [Detector::noise, Detector::foregrounds];
    let _: fn(&Detector, f64) -> Vec<[f64; 2]> = Detector::sensitivity;
    let _: (String, Vec<Sensitivity>) = Detector::curves(&[], Detector::DETECTION_SNR);
    let _: fn(f64, f64) -> f64 = characteristic_strain;

    let _: (fn(Vec<Detector>) -> Network, fn(&Network) -> &[Detector]) = (Network::new, Network::detectors);
    let _: fn(&Network, &mut Waves<'_>) -> Solved<Vec<Snr>> = Network::snr;
    let _ = |one: Snr| -> [f64; 2] { [one.without_foregrounds, one.with_foregrounds] };
    let _: fn(Vec<Detector>, &dyn Engine, &Parameters, &Extensions) -> Observed<Mock> = Mock::new;
    let _: (fn(&Mock) -> &Parameters, fn(&Mock) -> &Extensions) = (Mock::truth, Mock::extensions);
    let _: (fn(&Mock) -> &Spectrum, fn(&Mock) -> &[(Detector, Snr)]) = (Mock::spectrum, Mock::detectors);
    let _: fn(&Mock, &mut Waves<'_>) -> Solved<f64> = Mock::ln_likelihood;
    let _ =
        (is_clone::<Detector>, is_copy::<Snr>, is_copy::<NoiseKind>, is_shared::<Network>, is_shared::<Mock>);
}

#[test]
fn priors() {
    let _: fn(&str, &ParametersBuilder, &Extensions) -> Result<Prior, PriorError> = Prior::open;
    let _: fn(&str, &str, &ParametersBuilder, &Extensions) -> Result<Prior, PriorError> = Prior::parse;
    let _: [fn(&Prior) -> &str; 2] = [Prior::name, Prior::text];
    let _: (fn(&Prior) -> &Extensions, fn(&Prior) -> bool) = (Prior::extensions, Prior::names_binaries);
    let _ = |error: PriorError| -> [String; 2] { [error.name, error.problem] };
    let _ = (is_clone::<Prior>, is_clone::<PriorError>, is_error::<PriorError>, is_copy::<Marginal>);

    let prior = Prior::named_or_file("paper").unwrap();
    let marginals: Vec<(Parameter, Marginal)> = prior.marginals().clone().collect();
    assert_eq!(marginals.iter().map(|entry| entry.0).collect::<Vec<_>>(), Parameter::ALL);
    let Marginal { bounds, logarithmic, zero_share, normal, .. } = marginals[0].1;
    assert_eq!((bounds, logarithmic, zero_share, normal), ([1e-25, 1.0], true, 0.0, None::<[f64; 2]>));
    assert!(marginals[0].1.varies());
    let point: Result<Parameters, ParameterError> =
        prior.point_at(|index| if index == 1 { 1.0 } else { 0.0 });
    assert_eq!(point.unwrap()[Parameter::Nt], 6.0);
}

#[test]
fn fits() {
    let _: (fn(Fit, bool) -> Fit, fn(Fit, u64) -> Fit) = (Fit::with_binaries, Fit::with_seed);
    let _: fn(Fit, usize) -> Fit = Fit::with_threads;
    let _: (usize, [f64; 5]) = (Fit::DEFAULT_SAMPLES, LEVELS);
    let _ =
        |one: Progress| -> (usize, f64, f64) { (one.evaluations, one.prior_share, one.effective_samples) };
    let _ = |one: Column| -> (String, Vec<f64>, Statistics, f64, Option<f64>, [f64; 2], bool) {
        let _: String = one.latex();
        (one.name, one.samples, one.statistics, one.best, one.truth, one.bounds, one.is_derived)
    };
    let _ =
        |one: Statistics| -> (f64, f64, [f64; 5], Limit) { (one.mean, one.sigma, one.quantiles, one.limit) };
    let _ = [Limit::TwoSided, Limit::Upper(0.0), Limit::Lower(0.0), Limit::Neither];
    let _ = |error: FitError| match error {
        FitError::Prior(PriorError { problem: text, .. })
        | FitError::Setting(text)
        | FitError::Threads(text)
        | FitError::Likelihood { point: text, cause: ObservationError::Setting(_) } => text,
        FitError::OwnLikelihood(cause) => cause.to_string(),
        FitError::NoDrawFits { draws } => draws.to_string(),
        FitError::Write(sagenet_files::WriteError::Exists { .. })
        | FitError::Plot(sagenet_plot::PlotError::Ending { .. })
        | FitError::Interrupted => String::new(),
        _ => String::new(),
    };
    let _: fn(&Path, Existing) -> Result<OutputFolder, FitError> = OutputFolder::new;
    let _: fn(&OutputFolder, &Posterior) -> Result<(), FitError> = OutputFolder::save;
    let _: fn(Posterior, &str) -> Posterior = Posterior::with_engine_name;
    let _: (fn(&Posterior) -> &[Column], fn(&Posterior) -> Vec<f64>) =
        (Posterior::columns, Posterior::ln_likelihoods);
    let _: [fn(&Posterior) -> f64; 3] =
        [Posterior::ln_z, Posterior::ln_z_error, Posterior::effective_samples];
    let _: [fn(&Posterior) -> usize; 2] = [Posterior::evaluations, Posterior::handed_over];
    let _: (fn(&Posterior) -> Option<f64>, fn(&Posterior) -> Vec<String>) =
        (Posterior::ln_bayes_factor, Posterior::warnings);
    let _: [fn(&Posterior) -> Figure; 2] = [Posterior::corner_figure, Posterior::spectrum_figure];
    let _: (fn(&Posterior) -> Panel, fn(&Posterior) -> serde_json::Value) =
        (Posterior::spectrum_panel, Posterior::to_json);
    let _ = (is_clone::<Fit>, is_clone::<Posterior>, is_clone::<Column>, is_clone::<OutputFolder>);
    let _ = (is_copy::<Progress>, is_copy::<Statistics>, is_displayed::<Posterior>, is_error::<FitError>);

    let (fixed, extensions) = (ParametersBuilder::default(), Extensions::default());
    let prior = Prior::parse("mine", "r = 0.01\nn_t = { uniform = [-1, 0] }", &fixed, &extensions).unwrap();
    let fit = Fit::new(prior, Vec::<Likelihood>::new()).unwrap().with_samples(1000).unwrap();
    let engine = Emulator::compact().unwrap();
    assert!(matches!(fit.run(&engine, |_| true), Err(FitError::Setting(_))));
    let own: &mut OwnLikelihood<'_> = &mut |points| Ok(points.iter().map(|one| one[Parameter::Nt]).collect());
    let posterior = fit.run_with(&engine, Some(own), |_| true).unwrap();
    // The mean of e^x from -1 to 0.
    assert!(posterior.has_converged() && (posterior.ln_z().exp() - 0.632).abs() < 0.03);
}
