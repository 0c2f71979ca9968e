"""What MPXJ makes of plans. It runs as a script, so that no JVM lives in the process of the other tests."""

import json
import shutil
import subprocess
import sys
from datetime import date, datetime, timedelta
from importlib.util import find_spec

import pytest

needed = pytest.mark.skipif(
    not (find_spec("mpxj") and shutil.which("java")), reason="needs Java and the extra mpxj"
)

DAYS = [date(2026, 3, 2) + timedelta(days) for days in range(690)]


def ask(paths):
    """For each file: `read` and `recalculated` dates by id, `names`, `links`, `overloads` and more."""
    paths = list(map(str, paths))
    done = subprocess.run([sys.executable, __file__, *paths], capture_output=True, text=True, timeout=300)
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout.splitlines()[-1])


def _describe(path):
    from org.mpxj import Duration, TimeUnit
    from org.mpxj.cpm import MicrosoftScheduler, PrimaveraScheduler
    from org.mpxj.reader import UniversalProjectReader

    file = UniversalProjectReader().read(path)
    leaves = [t for t in file.getTasks() if t.getUniqueID() != 0 and not (t.getNull() or t.getSummary())]
    found = {
        "read": _dates(leaves),
        "names": {_id(task): str(task.getName()).strip() for task in leaves},
        "memos": [str(task.get(field)) for field in file.getUserDefinedFields() for task in leaves],
        "rows": {str(task.getID()): _id(task) for task in leaves},
        "links": sorted(_link(link, file) for link in file.getRelations()),
        "parents": {
            _id(task): str(task.getParentTask() and task.getParentTask().getName()) for task in leaves
        },
        "hours": _hours(file.getDefaultCalendar()),
    }
    # Its scheduler wants these said, and not every file says them.
    for task in (task for task in leaves if task.getActualDuration() is None):
        task.setActualDuration(Duration.getInstance(0, TimeUnit.HOURS))
    for task in (task for task in leaves if task.getRemainingDuration() is None):
        task.setRemainingDuration(task.getDuration())
    properties = file.getProjectProperties()
    for task in (task for task in leaves if task.getDuration() is None):
        task.setDuration(task.getRemainingDuration())
    if str(properties.getFileType()) in ("XER", "PMXML"):
        PrimaveraScheduler().schedule(file, properties.getPlannedStart())
    elif str(properties.getFileType()) != "GAN":
        MicrosoftScheduler().schedule(file, properties.getStartDate())
    return found | {"recalculated": _dates(leaves), "overloads": list(_overloads(file))}


def _id(task):
    return str(task.getActivityID() or task.getFieldByAlias("Activity ID") or task.getID())


def _dates(tasks):
    return {_id(task): [_iso(task.getStart()), _iso(task.getFinish())] for task in tasks}


def _iso(time):
    return time and datetime.fromisoformat(str(time)).isoformat()


def _link(link, file):
    from org.mpxj import TimeUnit

    lag = link.getLag()
    if "%" not in str(lag.getUnits()):
        lag = lag.convertUnits(TimeUnit.HOURS, file.getProjectProperties())
    return (
        _id(link.getPredecessorTask()),
        _id(link.getSuccessorTask()),
        str(link.getType()),
        float(lag.getDuration()),
    )


def _hours(calendar):
    from java.time import LocalDate
    from org.mpxj import TimeUnit

    return [float(calendar.getWork(LocalDate.parse(str(day)), TimeUnit.HOURS).getDuration()) for day in DAYS]


def _overloads(file):
    """The units in use as each task starts, against those available."""
    for resource in (each for each in file.getResources() if str(each.getType().name()) == "WORK"):
        spans = [(each.getTask(), each.getUnits().doubleValue()) for each in resource.getTaskAssignments()]
        for time in (task.getStart() for task, _ in spans if task.getActualStart() is None):
            load = sum(
                n for task, n in spans if not task.getStart().isAfter(time) and task.getFinish().isAfter(time)
            )
            available = resource.getAvailability().getEntryByDate(time)
            if load > (available.getUnits().doubleValue() if available else 0) + 1e-6:
                yield f"{resource.getName()} at {time}"


if __name__ == "__main__":
    import mpxj

    mpxj.startJVM("-XX:TieredStopAtLevel=1")
    print(json.dumps(list(map(_describe, sys.argv[1:]))))
