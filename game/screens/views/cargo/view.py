"""This module draws Cargo Hold, and gives each outcome its sound and its sign."""

import math
from collections.abc import Sequence

import pygame

from game.rules.base import Outcome
from game.rules.cargo.game import CargoGame, Piece
from game.rules.cargo.hold import CELL, FLOOR, LEFT
from game.screens.views.base import Frame, GameView, Prompt, ViewContext, between
from game.screens.views.cargo import hold
from game.screens.views.cargo.doors import DOORS_SHUT_SECONDS, draw_doors
from game.screens.views.cargo.panels import coaching, draw_panels
from game.screens.views.signboards import mark
from game.ui import art, theme
from game.ui.pen import Pen

_SOUNDS = {"turn": "click", "stowed": "ring0", "gap": "miss", "rows": "success", "full": "timeout"}
_NEWS_SECONDS = {"stowed": 1.4, "gap": 1.4, "rows": 1.4, "full": 3.0}
_SLIDE = 24
"""The picture of a piece catches up with its column at this rate per second."""


class CargoView(GameView):
    """This view draws the hold, the falling piece and the news of each landing."""

    hint_width, hint_moves_for = 540, "left"

    def __init__(self, context: ViewContext) -> None:
        super().__init__(context)
        self._news: Outcome | None = None
        self._news_left = 0.0
        self._landing: Outcome | None = None
        self._piece: Piece | None = None
        self._column = 0.0
        self._tempo: float | None = None
        self._closing_for: float | None = None

    def notice(self, outcomes: Sequence[Outcome]) -> None:
        """A landing may bring several outcomes at once. The last is the greatest news, unless it hides a gap."""
        heard = [each for each in outcomes if each.name in _SOUNDS]
        if any(each.name == "gap" for each in heard):
            heard = [each for each in heard if each.name != "rows"]
        if heard:
            self.context.audio.play(_SOUNDS[heard[-1].name])
        self._landing = next((each for each in outcomes if each.kind in ("success", "failure")), self._landing)
        for outcome in heard:
            if outcome.name in _NEWS_SECONDS:
                self._news, self._news_left = outcome, _NEWS_SECONDS[outcome.name]

    def update(self, seconds: float) -> None:
        self._news_left -= seconds
        if self._piece:
            self._column = between(self._piece.place.column, self._column, math.exp(-_SLIDE * seconds))
        if self._closing_for is not None:
            if self._closing_for < DOORS_SHUT_SECONDS <= self._closing_for + seconds:
                self.context.audio.play("finish")
            self._closing_for += seconds
        if self._tempo is not None:
            self.context.audio.keep_playing(self._tempo)

    def draw(self, surface: pygame.Surface, activity: CargoGame, alpha: float) -> None:
        game, frame = activity, Frame.of(surface.size)
        self._tempo = game.settings.tempo
        if game.piece and (game.piece is not self._piece or self.context.reduced_motion):
            self._piece, self._column = game.piece, game.piece.place.column
        surface.blit(hold.scene(surface.size, self.context.scenery), (0, 0))
        clip = surface.get_clip()
        surface.set_clip(frame.rect(LEFT - 3, 0, hold.WIDTH + 6, FLOOR + 3).clip(clip))
        if game.piece:
            self._draw_piece(surface, frame, game, game.piece, alpha)
        self._draw_cargo(surface, frame, game, alpha)
        surface.set_clip(clip)
        self._draw_landing(surface, frame, game)
        if game.closing:
            self._closing_for = self._closing_for or 0.0
            draw_doors(Pen(surface, self.context.text_scale), self._closing_for, self.context.reduced_motion)
        draw_panels(Pen(surface, self.context.text_scale), game, self._news if self._news_left > 0 else None)

    def prompt(self, activity: CargoGame) -> Prompt:
        if not (activity.practice and (piece := activity.piece)):
            return Prompt()
        return Prompt(" ".join(coaching(activity, piece)), awaited="fit" if activity.hold.gaps(piece.place) else "")

    def _draw_piece(self, surface: pygame.Surface, frame: Frame, game: CargoGame, piece: Piece, alpha: float) -> None:
        shape, row = piece.place.shape, between(piece.previous, piece.row, alpha)
        for offset, bottom in enumerate(shape.bottoms):
            top = FLOOR - (row + bottom) * CELL
            surface.fill(hold.LIT, frame.rect(LEFT + (self._column + offset) * CELL + 2, top, CELL - 4, FLOOR - top))
        if game.practice and game.hold.gaps(piece.place):
            hint = min(game.hold.places(shape), key=game.hold.untidiness)
            corner = _corner(frame, hint.column, game.hold.rest(hint))
            hold.outline(surface, hint.shape, corner, CELL * frame.scale, theme.GOLD)
        picture = hold.crate(shape.name, math.ceil(CELL * frame.scale))
        surface.fblits([(picture, _corner(frame, self._column + x, row + y + 1)) for x, y in shape.cells])
        hold.outline(surface, shape, _corner(frame, self._column, row), CELL * frame.scale, theme.WHITE)

    def _draw_cargo(self, surface: pygame.Surface, frame: Frame, game: CargoGame, alpha: float) -> None:
        """Rows that are being unloaded sink through the floor. With reduced motion they just go."""
        unloading, side = game.unloading, math.ceil(CELL * frame.scale)
        progress = 0.0 if self.context.reduced_motion else min(1.0, 1 - (unloading.left - alpha) / unloading.ticks)
        sunk = unloading.rows * progress**2 * (3 - 2 * progress)
        surface.fblits(
            (hold.crate(name, side), _corner(frame, column, row + 1 - sunk))
            for column, pile in enumerate(game.hold.piles)
            for row, name in enumerate(pile)
        )

    def _draw_landing(self, surface: pygame.Surface, frame: Frame, game: CargoGame) -> None:
        """Draw a tick or a cross on the piece that has just landed, where the player is already looking."""
        if self._landing and not game.piece and not game.unloading.rows:
            detail = self._landing.detail
            above = max(game.hold.heights[detail["column"] :][: detail["width"]]) + 0.55
            centre = _corner(frame, detail["column"] + detail["width"] / 2, above)
            art.put(surface, mark(self._landing.kind == "success", frame.px(64)), centre)


def _corner(frame: Frame, column: float, row: float) -> tuple[int, int]:
    return frame.point(LEFT + column * CELL, FLOOR - row * CELL)
