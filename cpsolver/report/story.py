"""What a report says in words and tables."""

from collections import Counter
from collections.abc import Iterator
from itertools import pairwise
from typing import Any

from cpsolver.results import deviations, wording
from cpsolver.results.findings import Findings
from cpsolver.results.wording import counted, moment, own_dates, percent, spelt
from instances.analysis import levelling
from instances.model import Activity, Instance
from instances.model.comparison import span
from instances.model.objective import DEFAULT
from instances.presolve.calendars import Calendars

Table = list[dict[str, str]]
"""Each row maps the same headings to its cells."""
GROUP = ""
"""The heading of a column that is shown above its rows instead, each time that it changes."""

MOST_CAUSES = 5


def summary(result: Findings) -> list[str]:
    """The answer, how sure it is, and what was run."""
    effort = [counted(len(result.instance.activities), "activity", "activities")]
    effort += [f"changed by {result.changes.typed()}"] if result.changes else []
    effort += [f"method {result.method}"] if result.method else []
    effort += [f"{result.seconds:.2f} s"] if result.seconds else []
    effort += ["interrupted"] if result.interrupted else []
    return [
        *_answer(result),
        *(line for line in deviations.lines(result) if not line.startswith("- ")),
        *_before_levelling(result),
        *filter(None, [" ".join(own_dates(result.instance))]),
        ", ".join(effort) + ".",
    ]


def why(result: Findings) -> str:
    if not (chain := result.critical_chain):
        return "The last activity is finished already."
    text = (
        f"The critical chain has {counted(len(chain), 'activity', 'activities')}. "
        "Each starts as soon as the one before lets it, and the last ends the project. "
    )
    chained = {step["id"] for step in chain}
    if any(row["slack"] for row in result.rows() if row["id"] in chained):
        text += "Some have slack even so, since a later break would absorb a short delay. "
    waits = Counter(step["resource"] for step in chain if step["resource"] is not None)
    if not waits:
        return text + "None of them waits for a resource."
    causes = [f"{number} for {resource}" for resource, number in waits.most_common(MOST_CAUSES)]
    if others := sum(number for _, number in waits.most_common()[MOST_CAUSES:]):
        causes.append(f"{others} for others")
    waiting = counted(waits.total(), "of them waits", "of them wait")
    return f"{text}{waiting} for a resource, which the chart shows by a dashed line: {', '.join(causes)}."


def facts(result: Findings) -> Iterator[dict[str, str]]:
    """What there is to know of each activity besides its name. Empty cells do not apply."""
    instance = result.instance
    resources = {resource.id: resource for resource in instance.resources}
    chosen = result.schedule.modes if result.schedule else ()
    for activity, row, number in zip(instance.activities, result.rows(), chosen, strict=True):
        mode = activity.modes[number]
        demands = (
            f"{key}: {resources[key].units(amount):,}" + " (in part)" * (key in mode.parts)
            for key, amount in mode.demands.items()
        )
        yield {
            "Id": activity.id if activity.id != row["name"] else "",
            "Mode": f"{row['mode']} of {len(activity.modes)}" if len(activity.modes) > 1 else "",
            "Actual start": moment(activity.actual_start or ""),
            "Start": instance.when(row["start"]),
            "Finish": instance.when(row["finish"]),
            "Duration": wording.span(instance, mode.duration),
            "Slack": activity.status
            or wording.span(instance, row["slack"]) + " (critical)" * row["critical"],
            "Resources": ", ".join(demands),
            "Who": wording.crew(row.get("assignments", ())),
        }


def activity_table(result: Findings) -> Table:
    rows = sorted(zip(result.rows(), facts(result), strict=True), key=lambda pair: pair[0]["start"])
    return [{"Activity": row["name"], **known} for row, known in rows]


def chain_table(result: Findings) -> Table:
    instance, rows, table = result.instance, result.rows(), Table()
    for step in result.critical_chain or ():
        row = rows[position := instance.position[step["id"]]]
        if not table:
            cause = _first_cause(instance, instance.activities[position], row)
        elif step["resource"] is None:
            cause = f"its link with {table[-1]['Activity']}"
        else:
            cause = f"{step['resource']}, in use by {table[-1]['Activity']}"
        times = {"Start": instance.when(row["start"]), "Finish": instance.when(row["finish"])}
        table.append({"Activity": row["name"], **times, "Waits for": cause})
    return table


def crew_table(result: Findings) -> Table:
    """For each person with skills, their activities in order."""
    instance, rank = result.instance, {each.id: rank for rank, each in enumerate(result.instance.resources)}
    jobs = [(each, row) for row in result.rows() for each in row.get("assignments", ())]
    return [
        {
            GROUP: each["resource"],
            "Id": row["id"] if row["id"] != row["name"] else "",
            "Activity": row["name"],
            "Skill": f"{each['units']} x " * (each["units"] != 1) + each["skill"],
            "Start": instance.when(row["start"]),
            "Finish": instance.when(row["finish"]),
        }
        for each, row in sorted(jobs, key=lambda job: (rank[job[0]["resource"]], job[1]["start"]))
    ]


def difference_table(result: Findings) -> Table:
    """Where the file's dates and ours without levelling part."""
    sources = result.instance.comparison.sources if result.instance.comparison else ()
    return [
        {
            "Activity": activity.name or activity.id,
            "Id": activity.id if activity.name else "",
            "In the file": span(theirs),
            "Without levelling": span(ours),
            "What differs": symptom,
            "Likely cause": cause,
        }
        for activity, ours, theirs, symptom, cause in sources
    ]


def _first_cause(instance: Instance, activity: Activity, row: dict[str, Any]) -> str:
    if activity.start is not None:
        return "nothing: it has begun" if activity.status else "its fixed start"
    mode = activity.modes[row["mode"] - 1]
    calendars = Calendars(instance)
    calendar = calendars.all[calendars.of_mode(activity, mode)]
    causes = [(0, "nothing"), (activity.release or 0, "its release date")]
    for resource in (resource for resource in instance.resources if mode.uses(resource)):
        rises = (time for (_, old), (time, new) in pairwise(resource.steps) if new > old)
        causes += [(time, f"more of {resource.id}") for time in rises]
    return next((cause for time, cause in causes if calendar.working(time) == row["start"]), "")


def _before_levelling(result: Findings) -> list[str]:
    if (before := levelling.before(result.instance)) is None:
        return []
    overloads = f", with {counted(len(before.overloads), 'overload')} of a resource" * bool(before.overloads)
    return [f"The file's own dates end at {moment(before.finish)}{overloads}."]


def _answer(result: Findings) -> tuple[str, str]:
    if result.makespan is None:
        found = "No schedule exists." if result.status == "infeasible" else "No schedule was found."
        return found, f"The reason: {result.reason}."
    dated, bound = result.instance.start is not None, result.lower_bound
    found = f"The project {'finishes on' if dated else 'takes'} {spelt(result.instance, result.makespan)}."
    if result.instance.objective != DEFAULT:
        return wording.verdict(result)[0], found
    if result.status == "optimal":
        return found, f"This is proved optimal: no schedule {'finishes sooner' if dated else 'is shorter'}."
    if bound is None:
        return found, "The schedule is valid, but nothing is known of how much shorter one could be."
    limit = f"{'finishes before' if dated else 'takes less than'} {spelt(result.instance, bound)}"
    return found, f"This is not proved optimal. No schedule {limit}: a gap of {percent(result.gap or 0)}."
