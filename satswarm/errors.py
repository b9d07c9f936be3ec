"""What satswarm raises when the fault is in the input, and the one error that never should be."""


class SatswarmError(Exception):
    """Base of every error satswarm raises on purpose."""


class InputError(SatswarmError, ValueError):
    """A file, formula or graph that cannot be used. The message names the cause."""


class DimacsError(InputError):
    """A CNF source that cannot be read. The message gives the file, the line and the cause."""


class SettingsError(SatswarmError, ValueError):
    """An unknown solver or parameter, or a value out of range."""


class UnknownNameError(InputError, SettingsError):
    """A name that is no variable's. To a command, it is bad usage."""


class VerificationError(SatswarmError):
    """PySAT rejected an answer that satswarm found. This is a bug in satswarm."""


class InputWarning(UserWarning):
    """The input was read, but it bends its format."""


class NoColoringError(SatswarmError, ValueError):
    """`status` is "unsat" when no colouring exists, and "unknown" when none was found in time."""

    def __init__(self, message: str, status: str = "unknown") -> None:
        super().__init__(message)
        self.status = status
