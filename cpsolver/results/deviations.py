"""What is late against its due date, and what has moved against the earlier schedule, in words."""

from collections.abc import Callable, Sequence
from typing import Any

from cpsolver.results import wording
from cpsolver.results.findings import Findings
from instances.model import Activity, Instance

SHOWN = 10

Row = dict[str, Any]


def lines(result: Findings) -> list[str]:
    activities = result.instance.activities
    due, moves = result.instance.terms & {"tardiness", "earliness"}, any(map(_has_baseline, activities))
    rows = result.rows() if due or moves else []
    free = "cost" in result.instance.terms and result.schedule and not has_costs(result.instance)
    return [
        *(["Nothing in the project has a cost."] if free else ()),
        *(_late(result, rows) if rows and due else ()),
        *(_moved(result, rows) if rows and moves else ()),
    ]


def has_costs(instance: Instance) -> bool:
    rates = [instance.cost_per_period, *(resource.cost for resource in instance.resources)]
    return any(rates) or any(mode.cost for activity in instance.activities for mode in activity.modes)


def _has_baseline(activity: Activity) -> bool:
    return activity.baseline_start is not None


def _late(result: Findings, rows: list[Row]) -> list[str]:
    instance, due = result.instance, [row for row in rows if row["due"] is not None]
    counts = {"late": "tardiness" in instance.terms, "early": "earliness" in instance.terms}
    missed = [row for row in due if row["late"] and counts["late" if row["late"] > 0 else "early"]]
    late = sum(row["late"] > 0 for row in missed)
    numbers = {"late": late, "early": len(missed) - late}

    def told(row: Row) -> str:
        by = f"{wording.span(instance, abs(row['late']))} {'late' if row['late'] > 0 else 'early'}"
        return f"{by}, due {instance.when(row['due'])}, finishes {instance.when(row['finish'])}"

    tally = " and ".join(f"{numbers[kind] or 'none'} {kind}" for kind in counts if counts[kind])
    return [f"Of {wording.counted(len(due), 'due date')}: {tally}.", *_worst(missed, "late", told)]


def _moved(result: Findings, rows: list[Row]) -> list[str]:
    instance, earlier = result.instance, {row.id: row for row in result.changes.baseline}

    def switches(row: Row) -> list[str]:
        if (old := earlier.get(row["id"])) is None:
            return []
        was, now = [each._asdict() for each in sorted(old.crew)], row.get("assignments", [])
        same_crew = not was or was == sorted(now, key=lambda each: list(each.values()))
        crew = f"{wording.crew(now) or 'nobody'} instead of {wording.crew(was)}"
        return [f"mode {row['mode']} instead of {old.mode}"] * (row["mode"] != old.mode) + [crew] * (
            not same_crew
        )

    def told(row: Row) -> str:
        by = f"{wording.span(instance, abs(row['moved']))} {'later' if row['moved'] > 0 else 'earlier'}"
        move = f"{by}, from {instance.when(row['baseline_start'])} to {instance.when(row['start'])}"
        return "; ".join([move] * bool(row["moved"]) + switches(row))

    known = [row for row in rows if row["moved"] is not None]
    changed = [row for row in known if row["moved"] or switches(row)]
    numbers = {
        "later": sum(row["moved"] > 0 for row in changed),
        "earlier": sum(row["moved"] < 0 for row in changed),
        "in another mode or crew only": sum(row["moved"] == 0 for row in changed),
        "new": len(rows) - len(known),
    }
    tally = ", ".join(f"{number:,} {kind}" for kind, number in numbers.items() if number)
    head = f"Moved: {len(changed):,} of {wording.counted(len(known), 'activity', 'activities')}"
    return [f"{head}{f' ({tally})' if tally else ''}.", *_worst(changed, "moved", told)]


def _worst(rows: Sequence[Row], key: str, told: Callable[[Row], str]) -> list[str]:
    worst = sorted(rows, key=lambda row: (-abs(row[key]), row["start"]))[:SHOWN]
    names = [row["id"] + f" ({row['name']})" * (row["name"] != row["id"]) for row in worst]
    listed = [f"- {name}: {told(row)}" for name, row in zip(names, worst, strict=True)]
    return listed + [f"- and {len(rows) - SHOWN:,} more"] * (len(rows) > SHOWN)
