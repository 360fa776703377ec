//! A flag for each parameter, table and switch of a point.

use crate::{Failure, tell_of};
use clap::{Arg, ArgMatches, Args, Command, FromArgMatches};
use sagenet_cosmology::{
    Backreaction, Extensions, Parameter, ParametersBuilder, Reheating, Saturation, internal::readable,
};
use sagenet_files::internal::{OpenedSource, parse_number, read_extensions};
use sagenet_inflation::{ModelSpec, Potential};
use std::{
    path::{Path, PathBuf},
    sync::Arc,
};

#[derive(clap::Args)]
pub(crate) struct PointFlags {
    #[command(flatten)]
    numbers: NumberFlags,
    /// w before reheating, in place of the early era: rows of e-folds before it began, and w. Add :N_forward if time runs forward
    #[arg(long, value_name = "FILE", help_heading = "Point")]
    w_table: Option<PathBuf>,
    /// The primordial spectrum: rows of f in Hz or k in 1/Mpc, and P. Pick columns as FILE:k=1:P=NAME
    #[arg(long, value_name = "FILE", help_heading = "Point")]
    primordial: Option<PathBuf>,
    /// Let free-streaming neutrinos damp the modes
    #[arg(long, help_heading = "Point")]
    pub(crate) neutrino_damping: bool,
    /// Where the primordial power reaches 1: cut the spectrum there, reject the point, or ignore it [default: cut]
    #[arg(long, value_name = "cut|reject|ignore", help_heading = "Point")]
    saturation: Option<Saturation>,
    /// How reheating ends: at once, as in the paper, or as the inflaton decays at the rate 3 H_re [default: sudden]
    #[arg(long, value_name = "sudden|gradual", help_heading = "Point")]
    reheating: Option<Reheating>,
    /// Whether the waves act back on the expansion, and a point with too much of them is rejected [default: on]
    #[arg(long, value_name = "on|off", help_heading = "Point")]
    backreaction: Option<Backreaction>,
    /// An inflaton's potential, which sets r, n_t and DN_re: starobinsky, e-model, t-model, monomial, natural, hilltop, or a formula in phi
    #[arg(long, value_name = "NAME|FORMULA", allow_hyphen_values = true, value_parser = potential, help_heading = "Point")]
    potential: Option<Arc<Potential>>,
    /// Another source of waves: h2omega=FORMULA or omega=FORMULA in f (Hz), a table as FILE:h2omega or FILE:omega, or binaries.
    /// Add :name=NAME, :fmin=HZ or :fmax=HZ, and :primordial if it counts in Delta N_eff. With one, r may be left out. May be repeated
    #[arg(long, value_name = "QUANTITY=FORMULA|FILE:QUANTITY", help_heading = "Point")]
    source: Vec<String>,
    /// A curvature power P_zeta, which induces waves: lognormal (A_zeta, f_peak, width), broken (A_zeta, f_peak, rise, fall),
    /// box (A_zeta, f_low, f_high), a formula in f (Hz) or k (1/Mpc), or a table. With one, r may be left out
    #[arg(long, value_name = "NAME|FORMULA|FILE", help_heading = "Point")]
    scalar: Option<String>,
    /// The parameters of the potential, the scalar power and the sources, such as alpha=2,p=4
    #[arg(long, value_name = "NAME=X,...", value_delimiter = ',', value_parser = shape_number, help_heading = "Point")]
    shape: Vec<(String, f64)>,
    /// Where a formula's field starts, in reduced Planck masses
    #[arg(long, value_name = "X", allow_hyphen_values = true, value_parser = number, help_heading = "Point")]
    phi_start: Option<f64>,
}

fn number(text: &str) -> Result<f64, &'static str> {
    parse_number(text).ok_or("write a number like 0.01 or 1e-2")
}

fn potential(text: &str) -> Result<Arc<Potential>, String> {
    Potential::parse(text).map(Arc::new).map_err(|error| error.to_string())
}

