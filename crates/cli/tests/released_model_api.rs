//! The public Rust items that came with potentials, own models, maps and public data, with their signatures. If this
//! stops compiling, so do users' programs. The earlier items are in `released_fit_api.rs`.
#![allow(clippy::type_complexity, reason = "the signatures are spelled out on purpose")]

use sagenet_cosmology::{
    Background, Engine, Extensions, Inflation, Inflaton, NoSpectrum, Parameter, ParameterError, Parameters,
    ParametersBuilder, PrimordialPower, PrimordialTable, Saturation, Spectrum, Summary, TableError, WTable,
    Waves,
};
use sagenet_fetch::{FetchError, PUBLIC_DATA, PublicData, Store};
use sagenet_files::{PointReader, ReadError, Row};
use sagenet_inference::{
    Comparison, Derived, Distributions, Draw, Fit, FitError, FixedPoint, Grid, Map, MapAxis, Marginal, Model,
    OutputFolder, OwnError, PaperModel, Point, Posterior, PotentialModel, PriorError, Reach,
};
use sagenet_inflation::{Choice, Potential, PotentialError, ShapeNumber};
use sagenet_observations::{
    BModes, Bbn, Citation, CompactBinaries, DataSet, DefaultPrior, Detector, FitContext, Foreground,
    FreeSpectrum, Gaussian, Injection, Input, Likelihood, Lvk, Measurement, Mock, Neff, NoiseKind,
    ObservationError, Overlay, Planck, Pta, Snr, SnrKind, Source,
};
use sagenet_output::{Existing, Folder, WriteError};
use sagenet_plot::{Figure, FigureFormat, Panel, PlotError};
use sagenet_solver::Solver;
use std::{
    error::Error,
    fmt::{Debug, Display},
    io::{self, Write},
    path::{Path, PathBuf},
    sync::Arc,
};

type Observed<T> = Result<T, ObservationError>;
type Fitted<T> = Result<T, FitError>;
type Shaped<T> = Result<T, PotentialError>;
type Curves = Vec<(String, Vec<[f64; 2]>)>;

fn is_copy<T: Copy + Debug + PartialEq + Send + Sync + 'static>() {}
fn is_clone<T: Clone + Debug + Send + Sync + 'static>() {}
fn is_default<T: Clone + Debug + Default + Send + Sync>() {}
fn is_error<T: Error + Send + Sync + 'static>() {}
fn is_displayed<T: Display>() {}
fn is_data<T: DataSet + 'static>() {}
fn is_a_model<T: Model + Clone + 'static>() {}

