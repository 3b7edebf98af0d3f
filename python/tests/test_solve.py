import pickle

import numpy as np
import pathwarp
import pytest
import sympy as sp
from numpy.testing import assert_allclose

x, y = sp.symbols("x y")
ROOTS = [[-2, -1], [-1, -2], [1, 2], [2, 1]]


@pytest.mark.parametrize(
    "system",
    [
        "x^2 + y^2 = 5; x*y = 2",
        ["x^2 + y^2 = 5  # a circle", "-x*y + 2;"],
        (text for text in ["x**2 + y**2 - 5", "x*y - 2"]),
        np.array(["x^2 + y^2 = 5", "x*y = 2"]),
        [x**2 + y**2 - 5, sp.Eq(x * y, 2)],
        sp.Matrix([x**2 + y**2 - 5, x * y - 2]),
        sp.Array([x**2 + y**2 - 5, x * y - 2]),
        sp.FiniteSet(x**2 + y**2 - 5, x * y - 2),
        sp.groebner([x**2 + y**2 - 5, x * y - 2], x, y),
        sp.Eq(sp.Matrix([x**2 + y**2, x * y]), sp.Matrix([5, 2])),
        sp.Eq(x**2 + y**2, 5) & sp.Eq(y, 2 / x),
        [sp.Poly(x**2 + y**2 - 5, x), x * y - 2.0],
    ],
)
def test_forms_of_a_system(system):
    roots = pathwarp.solve(system)
    assert (roots.points.dtype, roots.points.tolist(), roots.variables) == (np.complex128, ROOTS, ["x", "y"])
    assert np.asarray(roots).tolist() == [list(root) for root in roots] == ROOTS
    assert roots.real.all() and roots.certified.all() and roots.complete


def test_a_file_in_any_encoding(tmp_path):
    (tmp_path / "system").write_text("x² + y² = 5\r\nx·y = 2", encoding="utf-16")
    assert pathwarp.solve(tmp_path / "system").points.tolist() == ROOTS
    with pytest.raises(FileNotFoundError):
        pathwarp.solve(tmp_path / "absent")


def test_the_fields_of_roots():
    roots = pickle.loads(pickle.dumps(pathwarp.solve("(x - 2)^3 * (x + 1) * (x^2 + 1)")))
    assert_allclose(roots.points.ravel(), [-1, 2, -1j, 1j], atol=1e-15)
    assert roots.multiplicities.tolist() == [1, 3, 1, 1]
    assert roots.real.tolist() == [True, True, False, False]
    assert roots.certified.tolist() == [True, False, True, True]
    assert roots.real_points.tolist() == [[-1], [2]]
    assert (len(roots), roots.dimension, roots.counts) == (4, 0, pathwarp.SolutionCounts(4, 2, 1, 3))
    assert repr(roots).startswith("Solutions(4 isolated: 2 real, 1 singular, 3 certified; complete")
    none = pathwarp.solve("x + y = 1; x + y = 2")
    assert (none.points.shape, none.real_points.shape, none.dimension) == ((0, 2), (0, 2), -1)


def test_options_reach_the_library():
    roots = pathwarp.solve(
        "x^2 = 2; y^2 = 9", variables="y, x", roots="positive", digits=25, seed=2**64 - 1, start_system="polyhedral"
    )
    assert roots.points.tolist() == [[3, 2**0.5]]
    assert roots.decimals[0][1] == ("1.414213562373095048801689", "0")
    assert (roots.counts.complex, roots.report.seed, roots.report.start_system) == (4, 2**64 - 1, "polyhedral")


def test_a_curve_and_a_doubtful_reading_are_announced():
    with pytest.warns(pathwarp.NonIsolatedWarning):
        roots = pathwarp.solve("x*y; x*(x - 1)")
    assert (roots.points.tolist(), roots.dimension) == ([[1, 0]], 1)
    for system in (["x - 1", "y - 2", "x*y - 2"], [x - 1, y - 2, x * y - 2]):
        with pytest.warns(pathwarp.InputWarning, match="3 equations and 2 unknowns"):
            assert pathwarp.solve(system).points.tolist() == [[1, 2]]


def test_names_and_operators_that_python_means_otherwise():
    assert pathwarp.solve(["V = I*R", "V = 10", "R = 5"], variables="I R V").points.tolist() == [[2, 5, 10]]
    with pytest.warns(pathwarp.InputWarning, match=r"% in system\[1\]"):
        pathwarp.solve(["x**2 - 4", "y - 7 % 4"])


def test_a_root_past_the_doubles_gives_a_warning():
    with pytest.warns(pathwarp.IncompleteWarning, match="too large or too small"):
        assert not pathwarp.solve("x = 1e400").complete


@pytest.mark.parametrize("name", ["I", "E", "pi", "lambda", r"\theta_{1}", "a b", "θ", "2"])
def test_a_symbol_may_have_any_name(name):
    roots = pathwarp.solve([sp.Symbol(name) - sp.pi * sp.E - sp.I])
    assert roots.variables == [name]
    assert_allclose(roots.points, [[np.pi * np.e + 1j]], rtol=1e-15)


