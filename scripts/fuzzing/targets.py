"""For each reader: the files to start from, how to change them, and what must hold of any file."""

import json
import pkgutil
from collections.abc import Callable, Iterator
from contextlib import suppress
from importlib import import_module
from pathlib import Path
from typing import NamedTuple

from cpsolver.results import stored
from heuristics.construct import first_schedule
from instances import formats, verify
from instances.analysis import levelling
from instances.analysis.slack import analyse
from instances.errors import ImpossibleError, InputError
from instances.formats import exports, json_writer, strict_json
from instances.formats.source import Source
from instances.model import Instance
from instances.model.changes import Changes, with_reading
from instances.presolve import bounds
from instances.presolve.reduction import reduce
from scripts.fuzzing import mutations

SEEDS = Path(__file__).with_name("seeds")
QUICK_FORMATS = (".mm", ".rcp", ".csv", ".xml")
WITH_ROLES = with_reading(Changes(), roles=True)


class Target(NamedTuple):
    seeds: Callable[[], Iterator[bytes]]
    mutate: mutations.Mutation
    attempt: Callable[[bytes], None]
    """Raises if the file shows a fault of ours."""


def load_readers() -> None:
    """Those that load on first use too, so that all can be instrumented."""
    for module in pkgutil.walk_packages(formats.__path__, f"{formats.__name__}."):
        import_module(module.name)


def _seed(name: str) -> Instance:
    return formats.read(SEEDS / name)


def _project(extension: str, mutate: mutations.Mutation, *converted: str) -> Target:
    """It starts from the seeds with this extension, and from those that are `converted` to it."""

    def seeds() -> Iterator[bytes]:
        yield from (file.read_bytes() for file in sorted(SEEDS.glob(f"*{extension}")))
        for content in map(formats.WRITERS[extension], map(_seed, converted)) if converted else ():
            yield content.encode() if isinstance(content, str) else content

    def attempt(data: bytes) -> None:
        try:
            instance = formats.parse(data, f"project{extension}", WITH_ROLES if b"ROLES" in data else None)
        except InputError:
            return
        again = formats.parse(json_writer.dump(instance).encode("utf-8", "backslashreplace"), "again.json")
        assert again == instance, "the project changes when it is saved as JSON"
        _use(instance, len(data), extension if extension in exports.OWN_FORMATS else ".xml")

    return Target(seeds, mutate, attempt)


def _use(instance: Instance, choice: int, exported: str) -> None:
    """Convert it, prepare it, schedule it and export that. Each may be refused, but none may fail."""
    with suppress(InputError):
        formats.WRITERS[QUICK_FORMATS[choice % len(QUICK_FORMATS)]](instance)
    with suppress(InputError):
        levelling.before(instance)
    with suppress(InputError, ImpossibleError):
        problem = reduce(instance)
        instance.check_finish(bound := problem.time(min(bounds.lower_bound(problem), problem.horizon)))
        if problem.size and (found := first_schedule.build(problem)):
            schedule = problem.restore(found)
            assert not verify.violations(instance, schedule), "the verifier rejects the schedule"
            instance.check_finish(makespan := verify.makespan(instance, schedule))
            assert bound <= makespan, "the bound is too high"
            verify.values(instance, schedule)
            analyse(instance, schedule)
            exports.check(exported, instance)
            exports.dump(exported, instance, schedule, capacities=True)


def _result() -> Target:
    def seeds() -> Iterator[bytes]:
        yield from (file.read_bytes() for file in sorted(SEEDS.glob("*.result")))

    projects = [_seed(f"{file.stem}.json") for file in sorted(SEEDS.glob("*.result"))]

    def attempt(data: bytes) -> None:
        for project in projects:
            with suppress(InputError):
                result = stored.restore(project, strict_json.load(Source(data, "result").text))
                json.dumps(result.to_dict(), allow_nan=False)

    return Target(seeds, mutations.of_json, attempt)


TARGETS = {
    "json": _project(".json", mutations.of_json),
    "result": _result(),
    "psplib": _project(".mm", mutations.of_text, "classic.json"),
    "patterson": _project(".rcp", mutations.of_text),
    "progen": _project(".sch", mutations.of_text),
    "csv": _project(".csv", mutations.of_table),
    "excel": _project(".xlsx", mutations.of_workbook, "classic.json", "dated.csv", "outline.csv"),
    "xml": _project(".xml", mutations.of_xml, "outline.csv"),
    "xer": _project(".xer", mutations.of_table),
    "p6xml": _project(".pmxml", mutations.of_xml),
    "gan": _project(".gan", mutations.of_xml),
}
