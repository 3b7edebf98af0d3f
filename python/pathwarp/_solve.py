"""Every isolated solution of a system, or of each instance of a family."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

from . import _core
from ._columns import instances_of, named_columns
from ._components import Component
from ._errors import IncompleteWarning, InputError, NonIsolatedWarning, warn
from ._jobs import Runner
from ._numbers import vector
from ._options import ParametricOptions, SolveOptions, SweepOptions
from ._report import CURVE_WARNING, announced_report
from ._roots import RootTable, Solutions, Sweep
from ._systems import Equations, Names, names_of, read_system

if TYPE_CHECKING:
    from numpy.typing import ArrayLike
    from typing_extensions import Unpack

    Values = ArrayLike | Sequence[Any] | Mapping[Any, Any]


def _sweep(fields: dict[str, Any], system: _core.System) -> Sweep:
    is_partial = fields["verdicts"]["regular_only"]
    if is_partial.any():
        message = (
            f"in {is_partial.sum()} of {is_partial.size} instances only the regular roots are listed; singular roots "
            "and curves are left aside"
        )
        warn([message], NonIsolatedWarning)
    report, roots = announced_report(fields["report"]), RootTable(**fields["roots"])
    return Sweep(system.unknowns(), system.parameters(), fields["generic_roots"], report, roots, fields["verdicts"])


def parameter_names(parameters: Any) -> list[str]:
    names = names_of(parameters, "parameters")
    if not names:
        raise InputError("a family needs at least one parameter")
    return names


def solve(system: Equations, *, variables: Names | None = None, **options: Unpack[SolveOptions]) -> Solutions:
    """Finds every isolated complex root of a polynomial system, and proves each regular one.

    For a system with parameters, see `solve_each`.

    Args:
        system: Any text that the command reads, such as "x^2 + y^2 = 5; x*y = 2", or the pathlib.Path of a file with
            it, or a list of strings, or SymPy expressions or equations. Quotients and inequations are allowed.
        variables: The unknowns, in the order of the columns of `points`. None of them is then read as a constant, as I
            would be. By default, they come as a text declares them or first has them, and SymPy's by name.
        roots: "real" or "positive" lists only such roots.
        digits: Refine each listed root to so many digits, which are in `decimals`.
        components: Also list the curves and surfaces of solutions, each as a Component.

    Options of every job:
        backend: "auto", "cpu" or "cuda". `devices` lists the GPUs that share the paths, or is "all".
        threads: All cores by default. The result does not depend on it.
        seed: That of the random choices; 1 by default.
        start_system: "auto", "total-degree", "multihomogeneous", "polyhedral", "regeneration" or "monodromy".
        verify: Count the roots exactly, however long that takes.
        checkpoint: A file that keeps the finished paths, and from which the same job resumes.
        progress: True draws a bar. A function is called with (done, total) of the current stage, on this thread.
        cancel: A threading.Event. Once it is set, the job returns what it has, as incomplete.

    Raises:
        InputError: The system is malformed or past a limit.
        DeviceError: A GPU was asked for, and is missing or has failed.

    Warns:
        IncompleteWarning: A root may be missing.
        NonIsolatedWarning: There is a curve or surface of solutions too, and `components` was not asked for.
    """
    if "parameters" in options:
        raise TypeError("solve has no option 'parameters'; a family goes to solve_each or ParametricSolver")
    runner = Runner(options, SolveOptions, "solve")
    read = read_system(system, variables, [], runner)
    fields = runner.run(lambda: _core.solve(read, runner.control))
    roots = RootTable(**fields.pop("roots")).fields(0)
    curve_warning = None if options.get("components") else f"{CURVE_WARNING}; components=True describes it"
    fields["report"] = announced_report(fields["report"], curve_warning)
    fields["components"] = [Component(read.unknowns(), **own) for own in fields["components"]]
    return Solutions(read.unknowns(), **roots, **fields)


def solve_each(
    system: Equations,
    values: Values,
    *,
    parameters: Names | None = None,
    variables: Names | None = None,
    **options: Unpack[SweepOptions],
) -> Sweep:
    """Solves a family once for each row of parameter values, from the roots of one generic instance.

    Args:
        system, variables: As for `solve`.
        values: An array with a row for each instance and a column for each parameter, real or complex. Or else columns
            with names: a dict such as {"a": [1, 2, 3], "b": 0.5}, a data frame or a structured array.
        parameters: Their names or symbols, in the order of the columns. Columns with names are all taken by default.
        start_solutions: A file for the generic roots. They are read if it is there, and otherwise found and saved.
        budget: Multiplies the work that an instance may take if it comes out short.
        **options: Those of `solve`, without `components`.
    """
    runner = Runner(options, SweepOptions, "solve_each")
    if parameters is None and not (parameters := list(named_columns(values))):
        raise TypeError("solve_each needs parameters= to name the columns of an array")
    names = parameter_names(parameters)
    instances = instances_of(values, names)
    read = read_system(system, variables, names, runner)
    return _sweep(runner.run(lambda: _core.solve_each(read, instances, runner.control)), read)


class ParametricSolver:
    """Solves the generic instance of a family once, and then any number of batches from it.

    The arguments are those of `solve_each`, without `checkpoint`. `typical` gives the usual magnitude of each
    parameter, which helps if that is far from 1. Calls from several threads take turns.
    """

    def __init__(
        self,
        system: Equations,
        parameters: Names,
        *,
        variables: Names | None = None,
        typical: ArrayLike = (),
        **options: Unpack[ParametricOptions],
    ) -> None:
        magnitudes = vector(typical, "typical").tolist()
        self._runner = runner = Runner(options, ParametricOptions, "ParametricSolver")
        self._system = read = read_system(system, variables, parameter_names(parameters), runner)
        self._solver = runner.run(lambda: _core.ParametricSolver(read, runner.control, magnitudes))
        if runner.is_asked_to_stop() and self.generic_roots == 0:
            warn(["the set-up was cancelled, so each call of solve will begin with it"], IncompleteWarning)

    @property
    def variables(self) -> list[str]:
        """The unknowns, in the order of a root's coordinates."""
        return self._system.unknowns()

    @property
    def parameters(self) -> list[str]:
        """The parameters, in the order of the columns of values."""
        return self._system.parameters()

    @property
    def generic_roots(self) -> int:
        """The isolated roots of a generic instance, with multiplicity. After monodromy, they are the regular ones."""
        return self._solver.generic_roots()

    def solve(self, values: Values) -> Sweep:
        """Takes a row of values for each instance, or columns with names, as `solve_each` does."""
        instances = instances_of(values, self.parameters)
        return _sweep(self._runner.run(lambda: self._solver.solve(instances, len(self.variables))), self._system)

    def __repr__(self) -> str:
        return (
            f"ParametricSolver(variables={self.variables}, parameters={self.parameters}, "
            f"generic_roots={self.generic_roots})"
        )
