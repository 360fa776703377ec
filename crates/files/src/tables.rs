//! Files of an equation of state, or of a primordial spectrum.

use crate::{
    ReadError,
    column_names::{Name, words},
    columns::Columns,
    error::quoted,
};
use sagenet_cosmology::{Extensions, PrimordialTable, TableError, WTable};
use std::path::Path;

fn pairs(first: &[f64], second: &[f64]) -> Vec<[f64; 2]> {
    first.iter().zip(second).map(|(&first, &second)| [first, second]).collect()
}

fn located(table: &Columns, error: &TableError) -> ReadError {
    table.error(error.row, &error.problem)
}

/// The first column whose name passes a test.
fn find(table: &Columns, test: impl Fn(&Name<'_>) -> bool) -> Option<usize> {
    table.names().iter().position(|name| test(&Name::of(&words(name))))
}

/// Whether a line outside any comment names the columns, so that it cannot be prose.
fn has_plain_header(table: &Columns) -> bool {
    table.header.as_ref().is_some_and(|header| !header.in_comment)
}

/// What the programs' `--w-table`, `--primordial` and `--neutrino-damping` give.
pub fn read_extensions(
    w_table: Option<&Path>,
    primordial: Option<&Path>,
    neutrino_damping: bool,
) -> Result<Extensions, ReadError> {
    let mut extensions = Extensions::default();
    extensions.w_table = w_table.map(read_w_table).transpose()?.map(Into::into);
    extensions.primordial = primordial.map(read_primordial).transpose()?.map(Into::into);
    extensions.neutrino_damping = neutrino_damping;
    Ok(extensions)
}

/// Reads rows of (e-folds before reheating began, w): two bare columns, or those named like `N` and `w`.
pub fn read_w_table(path: &Path) -> Result<WTable, ReadError> {
    let table = Columns::read(path, Some("e-folds and w"))?;
    let is_time = |name: &Name<'_>| {
        name.logarithm.is_none() && ["n", "dn", "e", "efolds", "efold", "delta"].contains(&name.quantity)
    };
    let is_other = |name: &Name<'_>| ["sigma", "a", "t", "z", "time", "eta"].contains(&name.quantity);
    let is_w = |name: &Name<'_>| name.logarithm.is_none() && ["w", "eos"].contains(&name.quantity);
    let [time, w] = match [find(&table, is_time), find(&table, is_w)] {
        [Some(time), Some(w)] => [time, w],
        [None | Some(0), None | Some(1)]
            if table.width() <= 2 && !has_plain_header(&table) && find(&table, is_other).is_none() =>
        {
            [0, 1]
        }
        _ => {
            return Err(
                table.error(None, "name its columns `N`, for the e-folds before reheating began, and `w`")
            );
        }
    };
    WTable::new(pairs(table.column(time)?, table.column(w)?)).map_err(|error| located(&table, &error))
}

/// Reads rows of (f, P). The header says whether it is `f` in Hz or `k` in 1/Mpc. Three columns
/// without names are CLASS's: k, the scalar power and the tensor power.
pub fn read_primordial(path: &Path) -> Result<PrimordialTable, ReadError> {
    // No primordial spectrum starts at so low a k in 1/Mpc, and most start below it in Hz.
    const SURELY_HERTZ: f64 = 1e-9;
    let table = Columns::read(path, Some("f or k, and the power"))?;
    let refuse = |problem: &str| Err(table.on_line(table.header.as_ref().map(|header| header.line), problem));
    // CLASS numbers its columns, as in `1:k [1/Mpc]`.
    let names: Vec<String> =
        table.names().iter().map(|name| name.rsplit(':').next().unwrap_or_default().into()).collect();
    let names: Vec<Vec<&str>> = names.iter().map(|name| words(name)).collect();
    let names: Vec<Name<'_>> = names.iter().map(|words| Name::of(words)).collect();
    let prose: String = table.preamble.iter().map(|line| line.1.to_lowercase().replace(' ', "")).collect();
    if prose.contains("h/mpc") || prose.contains("hmpc") {
        return refuse("k is in h/Mpc: multiply it by h, and name the column `k [1/Mpc]`");
    }

    let wavenumber = names.iter().position(|name| name.quantity == "k");
    let first_value = table.column(0).map_or(0.0, |column| column.first().copied().unwrap_or(0.0));
    let is_unnamed = !has_plain_header(&table);
    let (axis, hertz) = match (table.frequency_index(), wavenumber) {
        (Some(index), _) => (index, table.hertz(index)?),
        (None, Some(index)) => match (names[index].logarithm, &names[index].rest[..]) {
            (None | Some("log10"), [] | ["1", "mpc"] | ["mpc", "1"] | ["mpc"]) => {
                (index, table.hertz_of_wavenumbers(index, names[index].logarithm.is_some())?)
            }
            _ => return refuse("k is not in 1/Mpc: convert it, and name the column `k [1/Mpc]`"),
        },
        _ if is_unnamed
            && (table.width() == 3 && first_value >= SURELY_HERTZ
                || prose.contains("mpc") && !prose.contains("hz")) =>
        {
            (0, table.hertz_of_wavenumbers(0, false)?)
        }
        _ if is_unnamed
            && table.width() <= 2
            && (first_value < SURELY_HERTZ || prose.contains("hz") && !prose.contains("mpc")) =>
        {
            (0, table.hertz(0)?)
        }
        _ => {
            return refuse(
                "it does not say whether it holds f or k: start it with `f [Hz], P` or `k [1/Mpc], P`",
            );
        }
    };

    let has_word = |name: &Name<'_>, list: &[&str]| {
        [name.quantity].iter().chain(&name.rest).any(|word| list.contains(word))
    };
    let is_scalar = |name: &Name<'_>| has_word(name, &["scalar", "s", "ps", "zeta", "r", "pr"]);
    let others: Vec<usize> = (0..table.width())
        .filter(|&index| {
            index != axis && names.get(index).is_none_or(|name| !is_scalar(name) && !name.quantity.is_empty())
        })
        .collect();
    let tensor = others.iter().copied().find(|&index| {
        names.get(index).is_some_and(|name| has_word(name, &["tensor", "t", "pt", "h", "ph"]))
    });
    let power =
        others.iter().copied().filter(|&index| names.get(index).is_some_and(|name| name.quantity == "p"));
    let index = match (
        tensor,
        &Some(power.collect::<Vec<_>>()).filter(|named| !named.is_empty()).unwrap_or(others)[..],
    ) {
        (Some(index), _) | (None, &[index]) => index,
        (None, [1, 2]) if is_unnamed && table.frequency_index().is_none() => 2,
        _ => return refuse("it is not clear which column holds the tensor power: name it `P_t`"),
    };
    let mut power = table.column(index)?.to_vec();
    match names.get(index).map(|name| (name.logarithm, name.quantity)) {
        Some((_, quantity @ ("omega" | "h2omega" | "omegagw"))) => {
            return refuse(&format!("{} is not a primordial power: give P", quoted(quantity)));
        }
        Some((Some("log10"), _)) => power.iter_mut().for_each(|value| *value = 10f64.powf(*value)),
        Some((Some(_), _)) => return refuse("the base of its logarithm is not clear: give `P` or `log10_P`"),
        _ => {}
    }
    PrimordialTable::new(pairs(&hertz, &power)).map_err(|error| located(&table, &error))
}
