"""What CAMB and CLASS really use at a point of a Cobaya run, however their inputs are spelt."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Any, ClassVar

from ._core import STANDARD_NEFF
from ._errors import ParameterError

T_CMB = 2.7255
NEUTRINO_MASS_EV = 0.06
# Omega_nu h^2 is the mass in eV over this.
EV_PER_OMEGA_NU = 93.14


@dataclass(frozen=True)
class Setup:
    """The other code's cosmology at one point."""

    # Under our names: the background, and those of A_s, r, n_t and n_t_run that it has.
    values: dict[str, float]
    # Its pivots in 1/Mpc, under its own names.
    pivots: dict[str, float]
    # Whether its tilt comes from slow roll, since it was given none.
    is_tilt_implied: bool
    # What it has that our background lacks.
    extras: list[str]


def _extras(t_cmb: float, omega_k: float, has_dark_energy: bool, neutrino_mass: float) -> list[str]:
    differences = {
        f"a CMB temperature of {t_cmb:g} K": not math.isclose(t_cmb, T_CMB, rel_tol=1e-4),
        f"a curvature of Omega_k = {omega_k:.3g}": abs(omega_k) > 1e-5,
        "dark energy that is no cosmological constant": has_dark_energy,
        f"a neutrino mass of {neutrino_mass:.3g} eV": abs(neutrino_mass - NEUTRINO_MASS_EV) > 2e-3,
    }
    return [what for what, differs in differences.items() if differs]


class Code(ABC):
    """One of Cobaya's Boltzmann theories."""

    # Its inputs' names for our parameters.
    NAMES: ClassVar[dict[str, str]]
    SCALAR_TILT: ClassVar[str]
    # What CLASS was to work out, if that had no use for all of a potential's numbers.
    outputs_when_led: set[str] | None = None

    def __init__(self, theory: Any, parts: list[Any]) -> None:
        self.theory, self.name = theory, theory.get_name()
        self._parts = parts
        self.inputs = [name for part in parts for name in part.input_params]

    def extra_inputs(self) -> list[str]:
        """What it gets from other theories."""
        return [name for part in self._parts for name in sorted(part.input_params_extra)]

    def has_scalars(self) -> bool:
        """Whether it has a use for A_s and n_s."""
        return True

    def _refuse_no_tensors(self, setting: str) -> None:
        raise ParameterError(
            f"{self.name} has {setting}, and the potential makes tensor modes: leave that out"
        )

    @abstractmethod
    def accept_r(self) -> None:
        """Sets it up for an r from another theory. Cobaya does so only if r is a parameter."""

    def arguments(self, provider: Any) -> dict[str, Any]:
        """What Cobaya passes to the code, under the code's own names."""
        given = {self.theory.translate_param(name): provider.get_param(name) for name in self.inputs}
        return given | dict(self.theory.extra_args)

    @abstractmethod
    def requirements(self) -> list[str]: ...

    @abstractmethod
    def setup(self, provider: Any) -> Setup: ...


class Camb(Code):
    SCALAR_TILT = "ns"
    NAMES: ClassVar = {
        "Omega_bh2": "ombh2",
        "Omega_ch2": "omch2",
        "DN_eff": "nnu",
        "A_s": "As",
        "n_t": "nt",
        "n_t_run": "ntrun",
    }

    def __init__(self, theory: Any, parts: list[Any]) -> None:
        super().__init__(theory, parts)
        self._law = theory.camb.initialpower.InitialPowerLaw
        model = theory.extra_args.get("initial_power_model", self._law)
        self._is_power_law = type(theory.camb.CAMBparams.make_class_named(model)) is self._law
        if not self._is_power_law and (theory.extra_args.get("WantTensors") or "r" in self.inputs):
            raise ParameterError(
                f"{self.name} has tensor modes from a power spectrum of its own, which we cannot follow: "
                "use its power law"
            )

    def accept_r(self) -> None:
        if not self.theory.extra_args.get("WantTensors", True):
            self._refuse_no_tensors("`WantTensors: false`")
        self.theory.extra_attrs |= {"WantTensors": True, "Accuracy.AccurateBB": True}

    def requirements(self) -> list[str]:
        derived = ["H0", "ombh2", "omch2", "N_eff", "TCMB", "omk", "omnuh2"]
        fixed = self.theory.extra_args
        return [name for name in derived if name not in fixed] + ["As"] * ("sigma8" in self.inputs)

    def setup(self, provider: Any) -> Setup:
        arguments = self.arguments(provider)

        def value(name: str) -> float:
            return float(arguments[name] if name in self.theory.extra_args else provider.get_param(name))

        values = {"H0": value("H0"), "Omega_bh2": value("ombh2"), "Omega_ch2": value("omch2")}
        values["DN_eff"] = round(value("N_eff") - STANDARD_NEFF, 12)
        has_dark_energy = (
            arguments.get("w", -1) != -1
            or arguments.get("wa", 0) != 0
            or arguments.get("dark_energy_model", "fluid")
            not in ("fluid", "ppf", "DarkEnergyFluid", "DarkEnergyPPF")
        )
        extras = _extras(value("TCMB"), value("omk"), has_dark_energy, EV_PER_OMEGA_NU * value("omnuh2"))
        if not self._is_power_law:
            return Setup(values, {}, False, extras)

        # As Cobaya does, which has moved the fixed ones out of `extra_args`.
        power = {name: arguments[name] for name in self.theory.power_params if name in arguments}
        power |= self.theory.initial_power_args
        law = self._law().set_params(**power)
        values["A_s"] = value("As") if "sigma8" in self.inputs else law.As
        is_tilt_implied = power.get("nt") is None
        if "r" in power:
            values |= {"r": law.r, "n_t": law.nt}
        if not is_tilt_implied:
            values |= {"n_t": law.nt} | ({"n_t_run": law.ntrun} if "r" in power or "ntrun" in power else {})
        pivots = {"pivot_scalar": law.pivot_scalar, "pivot_tensor": law.pivot_tensor}
        return Setup(values, pivots, is_tilt_implied, extras)


