"""Values that carry a unit, as astropy's, pint's and unyt's do, are converted or refused."""

import reprlib
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._errors import ParameterError

Floats = NDArray[np.float64]

# The unit of each name that has one.
UNITS = {
    "f": "Hz",
    "k": "1 / Mpc",
    "T_re": "GeV",
    "H0": "km / (s * Mpc)",
    "reference_H0": "km / (s * Mpc)",
    "years": "yr",
}
PLAIN = (float, int, str, np.generic, type(None))


def without_unit(name: str, value: Any) -> Any:
    """The value in the unit that `name` has here. A bare value is taken to be in it already."""
    if isinstance(value, PLAIN) or (type(value) is np.ndarray and value.dtype != object):
        return value
    if isinstance(value, list | tuple) or (type(value) is np.ndarray and value.ndim):
        return [without_unit(name, item) for item in value]
    unit = next((found for key in ("unit", "units") if (found := getattr(value, key, None)) is not None), "")
    if str(unit) == "":
        return value
    wanted = UNITS.get(name, "")
    try:
        # A logarithmic unit would be undone by the conversion.
        if not name.startswith("log10"):
            converted = value.to(wanted)
            return converted.magnitude if hasattr(converted, "magnitude") else converted.value
    except Exception:  # Each library has its own errors.
        pass
    advice = f"a number of {wanted}" if wanted else "a plain number"
    raise ParameterError(f"{name} is in {unit}, which cannot be converted: give it as {advice}")


def as_floats(name: str, value: Any) -> Floats:
    """An array of real numbers, in the unit that `name` has here."""
    bare = without_unit(name, value)
    try:
        array = np.asarray(bare)
        if array.dtype.kind in "biufO" and value is not None and not np.ma.is_masked(value):
            return array.astype(np.float64, copy=False)
    except (TypeError, ValueError, OverflowError):
        pass
    raise ParameterError(
        f"{name} = {reprlib.repr(value)} is not allowed: give a real number or an array of them"
    )


def as_numbers(values: Any) -> dict[str, float]:
    """One number for each name of a mapping. It takes text too, since that is what PyYAML makes of 1e-2."""
    numbers = {}
    for name, value in values.items():
        bare = without_unit(name, value)
        try:
            numbers[name] = float(bare)
        except (TypeError, ValueError, OverflowError):
            raise ParameterError(f"{name} = {value!r} is not allowed: it must be one number") from None
    return numbers
