"""This script tries a built bundle through its commands, in a data folder of its own, with no Python on the path.

Usage: python -m bundle.trial PROGRAM. On Windows the program is barnstorm-cli.exe.
"""

import json
import os
import subprocess
import sys
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from bundle.contents import ROOT

_RELEASED = ROOT / "tests" / "stored" / "1"
_PLAYER = ("--player", "Zoë")
_HEADLESS = ("--headless", "--seed", 1, "--eeg", "simulated")
_LOOPBACK = (
    "[multicast]\nResolveScope = machine\nListenAddress = 127.0.0.1\nMachineAddresses = {127.0.0.1}\n"
    "[lab]\nKnownPeers = {127.0.0.1}\n[ports]\nIPv6 = disable\n"
)
Run = Callable[..., dict[str, Any]]


def run_command(program: Path, data_folder: Path, lsl_settings: Path, *arguments: object) -> dict[str, Any]:
    """Return a command's JSON result, or end the trial with what the command said."""
    environment = {name: value for name, value in os.environ.items() if not name.startswith(("PYTHON", "WINEPATH"))}
    environment |= {"PATH": "", "BARNSTORM_HOME": str(data_folder), "LSLAPICFG": str(lsl_settings)}
    done = subprocess.run([program, *map(str, arguments), "--json"], env=environment, capture_output=True, check=False)
    said = done.stderr.decode(errors="replace")
    name = " ".join(word for word in map(str, arguments[:2]) if word.isalpha())
    require(not done.returncode and "Traceback" not in said, f"`{name}` failed: {said}")
    print(f"ok  {name}", flush=True)
    return json.loads(done.stdout)


def require(condition: object, failure: str) -> None:
    if not condition:
        raise SystemExit(failure)


def try_libraries(run: Run) -> None:
    checks = run("doctor")["checks"]
    require(checks["lsl"]["ok"] and checks["brainflow"]["ok"] and "pip " not in str(checks), f"doctor found {checks}")
    print(f"    {checks['voice']['message']}")
    require(run("inspect", _RELEASED / "eeg.csv")["n_samples"], "The recording has no samples.")
    run("simulate", "--players", 2, "--family", "weibull", "--minutes", 1, "--sessions", 0, "--jobs", 2)
    run("unpack", _RELEASED / "player.barnstorm")


def try_a_course(clinic: Run, home: Run, folder: Path) -> None:
    shared, invitation, report = folder / "Geteilt äöü", folder / "Einladung.barnstorm", folder / "Bericht ü.html"
    shared.mkdir()
    require(clinic("train", *_PLAYER, *_HEADLESS, "--minutes", 4)["stored"], "No model was stored.")
    clinic("prescribe", *_PLAYER, "--minutes", 12)
    clinic("link", "invite", *_PLAYER, "--folder", shared, "--out", invitation)
    home("link", "join", invitation, "--folder", shared)
    session = Path(home("play", *_PLAYER, *_HEADLESS, "--today", "--minutes", 1)["session"]).name
    home("sync")
    clinic("sync")
    require(clinic("replay", session, "--headless")["same"], "The home's session replays differently at the clinic.")
    clinic("report", *_PLAYER, "--out", report)
    require("Zoë" in report.read_text(encoding="utf-8"), "The report does not name its player.")


def try_a_study(run: Run, folder: Path) -> None:
    run("study", "create", "Trial", "--protocol", "adaptive-vs-fixed")
    run("study", "enrol", "Trial", "P01", "--age-group", "older", "--consent", "today")
    run("run", "adaptive-vs-fixed", "--study", "Trial", "--player", "P01", *_HEADLESS, "--minutes", 8)
    run("export", "--format", "edf", "--out", folder / "Export é", *_PLAYER)


def main(program: Path) -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        lsl_settings = folder / "lsl_api.cfg"
        lsl_settings.write_text(_LOOPBACK, encoding="ascii")
        clinic, home = (partial(run_command, program, folder / each, lsl_settings) for each in ("Clínica", "Дом 家"))
        try_libraries(clinic)
        try_a_course(clinic, home, folder)
        try_a_study(clinic, folder)


if __name__ == "__main__":
    main(Path(sys.argv[1]).absolute())
