//! What a panel shows.

use crate::Axis;
use sagenet_cosmology::constants::{LIGO_BAND_HZ, PTA_BAND_HZ};
use serde::{Deserialize, Serialize};

/// Okabe and Ito's colours, which stay distinct to the colour-blind, as red, green and blue.
pub const COLOURS: [[u8; 3]; 7] =
    [[0, 114, 178], [213, 94, 0], [0, 158, 115], [204, 121, 167], [230, 159, 0], [86, 180, 233], [0, 0, 0]];

/// For data and detectors, from Okabe and Ito's and from Paul Tol's colours. None is the blue or the black of a spectrum.
pub(crate) const DATA_COLOURS: [[u8; 3]; 11] = [
    [213, 94, 0],
    [0, 158, 115],
    [170, 68, 153],
    [220, 150, 0],
    [51, 34, 136],
    [140, 86, 75],
    [120, 140, 20],
    [238, 51, 119],
    [40, 175, 215],
    [17, 100, 51],
    [136, 34, 85],
];

pub(crate) const GREY: [u8; 3] = [110; 3];

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) enum Mark {
    Line,
    Dashes,
    /// A thin line that carries its name beside it, and not in the legend.
    Labelled,
    /// A polygon, filled with this opacity.
    Area(f64),
    /// The same for a region of a map, whose edge is drawn too.
    Tinted(f64),
    Edge,
    /// A polygon, hatched at this angle in degrees.
    Hatched(f64),
    Dots,
    Rings,
    Squares,
    /// Bars of this width, centred on each point.
    Bars(f64),
}

/// Points drawn in one way and one colour.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Series {
    pub(crate) mark: Mark,
    pub(crate) points: Vec<(f64, f64)>,
    pub(crate) name: String,
    pub(crate) colour: [u8; 3],
}

impl Series {
    pub(crate) fn new(mark: Mark, points: impl IntoIterator<Item = (f64, f64)>) -> Self {
        let points = points.into_iter().filter(|(x, y)| x.is_finite() && y.is_finite()).collect();
        Self { mark, points, name: String::new(), colour: COLOURS[0] }
    }

    /// A line. Points that are not finite are left out, as in every series.
    pub fn line(points: impl IntoIterator<Item = (f64, f64)>) -> Self {
        Self::new(Mark::Line, points)
    }

    /// A dashed line.
    pub fn dashes(points: impl IntoIterator<Item = (f64, f64)>) -> Self {
        Self::new(Mark::Dashes, points)
    }

    /// A filled polygon, with an opacity from 0 to 1.
    pub fn area(corners: impl IntoIterator<Item = (f64, f64)>, opacity: f64) -> Self {
        Self::new(Mark::Area(opacity), corners)
    }

    /// Small dots.
    pub fn dots(points: impl IntoIterator<Item = (f64, f64)>) -> Self {
        Self::new(Mark::Dots, points)
    }

    /// Open circles.
    pub fn rings(points: impl IntoIterator<Item = (f64, f64)>) -> Self {
        Self::new(Mark::Rings, points)
    }

    /// Counts of the values in even bins. Whole numbers get bins of whole width.
    pub fn histogram(values: impl IntoIterator<Item = f64>) -> Self {
        const BINS: f64 = 40.0;
        let values: Vec<f64> = values.into_iter().filter(|value| value.is_finite()).collect();
        let low = values.iter().copied().fold(f64::INFINITY, f64::min);
        let span = values.iter().map(|value| value - low).fold(0.0, f64::max);
        let width = if values.iter().all(|value| value.fract() == 0.0) {
            ((span + 1.0) / BINS).ceil()
        } else {
            (span / BINS).max(1e-6)
        };
        let mut counts = [0.0; BINS as usize];
        values.iter().for_each(|value| counts[((value - low) / width).min(BINS - 1.0) as usize] += 1.0);
        let bars = (0..)
            .zip(counts)
            .filter(|bar| bar.1 > 0.0)
            .map(|(bin, count)| (low + (f64::from(bin) + 0.5) * width, count));
        Self::new(Mark::Bars(width), bars)
    }

    /// Puts the series in the legend.
    #[must_use]
    pub fn named(self, name: impl Into<String>) -> Self {
        Self { name: name.into(), ..self }
    }

    /// Picks one of [`COLOURS`].
    #[must_use]
    pub fn coloured(self, index: usize) -> Self {
        Self { colour: COLOURS[index % COLOURS.len()], ..self }
    }

    /// Picks one of eleven colours for data and detectors. After those it is grey, so that no colour comes twice.
    #[doc(hidden)]
    #[must_use]
    pub fn in_data_colour(self, index: usize) -> Self {
        Self { colour: DATA_COLOURS.get(index).copied().unwrap_or(GREY), ..self }
    }
}

/// A labelled band of the horizontal axis, or a single place on it.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Landmark {
    pub(crate) name: String,
    pub(crate) span: [f64; 2],
}

/// One pair of axes. Legends go below it and landmarks' names above it, so nothing hides the data.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Panel {
    pub(crate) title: String,
    pub(crate) axes: [Axis; 2],
    pub(crate) series: Vec<Series>,
    pub(crate) landmarks: Vec<Landmark>,
}

impl Panel {
    /// An empty panel.
    pub fn new(title: &str, x: Axis, y: Axis) -> Self {
        Self { title: title.into(), axes: [x, y], series: Vec::new(), landmarks: Vec::new() }
    }

    /// Adds a series, on top of the earlier ones.
    #[must_use]
    pub fn with(mut self, series: Series) -> Self {
        self.series.push(series);
        self
    }

    /// Turns all that it has so far grey, as a background.
    #[doc(hidden)]
    #[must_use]
    pub fn in_grey(mut self) -> Self {
        self.series.iter_mut().for_each(|series| series.colour = GREY);
        self
    }

    /// Adds a named vertical line.
    #[must_use]
    pub fn with_marker(mut self, name: &str, x: f64) -> Self {
        self.landmarks.push(Landmark { name: name.into(), span: [x; 2] });
        self
    }

    /// Shades the PTA and LIGO bands on a frequency axis.
    #[must_use]
    pub fn with_detector_bands(mut self) -> Self {
        let bands = [("PTA", PTA_BAND_HZ), ("LIGO", LIGO_BAND_HZ)];
        self.landmarks
            .extend(bands.map(|(name, band)| Landmark { name: name.into(), span: band.map(f64::log10) }));
        self
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_histogram_counts_every_finite_value_once() {
        assert_eq!(Series::histogram([3.0, 3.0, 7.0, f64::NAN]).points, [(3.5, 2.0), (7.5, 1.0)]);
        assert!(Series::histogram([]).points.is_empty());
    }
}
