//! Fits in one figure: their corner plots, and their spectra.

use crate::{Column, FitError, Posterior, figures, scene::Scene};
use sagenet_plot::{COLOURS, Corner, Figure};

/// The sampled parameters that two fits or more have. Without any, it is the derived ones that they all have.
fn shared<'a>(fits: &[(String, &'a Posterior)]) -> Vec<&'a Column> {
    let count = |column: &Column| fits.iter().filter(|fit| fit.1.column(&column.name).is_some()).count();
    let mut all: Vec<&Column> = Vec::new();
    for column in fits.iter().flat_map(|fit| &fit.1.columns) {
        if all.iter().all(|known| known.name != column.name) {
            all.push(column);
        }
    }
    let sampled: Vec<&Column> =
        all.iter().copied().filter(|column| !column.is_derived && count(column) > 1).collect();
    if !sampled.is_empty() {
        return sampled;
    }
    let varies = |column: &Column| column.statistics.sigma > 0.0;
    all.into_iter().filter(|column| count(column) == fits.len() && varies(column)).collect()
}

pub(super) fn overlaid(fits: &[(String, &Posterior)]) -> Result<Figure, FitError> {
    if fits.len() > COLOURS.len() {
        return Err(FitError::Setting(format!(
            "a figure has colours for {} fits: give fewer",
            COLOURS.len()
        )));
    }
    let columns = shared(fits);
    let range = |column: &&Column| {
        let ranges = fits.iter().filter_map(|fit| fit.1.column(&column.name)).map(figures::range);
        ranges.fold([f64::MAX, f64::MIN], |all, one| [all[0].min(one[0]), all[1].max(one[1])])
    };
    let ranges: Vec<[f64; 2]> = columns.iter().map(range).collect();
    let layer = |(name, fit): &(String, &Posterior)| {
        let variable = |(column, &range): (&&Column, &[f64; 2])| {
            Some(figures::variable(fit.column(&column.name)?, range))
        };
        (name.clone(), columns.iter().zip(&ranges).map(variable).collect())
    };
    let scenes: Vec<(&str, &Scene)> = fits.iter().map(|(name, fit)| (&**name, &fit.scene)).collect();
    let figure = Figure::new(&fits[0].1.setup.title, 1, Scene::overlaid(&scenes).into_iter().collect());
    Ok(if columns.is_empty() {
        figure
    } else {
        figure.with_corner(Corner::overlaid(fits.iter().map(layer).collect()))
    })
}
