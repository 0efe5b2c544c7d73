import subprocess
import sys
from pathlib import Path

import pytest

pytestmark = pytest.mark.system


def test_a_short_run_under_load_kills_and_fuzzing_holds():
    command = [sys.executable, "-m", "tests.stress", "--short"]
    done = subprocess.run(command, cwd=Path(__file__).parents[2], capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    assert "3 of 3 trials held" in done.stdout
