"""A theory and likelihoods for Cobaya. Install them with `pip install "sagenet-rs[cobaya]"`."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from cobaya.likelihood import Likelihood
from cobaya.log import LoggedError
from cobaya.theory import Theory

from . import _core, likelihoods
from ._boltzmann import code_in, followed, require_same_power
from ._boltzmann_codes import Code, Setup
from ._boltzmann_lead import ALIASES, PROVIDED, require_led, shared_cosmology, shared_inputs
from ._engines import extensions_of, named_engine, run, split_shape, switches_of
from ._errors import FileError, InvalidError, NoSpectrumError, ParameterError, RejectedError
from ._results import DEFAULTS, EXTENDED_DEFAULTS, SET_BY_A_POTENTIAL, Spectrum
from .likelihoods._built_in import SETTINGS

__all__ = ["BBN", "LVK", "PBH", "PTA", "BModes", "Neff", "Planck", "SageNet"]

PARAMETERS = [*DEFAULTS, *EXTENDED_DEFAULTS, "log10r", "log10T_re", "log10kappa10"]
PRIMORDIAL = _core.primordial_parameters()
LOG10_OF_NO_WAVES = -100.0
LABELS = {
    "Delta_Neff_GW": r"\Delta N_\mathrm{eff,GW}",
    "Delta_Neff": r"\Delta N_\mathrm{eff,tot}",
    "log10hc_prim_fyr": r"\log_{10}h_{c,\mathrm{prim}}",
    "f_end": r"f_\mathrm{end}",
}


@contextmanager
def _stopping(component: Any) -> Iterator[None]:
    """Cobaya takes any other exception for a zero likelihood, and goes on."""
    try:
        yield
    except (ParameterError, FileError, NoSpectrumError) as error:
        raise LoggedError(component.log, "%s", error) from None


class SageNet(Theory):
    """Provides what stiffGWpy's theory does, and the `Spectrum` itself as `gw_spectrum`.

    `engine` is solver, compact, lstm or a model file. The solver answers where a model is out of range,
    and with `w_table`, `primordial` or `neutrino_damping`. Beside CAMB or CLASS it follows their cosmology.

    With a `potential`, the numbers of its shape are parameters, and n_s, r and N_star can be derived ones.
    So are those of `sources`, which are `Source` objects or texts such as "h2omega=A*(f/1e-8)^n", and
    those of a `scalar` power, which makes f_pbh a derived one.
    """

    engine: str = "solver"
    w_table: Any = None
    primordial: Any = None
    neutrino_damping: bool = False
    saturation: str = "cut"
    potential: str | None = None
    phi_start: float | None = None
    sources: Any = None
    scalar: Any = None
    reheating: str = "sudden"
    backreaction: Any = True
    w_re_from_potential: bool = False
    params = {name: {"derived": True, "latex": label} for name, label in LABELS.items()}  # noqa: RUF012 (Cobaya's way)

    def initialize(self) -> None:
        self._has_fallen_back = self._has_looked_around = False
        self._boltzmann: Code | None = None
        self._has_told_defaults = self._has_warned = False
        self._has_sources = bool(self.sources) or self.scalar is not None
        self._gives_the_curve = not self._has_sources
        try:
            self._engine = named_engine(self.engine)
        except FileError as error:
            raise LoggedError(
                self.log, "engine is solver, compact, lstm or a model file: %s", error
            ) from None
        with _stopping(self):
            self._extensions = extensions_of(
                self.w_table,
                self.primordial,
                self.neutrino_damping,
                self.saturation,
                self.potential,
                self.phi_start,
                self.sources,
                self.scalar,
                switches_of(
                    self.reheating,
                    self.backreaction,
                    {"w_re": "potential"} if self.w_re_from_potential else {},
                ),
            )
        shape = self._extensions.shape_names() if self._extensions else []
        omitted: tuple[str, ...] = (*SET_BY_A_POTENTIAL, "log10r") if self.potential else ()
        omitted += ("w_re",) if self.w_re_from_potential else ()
        self._names = [name for name in PARAMETERS if name not in omitted] + shape

    def initialize_with_provider(self, provider: Any) -> None:
        """Only now can the other theories be seen, so Cobaya is asked to connect them again."""
        super().initialize_with_provider(provider)
        if self._has_looked_around:
            return
        self._has_looked_around = True
        with _stopping(self):
            self._boltzmann = code_in(provider.model, list(self.input_params))
            if self.potential:
                self._require_effects(provider.model.parameterization)
                self._lead(set(provider.model.parameterization.input_params()))
        if self._boltzmann:
            provider.model.add_requirements({})

    def _require_effects(self, parameterization: Any) -> None:
        if self._extensions:
            varying = set(self.input_params) - set(parameterization.constant_params())
            for name in varying.intersection(self._extensions.shape_names()):
                self._extensions.require_an_effect(name)

    def _lead(self, given_by_the_run: set[str]) -> None:
        if taken := given_by_the_run & {*PROVIDED, *SET_BY_A_POTENTIAL}:
            raise ParameterError(f"the potential sets {', '.join(sorted(taken))}: leave it out")
        if self._boltzmann:
            require_led(self._boltzmann, given_by_the_run)
            self._boltzmann.accept_r()

    def _tell_defaults(self, params: dict[str, Any]) -> None:
        if self._has_told_defaults:
            return
        self._has_told_defaults = True
        if self._boltzmann:
            theirs = [name for name in params if name not in self.input_params]
            self.mpi_info("Following %s for %s.", self._boltzmann.name, ", ".join(theirs))
        given = {name.removeprefix("log10") for name in params}
        defaults = [
            f"{name} = {value}"
            for name, value in DEFAULTS.items()
            if name in set(self._names) - given and value is not None
        ]
        if defaults:
            self.mpi_info("These parameters take their defaults: %s.", ", ".join(defaults))

    def _follow(self, code: Code, params: dict[str, Any]) -> Setup:
        """Adds the other code's values to `params`."""
        if self.potential:
            values, extras = shared_cosmology(code, self.provider)
            setup = Setup(values, {}, False, extras)
        else:
            setup = code.setup(self.provider)
        params |= followed(code, setup, params, self.primordial is not None)
        if setup.extras and not self._has_warned:
            self._has_warned = True
            self.mpi_warning(
                "%s has %s. The spectrum does not follow that: it takes flat space, a cosmological constant, "
                "2.7255 K and one neutrino of 0.06 eV.",
                code.name,
                " and ".join(setup.extras),
            )
        return setup

    def get_requirements(self) -> dict[str, Any]:
        """Cobaya's cache serves the last spectrum unless our own parameters or one of these have changed."""
        if not self._boltzmann:
            return {}
        if not self.potential:
            return dict.fromkeys(self._boltzmann.requirements())
        return dict.fromkeys(name for name in shared_inputs(self._boltzmann) if name not in self.input_params)

    def must_provide(self, **requirements: Any) -> None:
        """A source's whole curve costs far more than a likelihood, so it is made only if it is asked for."""
        super().must_provide(**requirements)
        self._gives_the_curve |= bool(requirements.keys() & {"f", "omGW_stiff"})

    def get_version(self) -> str:
        return _core.VERSION

    def get_can_support_params(self) -> list[str]:
        return self._names

    def get_can_provide(self) -> list[str]:
        return ["f", "omGW_stiff", "hubble", "kappa_s", "kappa_r", "gw_spectrum"]

    def get_can_provide_params(self) -> list[str]:
        of_scalar = [] if self.scalar is None else _core.DERIVED_BY_A_SCALAR
        return [*LABELS, *(PROVIDED if self.potential else []), *of_scalar]

    def calculate(self, state: dict[str, Any], want_derived: bool = True, **params: Any) -> bool:
        with _stopping(self):
            params = {name: value for name, value in params.items() if name in self._names}
            setup = self._follow(self._boltzmann, params) if self._boltzmann else None
            self._tell_defaults(params)
            if self._has_sources and params.get("r") == 0:
                params = {name: value for name, value in params.items() if name not in PRIMORDIAL}
            # A prior may end at r = 0, where there is no spectrum.
            if params.get("r") == 0:
                return False
            try:
                spectrum = self._spectrum(params)
            except (RejectedError, InvalidError):
                return False
            if self._boltzmann and setup:
                require_same_power(self._boltzmann, setup, spectrum, self.primordial is not None)
            if self._gives_the_curve:
                state["f"], log10_omega = spectrum._descending()
                state["omGW_stiff"] = (
                    log10_omega.clip(min=LOG10_OF_NO_WAVES)
                    if self._has_sources or self.potential
                    else log10_omega
                )
            strain = float(spectrum.characteristic_strain(1 / _core.YEAR_SECONDS)) if want_derived else 0.0
        hubble = spectrum._number("H0") / 100 * _core.H100_PER_SECOND
        state.update(hubble=hubble, kappa_s=spectrum.kappa_s, kappa_r=spectrum.kappa_r, gw_spectrum=spectrum)
        if want_derived:
            # A chain needs a finite number, so without waves at 1/yr this stands on Omega_GW = 1e-100.
            least = math.sqrt(1.5e-100) * hubble * _core.YEAR_SECONDS / math.pi
            state["derived"] = {
                "Delta_Neff_GW": spectrum.delta_neff_gw,
                "Delta_Neff": spectrum.delta_neff,
                "log10hc_prim_fyr": math.log10(max(strain, least)),
                "f_end": 10**spectrum.log10_f_max,
            }
            if found := spectrum.derived:
                state["derived"] |= found | {
                    alias: found[name] for alias, name in ALIASES.items() if name in found
                }
        return True

    def _spectrum(self, params: dict[str, Any]) -> Spectrum:
        params, shape = split_shape(params, self._extensions)
        spectrum: Spectrum = run(self._engine, params, self._extensions, None, shape or None)
        if self.engine != "solver" and not self._has_fallen_back and spectrum._rows.is_solved():
            self._has_fallen_back = True
            self.log.info("Some points are outside the range of %s. The solver takes those.", self.engine)
        return spectrum


