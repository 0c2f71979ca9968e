"""The results of other people's solvers, from a CSV file with a row per run."""

from pathlib import PurePath

from cpsolver.bench import sheet
from cpsolver.bench.record import Outcome, Record
from cpsolver.bench.settings import Settings
from instances.errors import InputError
from instances.output import StrPath

COLUMNS = {
    "instance": ["name", "file"],
    "makespan": ["objective", "value"],
    "method": ["solver", "algorithm"],
    "set": [],
    "status": [],
    "lower_bound": ["lower", "lb"],
    "seconds": ["time", "time_s", "runtime"],
    "schedules": [],
}
REQUIRED = ["instance", "makespan"]
STATUSES: dict[str, Outcome] = {
    "optimal": "optimal",
    "feasible": "feasible",
    "infeasible": "infeasible",
    "unknown": "unknown",
    "failed": "failed",
}


def read(path: StrPath) -> list[Record]:
    """Needs the columns `instance` and `makespan`. The method's name defaults to the file's."""
    methods: dict[str, Settings] = {}
    records = []
    for row in sheet.rows(path, COLUMNS, REQUIRED):
        method = row.text("method") or PurePath(path).stem
        makespan, lower_bound = row.whole("makespan"), row.whole("lower_bound")
        status = _status(row, makespan, lower_bound)
        record = Record(
            set=row.text("set"),
            instance=row.text("instance"),
            settings=methods.setdefault(method, Settings(method)),
            status=status,
            makespan=makespan,
            lower_bound=makespan if status == "optimal" else lower_bound,
            seconds=row.seconds("seconds"),
            schedules=row.whole("schedules"),
        )
        records.append(record)
    if not records:
        raise InputError(f"{path}: there is no row below the header")
    return records


def _status(row: sheet.Row, makespan: int | None, lower_bound: int | None) -> Outcome:
    word = row.choice("status", list(STATUSES))
    if word and (word in ("optimal", "feasible")) != (makespan is not None):
        raise row.error(f"the status is {word}, but the makespan is {row.text('makespan') or 'empty'}")
    if makespan is None:
        return STATUSES[word or "unknown"]
    if lower_bound is not None and lower_bound > makespan:
        raise row.error(f"the lower bound {lower_bound} is above the makespan {makespan}")
    return "optimal" if word == "optimal" or lower_bound == makespan else "feasible"
