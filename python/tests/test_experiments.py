import doctest
import os
import pydoc
import runpy
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import kshallow

EXPERIMENT = """
[[grid]]
task = "partition"
families = ["cube"]
algorithms = ["mine", "kd"]
d = 2
k = 4
sizes = [32, 64]
seeds = 2
"""


def slabs(points, k):
    return points[:, 0].argsort().argsort() // k


def run(function, out="run", **options):
    Path("e.toml").write_text(EXPERIMENT)
    return kshallow.run("e.toml", out, algorithms={"mine": function}, **options)


def crossings(folder):
    rows = pd.DataFrame(kshallow.load(folder))
    return rows[(rows.metric == "class-crossing") & rows["at"].isna() & (rows.algorithm == "mine")]


def test_a_function_is_an_algorithm_and_its_rows_load_into_pandas():
    steps = []
    found = run(slabs, progress=lambda done, jobs: steps.append((done, jobs)))
    assert steps[-1] == (8, 8) and "mine" in found.summary and not found.failures
    for row in crossings("run").itertuples():
        points = kshallow.generate("cube", row.n, 2, seed=row.seed)
        assert row.value == kshallow.measure(points, classes=slabs(points, 4)).lower
    assert len(crossings("run")) == 4


def test_a_function_serves_set_systems_and_counts():
    def path(ranges, n):
        assert [list(members) for members in ranges] == [[0, 2, 4], [0, 1], [5]]
        return [[at - 1, at] for at in range(1, n)]

    def scan(points, queries):
        return (points @ queries[:, :-1].T <= queries[:, -1]).sum(axis=0)

    Path("r.txt").write_text("0 2 4\n0 1\n5\n")
    Path("e.toml").write_text(
        "[[grid]]\ntask = 'tree'\nalgorithms = 'path'\nfamilies = [{ ranges = 'r.txt' }]\n"
        "[[grid]]\ntask = 'count'\nalgorithms = ['mine', 'wrong']\n"
        "families = 'cube'\nd = 2\nsizes = 32\n"
    )
    functions = {"path": path, "mine": scan, "wrong": lambda points, queries: [0] * len(queries)}
    with pytest.warns(kshallow.Note, match="failed jobs: 1"):
        (failure,) = kshallow.run("e.toml", "run", algorithms=functions).failures
        rows = pd.DataFrame(kshallow.load("run"))
    assert failure.job.startswith("count by `wrong`")
    assert list(rows[rows.metric == "crossing"].value) == [5]


def test_a_changed_function_leaves_no_old_rows_and_shows_in_a_comparison():
    run(slabs, "a")
    run(slabs, "b")
    run(lambda points, k: kshallow.partition(points, k), "b")
    assert (crossings("b").value.values < crossings("a").value.values).all()
    assert {figure.algorithm for figure in kshallow.compare("a", "b").figures} >= {"mine"}


def test_the_built_in_algorithms_beside_a_function_do_not_run_again():
    run(slabs)
    steps = []
    run(slabs, progress=lambda done, jobs: steps.append(done))
    assert steps == [5, 6, 7, 8]


def test_a_function_that_raises_fails_only_its_own_jobs():
    with pytest.warns(kshallow.Note, match="failed jobs: 4.*ZeroDivisionError"):
        assert len(run(lambda points: 1 / 0).failures) == 4


def test_a_claim_of_the_paper_is_reproduced():
    assert "binomial-tail" in kshallow.catalog()["claims"]
    verdicts = kshallow.reproduce("run", only=["binomial-tail"]).verdicts
    assert {one.verdict for one in verdicts if not one.control} == {"consistent"}


def test_the_example_and_the_docstring_run(capsys):
    runpy.run_path(str(Path(__file__).parents[1] / "example.py"), run_name="__main__")
    assert "1 consistent" in capsys.readouterr().out
    assert tuple(doctest.testmod(kshallow)) == (0, 4)


def test_a_traceback_names_no_absolute_path():
    with pytest.warns(kshallow.Note, match="test_experiments.py"):
        run(lambda points: 1 / 0)
    for name in ["failures.csv", "index.html"]:
        assert '"/' not in Path("run", name).read_text().replace('"/>', "")
        assert "&quot;/" not in Path("run", name).read_text()


