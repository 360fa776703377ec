//! The released Rust items for spectra, data sets and training, with their signatures. If this stops compiling,
//! so do users' programs. Those for fits are in `crates/cli/tests/released_fit_api.rs`.
#![allow(clippy::type_complexity, reason = "the signatures are spelled out on purpose")]

use sagenet_cosmology::{
    Background, Engine, NoSpectrum, Parameter, ParameterError, Parameters, ParametersBuilder,
    PrimordialPower, Samples, Spectrum, Summary, constants,
};
use std::{
    error::Error,
    fmt::{Debug, Display},
    hash::Hash,
    io,
    path::{Path, PathBuf},
    str::FromStr,
};

fn is_copy<T: Copy + Debug + Send + Sync + 'static>() {}
fn is_clone<T: Clone + Debug + Send + Sync + 'static>() {}
fn is_error<T: Error + Send + Sync + 'static>() {}
fn is_comparable<T: PartialEq>() {}
fn is_named<T: Display + FromStr<Err = E> + Eq, E>() {}

/// An engine that implements only what the release required.
struct Outside;

impl Engine for Outside {
    fn spectrum(&self, _: &Parameters) -> Result<Spectrum, NoSpectrum> {
        Err(NoSpectrum::Failed { cause: String::new() })
    }
}

#[test]
fn parameters() {
    use Parameter::*;
    fn is_key<T: Ord + Hash>() {}
    assert_eq!(Parameter::ALL, [R, Nt, Kappa10, TRe, DnRe, Cr, DnEff, OmegaBh2, OmegaCh2, H0, As]);
    let _ = (is_copy::<Parameter>, is_key::<Parameter>, is_named::<Parameter, ParameterError>);
    let _: fn(Parameter) -> &'static str = Parameter::name;
    let _: fn(Parameter) -> Option<f64> = Parameter::default_value;
    let _: fn(Parameter, f64) -> Result<(), ParameterError> = Parameter::check;

    let _ = (is_copy::<Parameters>, is_comparable::<Parameters>);
    let _ = (is_copy::<ParametersBuilder>, is_comparable::<ParametersBuilder>, ParametersBuilder::default);
    let _: fn() -> ParametersBuilder = Parameters::builder;
    let _: fn(&Parameters) -> ParametersBuilder = Parameters::to_builder;
    let _: fn(&Parameters) -> bool = Parameters::has_consistency_relation;
    let _: fn(ParametersBuilder, Parameter, f64) -> ParametersBuilder = ParametersBuilder::with;
    let _: fn(&mut ParametersBuilder, Parameter, f64) -> Result<(), ParameterError> =
        ParametersBuilder::insert;
    let _: fn(ParametersBuilder, &ParametersBuilder) -> ParametersBuilder = ParametersBuilder::overridden_by;
    let _: fn(&ParametersBuilder) -> Result<Parameters, ParameterError> = ParametersBuilder::build;
    let point = Parameters::from_names([("r", 0.5)]).unwrap();
    assert!(point.iter().map(|(parameter, _)| parameter).eq(Parameter::ALL.iter().copied()));
    assert_eq!((point[R], point.to_string()), (0.5, "r=0.5".into()));

    let _ = (is_error::<ParameterError>, is_clone::<ParameterError>, is_comparable::<ParameterError>);
    let _ = [
        ParameterError::UnknownName { name: String::new(), suggestion: Some(R) },
        ParameterError::Missing { parameter: R },
        ParameterError::GivenTwice { parameter: R, first: 0.0, second: 0.0 },
        ParameterError::NotAllowed { parameter: R, value: 0.0 },
        ParameterError::Amplitude { r: 0.0, a_s: 0.0 },
    ];
}

