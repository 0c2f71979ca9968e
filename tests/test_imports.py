"""Imports run one way, and heavy libraries load only when they are needed."""

import ast
import subprocess
import sys
from pathlib import Path

import networkx as nx
import pytest

import cpsolver

ROOT = Path(__file__).parent.parent

FORBIDDEN = {
    "instances": {"heuristics", "cpsolver", "numba", "ortools", "tests"},
    "heuristics": {"cpsolver", "ortools", "tests"},
    "cpsolver": {"tests"},
}


def imported(file):
    for node in ast.walk(ast.parse(file.read_text("utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and node.level == 0:
            yield node.module


@pytest.mark.parametrize("package", FORBIDDEN)
def test_imports_run_one_way(package):
    imports = [(file, name) for file in (ROOT / package).rglob("*.py") for name in imported(file)]
    assert imports
    assert [(file, name) for file, name in imports if name.partition(".")[0] in FORBIDDEN[package]] == []


def test_no_modules_import_each_other_in_a_circle():
    files = {
        ".".join(file.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): file
        for package in FORBIDDEN
        for file in (ROOT / package).rglob("*.py")
    }
    graph = nx.DiGraph()
    for name, file in files.items():
        for node in ast.walk(ast.parse(file.read_text("utf-8"))):
            for alias in node.names if isinstance(node, ast.ImportFrom) else ():
                module = f"{node.module}.{alias.name}"
                graph.add_edge(name, module if module in files else node.module)
    assert graph.has_edge("cpsolver.results.result", "cpsolver.report")
    assert [group for group in nx.strongly_connected_components(graph) if len(group) > 1] == []


def test_the_library_does_not_lean_on_the_command_line():
    library = [
        file
        for file in (ROOT / "cpsolver").rglob("*.py")
        if not {"cli", "__main__.py"} & set(file.parts[-2:])
    ]
    assert [
        (file, name)
        for file in library
        for name in imported(file)
        if name.startswith(("cpsolver.cli", "typer"))
    ] == []


@pytest.mark.parametrize(
    ("statement", "unwanted"),
    [
        ("import cpsolver", {"numpy"}),
        ("from cpsolver import *", {"numba", "ortools", "typer", "rich"}),
        ("assert cli.run(['--help']) == 0", {"numba", "ortools"}),
        ("assert cli.run(['solve', '--json']) == 0", {"numba", "rich", "networkx"}),
    ],
)
def test_nothing_heavy_loads_without_need(statement, unwanted, monkeypatch, tmp_path):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))  # as on first use
    script = f"import sys; from cpsolver import cli; {statement}; print(*sys.modules)"
    done = subprocess.run(
        [sys.executable, "-c", script], cwd=ROOT, capture_output=True, text=True, check=True
    )
    assert unwanted & set(done.stdout.splitlines()[-1].split()) == set()


def test_every_export_exists():
    assert all(hasattr(cpsolver, name) and name in dir(cpsolver) for name in cpsolver.__all__)
    assert not hasattr(cpsolver, "absent")
