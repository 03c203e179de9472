"""What feedermarket raises. The messages are those of the command line."""


class Error(Exception):
    """Base of everything that feedermarket raises."""


class InputError(Error, ValueError):
    """A file, a value or an option is wrong."""


class WriteError(InputError):
    """An output cannot be written, through no fault of the input."""


class InfeasibleError(Error):
    """No clearing exists."""


class SolveError(Error):
    """No clearing was found, for want of precision or time."""


class MarketWarning(UserWarning):
    """Something about an input or a result that the command line would warn of."""
