"""Times Ckmeans.1d.dp on x^2 - x^4 over a weighted grid, and prints the true cost of its placement."""

import json
import sys
import time

import ckwrap
import numpy as np
from numpy.typing import NDArray

GRID_POINTS = 100_000


def density(x: NDArray[np.float64]) -> NDArray[np.float64]:
    return x**2 - x**4


def true_cost(positions: NDArray[np.float64]) -> float:
    """Four Gauss nodes integrate each cell exactly."""
    ends = np.concatenate(([-1.0], (positions[:-1] + positions[1:]) / 2, [1.0]))
    half_widths = np.diff(ends)[:, None] / 2
    nodes, weights = np.polynomial.legendre.leggauss(4)
    x = ends[:-1, None] + half_widths * (1 + nodes)
    return float(np.sum(half_widths * weights * (x - positions[:, None]) ** 2 / 2 * density(x)))


def main() -> None:
    grid = (2 * np.arange(GRID_POINTS, dtype=np.float64) + 1) / GRID_POINTS - 1
    weights = density(grid)
    start = time.perf_counter()
    result = ckwrap.ckmeans(grid, int(sys.argv[1]), weights=weights)
    seconds = time.perf_counter() - start
    print(json.dumps({"seconds": seconds, "cost": true_cost(np.sort(result.centers))}))


if __name__ == "__main__":
    main()
