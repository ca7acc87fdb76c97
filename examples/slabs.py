"""An external program for `slabs.toml`: a partition into slabs, cut along each axis in turn.

Usage: slabs.py POINTS CLASSES K
"""

import csv
import sys


def split(points: list[list[float]], members: list[int], count: int, axis: int) -> list[list[int]]:
    """Deals the members into `count` classes whose sizes differ by at most one."""
    if count == 1:
        return [members]
    ordered = sorted(members, key=lambda member: points[member][axis])
    half = count // 2
    cut = len(ordered) * half // count
    axis = (axis + 1) % len(points[0])
    lower = split(points, ordered[:cut], half, axis)
    return lower + split(points, ordered[cut:], count - half, axis)


def main(points_file: str, classes_file: str, k: int) -> None:
    with open(points_file, newline="", encoding="utf-8") as file:
        _header, *rows = csv.reader(file)
    points = [[float(cell) for cell in row] for row in rows]
    classes = split(points, list(range(len(points))), len(points) // k, 0)
    labels = {member: label for label, members in enumerate(classes) for member in members}
    with open(classes_file, "w", encoding="utf-8") as file:
        print("class", *(labels[point] for point in range(len(points))), sep="\n", file=file)


if __name__ == "__main__":
    main(sys.argv[1], sys.argv[2], int(sys.argv[3]))
