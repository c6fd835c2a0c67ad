"""Work per frame at 1080p in software, for the busiest level of each game, against a bare loop."""

import os
import time
from collections.abc import Callable
from itertools import count

import numpy as np
import pygame

from game.rules.base import TICK_RATE, BotTraits
from game.rules.games import GAMES, make_bot, make_game
from game.rules.ladder import load_ladder
from game.screens.views import SCENERIES, Stage, make_view
from game.ui.audio import Audio

SIZE = (1920, 1080)
FRAMES = 1800
WARM_UP = 1
"""The first frame paints the scenery. A player sees it during the lead-in, before the game runs."""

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


def game_loop(screen: pygame.Surface, name: str) -> Frame:
    """Bot, rules, sound and drawing, over the tallest scenery. The bot fails often enough to set off every effect."""
    ladder = load_ladder(name)
    top = len(ladder.levels)
    game, bot = make_game(ladder, top, seed=1), make_bot(name, BotTraits(skill=top), seed=1)
    view = make_view(name, Stage(audio=Audio(), scenery=SCENERIES.index("peaks")))

    def frame() -> None:
        view.notice(game.step(bot.act(game)))
        view.update(1 / TICK_RATE)
        view.draw(screen, game, 0.5)

    return frame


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
    pygame.display.init()
    screen = pygame.display.set_mode(SIZE)
    print("| Game | Median, ms | 99th percentile, ms | Bare loop's, ms | Ratio (target ≤ 2) |\n|---|---|---|---|---|")
    for name in GAMES:
        times = measure(game_loop(screen, name), bare_loop(screen))
        ours, bare = np.percentile(times, 99, axis=0)
        print(f"| {name} | {np.median(times[:, 0]):.1f} | {ours:.1f} | {bare:.1f} | {ours / bare:.2f} |", flush=True)


if __name__ == "__main__":
    main()
