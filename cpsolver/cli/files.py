"""The files that a command line names, where `-` stands for standard input or output."""

import json
import re
import sys
from typing import Any

from cpsolver.cli import terminal
from cpsolver.results.claim import read_claim
from instances import formats, samples
from instances.errors import InputError
from instances.formats import json_writer, strict_json
from instances.formats.source import Source, read_all
from instances.model import Instance
from instances.model.changes import Changes

STANDARD = "-"


def read_project(file: str | None, changes: Changes | None = None) -> Instance:
    """The changes are not applied, but they give a table the dates and capacities that it lacks."""
    source = open_project(file)
    return formats.parse(source.data, source.name, changes)


def open_project(file: str | None, sample: str = samples.DEFAULT) -> Source:
    if file is None:
        terminal.note(f"No file was given, so this is the bundled project {sample}.")
    return _open(sample if file is None else file)


def read_result(file: str, project_file: str | None) -> dict[str, Any]:
    """A result's JSON. Its form is checked here, where an error can name the file."""
    if file == project_file == STANDARD:
        raise InputError("the project and the result cannot both come from standard input")
    source = _open(file)
    with source.named_in_errors():
        if not source.text.strip():
            raise InputError("the file is empty")
        content = strict_json.load(source.text)
        read_claim(content)
    return {"schedule": content} if isinstance(content, list) else dict(content)


def write_project(instance: Instance, file: str | None) -> None:
    if file is not None and file != STANDARD:
        formats.write(instance, file)
        return
    # JSON's own escapes keep every name intact, whatever the terminal's encoding.
    text = json_writer.dump(instance).rstrip()
    terminal.show(re.sub(r"[^\n -~]", lambda found: json.dumps(found[0])[1:-1], text))


def _open(file: str) -> Source:
    if file != STANDARD:
        return Source.open(file)
    try:
        return Source(read_all(sys.stdin.buffer), "stdin")
    except InputError as error:
        raise InputError(f"cannot read standard input: {error}") from None
    except (AttributeError, OSError):
        raise InputError("cannot read standard input") from None