#[test]
fn backgrounds_spectra_and_engines() {
    use constants::*;
    let _ =
        [H100_PER_SECOND, F_PIVOT_HZ, NEUTRINO_OVER_PHOTON, OMEGA_PHOTON_H2, DELTA_NEFF_LIMIT, PTA_BIN_HZ];
    let _: [[f64; 2]; 2] = [PTA_BAND_HZ, LIGO_BAND_HZ];

    let _ = (is_copy::<Background>, is_copy::<PrimordialPower>);
    let _: fn(&Parameters) -> Result<Background, NoSpectrum> = Background::new;
    let _: fn(&Background, f64) -> Result<Background, NoSpectrum> = Background::with_waves;
    let _: fn(&Background) -> &Parameters = Background::parameters;
    let _: fn(&Background) -> &PrimordialPower = Background::primordial;
    let _: fn(&Background) -> Summary = Background::summary;
    let _: [fn(&Background) -> f64; 12] = [
        Background::h0,
        Background::delta_neff_gw,
        Background::delta_neff,
        Background::dn_re,
        Background::ln_a_inf,
        Background::ln_a_re,
        Background::log10_f_re,
        Background::log10_f_inf,
        Background::log10_f_max,
        Background::log10_f_min,
        Background::kappa_s,
        Background::kappa_r,
    ];
    let _: [fn(&Background, f64) -> f64; 2] = [Background::log10_f_horizon, Background::sigma];
    let _: [fn(&Background) -> Option<f64>; 2] =
        [Background::ln_a_kination_end, Background::ln_a_matter_equality];
    let _: fn(&PrimordialPower) -> f64 = PrimordialPower::tilt;
    let _: fn(&PrimordialPower, f64) -> f64 = PrimordialPower::log10_at;

    let _ = (is_copy::<Summary>, is_clone::<Samples>, is_clone::<Spectrum>, is_clone::<NoSpectrum>);
    let _ = (is_comparable::<(Summary, Samples, Spectrum, NoSpectrum)>, is_error::<NoSpectrum>);
    let _ = |of: Summary| -> [f64; 4] { [of.delta_neff_gw, of.log10_f_min, of.log10_f_max, of.log10_f_re] };
    let _ = |of: Samples| -> (Summary, Vec<f64>) { (of.summary, of.log10_omega_gw) };
    let _: fn(&Summary, f64) -> bool = Summary::covers;
    let _: fn(&Spectrum) -> &Summary = Spectrum::summary;
    let _: [fn(&Spectrum) -> &[f64]; 2] = [Spectrum::log10_f, Spectrum::log10_omega_gw];
    let _: fn(&Spectrum) -> Option<[f64; 2]> = Spectrum::unresolved;
    let _: fn(&Spectrum, &[f64]) -> Samples = Spectrum::sample;

    let (engine, point): (&dyn Engine, _) = (&Outside, Parameters::from_names([("r", 0.5)]).unwrap());
    let _: Result<Samples, NoSpectrum> = engine.sample(&point, &[]);
    let _: Vec<Result<Spectrum, NoSpectrum>> = engine.spectra(&[point]);
    let _: Vec<Result<Samples, NoSpectrum>> = engine.samples(&[point], &[]);
    let _: usize = engine.batch_size();
    let outcomes = [
        NoSpectrum::Rejected { delta_neff: 0.0 },
        NoSpectrum::Invalid { dn_re: 0.0 },
        NoSpectrum::OutOfRange { parameter: Parameter::R, value: 0.0, range: String::new() },
        NoSpectrum::Failed { cause: String::new() },
    ];
    assert_eq!(outcomes.map(|outcome| outcome.status()), ["rejected", "invalid", "out_of_range", "failed"]);
}

#[test]
fn the_solver() {
    use sagenet_solver::{
        Background, Engine, History, Instructions, Method, ModeHistory, NoSpectrum, Parameter, Parameters,
        Samples, SettingError, Solver, Spectrum, Summary,
    };
    let _: Option<(Parameter, Samples, Spectrum, Summary)> = None;
    let _: &dyn Engine = &Solver::default();
    let _ =
        (is_copy::<Solver>, is_copy::<Method>, is_named::<Method, SettingError>, is_error::<SettingError>);
    let _ = [SettingError::Method(String::new()), SettingError::Tolerance(0.0), SettingError::MaxPoints(0)];
    let _: fn(Solver, Method) -> Solver = Solver::with_method;
    let _: fn(Solver, f64) -> Result<Solver, SettingError> = Solver::with_tolerance_dex;
    let _: fn(Solver, usize) -> Result<Solver, SettingError> = Solver::with_max_points;
    let _: fn(Solver, Instructions) -> Solver = Solver::with_instructions;
    let _: fn(&Solver, &Parameters) -> Result<Background, NoSpectrum> = Solver::background;
    let _: fn(&Solver, &Parameters, &[f64]) -> Result<History, NoSpectrum> = Solver::history;
    let _ = (is_clone::<History>, is_clone::<ModeHistory>, is_copy::<Instructions>);
    let _ = |of: History| -> (Background, [Vec<f64>; 4], Vec<ModeHistory>) {
        (of.background, [of.ln_a, of.sigma, of.log10_f_horizon, of.delta_neff_gw], of.modes)
    };
    let _ = |of: ModeHistory| -> (f64, Vec<f64>) { (of.log10_f, of.transfer) };
    let _: [fn() -> Instructions; 3] = [Instructions::detect, Instructions::portable, Instructions::default];
    let _: fn() -> Vec<sagenet_vector::Instructions> = Instructions::available;
    let solver = Solver::new();
    assert_eq!(
        (solver.method(), solver.tolerance_dex(), solver.max_points()),
        (Method::default(), 2e-3, 256)
    );
    assert_eq!([Method::Fast, Method::Diffsol].map(|method| method.to_string()), ["fast", "diffsol"]);
}

