"""Starts the command. This module stands outside the package, so that NumPy is not imported first."""

import os
import signal
import sys


def main() -> None:
    # Python ignores this signal, and the command would inherit that.
    signal.signal(signal.SIGPIPE, signal.SIG_DFL)
    folder = os.path.join(os.path.dirname(__file__), "pathwarp")
    # Where /proc is not mounted, this tells the loader the folder from which it finds the libraries.
    os.execve(os.path.join(folder, "pathwarp"), sys.argv, os.environ | {"LD_ORIGIN_PATH": folder})