#[test]
fn potentials_and_saturation() {
    use Parameter::*;
    assert_eq!(Inflaton::SETS, [R, Nt, DnRe, Cr, NtRun]);
    assert_eq!(Inflation::NAMES, ["n_s", "n_s_run", "r", "n_t", "N_star", "DN_re", "H_end"]);
    assert_eq!(Potential::NAMES, ["starobinsky", "e-model", "t-model", "monomial", "natural", "hilltop"]);
    let _ = |one: Inflation| -> [f64; 8] {
        [one.n_s, one.n_s_run, one.r, one.n_t, one.n_t_run, one.n_star, one.dn_re, one.h_end_gev]
    };
    let _: fn(&Inflation) -> [f64; 7] = Inflation::values;
    let _ = |one: Inflaton| -> (String, Vec<(String, f64)>, Option<f64>) {
        (one.potential, one.shape, one.phi_start)
    };
    let _ = |one: Summary| -> (bool, Option<Inflation>) { (one.saturated, one.inflation) };
    let _ = |one: Extensions| -> (Saturation, Option<Arc<Inflaton>>) { (one.saturation, one.potential) };
    let _: (fn(&Background) -> Option<&Inflation>, fn(&Background) -> bool) =
        (Background::inflation, Background::is_saturated);
    let _: fn(&Waves<'static>) -> PrimordialPower = Waves::primordial;
    assert_eq!(
        ["cut", "reject", "ignore"].map(|name| name.parse().ok()),
        [Saturation::Cut, Saturation::Reject, Saturation::Ignore].map(Some)
    );
    let _ = |reason: NoSpectrum| match reason {
        NoSpectrum::Saturated { log10_f, .. } => log10_f.to_string(),
        NoSpectrum::NoInflation { reason, .. } => reason,
        _ => String::new(),
    };
    let _ = [
        ParameterError::UnknownSaturation { name: String::new() },
        ParameterError::SetByPotential { name: "r" },
    ];
    let _: fn(Vec<[f64; 2]>) -> Result<WTable, TableError> = WTable::of_forward_rows;
    let _: (fn(&WTable) -> String, fn(&PrimordialTable) -> String) =
        (WTable::description, PrimordialTable::description);
    let _: fn(&PrimordialTable) -> Vec<String> = PrimordialTable::warnings;

    let _: (fn(&str) -> Shaped<Potential>, fn(&Potential) -> &str) = (Potential::parse, Potential::text);
    let _: (fn(&Potential) -> &[ShapeNumber], fn(&Potential, &str) -> bool) =
        (Potential::numbers, Potential::has_number);
    let _: for<'a> fn(&'a Potential, &str, f64) -> Shaped<(&'a str, f64)> = Potential::plain;
    let _: fn(&Potential, &[(String, f64)], Option<f64>) -> Shaped<Vec<f64>> = Potential::checked;
    let _: fn(&Potential, &[(String, f64)], Option<f64>) -> Shaped<Arc<Inflaton>> = Potential::inflaton;
    let _ = |one: ShapeNumber| -> (String, Option<f64>, [f64; 2], Option<[f64; 2]>) {
        (one.name, one.default, one.allowed, one.usual_range)
    };
    let _ = |one: Choice| -> (Option<Arc<Potential>>, Vec<(String, f64)>, Option<f64>) {
        (one.potential, one.shape, one.phi_start)
    };
    let _: fn(&Choice, &Choice) -> Choice = Choice::overridden_by;
    let _: fn(&Choice) -> Shaped<Option<&Arc<Potential>>> = Choice::checked_potential;
    let _: fn(&Choice) -> Shaped<Option<Arc<Inflaton>>> = Choice::inflaton;
    let _ = (is_copy::<Inflation>, is_copy::<Saturation>, is_clone::<Inflaton>, is_displayed::<Inflaton>);
    let _ =
        (is_clone::<Potential>, is_default::<Choice>, is_error::<PotentialError>, is_displayed::<Saturation>);

    let mut extensions = Extensions::default();
    extensions.potential = Some(Potential::parse("starobinsky").unwrap().inflaton(&[], None).unwrap());
    let point = extensions.point(&Parameters::builder()).unwrap();
    assert!(point.is_for_a_potential() && point[R] == 0.0 && point.to_builder().get(R).is_none());
}

#[test]
fn files_figures_and_public_data() {
    let _: fn(&str, io::Empty, Option<&Path>, Choice) -> Result<PointReader, ReadError> =
        PointReader::with_potential;
    let _: (fn(&PointReader) -> &[String], fn(&Row) -> Option<f64>) = (PointReader::warnings, Row::weight);
    let _: fn(&Path, &'static [&'static str], Existing) -> Result<Folder, WriteError> = Folder::new;
    let _: fn(&Folder, &[(&str, Vec<u8>)]) -> Result<(), WriteError> = Folder::write;
    let _: fn(&Figure, FigureFormat) -> Result<Vec<u8>, PlotError> = Figure::to_bytes;
    for format in [FigureFormat::Svg, FigureFormat::Pdf, FigureFormat::Png] {
        assert_eq!(FigureFormat::of_ending(format.ending()), Some(format));
    }

    let _: (&[PublicData], fn(&str) -> Option<&'static PublicData>) = (PUBLIC_DATA, PublicData::named);
    let _ = |one: &PublicData| -> (&'static str, &'static str, bool) {
        (one.name, one.title, one.is_of_pulsars())
    };
    let _: (fn() -> Store, fn(&Store, &PublicData) -> PathBuf) = (Store::from_environment, Store::folder_of);
    let _: (fn(&Store, &PublicData) -> Vec<String>, fn(&Store, &PublicData) -> bool) =
        (Store::addresses_of, Store::holds);
    type Report = fn(sagenet_fetch::Progress<'_>) -> bool;
    let _: Report = |one| one.address.is_empty() || one.total == Some(one.bytes);
    let _: fn(&Store, &PublicData, Report) -> Result<(), FetchError> = Store::fetch;
    let _: fn(&Store, &Path, Report) -> Result<(FreeSpectrum, usize), FetchError> = Store::pulsars;
    let _ = |error: FetchError| match error {
        FetchError::Download { address: text, .. }
        | FetchError::Damaged { problem: text, .. }
        | FetchError::Setting(text) => text,
        FetchError::Folder { .. } | FetchError::Data(_) | FetchError::Interrupted => String::new(),
        _ => String::new(),
    };
}

/// It overrides every method.
#[derive(Debug)]
struct OwnData;

impl DataSet for OwnData {
    fn description(&self) -> String {
        "mine".into()
    }
    fn ln_likelihood(&self, waves: &mut Waves<'_>, inputs: &[f64]) -> Observed<f64> {
        Ok(waves.parameters()[Parameter::Nt] + inputs[0])
    }
    fn label(&self) -> String {
        "my label".into()
    }
    fn inputs(&self) -> Vec<Input> {
        vec![
            Input::named("dust")
                .with_label("d", "")
                .within([0.0, 1.0])
                .with_prior(DefaultPrior::Uniform([0.0, 1.0])),
        ]
    }
    fn citations(&self) -> Vec<Citation> {
        vec![Citation::new("my data", "my paper")]
    }
    fn sources(&self) -> Vec<Source> {
        Vec::new()
    }
    fn measurements(&self) -> Vec<Measurement> {
        vec![Measurement::new("mine", "my data")]
    }
    fn exclusion(&self, _: &mut Waves<'_>, _: &[f64]) -> Observed<f64> {
        Ok(0.0)
    }
    fn overlay(&self) -> Overlay {
        Overlay::default()
    }
    fn adapted_to(self: Arc<Self>, fit: &FitContext) -> Observed<Option<Arc<dyn DataSet>>> {
        assert!(fit.varies("n_t") && fit.has_prior_for("slope"));
        Ok(None)
    }
    fn astrophysics(&self) -> Option<&'static str> {
        Some("dust")
    }
    fn astrophysical_spectrum(&self, inputs: &[f64]) -> Vec<[f64; 2]> {
        vec![[-9.0, inputs[0] - 12.0], [-8.0, inputs[0] - 12.0]]
    }
    fn parameters_without_waves(&self) -> &'static [Parameter] {
        &[]
    }
    fn injection(&self) -> Option<Injection<'_>> {
        None
    }
}