class Class(Code):
    SCALAR_TILT = "n_s"
    NAMES: ClassVar = {
        "Omega_bh2": "omega_b",
        "Omega_ch2": "omega_cdm",
        "DN_eff": "N_ur",
        "n_t_run": "alpha_t",
    }

    def __init__(self, theory: Any, parts: list[Any]) -> None:
        super().__init__(theory, parts)
        # Without any output CLASS works out no primordial spectrum.
        self._has_power = bool(theory.extra_args.get("output", "").strip())
        asked = ["T_cmb", "m_ncdm_tot"] + ["A_s", "r", "n_t", "alpha_t"] * self._has_power
        theory.derived_extra += [name for name in asked if name not in theory.derived_extra]

    @staticmethod
    def share(theory: Any, ours: list[str]) -> None:
        """Cobaya gives CLASS only what nothing else claims, so those of ours that it knows are added."""
        # CLASS refuses a parameter that it has no use for.
        output = theory.extra_args.get("output", "")
        shared = ["H0", *(["A_s"] if output else [])]
        if "r" in ours and "Cl" in output:
            shared += ["r", "n_t"]
        has = {theory.translate_param(name) for name in theory.input_params} | set(theory.extra_args)
        theory.input_params = [*theory.input_params, *(name for name in shared if name in set(ours) - has)]

    def has_scalars(self) -> bool:
        return self._has_power

    def accept_r(self) -> None:
        settings = self.theory.extra_args
        if "Cl" in settings.get("output", ""):
            if "t" not in settings.setdefault("modes", "s,t"):
                self._refuse_no_tensors(f"`modes: {settings['modes']}`")
            # CLASS has this scheme for scalar modes alone.
            settings.setdefault("want_lcmb_full_limber", "no")
            return
        # CLASS refuses a parameter that it has no use for.
        unused = {"r", "n_t", "alpha_t"} | (set() if self._has_power else {"n_s", "alpha_s"})
        self.theory.requires = [name for name in self.theory.get_requirements() if name not in unused]
        self.theory.input_params_extra.difference_update(unused)
        self.outputs_when_led = set(settings.get("output", "").split())

    def requirements(self) -> list[str]:
        return ["CLASS_background"] + [name for name in ("h", "Neff") if name not in self.theory.extra_args]

    def setup(self, provider: Any) -> Setup:
        arguments, derived = self.arguments(provider), self.theory.current_state["derived_extra"]
        h, n_eff = (
            float(arguments[name] if name in self.theory.extra_args else provider.get_param(name))
            for name in ("h", "Neff")
        )
        background = provider.get_CLASS_background()
        today = {name: column[-1] / background["(.)rho_crit"][-1] for name, column in background.items()}
        values = {
            "H0": 100 * h,
            "Omega_bh2": today["(.)rho_b"] * h**2,
            "Omega_ch2": today.get("(.)rho_cdm", 0) * h**2,
            "DN_eff": round(n_eff - STANDARD_NEFF, 12),
        }
        has_dark_energy = "(.)rho_fld" in today or "(.)rho_scf" in today
        # CLASS's neutrinos have no mass unless it is told so.
        mass = derived["m_ncdm_tot"] or NEUTRINO_MASS_EV
        extras = _extras(derived["T_cmb"], 1 - today["(.)rho_tot"], has_dark_energy, mass)
        if not self._has_power:
            return Setup(values, {}, False, extras)

        values["A_s"] = derived["A_s"]
        is_given = {name: str(arguments.get(name, "scc")).lower() != "scc" for name in ("n_t", "alpha_t")}
        if "t" in arguments.get("modes", "s"):
            if arguments.get("Pk_ini_type", arguments.get("P_k_ini type", "analytic_Pk")) != "analytic_Pk":
                raise ParameterError(
                    f"{self.name} has tensor modes from a power spectrum of its own, which we cannot follow: "
                    "use its power law"
                )
            values |= {"r": derived["r"], "n_t": derived["n_t"]}
            values["n_t_run"] = derived["alpha_t"] if is_given["alpha_t"] else 0.0
        return Setup(values, {"k_pivot": float(arguments.get("k_pivot", 0.05))}, not is_given["n_t"], extras)
