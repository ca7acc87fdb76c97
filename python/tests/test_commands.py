"""The functions give what the commands give."""

import json
import pickle
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from scipy.spatial import cKDTree

import kshallow


@pytest.fixture
def points():
    found = kshallow.generate("cube", n=400, d=2, seed=3)
    np.savetxt("p.csv", found, delimiter=",", fmt="%s")
    return found


def only_list(found):
    return next(np.array(value) for value in found.values() if isinstance(value, list))


@pytest.mark.parametrize("algorithm", ["tuned", "paper", "kd"])
@pytest.mark.parametrize("name", ["tree", "matching", "color", "partition"])
def test_builders(command, points, name, algorithm):
    extra = {"k": 8} if name == "partition" else {}
    built = getattr(kshallow, name)(points, algorithm=algorithm, seed=5, **extra)
    line = f"{name} p.csv --algorithm {algorithm} --seed 5" + " -k 8" * bool(extra)
    assert np.array_equal(built, only_list(command(line)))


def test_sample_depth_and_hull(command, points):
    sample = kshallow.approx(points, size=20, seed=2)
    assert sample.tolist() == command("approx p.csv --size 20 --seed 2")["index"]
    depths = kshallow.depth(points)
    assert depths.tolist() == command("depth p.csv")["depth"]
    assert sorted(kshallow.hull_vertices(points)) == np.flatnonzero(depths == 1).tolist()
    with pytest.warns(kshallow.Note, match="not 2-shallow"):
        found = kshallow.hull_sample(points, 2, trials=50)
    assert found.pop("plot").svg.startswith("<svg")
    assert found == command("hull-sample p.csv -k 2 --trials 50")
    assert found["hull_fraction"]["verdict"] == "does not apply"


def test_an_epsilon_that_cannot_be_proved_is_refused():
    points = np.random.default_rng(1).random((200, 8))
    asked = {"p": 0.5, "eps": 0.35, "algorithm": "kd", "effort": 0.05}
    with pytest.raises(kshallow.Error, match="search=True"):
        kshallow.approx(points, **asked)
    with pytest.warns(kshallow.Note, match="not proved"):
        assert len(kshallow.approx(points, search=True, **asked)) <= 100


@pytest.mark.parametrize("kind", ["classes", "edges", "colors", "sample"])
def test_the_referee(command, points, kind):
    index = np.arange(400)
    structures = {
        "classes": index % 7,
        "edges": index.reshape(-1, 2),
        "colors": index % 2 * 2 - 1,
        "sample": index[::9],
    }
    np.savetxt("s.csv", structures[kind], delimiter=",", fmt="%d")
    p = 0.2 if kind == "sample" else None
    expected = command(f"measure p.csv --{kind} s.csv" + " -p 0.2" * bool(p))
    assert kshallow.measure(points, p=p, **{kind: structures[kind]}) == expected
    assert kshallow.measure("p.csv", p=p, **{kind: "s.csv"}) == expected


def test_set_systems(command):
    matrix = np.random.default_rng(1).random((30, 40)) < 0.3
    ranges = [set(np.flatnonzero(row).tolist()) for row in matrix]
    with open("r.txt", "w") as file:
        file.writelines(f"{members}\n" for members in ranges)
    expected = only_list(command("matching --ranges r.txt -n 40"))
    for given in [ranges, matrix, "r.txt"]:
        assert np.array_equal(kshallow.matching(ranges=given, n=40), expected)
    crossed = (matrix[:, expected[:, 0]] != matrix[:, expected[:, 1]]).sum(axis=1)
    assert kshallow.measure(ranges=matrix, matching=expected).lower == crossed.max()


def test_counts_are_those_of_a_scan():
    rng = np.random.default_rng(2)
    points, queries = rng.integers(-9, 9, (500, 3)), rng.integers(1, 9, (40, 4))
    inside = points @ queries[:, :3].T <= queries[:, 3]
    counter = kshallow.Counter(points)
    assert counter.count(queries).tolist() == inside.sum(axis=0).tolist()
    assert sorted(counter.report(queries[0])) == np.flatnonzero(inside[:, 0]).tolist()
    assert (kshallow.Counter(points, algorithm="scan").operations(queries) >= 500).all()


def test_simplices_and_cuttings():
    points = kshallow.generate("sphere", n=128, d=2)
    classes, simplices = kshallow.simplicial_partition(points, 8)
    found = kshallow.measure(points, classes=classes, simplices=simplices)
    assert simplices.shape == (16, 3, 2) and found.simplices.lower >= found.lower
    cutting = kshallow.cutting(kshallow.generate_hyperplanes("secant", 60, 2), 4, verify=True)
    assert len(cutting.crossings) == len(cutting.simplices) and cutting.crossings.max() <= 15


def test_balls(command, points):
    classes = kshallow.partition(points[:, :2], 8, shape="ball", effort=0.1)
    assert classes.tolist() == command("partition p.csv -k 8 --shape ball --effort 0.1")["class"]
    found = kshallow.measure(points, classes=classes, shape="ball", search=True)
    inside = np.linalg.norm(points - found.witness.centre, axis=1) <= found.witness.radius
    assert len(set(classes[inside]) & set(classes[~inside])) == found.lower
    picture = kshallow.draw(points[:40], colors=[1, -1] * 20, worst=True, shape="ball")
    assert "in the shaded ball" in picture.svg


def test_a_counter_of_balls_agrees_with_scipy_and_can_be_pickled(points):
    balls = np.column_stack([points[:50] * 0.9, np.linspace(0, 2, 50)])
    expected = cKDTree(points).query_ball_point(balls[:, :2], balls[:, 2], return_length=True)
    counter = kshallow.Counter(points, shape="ball", algorithm="paper", seed=4)
    copy = pickle.loads(pickle.dumps(counter))
    assert counter.count(balls).tolist() == copy.count(balls).tolist() == expected.tolist()
    assert copy.operations(balls).tolist() == counter.operations(balls).tolist()
    assert len(copy.report(balls[20])) == expected[20]
    long = pickle.loads(pickle.dumps(kshallow.Counter([[2**60, 0], [2**60 + 1, 0]])))
    assert long.count([1, 0, 2**60]).tolist() == [1]


def test_the_depth_of_new_points(command, points):
    queries = points[:20] / 2
    np.savetxt("q.csv", queries, delimiter=",", fmt="%s")
    found = kshallow.depth(points, queries)
    assert found.tolist() == command("depth p.csv --queries q.csv")["depth"]
    assert found.tolist() == kshallow.depth(points, "q.csv").tolist()
    assert kshallow.depth(points, queries[3]) == kshallow.depth([*points, queries[3]])[-1] - 1


def test_the_package_has_the_command(command, points):
    def run(line):
        script = Path(sys.executable).with_name("kshallow")
        return subprocess.run([script, *line.split()], capture_output=True, text=True)

    assert json.loads(run("depth p.csv --json").stdout) == command("depth p.csv")
    refused = run("depth missing.csv")
    assert refused.returncode == 2 and refused.stderr.startswith("error: missing.csv")
    assert "Usage: kshallow" in run("--help").stdout
