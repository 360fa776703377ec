"""Leading CAMB or CLASS in a Cobaya run with a potential.

They then need our n_s and r before they run, so our cosmology must come from their inputs.
"""

import math
from typing import Any

from . import _core
from ._boltzmann import PIVOT_PER_MPC
from ._boltzmann_codes import Code
from ._errors import ParameterError

# CAMB's and CLASS's names for what a potential gives.
ALIASES = {"ns": "n_s", "nt": "n_t", "nrun": "n_s_run", "alpha_s": "n_s_run"}
PROVIDED = [*_core.DERIVED_BY_A_POTENTIAL, *ALIASES]
PRIMORDIAL = {*PROVIDED, "nrunrun", "ntrun", "alpha_t", "beta_s"}
PIVOTS = ("pivot_scalar", "pivot_tensor", "k_pivot")
OWN_SPECTRA = ("initial_power_model", "Pk_ini_type", "P_k_ini type")
SHARED = ("H0", "Omega_bh2", "Omega_ch2", "A_s")
NEFF_OF_A_MASSIVE_NEUTRINO = 1.0132
OTHER_NEUTRINOS = ("num_nu_massless", "Omega_ur", "omega_ur", "T_ncdm")
# What our background holds fixed, under either code's names.
HELD_FIXED = {"TCMB": 2.7255, "T_cmb": 2.7255, "omk": 0, "Omega_k": 0, "mnu": 0.06, "m_ncdm": 0.06}
HELD_FIXED |= {"w": -1, "w0_fld": -1, "wa": 0, "wa_fld": 0}


def _settings(code: Code) -> dict[str, Any]:
    return {**code.theory.extra_args, **getattr(code.theory, "initial_power_args", {})}


def require_led(code: Code, given_by_the_run: set[str]) -> None:
    """Refuses a code whose primordial spectrum would not be the potential's."""
    settings, inputs = _settings(code), {name: code.theory.translate_param(name) for name in code.inputs}
    own = [name for name in inputs if name in given_by_the_run and inputs[name] in PRIMORDIAL]
    own += [name for name in settings if name in PRIMORDIAL or name in OWN_SPECTRA]
    own += [name for name in PIVOTS if name in inputs or settings.get(name, PIVOT_PER_MPC) != PIVOT_PER_MPC]
    if own or getattr(code.theory, "external_primordial_pk", False):
        what = ", ".join(own) or "primordial spectrum"
        raise ParameterError(f"{code.name} has its own {what}, which the potential sets: leave it out")
    tilt = code.SCALAR_TILT
    # Cobaya passes on what another theory provides as these extra inputs.
    if not {tilt, "r"} <= set(map(code.theory.translate_param, code.theory.input_params_extra)):
        raise ParameterError(
            f"{code.name} must get the potential's n_s and r: give it `requires: [{tilt}, r]`"
        )


def shared_inputs(code: Code) -> list[str]:
    """What the code gets from the run or from other theories, on which our spectrum may depend."""
    return [name for name in (*code.inputs, *code.extra_inputs()) if name not in PROVIDED]


def _extra_neutrinos(arguments: dict[str, Any]) -> float:
    """DN_eff from CLASS's own inputs. CAMB has none of them, and gets 0."""
    degeneracies = [float(one) for one in str(arguments.get("deg_ncdm", 1)).split(",")]
    massive = arguments.get("N_ncdm", 0) * sum(degeneracies) / len(degeneracies)
    massless = arguments.get("N_ur", _core.STANDARD_NEFF)
    return round(float(massless + NEFF_OF_A_MASSIVE_NEUTRINO * massive - _core.STANDARD_NEFF), 12)


def shared_cosmology(code: Code, provider: Any) -> tuple[dict[str, float], list[str]]:
    """Our parameters from the code's inputs, and what it has that our background lacks."""
    given = {code.theory.translate_param(name): provider.get_param(name) for name in shared_inputs(code)}
    arguments = given | _settings(code)
    if code.outputs_when_led not in (None, set(arguments.get("output", "").split())):
        raise ParameterError(
            f"{code.name} was asked for spectra after the model was made: ask in a likelihood"
        )
    if unknown := [name for name in OTHER_NEUTRINOS if name in arguments]:
        raise ParameterError(
            f"with a potential we run before {code.name}, and cannot learn N_eff from {unknown[0]}: "
            f"give {code.NAMES['DN_eff']} in its place"
        )
    values = {name: float(arguments[name]) for name in SHARED if name in arguments}
    values["DN_eff"] = _extra_neutrinos(arguments)
    for name, value in arguments.items():
        synonym = _core.synonym(name, value) if isinstance(value, int | float) else None
        if synonym and synonym[1] is not None:
            values[synonym[0]] = synonym[1]
    needed = [name for name in SHARED if name != "A_s" or code.has_scalars()]
    if missing := [code.NAMES.get(name, name) for name in needed if name not in values]:
        raise ParameterError(
            f"with a potential we run before {code.name}, and cannot learn {', '.join(missing)} from it: "
            "give that as a parameter of the run"
        )
    extras = [
        f"{name} = {arguments[name]}"
        for name, ours in HELD_FIXED.items()
        if name in arguments
        and not (isinstance(arguments[name], int | float) and math.isclose(arguments[name], ours))
    ]
    return values, extras