#[test]
fn the_emulators() {
    use sagenet_emulator::{
        Emulator, Engine, Instructions, ModelError, NoSpectrum, Parameter, Parameters, Samples, Spectrum,
        Summary,
    };
    let _: Option<(NoSpectrum, Parameter, Parameters, Samples, Spectrum, Summary)> = None;
    let _ = (is_clone::<Emulator>, is_error::<ModelError>);
    let _: [fn() -> Result<Emulator, ModelError>; 2] = [Emulator::compact, Emulator::lstm];
    let _: [fn(PathBuf) -> Result<Emulator, ModelError>; 2] = [Emulator::from_file, Emulator::named_or_file];
    let _: fn(&[u8]) -> Result<Emulator, ModelError> = Emulator::from_bytes;
    let _: fn(Emulator, Instructions) -> Emulator = Emulator::with_instructions;
    let emulator = Emulator::named_or_file("compact").unwrap();
    let _: &dyn Engine = &emulator;
    assert!(emulator.metadata("ranges").is_some());
}

#[test]
fn files_and_figures() {
    use sagenet_files::{
        Existing, PendingFile, PointReader, ReadError, Row, WriteError, read_frequencies, write,
    };
    use sagenet_plot::{Axis, COLOURS, Figure, FigureFile, Panel, PlotError, Series, spectra_panel};
    let _ = (is_error::<ReadError>, is_error::<WriteError>, is_error::<PlotError>, is_clone::<Row>);
    let _: fn(&ReadError) -> Option<usize> = ReadError::line;
    let _: fn(&str) -> Result<Vec<f64>, ReadError> = read_frequencies;
    let _: fn(&Path) -> Result<PointReader, ReadError> = PointReader::open;
    let _: fn(&str, io::Stdin) -> Result<PointReader, ReadError> = PointReader::new;
    let _: fn(&PointReader) -> Option<String> = PointReader::note;
    let _: fn(&mut PointReader) -> Option<Result<Row, ReadError>> = Iterator::next;
    let _: fn(&Row, &ParametersBuilder) -> Result<Parameters, ReadError> = Row::point;
    let _: fn(Existing, &Path) -> Result<(), WriteError> = Existing::check;
    let _: fn(&Path, Existing) -> Result<PendingFile, WriteError> = PendingFile::create;
    let _: fn(&PendingFile) -> &Path = PendingFile::path;
    let _: fn(PendingFile) -> Result<(), WriteError> = PendingFile::commit;
    let _: fn(&Path, &[u8], Existing) -> Result<(), WriteError> = write;
    let _ = |path: PathBuf, cause: io::Error| {
        [WriteError::Exists { path: path.clone() }, WriteError::Io { path, cause }]
    };
    assert_eq!([false, true].map(Existing::replace_if), [Existing::Keep, Existing::Replace]);

    let _ = is_clone::<(Axis, Figure, FigureFile, Panel, Series)>;
    let _: [[u8; 3]; 7] = COLOURS;
    let _ = [Axis::linear(""), Axis::log(""), Axis::frequency(), Axis::omega_gw()];
    let _ = [Series::line([(0.0, 0.0)]), Series::dots([]), Series::rings([]), Series::histogram([0.0])];
    let _: fn(Series, String) -> Series = Series::named;
    let _: fn(Series, usize) -> Series = Series::coloured;
    let _: fn(&str, Axis, Axis) -> Panel = Panel::new;
    let _: fn(Panel, Series) -> Panel = Panel::with;
    let _: fn(Panel, &str, f64) -> Panel = Panel::with_marker;
    let _: fn(Panel) -> Panel = Panel::with_detector_bands;
    let _: fn(&str, &[(String, Spectrum)]) -> Panel = spectra_panel;
    let _: fn(&str, usize, Vec<Panel>) -> Figure = Figure::new;
    let _: fn(&Figure) -> Result<String, PlotError> = Figure::to_svg;
    let _: fn(&Path, Existing) -> Result<FigureFile, PlotError> = FigureFile::new;
    let _: fn(&FigureFile, &Figure) -> Result<(), PlotError> = FigureFile::save;
    let _ = |path, cause, error| {
        [PlotError::Ending { path }, PlotError::Drawing { cause }, PlotError::Write(error)]
    };
}

