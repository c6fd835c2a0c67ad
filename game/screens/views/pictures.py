"""This module makes a small picture of any game, by letting its bot play for a few seconds and drawing its own view."""

from functools import lru_cache

import pygame

from game.rules.base import FIELD_HEIGHT, FIELD_WIDTH, BotTraits
from game.rules.games import make_bot, make_game
from game.rules.ladder import load_ladder
from game.rules.presses import ticks
from game.screens.views import ViewContext, make_view
from game.text import current_language
from game.ui import appearance, theme
from game.ui.pen import Pen

_LEVEL, _SEED, _SECONDS = 3, 2, 4.6


def game_picture(name: str, height: int) -> pygame.Surface:
    """Return a moment of a game as a 16:9 picture. It is shared, so do not draw on it."""
    return _game_picture(name, height, current_language(), appearance.current())


@lru_cache(maxsize=16)
def _game_picture(name: str, height: int, language: str, look: appearance.Appearance) -> pygame.Surface:
    """Draw the picture. It follows the current language and look, so the cache has to be told of them."""
    ladder = load_ladder(name)
    level = min(_LEVEL, len(ladder.levels))
    game, bot = make_game(ladder, level, _SEED), make_bot(name, BotTraits(level + 2), _SEED)
    for _ in range(ticks(_SECONDS)):
        game.step(bot.act(game))
    picture = pygame.Surface((height * FIELD_WIDTH // FIELD_HEIGHT, height))
    make_view(name, ViewContext()).draw(picture, game, 1.0)
    return picture


def draw_game_picture(name: str, pen: Pen, rect: pygame.Rect) -> None:
    """Draw a game's picture in a frame, centred in `rect` and as large as fits."""
    edge = pen.px(4)
    height = min(rect.height - 2 * edge, (rect.width - 2 * edge) * FIELD_HEIGHT // FIELD_WIDTH)
    picture = game_picture(name, max(1, height))
    box = picture.get_rect(center=rect.center)
    pen.box(box.inflate(2 * edge, 2 * edge), theme.INK, radius=6)
    pen.surface.blit(picture, box)
