"""Does one job of the table of cliffs on the files of this folder, and writes its seconds."""

import sys
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np

import kshallow as ks

ks.set_threads(1)
points, new, halfspaces, balls, classes = (
    np.loadtxt(f"{name}.csv", delimiter=",", skiprows=1)
    for name in ["p", "new", "halfspaces", "balls", "classes"]
)
JOBS: dict[str, Callable[[], object]] = {
    "partition": lambda: ks.partition(points, 16),
    "tree": lambda: ks.tree(points),
    "matching": lambda: ks.matching(points),
    "color": lambda: ks.color(points),
    "sample": lambda: ks.approx(points, size=32, search=True),
    "approx": lambda: ks.approx(points, p=0.25, eps=0.6),
    "search": lambda: ks.measure(points, classes=classes, search=True),
    "measure": lambda: ks.measure(points, classes=classes),
    "depth": lambda: ks.depth(points),
    "new-depth": lambda: ks.depth(points, new),
    "hull-sample": lambda: ks.hull_sample(points, 16, trials=20),
    "count": lambda: ks.Counter(points).count(halfspaces),
    "ball-count": lambda: ks.Counter(points, shape="ball").count(balls),
    "ball-partition": lambda: ks.partition(points, 16, shape="ball"),
    "draw": lambda: ks.draw(points, classes=classes),
}
start = time.perf_counter()
JOBS[sys.argv[1]]()
Path("seconds").write_text(str(time.perf_counter() - start))
