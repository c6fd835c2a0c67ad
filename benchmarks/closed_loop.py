"""For how many people of sam40 does recorded rest raise the level sooner than recorded arithmetic?

Each model is trained on the recordings that are replayed, so this checks the wiring and says nothing of accuracy.
"""

import os
import tempfile
from collections.abc import Sequence
from pathlib import Path

import bci
from bci.formats.manifest import read_manifest
from game.rules.base import BotTraits
from game.session.devices.rig import Rig, RigOptions
from game.session.plans.play import PlayOptions, play_plan
from game.session.running import run_headless
from game.session.session import Session
from game.store.players.models import Origin
from game.store.players.roster import temporary_player
from game.store.sessions.summary import Summary
from tests.support.reference import REFERENCE_DATA

SAM40 = REFERENCE_DATA / "eeg" / "sam40"
START, SKILL, MINUTES = 2, 9, 1.5


def play(model: "bci.Model", recording: Path, mode: str = "adaptive", controller: str = "default") -> Summary:
    """Always a new player, the same bot and the same seed."""
    player = temporary_player("Benchmark")
    try:
        player.models.offer(model, Origin())
        options = PlayOptions(mode=mode, controller=controller, level=START, minutes=MINUTES)
        with Rig(RigOptions(f"replay:{recording}", 1, BotTraits(SKILL), headless=True)) as rig:
            run_headless(session := Session(play_plan(player, options), player, rig))
        return session.summary
    finally:
        player.delete()


def sooner(first: Sequence[int], second: Sequence[int]) -> bool:
    """Where the two paths first part, `first` is the higher."""
    return list(first) > list(second)


def judge(model: "bci.Model", folder: Path) -> dict[str, bool]:
    files = [folder / f"run1-{task}.edf" for task in ("rest", "arithmetic")]
    found = {}
    for controller in ("default", "idol"):
        rest, arithmetic = (play(model, file, controller=controller) for file in files)
        found[f"Rest raises the level sooner, `{controller}`"] = sooner(rest.levels, arithmetic.levels)
    assert rest.eeg and arithmetic.eeg
    found["Engagement is lower at rest"] = rest.eeg.mean_engagement < arithmetic.eeg.mean_engagement
    found["`fixed` never moves"] = all(set(play(model, file, "fixed").levels) == {START} for file in files)
    return found


def main() -> None:
    blocks = read_manifest(SAM40 / "rest-arithmetic.csv")
    people = sorted({str(block.person) for block in blocks})
    models = {person: bci.train([block for block in blocks if block.person == person]) for person in people}
    with tempfile.TemporaryDirectory() as home:
        os.environ["BARNSTORM_HOME"] = home
        results = [judge(model, SAM40 / person) for person, model in models.items() if model.trusted]
    print(f"| Check | People |\n|---|---|\n| The model is trusted | {len(results)} of {len(people)} |")
    for check in results[0]:
        print(f"| {check} | {sum(result[check] for result in results)} of {len(results)} |")


if __name__ == "__main__":
    main()
