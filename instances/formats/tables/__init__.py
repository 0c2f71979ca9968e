"""Task tables in CSV and Excel. The modules load only when a table is met, which keeps start-up short.

`delimited` and `workbook` turn bytes into `sheets` and back; `reader` and `writer` know nothing of either.
"""

from instances.errors import InputError
from instances.formats.source import Source
from instances.model import Instance

OTHER_SPREADSHEETS = (".xls", ".xlsb", ".ods", ".numbers")


def recognise_workbook(source: Source) -> bool:
    is_zip, is_compound = source.data.startswith(b"PK\x03\x04"), source.data.startswith(b"\xd0\xcf\x11\xe0")
    if (is_zip or is_compound) and source.name.lower().endswith((".xlsx", ".xlsm", *OTHER_SPREADSHEETS)):
        return True
    return is_zip and b"xl/workbook" in source.data


def parse_workbook(source: Source) -> Instance:
    from instances.formats.tables import reader, workbook

    if b"xl/workbook.xml" not in source.data:
        raise InputError(
            "this workbook is cut off, has a password or is of another kind; save it as .xlsx or .csv"
        )
    return reader.project(workbook.read(source.data, source.warnings), source)


def recognise_csv(source: Source) -> bool:
    from instances.formats.tables import delimited, headings

    return delimited.has_header(source.text, headings.Glossary(source.columns))


def parse_csv(source: Source) -> Instance:
    from instances.formats.tables import delimited, headings, reader

    return reader.project([delimited.read(source.text, headings.Glossary(source.columns))], source)


def dump_workbook(instance: Instance) -> bytes:
    from instances.formats.tables import workbook, writer

    return workbook.write(writer.grids(instance))


def dump_csv(instance: Instance) -> bytes:
    from instances.formats.tables import delimited, writer

    return delimited.write(writer.tasks_alone(instance))
