//! `sagenet map`.

use crate::{
    Failure,
    common_flags::Format,
    data_flags::DataFlags,
    detector_flags::tell_of_subtraction,
    finder::{engine_named, opened},
    input::{only_point, progress_bar},
    point_flags::PointFlags,
    tell,
};
use sagenet_cosmology::{Parameter, ParametersBuilder, internal::Field};
use sagenet_files::internal::parse_number;
use sagenet_inference::{Map, MapAxis, Reach};
use sagenet_inflation::ModelSpec;
use sagenet_observations::{Detector, SnrKind};
use sagenet_output::{Existing, catch_interrupts, interrupted};
use sagenet_plot::FigureFile;
use std::{
    io::{self, BufWriter, Write},
    path::PathBuf,
};

#[derive(Clone, Copy, clap::ValueEnum)]
enum Noise {
    /// The amplitudes of the noise and of the foregrounds are unknown
    Marginalised,
    /// Both are known
    WithForegrounds,
    /// The noise is known, and there are no foregrounds
    WithoutForegrounds,
}

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  sagenet map --r 0.01 --cr 1 --x T_re=1:1e7:log --y kappa10=1e-7:1e2:log --detector lisa --detector et --neff --bbn
  sagenet map --potential t-model --t-re 1e3 --x alpha=0.1:30:log --y w_re=0:1 --detector bbo --detector litebird --bmodes --planck

Without --detector it shows all nine. Exit codes: 1 if the result cannot be written, 2 for input that cannot be read.")]
pub(crate) struct MapArguments {
    /// The number across: a parameter, or one of the potential's shape
    #[arg(long, value_name = "NAME=FROM:TO[:log]", value_parser = axis, help_heading = "Map")]
    x: MapAxis,
    /// The number up
    #[arg(long, value_name = "NAME=FROM:TO[:log]", value_parser = axis, help_heading = "Map")]
    y: MapAxis,
    /// The points on each axis
    #[arg(long, default_value_t = MapAxis::DEFAULT_POINTS, value_name = "N", help_heading = "Map")]
    points: usize,
    /// The SNR from which a detector reaches a point
    #[arg(long, default_value_t = Detector::DETECTION_SNR, value_name = "X", allow_hyphen_values = true, help_heading = "Map")]
    snr: f64,
    /// Which SNR that is
    #[arg(
        long,
        value_enum,
        default_value = "marginalised",
        conflicts_with = "marginalise",
        help_heading = "Map"
    )]
    snr_kind: Noise,
    /// The source of spectra. An emulator hands the solver what is outside its range
    #[arg(long, default_value = "solver", value_name = "solver|compact|FILE", help_heading = "Map")]
    engine: PathBuf,
    /// Threads to use [default: one for each core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024), help_heading = "Map")]
    threads: Option<u16>,
    #[command(flatten)]
    data: DataFlags,
    /// A summary, or the whole grid as csv or json
    #[arg(
        long,
        value_enum,
        default_value = "table",
        hide_possible_values = true,
        value_name = "table|csv|json",
        help_heading = "Output"
    )]
    format: Format,
    /// The figure, as .svg, .pdf or .png [default with a summary: runs/map-N.svg, the first that is free]
    #[arg(long, value_name = "FILE", help_heading = "Output")]
    plot: Option<PathBuf>,
    /// Replace the figure if it exists
    #[arg(long, help_heading = "Output")]
    force: bool,
    /// A file with one point. Flags and the axes override it
    #[arg(long, value_name = "FILE", help_heading = "Point")]
    params: Option<PathBuf>,
    #[command(flatten)]
    point: PointFlags,
}

fn axis(text: &str) -> Result<MapAxis, String> {
    const ADVICE: &str = "write it like w_re=0:1 or T_re=1:1e7:log";
    let (name, range) = text.split_once('=').ok_or(ADVICE)?;
    let (ends, logarithmic) = match range.split(':').collect::<Vec<_>>()[..] {
        [from, to] => ([from, to], false),
        [from, to, "log"] => ([from, to], true),
        _ => return Err(ADVICE.into()),
    };
    let [Some(from), Some(to)] = ends.map(parse_number) else { return Err(ADVICE.into()) };
    MapAxis::new(name.trim(), [from, to], logarithmic).map_err(|error| error.to_string())
}

