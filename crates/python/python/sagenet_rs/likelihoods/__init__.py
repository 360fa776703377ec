"""Likelihoods as plain callables. Each takes a `Spectrum` and gives ln L, or a `Batch` and gives an array.

In a batch, rejected and invalid points get minus infinity, and one that is out of range is an error.
"""

from . import _built_in
from ._bbn import BBN
from ._bmodes import BModes
from ._gaussian import Gaussian
from ._lvk import LVK
from ._mock import Mock
from ._neff import Neff
from ._planck import Planck
from ._pta import PTA

PBH = _built_in.class_for("PBH", __name__)

__all__ = ["BBN", "LVK", "PBH", "PTA", "BModes", "Gaussian", "Mock", "Neff", "Planck"]

# A likelihood of the catalogue needs a class above only if it has more to offer than ln L.
globals().update({name: _built_in.class_for(name, __name__) for name in _built_in.HELP.keys() - __all__})
