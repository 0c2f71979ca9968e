"""A user's program, written against release 0f483ed. `program.txt` is what it printed there."""

import json
import tempfile
from pathlib import Path

import cpsolver
from cpsolver import (
    Activity,
    Calendar,
    InputError,
    Instance,
    Link,
    Mode,
    Progress,
    Resource,
    Result,
    Schedule,
)

shed = Instance(
    [
        Activity("dig", 3, {"crew": 2}),
        Activity("fence", 4, {"crew": 1}, name="Put up the fence"),
        Activity(
            "frame", modes=[Mode(2, {"crew": 3, "cash": 5}), Mode(5, {"crew": 1})], predecessors=["dig"]
        ),
    ],
    [Resource("crew", capacity=3), Resource("cash", total=5)],
    name="shed",
)
steps = []
result = cpsolver.solve(shed, time_limit=20, exact_limit=0.5, workers=1, seed=3, progress=steps.append)
print(isinstance(result, Result), result.status, result.makespan, result.lower_bound, result.gap)
print(result.schedule == Schedule((0, 0, 0), (0, 0, 4)), result.critical_chain[-1]["id"])
print([(row["id"], row["mode"], row["start"], row["finish"], row["slack"]) for row in result.rows()])
seconds, schedules, makespan, lower_bound, source = steps[-1]
print(isinstance(steps[-1], Progress), makespan, lower_bound, steps[-1].gap)
print(shed.critical_path, shed.beyond_classic, shed.position, shed.activities[2].modes[0].demands)
print(cpsolver.check(shed, result), cpsolver.check(shed, result, capacity={"crew": 2})[0])
print(cpsolver.solve(shed, capacity={"crew": 4}, start_from=result, set={"ladder": "off"}).makespan)
print(cpsolver.solve(shed, unlimited=True).makespan, cpsolver.solve(shed, capacity={"crew": 1}).status)
print([(each.resource, each.saved, each.proved) for each in cpsolver.what_if(shed, units=1).additions])

plan = Instance(
    [Activity("pour", 3), Activity("strip", 2, predecessors=[Link("pour", "FS", lag=48)], deadline=200)],
    start="2026-03-02T08:00",
    period_seconds=3600,
    calendars=[Calendar("mornings", {"mon": ["08:00-12:00"], "thu": ["08:00-12:00"]})],
    calendar="mornings",
)
print(cpsolver.solve(plan, method="cpsat").rows()[1]["finish_date"], plan.beyond_classic)

with tempfile.TemporaryDirectory() as folder:
    cpsolver.write(plan, Path(folder, "plan.json"))
    cpsolver.save(result, Path(folder, "result.json"))
    print(cpsolver.read(Path(folder, "plan.json")) == plan)
    print(cpsolver.restore(shed, json.loads(Path(folder, "result.json").read_text())).rows() == result.rows())

print(cpsolver.generate(12, modes=2, seed=7).critical_path, len(cpsolver.read("sample:house").activities))
try:
    cpsolver.from_dict({"activities": [{"id": "a", "duration": 1, "predecessors": ["b"]}]})
except InputError as error:
    print(isinstance(error, ValueError), "'b'" in str(error))