def test_ctrl_c_ends_a_program_and_removes_its_points():
    script = "echo $$ {points} >seen; kill -s INT $PPID; exec sleep 50"
    program = f"[[program]]\nname = 'mine'\ncommand = ['sh', '-c', '{script}']\n"
    Path("e.toml").write_text(
        program + EXPERIMENT.replace("[32, 64]", "32").replace("s = 2", "s = 1")
    )
    with pytest.raises(KeyboardInterrupt):
        kshallow.run("e.toml", "run")
    process, points = Path("seen").read_text().split()
    with pytest.raises(ProcessLookupError):
        os.kill(int(process), 0)
    assert not Path(points).parent.exists()


def test_help_spells_out_no_alias():
    assert max(map(len, pydoc.render_doc(kshallow, renderer=pydoc.plaintext).splitlines())) < 600


def test_a_hunt_takes_functions_and_keeps_the_input_on_which_one_raises():
    def kd(points, k):
        return kshallow.partition(points, k, algorithm="kd")

    def picky(points, k):
        if abs(points).min() < 1e-9:
            raise ValueError("too small")
        return slabs(points, k)

    lines = []
    options = {"d": 2, "n": 32, "trials": 24}
    ours = kshallow.hunt("partition", "kd", "ours.toml", **options)
    theirs = kshallow.hunt("partition", kd, "theirs.toml", log=lines.append, **options)
    assert (theirs.algorithm, theirs.recipe, theirs.scores) == ("my-kd", ours.recipe, ours.scores)
    assert "theirs.set.svg" in theirs.summary and any("best so far" in line for line in lines)
    assert kshallow.generate("theirs.toml", n=10).shape == (10, 2)

    found = kshallow.hunt("partition", picky, "picky.toml", against="kd", d=2, n=32, trials=400)
    assert found.scores[0].figure.estimate > 3 and "too small" in found.failures[0].cause
    assert abs(kshallow.read_points(found.failures[0].points)).min() < 1e-9


def test_a_gate_on_a_function_passes_and_then_fails():
    def gate(function, **options):
        return kshallow.check("e.toml", algorithms={"mine": function}, **options)

    def kd(points, k):
        return kshallow.partition(points, k, algorithm="kd")

    Path("e.toml").write_text(EXPERIMENT)
    with pytest.raises(kshallow.Error, match="no baseline; bless=True"):
        gate(kd)
    assert "rise caught" in gate(kd, bless=True).summary
    assert gate(kd) and gate(kd).passed
    worse = gate(slabs)
    assert not worse and any(change.status == "regressed" for change in worse.changes)
    assert "ZeroDivisionError" in gate(lambda points: 1 / 0).summary


def test_the_timings_load_with_the_rows():
    run(slabs)
    kinds = [set(kshallow.load("run", timings=choice)["metric"]) for choice in (None, True, False)]
    assert "build-seconds" in kinds[1] - kinds[2] and kinds[0] == kinds[1] | kinds[2]


def test_functions_serve_balls():
    def mine(points, shape, k=None, queries=None):
        assert shape == "ball" and points.shape[1] == 2
        if queries is None:
            return slabs(points, k)
        return [(((points - ball[:2]) ** 2).sum(axis=1) <= ball[2] ** 2).sum() for ball in queries]

    grid = EXPERIMENT + "shape = 'ball'\n"
    Path("e.toml").write_text(grid + grid.replace("partition", "count"))
    assert not kshallow.run("e.toml", "run", algorithms={"mine": mine}).failures


def test_the_balanced_split_beats_the_best_of_many_random_ones(capsys):
    example = runpy.run_path(str(Path(__file__).parents[2] / "examples/balanced_split.py"))
    table = np.random.default_rng(5).normal(size=(200, 4)).round(1)
    arms = example["split"](table)
    sums = [arms[column <= level].sum() for column in table.T for level in column]
    assert arms.sum() == 0 and example["imbalance"](table, arms) == max(map(abs, sums)) <= 3
    example["main"](table)
    ours, random = (int(line.split()[-1]) for line in capsys.readouterr().out.splitlines())
    assert 2 * ours < random
