"""Measuring and drawing."""

from __future__ import annotations

from typing import Any

from numpy.typing import ArrayLike

from . import _native
from ._arrays import File, Integers, Saved, array, as_file, cells, natural, rows, saved, structure
from ._inputs import Points, Ranges, space
from ._results import Drawing, Result, parsed

Given = ArrayLike | File | None


def depth(points: Points, queries: Points | None = None) -> Integers:
    """For each point, the fewest points in a closed halfspace that holds it. It is exact.

    With `queries`, it is the fewest of the points for each of those instead, which is 0 outside
    their convex hull. Many queries in one call take far less time for each than one does.
    """
    on = space(points)
    if queries is None:
        return _native.depth(on, None)
    given = rows("queries", queries)
    if isinstance(given, tuple) and isinstance(given[0], int):
        return _native.depth(on, _native.Space.of_points(given, True))
    return _native.depth(on, on.read_like(given))


def hull_vertices(points: Points) -> Integers:
    """The indices of the vertices of the convex hull."""
    return _native.hull_vertices(space(points))


def hull_sample(
    points: Points,
    k: int,
    *,
    trials: int = 1000,
    threshold: float = 0.125,
    effort: float = 1.0,
    seed: int = 1,
) -> Result:
    """Samples the points at the rate 1/k, and sets the hulls against the paper's bounds and 1/e.

    Only a set that is proved k-shallow gets verdicts; `effort` multiplies the work of that proof.
    A hull is large if it has `threshold` times n/k vertices. The result's `plot` is the histogram.
    """
    numbers = natural("k", k), natural("trials", trials), threshold, effort, natural("seed", seed)
    text, svg = _native.hull_sample(space(points), *numbers)
    return Result(parsed(text), plot=Drawing(svg))


def measure(
    points: Points | None = None,
    *,
    ranges: Ranges | None = None,
    n: int | None = None,
    shape: str = "halfspace",
    classes: Given = None,
    edges: Given = None,
    tree: Given = None,
    matching: Given = None,
    colors: Given = None,
    sample: Given = None,
    simplices: Given = None,
    p: float | None = None,
    exact: bool = False,
    search: bool = False,
    prove: bool = False,
    optimum: bool | None = None,
    effort: float = 1.0,
    seed: int = 1,
) -> Result:
    """Finds the worst range for one structure: its crossing number, discrepancy or error.

    The figure is at least `lower`, and at most `upper` unless that is None. Each band of `profile`
    has an `upper` too. `tree` and `matching` are edges that are checked to be one. A sample needs
    p. The other arguments are the flags of `kshallow measure`.
    """
    given = one_of(
        classes=classes, edges=edges, tree=tree, matching=matching, colors=colors, sample=sample
    )
    if given is None:
        raise _native.Error("give one of classes, edges, tree, matching, colors and sample")
    if exact + search + prove > 1:
        raise _native.Error("give at most one of exact, search and prove")
    options = {
        "simplices": vertices(simplices),
        "p": p,
        "exact": exact,
        "search": search,
        "prove": prove,
        "optimum": optimum,
        "effort": effort,
        "seed": natural("seed", seed),
    }
    return parsed(_native.measure(space(points, ranges, n, shape), given, options))


def draw(
    points: Points,
    *,
    classes: Given = None,
    edges: Given = None,
    colors: Given = None,
    sample: Given = None,
    worst: bool = False,
    shape: str = "halfspace",
) -> Drawing:
    """A picture of the points and of at most one structure; a rotated view from d = 3 up.

    In the plane, `worst` shades the structure's worst range of this `shape`.
    """
    given = one_of(classes=classes, edges=edges, colors=colors, sample=sample)
    if worst and given is None:
        raise _native.Error("worst needs one of classes, edges, colors and sample")
    return Drawing(_native.draw(space(points), given, shape if worst else None))


def one_of(**choices: Any) -> tuple[str, Integers | File | Saved] | None:
    given = [(kind, values) for kind, values in choices.items() if values is not None]
    if len(given) > 1:
        raise _native.Error(f"give only one of {' and '.join(kind for kind, _ in given)}")
    for kind, values in given:
        return kind, as_file(kind, values) or structure(kind, values)
    return None


def vertices(simplices: Any) -> File | Saved | None:
    if simplices is None:
        return None
    return as_file("simplices", simplices) or saved(
        "simplices", cells(array("simplices", simplices))
    )
