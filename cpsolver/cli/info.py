"""`rcpsp-cp info`."""

import json
from typing import Any

from cpsolver.cli import files, options, terminal
from cpsolver.results import wording
from instances.analysis.summary import summarise
from instances.model import Instance
from instances.model.changes import Changes


@options.taking(changes=options.reading)
def info(file: options.ProjectOrSample = None, *, changes: Changes, as_json: options.Json = False) -> None:
    """Show a project's size, resources and bounds, without solving it."""
    instance = changes.apply(files.read_project(file, changes))
    summary = summarise(instance)
    terminal.show(json.dumps(summary, indent=2) if as_json else _text(summary, instance))


def _text(summary: dict[str, Any], instance: Instance) -> str:
    from cpsolver.cli import columns

    figures = {key: summary[key] for key in ("name", "activities", "modes", "links")}
    if instance.start is None:
        figures |= {key: wording.time(instance, summary[key]) for key in ("critical_path", "lower_bound")}
    else:
        figures["start"] = wording.time(instance, 0)
        figures["file's finish"] = summary["file_finish_date"] and wording.moment(summary["file_finish_date"])
        figures["lower_bound"] = wording.time(instance, summary["lower_bound"])
    figures["impossible"] = summary["impossible"]
    lines = [
        f"{key.replace('_', ' '):15}{terminal.printable(str(value))}"
        for key, value in figures.items()
        if value is not None
    ]
    if own := _own_dates(instance):
        lines += ["", *map(terminal.printable, own)]
    if resources := summary["resources"]:
        table = [
            columns.align("resource" if key == "id" else key.replace("_", " "), [r[key] for r in resources])
            for key in resources[0]
            if any(resource[key] is not None for resource in resources)
        ]
        lines += ["", *map(str.rstrip, columns.join(table))]
    return "\n".join(lines)


def _own_dates(instance: Instance) -> list[str]:
    lines, own = wording.own_dates(instance), instance.comparison
    if own is not None and len(own.sources) > 1:
        lines.append(f"The differences begin at {len(own.sources):,} tasks, with these likely causes:")
        for cause, activities in own.causes.items():
            lines.append(
                f"- {len(activities):,}: {cause} ({wording.some([activity.id for activity in activities])})"
            )
    return lines
