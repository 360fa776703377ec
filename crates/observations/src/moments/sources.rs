//! What sources add to the sums: with V the vacuum's spectrum and S theirs, Sum w C S and Sum w (S^2 + 2 V S).
//!
//! Where the polynomial through a bin's nodes follows S, the moments serve as they do for V. In a bin with a step or a
//! narrow peak the rows are summed one by one, and a cell is cut into pieces.

use super::{Band, Bins, NODES, Polynomials, Row, Sums, WHOLE_BIN};
use crate::Reading;
use sagenet_cosmology::{
    NoSpectrum, SourceWaves, Waves,
    internal::{Panel, Piece, hertz_of, nodes, nodes_hz, panels, pieces},
};
use std::ops::Range;

/// A polynomial may miss by a spectrum whose SNR is this share of the whole.
const TOLERANCE: f64 = 1e-4;

/// A louder h^2 Omega_GW counts as this, so that no square overflows.
const LOUDEST: f64 = 1e30;

/// Mock data are cut this much finer than a model, which near the truth then needs no cuts of its own.
const STRICTNESS_OF_THE_TRUTH: f64 = 4.0;

/// The sum of a point's sources, on each of some bins.
pub(super) struct OfSources {
    waves: SourceWaves,
    h2: f64,
    breaks: Vec<f64>,
    panels: Vec<Panel>,
}

impl OfSources {
    fn at(&self, hertz: &[f64]) -> Result<Vec<f64>, NoSpectrum> {
        Ok(self.waves.h2_omega(hertz, self.h2)?.into_iter().map(|value| value.min(LOUDEST)).collect())
    }

    fn at_the_middles(&self, rows: &[Row]) -> Result<Vec<f64>, NoSpectrum> {
        self.at(&rows.iter().map(|row| hertz_of(row.middle())).collect::<Vec<_>>())
    }

    /// A cell is also cut at `edge`. A single frequency is one piece.
    fn pieces(&self, rows: &[Row], edge: f64, strictness: f64) -> Result<Vec<Piece>, NoSpectrum> {
        if rows.iter().all(|row| row.span[0] == row.span[1]) {
            let piece = |(cell, (row, value)): (usize, (&Row, f64))| Piece { cell, span: row.span, value };
            return Ok(rows.iter().zip(self.at_the_middles(rows)?).enumerate().map(piece).collect());
        }
        let (cells, mut breaks): (Vec<_>, _) =
            (rows.iter().map(|row| row.span).collect(), self.breaks.clone());
        breaks.insert(breaks.partition_point(|&at| at < edge), edge);
        pieces(&cells, &breaks, strictness, &|hertz| self.at(hertz))
    }
}

impl Bins {
    fn spans_of(&self, runs: impl Iterator<Item = [i32; 2]>) -> Vec<[f64; 2]> {
        runs.map(|[first, last]| [first, last + 1].map(|edge| f64::from(edge) * self.width)).collect()
    }

    fn spans(&self) -> Vec<[f64; 2]> {
        self.spans_of(self.numbers.iter().map(|&number| [number; 2]))
    }

    /// The same with neighbours joined.
    fn joined_spans(&self) -> Vec<[f64; 2]> {
        self.spans_of(
            self.numbers.chunk_by(|left, right| left + 1 == *right).map(|run| [run[0], run[run.len() - 1]]),
        )
    }

    pub(crate) fn reading(&self) -> Reading {
        Reading {
            log10_f: nodes(&self.spans()).collect(),
            summed_spans: self.joined_spans(),
            ..Reading::default()
        }
    }

    pub(super) fn of_sources(&self, waves: &Waves<'_>) -> Result<Option<OfSources>, NoSpectrum> {
        if waves.sources().is_empty() {
            return Ok(None);
        }
        let mut found = OfSources {
            waves: waves.sources().clone(),
            h2: waves.h2(),
            breaks: Vec::new(),
            panels: Vec::new(),
        };
        for span in self.joined_spans() {
            found.breaks.extend(found.waves.breaks(span)?);
        }
        let spans = self.spans();
        found.panels =
            panels(&spans, self.nodes_hz.get_or_init(|| nodes_hz(&spans)), &found.breaks, &|hertz| {
                found.at(hertz)
            })?;
        Ok(Some(found))
    }
}

impl Polynomials<'_> {
    /// Where these cells must be cut to hold this spectrum as mock data.
    pub(crate) fn edges_within(&self, cells: impl FnOnce() -> Vec<Row>) -> Result<Vec<f64>, NoSpectrum> {
        let mut edges = vec![self.log10_f_max];
        let Some(sources) = &self.sources else { return Ok(edges) };
        let bin = |cell: &Row| (cell.middle() / self.bins.width).floor();
        for cells in cells().chunk_by(|left, right| bin(left) == bin(right)) {
            edges.extend(
                sources
                    .pieces(cells, self.log10_f_max, STRICTNESS_OF_THE_TRUTH)?
                    .iter()
                    .map(|piece| piece.span[0]),
            );
        }
        Ok(edges)
    }

    /// h^2 Omega_GW of all the parts over each of these cells.
    pub(crate) fn totals(&self, cells: &[Row]) -> Result<Vec<f64>, NoSpectrum> {
        let of_sources = self
            .sources
            .as_ref()
            .map_or(Ok(vec![0.0; cells.len()]), |sources| sources.at_the_middles(cells))?;
        Ok(cells.iter().zip(of_sources).map(|(cell, added)| self.at(cell) + added).collect())
    }
}

