"""The LIGO-Virgo-KAGRA cross-correlation spectrum."""

import codecs
import math
import os
import re
from typing import Any

import numpy as np

from .._core import CrossCorrelation
from .._errors import FileError, ParameterError
from .._results import Floats, Number, Result

# The O3 file has 55,000 rows in 4 MB.
MOST_BYTES = 64 << 20
# Below this a frequency could lie under f_min, and outside the others 1 / sigma^2 could overflow.
HERTZ, SIGMAS = (1e-15, 1e15), (1e-100, 1e100)


def _text(path: str | os.PathLike[str]) -> str:
    try:
        with open(path, "rb") as file:
            data = file.read(MOST_BYTES + 1)
    except OSError as error:
        raise FileError(f"cannot read {path}: {error.strerror}") from None
    if len(data) > MOST_BYTES:
        raise FileError(f"{path} is over the limit of {MOST_BYTES >> 20} MiB")
    wide = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    return data.decode("utf-16" if wide else "utf-8-sig", errors="replace")


def _exponent_digits(line: str) -> int:
    ending = re.search(r"\d[eE][+-]?(\d+)$", line[-20:])
    return len(ending[1]) if ending else 0


def _read(path: str | os.PathLike[str]) -> list[Floats]:
    """f, C and sigma outside the notches, by ascending frequency."""
    text, rows = _text(path), []
    lines = text.splitlines()
    for number, line in enumerate(lines, 1):
        if not (cells := line.partition("#")[0].replace(",", " ").split()):
            continue
        try:
            f, estimate, sigma = map(float, cells)
        except ValueError:
            raise FileError(
                f"{path}, line {number}: expected f, C and sigma, and found {line[:40]!r}"
            ) from None
        if sigma == math.inf:
            continue
        if not (HERTZ[0] < f < HERTZ[1] and abs(estimate) < SIGMAS[1] and SIGMAS[0] < sigma < SIGMAS[1]):
            rule = "f (Hz) and sigma must be above 0, and all finite but a notch's sigma = inf"
            raise FileError(
                f"{path}, line {number}: f = {f}, C = {estimate}, sigma = {sigma} is not allowed: {rule}"
            )
        rows.append((f, estimate, sigma))
    # 1.5e-06 cut short is still a number, and a very different one.
    if (
        len(lines) > 1
        and "#" not in lines[-1]
        and not text[-1].isspace()
        and _exponent_digits(lines[-1]) < _exponent_digits(lines[-2])
    ):
        raise FileError(
            f"{path}, line {len(lines)}: the file seems cut short: download it again, or end the line"
        )
    if not rows:
        raise FileError(f"{path} holds no rows of f, C and sigma outside the notches")
    return list(np.array(sorted(rows)).T.copy())


class LVK:
    """ln L = -1/2 Sum (C - Omega)^2 / sigma^2, from a text file of f (Hz), C and sigma.

    Rows with sigma = inf are notches, and do not count. The data are taken as normalised to
    `reference_H0` km/s/Mpc, so Omega = Omega_GW (H0 / reference_H0)^2.
    """

    def __init__(self, path: str | os.PathLike[str], reference_H0: float = 67.9) -> None:
        if not 10 <= reference_H0 <= 200:
            raise ParameterError(f"reference_H0 = {reference_H0} is not allowed: give 10 to 200 km/s/Mpc")
        self.__setstate__((_read(path), reference_H0))

    def __call__(self, spectrum: Result[Number]) -> Number:
        return spectrum._as_ln_likelihood(self._binned(spectrum._rows))

    def __getstate__(self) -> tuple[Any, ...]:
        return self._state

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        self._state, self._binned = state, CrossCorrelation(*state)
