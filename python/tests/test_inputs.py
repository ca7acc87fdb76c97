"""What is accepted, and how the rest is refused."""

import os
import pickle
import signal
import threading
from decimal import Decimal
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import scipy.sparse

import kshallow

GRID = np.array([[x, y] for x in range(3) for y in range(3)])
DEPTHS = [1, 2, 1, 2, 5, 2, 1, 2, 1]


@pytest.mark.parametrize(
    "points",
    [
        *(GRID.astype(kind) for kind in ["u1", "u8", "f2", "f4", ">f8", "g", "O"]),
        np.asfortranarray(GRID),
        np.repeat(GRID, 2, axis=1)[::-1, ::2],
        GRID.tolist(),
        pd.DataFrame(GRID),
        GRID + 2**60,
        pd.DataFrame({"t": GRID[:, 0] + 2**60, "y": GRID[:, 1] / 2}),
        [[2**70 + int(x), y / 2] for x, y in GRID],
        [[2**60 + int(x), y / 2] for x, y in GRID],
        [[Decimal(int(x)) / 10, Decimal(int(y))] for x, y in GRID],
    ],
)
def test_any_layout_and_type_gives_the_same_depths(points):
    assert kshallow.depth(points).tolist() == DEPTHS


def test_a_file_keeps_its_long_numbers():
    np.savetxt("p.csv", GRID + 2**60, fmt="%d", delimiter=",")
    assert kshallow.depth(kshallow.read_points("p.csv")).tolist() == DEPTHS


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: kshallow.depth([[0, 1], [2]]), "differ in length"),
        (lambda: kshallow.depth([0, 1]), "two axes"),
        (lambda: kshallow.depth([[0, np.nan]]), "finite"),
        (lambda: kshallow.depth([[0, None]]), "not None"),
        (lambda: kshallow.depth(GRID * 1j), "real numbers"),
        (lambda: kshallow.depth(np.ma.masked_equal(GRID, 1)), "masked"),
        (lambda: kshallow.depth(list(np.ma.masked_equal(GRID, 1))), "masked"),
        (lambda: kshallow.tree(ranges=[[1, 0, 1], [0, 1, 1]]), "dtype bool"),
        (lambda: kshallow.tree(ranges=[[0, 1], [2, 3, 2]]), r"ranges\[1\]: .* twice"),
        (lambda: kshallow.generate("spere", 5), "sphere"),
        (lambda: kshallow.partition(GRID, -1), "k must be from 0"),
        (lambda: kshallow.measure(GRID, edges=[[0, 9]]), "9"),
        (lambda: kshallow.measure(GRID, edges=[[0, -1]]), "count from 0"),
        (lambda: kshallow.measure(GRID, edges=[[0, 1.5]]), "whole numbers"),
        (lambda: kshallow.measure(GRID, edges=[[0, 1, 2], [3, 4, 5]]), "two indices"),
        (lambda: kshallow.measure(GRID, sample=GRID[:, 0] > 0, p=0.5), "whole numbers"),
        (lambda: kshallow.measure(GRID, colors=[257] * 9), "1"),
        (lambda: kshallow.measure(GRID, classes=[np.nan] * 9), "missing"),
        (lambda: kshallow.measure(GRID), "give one of"),
        (lambda: kshallow.tree(ranges=[[0], [7]], n=3), r"ranges\[1\]"),
        (lambda: kshallow.tree(ranges=np.eye(4, dtype=int)), "dtype bool"),
        (lambda: kshallow.tree(ranges=[[0, 1]], algorithm="kd"), "needs coordinates"),
    ],
)
def test_bad_input_is_an_error_that_says_why(call, message):
    with pytest.raises(kshallow.Error, match=message):
        call()


def test_limits_and_missing_files_have_their_own_exceptions():
    with pytest.raises(kshallow.LimitError):
        kshallow.measure(kshallow.generate("cube", 9000, 4), edges=[[0, 1]], exact=True)
    with pytest.raises(FileNotFoundError, match="none.csv"):
        kshallow.read_points("none.csv")


def test_a_drawing_shows_itself_in_a_notebook():
    assert kshallow.draw(GRID, classes=list("aaabbbccc"))._repr_svg_().count("<circle") == 9


def test_a_long_call_lets_other_threads_run_and_stops_on_ctrl_c():
    points = kshallow.generate("sphere", n=4096)
    # A process in the background starts with this signal ignored.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    # The call would take half an hour, and the timer's thread needs the GIL.
    threading.Timer(0.3, os.kill, [os.getpid(), signal.SIGINT]).start()
    with pytest.raises(KeyboardInterrupt):
        kshallow.tree(points, effort=1000)
    assert kshallow.depth(GRID).tolist() == DEPTHS