class _OnSpectrum(Likelihood):
    """One of `sagenet_rs.likelihoods`, on the theory's spectrum."""

    def _open(self) -> Any:
        raise NotImplementedError

    def _required(self, option: str) -> Any:
        if getattr(self, option) is None:
            raise ParameterError(f"the option `{option}` has no default: say where the data are")
        return getattr(self, option)

    def initialize(self) -> None:
        with _stopping(self):
            self._likelihood = self._open()
        self._has_warned = False

    def initialize_with_provider(self, provider: Any) -> None:
        super().initialize_with_provider(provider)
        ours = [one for one in provider.model.likelihood.values() if isinstance(one, _OnSpectrum)]
        with _stopping(self):
            _core.Likelihood.require_distinct([one._likelihood._native for one in ours])
        for theory in provider.model.theory.values():
            if isinstance(theory, SageNet) and theory._extensions and not self._has_warned:
                self._has_warned = True
                for warning in theory._extensions.warnings(self._likelihood._native):
                    self.mpi_warning("%s", warning)

    def get_requirements(self) -> dict[str, None]:
        return {"gw_spectrum": None}

    def logp(self, _derived: Any = None, **params: float) -> float:
        with _stopping(self):
            return float(self._likelihood(self.provider.get_result("gw_spectrum"), **params))


