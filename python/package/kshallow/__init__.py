"""Low-crossing partitions, trees and samples of points and set systems, with an exact referee.

>>> import kshallow
>>> points = kshallow.generate("sphere", n=64, d=3)
>>> edges = kshallow.matching(points)
>>> kshallow.measure(points, edges=edges).exact
True

Each function gives what the command of the same name gives for the same seed.
"""

from ._build import approx, color, matching, partition, simplicial_partition, tree
from ._count import Counter
from ._cutting import cutting, generate_hyperplanes
from ._experiments import catalog, check, compare, hunt, load, report, reproduce, run
from ._inputs import generate, read_points, read_ranges
from ._measure import depth, draw, hull_sample, hull_vertices, measure
from ._native import VERSION, Error, LimitError, set_threads
from ._results import Drawing, Result
from ._warnings import Note

__version__ = VERSION

__all__ = [
    "Counter",
    "Drawing",
    "Error",
    "LimitError",
    "Note",
    "Result",
    "approx",
    "catalog",
    "check",
    "color",
    "compare",
    "cutting",
    "depth",
    "draw",
    "generate",
    "generate_hyperplanes",
    "hull_sample",
    "hull_vertices",
    "hunt",
    "load",
    "matching",
    "measure",
    "partition",
    "read_points",
    "read_ranges",
    "report",
    "reproduce",
    "run",
    "set_threads",
    "simplicial_partition",
    "tree",
]
