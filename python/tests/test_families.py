import pickle
import subprocess
from collections import namedtuple

import numpy as np
import pandas as pd
import pathwarp
import polars as pl
import pyarrow as pa
import pytest
import sympy as sp
from numpy.testing import assert_allclose, assert_array_equal

CUBIC = "x^3 + a*x + b"


def test_each_row_has_the_roots_of_numpy():
    values = np.random.default_rng(2).normal(size=(50, 2, 2)) @ [1, 1j]
    sweep = pathwarp.solve_each(CUBIC, values, parameters=["a", "b"])
    assert (sweep.generic_roots, sweep.points.shape, sweep.complete) == (3, (50, 3, 1), True)
    for instance, (a, b) in zip(sweep, values, strict=True):
        assert_allclose(np.sort_complex(instance.points[:, 0]), np.sort_complex(np.roots([1, 0, a, b])), rtol=1e-12)
        assert instance.certified.all()


@pytest.mark.parametrize(
    "values",
    [
        {"b": 2, "a": [1, 4]},
        {sp.Symbol("b"): [2, 2], sp.Symbol("a"): np.array([1, 4])},
        pd.DataFrame({"b": [2, 2], "a": [1, 4]}),
        pd.DataFrame({sp.Symbol("b"): [2, 2], sp.Symbol("a"): [1, 4]}),
        list(pd.DataFrame({"b": [2, 2], "a": [1, 4]}).itertuples(index=False)),
        namedtuple("Columns", "b a")([2, 2], [1, 4]),
        list(np.array([(2, 1), (2, 4)], [("b", "i4"), ("a", "f4")])),
        pd.DataFrame({"b": [2, 2], "a": [1, 4], 0: [7, 7]}),
        pl.DataFrame({"b": [2, 2], "a": [1, 4]}),
        pl.DataFrame({"b": [2, 2], "a": [1, 4]}).to_struct(),
        pa.table({"b": [2, 2], "a": [1, 4]}),
        [{"b": 2, "a": 1}, pd.Series({"a": 4, "b": 2})],
        np.array([(2, 1), (2, 4)], [("b", "i4"), ("a", "f4")]),
    ],
)
def test_named_columns_go_by_their_names(values):
    assert pathwarp.solve_each("a*x = b", values).points.ravel().tolist() == [2, 0.5]
    a, b, x = sp.symbols("a b x")
    assert pathwarp.ParametricSolver([a * x - b], [a, b]).solve(values).points.ravel().tolist() == [2, 0.5]


def test_a_lone_parameter_takes_a_series_with_any_index():
    solver = pathwarp.ParametricSolver("x = a[1,2]", "a[1,2]")
    for index in ([0.5, 1.5], ["first", "last"]):
        assert solver.solve(pd.Series([3, 4], index=index)).points.ravel().tolist() == [3, 4]


def test_a_short_instance_is_filled_up():
    solver = pathwarp.ParametricSolver("a*x^2 + x = 2; y = 5", "a", variables=["y", "x"])
    sweep = solver.solve([1, 0])
    assert_array_equal(sweep.points, [[[5, -2], [5, 1]], [[5, 2], [np.nan, np.nan]]])
    assert [instance.missing for instance in sweep] == [0, 1]
    assert "1 of them short of the 2 generic roots" in repr(sweep) and "1 short" in repr(sweep[1])
    assert repr(solver) == "ParametricSolver(variables=['y', 'x'], parameters=['a'], generic_roots=2)"
    assert solver.solve([]).points.shape == (0, 0, 2)


def test_each_instance_has_its_own_part_of_the_arrays():
    sweep = pickle.loads(pickle.dumps(pathwarp.solve_each("x^2 = I", {"I": [-1, 0, 4]}, roots="real", digits=3)))
    assert [instance.multiplicities.tolist() for instance in sweep] == [[], [2], [1, 1]]
    assert [instance.counts.complex for instance in sweep[:2]] == [2, 1]
    assert sweep[-1].decimals == [[("-2.00", "0")], [("2.00", "0")]]
    with pytest.raises(IndexError):
        sweep[3]


def test_a_family_with_a_curve_says_so():
    with pytest.warns(pathwarp.NonIsolatedWarning):
        sweep = pathwarp.solve_each("x*(y - a); x*(x - 1)", {"a": [3]})
    assert sweep[0].regular_only and sweep.points.tolist() == [[[1, 3]]]


def test_saved_starts_serve_the_command_too(tmp_path):
    saved = tmp_path / "cübic.start"
    first = pathwarp.solve_each(CUBIC, {"a": [-7], "b": [6]}, start_solutions=saved)
    content = saved.read_bytes()
    again = pathwarp.ParametricSolver(CUBIC, "a b", start_solutions=saved, seed=5).solve([-7, 6])
    assert first.points.ravel().tolist() == again.points.ravel().tolist() == [-3, 1, 2]
    (tmp_path / "table.csv").write_text("a,b\n-7,6\n")
    command = ["pathwarp", "solve", "-", "--parameters", tmp_path / "table.csv", "--start-solutions", saved]
    assert "x = -3" in subprocess.check_output(command, input=CUBIC, text=True)
    assert saved.read_bytes() == content
    with pytest.raises(pathwarp.InputError, match="bic.start"):
        pathwarp.ParametricSolver("x^2 + a*x + b", "a b", start_solutions=saved)


@pytest.mark.parametrize(
    ("values", "parameters", "kind", "message"),
    [
        (np.ones((2, 3)), "a b", ValueError, r"\(n, 2\), for the parameters a b, and has \(2, 3\)"),
        (np.ones(4), "a b", ValueError, r"has \(4,\)"),
        ([[1, 2], [3, np.nan]], "a b", ValueError, r"values\[1, 1\] is NaN"),
        ({"a": [1, 2], "b": [1]}, None, ValueError, r"a has \(2,\), b has \(1,\)"),
        ([np.ma.array([1, 2], mask=[0, 1])], "a b", ValueError, "masked"),
        ([{"a": 1, "b": 1}, {"a": 1}], "a b", ValueError, "differ in their names"),
        ({"a": pd.Series([1, 2]), "b": pd.Series([1, 2], index=[1, 0])}, None, ValueError, "indexes"),
        ([[1, 2], {"b": 1, "a": 2}], "a b", ValueError, "differ in their names"),
        ({"a": [1]}, "a b", ValueError, "no values for b"),
        ({"a": 1, "b": 1, "c": 1}, None, ValueError, "parameter c does not occur"),
        (np.ones((2, 2)), "a a", ValueError, "twice"),
        (np.ones((2, 2)), None, TypeError, "parameters="),
    ],
)
def test_refusals(values, parameters, kind, message):
    with pytest.raises(kind, match=message):
        pathwarp.solve_each(CUBIC, values, parameters=parameters)
