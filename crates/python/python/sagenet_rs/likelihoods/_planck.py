"""Planck 2018 with BAO."""

from collections.abc import Iterable

from .. import _core
from ._native import NativeLikelihood


class Planck(NativeLikelihood):
    """A Gaussian on N_eff, and on those of Omega_bh2, Omega_ch2, H0, A_s and n_s that are `free`.

    The others are marginalised over. Without `free`, a fit takes those that vary, and a call takes none.
    """

    _build = staticmethod(_core.Likelihood.planck)

    def __init__(self, free: Iterable[str] | None = None) -> None:
        self._load([free] if isinstance(free, str) else None if free is None else list(free))
        self._specify("planck", free=self._state[0])
