import subprocess
import sys
from pathlib import Path


def test_damaged_files_are_read_or_refused():
    """In a process of its own, which caps its time and memory."""
    command = [sys.executable, "-m", "tests.support.fuzzing", "60"]
    result = subprocess.run(command, cwd=Path(__file__).parents[3], capture_output=True, text=True, check=False)
    assert result.stdout.startswith("0 faults"), result.stdout + result.stderr