fn dot(coefficients: &[f64; NODES], moments: &[f64]) -> f64 {
    coefficients.iter().zip(moments).map(|(coefficient, moment)| coefficient * moment).sum()
}

/// Sum w times the product of two polynomials.
fn product(left: &[f64; NODES], right: &[f64; NODES], weights: &[f64; 2 * NODES - 1]) -> f64 {
    (0..NODES).map(|power| left[power] * dot(right, &weights[power..])).sum()
}

/// Of the powers of t. Differences from the first node keep the rounding small.
fn coefficients(Panel { values, .. }: &Panel) -> [f64; NODES] {
    let term = |power: usize, node: usize| WHOLE_BIN[node][power] * (values[node] - values[0]);
    std::array::from_fn(|power| {
        (1..NODES).map(|node| term(power, node)).sum::<f64>() + if power == 0 { values[0] } else { 0.0 }
    })
}

impl Band {
    /// Sum w V S over one bin, which may hold f_max.
    fn with_the_vacuum(
        &self,
        spectrum: &Polynomials<'_>,
        (number, rows): &(i32, Range<usize>),
        source: &[f64; NODES],
    ) -> f64 {
        let covered = self.rows[rows.clone()].partition_point(|row| row.span[0] <= spectrum.log10_f_max);
        let (Some(vacuum), Some(place)) = (spectrum.in_bin(*number), covered.checked_sub(1)) else {
            return 0.0;
        };
        let shaped = spectrum.table.as_ref().map(|table| self.shaped_by(table, &self.half_shaped, 0.5));
        let up_to = |row: usize| {
            product(vacuum, source, &shaped.as_deref().unwrap_or(&self.running).by_row.moments[row].weight)
        };
        let (last, missing) =
            (rows.start + place, self.share_above(rows.start + place, spectrum.log10_f_max));
        (1.0 - missing) * up_to(last)
            + if missing > 0.0 && place > 0 { missing * up_to(last - 1) } else { 0.0 }
    }

    fn add_by_moments(
        &self,
        sums: &mut Sums,
        spectrum: &Polynomials<'_>,
        bin: &(i32, Range<usize>),
        panel: &Panel,
    ) {
        let (source, last, count) = (coefficients(panel), bin.1.end - 1, self.templates.len());
        let moments = &self.running.by_row.moments[last];
        sums.with_data += dot(&source, &moments.data);
        sums.squares +=
            product(&source, &source, &moments.weight) + 2.0 * self.with_the_vacuum(spectrum, bin, &source);
        for (sum, moments) in
            sums.with_templates.iter_mut().zip(&self.running.by_row.templates[last * count..][..count])
        {
            *sum += dot(&source, moments);
        }
    }

    fn add_piece(
        &self,
        sums: &mut Sums,
        spectrum: &Polynomials<'_>,
        index: usize,
        &Piece { span, value, .. }: &Piece,
    ) {
        let row = self.rows[index];
        let above = |end: f64| self.share_above(index, end);
        let share = if span == row.span { 1.0 } else { above(span[0]) - above(span[1]) };
        let weighted = share * row.weight * value;
        sums.with_data += weighted * row.estimate;
        sums.squares += weighted * (value + 2.0 * spectrum.at(&Row { span, ..row }));
        sums.with_templates
            .iter_mut()
            .zip(&self.templates)
            .for_each(|(sum, template)| *sum += weighted * template[index]);
    }

    /// The vacuum's sums, with what the sources add.
    pub(super) fn with_sources(
        &self,
        mut sums: Sums,
        spectrum: &Polynomials<'_>,
        sources: &OfSources,
    ) -> Result<Sums, NoSpectrum> {
        // Each bin with its panel and the SNR^2 of that one's error, and the least that the whole SNR^2 can be.
        let (mut bins, mut least) = (Vec::with_capacity(self.bins.len()), sums.squares);
        for bin in &self.bins {
            let Ok(place) = spectrum.bins.numbers.binary_search(&bin.0) else { continue };
            let (panel, weight) =
                (&sources.panels[place], self.running.by_row.moments[bin.1.end - 1].weight[0]);
            least += weight
                * (panel.values.iter().copied().fold(f64::INFINITY, f64::min) - panel.error).max(0.0).powi(2);
            if panel.error > 0.0 || panel.values != [0.0; NODES] {
                bins.push((bin, panel, weight * panel.error * panel.error));
            }
        }
        bins.sort_by(|left, right| right.2.total_cmp(&left.2));
        for (bin, panel, error) in bins {
            if error <= TOLERANCE * TOLERANCE * least.max(sums.squares) {
                self.add_by_moments(&mut sums, spectrum, bin, panel);
                continue;
            }
            for piece in sources.pieces(&self.rows[bin.1.clone()], spectrum.log10_f_max, 1.0)? {
                self.add_piece(&mut sums, spectrum, bin.1.start + piece.cell, &piece);
            }
        }
        Ok(Sums { squares: sums.squares.max(0.0), ..sums })
    }
}
