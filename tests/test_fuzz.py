import subprocess
import sys
from pathlib import Path

import pytest


@pytest.mark.parametrize(("module", "count"), [("fuzzing", 60), ("fuzzing_store", 12)])
def test_damaged_files_are_read_or_refused(module, count):
    """In a process of its own, which caps its time and memory."""
    command = [sys.executable, "-m", f"tests.support.{module}", str(count)]
    result = subprocess.run(command, cwd=Path(__file__).parents[1], capture_output=True, text=True, check=False)
    assert result.stdout.startswith("0 faults"), result.stdout + result.stderr
