"""Spectra of the stiff-amplified gravitational-wave background from inflation.

>>> import sagenet_rs
>>> spectrum = sagenet_rs.predict(r=0.01, cr=1, T_re=2e3, kappa10=0.01)
>>> round(spectrum.delta_neff_gw, 4)
0.0023

`sagenet_rs.likelihoods` has the PTA, LVK and N_eff likelihoods, and `sagenet_rs.cobaya` the Cobaya classes.
"""

from . import _core, likelihoods
from ._engines import predict, solve
from ._errors import FileError, InvalidError, NoSpectrumError, OutOfRangeError, ParameterError, RejectedError
from ._results import Batch, Spectrum
from ._sagenetgw import GWPredictor
from ._stiffgwpy import LCDM_SG

__version__: str = _core.VERSION

__all__ = [
    "LCDM_SG",
    "Batch",
    "FileError",
    "GWPredictor",
    "InvalidError",
    "NoSpectrumError",
    "OutOfRangeError",
    "ParameterError",
    "RejectedError",
    "Spectrum",
    "likelihoods",
    "predict",
    "solve",
]
