"""The exceptions and the warnings."""

import os
import sys
import warnings
from collections.abc import Iterable


class Error(Exception):
    """The base of pathwarp's exceptions."""


class InputError(Error, ValueError):
    """The problem or an option is malformed, inadmissible or past a limit."""


class DeviceError(Error, RuntimeError):
    """A CUDA device is missing, or a CUDA call has failed."""


class IncompleteWarning(UserWarning):
    """A root or a better placement may be missing from the result. Its report's `doubts` say why."""


class InputWarning(UserWarning):
    """The problem that was solved may not be the one that was meant."""


class NonIsolatedWarning(UserWarning):
    """There are, or may be, solutions of a kind that is not listed, such as a curve of them."""


# The library's advice names the command's flags and C++ members.
_ADVICE = {
    "; --budget raises": "; budget= raises",
    "--real and --positive": "roots='real' and roots='positive'",
    "use --real": "use roots='real'",
    "a column of --parameters": "a parameter of solve_each",
    "Options::budget or Options::verify": "budget= or verify=True",
    "on an infinite interval": "on an infinite interval; give interval=(low, high)",
    "the CUDA run-time compiler": "the CUDA run-time compiler; the extra pathwarp[cuda] installs it",
}


def in_python_terms(message: bytes) -> str:
    """Gives a message of the library as it applies here."""
    text = message.decode(errors="replace")
    for theirs, ours in _ADVICE.items():
        text = text.replace(theirs, ours)
    return text


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'s' * (count != 1)}"


def warn(messages: Iterable[str], category: type[Warning]) -> None:
    """Warns at the line that called the package."""
    frame, level = sys._getframe(), 1
    while frame.f_back is not None and os.path.dirname(frame.f_code.co_filename) == os.path.dirname(__file__):
        frame, level = frame.f_back, level + 1
    for message in messages:
        warnings.warn(message, category, stacklevel=level)
