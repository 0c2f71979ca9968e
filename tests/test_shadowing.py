import subprocess
import sys

import pytest

SCRIPT = """
import {0}
import cpsolver

result = cpsolver.solve(cpsolver.generate(8, seed=1), method="cpsat")
import {0} as again
print(result.status, {0}.MINE, again is {0})
"""


@pytest.mark.parametrize("name", ["heuristics", "instances"])
def test_a_script_may_sit_beside_its_own_module_of_our_name(name, tmp_path):
    (tmp_path / f"{name}.py").write_text("MINE = 42")
    (tmp_path / "script.py").write_text(SCRIPT.format(name))
    done = subprocess.run([sys.executable, tmp_path / "script.py"], capture_output=True, text=True)
    assert (done.stdout, done.stderr) == ("optimal 42 True\n", "")
