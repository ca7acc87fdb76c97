"""Splits the rows of a table into two arms that are alike at every threshold of every column.

Usage: balanced_split.py [TABLE]

TABLE is a CSV file of numbers below a header. Without one, 442 rows of 10 columns are drawn.
"""

import sys
from typing import Any

import numpy as np
from numpy.typing import NDArray

import kshallow


def thresholds(table: NDArray[Any]) -> NDArray[np.bool_]:
    """A set system: for each value in each column, the rows that are at or below it there."""
    return np.array([column <= level for column in table.T for level in np.unique(column)])


def split(table: NDArray[Any]) -> NDArray[Any]:
    """1 or -1 for each row."""
    return kshallow.color(ranges=thresholds(table))


def imbalance(table: NDArray[Any], arms: NDArray[Any]) -> int:
    """The most by which one arm outnumbers the other below any threshold, in the best split."""
    return int(np.abs(thresholds(table) @ arms.T.astype(float)).max(axis=0).min())


def main(table: NDArray[Any]) -> None:
    arms = split(table)
    shuffled = np.random.default_rng(1).permuted(np.tile(arms, (2000, 1)), axis=1)
    print("worst imbalance of this split:", imbalance(table, arms))
    print("of the best of 2,000 random splits:", imbalance(table, shuffled))


if __name__ == "__main__":
    if len(sys.argv) > 1:
        main(np.loadtxt(sys.argv[1], delimiter=",", skiprows=1, ndmin=2))
    else:
        main(np.random.default_rng(0).normal(size=(442, 10)))
