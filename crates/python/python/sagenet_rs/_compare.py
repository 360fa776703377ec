"""Several fits side by side."""

import json
import os
from collections.abc import Iterable, Mapping
from typing import Any

from . import _core
from ._errors import ParameterError
from ._fit import Posterior, load

Fit = Posterior | str | os.PathLike[str]
Fits = Fit | Iterable[Fit] | Mapping[str, Fit]


def _named(fits: Fits) -> list[tuple[str, _core.Posterior]]:
    def name_of(number: int, fit: Fit) -> str:
        folder = fit._folder if isinstance(fit, Posterior) else os.path.abspath(fit)
        return f"fit {number}" if folder is None else os.path.basename(folder)

    if not isinstance(fits, Mapping):
        listed = [fits] if isinstance(fits, Posterior | str | os.PathLike) else fits
        pairs = [(name_of(number, fit), fit) for number, fit in enumerate(listed, 1)]
    else:
        pairs = [(str(name), fit) for name, fit in fits.items()]
    if not pairs:
        raise ParameterError("no fit is given: give posteriors, or their folders")
    return [(name, (fit if isinstance(fit, Posterior) else load(fit))._native) for name, fit in pairs]


class Comparison:
    """Fits to the same data, from the highest evidence down. Printed, it is what `sagenet compare` prints."""

    def __init__(self, native: _core.Comparison) -> None:
        self._native = native

    def summary(self) -> dict[str, Any]:
        """What `sagenet compare --format json` prints."""
        summary: dict[str, Any] = json.loads(self._native.json())
        return summary

    def latex(self) -> str:
        """A table for a paper, whose columns are labelled by what differs between the fits."""
        return self._native.latex()

    def save_figure(self, path: str | os.PathLike[str], force: bool = False) -> None:
        """Overlays corner plots and spectra, as .svg, .pdf or .png. Only `force` replaces a file."""
        self._native.save_figure(path, force)

    def __repr__(self) -> str:
        return self._native.text()


def compare(fits: Fits) -> Comparison:
    """Sets posteriors or folders side by side. A dict names them. Fits to different data are refused."""
    return Comparison(_core.Comparison(_named(fits)))


def latex_table(fits: Fits) -> str:
    """A table for a paper, of one fit or of several, to any data. A dict names its columns."""
    return _core.for_a_paper(_named(fits))[0]


def bibtex(fits: Fits) -> str:
    """The papers that these fits cite, under the keys that their tables use."""
    return _core.for_a_paper(_named(fits))[1]
