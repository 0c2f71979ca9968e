"""Changes to single elements of P6 XML, named as the columns of XER. Every other byte stays."""

from copy import deepcopy
from functools import cached_property
from xml.etree.ElementTree import Element, SubElement

from instances.formats.plan import memo, verbatim
from instances.formats.primavera import holds
from instances.formats.primavera.holds import Values
from instances.formats.primavera.tables import Row, Tables
from instances.formats.primavera.xml_tables import CONSTRAINT_NAMES

BEFORE_FIELDS = ("ProjectList", "DisplayCurrency", "Currency", "UDFType")
AFTER_VALUES = ("Code", "UDF", "Spread")
"""The schema has a record's values in alphabetical order, and then these."""
INSTANCE = "http://www.w3.org/2001/XMLSchema-instance"


class XmlEditor:
    def __init__(self, root: Element, data: bytes, tables: Tables) -> None:
        self._markup, self._tables = verbatim.Markup(root, data), tables
        self._field, self._memos = holds.field(tables), holds.memo_rows(tables)
        prefixes = (key.removeprefix("xmlns:") for key, value in root.items() if value == INSTANCE)
        self._nil = next((f"{prefix}:nil" for prefix in prefixes), None)

    def put(self, row: Row, values: Values) -> None:
        parent = _element_of(row)
        for column, value in values.items():
            child, text = parent.find(tag := row.name(column)), memo.word_for(value)
            if child is None and text:
                verbatim.insert(parent, _place(parent, tag), child := Element(tag))
            if child is None:
                continue
            child.text = CONSTRAINT_NAMES.get(text, text)
            if text:
                child.attrib = {key: v for key, v in child.items() if not key.endswith(":nil")}
            elif self._nil:
                child.set(self._nil, "true")
            else:
                verbatim.remove(parent, [child])

    def repeat(self, row: Row, values: Values) -> None:
        """Add a copy of the row as it stands now, with these values."""
        original = _element_of(row)
        verbatim.insert(
            parent := self._parents[original], list(parent).index(original) + 1, copy := deepcopy(original)
        )
        self.put(row.moved(copy), values)

    @cached_property
    def _parents(self) -> dict[Element, Element]:
        root = self._markup.root
        return {child: parent for parent in (root, *root.findall("Project")) for child in parent}

    def note(self, row: Row, text: str | None) -> None:
        activity = _element_of(row)
        if (old := self._memos.get(row.text("task_id"))) is None:
            if text is not None:
                place = next((n for n, child in enumerate(activity) if child.tag == "Spread"), len(activity))
                value = _element("UDF", TypeObjectId=self._field or self._claim(), TextValue=text)
                verbatim.insert(activity, place, value)
        elif text is not None:
            self.put(old, {"udf_text": text})
        else:
            verbatim.remove(activity, [child for child in activity if child is old.at])

    def content(self) -> bytes:
        return self._markup.content()

    def _claim(self) -> str:
        self._field = key = str(
            max((row.whole("udf_type_id") for row in self._tables["UDFTYPE"]), default=0) + 1
        )
        root = self._markup.root
        place = max((n for n, child in enumerate(root, 1) if child.tag in BEFORE_FIELDS), default=0)
        fields = {"DataType": "Text", "IsSecureCode": "0", "ObjectId": key, "SubjectArea": "Activity"}
        verbatim.insert(root, place, _element("UDFType", **fields, Title=memo.TITLE))
        return key


def _element_of(row: Row) -> Element:
    assert isinstance(row.at, Element)
    return row.at


def _place(parent: Element, tag: str) -> int:
    tags = ((n, child.tag) for n, child in enumerate(parent) if isinstance(child.tag, str))
    return next((n for n, other in tags if other > tag or other in AFTER_VALUES), len(parent))


def _element(tag: str, **fields: str) -> Element:
    made = Element(tag)
    for key, text in fields.items():
        SubElement(made, key).text = text
    return made
