"""The likelihoods that need no file, from the catalogue in Rust."""

from .. import _core
from .._errors import ParameterError
from .._units import as_numbers
from ._native import NativeLikelihood

HELP = {name: text for name, text, _ in _core.Likelihood.catalogue()}
SETTINGS = {name: dict(settings) for name, _, settings in _core.Likelihood.catalogue()}


class BuiltIn(NativeLikelihood):
    """One of the catalogue. Its settings are keywords."""

    _name: str

    def __init__(self, **settings: float) -> None:
        defaults = SETTINGS[self._name]
        if unknown := settings.keys() - defaults.keys():
            raise ParameterError(f"{self._name} has no setting {min(unknown)}: it has {list(defaults)}")
        self._load(*as_numbers(defaults | settings).values())
        self._specify("built_in", name=self._name, settings=self._state)

    def _build(self, *values: float) -> _core.Likelihood:
        return _core.Likelihood.built_in(self._name, values)


def class_for(name: str, module: str) -> type[BuiltIn]:
    return type(name, (BuiltIn,), {"_name": name, "__doc__": HELP[name], "__module__": module})