def test_a_data_frame_is_read_by_the_rules_for_files():
    x, y = GRID.T
    for frame in [
        pd.DataFrame({"id": range(9), "a": x, "b": y}),
        pd.DataFrame({"lat": x, "lon": y, "weight": x * x, "名": list("abcdefghi")}),
        pd.DataFrame({"x": x + 2**60, "y": [Decimal(int(v)) / 10 for v in y], "t": y * y}),
        np.rec.fromarrays([x * x, x, y], names="mass,x,y"),
    ]:
        with pytest.warns(kshallow.Note, match="skipping"):
            assert kshallow.depth(frame).tolist() == DEPTHS
    frame = pd.DataFrame({"x": x, "y": y, "height": x * x + y * y})
    with pytest.raises(kshallow.Error, match=r'columns=\["x", "y"\]'):
        kshallow.depth(frame)
    assert kshallow.depth(kshallow.read_points(frame, columns=["x", "y"])).tolist() == DEPTHS


def test_the_columns_of_queries_and_structures_are_known_by_name():
    counter = kshallow.Counter([[0, 0], [4, 0], [1, 1]])
    queries = pd.DataFrame({"b": [1], "a1": [1], "a2": [0]})
    assert counter.count(queries).tolist() == counter.count(queries.iloc[0]).tolist() == [2]
    assert counter.report(queries).tolist() == [0, 2]
    line = [[0, 0], [9, 0], [1, 0], [10, 0]]
    classes = pd.DataFrame({"index": [0, 2, 1, 3], "class": list("aabb")})
    assert kshallow.measure(line, classes=classes).lower == 1
    planes = kshallow.generate_hyperplanes("secant", 20, 2)
    named = pd.DataFrame(planes, columns=["a1", "a2", "b"])[["b", "a2", "a1"]]
    assert kshallow.cutting(named, 2).integers == kshallow.cutting(planes, 2).integers


def test_a_number_one_bit_off_a_short_decimal_stays_as_it_is():
    points = [[at, y] for at, y in enumerate([0, 0.3, 0.6000000000000001, 5.1, 5.2, 5.3, 7.1, 7.2])]
    assert kshallow.Counter(points).count([0, 1, 0.6]).tolist() == [2]


MATRIX = np.array([[0, 0, 1, 0, 1], [0, 1, 0, 1, 0]], dtype=bool)


@pytest.mark.parametrize(
    "ranges",
    [
        {(0, 1): np.array([2, 4]), (1, 2): np.array([1, 3])},
        MATRIX,
        MATRIX.tolist(),
        pd.DataFrame(MATRIX, columns=list("abcde")),
        pd.DataFrame(MATRIX).astype("boolean"),
        pd.DataFrame([[2, 4], [1, 3]]),
        scipy.sparse.coo_array(([1, 1, 1, 1, 0], ([0, 0, 1, 1, 1], [2, 4, 1, 3, 0]))),
    ],
)
def test_ranges_in_any_container_are_the_same(ranges):
    found = kshallow.measure(ranges=ranges, tree=[[0, 1], [1, 2], [2, 3], [3, 4]])
    assert (found.lower, found.witness.range) == (4, 1)


def test_a_file_of_ranges_that_fits_two_formats_is_settled_by_a_keyword():
    Path("nets").write_text("3 7\n1 2\n3 4\n5 6\n")
    with pytest.raises(kshallow.Error, match='format="hmetis"'):
        kshallow.tree(ranges="nets")
    ranges, n = kshallow.read_ranges("nets", format="hmetis")
    assert (np.array(ranges).tolist(), n) == ([[0, 1], [2, 3], [4, 5]], 7)


def test_points_given_as_columns_get_the_warning_of_the_command():
    with pytest.warns(kshallow.Note, match="5 coordinates and only 2 rows"):
        kshallow.depth(np.arange(10).reshape(2, 5))


@pytest.mark.parametrize("number", [lambda t: 2**60 + t, lambda t: 1 + Decimal(t) / 10**20])
def test_simplices_keep_all_their_digits(number):
    corners = [[number(1), 0], [number(3), 0], [number(1), 2]]
    assert kshallow.measure(corners, classes=[0, 0, 0], simplices=[corners]).simplices.lower == 1
    with pytest.raises(kshallow.Error, match="lacks a proper simplex"):
        kshallow.measure([[number(4), 0], *corners[1:]], classes=[0, 0, 0], simplices=[corners])


@pytest.mark.parametrize("cell", [None, np.nan, np.inf, "n/a", pd.NA, 1j, [1, 2]])
def test_an_error_names_the_column(cell):
    rows = [[0.5, 1.5], [2.5, cell], [3.5, 0.25], [7.5, 1.25]]
    with pytest.raises(kshallow.Error, match="`weight`"):
        kshallow.depth(pd.DataFrame(rows, columns=["height", "weight"]))
    with pytest.raises(kshallow.Error, match="column 2|coordinate 2"):
        kshallow.depth(pd.DataFrame(rows))


def test_queries_are_read_by_the_names_of_the_points_columns():
    points = pd.DataFrame({"height": [1, 3, 1, 3], "weight": [50, 50, 52, 52]})
    new = pd.DataFrame({"weight": [51.0], "height": [2.0]})
    assert kshallow.depth(points, new).tolist() == [2]
    counter = pickle.loads(pickle.dumps(kshallow.Counter(points, shape="ball")))
    assert counter.count(new.assign(radius=1.5)).tolist() == [4]
    with pytest.raises(kshallow.Error, match="in the queries"):
        kshallow.depth(points, [[0.5, np.nan]])
