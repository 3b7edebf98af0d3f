"""Times the import of an installed pathwarp and its first cover, in fresh processes that have imported NumPy."""

import statistics
import subprocess
import sys

RUNS = 21
SCRIPT = """
import time
times = [time.perf_counter()]
import numpy
times.append(time.perf_counter())
import pathwarp
times.append(time.perf_counter())
pathwarp.cover("x^2 - x^4", interval=(-1, 1), vehicles=3)
times.append(time.perf_counter())
print(times[1] - times[0], times[2] - times[1], times[3] - times[2], times[3] - times[1])
"""


def main() -> None:
    runs = [subprocess.check_output([sys.executable, "-c", SCRIPT]).split() for _ in range(RUNS)]
    for k, title in enumerate(["import numpy", "import pathwarp", "the first cover", "those two"]):
        print(f"{title:16}{1e3 * statistics.median(float(run[k]) for run in runs):6.0f} ms")


if __name__ == "__main__":
    main()
