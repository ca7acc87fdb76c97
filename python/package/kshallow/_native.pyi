from collections.abc import Callable, Sequence
from typing import Any, final

import numpy as np
from numpy.typing import NDArray

from ._arrays import File, Floats, Integers, Saved, Table

__all__ = [
    "VERSION",
    "Counter",
    "Error",
    "LimitError",
    "Space",
    "approx",
    "build_on_tree",
    "catalog",
    "check",
    "command",
    "compare",
    "cutting",
    "depth",
    "draw",
    "generate_hyperplanes",
    "hull_sample",
    "hull_vertices",
    "hunt",
    "load",
    "measure",
    "partition",
    "report",
    "run",
    "set_threads",
    "write_file",
]

VERSION: str

class Error(ValueError): ...
class LimitError(Error): ...

@final
class Space:
    @staticmethod
    def of_points(table: Table, are_queries: bool) -> Space: ...
    @staticmethod
    def read_points(
        file: File | Saved,
        columns: list[str],
        array: str | None,
        format: str | None,
        decimal: str | None,
    ) -> Space: ...
    @staticmethod
    def generate(
        family: File, n: int, d: int | None, k: int | None, c: int | None, seed: int
    ) -> Space: ...
    @staticmethod
    def of_ranges(elements: NDArray[np.uintp], bounds: NDArray[np.uintp], n: int) -> Space: ...
    @staticmethod
    def read_ranges(file: File, n: int | None, format: str | None) -> Space: ...
    def shaped(self, shape: str) -> Space: ...
    def read_like(self, file: File | Saved) -> Space: ...
    def ranges(self) -> list[Integers]: ...
    @property
    def n(self) -> int: ...
    @property
    def d(self) -> int: ...
    @property
    def axes(self) -> list[str]: ...
    def coordinates(self) -> Floats: ...
    def long_coordinates(self) -> list[tuple[int, str]]: ...

@final
class Counter:
    def __new__(cls, space: Space, algorithm: str, seed: int) -> Counter: ...
    @property
    def bytes(self) -> int: ...
    def count(self, queries: Table | File | Saved, axes: list[str]) -> Integers: ...
    def report(self, query: Table | File | Saved, axes: list[str]) -> Integers: ...

def partition(
    space: Space, k: int, algorithm: str, effort: float, seed: int
) -> tuple[Integers, Floats | None]: ...
def build_on_tree(
    space: Space, command: str, algorithm: str, effort: float, seed: int
) -> Integers: ...
def approx(
    space: Space,
    target: tuple[float | None, float | None, int | None],
    search: bool,
    algorithm: str,
    effort: float,
    seed: int,
) -> Integers: ...
def generate_hyperplanes(family: str, n: int, d: int, seed: int) -> Floats: ...
def cutting(
    hyperplanes: Table,
    r: float,
    weights: Sequence[float] | None,
    surface: Table | tuple[Sequence[float], Sequence[float]] | None,
    verify: bool,
    seed: int,
) -> dict[str, Any]: ...
def depth(space: Space, queries: Space | None) -> Integers: ...
def hull_vertices(space: Space) -> Integers: ...
def hull_sample(
    space: Space, k: int, trials: int, threshold: float, effort: float, seed: int
) -> tuple[str, str]: ...
def measure(
    space: Space, given: tuple[str, Integers | File | Saved], options: dict[str, Any]
) -> str: ...
def draw(
    space: Space, given: tuple[str, Integers | File | Saved] | None, worst: str | None
) -> str: ...
def run(
    experiment: tuple[File, Sequence[tuple[str, Callable[..., Integers]]]] | list[str],
    folder: File,
    profile: str,
    seed: int,
    restart: bool,
    progress: Callable[[int, int], object] | None,
) -> None: ...
def hunt(
    settings: dict[str, Any],
    functions: Sequence[tuple[str, Callable[..., Integers]]],
    out: File,
    log: Callable[[str], object] | None,
) -> str: ...
def check(
    options: dict[str, Any], functions: Sequence[tuple[str, Callable[..., Integers]]]
) -> str: ...
def command(arguments: list[str]) -> int: ...
def report(folder: File) -> str: ...
def compare(folder_a: File, folder_b: File) -> str: ...
def load(folder: File, timings: bool | None) -> list[tuple[str, list[Any]]]: ...
def catalog() -> list[tuple[str, list[tuple[str, str]]]]: ...
def set_threads(count: int) -> None: ...
def write_file(path: File, text: str) -> None: ...
