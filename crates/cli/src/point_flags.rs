//! A flag for each parameter.

use clap::{Arg, ArgMatches, Args, Command, FromArgMatches};
use sagenet_cosmology::{Parameter, ParametersBuilder, readable};
use sagenet_files::parse_number;

const MEANINGS: [(Parameter, &str); 11] = [
    (Parameter::R, "Tensor-to-scalar ratio, above 0"),
    (Parameter::Nt, "Tensor tilt"),
    (Parameter::Kappa10, "Stiff over photon density at 10 MeV"),
    (Parameter::TRe, "Temperature at the end of reheating, in GeV"),
    (Parameter::DnRe, "Length of matter-like reheating, in e-folds"),
    (Parameter::Cr, "1: the consistency relation sets n_t and DN_re"),
    (Parameter::DnEff, "Extra radiation other than the waves, in neutrino species"),
    (Parameter::OmegaBh2, "Baryon density, Omega_b h^2"),
    (Parameter::OmegaCh2, "Cold dark matter density, Omega_c h^2"),
    (Parameter::H0, "Hubble constant, in km/s/Mpc"),
    (Parameter::As, "Scalar amplitude"),
];

/// The values given as flags.
pub(crate) struct PointFlags(pub(crate) ParametersBuilder);

impl Args for PointFlags {
    fn augment_args(command: Command) -> Command {
        command.args(MEANINGS.map(|(parameter, meaning)| {
            let default = parameter
                .default_value()
                .map_or("no default".into(), |value| format!("default: {}", readable(value)));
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

impl FromArgMatches for PointFlags {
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
