"""The package as users get it: installed outside the checkout."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import bci

ROOT = Path(__file__).resolve().parent.parent


def test_the_demo_runs_from_a_built_wheel(tmp_path):
    subprocess.run([sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path], cwd=ROOT, check=True)
    shutil.unpack_archive(next(tmp_path.glob("*.whl")), tmp_path / "site", "zip")
    script = "import sys, game.cli; assert game.__file__.startswith(sys.argv.pop(1)); game.cli.main()"
    result = subprocess.run(
        [sys.executable, "-c", script, tmp_path, "demo", "--headless", "--minutes", "0.5", "--json"],
        cwd=tmp_path,
        env={**os.environ, "PYTHONPATH": str(tmp_path / "site"), "TMPDIR": str(tmp_path)},
        capture_output=True,
        check=True,
    )
    assert json.loads(result.stdout)["collected"] > 0


def test_every_public_name_loads_and_is_documented():
    manual = (ROOT / "docs" / "library.md").read_text(encoding="utf-8")
    assert [name for name in bci.__all__ if getattr(bci, name).__name__ != name or name not in manual] == []


def test_every_command_has_help_and_is_documented(cli):
    from game.cli import barnstorm

    manual = (ROOT / "docs" / "commands.md").read_text(encoding="utf-8")
    for name in barnstorm.list_commands(None):
        assert "Usage:" in cli(name, "--help").stdout
        assert f"`{name}" in manual
