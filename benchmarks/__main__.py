"""Runs the benchmarks, each in a process of its own: `python -m benchmarks [NAME ...]`."""

import os
import platform
import subprocess
import sys
from pathlib import Path

SPEED = ("inference", "frames", "latency", "launch", "memory", "reporting", "caseload", "reading")


def main() -> int:
    folder = Path(__file__).parent
    known = sorted(path.stem for path in folder.glob("[!_]*.py") if "def main(" in path.read_text(encoding="utf-8"))
    names = sys.argv[1:] or SPEED
    if unknown := [name for name in names if name not in known]:
        print(f"There is no benchmark {unknown[0]}. Choose from {', '.join(known)}.", file=sys.stderr)
        return 2
    print(f"{platform.system()} {platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}")
    failed = 0
    for name in names:
        print(f"\n## {name}\n", flush=True)
        failed |= subprocess.run([sys.executable, "-m", f"benchmarks.{name}"], cwd=folder.parent).returncode != 0
    return failed


if __name__ == "__main__":
    sys.exit(main())
