"""Formats that only MPXJ reads."""

import shutil
import sys
import zipfile

import pytest

from instances.errors import InputError
from tests.instances.formats.plans import made, oracle
from tests.instances.formats.plans.made import at

MPX = f"""MPX,Microsoft Project for Windows,4.0,ANSI
0,{"MPXJ tells no format from a very short file. " * 12}
12,1,1,480,/,:,am,pm,20,0
30,Shed,,,Standard,02/03/2026
41,40,49,1,41
50,1,1,Ann,1
61,90,98,1,3,40,70
70,1,1,Dig,1,2d,
75,1,1,16h
70,2,2,Pour,1,1d,1FS+1d
""".replace("\n", "\r\n")
DAMAGED_MPP = b"\xd0\xcf\x11\xe0" + bytes(100)


@oracle.needed
def test_an_mpx_file_is_read_whatever_its_name():
    plan = made.read(MPX)
    assert plan.activities[0].modes[0].demands == {"Ann": 1}
    assert made.dates(plan) == {"1": [at(2), at(3, 17)], "2": [at(5), at(5, 17)]}


@oracle.needed
def test_a_damaged_file_gets_one_line():
    with pytest.raises(InputError, match=r"^plan.mpp: MPXJ cannot read it: Unsupported file type\Z"):
        made.read(DAMAGED_MPP, "plan.mpp")


def test_a_missing_extra_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "mpxj", None)
    with pytest.raises(InputError, match=r"from the extra 'mpxj'\. Install it with: .* pip install"):
        made.read(DAMAGED_MPP, "plan.mpp")


def test_a_missing_java_is_named(monkeypatch):
    pytest.importorskip("mpxj")
    monkeypatch.setattr(shutil, "which", lambda *_, **__: None)
    with pytest.raises(InputError, match=r"needs Java.*or save the plan as MS Project XML"):
        made.read(DAMAGED_MPP, "plan.mpp")


def test_xml_under_the_name_of_another_format_needs_no_java(monkeypatch):
    monkeypatch.setitem(sys.modules, "mpxj", None)
    assert len(made.read(made.project(made.task(1)), "plan.mpp").activities) == 1


@oracle.needed
def test_an_mpp_file_keeps_its_splits(shared):
    with zipfile.ZipFile(shared / "plans/mpxj-tests.zip") as files:
        plan = made.read(files.read("mpp14splittask.mpp"), "plan.mpp")
    own = {key: [time.isoformat() for time in times] for key, times in plan.origin.dates.items()}
    assert made.dates(plan, unlimited=True) == own
