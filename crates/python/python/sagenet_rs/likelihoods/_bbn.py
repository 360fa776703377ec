"""Helium and deuterium from nucleosynthesis."""

from .. import _core
from .._results import Number, Result
from ._built_in import BuiltIn


class BBN(BuiltIn):
    """Gaussians on Y_p and D/H, from a table of PRIMAT's results.

    ln L is minus infinity for T_re under 4 MeV, and where the stiff fluid makes Y_p exceed 0.3. Outside
    the table's Omega_bh2 or extra radiation it raises `OutOfRangeError`.
    """

    _name = "BBN"

    def abundances(self, spectrum: Result[Number]) -> tuple[Number, Number]:
        """Y_p and D/H. Where ln L is minus infinity, a batch has NaN and a spectrum raises."""
        helium, deuterium = (
            _core.Likelihood.abundances(spectrum._rows, bool(spectrum._shape)).reshape(-1, 2).T
        )
        return spectrum._shaped(helium), spectrum._shaped(deuterium)
