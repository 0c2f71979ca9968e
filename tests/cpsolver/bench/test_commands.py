import csv
import io
import sys
from pathlib import Path

import pytest

import cpsolver
from cpsolver import Activity, Instance, Resource
from cpsolver.bench import log
from instances import formats
from tests import naive


def rows(outcome, table):
    assert outcome.code == 0, outcome.err
    return [row for row in csv.DictReader(io.StringIO(outcome.out)) if row["table"] == table]


def test_bench_then_compare(command, folder, serial):
    pytest.importorskip("scipy", reason="needs the extra 'stats'")
    bench = ["bench", folder, "--method", "serial,cpsat", "--set", "size=1,2", "--runs", 2, "-j", 1]
    runs = rows(command(*bench, "--format", "csv"), "runs")
    assert [(row["method"], row["runs"]) for row in runs] == [
        ("serial size=1", "6"),
        ("serial size=2", "6"),
        ("cpsat", "6"),
    ]
    assert "18 of 18 runs are in bench.jsonl already" in command(*bench).err
    assert len(serial) == 12

    Path("slow.csv").write_text("instance,makespan\np1,900\np2,900\np10,\n")
    outcome = command("compare", "bench.jsonl", "slow.csv", "--control", "slow", "--format", "csv")
    assert [(row["method"], row["rank"]) for row in rows(outcome, "friedman")][-1] == ("slow", "4.0")
    assert [(row["worse"], row["p"], row["holm_p"]) for row in rows(outcome, "wilcoxon")] == [
        ("3", "0.25", "0.75")
    ] * 3
    assert "no schedule counts as 2 times" in outcome.err
    assert command("compare", "bench.jsonl", "-o", "out.tex").out == ""
    assert Path("out.tex").read_text().startswith(r"\begin{table}")


def test_compare_without_scipy_still_gives_the_deviations(command, monkeypatch):
    monkeypatch.setitem(sys.modules, "scipy.stats", None)
    Path("r.csv").write_text("instance,makespan,method\na,10,x\na,11,y\n")
    outcome = command("compare", "r.csv", "--format", "csv")
    assert [row["mean_mean_of_ratios"] for row in rows(outcome, "best_found")] == ["0.0", "10.0"]
    assert "pip install" in outcome.err


def test_validate_finds_the_optima_of_brute_force(command, folder, serial):
    # Starting the long activity late is what the serial method does wrong here.
    crew = {"crew": 1}
    activities = [Activity("a", 3, crew), Activity("b", 1, crew), Activity("c", 9, predecessors=["b"])]
    formats.write(Instance(activities, [Resource("crew", capacity=1)]), folder / "p1.sm")
    outcome = command("validate", folder, "--method", "serial", "-j", 1, "--format", "csv")
    deviations = []
    for path in folder.iterdir():
        instance = formats.read(path)
        deviations.append(
            100 * (cpsolver.solve(instance, method="serial").makespan / naive.optimum(instance) - 1)
        )
    (overview,) = rows(outcome, "validation")
    assert overview["proved"] == "3"
    assert (
        float(overview["deviation_low"])
        == float(overview["deviation_high"])
        == pytest.approx(sum(deviations) / 3)
    )
    assert len(rows(outcome, "worst")) == sum(deviation > 0 for deviation in deviations) > 0


def test_validate_exits_1_on_a_false_bound(command, folder, serial):
    outcome = command("validate", folder, "--method", "serial", "--set", "boast=on", "-j", 1)
    assert outcome.code == 1
    assert "but serial boast=True gives a lower bound" in outcome.out


def test_failures_are_shown(command, folder, serial):
    (folder / "bad.sm").write_text("?")
    outcome = command("bench", folder, "--method", "serial", "-j", 1)
    assert outcome.code == 0
    assert "1 run failed" in outcome.err
    assert "small/bad.sm" in outcome.err
    assert command("bench", folder / "bad.sm", "-j", 1).code == 2


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("bench small --method serial --set size=1,x", "whole number"),
        ("bench small --jobs 0", "jobs"),
        ("bench small --sample 0", "sample"),
        ("bench small --seed -1", "seed"),
        ("bench small --reference gone.csv", "gone.csv"),
        ("bench small --log gone/runs.jsonl", "gone/runs.jsonl"),
        ("bench small --log small", "ordinary file"),
        ("bench small -o table.csv", "JSON Lines"),
        ("bench small --format html", "no format"),
        ("validate small --method cpsat", "gives the proofs"),
        ("validate small --proof-limit 0", "proof limit"),
        ("validate small -o out.doc", "extension"),
        ("compare small", "small"),
        ("compare small/p1.sm", "no header line"),
        ("compare r.csv -o r.csv", "replace an input"),
        ("compare r.csv --control x", "no method 'x'"),
    ],
)
def test_bad_usage_exits_2_before_any_run(command, folder, serial, line, message):
    Path("r.csv").write_text("instance,makespan\na,1\n")
    outcome = command(*line.split())
    assert (outcome.code, outcome.out, serial) == (2, "", [])
    assert message in outcome.err
    assert not Path("bench.jsonl").exists()


def test_another_objective_is_compared_by_its_first_level(command, folder):
    flags = "--objective", "peak,makespan", "--sample", 1, "-j", 1, "--format", "csv"
    outcome = command("validate", folder, *flags, "--schedules", 20, "--exact-limit", 0, "--log", "l.jsonl")
    [overview] = rows(outcome, "validation")
    assert (overview["set"], overview["proved"]) == ("small (peak,makespan)", "1")
    searched, proof = log.read("l.jsonl")
    # With all the time in the world, each resource's peak is its highest single demand.
    project = formats.read(folder / proof.instance)
    least = sum(max(a.modes[0].uses(each) for a in project.activities) for each in project.resources)
    assert proof.value == proof.trace[-1].first_level.value == least
    above = rows(command("compare", "l.jsonl", "--format", "csv"), "optimum")
    assert [float(row["mean_mean_of_ratios"]) for row in above] == pytest.approx(
        [100 * (searched.value / least - 1), 0]
    )
