"""Puts the chosen resources on the assignments that had only a role."""

from collections import Counter
from collections.abc import Iterator, Mapping
from itertools import count

from instances.formats.primavera import roles
from instances.formats.primavera.holds import Values
from instances.formats.primavera.reader import Reader
from instances.formats.primavera.tables import Row
from instances.formats.primavera.xer_editor import XerEditor
from instances.formats.primavera.xml_editor import XmlEditor
from instances.formats.remarks import Remarks
from instances.model.schedule import Crew

DIVIDED = ("target_qty", "remain_qty", "target_qty_per_hr", "remain_qty_per_hr", "target_cost", "remain_cost")
"""What several resources share, if they fill one assignment."""
SPENT = ("act_reg_cost", "act_ot_cost", "act_reg_qty", "act_ot_qty")
"""This stays with the first of them."""


def assign(read: Reader, editor: XerEditor | XmlEditor, crews: Mapping[str, Crew], remarks: Remarks) -> None:
    keys = {worker.id: key for key, worker in read.resources.by_key.items() if worker}
    taken = (row.text("taskrsrc_id") for row in read.tables["TASKRSRC"])
    fresh = count(1 + max((int(key) for key in taken if key.isdecimal() and len(key) < 20), default=0))
    for task, needs in read.resources.needs.items():
        left = Counter[tuple[str, str]]()
        for resource, skill, units in crews.get(task.id, ()):
            left[resource, skill] += units
        for row, booking in needs:
            shares = list(_shares(left, booking.worker, roles.units(booking)))
            for resource, share in shares[1:]:
                spent: Values = {column: "0" for column in SPENT if row.text(column)}
                new: Values = {"taskrsrc_id": str(next(fresh)), "guid": None, "rsrc_id": keys[resource]}
                editor.repeat(row, _part(row, share) | spent | new)
            for resource, share in shares[:1]:
                editor.put(row, _part(row, share) | {"rsrc_id": keys[resource]})
                remarks.add("roles now have resources, which a later run will keep", task.label)


def _shares(left: Counter[tuple[str, str]], skill: str, needed: int) -> Iterator[tuple[str, float]]:
    """Takes so many units of the skill out of a crew: each resource, with its share of them."""
    missing = needed
    for resource in (resource for resource, its in left if its == skill):
        if units := min(left[resource, skill], missing):
            left[resource, skill] -= units
            missing -= units
            yield resource, units / needed


def _part(row: Row, share: float) -> Values:
    parts = {column: row.number(column) * share for column in DIVIDED if share < 1 and row.text(column)}
    texts = {column: f"{part:.6f}".rstrip("0").removesuffix(".") for column, part in parts.items()}
    has_commas = any("," in row.text(column) for column in DIVIDED)
    return {column: text.replace(".", ",") if has_commas else text for column, text in texts.items()}
