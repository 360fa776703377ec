//! Values on a grid, and the outlines of where they reach a level.

use std::collections::BTreeMap;

/// Values row by row, at even nodes that span the unit square from edge to edge.
#[derive(Clone, Debug)]
pub(crate) struct Field {
    pub(crate) size: [usize; 2],
    pub(crate) values: Vec<f64>,
}

type Node = [isize; 2];

impl Field {
    fn index_of(&self, node: Node) -> Option<usize> {
        let is_on_the_grid = (0..2).all(|axis| (0..self.size[axis] as isize).contains(&node[axis]));
        is_on_the_grid.then(|| node[1] as usize * self.size[0] + node[0] as usize)
    }

    /// Closed outlines, each with its inside on the left, by marching squares. NaN is outside.
    pub(crate) fn outlines(&self, level: f64) -> Vec<Vec<(f64, f64)>> {
        let value = |node: Node| self.index_of(node).map(|index| self.values[index]);
        let is_inside = |node: Node| value(node).is_some_and(|value| value >= level);
        // A rim of empty nodes closes every outline on the frame.
        let mut next: BTreeMap<[Node; 2], [Node; 2]> = BTreeMap::new();
        for (x, y) in
            (-1..self.size[0] as isize).flat_map(|x| (-1..self.size[1] as isize).map(move |y| (x, y)))
        {
            let corner = |turn: usize| [[x, y], [x + 1, y], [x + 1, y + 1], [x, y + 1]][turn % 4];
            for exit in (0..4).filter(|&turn| is_inside(corner(turn)) && !is_inside(corner(turn + 1))) {
                let entry = (exit + 1..).find(|&turn| is_inside(corner(turn + 1))).unwrap_or(exit);
                next.insert([corner(exit), corner(exit + 1)], [corner(entry + 1), corner(entry)]);
            }
        }
        let crossing = |[inner, outer]: [Node; 2]| {
            let fraction = match value(inner).zip(value(outer)) {
                Some((high, low)) if (high - low).is_finite() => (high - level) / (high - low),
                Some(_) => 0.5,
                None => 0.0,
            };
            let place = |axis: usize| inner[axis] as f64 + fraction * (outer[axis] - inner[axis]) as f64;
            [0, 1].map(|axis| place(axis) / (self.size[axis] - 1) as f64).into()
        };
        let mut outlines = Vec::new();
        while let Some((start, mut edge)) = next.pop_first() {
            let mut outline = vec![crossing(start), crossing(edge)];
            while let Some(after) = next.remove(&edge) {
                outline.push(crossing(after));
                edge = after;
            }
            outlines.push(outline);
        }
        outlines
    }

    /// Whether a point of an outline lies next to a NaN.
    pub(crate) fn is_beside_a_gap(&self, (x, y): (f64, f64)) -> bool {
        const ROUNDING: f64 = 1e-9;
        let around = |at: f64, count: usize| {
            let place = at * (count - 1) as f64;
            (place + ROUNDING).floor() as isize..=(place - ROUNDING).ceil() as isize
        };
        let mut nodes = around(x, self.size[0]).flat_map(|x| around(y, self.size[1]).map(move |y| [x, y]));
        nodes.any(|node| self.index_of(node).is_some_and(|index| self.values[index].is_nan()))
    }

    /// The connected sets of nodes that lie on one side of the level.
    pub(crate) fn patches(&self, level: f64) -> Vec<Vec<usize>> {
        let (mut seen, mut patches) = (vec![false; self.values.len()], Vec::new());
        for start in 0..self.values.len() {
            if std::mem::replace(&mut seen[start], true) {
                continue;
            }
            let (mut patch, mut visited, is_inside) = (vec![start], 0, self.values[start] >= level);
            while let Some(&index) = patch.get(visited) {
                let [x, y] = [index % self.size[0], index / self.size[0]].map(|place| place as isize);
                for other in [[x - 1, y], [x + 1, y], [x, y - 1], [x, y + 1]]
                    .into_iter()
                    .filter_map(|node| self.index_of(node))
                {
                    if !seen[other] && (self.values[other] >= level) == is_inside {
                        seen[other] = true;
                        patch.push(other);
                    }
                }
                visited += 1;
            }
            patches.push(patch);
        }
        patches
    }
}

/// One polygon that returns to its start after each outline, which leaves the holes open.
pub(crate) fn as_one_polygon(outlines: &[Vec<(f64, f64)>]) -> Vec<(f64, f64)> {
    outlines.iter().flat_map(|outline| outline.iter().chain(outlines[0].first())).copied().collect()
}