#[derive(Debug)]
struct OwnModel;

impl Model for OwnModel {
    fn point(&self, draw: &Draw) -> Result<Point, OwnError> {
        PaperModel::default().point(&draw.with_given(draw.given().with(Parameter::Nt, -draw.inputs()[0])))
    }
    fn points(&self, draws: &[Draw]) -> Result<Vec<Point>, OwnError> {
        draws.iter().map(|draw| self.point(draw)).collect()
    }
    fn inputs(&self) -> Vec<Input> {
        vec![Input::named("slope")]
    }
    fn outputs(&self) -> Vec<Parameter> {
        vec![Parameter::Nt]
    }
    fn derived(&self) -> Vec<Derived> {
        vec![Derived::new(Input::named("end"), |waves| Ok(waves.summary().log10_f_re))]
    }
    fn extensions(&self) -> Extensions {
        Extensions::default()
    }
}

#[test]
fn own_data_and_an_own_model_still_fit() {
    let prior = Distributions::parse("mine", "r = 0.01\nslope = { uniform = [0, 1] }").unwrap();
    let fit =
        Fit::of(prior, Arc::new(OwnModel), vec![Arc::new(OwnData)]).unwrap().with_samples(1000).unwrap();
    let posterior = fit.with_derived(Derived::omega_at(25.0).unwrap()).run(&Solver::new(), |_| true).unwrap();
    let names: Vec<&str> = posterior.columns().iter().map(|column| column.name.as_str()).collect();
    assert_eq!(names, ["slope", "dust", "delta_neff_gw", "log10_f_max", "end", "omega_gw_25Hz", "n_t"]);
    // Against dust alone, Z gains the mean of e^x from -1 to 0.
    assert!((posterior.ln_bayes_factor().unwrap().exp() - 0.632).abs() < 0.03);
    assert!(
        posterior.to_string().contains("my paper")
            && posterior.spectrum_figure().to_svg().unwrap().contains("dust")
    );
}

