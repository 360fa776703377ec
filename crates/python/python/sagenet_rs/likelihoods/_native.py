"""What the likelihoods have in common."""

from collections.abc import Callable
from typing import Any

from .. import _core
from .._results import Number, Result


class NativeLikelihood:
    """A likelihood that is worked out in Rust. A pickle holds its data, and needs no file."""

    _build: Callable[..., _core.Likelihood]

    def __call__(self, spectrum: Result[Number]) -> Number:
        return spectrum._as_ln_likelihood(self._native(spectrum._rows, None))

    def _load(self, *state: Any) -> None:
        self._state, self._native = state, self._build(*state)

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "_native"}

    def __setstate__(self, attributes: dict[str, Any]) -> None:
        vars(self).update(attributes)
        self._load(*self._state)
