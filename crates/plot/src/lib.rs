//! SageNet's figures, as SVG, PDF or PNG.
//!
//! ```
//! use sagenet_plot::{Axis, Figure, Panel, Series};
//!
//! // Values on a logarithmic axis are given as their log10.
//! let curve = Series::line([(-9.0, -12.0), (2.0, -8.0)]).named("a power law");
//! let panel = Panel::new("", Axis::frequency(), Axis::omega_gw()).with_detector_bands().with(curve);
//! assert!(Figure::new("An example", 1, vec![panel]).to_svg()?.contains("a power law"));
//! # Ok::<(), sagenet_plot::PlotError>(())
//! ```
//!
//! In any text, `⟦` and `⟧` enclose a subscript.

mod axis;
mod panel;

mod clip;
mod contour;
mod corner;
mod density;
mod draw;
mod figure;
mod labels;
mod layers;
mod pdf;
mod regions;
mod symbols;
mod text;

mod scalar;
mod spectra;

pub use axis::Axis;
pub use corner::{Corner, Variable};
pub use figure::{Figure, FigureFile, FigureFormat, PlotError};
pub use panel::{COLOURS, Panel, Series};
#[doc(hidden)]
pub use regions::Shading;
pub use scalar::{p_zeta_frame, p_zeta_panel};
pub use spectra::{Sensitivity, forecast_panel, panel_of, sensitivity_panel, spectra_panel};
#[doc(hidden)]
pub use symbols::{axis_label, symbol_of, typeset};
