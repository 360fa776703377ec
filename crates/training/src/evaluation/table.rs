//! The scores as a table.

use super::{
    Report,
    comparison::Band,
    metrics::{QUANTILES, SmapeColumn, Spread, THRESHOLDS},
    report::Worst,
};
use std::fmt::{self, Formatter};

impl fmt::Display for Report {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        writeln!(out, "{} curves, from {}\n", self.curves, self.points)?;
        self.write_smapes(out)?;

        writeln!(
            out,
            "\n{:<36}{:>10}{:>10}{:>10}",
            "Error in dex against the solver", "median", "99%", "maximum"
        )?;
        for (band, spread) in Band::ALL.iter().zip(&self.error_dex) {
            write_spread(out, &format!("  {}", band.names().1), spread)?;
        }
        write_spread(out, "Error in log10 f_max", &self.error_log10_f_max)?;
        write_spread(out, "Error in Delta N_eff,GW, relative", &self.error_delta_neff_gw)?;
        writeln!(
            out,
            "Errors in dex are taken where both curves have waves. The last is over (Delta N_eff,GW + 1e-3)."
        )?;

        let status = &self.status;
        writeln!(out, "\nStatus agrees with the solver on {:.2}% of draws", status.agreement_percent())?;
        writeln!(
            out,
            "  both keep {}, both leave out {}, out of the model's range {}",
            status.both_kept, status.both_left_out, status.out_of_range
        )?;
        let (solver, emulator, near) =
            (status.only_solver_kept, status.only_emulator_kept, status.differing_near_limit);
        write!(
            out,
            "  only the solver keeps {solver}, only the emulator {emulator}; {near} of these within 2% of the limit"
        )?;

        write_worst(out, "Worst points", &self.worst)?;
        write_worst(out, "Worst points by search", &self.worst_by_search)?;
        self.microseconds_per_spectrum.map_or(Ok(()), |times| {
            write!(
                out,
                "\n\nMedian time per spectrum on one core: emulator {:.1} us, solver {:.1} us",
                times.emulator, times.solver
            )
        })
    }
}

impl Report {
    fn write_smapes(&self, out: &mut Formatter<'_>) -> fmt::Result {
        writeln!(out, "{:<36}{:>10}{:>10}{:>10}", "SMAPE", "Eval", "PTA", "LIGO")?;
        let mut row = |name: &str, cell: &dyn Fn(&SmapeColumn) -> String| {
            let columns = [&self.smape_eval_percent, &self.smape_pta_percent, &self.smape_ligo_percent];
            let [eval, pta, ligo] = columns.map(|column| column.as_ref().map_or("-".into(), cell));
            writeln!(out, "  {name:<34}{eval:>10}{pta:>10}{ligo:>10}")
        };
        let small =
            |percent: f64| if percent < 0.01 { format!("{percent:.1e}%") } else { format!("{percent:.2}%") };
        row("curves", &|column| column.curves.to_string())?;
        for (index, quantile) in QUANTILES.iter().enumerate() {
            row(&format!("{quantile}% quantile"), &|column| small(column.quantiles[index]))?;
        }
        for (index, threshold) in THRESHOLDS.iter().enumerate() {
            row(&format!("curves under {threshold}%"), &|column| {
                format!("{:.2}%", column.share_under[index])
            })?;
        }
        row("mean", &|column| small(column.mean))?;
        writeln!(out, "A curve counts in a band if its true f_max is above the whole band.")
    }
}

fn write_spread(out: &mut Formatter<'_>, name: &str, spread: &Option<Spread>) -> fmt::Result {
    match spread {
        Some(Spread { median, p99, max, .. }) => {
            writeln!(out, "{name:<36}{median:>10.1e}{p99:>10.1e}{max:>10.1e}")
        }
        None => writeln!(out, "{name:<36}{:>10}{:>10}{:>10}", "-", "-", "-"),
    }
}

fn write_worst(out: &mut Formatter<'_>, heading: &str, points: &[Worst]) -> fmt::Result {
    if !points.is_empty() {
        write!(out, "\n\n{heading}")?;
    }
    points.iter().try_for_each(|worst| {
        write!(
            out,
            "\n  {:.1e} dex at {:.1e} Hz: {}",
            worst.error_dex,
            10f32.powf(worst.at_log10_f),
            worst.params
        )
    })
}
