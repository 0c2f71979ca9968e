"""`.mpp` and the other formats of MPXJ, which turns them into MS Project XML in a process of its own."""

import os
import re
import shutil
import sys
from pathlib import Path, PurePath

from instances import extras
from instances.errors import InputError
from instances.formats.source import Source
from instances.model import Instance

EXTENSIONS = (
    *(".mpp", ".mpt", ".mpd", ".mpx", ".pp", ".prx", ".stx", ".pod", ".sdef", ".fts"),
    *(".cdpz", ".cdptz", ".sp", ".gnt", ".ppx", ".pc", ".pep"),
)
"""Of the formats that are not plain XML."""
XML_ROOTS = ("project", "Document")
"""GanttProject, Planner and Phoenix; ConceptDraw and Edraw."""
COMPOUND_FILE = b"\xd0\xcf\x11\xe0"
"""How MS Project's files begin, and those of Word and Excel too."""
CONVERTER = Path(__file__).with_name("mpxj_converter.py")
MOST_SECONDS = 300


def recognise(source: Source) -> bool:
    if source.data.startswith(COMPOUND_FILE) and b"MSProject" in source.data:
        return True
    if root := re.match(r"(?:\s|<[?!][^>]*>)*<(\w+)", source.head):
        return root[1] in XML_ROOTS
    if re.match(r"MPX[,;]|VOLM ", source.head):
        return True
    # Text under such a name may be one of our own formats, and is left to their readers.
    return source.name.lower().endswith(EXTENSIONS) and ("\0" in source.head or "\ufffd" in source.head[:8])


def parse(source: Source) -> Instance:
    from instances.formats.ms_project import document, reader
    from instances.formats.plan.translation import translate

    if source.head.lstrip().startswith("<"):
        document.parse(document.decoded(source))  # Java must never see a DOCTYPE.
    text = _converted(source)
    plan = reader.Reader(document.parse(text), source.stem).plan
    if not (source.data.startswith(COMPOUND_FILE) or source.head.startswith("MPX")):
        plan.remarks.add("it is read through MPXJ, and scheduled by the rules of MS Project")
        for worker in plan.workers.values():  # MPXJ writes "no" where a format has no such switch
            worker.may_be_levelled = True
    return translate(plan, source, document.Original(text))


def _converted(source: Source) -> str:
    import subprocess
    import tempfile

    extras.require("mpxj", extra="mpxj", purpose="reading this format")
    command, environment = [sys.executable, "-P", str(CONVERTER)], os.environ | _java_home()
    suffix = PurePath(source.name).suffix.lower()
    with tempfile.TemporaryDirectory() as folder:
        given, written = Path(folder, "given" + suffix * (suffix in EXTENSIONS)), Path(folder, "written.xml")
        given.write_bytes(source.data)
        try:
            done = subprocess.run(
                [*command, given, written], capture_output=True, env=environment, timeout=MOST_SECONDS
            )
        except subprocess.TimeoutExpired:
            raise InputError(f"MPXJ did not finish reading it in {MOST_SECONDS} s") from None
        except OSError as error:
            raise InputError(f"cannot run {command[0]}: {error.strerror}") from None
        if done.returncode or not written.exists():
            raise InputError(
                f"MPXJ cannot read it: {_cause((done.stdout + done.stderr).decode(errors='replace'))}"
            )
        return written.read_text("utf-8", "replace")


def _java_home() -> dict[str, str]:
    """JPype looks there and in the system's usual places, but not on the PATH."""
    if (home := os.environ.get("JAVA_HOME")) and shutil.which("java", path=Path(home, "bin")):
        return {}
    if java := shutil.which("java"):
        found = Path(java).resolve().parent.parent
        return {"JAVA_HOME": str(found)} if (found / "release").exists() else {}
    raise InputError(
        "reading this format needs Java, which is neither on the PATH nor in JAVA_HOME. Install it "
        "(on Debian: apt install default-jre-headless), or save the plan as MS Project XML"
    )


def _cause(output: str) -> str:
    """Java's message, without its stack."""
    thrown = re.search(r"\.(\w+(?:Exception|Error))\b:? *(.*)", output)
    said = (thrown[2] or thrown[1]) if thrown else output.strip().rpartition("\n")[2]
    return said.strip()[:200] or "Java stopped without a word"
