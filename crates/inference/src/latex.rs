//! A table for a paper, of one fit or of several.

use crate::{
    Column, Limit, Posterior,
    bibtex::keys_of,
    printed::{bayes_factor, shown},
};

/// A user's text, or ours, as LaTeX's.
pub(crate) fn escaped(text: &str) -> String {
    let one = |character: char| match character {
        '&' | '%' | '$' | '#' | '_' | '{' | '}' => format!("\\{character}"),
        '^' => r"\textasciicircum{}".into(),
        '~' => r"\textasciitilde{}".into(),
        '\\' => r"\textbackslash{}".into(),
        '<' | '>' | '|' => format!("${character}$"),
        '×' => r"$\times$".into(),
        'σ' => r"$\sigma$".into(),
        '–' => "--".into(),
        _ if character.is_control() => " ".into(),
        _ => character.into(),
    };
    text.chars().map(one).collect::<String>().replace("+-", r"$\pm$")
}

/// 2.5 \times 10^{-3} for `2.5e-3`.
fn typeset(number: &str) -> String {
    number
        .split_once('e')
        .map_or(number.into(), |(digits, exponent)| format!(r"{digits} \times 10^{{{exponent}}}"))
}

/// A value of a column, without dollar signs.
pub(crate) fn value(column: &Column, value: f64) -> String {
    typeset(&shown(column, value))
}

/// The median with its 68% interval, to two figures of the shorter side.
fn with_errors(column: &Column) -> String {
    let [_, low, median, high, _] = column.statistics.quantiles;
    let (size, error) =
        (median.abs().max(high - low), (median - low).min(high - median).max(1e-3 * (high - low)));
    if error <= 0.0 || !error.is_finite() {
        return value(column, median);
    }
    let exponent = if (1e-3..1e5).contains(&size) { 0 } else { size.log10().floor() as i32 };
    let digits = (1 + exponent - error.log10().floor() as i32).clamp(0, 12) as usize;
    let [median, up, down] =
        [median, high - median, median - low].map(|one| format!("{:.digits$}", one / 10f64.powi(exponent)));
    let plain = format!("{median}^{{+{up}}}_{{-{down}}}");
    if exponent == 0 { plain } else { format!(r"({plain}) \times 10^{{{exponent}}}") }
}

fn cell(column: &Column) -> String {
    match column.statistics.limit {
        Limit::Upper(limit) => format!("$< {}$", value(column, limit)),
        Limit::Lower(limit) => format!("$> {}$", value(column, limit)),
        _ if column.teaches_nothing() => "unconstrained".into(),
        _ => format!("${}$", with_errors(column)),
    }
}

/// Rows of a table, with the same number of cells each.
pub(crate) struct Table {
    pub(crate) heading: Vec<String>,
    /// The name of each quantity, with its row.
    pub(crate) quantities: Vec<(String, Vec<String>)>,
    pub(crate) totals: Vec<Vec<String>>,
    pub(crate) caption: String,
}

impl Table {
    /// A column for each of these named fits.
    pub(crate) fn of(fits: &[(String, &Posterior)]) -> Self {
        let row = |label: &str, cell: &dyn Fn(&Posterior) -> Option<String>| -> Vec<String> {
            [label.into()]
                .into_iter()
                .chain(fits.iter().map(|fit| cell(fit.1).unwrap_or("--".into())))
                .collect()
        };
        let mut columns: Vec<&Column> = fits.iter().flat_map(|fit| &fit.1.columns).collect();
        columns.sort_by_key(|column| column.is_derived);
        let mut quantities: Vec<(String, Vec<String>)> = Vec::new();
        for column in columns {
            if quantities.iter().all(|known| known.0 != column.name) {
                let cells = row(&format!("${}$", column.latex()), &|fit| fit.column(&column.name).map(cell));
                quantities.push((column.name.clone(), cells));
            }
        }
        let mut totals =
            vec![row(r"$\ln Z$", &|fit| Some(format!(r"${:.2} \pm {:.2}$", fit.ln_z, fit.ln_z_error)))];
        if fits.iter().any(|fit| fit.1.ln_bayes_factor().is_some()) {
            let factor =
                |fit: &Posterior| Some(format!("${}$", typeset(&bayes_factor(fit.ln_bayes_factor()?))));
            totals.push(row("$B$ against binaries alone", &factor));
        }
        if fits.iter().any(|fit| !fit.1.has_converged) {
            totals.push(row("converged", &|fit| Some(if fit.has_converged { "yes" } else { "no" }.into())));
        }
        let heading = [String::new()].into_iter().chain(fits.iter().map(|fit| escaped(&fit.0))).collect();
        Self { heading, quantities, totals, caption: caption(fits) }
    }

    pub(crate) fn to_latex(&self) -> String {
        let line = |cells: &Vec<String>| format!("    {} \\\\\n", cells.join(" & "));
        let quantities = self.quantities.iter().map(|row| line(&row.1)).collect();
        let parts: [String; 3] = [line(&self.heading), quantities, self.totals.iter().map(line).collect()];
        let rule = "    \\hline\n";
        format!(
            "\\begin{{table}}\n  \\centering\n  \\renewcommand{{\\arraystretch}}{{1.3}}\n  \\begin{{tabular}}{{l{}}}\n\
             {rule}{}{rule}  \\end{{tabular}}\n  \\caption{{{}}}\n\\end{{table}}",
            "c".repeat(self.heading.len() - 1),
            parts.join(rule),
            self.caption
        )
    }
}

fn caption(fits: &[(String, &Posterior)]) -> String {
    let data: Vec<String> = fits.iter().map(|fit| escaped(&fit.1.setup.data_in_words())).collect();
    let data = if data.iter().all(|one| *one == data[0]) {
        format!("The data are {}.", data.first().map_or("", String::as_str))
    } else {
        let each = fits.iter().zip(data).map(|(fit, data)| format!("{}: {data}", escaped(&fit.0)));
        format!(
            "The data are, for {}. $\\ln Z$ can be compared only on the same data.",
            each.collect::<Vec<_>>().join("; for ")
        )
    };
    let mut keys: Vec<String> = Vec::new();
    for key in fits.iter().flat_map(|fit| &fit.1.setup.papers).flat_map(|paper| keys_of(&paper.reference)) {
        keys.extend((!keys.contains(&key)).then_some(key));
    }
    let cited = if keys.is_empty() {
        String::new()
    } else {
        format!(" Data and methods: \\cite{{{}}}.", keys.join(","))
    };
    format!("Posterior medians with 68\\% intervals, or 95\\% limits. {data}{cited}")
}

impl Posterior {
    pub(crate) fn column(&self, name: &str) -> Option<&Column> {
        self.columns.iter().find(|column| column.name == name)
    }

    /// A LaTeX table with a column for each of these named fits. It needs no package.
    pub fn latex_table(fits: &[(String, &Self)]) -> String {
        Table::of(fits).to_latex()
    }
}
