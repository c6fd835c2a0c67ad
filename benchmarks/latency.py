"""Measures late frames and the delay of an estimate, with 64 channels at 500 Hz from another process over loopback LSL.

For a third of the play, other processes keep every core busy. `--rounds 1` makes a short trial.
"""

import argparse
import multiprocessing
import os
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

import bci
from game.rules.base import TICK_RATE, BotTraits
from game.screens.session.screen import SessionScreen
from game.session.devices.rig import Rig, RigOptions
from game.session.plans.play import PlayOptions, play_plan
from game.session.session import Session
from game.store.players.models import Origin
from game.store.players.player import Player
from game.store.players.roster import add_player
from game.store.sessions.events import EegWindow, Event
from game.ui.app import App
from game.ui.window import Window

CHANNELS, SFREQ, BURST = [f"E{number}" for number in range(1, 65)], 500, 10
STREAM = "Barnstorm-benchmark"
ROUNDS, SECONDS = 4, 20
FRAME_SECONDS = 1 / TICK_RATE
LATE = 1.5 * FRAME_SECONDS
"""A frame that follows the last by more than this has missed its turn on a 60 Hz screen."""
_LOOPBACK = """[ports]\nIPv6 = disable
[multicast]\nResolveScope = machine\nMachineAddresses = {127.0.0.1}\nListenAddress = 127.0.0.1
[lab]\nKnownPeers = {127.0.0.1}\n[log]\nlevel = -2\n"""


def noise(seconds: float, seed: int) -> np.ndarray:
    return np.random.default_rng(seed).normal(0, 10, (len(CHANNELS), round(seconds * SFREQ)))


def publish() -> None:
    import pylsl

    info = pylsl.StreamInfo(STREAM, "EEG", len(CHANNELS), SFREQ, "float32", STREAM)
    info.set_channel_labels(CHANNELS)
    outlet, due = pylsl.StreamOutlet(info), pylsl.local_clock()
    bursts = noise(10, 99).T.astype(np.float32, order="C").reshape(-1, BURST, len(CHANNELS))
    while True:
        for burst in bursts:
            due += BURST / SFREQ
            time.sleep(max(0.0, due - pylsl.local_clock()))
            outlet.push_chunk(burst, due)


def keep_busy() -> None:
    while True:
        pass


@contextmanager
def running(work: Callable[[], None], copies: int = 1) -> Iterator[None]:
    processes = [multiprocessing.get_context("spawn").Process(target=work, daemon=True) for _ in range(copies)]
    for process in processes:
        process.start()
    try:
        yield
    finally:
        for process in processes:
            process.terminate()
            process.join()


@dataclass
class Tally:
    intervals: list[float] = field(default_factory=list)
    delays: list[float] = field(default_factory=list)

    @property
    def late(self) -> float:
        return 100 * float(np.mean(np.array(self.intervals) > LATE))


class TimedApp(App):
    """The game's own loop, noting when each frame of play was shown."""

    def __init__(self, session: Session) -> None:
        super().__init__(Window((1280, 720)))
        self.shown: list[float] = []
        self._session = session

    def step(self, draw: bool = True) -> None:
        super().step(draw)
        if self._session.block.kind == "game" and not (self._session.paused or self._session.ending):
            self.shown.append(self.clock())


def play(player: Player, eeg: str, tally: Tally) -> None:
    def note(event: Event) -> None:
        if isinstance(event, EegWindow) and event.engagement is not None and not session.paused:
            tally.delays.append(event.t - (event.end - 1 / SFREQ))

    with Rig(RigOptions(eeg, seed=1, bot=BotTraits(skill=8))) as rig:
        session = Session(play_plan(player, PlayOptions(mode="fixed", level=8, minutes=SECONDS / 60)), player, rig)
        session.listeners.append(note)
        app = TimedApp(session)
        app.push(SessionScreen(session))
        app.run()
    tally.intervals += np.diff(app.shown).tolist()


def measure(rounds: int) -> tuple[Tally, Tally, Tally]:
    """Play without EEG, with it, and with it on busy cores, in turns. The publisher runs throughout."""
    player, without, live, busy = add_player("Benchmark"), Tally(), Tally(), Tally()
    labels = [(label, run) for run in range(3) for label in ("low", "high")]
    blocks = [bci.Block(bci.Recording(noise(10, seed), SFREQ, CHANNELS), *each) for seed, each in enumerate(labels)]
    player.models.offer(bci.train(blocks), Origin())
    with running(publish):
        for _ in range(rounds):
            play(player, "none", without)
            play(player, f"lsl:{STREAM}", live)
            with running(keep_busy, os.cpu_count() or 1):
                play(player, f"lsl:{STREAM}", busy)
    return without, live, busy


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rounds", type=int, default=ROUNDS)
    rounds = parser.parse_args().rounds
    with tempfile.TemporaryDirectory() as folder:
        (settings := Path(folder, "lsl_api.cfg")).write_text(_LOOPBACK, encoding="ascii")
        os.environ.setdefault("LSLAPICFG", str(settings))  # or liblsl would multicast
        os.environ.update(SDL_VIDEODRIVER="dummy", SDL_AUDIODRIVER="dummy", BARNSTORM_HOME=folder)
        without, live, busy = measure(rounds)
    print("| Measure | Result | Target |\n|---|---|---|")
    print(f"| Late frames without EEG | {without.late:.2f} % of {len(without.intervals)} | |")
    print(f"| Late frames with EEG, a model and recording | {live.late:.2f} % of {len(live.intervals)} | |")
    print(f"| Difference | {live.late - without.late:+.2f} points | ≤ 0.1 |")
    print(f"| Late frames with EEG and every core busy | {busy.late:.2f} % of {len(busy.intervals)} | |")
    for label, tally, target in (("Last sample to its estimate", live, 3), ("The same with every core busy", busy, 6)):
        median, slow = 1000 * np.percentile(tally.delays, [50, 95])
        found = f"{median:.0f} ms; {slow:.0f} ms, or {slow / 1000 / FRAME_SECONDS:.1f} frames"
        print(f"| {label}, median and 95th percentile of {len(tally.delays)} | {found} | ≤ {target} frames |")


if __name__ == "__main__":
    main()
