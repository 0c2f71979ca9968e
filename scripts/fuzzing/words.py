"""What mutations put into a file: values at the edges, and the words that the readers look for."""

import ast
from functools import cache
from pathlib import Path
from random import Random

from instances import formats, model

NUMBERS = (
    *(0, 1, 2, 3, 7, -1, -2, 0.5, -0.5, 1e-9, 1e-320, 24, 1000, 86_400, 10**6, 2_958_465, 10**9),
    *(2**31, 2**53 + 1, 2**56, 2**60, 2**63, -(2**63), 10**30, 10**99, -(10**99), 1e308),
)
TEXTS = (
    *(
        "",
        " ",
        "nan",
        "inf",
        "1e999",
        "9" * 5000,
        "²",
        "٣",
        "1_0",
        "0x10",
        "1/0",
        "1,5",
        "1.000",
        "0%",
        "50%",
    ),
    *(
        "\x1b[2J",
        "\0",
        "\n",
        '"',
        "\\",
        "[",
        "(",
        "é",
        "İ",
        "\ud800",
        "{0}",
        "%s",
        "a" * 400,
        "1." * 150 + "1",
    ),
    *(
        "0001-01-01",
        "0001-01-01T00:00:00",
        "9999-12-31",
        "9999-12-31T23:59:59",
        "9999-12-31 23:59",
        "1900-01-01",
    ),
    *("2199-12-31", "2149-12-31T23:59:00", "2026-02-30", "2026-03-04T09:17:31", "2026-03-04T08:00:00+01:00"),
    *("3/4/26", "31.12.2026", "Wed 4 March 2026 5:00 PM", "2026-01-01..2099-01-01", "2026-01-01/2099-01-01"),
    *("00:00", "24:00", "23:59:59", "25:61", "00:00-24:00", "22:00-06:00", "08:00:01-08:00:02"),
    *("PT0S", "PT1S", "-PT8H", "P1Y", "PT999999999H0M0S", "1d 4h", "2ed", "0.001m", "99999w", "1SF-50%"),
    *("$1,200.50", "1.200,50 €", "45/h", "9/0", "Ann|Bob", "|", "Ann|Ann[2]", "weld[0]", "cost+peak,shift"),
)
LONGEST_WORD = 28


def any_word(random: Random) -> str:
    return str(random.choice(random.choice([NUMBERS, TEXTS, known_words()])))


@cache
def known_words() -> list[str]:
    """The short strings in the readers' and the model's source: keys, terms, tags, headings and codes."""
    files = (
        file for package in (formats, model) for file in Path(str(package.__file__)).parent.rglob("*.py")
    )
    nodes = (node for file in files for node in ast.walk(ast.parse(file.read_bytes())))
    texts = {node.value for node in nodes if isinstance(node, ast.Constant) and isinstance(node.value, str)}
    return sorted(text for text in texts if len(text) <= LONGEST_WORD and text.count(" ") < 3)
