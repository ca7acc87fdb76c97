"""Range counting."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any

from numpy.typing import ArrayLike, NDArray

from . import _native
from ._arrays import File, Integers, natural, rows
from ._inputs import Points, rows_of, space


class Counter:
    """A structure that counts the points in a halfspace or a ball, exactly.

    A query is d + 1 numbers: a and then b, for the halfspace a·x ≤ b. With `shape="ball"` they are
    the centre and then the radius of a closed ball. In a data frame the columns may be named
    a1, …, ad and b, or c1, …, cd and radius, in any order.

    A pickle holds the points and the settings, and loading it builds the same structure again.
    """

    def __init__(
        self, points: Points, *, shape: str = "halfspace", algorithm: str = "tuned", seed: int = 1
    ) -> None:
        self._space = space(points, shape=shape)
        self._counter = _native.Counter(self._space, algorithm, natural("seed", seed))
        self._axes = self._space.axes
        self._settings: dict[str, Any] = {"shape": shape, "algorithm": algorithm, "seed": seed}

    def __reduce__(self) -> tuple[Callable[..., Counter], tuple[NDArray[Any]], dict[str, Any]]:
        return partial(Counter, **self._settings), (rows_of(self._space),), {"_axes": self._axes}

    @property
    def bytes(self) -> int:
        """The memory that it takes."""
        return self._counter.bytes

    def count(self, queries: ArrayLike | File) -> Integers:
        """The count for each row of queries. One query alone is taken as one row."""
        return self._counter.count(rows("queries", queries), self._axes)[0::2]

    def operations(self, queries: ArrayLike | File) -> Integers:
        """For each query, the steps that its count takes."""
        return self._counter.count(rows("queries", queries), self._axes)[1::2]

    def report(self, query: ArrayLike) -> Integers:
        """The indices of the points in one range."""
        return self._counter.report(rows("queries", query), self._axes)