fn shape_number(text: &str) -> Result<(String, f64), &'static str> {
    let (name, value) = text.split_once('=').ok_or("write a name and its value, like alpha=2")?;
    Ok((name.trim().into(), number(value)?))
}

impl PointFlags {
    /// Sets the switches that are given. Even the default, if it is given as a flag, overrides a file.
    pub(crate) fn switches(&self) -> impl Fn(&mut Extensions) + use<> {
        let Self { saturation, reheating, backreaction, .. } = *self;
        move |extensions| {
            extensions.saturation = saturation.unwrap_or(extensions.saturation);
            extensions.reheating = reheating.unwrap_or(extensions.reheating);
            extensions.backreaction = backreaction.unwrap_or(extensions.backreaction);
        }
    }

    /// What the flags say. A file or a prior may say the rest.
    pub(crate) fn spec(&self) -> Result<ModelSpec, Failure> {
        let (tables, remarks) = read_extensions(self.w_table.as_deref(), self.primordial.as_deref())?;
        let mut spec = ModelSpec::default();
        (spec.values, spec.extensions) = (self.numbers.0, tables);
        remarks.iter().for_each(tell_of);
        self.potential
            .iter()
            .filter_map(|potential| potential.note())
            .for_each(|note| crate::tell("note", note));
        spec.extensions.neutrino_damping = self.neutrino_damping;
        self.switches()(&mut spec.extensions);
        spec.choice.w_re_from_the_potential = self.numbers.1;
        spec.choice.potential = self.potential.clone();
        (spec.choice.shape, spec.choice.phi_start) = (self.shape.clone(), self.phi_start);
        let scalar = self.scalar.iter().map(|text| OpenedSource::parse_scalar(text, Path::new("")));
        for opened in scalar.chain(self.source.iter().map(|text| OpenedSource::parse(text, Path::new("")))) {
            let opened = opened.map_err(Failure::Usage)?;
            spec.choice.sources = opened.added_to(spec.choice.sources)?;
            opened.remarks.iter().for_each(tell_of);
        }
        Ok(spec)
    }
}

/// The values, and whether `w_re` follows the potential.
struct NumberFlags(ParametersBuilder, bool);

/// A number, or `None` for the word `potential`.
fn w_of_reheating(text: &str) -> Result<Option<f64>, &'static str> {
    if text == "potential" {
        Ok(None)
    } else {
        parse_number(text).map(Some).ok_or("write a number like 0.01 or 1e-2, or `potential`")
    }
}

impl Args for NumberFlags {
    fn augment_args(command: Command) -> Command {
        command.args(Parameter::every().map(|parameter| {
            let default = parameter.default_value().map_or("no default".into(), |value| {
                format!("default: {}", if value == 1.0 / 3.0 { "1/3".into() } else { readable(value) })
            });
            let is_w_re = parameter == Parameter::WRe;
            let more = if is_w_re { ", or `potential` for that of the potential's minimum" } else { "" };
            Arg::new(parameter.name())
                .long(parameter.name().to_lowercase().replace('_', "-"))
                .value_name("X")
                .allow_hyphen_values(true)
                .value_parser(if is_w_re { w_of_reheating } else { |text: &str| number(text).map(Some) })
                .help(format!("{}{more} [{default}]", parameter.definition().help))
                .help_heading("Point")
        }))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl FromArgMatches for NumberFlags {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let given = Parameter::every()
            .filter_map(|parameter| Some((parameter, (*matches.get_one::<Option<f64>>(parameter.name())?)?)));
        Ok(Self(
            given.fold(ParametersBuilder::default(), |values, (parameter, value)| {
                values.with(parameter, value)
            }),
            matches.get_one::<Option<f64>>(Parameter::WRe.name()) == Some(&None),
        ))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        self.0 = self.0.overridden_by(&Self::from_arg_matches(matches)?.0);
        Ok(())
    }
}