#[test]
fn data_sets_and_training() {
    use sagenet_dataset::{
        CURVE_POINTS, Census, Curves, DataSet, DataSetError, Design, Marginal, Prior, Resampling, generate,
    };
    use sagenet_training::{Evaluate, Train, TrainingError};
    let _ = (is_clone::<(Census, Curves, Design, Prior)>, is_copy::<(Marginal, Resampling)>);
    let _: fn(&str) -> Result<Prior, DataSetError> = Prior::named_or_file;
    let _: [fn(&Prior) -> &str; 2] = [Prior::name, Prior::text];
    let _ = |of: Marginal| -> ([f64; 2], bool, f64, bool) {
        (of.bounds, of.logarithmic, of.zero_share, of.varies())
    };
    let _: fn(Prior, usize, u64) -> Result<Design, DataSetError> = Design::new;
    let _: fn(Design, Resampling) -> Design = Design::with_resampling;
    let _: fn(&Design) -> &Prior = Design::prior;
    let _ = |of: Design| -> (usize, u64, Resampling, String) {
        (of.draws(), of.seed(), of.resampling(), of.command())
    };
    let _ = |of: Design| -> Result<Vec<Parameters>, DataSetError> { of.points().collect() };
    let _: fn(&Design, &Path, sagenet_files::Existing, fn(usize) -> bool) -> Result<Census, DataSetError> =
        generate;
    let _ = |of: Census| -> ([usize; 4], String) {
        ([of.kept, of.left_out, of.below_pta, of.past_ligo], of.to_string())
    };
    let _: fn(&Path) -> Result<DataSet, DataSetError> = DataSet::open;
    let _: fn(&DataSet) -> &Design = DataSet::design;
    let _: [fn(&DataSet) -> &[Parameters]; 2] = [DataSet::points, DataSet::left_out];
    let _: fn(&DataSet) -> &[f64] = DataSet::delta_neff_gw;
    let _: fn(&DataSet, &[usize]) -> Result<Curves, DataSetError> = DataSet::curves;
    let _ = |of: Curves| -> [Vec<f64>; 2] { [of.log10_f, of.log10_omega_gw] };
    let _ = |error: DataSetError| {
        use DataSetError::*;
        matches!(
            error,
            Prior { name: _, problem: _ }
                | Draws { draws: _, limit: _ }
                | Missing { path: _ }
                | Damaged { path: _, problem: _ }
                | Newer { path: _, found: _ }
                | Solver { point: _, cause: _ }
                | Write(_)
                | Interrupted
        )
    };
    let prior = Prior::named_or_file("paper").unwrap();
    assert!(prior.marginals().map(|(parameter, _)| parameter).eq(Parameter::ALL.iter().copied()));
    assert_eq!((CURVE_POINTS, Resampling::default()), (256, Resampling::Smooth));
    let _ = Resampling::Paper;

    let _: fn(&Train) -> Result<String, TrainingError> = Train::run;
    let _: fn(&Evaluate) -> Result<String, TrainingError> = Evaluate::run;
    let _ = (<Train as clap::Parser>::parse, <Evaluate as clap::Parser>::parse, is_error::<DataSetError>);
    let _ = |error: TrainingError| {
        use TrainingError::*;
        matches!(
            error,
            DataSet(_)
                | Write(_)
                | Model(_)
                | Plot(_)
                | Recipe { name: _, problem: _ }
                | DeviceNotBuilt { device: _ }
                | NoCudaDevice
                | UnfitData { problem: _ }
                | EarlierRun { folder: _ }
                | Checkpoint { path: _, problem: _ }
                | Weights { problem: _ }
                | Diverged { step: _, kept: _ }
                | Interrupted { step: _ }
        )
    };
}

#[test]
fn priors_of_data_sets() {
    use sagenet_cosmology::Extensions;
    use sagenet_dataset::{DataSetError, Marginal, Prior};
    let _: fn(&str, &Extensions) -> Result<Prior, DataSetError> = Prior::with_extensions;
    let _: fn(&Prior) -> &Extensions = Prior::extensions;
    let prior = Prior::named_or_file("wide").unwrap();
    let marginals: Vec<(Parameter, Marginal)> = prior.marginals().collect();
    assert_eq!((marginals.len(), prior.point_at(|_| 1.0).unwrap()[Parameter::H0]), (11, 100.0));
}
