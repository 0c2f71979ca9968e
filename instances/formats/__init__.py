"""Project files. Adding a format takes a module, and a row in `READERS`, `WRITERS` or both."""

from collections.abc import Callable, Iterable, Mapping
from datetime import date
from pathlib import PurePath
from typing import NamedTuple

from instances.analysis import own_dates
from instances.errors import InputError, located
from instances.formats import (
    gantt_project,
    json_project,
    json_writer,
    ms_project,
    patterson,
    primavera,
    progen_max,
    psplib,
    psplib_writer,
    tables,
    via_mpxj,
)
from instances.formats.source import Source
from instances.model import Instance
from instances.model.changes import DATES, Changes, with_reading
from instances.output import StrPath, write_whole


class Reader(NamedTuple):
    name: str
    extensions: tuple[str, ...]
    recognise: Callable[[Source], bool]
    parse: Callable[[Source], Instance]
    takes: tuple[str, ...] = ("encoding",)
    """The keywords of `read` that it heeds. Any other is refused."""


PRIMAVERA = ("encoding", "project", "roles")
TABLE = (*DATES, "column")
REFUSALS = {
    **dict.fromkeys(
        DATES,
        "a start date, working days and holidays can be given only for a table; "
        "convert the project to .xlsx first",
    ),
    "column": "--column is only for a table in CSV or Excel",
    "project": "--project is only for Primavera's files, which may hold several projects",
    "roles": "--roles is only for Primavera's files",
    "encoding": "--encoding is only for text that rcpsp-cp reads itself; this format names its own",
}

READERS = [
    Reader("Excel", (".xlsx", ".xlsm"), tables.recognise_workbook, tables.parse_workbook, TABLE),
    Reader("GanttProject", (".gan",), gantt_project.recognise, gantt_project.parse),
    Reader("others through MPXJ", (".mpp", ".mpx"), via_mpxj.recognise, via_mpxj.parse, ()),
    Reader("Primavera", (".xer", ".pmxml"), primavera.recognise, primavera.parse, PRIMAVERA),
    Reader("MS Project XML", (".xml",), ms_project.recognise, ms_project.parse),
    Reader("JSON", (".json",), json_project.recognise, json_project.parse),
    Reader("PSPLIB or MMLIB", (".sm", ".mm"), psplib.recognise, psplib.parse),
    Reader("ProGen/max", (".sch",), progen_max.recognise, progen_max.parse),
    Reader("Patterson", (".rcp",), patterson.recognise, patterson.parse),
    Reader("CSV", (".csv", ".tsv"), tables.recognise_csv, tables.parse_csv, ("encoding", *TABLE)),
]
"""Asked in this order. A binary format goes first, since `Source.text` refuses what is not text."""

WRITERS: dict[str, Callable[[Instance], str | bytes]] = {
    ".json": json_writer.dump,
    ".sm": psplib_writer.dump_single_mode,
    ".mm": psplib_writer.dump,
    ".rcp": patterson.dump,
    ".csv": tables.dump_csv,
    ".xlsx": tables.dump_workbook,
    ".xml": ms_project.dump,
}


def read(
    path: StrPath,
    *,
    start_date: date | str | None = None,
    workdays: str | None = None,
    holidays: Iterable[date | str] = (),
    capacity: Mapping[str, float] | None = None,
    project: str | Iterable[str] | None = None,
    encoding: str | None = None,
    column: Mapping[str, str | Iterable[str]] | None = None,
    roles: bool = False,
) -> Instance:
    """The project in a file, whose format is told from its content. The keywords are the flags."""
    changes = with_reading(
        Changes(capacity=capacity or {}), start_date, workdays, holidays, project, encoding, column, roles
    )
    return changes.apply(parse(Source.open(path).data, str(path), changes))


def parse(data: bytes, name: str, changes: Changes | None = None) -> Instance:
    """The project in a file's bytes. `name` stands in messages, and its extension is a hint."""
    source = Source(data, name, changes or Changes())
    with source.named_in_errors():
        reader = _reader(source)
        if refused := [flag for flag in source.changes.reading if flag not in reader.takes]:
            raise InputError(REFUSALS[refused[0]])
        return own_dates.compared(reader.parse(source), source.warnings)


def heeds(source: Source, flag: str) -> bool:
    """Whether its format takes this keyword of `read`. What cannot be read takes none."""
    try:
        return flag in _reader(source).takes
    except InputError:
        return False


def write(instance: Instance, path: StrPath) -> None:
    """Save a project in the format of the path's extension, unless that format cannot hold it."""
    with located(f"cannot write {path}"):
        dump = WRITERS.get(PurePath(path).suffix.lower())
        if dump is None:
            raise InputError(f"a project's extension must be one of {', '.join(WRITERS)}")
        content = dump(instance)
    write_whole(path, content, keep=True)


def _reader(source: Source) -> Reader:
    for reader in READERS:
        if reader.recognise(source):
            return reader
    if not source.text.strip():
        raise InputError("the file is empty")
    # Nothing recognises it, so the reader that the extension names can best say what is wrong.
    for reader in READERS:
        if source.name.lower().endswith(reader.extensions):
            return reader
    known = ", ".join(f"{reader.name} ({' '.join(reader.extensions)})" for reader in READERS)
    raise InputError(f"this is none of the formats that rcpsp-cp reads: {known}")
