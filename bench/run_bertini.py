"""Solves a system with Bertini 2's defaults, and prints the number of finite solutions."""

import sys
import tempfile
from contextlib import chdir
from pathlib import Path

import bertini


def main() -> None:
    system = bertini.parse.system(Path(sys.argv[1]).read_text())
    # Bertini resumes from the records that it finds in the current folder.
    with tempfile.TemporaryDirectory() as folder, chdir(folder):
        solver = bertini.ZeroDimSolver(system)
        solver.solve()
        print(len(solver.finite_solutions()))


if __name__ == "__main__":
    main()
