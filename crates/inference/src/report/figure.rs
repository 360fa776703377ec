//! Profiles, drawn over their marginal posteriors.

use super::{Profile, Report, landscape::DEPTH, profile::FALLS};
use crate::Column;
use sagenet_plot::{Axis, COLOURS, Figure, Panel, Series};

/// The outline of a histogram whose highest bin is 1.
fn marginal(samples: &[f64], [from, to]: [f64; 2]) -> Vec<(f64, f64)> {
    const BINS: usize = 48;
    let (width, mut counts) = ((to - from) / BINS as f64, [0.0; BINS]);
    for value in samples.iter().filter(|value| (from..=to).contains(value)) {
        counts[(((value - from) / width) as usize).min(BINS - 1)] += 1.0;
    }
    let most = counts.iter().copied().fold(1.0, f64::max);
    let top =
        |(bin, count): (usize, &f64)| [bin, bin + 1].map(|edge| (from + edge as f64 * width, count / most));
    [(from, 0.0)].into_iter().chain(counts.iter().enumerate().flat_map(top)).chain([(to, 0.0)]).collect()
}

fn panel(profile: &Profile, column: &Column, best_ln_likelihood: f64) -> Panel {
    let [low, .., high] = column.statistics.quantiles;
    let ends = profile.spans_above(best_ln_likelihood - DEPTH).into_iter().flatten();
    let [low, high] = ends.fold([low, high], |[low, high], end| [low.min(end), high.max(end)]);
    let margin = 0.05 * (high - low);
    let span = [(low - margin).max(column.bounds[0]), (high + margin).min(column.bounds[1])];
    let ratios = profile.ln_likelihood.iter().map(|ln_l| (ln_l - best_ln_likelihood).exp());
    let [inner, outer] =
        FALLS.map(|fall| Series::dashes(span.map(|x| (x, (-fall).exp()))).coloured(COLOURS.len() - 1));
    let panel = Panel::new(
        "",
        Axis::linear(&column.label).within(span),
        Axis::linear("share of the highest").within([0.0, 1.05]),
    )
    .with(Series::area(marginal(&column.samples, span), 0.35).named("marginal posterior"))
    .with(Series::line(profile.values.iter().copied().zip(ratios)).coloured(1).named("profile likelihood"))
    .with(inner.named("its 68% and 95% levels"))
    .with(outer);
    column.truth.into_iter().fold(panel, |panel, truth| panel.with_marker("injected", truth))
}

impl Report {
    /// A panel for each profile.
    pub fn profile_panels(&self) -> Vec<Panel> {
        self.profiles_with_columns()
            .map(|(profile, column)| panel(profile, column, self.best.ln_likelihood))
            .collect()
    }

    /// Those as a figure, if there are any.
    pub fn profile_figure(&self) -> Option<Figure> {
        (!self.profiles.is_empty())
            .then(|| Figure::new(&self.posterior.setup.title, 2, self.profile_panels()))
    }
}
