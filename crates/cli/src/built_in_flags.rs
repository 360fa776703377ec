//! A flag for each likelihood of the catalogue.

use clap::{Arg, ArgAction, ArgMatches, Args, Command, FromArgMatches};
use sagenet_files::internal::parse_number;
use sagenet_inference::Data;
use sagenet_observations::{BUILT_IN, BuiltIn};

/// Those that were named.
pub(crate) struct BuiltInFlags(pub(crate) Vec<Data>);

fn parse(likelihood: &BuiltIn, text: &str) -> Result<Data, String> {
    let cells = text.split(',').filter(|_| !text.is_empty());
    let values = cells.map(parse_number).collect::<Option<Vec<f64>>>();
    let advice = || {
        let (names, usual): (Vec<_>, Vec<_>) =
            likelihood.settings.iter().map(|one| (one.0, one.1.to_string())).unzip();
        format!("write the {}, like {}", names.join(" and "), usual.join(","))
    };
    let values =
        values.filter(|values| [0, likelihood.settings.len()].contains(&values.len())).ok_or_else(advice)?;
    likelihood.open(&values).map_err(|error| error.to_string())?;
    Ok(Data::BuiltIn { name: likelihood.name.into(), settings: values })
}

fn flag(likelihood: &'static BuiltIn) -> Arg {
    let settings: Vec<_> = likelihood.settings.iter().map(|setting| setting.0.to_uppercase()).collect();
    let flag = Arg::new(likelihood.name)
        .long(likelihood.name.to_lowercase())
        .num_args(0..=usize::from(!settings.is_empty()))
        .action(ArgAction::Set)
        .default_missing_value("")
        .value_parser(|text: &str| parse(likelihood, text))
        .help(likelihood.help)
        .help_heading("Data");
    if settings.is_empty() { flag } else { flag.value_name(settings.join(",")) }
}

impl Args for BuiltInFlags {
    fn augment_args(command: Command) -> Command {
        command.args(BUILT_IN.iter().map(flag))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl FromArgMatches for BuiltInFlags {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        Ok(Self(BUILT_IN.iter().filter_map(|likelihood| matches.get_one(likelihood.name).cloned()).collect()))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|found| *self = found)
    }
}
