"""Work per frame at 1080p in software, for the busiest level of each game, against a bare loop."""

import os
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from itertools import count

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
from game.ui.app import App
from game.ui.window import Window

SIZE = (1920, 1080)
FRAMES = 1800
WARM_UP = 200
"""The lead-in, during which the scenery is painted and the game does not yet run."""

# Processor time leaves out other programs' turns, but on Windows it ticks only every 16 ms.
_clock = time.perf_counter if os.name == "nt" else time.thread_time

Frame = Callable[[], None]


def bare_loop(screen: pygame.Surface) -> Frame:
    """One background, one translucent layer and 25 sprites."""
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
def game_loop(name: str, window: Window, ceremonies: bool = False, still: bool = False) -> Iterator[Frame]:
    """A whole frame of a session: input, bot, rules, log, sound, view and signs, over the tallest scenery in snow.

    The bot is at its limit, so it sets off the effects of both success and failure. With `ceremonies` it is good
    enough to earn stunts, and the leg has a take-off, a finale and a landing. `still` is reduced motion.
    """
    top = len(load_ladder(name).levels)
    player, frames, now = temporary_player("Benchmark"), count(), [0.0]
    plan = play_plan(player, PlayOptions(name, mode="fixed", level=top))
    if ceremonies:
        options = {"take_off": True, "finale": True, "landing": True}
        leg = GameBlock(GameSetup(load_ladder(name), top, options=options, wind_down=True), FRAMES / TICK_RATE + 1, 1)
        plan = Plan(plan.purpose, lambda _: (block for block in [leg]))
    with Rig(RigOptions(seed=1, bot=BotTraits(skill=top + 10 * ceremonies))) as rig:
        screen = SessionScreen(Session(plan, player, rig))
        app = App(window, lambda: now[0])
        app.push(screen)
        app.step()
        screen.view_context.reduced_motion = still
        screen.view_context.scenery = Scenery("peaks", weather="snow")

        def frame() -> None:
            now[0] = next(frames) / TICK_RATE
            app.step()

        try:
            yield frame
            if screen.session.block.ticks < FRAMES:
                raise RuntimeError("The game did not run throughout, so these times mean nothing.")
        finally:
            screen.leave()
            player.delete()


def measure(*loops: Frame) -> np.ndarray:
    """Milliseconds, (n_frames, n_loops). The loops take turns, so that they meet the same conditions."""
    times = np.empty((WARM_UP + FRAMES, len(loops)))
    for row in times:
        for column, loop in enumerate(loops):
            start = _clock()
            loop()
            row[column] = 1000 * (_clock() - start)
    return times[WARM_UP:]


def main() -> None:
    os.environ.update(SDL_VIDEODRIVER="dummy", SDL_AUDIODRIVER="dummy")
    window = Window(SIZE)
    print("| Game | Median, ms | 99th percentile, ms | Bare loop's, ms | Ratio (target ≤ 2) |\n|---|---|---|---|---|")
    cases = {name: (name, False, False) for name in BUILT_IN_GAMES}
    cases["calls, from take-off to landing"] = ("calls", True, False)
    cases["the same with reduced motion"] = ("calls", True, True)
    for name, (game, ceremonies, still) in cases.items():
        with game_loop(game, window, ceremonies, still) as frame:
            times = measure(frame, bare_loop(window.surface))
        ours, bare = np.percentile(times, 99, axis=0)
        print(f"| {name} | {np.median(times[:, 0]):.1f} | {ours:.1f} | {bare:.1f} | {ours / bare:.2f} |", flush=True)


if __name__ == "__main__":
    main()
