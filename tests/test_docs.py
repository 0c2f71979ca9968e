"""The manual's examples run, and print what it shows. `...` stands for anything."""

import doctest
import re
import shlex
from pathlib import Path

import pytest
import typer.main

import cpsolver
from cpsolver.cli.app import app

DOCS = Path(__file__).parent.parent / "docs"
TITLED = r'json title="([^"]+)"'


def page(name):
    return (DOCS / name).read_text("utf-8")


def blocks(name, language):
    found = re.findall(rf"^```{language}\n(.*?)^```$", page(name), re.MULTILINE | re.DOTALL)
    assert found
    return found


@pytest.fixture(autouse=True)
def example_files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    pages = "model.md", "formats.md", "command-line.md", "objectives.md", "skills.md"
    for name, text in (file for each in pages for file in blocks(each, TITLED)):
        Path(name).write_text(text, "utf-8")


@pytest.mark.parametrize(
    "name",
    [
        "../README.md",
        "command-line.md",
        "model.md",
        "formats.md",
        "limits.md",
        "reports.md",
        "objectives.md",
        "skills.md",
        "risk.md",
        "level.md",
    ],
)
def test_commands(name, command):
    for example in re.split(r"^\$ rcpsp-cp ", "".join(blocks(name, "console")), flags=re.MULTILINE)[1:]:
        line, _, shown = example.partition("\n")
        _, out, err = command(*shlex.split(line))
        err = re.sub(r"compiling the search kernels.*\n", "", err)  # if this test is the first to need them
        assert doctest.OutputChecker().check_output(shown, err + out, doctest.ELLIPSIS), err + out


@pytest.mark.parametrize(
    "name", ["../README.md", "python.md", "reports.md", "objectives.md", "skills.md", "risk.md", "level.md"]
)
def test_python(name):
    session = doctest.DocTestParser().get_doctest("\n".join(blocks(name, "pycon")), {}, name, None, 0)
    assert doctest.DocTestRunner().run(session).failed == 0


def test_everything_offered_is_described():
    commands = typer.main.get_command(app).commands
    documented = ["solve", "check", "info", "convert", "generate"]
    for parameter in (parameter for name in documented for parameter in commands[name].params):
        if parameter.param_type_name == "option":
            assert any(f"`{flag}" in page("command-line.md") for flag in parameter.opts), parameter.opts
    assert [name for name in cpsolver.__all__ if name not in page("python.md")] == []
    result = cpsolver.solve(cpsolver.Instance([])).to_dict()
    assert [key for key in result if f"`{key}`" not in page("formats.md")] == []


def test_links_lead_to_pages_and_headings():
    links = 0
    for file in [*DOCS.rglob("*.md"), DOCS.parent / "README.md"]:
        for target, heading in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", file.read_text("utf-8")):
            linked, links = file.parent / target if target else file, links + 1
            assert linked.exists(), (file.name, target)
            if heading:
                headings = re.findall(r"^#+ (.*)", linked.read_text("utf-8"), re.MULTILINE)
                anchors = [re.sub(r"[^\w -]", "", text.lower()).replace(" ", "-") for text in headings]
                assert heading in anchors, (file.name, target, heading)
    assert links > 50
