"""Points and set systems: from arrays, files and generators."""

from __future__ import annotations

import itertools
import os
from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal
from typing import Any, TypeAlias, cast

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._arrays import File, Integers, array, as_file, natural, optional, table, whole
from ._native import Error, Space

Points: TypeAlias = ArrayLike | File
Ranges: TypeAlias = Iterable[Iterable[int]] | Mapping[Any, Iterable[int]] | File


def generate(
    family: File,
    n: int,
    d: int | None = None,
    *,
    k: int | None = None,
    c: int | None = None,
    seed: int = 1,
) -> NDArray[Any]:
    """An (n, d) array of points from a family that `catalog()["families"]` names.

    A name or a path that ends in .toml is a recipe. d is 3 unless the family has no such dimension.
    k is the depth that a shallow family keeps to. c is the number of side rays of Sheffer's set, or
    of groups in the crown.
    """
    sizes = natural("n", n), optional("d", d), optional("k", k), optional("c", c)
    return rows_of(Space.generate(family, *sizes, natural("seed", seed)))


def read_points(
    path: Points,
    *,
    columns: Sequence[str | int] = (),
    array: str | None = None,
    format: str | None = None,
    decimal: str | None = None,
) -> NDArray[Any]:
    """The points of a data frame, or of a file in any format that the commands read.

    The keywords are the flags that settle an ambiguous file. Columns count from 1.

    If a double would lose a digit of some coordinate, that one is a `decimal.Decimal`, and the
    array holds objects.
    """
    names = columns.split(",") if isinstance(columns, str) else [str(name) for name in columns]
    file = as_file("points", path)
    if file is None:
        raise Error("read_points takes a path, or a data frame whose columns have names")
    return rows_of(Space.read_points(file, names, array, format, decimal))


def read_ranges(path: File, *, format: str | None = None) -> tuple[list[Integers], int]:
    """The ranges of a file and the number of its elements, to be passed as `ranges` and `n`.

    `format` is "lists" or "hmetis", for a file that may be either.
    """
    system = Space.read_ranges(path, None, format)
    return system.ranges(), system.n


def rows_of(points: Space) -> NDArray[Any]:
    flat: NDArray[Any] = points.coordinates()
    if long := points.long_coordinates():
        flat = flat.astype(object)
        for place, text in long:
            flat[place] = Decimal(text)
    return flat.reshape(points.n, points.d)


def space(
    points: Points | None,
    ranges: Ranges | None = None,
    n: int | None = None,
    shape: str = "halfspace",
) -> Space:
    if shape != "halfspace":
        return space(points, ranges, n).shaped(shape)
    if points is not None and ranges is None and n is None:
        if (file := as_file("points", points)) is not None:
            return Space.read_points(file, [], None, None, None)
        return Space.of_points(table("points", cast("ArrayLike", points)), False)
    if points is not None or ranges is None:
        raise Error("give either points, or ranges with or without n")
    if isinstance(ranges, (str, os.PathLike)):
        return Space.read_ranges(ranges, optional("n", n), None)
    return set_system(ranges, optional("n", n))


def set_system(ranges: Any, n: int | None) -> Space:
    if isinstance(ranges, Mapping):
        ranges = ranges.values()
    elif (matrix := incidence(ranges)) is not None:
        ranges, n = matrix[0], matrix[1] if n is None else n
    elif hasattr(ranges, "columns"):
        ranges = array("ranges", ranges)
    lists = [np.zeros(0, np.int64)]
    for index, members in enumerate(ranges):
        name = f"ranges[{index}]"
        if not isinstance(members, Iterable):
            raise Error(f"{name} must list the indices of its elements")
        lists.append(whole(name, members if isinstance(members, np.ndarray) else list(members)))
        if lists[-1].ndim != 1 or (lists[-1] < 0).any():
            raise Error(f"{name} must list the indices of its elements, from 0")
    elements = np.concatenate(lists).astype(np.uintp)
    if any(len(row) > 2 for row in lists) and elements.max() <= 1:
        raise Error("every range has only 0 and 1; pass a matrix as an array of dtype bool")
    bounds = np.cumsum([len(members) for members in lists]).astype(np.uintp)
    found = int(elements.max()) + 1 if len(elements) else 0
    return Space.of_ranges(elements, bounds, found if n is None else n)


def incidence(ranges: Any) -> tuple[list[NDArray[Any]], int] | None:
    """The elements in each row of a sparse or a boolean matrix, and its width."""
    if hasattr(ranges, "tocsr"):
        matrix = ranges.tocsr() != 0
        ends = itertools.pairwise(matrix.indptr)
        return [matrix.indices[start:end] for start, end in ends], matrix.shape[1]
    start = array("ranges", ranges[:1] if isinstance(ranges, (list, tuple)) else ranges)
    if start.ndim != 2 or not is_boolean(start):
        return None
    matrix = array("ranges", ranges)
    if not is_boolean(matrix):
        raise Error("a matrix of ranges must hold only True and False")
    return [np.flatnonzero(row) for row in matrix], matrix.shape[1]


def is_boolean(values: NDArray[Any]) -> bool:
    return values.dtype == bool or (
        values.size > 0 and all(isinstance(value, (bool, np.bool_)) for value in values.flat)
    )
