"""Spectra of the stiff-amplified gravitational-wave background from inflation.

>>> import sagenet_rs
>>> spectrum = sagenet_rs.predict(r=0.01, cr=1, T_re=2e3, kappa10=0.01)
>>> round(spectrum.delta_neff_gw, 4)
0.0023

`sagenet_rs.likelihoods` has the data that `fit` takes, `sagenet_rs.detectors` the planned detectors, and
`sagenet_rs.cobaya` the Cobaya classes.
"""

from . import _core, detectors, likelihoods
from ._compare import Comparison, bibtex, compare, latex_table
from ._engines import predict, solve
from ._errors import (
    FileError,
    InvalidError,
    NoFitError,
    NoSpectrumError,
    OutOfRangeError,
    ParameterError,
    RejectedError,
)
from ._fit import Posterior, fit, load
from ._map import Map

# It is not in __all__, so that `import *` leaves Python's own `map` alone.
from ._map import map as map
from ._report import Report
from ._results import Batch, Spectrum
from ._sagenetgw import GWPredictor
from ._scalar import Scalar
from ._source import Source
from ._stiffgwpy import LCDM_SG

__version__: str = _core.VERSION

__all__ = [
    "LCDM_SG",
    "Batch",
    "Comparison",
    "FileError",
    "GWPredictor",
    "InvalidError",
    "Map",
    "NoFitError",
    "NoSpectrumError",
    "OutOfRangeError",
    "ParameterError",
    "Posterior",
    "RejectedError",
    "Report",
    "Scalar",
    "Source",
    "Spectrum",
    "bibtex",
    "compare",
    "detectors",
    "fit",
    "latex_table",
    "likelihoods",
    "load",
    "predict",
    "solve",
]
