"""Reads SymPy's expressions. Whoever has one has imported SymPy, so nothing here does.

A system is built from the tree and not from printed text. So a symbol may have any name, such as I or E, and a float
keeps all of its digits.
"""

from __future__ import annotations

import functools
import operator
import re
import sys
from collections.abc import Callable
from typing import Any, Protocol

from . import _core
from ._errors import InputError, InputWarning, counted, warn

_DOUBLE_BITS = 53
_MOST_EXPONENT = 2**31 - 1


class Symbolic(Protocol):
    """An expression, an equation or a matrix of SymPy."""

    @property
    def free_symbols(self) -> Any: ...


def _sympy() -> Any:
    return sys.modules.get("sympy")


def is_symbolic(value: object) -> bool:
    sympy = _sympy()
    return sympy is not None and isinstance(value, sympy.Basic | sympy.MatrixBase)


def _with_exact_floats(expression: Any) -> Any:
    """A float of a double's precision means its shortest decimal, as everywhere, and a longer one its printed digits."""
    sympy = _sympy()

    def exact(number: Any) -> Any:
        is_double = number._prec <= _DOUBLE_BITS and 1e-300 < abs(float(number)) < 1e300
        return sympy.Rational(repr(float(number)) if is_double else str(number))

    return expression.xreplace({number: exact(number) for number in expression.atoms(sympy.Float)})


def _in_readers_terms(node: Any) -> Any:
    """Replaces what the reader would take in another sense, and refuses what may print in one."""
    sympy = _sympy()
    if isinstance(node, sympy.AlgebraicNumber | sympy.Poly):
        return _in_readers_terms(node.as_expr())
    if isinstance(node, sympy.beta):
        # The reader's beta is a density.
        return _in_readers_terms(node.rewrite(sympy.gamma))
    if node is sympy.GoldenRatio:
        return (1 + sympy.sqrt(5)) / 2
    if node is sympy.E:
        return sympy.Symbol("exp(1)")
    if node.is_Number or node.is_Symbol or node in (sympy.pi, sympy.I):
        return node
    if isinstance(node, sympy.Piecewise):
        raise InputError(
            "Piecewise cannot be read; write the formula with Min, Max and Abs, or as text with uniform(a, b)"
        )
    is_function = isinstance(node, sympy.Function) and not _is_variable(node)
    if not is_function and not isinstance(node, sympy.Add | sympy.Mul | sympy.Pow | sympy.Min | sympy.Max):
        raise InputError(f"{node} cannot be read")
    parts = [_in_readers_terms(part) for part in node.args]
    if isinstance(node, sympy.Min | sympy.Max):
        return functools.reduce(sympy.Function(type(node).__name__.lower()), parts)
    return node if tuple(parts) == node.args else node.func(*parts)


def text_of(expression: Any) -> str:
    return str(_in_readers_terms(_with_exact_floats(expression)))


def density_text(expression: Any) -> str:
    """Calls the only symbol x."""
    if len(expression.free_symbols) > 1:
        names = ", ".join(sorted(map(str, expression.free_symbols)))
        raise InputError(f"the density must have one symbol, and has {names}")
    return text_of(expression.xreplace(dict.fromkeys(expression.free_symbols, _sympy().Symbol("x"))))


def _is_variable(node: Any) -> bool:
    """An indexed name such as a[1] counts, and so does an undefined function such as q(t)."""
    sympy = _sympy()
    return isinstance(
        node,
        sympy.Symbol
        | sympy.Indexed
        | sympy.matrices.expressions.matexpr.MatrixElement
        | sympy.core.function.AppliedUndef,
    )


def _variables_in(node: Any) -> set[Any]:
    # These are constants, although a symbol may stand among their arguments.
    if isinstance(node, _sympy().CRootOf | _sympy().AlgebraicNumber):
        return set()
    return {node} if _is_variable(node) else set().union(*map(_variables_in, node.args))


