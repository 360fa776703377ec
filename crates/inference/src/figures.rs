//! A posterior's figures.

use crate::{Column, Posterior};
use sagenet_plot::{Axis, COLOURS, Corner, Figure, Panel, Series, Variable};

/// More samples would change no contour that the eye can see.
const MOST_IN_A_CORNER: usize = 200_000;

/// What an axis shows of a column.
pub(crate) fn range(column: &Column) -> [f64; 2] {
    let ([low, .., high], [least, most]) = (column.statistics.quantiles, column.bounds);
    let (low, high) = column
        .truth
        .filter(|truth| (least..=most).contains(truth))
        .map_or((low, high), |truth| (low.min(truth), high.max(truth)));
    let margin = if high > low { 0.35 * (high - low) } else { most - least };
    [(low - margin).max(least), (high + margin).min(most)]
}

pub(crate) fn variable(column: &Column, range: [f64; 2]) -> Variable {
    let samples: Vec<f64> =
        column.samples.iter().copied().step_by(column.samples.len().div_ceil(MOST_IN_A_CORNER)).collect();
    Variable::new(&column.label, &samples, range, column.truth)
}

impl Posterior {
    /// The sampled parameters, with their 68% and 95% regions and any injected point.
    pub fn corner_figure(&self) -> Figure {
        let variables = self
            .columns
            .iter()
            .filter(|column| !column.is_derived)
            .map(|column| variable(column, range(column)))
            .collect();
        Figure::of_corner(&self.setup.title, Corner::new(variables))
    }

    /// The samples in the plane of n_s and r, by their likelihood, if the fit has a potential. They often lie
    /// on a line, which smoothed contours would widen.
    pub fn ns_r_figure(&self) -> Option<Figure> {
        const MOST_DOTS: usize = 1500;
        let column = |name: &str| self.columns.iter().find(|column| column.is_derived && column.name == name);
        let (potential, n_s, r) = (self.setup.potential.as_ref()?, column("n_s")?, column("r")?);
        let ln_l = self.ln_likelihoods();
        let mut order: Vec<usize> = (0..ln_l.len()).step_by(ln_l.len().div_ceil(MOST_DOTS)).collect();
        order.sort_by(|&left, &right| ln_l[right].total_cmp(&ln_l[left]));

        // An axis of logarithms needs a decade for its ticks.
        let is_wide = r.statistics.quantiles[4] > 10.0 * r.statistics.quantiles[0];
        let height = |r: f64| if is_wide { r.log10() } else { r };
        let dots = |from: usize, to: usize| {
            let part = &order[from * order.len() / 100..to * order.len() / 100];
            Series::dots(part.iter().map(|&index| (n_s.samples[index], height(r.samples[index]))))
        };
        let [x, y] = self.frame_of_the_plane(n_s, r, is_wide);
        let mut panel = Panel::new(&format!("Posterior samples: {}", potential.text), x, y);
        for (outline, (opacity, name)) in self.scene.ns_r.iter().flatten().zip([(0.4, "68%"), (0.2, "95%")]) {
            let area = Series::area(outline.iter().map(|&(n_s, r)| (n_s, height(r))), opacity);
            panel = panel.with(area.coloured(2).named(format!("the data alone, {name}")));
        }
        panel = panel
            .with(dots(68, 100).coloured(1).named("the other samples"))
            .with(dots(0, 68).coloured(0).named("the 68% that fit best"));
        if let Some((n_s, r)) = n_s.truth.zip(r.truth) {
            panel =
                panel.with(Series::rings([(n_s, height(r))]).coloured(COLOURS.len() - 1).named("injected"));
        }
        Some(Figure::new(&self.setup.title, 1, vec![panel]))
    }

    /// Axes that hold the samples, and the data's regions as far as those end.
    fn frame_of_the_plane(&self, n_s: &Column, r: &Column, is_log: bool) -> [Axis; 2] {
        let outline = self.scene.ns_r.as_ref().map_or(&[][..], |regions| &regions[1]);
        let hull = |column: &Column, of_the_data: Vec<f64>| {
            let all = column.samples.iter().copied().chain(column.truth).chain(of_the_data);
            all.fold([f64::MAX, f64::MIN], |[low, high], value| [low.min(value), high.max(value)])
        };
        let (tilts, ratios): (Vec<f64>, Vec<f64>) = outline.iter().copied().unzip();
        let [left, right] =
            hull(n_s, tilts.into_iter().filter(|tilt| (0.901..1.019).contains(tilt)).collect());
        let top = ratios.into_iter().reduce(f64::max).filter(|&top| top < 0.9);
        let [low, high] = hull(r, top.into_iter().collect());
        let y = if is_log {
            Axis::log("r").within([low.log10() - 0.2, high.log10() + 0.2])
        } else {
            Axis::linear("r").within([0.0, 1.1 * high])
        };
        [Axis::linear("n⟦s⟧").within([1.08 * left - 0.08 * right, 1.08 * right - 0.08 * left]), y]
    }

    /// Whether it has the bands for the figures below. A posterior from an older folder has not, and they are empty.
    pub fn has_bands(&self) -> bool {
        !self.scene.waves.is_empty() || self.lacks.is_empty()
    }

    /// The 68% and 95% bands of h^2 Omega_GW, over the data.
    pub fn spectrum_panel(&self) -> Panel {
        self.scene.near_the_data()
    }

    /// That panel as a figure.
    pub fn spectrum_figure(&self) -> Figure {
        Figure::new(&self.setup.title, 1, vec![self.spectrum_panel()])
    }

    /// The bands of P_zeta, if the fit has a scalar power.
    pub fn p_zeta_panel(&self) -> Option<Panel> {
        self.scene.p_zeta_panel()
    }

    /// The bands of h^2 Omega_GW from the CMB to LIGO and beyond, with every data set and bound.
    pub fn overview_panel(&self) -> Panel {
        self.scene.whole()
    }

    /// That panel as a figure.
    pub fn overview_figure(&self) -> Figure {
        Figure::new(&self.setup.title, 1, vec![self.overview_panel()])
    }
}
