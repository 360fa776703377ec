"""What a referee asks of a fit."""

import json
import os
from typing import Any

import numpy as np

from . import _core, _plotting
from ._errors import ParameterError


class Report:
    """A fit's best point, its profiles and the prior's part. Printed, it is what `sagenet report` prints."""

    best: dict[str, Any]
    """The highest `ln_likelihood`, its `parameters` and `derived` numbers, and the shares `by_data`."""
    profiles: dict[str, dict[str, Any]]
    """By name: arrays of `values` and `ln_likelihood`, and the `spans_68` and `spans_95` of the intervals."""
    information_bits: dict[str, float | None]
    """How much the data taught of each number, beyond what the prior and the model allow."""
    priors: dict[str, dict[str, Any]]
    """By name: its posterior and the change in ln Z, with its range `halved`, `doubled` and `all_doubled`."""

    def __init__(self, native: _core.Report) -> None:
        self._native = native
        found = self.summary()
        self.best, self.profiles, self.priors = found["best"], found["profiles"], found["priors"]
        self.information_bits = found["information_bits"]
        for profile in self.profiles.values():
            profile["values"] = np.array(profile["values"])
            profile["ln_likelihood"] = np.array(
                [-np.inf if one is None else one for one in profile["ln_likelihood"]]
            )

    def summary(self) -> dict[str, Any]:
        """What `sagenet report --format json` prints."""
        summary: dict[str, Any] = json.loads(self._native.json())
        return summary

    def latex(self) -> str:
        """A table for a paper, with the best fit and any profiles. `sagenet_rs.bibtex` has what it cites."""
        return self._native.latex()

    def plot(self, name: str | None = None, ax: Any = None, **style: Any) -> Any:
        """Draws a profile, or the first, over its marginal posterior, and returns matplotlib's axes."""
        matches = [
            index
            for index, known in enumerate(self.profiles)
            if name is None or known in (name, f"log10{name}")
        ]
        if not matches:
            raise ParameterError(
                f"this report has the profiles {list(self.profiles)}: ask `report` for another"
            )
        return _plotting.draw(lambda size: self._native.drawing(matches[0], size), ax, **style)

    def save_figure(self, path: str | os.PathLike[str], force: bool = False) -> None:
        """Draws all the profiles, as .svg, .pdf or .png. Nothing is replaced without `force`."""
        self._native.save_figure(path, force)

    def __repr__(self) -> str:
        return self._native.text()