def _conditions_in(item: Any) -> list[tuple[Any, Any, bool]]:
    """Gives the two sides of each condition, and whether they are to be equal."""
    sympy = _sympy()
    if isinstance(item, sympy.MatrixExpr) and not isinstance(item, sympy.MatrixBase):
        item = item.as_explicit()
    if isinstance(item, sympy.Poly | sympy.GroebnerBasis) and item.domain.characteristic() != 0:
        raise InputError(f"the coefficients are in {item.domain}, and roots are sought among the complex numbers only")
    if isinstance(
        item, sympy.MatrixBase | sympy.And | sympy.Tuple | sympy.FiniteSet | sympy.NDimArray | sympy.GroebnerBasis
    ):
        parts = item.args if isinstance(item, sympy.And) else item
        return [condition for part in parts for condition in _conditions_in(part)]
    if isinstance(item, sympy.Eq) and item.lhs.is_Matrix:
        return _conditions_in(item.lhs - item.rhs)
    if isinstance(item, sympy.Eq | sympy.Ne):
        return [(item.lhs, item.rhs, isinstance(item, sympy.Eq))]
    if item is sympy.true or item is sympy.false:
        return [(sympy.Integer(0 if item else 1), sympy.Integer(0), True)]
    if isinstance(item, sympy.Rel):
        raise InputError(f"{item} is an inequality, which has no meaning for complex roots; see roots='positive'")
    if not isinstance(item, sympy.Expr | sympy.Poly):
        raise InputError(f"{item} is neither an expression nor an equation")
    return [(item.as_expr(), sympy.Integer(0), True)]


def _folded(operation: Callable[[_core.Expr, _core.Expr], _core.Expr], parts: list[_core.Expr]) -> _core.Expr:
    """Each operation copies its terms, so a long sum is built from halves."""
    if len(parts) == 1:
        return parts[0]
    return operation(_folded(operation, parts[: len(parts) // 2]), _folded(operation, parts[len(parts) // 2 :]))


def _translate(node: Any, known: dict[Any, _core.Expr]) -> _core.Expr:
    if node in known:
        return known[node]
    if node.is_Add or node.is_Mul:
        value = _folded(operator.add if node.is_Add else operator.mul, [_translate(part, known) for part in node.args])
    elif not _variables_in(node):
        if node.is_finite is False or node is _sympy().nan:
            raise InputError(f"a coefficient is {node}, and not a finite number")
        value = _core.Expr.exact(text_of(node))
    elif node.is_Pow and (exponent := _with_exact_floats(node.exp)).is_Integer:
        value = _translate(node.base, known) ** max(-_MOST_EXPONENT, min(int(exponent), _MOST_EXPONENT))
    else:
        raise InputError(f"{node} is no polynomial or quotient; take a new unknown for it, with an equation of its own")
    known[node] = value
    return value


def _in_natural_order(name: str) -> list[Any]:
    """Puts x2 before x10."""
    return [int(part) if k % 2 else part for k, part in enumerate(re.split(r"([0-9]+)", name))]


def _by_name(variables: set[Any]) -> dict[str, Any]:
    named: dict[str, Any] = {}
    for variable in variables:
        if named.setdefault(str(variable), variable) != variable:
            raise InputError(f"two different symbols are named {variable}, perhaps with different assumptions")
    return named


def build_system(items: list[Any], unknowns: list[str], parameters: list[str]) -> _core.System:
    """Without `unknowns`, they are the symbols that are no parameters, by name."""
    conditions = [condition for item in items for condition in _conditions_in(_sympy().sympify(item, strict=True))]
    named = _by_name(set().union(*(_variables_in(side) for *sides, _ in conditions for side in sides)))
    for name in parameters:
        if name not in named:
            raise InputError(f"the parameter {name} does not occur in the system")
    found = sorted(named.keys() - set(parameters), key=_in_natural_order)
    if unknowns and (others := [name for name in found if name not in unknowns]):
        raise InputError(f"{others[0]} is not among the variables; give it a value, or make it a parameter")
    system = _core.System()
    declared = {name: system.unknown(name) for name in unknowns or found}
    declared |= {name: system.parameter(name) for name in parameters}
    known = {variable: declared[name] for name, variable in named.items()}
    for left, right, is_equation in conditions:
        value = _translate(left, known) - _translate(right, known)
        (system.add_equation if is_equation else system.add_inequation)(value)

    equations, names = sum(is_equation for *_, is_equation in conditions), system.unknowns()
    if names and equations and equations != len(names):
        sizes = f"{counted(equations, 'equation')} and {counted(len(names), 'unknown')}"
        warn([f"the system has {sizes}: {' '.join(names)}"], InputWarning)
    if any(getattr(named.get(name), "is_extended_real", None) for name in names):
        warn(
            ["the symbols' assumptions are ignored; roots='real' and roots='positive' list only such roots"],
            InputWarning,
        )
    return system
