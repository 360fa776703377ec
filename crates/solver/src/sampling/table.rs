//! A primordial table's rows in the curve. P(f) is applied after interpolating the smooth part, so
//! no mode is solved for them.

use sagenet_cosmology::PrimordialTable;

/// A gap of the curve, with the row inside it that a straight line across misses most.
struct Gap {
    ends: [f64; 2],
    worst_row: f64,
    miss_dex: f64,
}

impl Gap {
    fn new(table: &PrimordialTable, ends: [f64; 2]) -> Self {
        // A row as close as this to a point of the curve is that point.
        const SAME_LOG10_F: f64 = 1e-11;
        let (x, [low, high]) = (table.log10_f(), ends.map(|end| table.log10_shape_at(end)));
        let first = x.partition_point(|&row| row <= ends[0] + SAME_LOG10_F);
        let rows = x[first..]
            .iter()
            .zip(&table.log10_shape()[first..])
            .take_while(|row| *row.0 < ends[1] - SAME_LOG10_F);
        let slope = (high - low) / (ends[1] - ends[0]);
        let misses = rows.map(|(&row, shape)| (row, (shape - low - slope * (row - ends[0])).abs()));
        let (worst_row, miss_dex) =
            misses.fold((ends[0], 0.0), |worst, one| if one.1 > worst.1 { one } else { worst });
        Self { ends, worst_row, miss_dex }
    }
}

/// The rows to add to ascending `log10_f`, the most missed first, for straight lines to follow the
/// table within `target_dex`; and whether `budget` of them were enough.
pub(super) fn rows_needed(
    table: &PrimordialTable,
    log10_f: &[f64],
    target_dex: f64,
    budget: usize,
) -> (Vec<f64>, bool) {
    // The bits of a positive number are ordered as it is.
    let entry = |ends: [f64; 2]| {
        let gap = Gap::new(table, ends);
        (gap.miss_dex > target_dex)
            .then(|| (gap.miss_dex.to_bits(), gap.worst_row.to_bits(), gap.ends.map(f64::to_bits)))
    };
    let mut missed: std::collections::BinaryHeap<_> =
        log10_f.windows(2).filter_map(|pair| entry([pair[0], pair[1]])).collect();
    let mut rows = Vec::new();
    while rows.len() < budget
        && let Some((_, row, ends)) = missed.pop()
    {
        let (row, [from, to]) = (f64::from_bits(row), ends.map(f64::from_bits));
        rows.push(row);
        missed.extend([[from, row], [row, to]].into_iter().filter_map(entry));
    }
    (rows, missed.is_empty())
}
