//! A flag for each parameter, table and switch of a point.

use crate::{Failure, tell_of};
use clap::{Arg, ArgMatches, Args, Command, FromArgMatches};
use sagenet_cosmology::{Extensions, Parameter, ParametersBuilder, Saturation, internal::readable};
use sagenet_files::internal::{parse_number, read_extensions};
use std::path::PathBuf;

const MEANINGS: [(Parameter, &str); 16] = [
    (Parameter::R, "Tensor-to-scalar ratio, above 0"),
    (Parameter::Nt, "Tensor tilt"),
    (Parameter::Kappa10, "Stiff over photon density at 10 MeV"),
    (Parameter::TRe, "Temperature at the end of reheating, in GeV"),
    (Parameter::DnRe, "Length of reheating, in e-folds"),
    (Parameter::Cr, "1: the consistency relation sets n_t and DN_re"),
    (Parameter::DnEff, "Extra radiation other than the waves, in neutrino species"),
    (Parameter::OmegaBh2, "Baryon density, Omega_b h^2"),
    (Parameter::OmegaCh2, "Cold dark matter density, Omega_c h^2"),
    (Parameter::H0, "Hubble constant, in km/s/Mpc"),
    (Parameter::As, "Scalar amplitude"),
    (Parameter::WStiff, "Equation of state of the stiff fluid, from 1/3 to 1"),
    (Parameter::WRe, "Equation of state during reheating, from -0.2 to 1"),
    (Parameter::WEarly, "Equation of state of an era before reheating"),
    (Parameter::DnEarly, "Length of that era, in e-folds"),
    (Parameter::NtRun, "Running of the tensor tilt"),
];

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
    pub(crate) saturation: Option<Saturation>,
}

impl PointFlags {
    pub(crate) fn values(&self) -> &ParametersBuilder {
        &self.numbers.0
    }

    pub(crate) fn extensions(&self) -> Result<Extensions, Failure> {
        let (mut extensions, remarks) = read_extensions(self.w_table.as_deref(), self.primordial.as_deref())?;
        remarks.iter().for_each(tell_of);
        extensions.neutrino_damping = self.neutrino_damping;
        extensions.saturation = self.saturation.unwrap_or_default();
        Ok(extensions)
    }
}

struct NumberFlags(ParametersBuilder);

impl Args for NumberFlags {
    fn augment_args(command: Command) -> Command {
        command.args(MEANINGS.map(|(parameter, meaning)| {
            let default = parameter.default_value().map_or("no default".into(), |value| {
                format!("default: {}", if value == 1.0 / 3.0 { "1/3".into() } else { readable(value) })
            });
            Arg::new(parameter.name())
                .long(parameter.name().to_lowercase().replace('_', "-"))
                .value_name("X")
                .allow_hyphen_values(true)
                .value_parser(|text: &str| parse_number(text).ok_or("write a number like 0.01 or 1e-2"))
                .help(format!("{meaning} [{default}]"))
                .help_heading("Point")
        }))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl FromArgMatches for NumberFlags {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let given = MEANINGS
            .iter()
            .filter_map(|&(parameter, _)| Some((parameter, *matches.get_one::<f64>(parameter.name())?)));
        Ok(Self(
            given.fold(ParametersBuilder::default(), |values, (parameter, value)| {
                values.with(parameter, value)
            }),
        ))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        self.0 = self.0.overridden_by(&Self::from_arg_matches(matches)?.0);
        Ok(())
    }
}