def test_symbols_come_by_name_or_as_they_are_listed():
    a, q = sp.IndexedBase("a"), sp.Function("q")(sp.Symbol("t"))
    system = [a[10] - 10, a[2] - 2, q - 1]
    assert pathwarp.solve(system).variables == ["a[2]", "a[10]", "q(t)"]
    assert pathwarp.solve(system, variables=[q, a[10], a[2]]).points.tolist() == [[1, 10, 2]]


def test_sympy_keeps_every_digit():
    assert pathwarp.solve([x - (0.1 + 0.2)]).points[0, 0] == 0.1 + 0.2
    long = "1.00000000000000000000000000003"
    assert pathwarp.solve([x - sp.Float(long, 30)], digits=30).decimals == [[(long, "0")]]
    # This double root would split if 0.1 meant its binary value.
    assert pathwarp.solve([x**2 - 0.2 * x + 0.01]).multiplicities.tolist() == [2]
    assert pathwarp.solve([x**2 - 2 * sp.sqrt(2) * x + 2]).multiplicities.tolist() == [2]


def test_sympy_quotients_and_inequations():
    assert pathwarp.solve([(x**2 - 1) / (x - 1) - 2]).points.size == 0
    assert pathwarp.solve([x**3 - x, sp.Ne(x, 0)]).points.tolist() == [[-1], [1]]
    with pytest.warns(pathwarp.InputWarning, match="assumptions"):
        assert len(pathwarp.solve(sp.Symbol("r", positive=True) ** 2 + 1)) == 2


def test_sympy_objects_that_print_in_another_sense():
    number = sp.to_number_field(1 + sp.sqrt(2))
    assert_allclose(pathwarp.solve([x - number**2 - sp.GoldenRatio]).points, [[(1 + 2**0.5) ** 2 + (1 + 5**0.5) / 2]])
    assert_allclose(pathwarp.cover(number * x, interval=(0, 1), vehicles=1).positions, [2 / 3])
    tent = pathwarp.cover(sp.Max(0.5, x, 1 - x), interval=(0, 1), vehicles=2, fixed=sp.Matrix([0, 1]))
    assert_allclose(tent.masses, [3 / 8, 3 / 8])
    with pytest.raises(ValueError, match="must be a constant"):
        pathwarp.cover("1", interval=(0, sp.Symbol("e")), vehicles=1)
    for density in (sp.Function("t")(3) * x, sp.UnevaluatedExpr(x + 1) * x, sp.Piecewise((1, x > 0.5), (0, True))):
        with pytest.raises(ValueError, match="cannot be read"):
            pathwarp.cover(density, interval=(0, 1), vehicles=1)


def test_a_sympy_density():
    t = sp.Symbol("t")
    best = pathwarp.cover(sp.exp(-t) * sp.E, interval=(sp.Rational(1, 3), sp.oo), vehicles=1)
    assert_allclose(best.positions, [4 / 3], rtol=1e-14)
    beta = pathwarp.cover(t * (1 - t) ** 2 / sp.beta(2, 3, evaluate=False), interval=sp.Interval(0, 1), vehicles=1)
    assert_allclose([*beta.positions, *beta.masses], [2 / 5, 1], rtol=1e-14)
    with pytest.raises(ValueError, match="one symbol"):
        pathwarp.cover(x * y, interval=(0, 1), vehicles=1)


@pytest.mark.parametrize(
    ("system", "options", "kind", "message"),
    [
        (["x - 1", "y + * 2"], {}, pathwarp.InputError, "line 2"),
        ("x > 1", {}, ValueError, "roots='positive'"),
        ([], {}, ValueError, "no equations"),
        (5, {}, TypeError, "not int"),
        (["x", y], {}, TypeError, "all strings or all SymPy"),
        ([x**2 == 1], {}, TypeError, r"Eq\(a, b\)"),
        (sp.Poly(x**2 + 1, x, modulus=5), {}, ValueError, r"GF\(5\)"),
        ([x > 1], {}, ValueError, "inequality"),
        ([sp.sin(x) - 1], {}, ValueError, r"sin\(x\) is no polynomial"),
        ([sp.sqrt(x) - 1], {}, ValueError, "no polynomial"),
        ([x - sp.oo], {}, ValueError, "finite"),
        ([x ** (10**12) - 1], {}, ValueError, "limit"),
        ([x - 1, sp.Symbol("x", real=True)], {}, ValueError, "two different symbols"),
        ([x - y], {"variables": [x]}, ValueError, "y is not among"),
        ("x - 1", {"variables": ["y"]}, ValueError, "unknowns are x"),
        ("x - 1", {"variables": {"x"}}, TypeError, "order"),
        ("x - 1", {"threads": -1}, ValueError, "threads must be at least 0"),
        ("x - 1", {"thread": 1}, TypeError, "its options are backend"),
        ("x - 1", {"checkpoint": "a\0b"}, ValueError, "name of a file"),
        ("x - a", {"parameters": "a"}, TypeError, "solve_each"),
        ("x - 1", {"backend": "cuda", "devices": [99]}, pathwarp.Error, "CUDA|device"),
    ],
)
def test_refusals(system, options, kind, message):
    with pytest.raises(kind, match=message):
        pathwarp.solve(system, **options)