#[test]
fn data_sets_and_detectors() {
    let _ = (is_data::<Pta>, is_data::<Lvk>, is_data::<CompactBinaries>, is_data::<Neff>, is_data::<Bbn>);
    let _ = (is_data::<BModes>, is_data::<Planck>, is_data::<Gaussian>, is_data::<Mock>);
    let _: (usize, fn() -> BModes, fn() -> Planck) = (BModes::BANDS, BModes::new, Planck::new);
    let _: (fn(&BModes, &Waves<'_>) -> f64, fn(&BModes, &Waves<'_>) -> Vec<f64>) =
        (BModes::r_eff, BModes::tensor_bands);
    let _: fn(&[String]) -> Observed<Planck> = Planck::with_free;
    let _: fn(&str, f64, f64) -> Observed<Gaussian> = Gaussian::new;
    let _: (&str, fn(Lvk) -> CompactBinaries) = (CompactBinaries::NAME, CompactBinaries::new);
    let _: (fn(Mock) -> Mock, fn(&Likelihood) -> Arc<dyn DataSet>) =
        (Mock::marginalised, Likelihood::data_set);
    let _: fn(Vec<Measurement>) -> Observed<()> = Measurement::require_distinct;
    let _: fn(&FreeSpectrum) -> Option<String> = FreeSpectrum::normalisation_note;
    let _: fn(&Path) -> Result<Source, ReadError> = Source::of_file;
    let _ = |one: Source| -> [Option<String>; 3] { [one.address, one.reference, one.title] };
    let _ = |one: Citation| -> [String; 2] { [one.subject, one.reference] };
    let _ = |one: FitContext| -> (Vec<String>, Vec<String>, bool) {
        (one.varying, one.in_prior, one.wants_astrophysics)
    };
    let _ = |one: Overlay| -> (Option<[f64; 2]>, String, [Curves; 2], Vec<(f64, Vec<[f64; 2]>)>) {
        (one.span, one.caption, [one.curves, one.bounds], one.violins)
    };
    let _: fn(Injection<'_>) -> (&Parameters, &Extensions, &Spectrum) =
        |one| (one.parameters, one.extensions, one.spectrum);
    let _ = |one: Input| -> (String, String, Option<DefaultPrior>, [f64; 2]) {
        (one.name, one.label, one.default_prior, one.allowed)
    };
    let _ = [
        DefaultPrior::Fixed(0.0),
        DefaultPrior::LogUniform([Neff::PLANCK_SIGMA, Neff::PLANCK_MEAN]),
        DefaultPrior::Normal { mean: 0.0, sigma: 1.0 },
    ];

    use Foreground::*;
    assert_eq!(Foreground::ALL[..4], [Galactic, Extragalactic, Stellar, Supermassive]);
    assert!(
        Foreground::ALL.iter().all(|one| one.name().parse::<Foreground>().is_ok_and(|read| read == *one))
    );
    let _: fn(Foreground, f64, f64) -> f64 = Foreground::h2_omega;
    let _: fn(Detector, Foreground, f64) -> Observed<Detector> = Detector::with_foreground;
    let _: (fn(&Detector) -> bool, fn(&Detector, f64, f64) -> f64) =
        (Detector::takes_years, Detector::noise_with);
    let _ = [NoiseKind::Omega, NoiseKind::CharacteristicStrain];
    assert_eq!(
        SnrKind::ALL[..3],
        [SnrKind::WithoutForegrounds, SnrKind::WithForegrounds, SnrKind::Marginalised]
    );
    let _: [fn(SnrKind) -> &'static str; 2] = [SnrKind::key, SnrKind::convention];
    let _: [fn(SnrKind, &Snr) -> f64; 2] = [SnrKind::of, |_, snr| snr.marginalised];
}

#[test]
fn priors_models_and_posteriors() {
    type Read = Result<Distributions, PriorError>;
    let _: (fn(&str) -> Read, fn(Distributions, Distributions) -> Read) =
        (Distributions::open, Distributions::joined);
    let _: fn(Distributions, &ParametersBuilder) -> Distributions = Distributions::with_fixed;
    let _: [fn(&Distributions) -> &str; 2] = [Distributions::name, Distributions::text];
    let prior = Distributions::open("paper").unwrap().with_value("mine", 2.0);
    assert!(prior.names().any(|name| name == "mine") && prior.median_of("mine").unwrap() == Some(2.0));
    let _ = |one: Marginal| -> Option<[f64; 2]> { one.normal };

    let _: fn(&ParametersBuilder, Extensions) -> Result<Point, OwnError> = Point::new;
    let _ = |one: Point| -> (Parameters, Extensions) { (one.parameters, one.extensions) };
    let _: fn(Extensions) -> PaperModel = PaperModel::new;
    let _: fn(Arc<Potential>, Option<f64>, Extensions) -> PotentialModel = PotentialModel::new;
    let _: fn(&PotentialModel) -> Fitted<Distributions> = PotentialModel::default_prior;
    let _ = (
        is_a_model::<PaperModel>,
        is_a_model::<PotentialModel>,
        is_clone::<Point>,
        is_clone::<Draw>,
        is_clone::<Derived>,
    );
    let _: (fn(&Fit) -> &[String], fn(OwnError) -> FitError) = (Fit::notes, FitError::Model);

    let _: fn(&Posterior) -> Vec<(&str, &[f64])> = Posterior::inputs;
    let _: (fn(&Posterior) -> Vec<f64>, fn(&Posterior) -> f64) =
        (Posterior::ln_posteriors, Posterior::saturated_share);
    let _: (fn(&Posterior) -> Panel, fn(&Posterior) -> Figure) =
        (Posterior::overview_panel, Posterior::overview_figure);
    let _: fn(&Posterior) -> Option<Figure> = Posterior::ns_r_figure;
    let _: fn(OutputFolder, FigureFormat) -> OutputFolder = OutputFolder::with_figures;
    let _: fn(&[PathBuf]) -> Fitted<Comparison> = Comparison::open;
    let _: (fn(&Comparison) -> bool, fn(&Comparison) -> serde_json::Value) =
        (Comparison::has_converged, Comparison::to_json);
    let _ = (is_displayed::<Comparison>, is_clone::<Comparison>, is_clone::<Distributions>);
}

#[test]
fn maps() {
    let _: (usize, fn(&str, [f64; 2], bool) -> Fitted<MapAxis>) = (MapAxis::DEFAULT_POINTS, MapAxis::new);
    let _: (fn(MapAxis, usize) -> Fitted<MapAxis>, fn(&MapAxis) -> &str) =
        (MapAxis::with_points, MapAxis::name);
    let _: (fn(&MapAxis) -> Option<Parameter>, fn(&MapAxis) -> Vec<f64>) =
        (MapAxis::parameter, MapAxis::values);
    let _: (fn(&MapAxis, &str) -> bool, fn(f64, SnrKind) -> Fitted<Reach>) = (MapAxis::varies, Reach::new);
    let _ = |one: FixedPoint| -> (ParametersBuilder, Choice, Extensions) {
        (one.values, one.choice, one.extensions)
    };
    let _: fn([MapAxis; 2], &FixedPoint, Vec<Detector>, Vec<Arc<dyn DataSet>>) -> Fitted<Map> = Map::new;
    let _: fn(Map, usize) -> Map = Map::with_threads;
    let _: fn(&Map, &dyn Engine, fn(f64) -> bool) -> Fitted<Grid> = Map::run;
    let _: (fn(&Grid) -> &[MapAxis; 2], fn(&Grid) -> &[f64], fn(&Grid) -> &[bool]) =
        (Grid::axes, Grid::delta_neff_gw, Grid::saturated);
    let _ = |grid: &Grid| {
        let _: (Vec<&'static str>, Vec<(&str, &[f64])>) =
            (grid.statuses().collect(), grid.exclusions().collect());
        let _: (Vec<(&Detector, &[f64])>, bool) =
            (grid.snr(SnrKind::default()).collect(), grid.is_allowed(0));
    };
    let _: [fn(&Grid, &mut dyn Write) -> io::Result<()>; 2] = [Grid::write_csv, Grid::write_json];
    let _: (fn(&Grid, Reach) -> String, fn(&Grid, Reach) -> Panel, fn(&Grid, Reach) -> Figure) =
        (Grid::summary, Grid::panel, Grid::figure);
    let _ = (is_default::<FixedPoint>, is_clone::<MapAxis>, is_clone::<Grid>);
}
