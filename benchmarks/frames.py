"""Measures the work of a frame in software, at the busiest level of each game, against a bare loop at 1080p.

`python -m benchmarks.frames [--frames N] [CASE ...]` runs fewer frames or cases.
"""

import argparse
import math
import os
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from itertools import count
from typing import NamedTuple

import numpy as np
import pygame

from game.rules.base import TICK_RATE, BotTraits
from game.rules.journey import Scenery
from game.rules.ladder import load_ladder
from game.rules.registry import BUILT_IN_GAMES
from game.screens.session.screen import SessionScreen
from game.session.blocks.game import GameBlock, GameSetup
from game.session.devices.rig import Rig, RigOptions
from game.session.plans.play import PlayOptions, play_plan
from game.session.session import Plan, Session
from game.store.players.roster import temporary_player
from game.ui import appearance
from game.ui.app import App
from game.ui.window import Window

SIZE, SIZE_4K = (1920, 1080), (3840, 2160)
FRAMES = 1800
WARM_UP = 200
"""The lead-in, during which the scenery is painted and the game does not yet run."""
_RUN = 60

# Processor time leaves out other programs' turns, but on Windows it ticks only every 16 ms.
_clock = time.perf_counter if os.name == "nt" else time.thread_time

Frame = Callable[[], None]


class Case(NamedTuple):
    """A case is a game and the conditions in which it is drawn."""

    game: str
    weather: str = "snow"
    mirrored: bool = False
    ceremonies: bool = False
    """The bot is good enough to earn stunts, and the leg has a take-off, a finale and a landing."""
    reduced_motion: bool = False


CASES = {name: Case(name) for name in BUILT_IN_GAMES} | {
    "plane-rain": Case("plane", weather="rain"),
    "plane-mirrored": Case("plane", mirrored=True),
    "calls-mirrored": Case("calls", mirrored=True),
    "calls-ceremonies": Case("calls", ceremonies=True),
    "calls-ceremonies-still": Case("calls", ceremonies=True, reduced_motion=True),
}


def bare_loop(screen: pygame.Surface) -> Frame:
    """Return a loop that draws one background, one translucent layer and 25 sprites."""
    background = pygame.Surface(SIZE).convert()
    background.fill((120, 180, 230))
    layer = pygame.Surface(SIZE, pygame.SRCALPHA).convert_alpha()
    layer.fill((250, 250, 240, 110))
    sprite = pygame.Surface((128, 128), pygame.SRCALPHA).convert_alpha()
    pygame.draw.circle(sprite, (250, 200, 80, 230), (64, 64), 60)
    frames = count()

    def frame() -> None:
        shift = 7 * next(frames)
        screen.blit(background, (0, 0))
        screen.blit(layer, (0, 0))
        for number in range(25):
            screen.blit(sprite, ((number * 71 + shift) % 1790, number * 38))

    return frame


@contextmanager
def game_loop(case: Case, window: Window, n_frames: int) -> Iterator[Frame]:
    """Yield a whole frame of a session: input, bot, rules, log, sound, view and signs, over the tallest scenery.

    The bot is at its limit, so it sets off the effects of both success and failure.
    """
    name, ceremonies = case.game, case.ceremonies
    top = len(load_ladder(name).levels)
    player, frames, now = temporary_player("Benchmark"), count(), [0.0]
    plan = play_plan(player, PlayOptions(name, mode="fixed", level=top))
    if ceremonies:
        options = {"take_off": True, "finale": True, "landing": True}
        leg = GameBlock(GameSetup(load_ladder(name), top, options=options, wind_down=True), n_frames / TICK_RATE + 1, 1)
        plan = Plan(plan.purpose, lambda _: (block for block in [leg]))
    with Rig(RigOptions(seed=1, bot=BotTraits(skill=top + 10 * ceremonies))) as rig:
        screen = SessionScreen(Session(plan, player, rig))
        app = App(window, lambda: now[0])
        app.push(screen)
        app.step()
        screen.view_context.reduced_motion = case.reduced_motion
        screen.view_context.scenery = Scenery("peaks", weather=case.weather)
        appearance.use_appearance(appearance.Appearance(good_side="right" if case.mirrored else None))

        def frame() -> None:
            now[0] = next(frames) / TICK_RATE
            app.step()

        try:
            yield frame
            if screen.session.block.ticks < n_frames:
                raise RuntimeError("The game did not run throughout, so these times mean nothing.")
        finally:
            screen.leave()
            player.delete()


def measure(n_frames: int, *loops: Frame, warm_up: int = WARM_UP) -> np.ndarray:
    """Return milliseconds, as (n_frames, n_loops). The loops take turns, so that they meet the same conditions."""
    times = np.empty((warm_up + n_frames, len(loops)))
    for row in times:
        for column, loop in enumerate(loops):
            start = _clock()
            loop()
            row[column] = 1000 * (_clock() - start)
    return times[warm_up:]


def against_bare_loop(name: str, window: Window, n_frames: int) -> str:
    with game_loop(CASES[name], window, n_frames) as frame:
        times = measure(n_frames, frame, bare_loop(window.surface))
    (median, bare_median), (slow, bare_slow) = np.percentile(times, [50, 99], axis=0)
    typical = f"{median:.1f} | {median / bare_median:.2f}"
    return f"| {name} | {typical} | {slow:.1f} | {bare_slow:.1f} | {slow / bare_slow:.2f} |"


def at_4k(window: Window, n_frames: int) -> str:
    """Compare the plane in the two sizes of window. There is one window, so they alternate in runs of frames."""
    runs: dict[tuple[int, int], list[float]] = {SIZE: [], SIZE_4K: []}
    with game_loop(CASES["plane"], window, 2 * n_frames) as frame:
        measure(0, frame)
        for size in [SIZE, SIZE_4K] * math.ceil(n_frames / _RUN):
            window.resize(size)
            runs[size] += measure(_RUN, frame, warm_up=2)[:, 0].tolist()
    small, large = (np.percentile(times, 99) for times in runs.values())
    return f"The plane at 4K against 1080p, 99th percentile: {large:.1f} ms / {small:.1f} ms = {large / small:.2f} ×"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cases", nargs="*", metavar="CASE", help=", ".join([*CASES, "4k"]))
    parser.add_argument("--frames", type=int, default=FRAMES)
    options = parser.parse_args()
    names = options.cases or [*CASES, "4k"]
    if unknown := set(names) - {*CASES, "4k"}:
        parser.error(f"There is no case {unknown.pop()}. Choose from {', '.join(CASES)}, 4k.")
    os.environ.update(SDL_VIDEODRIVER="dummy", SDL_AUDIODRIVER="dummy")
    window = Window(SIZE)
    print("| Case | Median, ms | Ratio | 99th percentile, ms | Bare loop's, ms | Ratio |\n" + "|---" * 6 + "|")
    for name in names:
        if name in CASES:
            print(against_bare_loop(name, window, options.frames), flush=True)
    if "4k" in names:
        print(f"\n{at_4k(window, options.frames)}")
    print("\nTargets at the 99th percentile: 1.3 × for the plane, 2 × for every case, and 1.5 × for 4K.")


if __name__ == "__main__":
    main()
