"""Tests and benchmarks find the public recordings here. docs/developer/reference-data.md says how to get them."""

import os
from pathlib import Path

REFERENCE_DATA = Path(
    os.environ.get("BARNSTORM_REFERENCE_DATA") or Path(__file__).resolve().parents[3] / "shared"
).absolute()
