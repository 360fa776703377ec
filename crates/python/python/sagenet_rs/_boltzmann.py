"""Following the cosmology of CAMB or CLASS in a Cobaya run."""

import math
from typing import Any

from ._boltzmann_codes import Camb, Class, Code, Setup
from ._errors import ParameterError
from ._results import Spectrum

CODES: dict[str, type[Code]] = {"CAMB": Camb, "classy": Class}
PIVOT_PER_MPC = 0.05
# Where the CMB sees tensor modes, in 1/Mpc.
CMB_WAVENUMBERS = (0.001, 0.01, PIVOT_PER_MPC)
# How far the two tensor powers may differ there. A table is only roughly a power law.
SAME_POWER, SAME_AS_A_TABLE = 2e-3, 0.05


def code_in(model: Any, ours: list[str]) -> Code | None:
    """The CAMB or CLASS of a Cobaya model, where `ours` are our theory's inputs."""
    for theory in model.theory.values():
        for base in type(theory).__mro__:
            if base.__name__ in CODES and base.__module__.startswith("cobaya."):
                if base.__name__ == "classy":
                    Class.share(theory, ours)
                # CAMB's helper holds the parameters of the transfer functions.
                prefix = f"{theory.get_name()}."
                helpers = [one for name, one in model.theory.items() if name.startswith(prefix)]
                return CODES[base.__name__](theory, [theory, *helpers])
    return None


def followed(code: Code, setup: Setup, ours: dict[str, float], has_table: bool) -> dict[str, float]:
    """The other code's value of each parameter that `ours` lacks. One that differs from ours is refused."""
    for name, pivot in setup.pivots.items():
        if not math.isclose(pivot, PIVOT_PER_MPC):
            raise ParameterError(
                f"{code.name} has its own {name}, and the spectrum's pivot is 0.05/Mpc: leave it out"
            )
    taken = {}
    for name, value in setup.values.items():
        own = 10 ** ours[f"log10{name}"] if f"log10{name}" in ours else ours.get(name)
        has_own_slope = has_table or ours.get("cr", 0) > 0
        if own is None and not (name == "n_t" and setup.is_tilt_implied and has_own_slope):
            taken[name] = float(value)
        # The codes' standard N_eff differ in the third decimal.
        elif own is not None and not math.isclose(
            own, value, rel_tol=1e-4, abs_tol=5e-3 * (name == "DN_eff")
        ):
            raise ParameterError(
                f"{name} is {own:g} here and {value:g} in {code.name}: "
                f"give it once, as {code.NAMES.get(name, name)}"
            )
    return taken


def require_same_power(code: Code, setup: Setup, spectrum: Spectrum, has_table: bool) -> None:
    """Refuses a spectrum whose primordial power is not the one behind the other code's tensor modes."""
    theirs, params = setup.values, spectrum.params
    if not theirs.get("r"):
        return
    # Both then obey the consistency relation, and differ only in its second order.
    tilt = -theirs["r"] / 8 if setup.is_tilt_implied and params["cr"] > 0 else theirs["n_t"]
    for k in CMB_WAVENUMBERS:
        ln_k = math.log(k / PIVOT_PER_MPC)
        power = theirs["r"] * theirs["A_s"] * math.exp(ln_k * (tilt + ln_k * theirs.get("n_t_run", 0) / 2))
        ratio = spectrum._rows.primordial_power(k) / power
        if abs(ratio - 1) > (SAME_AS_A_TABLE if has_table else SAME_POWER):
            raise ParameterError(
                f"at k = {k}/Mpc our tensor power is {ratio:.4g} times that in {code.name}: `cr`, "
                f"`n_t_run` or `primordial` gives it another slope than {code.name}'s tilt of {tilt:.4g}. "
                "Set the slope once"
            )
