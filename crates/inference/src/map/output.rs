//! A map as CSV, as JSON, and as a summary.

use super::{Grid, MapAxis, Reach, grid::Gap};
use sagenet_cosmology::internal::rounded;
use sagenet_observations::SnrKind;
use serde_json::json;
use std::io::{self, Write};

/// Lower-case letters, digits and underscores, for a column's name.
fn as_a_word(text: &str) -> String {
    let words = text.split(|character: char| !character.is_alphanumeric()).filter(|word| !word.is_empty());
    words.collect::<Vec<_>>().join("_").to_lowercase()
}

/// Whether data exclude a point, if it has a spectrum.
fn is_excluded(exclusion: f64) -> Option<bool> {
    (!exclusion.is_nan()).then_some(exclusion >= 1.0)
}

/// A JSON object's entries, each written when it is reached.
fn write_object<'a, T: serde::Serialize>(
    out: &mut dyn Write,
    entries: impl Iterator<Item = (&'a str, T)>,
) -> io::Result<()> {
    Ok(serde::Serializer::collect_map(&mut serde_json::Serializer::new(out), entries)?)
}

impl Grid {
    fn rows_of<'a, T>(&self, values: &'a [T]) -> Vec<&'a [T]> {
        values.chunks(self.axes[0].len()).collect()
    }

    /// A row for each point. Its cells are empty where there is no spectrum.
    pub fn write_csv(&self, out: &mut dyn Write) -> io::Result<()> {
        let snr = SnrKind::ALL
            .iter()
            .flat_map(|&kind| self.snr(kind).map(move |(one, values)| (kind, one, values)));
        let snr: Vec<_> = snr
            .map(|(kind, one, values)| (format!("{}_{}", kind.key(), as_a_word(one.name())), values))
            .collect();
        write!(out, "{},{},status,delta_neff_gw,saturated", self.axes[0].name(), self.axes[1].name())?;
        snr.iter().try_for_each(|column| write!(out, ",{}", column.0))?;
        self.exclusions().try_for_each(|column| write!(out, ",excluded_{}", as_a_word(column.0)))?;
        let [x, y] = self.axes.each_ref().map(MapAxis::values);
        for (index, status) in self.statuses().enumerate() {
            write!(out, "\n{:e},{:e},{status}", x[index % x.len()], y[index / x.len()])?;
            if self.gaps[index].is_some() {
                write!(out, "{}", ",".repeat(2 + snr.len() + self.exclusions().count()))?;
                continue;
            }
            write!(out, ",{:e},{}", self.delta_neff_gw()[index], u8::from(self.saturated()[index]))?;
            snr.iter().try_for_each(|column| write!(out, ",{:e}", column.1[index]))?;
            self.exclusions().try_for_each(|column| write!(out, ",{}", u8::from(column.1[index] >= 1.0)))?;
        }
        writeln!(out)
    }

    /// One object. Each array has a row for each y, and is null where there is no spectrum.
    pub fn write_json(&self, out: &mut dyn Write) -> io::Result<()> {
        let [x, y] = self.axes.each_ref().map(|axis| json!({ "name": axis.name(), "values": axis.values() }));
        write!(out, r#"{{"x":{x},"y":{y},"status":"#)?;
        serde_json::to_writer(&mut *out, &self.rows_of(&self.statuses().collect::<Vec<_>>()))?;
        write!(out, r#","delta_neff_gw":"#)?;
        serde_json::to_writer(&mut *out, &self.rows_of(self.delta_neff_gw()))?;
        write!(out, r#","saturated":"#)?;
        serde_json::to_writer(&mut *out, &self.rows_of(self.saturated()))?;
        for &kind in SnrKind::ALL {
            write!(out, r#","{}":"#, kind.key())?;
            write_object(out, self.snr(kind).map(|(one, values)| (one.name(), self.rows_of(values))))?;
        }
        write!(out, r#","excluded":"#)?;
        let flags = |values: &[f64]| -> Vec<Vec<_>> {
            self.rows_of(values)
                .into_iter()
                .map(|row| row.iter().copied().map(is_excluded).collect())
                .collect()
        };
        write_object(out, self.exclusions().map(|(label, values)| (label, flags(values))))?;
        writeln!(out, "}}")
    }

    /// A region's part of the grid, and the least and greatest x and y in it.
    fn extent(&self, holds: impl Fn(usize) -> bool) -> String {
        let values = self.axes.each_ref().map(MapAxis::values);
        let nodes = || {
            (0..self.gaps.len())
                .filter(|&index| holds(index))
                .map(|index| [index % values[0].len(), index / values[0].len()])
        };
        let range = |axis: usize| {
            let [from, to] = [nodes().map(|node| node[axis]).min()?, nodes().map(|node| node[axis]).max()?];
            Some(format!(
                "{} from {} to {}",
                self.axes[axis].name(),
                rounded(values[axis][from]),
                rounded(values[axis][to])
            ))
        };
        let percent = 100.0 * nodes().count() as f64 / self.gaps.len() as f64;
        range(0)
            .zip(range(1))
            .map_or("nowhere".into(), |(x, y)| format!("{percent:.1}% of the map: {x}, {y}"))
    }

    /// A line for each region.
    pub fn summary(&self, reach: Reach) -> String {
        let mut lines = vec![("fixed".to_owned(), self.fixed.clone())];
        for gap in Gap::ALL.into_iter().filter(|&gap| self.gaps.contains(&Some(gap))) {
            lines.push((
                format!("no spectrum: {}", gap.in_words()),
                self.extent(|index| self.gaps[index] == Some(gap)),
            ));
        }
        if self.saturated().contains(&true) {
            lines
                .push(("the spectrum ends where P = 1".into(), self.extent(|index| self.saturated()[index])));
        }
        for (label, values) in self.exclusions() {
            lines.push((format!("excluded by {label}"), self.extent(|index| values[index] >= 1.0)));
        }
        if !self.detectors.is_empty() {
            lines.push((
                "reached means".into(),
                format!("SNR above {}, {}", reach.snr, reach.kind.convention()),
            ));
        }
        for (detector, snr) in self.snr(reach.kind) {
            let region = self.extent(|index| snr[index] >= reach.snr && self.is_allowed(index));
            lines.push((format!("allowed, and reached by {}", detector.label_with_years()), region));
        }
        let width = lines.iter().map(|line| line.0.chars().count()).max().unwrap_or(0);
        lines.iter().map(|(name, text)| format!("{name:<width$}  {text}\n")).collect()
    }
}
