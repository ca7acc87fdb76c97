"""Turns what users pass into the flat arrays that the native module takes, and loses no digit."""

import io
import operator
import os
from collections.abc import Iterable
from decimal import Decimal
from typing import Any, SupportsIndex, TypeAlias, cast

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._native import Error

Floats: TypeAlias = NDArray[np.float64]
Integers: TypeAlias = NDArray[np.int64]
File: TypeAlias = str | os.PathLike[str]

# The width of the rows, and their numbers.
Table: TypeAlias = tuple[int, Floats | list[str]]

# The name of an argument, and its value in NumPy's format.
Saved: TypeAlias = tuple[str, bytes]

# A double holds every whole number up to this.
EXACT = 2**53

NUMBERS = int, float, Decimal, np.integer, np.floating, np.bool_


def natural(name: str, value: SupportsIndex) -> int:
    """A count or a seed."""
    number = operator.index(value)
    if not 0 <= number < 2**64:
        raise Error(f"{name} must be from 0 to 2^64 − 1, not {number}")
    return number


def optional(name: str, value: SupportsIndex | None) -> int | None:
    return None if value is None else natural(name, value)


def array(name: str, values: ArrayLike) -> NDArray[Any]:
    kinds = set(map(type, values)) if isinstance(values, (list, tuple)) else set()
    has_masks = any(issubclass(kind, np.ma.MaskedArray) for kind in kinds)
    if np.ma.is_masked(values) or (
        has_masks and any(map(np.ma.is_masked, cast("Iterable[Any]", values)))
    ):
        raise Error(f"{name} has masked entries; drop or fill them first")
    try:
        found = np.asarray(values)
    except ValueError:
        raise Error(f"the rows of {name} differ in length") from None
    # NumPy rounds large integers that stand beside floats, in lists and in data frames.
    is_converted = found.dtype.kind == "f" and not isinstance(values, np.ndarray)
    if is_converted and (np.abs(found) >= EXACT).any():
        as_objects = getattr(values, "astype", None)
        return np.asarray(as_objects(object) if as_objects else values, dtype=object)
    return found


def table(name: str, values: ArrayLike) -> Table:
    found = array(name, values)
    if found.ndim != 2:
        raise Error(f"{name} must have two axes, with a row for each; its shape is {found.shape}")
    if found.dtype.kind not in "biuf":
        objects = np.array(values, dtype=object)
        if found.dtype.kind == "c":
            # One complex column makes them all complex.
            objects[found.imag == 0] = 0
        check_cells(name, objects)
    if found.dtype.kind not in "biufO":
        raise Error(f"{name} must hold real numbers, not {found.dtype}")
    flat = found.ravel()
    if found.dtype.kind in "iu":
        fits = bool(((flat >= -EXACT) & (flat <= EXACT)).all())
    else:
        fits = found.dtype.kind != "O" and bool((flat.astype(np.float64) == flat).all())
    if fits or found.dtype.kind == "f" and not np.isfinite(flat).all():
        return found.shape[1], flat.astype(np.float64)
    return found.shape[1], [decimal(name, value) for value in flat]


def check_cells(name: str, objects: NDArray[Any]) -> None:
    for place, value in enumerate(objects.flat):
        if not isinstance(value, NUMBERS):
            row, column = divmod(place, objects.shape[1])
            raise Error(
                f"{name} must hold real numbers: integers, floats or decimals, "
                f"not {value!r} in column {column + 1} of {name}[{row}]"
            )


def column_names(values: object) -> list[Any]:
    """The names in a data frame or an array of records; none if the columns are only numbered."""
    fields = getattr(getattr(values, "dtype", None), "names", None)
    names = list(fields or getattr(values, "columns", ()))
    return names if any(isinstance(name, (str, tuple)) for name in names) else []


def as_file(name: str, values: Any) -> File | Saved | None:
    """A path as it is, and named columns as a file, whose rules then choose among them."""
    if isinstance(values, (str, os.PathLike)):
        return values
    if not (names := column_names(values)):
        return None
    labels = [".".join(map(str, key)) if isinstance(key, tuple) else str(key) for key in names]
    if len(set(labels)) < len(labels):
        raise Error(f"{name} has two columns of one name")
    columns = [cells(array(f"column `{key}` of {name}", values[key])) for key in names]
    fields = [(label, c.dtype, c.shape[1:]) for label, c in zip(labels, columns, strict=True)]
    records = np.empty(len(values), fields)
    for field, column in zip(records.dtype.names or (), columns, strict=True):
        records[field] = column
    return saved(name, records)


def rows(name: str, values: Any) -> Table | File | Saved:
    """Rows of numbers, or one row alone."""
    if hasattr(values, "iloc") and values.ndim == 1:
        # One row of a data frame.
        values = values.to_frame().T
    if (file := as_file(name, values)) is not None:
        return file
    found = array(name, values)
    return table(name, found[None] if found.ndim == 1 else found)


def cells(values: NDArray[Any]) -> NDArray[Any]:
    """The values as plain numbers or else as texts, which a file holds with all their digits."""
    if values.dtype.kind in "biuf" and values.itemsize <= 8:
        return values.astype(np.uint8) if values.dtype.kind == "b" else values
    texts = [decimal("", cell) if isinstance(cell, NUMBERS) else str(cell) for cell in values.flat]
    return np.array(texts, dtype=str).reshape(values.shape)


def saved(name: str, values: NDArray[Any]) -> Saved:
    file = io.BytesIO()
    # Only this version takes any letters in the names.
    np.lib.format.write_array(file, np.ascontiguousarray(values), version=(3, 0))
    return name, file.getvalue()


def decimal(name: str, value: object) -> str:
    if isinstance(value, (int, np.integer, np.bool_)):
        return str(int(value))
    if isinstance(value, (np.float16, np.float32)):
        return str(float(value))
    if isinstance(value, (float, np.floating, Decimal)):
        return str(value)
    raise Error(f"{name} must hold integers, floats or decimals, not {value!r}")


def whole(name: str, values: ArrayLike) -> Integers:
    """Floats are accepted if they are whole, as `numpy.loadtxt` gives them."""
    found = array(name, values)
    try:
        with np.errstate(invalid="ignore"):
            integers = found.astype(np.int64) if found.dtype.kind in "iufO" else None
    except (TypeError, ValueError, OverflowError):
        integers = None
    if integers is None or not (integers == found).all():
        raise Error(f"{name} must hold whole numbers")
    return integers


def structure(kind: str, values: ArrayLike) -> Integers:
    """The classes, edges, colours or sample in a flat array."""
    if kind == "classes":
        found = ranks(values)
    elif kind == "colors":
        found = whole(kind, values)
    else:
        found = whole(kind, values)
        if (found < 0).any():
            raise Error(f"{kind} has the index {found.min()}; indices count from 0")
    if kind in ("edges", "tree", "matching"):
        if found.size and (found.ndim != 2 or found.shape[1] != 2):
            raise Error(f"{kind} must have a row of two indices for each edge, not {found.shape}")
    elif found.ndim != 1:
        raise Error(f"{kind} must have one axis; its shape is {found.shape}")
    return found.ravel()


def ranks(labels: ArrayLike) -> Integers:
    found = array("classes", labels)
    try:
        if (found != found).any():
            raise Error("a label of classes is missing")
        return np.unique(found, return_inverse=True)[1].reshape(found.shape).astype(np.int64)
    except TypeError:
        raise Error("the labels of classes must be all numbers or all texts") from None
