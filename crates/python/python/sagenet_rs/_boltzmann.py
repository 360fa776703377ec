"""Following the cosmology of CAMB or CLASS in a Cobaya run."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

from . import _core
from ._errors import ParameterError

PIVOTS = ("pivot_scalar", "pivot_tensor", "k_pivot")
PIVOT_PER_MPC = 0.05
# CLASS does not derive these as parameters, so they come from the last row of its background.
CLASS_DENSITIES = {"Omega_b": "(.)rho_b", "Omega_cdm": "(.)rho_cdm"}


@dataclass(frozen=True)
class Rule:
    """One of our parameters, as a function of what the other theory has under these names."""

    ours: str
    theirs: tuple[str, ...]
    convert: Callable[..., float]
    # What it is called in that theory's input.
    advice: str


def _renamed(name: str, advice: str | None = None) -> Rule:
    """The rule for a name that is ours, or that Rust knows as a synonym."""
    known = _core.synonym(name, 0.0)

    def convert(value: float) -> float:
        found = _core.synonym(name, value)
        return value if found is None or found[1] is None else found[1]

    return Rule(known[0] if known else name, (name,), convert, advice or name)


def _density(ours: str, theirs: str, advice: str) -> Rule:
    return Rule(ours, (theirs, "h"), lambda density, h: density * h**2, advice)


# What each code can always give, however it was set, and what counts only when it is an input.
DERIVED = {
    "CAMB": [*map(_renamed, ("H0", "ombh2", "omch2", "As")), _renamed("N_eff", "nnu")],
    "classy": [
        _renamed("h", "H0"),
        _density("Omega_bh2", "Omega_b", "omega_b"),
        _density("Omega_ch2", "Omega_cdm", "omega_cdm"),
        _renamed("Neff", "N_ur"),
    ],
}
INPUTS = {
    "CAMB": ("r", "nt", "ntrun"),
    "classy": ("r", "n_t", "alpha_t", "A_s", "ln10^{10}A_s", "ln_A_s_1e10"),
}


class Boltzmann:
    """The CAMB or CLASS of a Cobaya model."""

    def __init__(self, model: Any, theory: Any, kind: str, ours: list[str]) -> None:
        self.name, self._extra = theory.get_name(), theory.extra_args
        if kind == "classy":
            self._share(theory, ours)
        # CAMB's helper holds the parameters of the transfer functions.
        parts = [
            one for name, one in model.theory.items() if one is theory or name.startswith(f"{self.name}.")
        ]
        self._inputs = {name for one in parts for name in one.input_params}
        given = self._inputs | {name for name, value in self._extra.items() if isinstance(value, int | float)}
        self.rules = DERIVED[kind] + [_renamed(name) for name in INPUTS[kind] if name in given]
        if kind == "classy" and given & {"sigma8", "S8"}:
            if "A_s" not in theory.output_params:
                raise ParameterError(
                    f"{self.name} derives A_s, which the spectrum needs: add `A_s: {{derived: true}}`"
                )
            self.rules.append(_renamed("A_s"))
        self._refuse_other_conventions(given, ours)

    @staticmethod
    def of(model: Any, ours: list[str]) -> "Boltzmann | None":
        for theory in model.theory.values():
            for base in type(theory).__mro__:
                if base.__name__ in DERIVED and base.__module__.startswith("cobaya."):
                    return Boltzmann(model, theory, base.__name__, ours)
        return None

    @staticmethod
    def _share(theory: Any, ours: list[str]) -> None:
        """Cobaya gives CLASS only what nothing else claims, so those of ours that it knows are added."""
        # CLASS refuses a parameter that it has no use for.
        output = theory.extra_args.get("output", "")
        shared = ["H0", *(["A_s"] if output else [])]
        if "r" in ours and "Cl" in output:
            shared += ["r", "n_t"]
        theory.input_params = [
            *theory.input_params,
            *(name for name in shared if name in ours and name not in theory.input_params),
        ]

    def _refuse_other_conventions(self, given: set[str], ours: list[str]) -> None:
        for name in given.intersection(PIVOTS):
            if self._extra.get(name) != PIVOT_PER_MPC:
                raise ParameterError(
                    f"{self.name} has its own {name}, and the spectrum's pivot is 0.05/Mpc: leave it out"
                )
        followed = {rule.ours for rule in self.rules}
        for name in ("n_t", "n_t_run"):
            if "r" in given and name in ours and name not in followed:
                raise ParameterError(
                    f"{self.name} has r but not {name}, so its tensor modes differ from ours: "
                    f"give it under {self.name}'s name (nt or ntrun in CAMB, alpha_t in CLASS)"
                )

    def requirements(self) -> dict[str, Any]:
        names = [name for rule in self.rules for name in rule.theirs if not self._is_fixed(name)]
        return dict.fromkeys("CLASS_background" if name in CLASS_DENSITIES else name for name in names)

    def _is_fixed(self, name: str) -> bool:
        return isinstance(self._extra.get(name), int | float)

    def _value(self, provider: Any, name: str) -> Any:
        if self._is_fixed(name):
            return self._extra[name]
        if name in CLASS_DENSITIES:
            background = provider.get_CLASS_background()
            return background[CLASS_DENSITIES[name]][-1] / background["(.)rho_crit"][-1]
        return provider.get_param(name)

    def values(self, provider: Any, ours: dict[str, float]) -> Iterator[tuple[str, float]]:
        """Its value of each parameter that `ours` lacks. One that differs from ours is refused."""
        for rule in self.rules:
            value = rule.convert(*(self._value(provider, name) for name in rule.theirs))
            own = 10 ** ours[f"log10{rule.ours}"] if f"log10{rule.ours}" in ours else ours.get(rule.ours)
            if own is None:
                yield rule.ours, round(float(value), 12) if rule.ours == "DN_eff" else float(value)
            # The codes' standard N_eff differ in the third decimal.
            elif not math.isclose(own, value, rel_tol=1e-4, abs_tol=5e-3 if rule.ours == "DN_eff" else 0):
                raise ParameterError(
                    f"{rule.ours} is {own:g} here and {value:g} in {self.name}: "
                    f"give it once, as {rule.advice}"
                )
