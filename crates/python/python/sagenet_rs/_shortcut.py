"""A quick way through `solve` and `predict`, for a call that gives only numbers for parameters.

Matching keywords to their long signatures, and looking at each option, takes microseconds too.
"""

from collections.abc import Callable
from functools import cache, wraps
from typing import Any, TypeVar, cast

from ._core import Engine
from ._results import Spectrum

Function = TypeVar("Function", bound=Callable[..., Any])


def with_a_shortcut(
    default_engine: Callable[[], Engine], *default_arguments: str
) -> Callable[[Function], Function]:
    """Anything but such a call goes to the function itself, which also names any fault in the input."""
    engine = cache(default_engine)

    def decorate(general: Function) -> Function:
        @wraps(general)
        def call(*arguments: Any, **keywords: Any) -> Any:
            if (not arguments or arguments == default_arguments) and (found := engine().plain(keywords)):
                spectrum = Spectrum(found[0])
                _, spectrum.log10_f, spectrum.log10_omega_gw = found
                return spectrum
            return general(*arguments, **keywords)

        return cast(Function, call)

    return decorate
