"""GanttProject keeps its values in attributes."""

from collections.abc import Iterator
from datetime import datetime, time
from xml.etree.ElementTree import Element

from instances.formats.plan.fields import Fields

OPENING = time(8)


class Attributes(Fields):
    def __init__(self, element: Element, place: str) -> None:
        super().__init__(dict(element.attrib), place)
        self.element = element

    def all(self, path: str) -> Iterator["Attributes"]:
        for number, element in enumerate(self.element.iterfind(path), 1):
            if element.tag in ("task", "resource") and (key := element.get("id", "").strip()[:20]):
                yield Attributes(element, f"the {element.tag} with id {key}")
            else:
                yield Attributes(element, f"{self.place}, <{element.tag}> number {number}")

    def flag(self, key: str, default: bool = False) -> bool:
        if (text := self.text(key).lower()) not in ("", "0", "1", "false", "true"):
            raise self.error(key, "true or false")
        return text in ("1", "true") if text else default

    def morning(self, key: str) -> datetime:
        if (day := self.date(key)) is None:
            raise self.error(key, "a date such as 2026-03-02")
        return datetime.combine(day, OPENING)
