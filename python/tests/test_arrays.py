from decimal import Decimal
from fractions import Fraction

import numpy as np
import pandas as pd
import pathwarp
import pytest
import sympy as sp

SAMPLES = [9, 1, 2, 8]


def unaligned(values):
    return np.frombuffer(b"\0" + np.array(values, float).tobytes(), offset=1)


@pytest.mark.parametrize(
    "samples",
    [
        *(np.array(SAMPLES, kind) for kind in ("u1", "i2", ">i4", "u8", "f2", "f4", ">f8", np.longdouble, object)),
        np.repeat(SAMPLES, 2)[::2],
        np.array(SAMPLES[::-1], float)[::-1],
        np.array(SAMPLES)[:, None],
        np.ma.array(SAMPLES),
        unaligned(SAMPLES),
        tuple(SAMPLES),
        [Fraction(9), Decimal(1), 2, 8.0],
        pd.Series(SAMPLES, index=[3, 2, 1, 0], dtype="Int64"),
        pd.DataFrame({"km": SAMPLES}),
    ],
)
def test_any_real_type_and_layout(samples):
    best = pathwarp.cover(samples=samples, vehicles=2)
    assert (best.positions.tolist(), best.labels.tolist()) == ([1.5, 8.5], [1, 0, 0, 1])


def test_matrices_in_any_layout():
    values = np.array([[1, 2], [4, 2], [8, 2]])
    solver = pathwarp.ParametricSolver("a*x = b", "a b")
    for given in (np.asfortranarray(values, "f4"), values.astype(">c16"), values[:, ::-1].copy()[:, ::-1]):
        assert solver.solve(given).points.ravel().tolist() == [2, 0.5, 0.25]


@pytest.mark.parametrize(
    ("samples", "kind", "message"),
    [
        ([1, np.nan], ValueError, r"samples\[1\] is NaN"),
        ([1, 2, -np.inf], ValueError, r"samples\[2\] is infinite"),
        ([1, None], ValueError, r"samples\[1\] is None"),
        ([1, 10**400], ValueError, r"samples\[1\]"),
        (pd.Series([1, None], dtype="Int64"), ValueError, r"samples\[1\]"),
        (pd.Series([1, "2"]), ValueError, r"samples\[1\] is '2'"),
        (np.ma.array([1, 2], mask=[0, 1]), ValueError, "masked"),
        (np.ones((3, 2)), ValueError, r"one dimension.*\(3, 2\)"),
        ([[1], [2, 3]], ValueError, "differ in length"),
        ([1j], TypeError, "real"),
        (["1"], TypeError, "array of numbers"),
        ("samples.csv", TypeError, "not str"),
        ({1, 2}, TypeError, "not set"),
        (np.array(["2026-01-01"], "M8[D]"), TypeError, "times"),
    ],
)
def test_faults_are_named(samples, kind, message):
    with pytest.raises(kind, match=message):
        pathwarp.cover(samples=samples, vehicles=1)


@pytest.mark.parametrize("kind", [np.int64, np.uint64, object])
def test_integers_that_a_double_rounds(kind):
    with pytest.warns(pathwarp.InputWarning, match="rounded"):
        pathwarp.cover(samples=np.array([0, 17 * 10**17 + 1000], kind), vehicles=1)
    assert pathwarp.cover(samples=np.array([0, 2**60], kind), vehicles=1).positions == [2**59]


@pytest.mark.parametrize(
    "number",
    [
        2**53 + 1,
        2**60,
        Fraction(1, 10**5000),
        sp.sqrt(2),
        1 + sp.I / 3,
        Fraction(1, 3),
        Decimal("0.12345678901234567890"),
    ],
    ids=type,
)
def test_exact_numbers_that_a_double_rounds(number):
    with pytest.warns(pathwarp.InputWarning, match="rounded"):
        pathwarp.solve_each("x = a", {"a": [0.5, number]})
    assert pathwarp.solve_each("x = a", {"a": [Decimal("0.1"), 1e300, 1 + sp.I / 10]}).points.ravel().tolist() == [
        0.1,
        1e300,
        1 + 0.1j,
    ]


def test_what_could_be_misread_as_a_table():
    with pytest.raises(ValueError, match="named columns weight, position"):
        pathwarp.cover(table=pd.DataFrame({"weight": [1, 2, 3], "position": [10, 20, 30]}), vehicles=1)
    frame = pd.DataFrame({"w": [0, 3], "x": [0, 3]}, index=["first", "last"])
    assert pathwarp.cover(table=(frame.x, frame.w), vehicles=1).positions == pytest.approx([2])
    with pytest.warns(pathwarp.InputWarning, match="density=True"):
        pathwarp.cover(histogram=np.histogram([0, 0.5, 0.6, 10], bins=[0, 1, 10], density=True), vehicles=1)
    even = pathwarp.cover(histogram=np.histogram([0, 0.5, 0.6, 2], bins=2, density=True), vehicles=1)
    assert even.positions == pytest.approx([0.75])
