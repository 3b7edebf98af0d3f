import copy
import pickle
import re
import threading
from pathlib import Path

import numpy as np
import pathwarp
import pytest

SPHERE_AND_LINE = "(x^2 + y^2 + z^2 - 1)*(x - 2) = 0; (x^2 + y^2 + z^2 - 1)*(y - 3)^2 = 0"


@pytest.fixture(scope="module")
def found():
    return pathwarp.solve(SPHERE_AND_LINE, components=True)


def test_components_have_their_numbers_and_witness_sets(found):
    assert [(c.dimension, c.degree, c.multiplicity, c.confirmed) for c in found.components] == [
        (2, 2, 1, True),
        (1, 1, 2, True),
    ]
    assert found.complete and found.dimension == 2 and "2 components" in repr(found)
    sphere, line = found.components
    assert repr(line) == "Component(dimension=1, degree=1, multiplicity=2)"
    assert sphere.witness_points.shape == (2, 3) and sphere.slice.shape == (2, 4)
    assert np.allclose((sphere.witness_points**2).sum(axis=1), 1, rtol=0, atol=1e-12)
    assert np.allclose(sphere.witness_points @ sphere.slice[:, :-1].T + sphere.slice[:, -1], 0, atol=1e-12)


def test_samples_lie_on_their_component_alone(found):
    sphere, line = found.components
    points = sphere.sample(50, seed=3)
    assert points.shape == (50, 3) and np.allclose((points**2).sum(axis=1), 1, rtol=0, atol=1e-11)
    assert np.array_equal(points, sphere.sample(50, seed=3)) and not np.allclose(points, sphere.sample(50))
    assert sphere.contains(points).all() and not line.contains(points).any()
    assert np.allclose(line.sample(4)[:, :2], [2, 3], rtol=0, atol=1e-14)
    assert sphere.sample(0).shape == (0, 3)


def test_a_point_may_be_a_vector_or_have_names(found):
    sphere, line = found.components
    assert sphere.contains([0.6, 0.8, 0]) is True and sphere.contains((0.6, 0.8, 1e-3)) is False
    assert sphere.contains((0.6, 0.8, 1e-3), tolerance=1e-4) is True
    for typical in ([1, 1, 1e7], {"z": 1e7}, 1e7):
        assert sphere.contains((0.6, 0.8, 1e-3), typical=typical) is True
    assert line.contains({"z": 5j, "x": 2, "y": 3}) is True
    assert line.contains({"z": 0, "x": 2, "y": [3, 4]}).tolist() == [True, False]
    assert line.contains([[2, 3, 0]]).tolist() == [True]


@pytest.mark.parametrize(
    ("query", "words"),
    [
        (lambda c: c.contains([1, 2]), r"shape \(n, 3\), for the unknowns x y z"),
        (lambda c: c.contains([1, 2, np.nan]), r"points\[2\] is NaN"),
        (lambda c: c.contains([1, 2, 3], tolerance=0), "tolerance must be"),
        (lambda c: c.contains([1, 2, 3], typical={"t": 1}), "typical has t"),
        (lambda c: c.sample(-1), "at least 0"),
    ],
)
def test_bad_queries_are_refused(found, query, words):
    with pytest.raises(pathwarp.InputError, match=words):
        query(found.components[0])


def test_a_cancelled_query_warns(found):
    stop = threading.Event()
    stop.set()
    with pytest.warns(pathwarp.IncompleteWarning, match="interrupted"):
        assert len(found.components[0].sample(10, cancel=stop)) == 0


def test_a_pickle_keeps_the_arrays_and_a_copy_everything(found):
    sphere = pickle.loads(pickle.dumps(found)).components[0]
    assert np.array_equal(sphere.witness_points, found.components[0].witness_points)
    with pytest.raises(pathwarp.Error, match="pickled"):
        sphere.sample(1)
    assert copy.deepcopy(found).components[0].contains([1, 0, 0])


def test_the_warning_of_a_curve_names_the_option():
    with pytest.warns(pathwarp.NonIsolatedWarning, match="components=True"):
        assert pathwarp.solve("x*(y - 1); x*(x - 2)").components == []
    with pytest.raises(TypeError, match="no option 'components'"):
        pathwarp.solve_each("x = a", {"a": [1]}, components=True)


def test_the_manuals_example_runs():
    page = (Path(__file__).parents[2] / "docs/components.md").read_text()
    names = {}
    exec(re.search(r"```python\n(.*?)```", page, re.DOTALL)[1], names)  # noqa: S102
    assert names["curve"].degree == 4
