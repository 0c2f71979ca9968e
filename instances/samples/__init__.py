"""The bundled projects. Wherever a project's path is asked for, `sample:NAME` names one."""

from pathlib import Path

from instances.errors import InputError

PREFIX = "sample:"
DEFAULT = f"{PREFIX}house"
SUFFIXES = (".json", ".csv", ".xer", ".xml")


def path(name: str) -> Path:
    known = {file.stem: file for file in sorted(Path(__file__).parent.iterdir()) if file.suffix in SUFFIXES}
    if name not in known:
        raise InputError(f"there is no such sample; choose from {', '.join(PREFIX + key for key in known)}")
    return known[name]
