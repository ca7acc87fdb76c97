"""The builders. Each takes points, or a set system as `ranges` with its `n` elements.

The ranges of points are the halfspaces, or with `shape="ball"` the balls and their outsides.
`catalog()` names the algorithms. `effort` multiplies the work of `tuned`.
"""

from __future__ import annotations

from . import _native
from ._arrays import Floats, Integers, natural, optional
from ._inputs import Points, Ranges, space


def partition(
    points: Points | None = None,
    k: int = 16,
    *,
    ranges: Ranges | None = None,
    n: int | None = None,
    shape: str = "halfspace",
    algorithm: str = "tuned",
    effort: float = 1.0,
    seed: int = 1,
) -> Integers:
    """For each point its class, from 0. A class has k to 2k points, and a range crosses few."""
    on = space(points, ranges, n, shape)
    return _native.partition(on, natural("k", k), algorithm, effort, natural("seed", seed))[0]


def simplicial_partition(
    points: Points, k: int, *, algorithm: str = "paper", seed: int = 1
) -> tuple[Integers, Floats]:
    """The classes, and a simplex around each as an array of shape (classes, d + 1, d)."""
    on = space(points)
    labels, vertices = _native.partition(on, natural("k", k), algorithm, 1.0, natural("seed", seed))
    if vertices is None:
        raise _native.Error(f"`{algorithm}` builds no simplices for these points")
    return labels, vertices.reshape(-1, on.d + 1, on.d)


def tree(
    points: Points | None = None,
    *,
    ranges: Ranges | None = None,
    n: int | None = None,
    shape: str = "halfspace",
    algorithm: str = "tuned",
    effort: float = 1.0,
    seed: int = 1,
) -> Integers:
    """A spanning tree of which a range crosses few edges, as an (n − 1, 2) array of indices."""
    on = space(points, ranges, n, shape)
    return _native.build_on_tree(on, "tree", algorithm, effort, natural("seed", seed)).reshape(
        -1, 2
    )


def matching(
    points: Points | None = None,
    *,
    ranges: Ranges | None = None,
    n: int | None = None,
    shape: str = "halfspace",
    algorithm: str = "tuned",
    effort: float = 1.0,
    seed: int = 1,
) -> Integers:
    """Pairs of which a range crosses few, as an (n // 2, 2) array of indices."""
    on = space(points, ranges, n, shape)
    return _native.build_on_tree(on, "matching", algorithm, effort, natural("seed", seed)).reshape(
        -1, 2
    )


def color(
    points: Points | None = None,
    *,
    ranges: Ranges | None = None,
    n: int | None = None,
    shape: str = "halfspace",
    algorithm: str = "tuned",
    effort: float = 1.0,
    seed: int = 1,
) -> Integers:
    """For each point 1 or −1, so that the sum over every range is near 0."""
    on = space(points, ranges, n, shape)
    return _native.build_on_tree(on, "color", algorithm, effort, natural("seed", seed))


def approx(
    points: Points | None = None,
    *,
    ranges: Ranges | None = None,
    n: int | None = None,
    shape: str = "halfspace",
    p: float | None = None,
    eps: float | None = None,
    size: int | None = None,
    search: bool = False,
    algorithm: str = "tuned",
    effort: float = 1.0,
    seed: int = 1,
) -> Integers:
    """The indices of a sample that stands for the points in every range.

    With p and eps it is the smallest sample found that is proved to be a relative
    (p, eps)-approximation. If none of up to half the points can be, that is an error; `search`
    skips the proof, and the true error may then be above eps. With size it has so many points, and
    a small error: relative if p is given, and otherwise additive.

    It keeps the counts in ranges, and is no unbiased sample for means.
    """
    on, target = space(points, ranges, n, shape), (p, eps, optional("size", size))
    return _native.approx(on, target, search, algorithm, effort, natural("seed", seed))
