"""Bad input, and points that have no spectrum, as different exceptions."""


class ParameterError(ValueError):
    """A name is unknown, or a value is not allowed."""


class FileError(ValueError):
    """A parameter, model or likelihood file cannot be used."""


class NoFitError(Exception):
    """Every draw of a fit's prior has a likelihood of zero."""


class NoSpectrumError(Exception):
    """A well-formed point has no spectrum. Raised as itself, the computation broke down."""


class RejectedError(NoSpectrumError):
    """DN_eff + Delta N_eff,GW exceeds 5, or saturation is "reject". The likelihood is zero."""


class InvalidError(NoSpectrumError):
    """Inflation would end below the reheating density, or a potential gives no inflation that we can use."""


class OutOfRangeError(NoSpectrumError):
    """The emulator was not trained here, and the solver has the answer; or the BBN table ends before here."""


def for_status(status: str, reason: str) -> NoSpectrumError:
    kinds = {"rejected": RejectedError, "invalid": InvalidError, "out_of_range": OutOfRangeError}
    return kinds.get(status, NoSpectrumError)(reason)
