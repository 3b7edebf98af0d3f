import itertools
import math
import pickle
from decimal import Decimal
from fractions import Fraction
from xml.etree import ElementTree

import numpy as np
import pathwarp
import pytest
from numpy.testing import assert_allclose, assert_array_equal

TWO_PEAKS = {"density": "x^2 - x^4", "interval": (-1, 1)}


def test_two_peaks():
    best = pathwarp.cover("x^2 - x^4", interval=(-1, 1), vehicles=3)
    assert_allclose(best.positions, [-0.62627846, 0.43106839, 0.76186888], atol=1e-8)
    assert (1 - 1e-6) * best.cost <= best.lower_bound <= best.cost
    assert_array_equal(best.minimizers, [best.positions, -best.positions[::-1]])
    assert_allclose(best.boundaries, [-1, *(best.positions[1:] + best.positions[:-1]) / 2, 1], rtol=1e-15)
    assert best.masses.sum() == pytest.approx(4 / 15, rel=1e-15)
    assert best.mean_squared_error == pytest.approx(2 * best.cost / (4 / 15), rel=1e-14)
    assert [point.kind for point in best.critical_points] == ["minimum", "minimum", "saddle"]
    assert (best.complete, best.method, best.labels, best.lloyd) == (True, "homotopy", None, None)
    assert repr(best).startswith("Coverage(positions=[-0.62627846,  0.43106839,  0.76186888],")
    assert repr(best).endswith("method='homotopy', complete)")


def test_a_named_density_takes_the_whole_line_or_half_of_it():
    best = pathwarp.cover("normal(0, 1)", vehicles=2)
    assert_allclose(best.positions, np.array([-1, 1]) * math.sqrt(2 / math.pi), rtol=1e-14)
    assert best.signal_to_noise_db == pytest.approx(-10 * math.log10(1 - 2 / math.pi))
    for high in (None, math.inf, "inf", Decimal("inf")):
        half = pathwarp.cover("normal(0, 1)", interval=(0, high), vehicles=1)
        assert_allclose(half.positions, best.positions[1:], rtol=1e-14)


@pytest.mark.parametrize("cost", ["s", "d"])
def test_samples_get_the_best_of_all_partitions(cost):
    random = np.random.default_rng(1)
    for _ in range(10):
        samples, weights = random.normal(size=9), random.uniform(0.1, 2, size=9)
        x, w = np.sort(samples), weights[np.argsort(samples)]

        def cell_cost(x, w):
            if cost == "s":
                return w @ (x - np.average(x, weights=w)) ** 2 / 2
            return min(w @ abs(x - centre) for centre in x) / 2

        least = min(
            sum(map(cell_cost, np.split(x, cuts), np.split(w, cuts))) for cuts in itertools.combinations(range(1, 9), 2)
        )
        best = pathwarp.cover(samples=samples, weights=weights, vehicles=3, cost=cost)
        assert best.cost == pytest.approx(least, rel=1e-13)
        assert_array_equal(best.labels, abs(samples[:, None] - best.positions).argmin(axis=1))
        assert_array_equal(best.sample_counts, np.bincount(best.labels))


@pytest.mark.parametrize(
    "table",
    [([0, 1, 3], [0, 1, 3]), [[0, 1, 3], [0, 1, 3]], [(3, 3), (0, 0), (1, 1)], np.array([[0, 0], [3, 3]])],
)
def test_a_table_is_columns_or_rows(table):
    assert_allclose(pathwarp.cover(table=table, vehicles=1).positions, [2], rtol=1e-14)


@pytest.mark.parametrize(
    "histogram", [np.histogram([0, 0, 0, 4], bins=[0, 1, 5]), ([0, 1, 5], [3, 1]), ([0.5, 3], [3, 1])]
)
def test_a_histogram_has_edges_or_centres(histogram):
    assert_allclose(pathwarp.cover(histogram=histogram, vehicles=1).positions, [4.5 / 4], rtol=1e-14)


def test_ends_and_fixed_vehicles_may_be_exact():
    for third in (Fraction(1, 3), "1/3"):
        assert_allclose(pathwarp.cover("x - 1/3", interval=(third, 1), vehicles=1).positions, [7 / 9], rtol=1e-15)
    ring = pathwarp.cover("1", interval=(0, "2*pi"), ring=True, vehicles=4, fixed=["pi/4", 5 * math.pi / 4])
    assert_allclose(ring.positions, np.array([1, 3, 5, 7]) * math.pi / 4, rtol=1e-13)
    for fixed in (0, [0], np.zeros(1), range(1), iter([0.0])):
        assert_allclose(pathwarp.cover("1", interval=(0, 3), vehicles=2, fixed=fixed).positions, [0, 2], rtol=1e-13)


def test_lloyd_descent_sticks_at_the_saddle():
    best = pathwarp.cover(**TWO_PEAKS, vehicles=3, lloyd_starts=20)
    descent = pathwarp.lloyd(**TWO_PEAKS, start=[-0.5, 0, 0.5])
    assert (descent.kind, descent.converged) == ("saddle", True)
    assert_allclose(descent.positions, best.critical_points[2].positions, atol=1e-9)
    assert best.lloyd.starts == sum(outcome.starts for outcome in best.lloyd.outcomes) == 20
    assert best.lloyd.symmetric.excess == pytest.approx(descent.cost / best.cost - 1)
    assert_array_equal(pathwarp.lloyd(samples=[0, 1, 9, 11], start=[8], fixed=[0]).positions, [0, 10])