impl MapArguments {
    /// The flags over any file's point, without what the axes vary.
    fn fixed(&self) -> Result<ModelSpec, Failure> {
        let (axes, mut flags) = ([&self.x, &self.y], self.point.spec()?);
        let Some(path) = &self.params else { return Ok(flags) };
        // The axes' first values stand in for what the file leaves out.
        for axis in axes {
            match Field::of_keyword(axis.name()) {
                Ok(field) => field.insert(&mut flags.values, axis.values()[0])?,
                Err(_) => flags.choice.shape.push((axis.name().into(), axis.values()[0])),
            }
        }
        let mut fixed = ModelSpec::of(&only_point(path, &flags, "map around")?)?;
        self.point.switches()(&mut fixed.extensions);
        if flags.choice.w_re_from_the_potential {
            (fixed.values, fixed.choice.w_re_from_the_potential) =
                (fixed.values.without(Parameter::WRe), true);
        }
        fixed.values =
            axes.iter().filter_map(|axis| axis.parameter()).fold(fixed.values, ParametersBuilder::without);
        fixed.choice.shape.retain(|number| axes.iter().all(|axis| !axis.varies(&number.0)));
        Ok(fixed)
    }

    fn figure_path(&self) -> Option<PathBuf> {
        let mut paths = (1u32..).map(|number| PathBuf::from(format!("runs/map-{number}.svg")));
        let first_free = || paths.find(|path| path.symlink_metadata().is_err());
        self.plot.clone().or_else(|| (self.format == Format::Table).then(first_free)?)
    }
}

pub(crate) fn run(arguments: &MapArguments) -> Result<bool, Failure> {
    let kind = match arguments.snr_kind {
        Noise::Marginalised => SnrKind::Marginalised,
        Noise::WithForegrounds => SnrKind::WithForegrounds,
        Noise::WithoutForegrounds => SnrKind::WithoutForegrounds,
    };
    let (reach, path) = (Reach::new(arguments.snr, kind)?, arguments.figure_path());
    let file =
        path.as_ref().map(|path| FigureFile::new(path, Existing::replace_if(arguments.force))).transpose()?;
    let fixed = arguments.fixed()?;
    let (engine, detectors) = (engine_named(&arguments.engine)?, arguments.data.detectors.named_or_all()?);
    tell_of_subtraction(&detectors);
    let mut data = opened(&arguments.data.real_data(Vec::new())?, None, &*engine)?;
    data.extend(arguments.data.mock_data(detectors.clone(), &*engine)?);
    let axes = [
        arguments.x.clone().with_points(arguments.points)?,
        arguments.y.clone().with_points(arguments.points)?,
    ];
    let map = Map::new(axes, &fixed, detectors, data)?.with_threads(arguments.threads.map_or(0, usize::from));

    catch_interrupts();
    let bar = progress_bar(Some(1000));
    let grid = map.run(&*engine, |done| {
        bar.set_position((1000.0 * done) as u64);
        bar.set_message(format!("{:.0}%", 100.0 * done));
        !interrupted()
    });
    bar.finish_and_clear();
    let grid = grid?;
    grid.warnings().iter().for_each(|warning| tell("warning", warning));

    // Each of the two is tried whatever becomes of the other.
    let drawn = file.map(|file| file.save(&grid.figure(reach))).transpose();
    let mut out = BufWriter::new(io::stdout().lock());
    let printed = match arguments.format {
        Format::Table => write!(out, "{}", grid.summary(reach)),
        Format::Csv => grid.write_csv(&mut out),
        Format::Json => grid.write_json(&mut out),
    };
    let printed = printed.and_then(|()| out.flush());
    drawn?;
    path.iter().for_each(|path| tell("note", format!("the figure is {}", path.display())));
    printed.map(|()| true).map_err(Failure::Output)
}
