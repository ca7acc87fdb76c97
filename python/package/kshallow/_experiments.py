"""Running experiments, and reading runs back."""

from __future__ import annotations

import inspect
import traceback
from collections.abc import Callable, Mapping, Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._arrays import File, Floats, Integers, natural, structure
from ._results import Checked, Result, parsed

Algorithm: TypeAlias = Callable[..., ArrayLike]
Progress: TypeAlias = Callable[[int, int], object]

# What a function returns in each task.
KINDS = {
    "partition": "classes",
    "tree": "tree",
    "matching": "matching",
    "coloring": "colors",
    "approximation": "sample",
    "count": "counts",
}


def run(
    experiment: File,
    out: File,
    *,
    algorithms: Mapping[str, Algorithm] | None = None,
    profile: str = "quick",
    seed: int = 0,
    restart: bool = False,
    progress: Progress | None = None,
) -> Result:
    """Runs an experiment file into the folder `out`, and returns its `report`.

    The file's grids may name the functions of `algorithms`. Each gets the points as an (n, d)
    array, or a set system as a list of arrays, and those of the keywords task, shape, k, size,
    seed, n and queries that it has. It returns what our builder or counter for the task would. If
    it raises, that job fails and the others go on. Every run calls the functions again, since they
    may have changed; the other jobs are kept.

    `progress` is called with the number of jobs that are done, and the number of all.
    """
    source = experiment, wrappers(algorithms)
    _native.run(source, out, profile, natural("seed", seed), restart, progress)
    return report(out)


def reproduce(
    out: File,
    *,
    only: Sequence[str] = (),
    profile: str = "quick",
    seed: int = 0,
    restart: bool = False,
    progress: Progress | None = None,
) -> Result:
    """Tests the paper's claims, or `only` those with these ids, and returns the `report`."""
    ids = only.split(",") if isinstance(only, str) else list(only)
    _native.run(ids, out, profile, natural("seed", seed), restart, progress)
    return report(out)


def check(
    suite: File | None = None,
    *,
    algorithms: Mapping[str, Algorithm] | None = None,
    baseline: File | None = None,
    profile: str = "quick",
    bless: bool = False,
    bless_new: bool = False,
    stream: int = 0,
) -> Result:
    """Runs an experiment file against its baseline, to see whether any figure has got worse.

    `bless=True` writes the baseline instead, by default beside the file. The file's grids may name
    the functions of `algorithms`, as for `run`. The other keywords are the flags of
    `kshallow check`, and the result is its JSON, with `passed` and the printed table as `summary`.
    The result is true only if the gate passed.

    >>> def test_slabs():  # doctest: +SKIP
    ...     found = kshallow.check("slabs.toml", algorithms={"slabs": slabs})
    ...     assert found.passed, found.summary
    """
    if bless + bless_new + bool(stream) > 1:
        raise _native.Error("give at most one of bless, bless_new and stream")
    if suite is None and (algorithms or profile != "quick"):
        raise _native.Error("algorithms and profile need a suite")
    if not 0 <= stream < 2**32:
        raise _native.Error(f"stream must be from 0 to 2^32 − 1, not {stream}")
    options = {"suite": suite, "baseline": baseline, "profile": profile, "stream": stream}
    options |= {"bless": bless, "bless_new": bless_new}
    return Checked(parsed(_native.check(options, wrappers(algorithms))))


def hunt(
    task: str,
    algorithm: str | Algorithm,
    out: File,
    *,
    against: str | Algorithm | None = None,
    d: int = 3,
    k: int = 4,
    n: int | None = None,
    trials: int | None = None,
    shallow: bool = False,
    max_weight: int | str | None = None,
    seed: int = 1,
    programs: File | None = None,
    log: Callable[[str], object] | None = None,
) -> Result:
    """Searches for the input on which `algorithm` does worst, and writes its recipe to `out`.

    An algorithm is a name, or a function as for `run`. The keywords are the flags of
    `kshallow hunt`, and the result is its JSON, with the printed text as `summary`.
    `log=print` shows each step. After Ctrl-C, `out` holds the best recipe so far.
    """
    functions: dict[str, Algorithm] = {}
    built_in = {name for kind in ("partition", "tree", "count") for name in catalog()[kind]}

    def name(given: str | Algorithm) -> str:
        if isinstance(given, str):
            return given
        own: str = getattr(given, "__name__", "function")
        while own in functions or own in built_in:
            own = f"my-{own}"
        functions[own] = given
        return own

    settings = {
        "task": task,
        "algorithm": name(algorithm),
        "against": None if against is None else name(against),
        "d": natural("d", d),
        "k": natural("k", k),
        "n": None if n is None else natural("n", n),
        "trials": None if trials is None else natural("trials", trials),
        "shallow": shallow,
        "max_weight": None if max_weight is None else str(max_weight),
        "seed": natural("seed", seed),
        "programs": programs,
    }
    return parsed(_native.hunt(settings, wrappers(functions), out, log))


def report(folder: File) -> Result:
    """Writes a run's report. Returns its `verdicts`, `standings`, `failures` and `summary`."""
    return parsed(_native.report(folder))


def compare(run_a: File, run_b: File) -> Result:
    """What changed from one run to another, as `kshallow compare --json` gives it."""
    return parsed(_native.compare(run_a, run_b))


def load(folder: File, *, timings: bool | None = None) -> dict[str, NDArray[Any]]:
    """A run's measurements and its timings, as columns for `pandas.DataFrame`.

    A timing has the `evidence` "timing". `timings=True` gives only those, and `False` none.
    """
    types = {"at": np.float64, "value": np.float64, "seed": np.uint64}
    columns = _native.load(folder, timings)
    return {name: np.array(cells, dtype=types.get(name)) for name, cells in columns}


def catalog() -> dict[str, dict[str, str]]:
    """The families, arrangements, algorithms and claims, each with a line on what it is."""
    return {kind: dict(entries) for kind, entries in _native.catalog()}


# The coordinates of points and their dimension; or ranges, and the number of their elements.
Input: TypeAlias = tuple[Floats, list[Integers] | None, int]


def wrappers(
    algorithms: Mapping[str, Algorithm] | None,
) -> list[tuple[str, Callable[..., Integers]]]:
    return [(name, wrapped(function)) for name, function in (algorithms or {}).items()]


def wrapped(function: Algorithm) -> Callable[..., Integers]:
    parameters = inspect.signature(function).parameters
    takes_all = any(one.kind == one.VAR_KEYWORD for one in parameters.values())

    def call(
        task: str, shape: str, given: Input, size: int | None, queries: Floats, seed: int
    ) -> Integers:
        coordinates, ranges, width = given
        offered: dict[str, object] = {"task": task, "shape": shape, "seed": seed}
        if size is not None:
            offered["k" if task == "partition" else "size"] = size
        if ranges is not None:
            offered["n"] = width
        if task == "count":
            offered["queries"] = queries.reshape(-1, width + 1)
        taken = {name: value for name, value in offered.items() if takes_all or name in parameters}
        try:
            built = function(coordinates.reshape(-1, width) if ranges is None else ranges, **taken)
        except Exception as error:
            place = traceback.extract_tb(error.__traceback__)[-1]
            where = f'"{place.filename}", line {place.lineno}'
            raise _native.Error(f"{type(error).__name__}: {error} ({where})") from error
        return structure(KINDS[task], built)

    return call