def test_a_placement_draws_itself_also_after_its_samples_change_and_after_pickling():
    samples = np.array([1.0, 2, 8, 9])
    best = pathwarp.cover(samples=samples, vehicles=2, lloyd_starts=2)
    svg = best._repr_svg_()
    samples[:] = np.nan
    assert pickle.loads(pickle.dumps(best)).svg() == svg
    texts = [node.text for node in ElementTree.fromstring(svg).findall("{*}text")]
    assert {"2 vehicles on 4 samples", "Global optimum: cost 0.5"} <= set(texts)
    assert any(text.startswith("Lloyd descent from a symmetric start") for text in texts)
    assert ElementTree.fromstring(best.svg("a < b")).find("{*}text").text == "a < b"


def test_warnings_point_at_the_caller():
    with pytest.warns(pathwarp.IncompleteWarning, match="proved to within") as caught:
        best = pathwarp.cover("normal(0, 1)", vehicles=3, gap=1e-15)
    assert caught[0].filename == __file__
    assert not best.complete and "INCOMPLETE" in repr(best)
    with pytest.warns(pathwarp.InputWarning, match="distinct"):
        assert pathwarp.cover(samples=[1, 1, 2], vehicles=3).positions.tolist() == [1, 2]
    with pytest.warns(pathwarp.InputWarning, match="all equal"):
        pathwarp.lloyd(table=([1, 2, 3, 4], [1, 1, 1, 1]), start=[2])


def test_a_batch_of_densities():
    solver = pathwarp.CoverageSolver(degree=2, interval=(0, 1), vehicles=2)
    with pytest.warns(pathwarp.InputWarning, match=r"1 of 3 densities.*coefficients\[2\]"):
        found = solver.solve([[1, 0, 0], [1, 2, 3], [-1, 0, 0]])
    alone = pathwarp.cover("1 + 2x + 3x^2", interval=(0, 1), vehicles=2)
    assert_allclose(found.positions, [[0.25, 0.75], alone.positions, [np.nan, np.nan]], rtol=1e-14)
    assert_allclose(found.costs, [1 / 96, alone.cost, np.nan], rtol=1e-14)
    assert [pathwarp.PlacementStatus(status).name for status in found.statuses] == ["OPTIMAL"] * 2 + ["INADMISSIBLE"]
    assert repr(found).startswith("Placements(2 optimal, 0 doubtful, 1 inadmissible")
    assert solver.solve([]).positions.shape == (0, 2)
    with pytest.raises(ValueError, match=r"shape \(n, 3\)"):
        solver.solve(np.ones((3, 2)))


@pytest.mark.parametrize(
    ("arguments", "kind", "message"),
    [
        ({"density": "x", "interval": (-1, 1)}, ValueError, "negative at x"),
        ({"density": "x^2"}, pathwarp.InputError, "give interval="),
        ({"density": "x +", "interval": (0, 1)}, pathwarp.Error, "column"),
        ({"density": " "}, ValueError, "empty"),
        ({}, ValueError, "exactly one"),
        ({"density": "1", "samples": [1]}, ValueError, "exactly one"),
        ({"density": [1, 2]}, TypeError, "samples="),
        ({"density": math.exp}, TypeError, "table of its values"),
        ({"density": "1", "interval": 1}, ValueError, "pair"),
        ({"density": "1", "interval": "01"}, ValueError, "pair"),
        ({"density": "1", "interval": (0, math.nan)}, ValueError, r"interval\[1\] is NaN"),
        ({"density": "1", "interval": (0, 1j)}, TypeError, "real number"),
        ({"density": "1", "interval": (0, 10**400)}, ValueError, "too large"),
        ({"samples": []}, ValueError, "no samples"),
        ({"samples": [1, 2], "weights": []}, ValueError, "2 samples and 0 weights"),
        ({"samples": [1, 2], "weights": [1, -1]}, ValueError, r"weights\[1\] is negative"),
        ({"table": ([1, 2], [1, 1]), "weights": [1, 1]}, ValueError, "goes with samples"),
        ({"table": [[0, 1], [2, 3]]}, ValueError, "two rows or two columns"),
        ({"table": ([0, 1, 2], [2, 3])}, ValueError, "3 positions and 2 weights"),
        ({"table": np.ones((4, 3))}, ValueError, r"\(4, 3\)"),
        ({"samples": [1], "vehicles": 0}, ValueError, "at least 1"),
        ({"samples": [1], "vehicles": 2.5}, TypeError, "integer"),
        ({"samples": [1], "vehicles": 10**20}, ValueError, "too large"),
        ({"samples": [1], "ring": "no"}, TypeError, "True or False"),
        ({"samples": [1], "method": "best"}, ValueError, "'auto', 'homotopy', 'chain', not 'best'"),
        ({"samples": [1], "method": "homotopy"}, ValueError, "homotopy needs"),
        ({"samples": [1], "digits": 5}, TypeError, "no option 'digits'"),
    ],
)
def test_refusals(arguments, kind, message):
    with pytest.raises(kind, match=message):
        pathwarp.cover(**{"vehicles": 1} | arguments)
