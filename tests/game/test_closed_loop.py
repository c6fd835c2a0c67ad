"""Real recorded EEG, over a real LSL connection, changes the speed of the game.

The model is trained on the recordings that are played, so this checks the wiring and says nothing of accuracy.
"""

import subprocess
import sys

import pytest

PERSON = "p02"
PLAYER = """
import sys, mne, mne_lsl
mne.set_log_level("ERROR")
players = [
    mne_lsl.player.PlayerLSL(mne.io.read_raw(path, preload=True), name=name, annotations=False).start()
    for name, path in zip(sys.argv[1::2], sys.argv[2::2])
]
print("streaming", flush=True)
sys.stdin.read()
for player in players:
    player.stop()
"""


def trained(cli, shared, name):
    """Train the player, and give the person's first recording of each task."""
    manifest = shared / "eeg" / "sam40" / "rest-arithmetic.csv"
    assert cli("train", "--player", name, "--manifest", manifest, "--person", PERSON, "--json")["trusted"]
    return {task: manifest.parent / PERSON / f"run1-{task}.edf" for task in ("rest", "arithmetic")}


def play(cli, name, *options, **expected):
    return cli(
        "play", "--player", name, "--headless", "--seed", 1, "--bot", 9, "--level", 2, "--json", *options, **expected
    )


def test_rest_and_arithmetic_from_another_process_give_different_engagement(cli, shared):
    recordings = trained(cli, shared, "Ann")
    command = [sys.executable, "-c", PLAYER, *(str(part) for pair in recordings.items() for part in pair)]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as player:
        assert player.stdout.readline() == "streaming\n"
        assert "lsl:arithmetic; lsl:rest" in play(cli, "Ann", "--eeg", "auto", "--minutes", 0.01, status=2).stderr
        rest, arithmetic = (play(cli, "Ann", "--eeg", f"lsl:{task}", "--minutes", 0.18) for task in recordings)
    assert min(rest["eeg"]["usable"], arithmetic["eeg"]["usable"]) >= 6
    assert rest["eeg"]["mean_engagement"] < 0.4 < 0.6 < arithmetic["eeg"]["mean_engagement"]
    assert rest["levels"] == [3]
    assert arithmetic["levels"] == [2]


@pytest.mark.parametrize("controller", ["default", "idol"])
def test_rest_raises_the_level_sooner_than_arithmetic_and_fixed_never_moves(cli, shared, controller):
    def levels(task, mode):
        name = f"{task} {mode}"  # a new player each time, since a controller remembers
        source = f"replay:{trained(cli, shared, name)[task]}"
        return play(cli, name, "--eeg", source, "--minutes", 1, "--mode", mode, "--controller", controller)["levels"]

    rest, arithmetic = levels("rest", "adaptive"), levels("arithmetic", "adaptive")
    assert rest.index(3) < arithmetic.index(3)
    assert levels("rest", "fixed") == [2] * 6