class PTA(_OnSpectrum):
    """`likelihoods.PTA`. Black-hole binaries are added if `log10_A_bhb` is among the parameters."""

    folder: str | None = None
    bins: int | None = None
    floor: float | None = None

    def _open(self) -> likelihoods.PTA:
        return likelihoods.PTA(self._required("folder"), self.bins, self.floor)

    def get_can_support_params(self) -> list[str]:
        return ["log10_A_bhb", "gamma_bhb"]


class LVK(_OnSpectrum):
    """`likelihoods.LVK`. `file` may be a list. Compact binaries are added if `Omega_cbc` is a parameter."""

    file: Any = None
    reference_H0: float = _core.DEFAULT_REFERENCE_H0

    def _open(self) -> likelihoods.LVK:
        return likelihoods.LVK(self._required("file"), self.reference_H0, cbc=True)

    def get_can_support_params(self) -> list[str]:
        return ["Omega_cbc"]


class Neff(_OnSpectrum):
    """`likelihoods.Neff`."""

    mean: float = _core.NEFF_MEAN
    sigma: float = _core.NEFF_SIGMA
    standard: float = _core.STANDARD_NEFF

    def _open(self) -> likelihoods.Neff:
        return likelihoods.Neff(self.mean, self.sigma, standard=self.standard)


def _class_for(name: str) -> type:
    """For a likelihood of the catalogue, whose settings become options."""

    def _open(self: Any) -> Any:
        return getattr(likelihoods, name)(**{option: getattr(self, option) for option in SETTINGS[name]})

    members = {"_open": _open, "__doc__": f"`likelihoods.{name}`.", "__module__": __name__}
    return type(name, (_OnSpectrum,), members | SETTINGS[name])


BBN, BModes, PBH = _class_for("BBN"), _class_for("BModes"), _class_for("PBH")


class Planck(_OnSpectrum):
    """`likelihoods.Planck`. Leave it out beside Planck's full likelihoods.

    Without `free`, it takes those of our theory's parameters that vary. Beside CAMB or CLASS, list them.
    """

    free: list[str] | None = None

    def _open(self) -> likelihoods.Planck:
        return likelihoods.Planck(self.free)

    def initialize_with_provider(self, provider: Any) -> None:
        super().initialize_with_provider(provider)
        if self.free is not None:
            return
        theory = next(one for one in provider.model.theory.values() if isinstance(one, SageNet))
        if theory._boltzmann:
            raise LoggedError(self.log, "beside CAMB or CLASS, say which vary, as `free: [Omega_bh2, H0]`")
        varying = set(theory.input_params) - set(provider.model.parameterization.constant_params())
        self._likelihood = likelihoods.Planck(varying & {"Omega_bh2", "Omega_ch2", "H0", "A_s"})


globals().update({name: _class_for(name) for name in SETTINGS.keys() - __all__})
