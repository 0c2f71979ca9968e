"""Primavera P6's XER and XML. The rest of the package loads only when such a file is met."""

import re

from instances.formats.source import Source
from instances.model import Instance

_XML = re.compile(r"(?:\s|<[?!][^>]*>)*<(?:[\w.-]+:)?(?:API)?BusinessObjects\b")


def recognise(source: Source) -> bool:
    return source.head.lstrip().startswith("ERMHDR") or _XML.match(source.head) is not None


def parse(source: Source) -> Instance:
    from instances.formats.ms_project import document
    from instances.formats.plan.document import P6_XML, XER, Saved
    from instances.formats.plan.translation import translate
    from instances.formats.primavera import reader

    if source.head.lstrip().startswith("<"):
        plan = reader.of_xml(document.parse(document.decoded(source)), source).plan
        return translate(plan, source, Saved(P6_XML, source))
    return translate(reader.of_xer(source).plan, source, Saved(XER, source))
