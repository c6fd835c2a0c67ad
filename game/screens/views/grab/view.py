"""This module draws Grab-Drag-Drop, and gives each outcome its sound and its sign."""

from collections.abc import Sequence
from itertools import product

import pygame

from game.rules.base import Outcome
from game.rules.grab.game import GrabGame
from game.rules.grab.trial import COLOURS, PATTERNS, SHAPES, SHELF_Y, SLOTS, Item, Trial
from game.screens.views.base import Frame, GameView, Prompt, ViewContext, between
from game.screens.views.grab import objects, room
from game.screens.views.grab.signs import Signs, request_words
from game.screens.views.signboards import mark
from game.text import tr
from game.ui import art, theme
from game.ui.appearance import shown

_SOUNDS = {
    "grabbed": "pick",
    "delivered": "success",
    "wrong_object": "wrong",
    "dropped_outside": "miss",
    "timeout": "timeout",
    "try_again": "miss",
}
_OBJECT = 216
_FALL_SECONDS = 0.4
_CALMING_SECONDS = 0.8
"""The wall fades back to green, since a jump would flash."""


class GrabView(GameView):
    """This view draws the shelf, the hand, the box and the request."""

    hint_width, hint_moves_for = 690, "left"

    def __init__(self, context: ViewContext) -> None:
        super().__init__(context)
        self._ending: Outcome | None = None
        self._since = 0.0
        self._retry: str | None = None
        self._trial: Trial | None = None
        self._tempo: float | None = None
        self._urgency = self._glow = 0.0
        self._prepared_for: tuple[Frame, bool] | None = None

    def notice(self, outcomes: Sequence[Outcome]) -> None:
        for outcome in outcomes:
            if outcome.name in _SOUNDS:
                self.context.audio.play(_SOUNDS[outcome.name])
            if outcome.kind != "note":
                self._ending, self._since = outcome, 0.0
            self._retry = None
            if outcome.name == "try_again":
                self._retry = "beside" if outcome.detail["slot"] is None else "again"

    def update(self, seconds: float) -> None:
        self._since += seconds
        self._glow = max(self._urgency, self._glow - seconds / _CALMING_SECONDS)
        if self._tempo is not None:
            self.context.audio.keep_playing(self._tempo)

    def draw(self, surface: pygame.Surface, activity: GrabGame, alpha: float) -> None:
        game, frame = activity, Frame.of(surface.size)
        self._prepare_objects(frame)
        self._trial, self._tempo = game.trial or self._trial, game.settings.tempo
        left = game.seconds_left
        self._urgency = 0.0 if left is None else 1 - left / game.settings.seconds
        room.draw_room(surface, self.context.scenery, max(self._urgency, self._glow))
        signs = Signs(surface, self.context.text_scale)
        self._draw_signs(signs, game)
        self._draw_shelf(surface, frame, game)
        self._draw_box(surface, frame, game, between(game.box.previous, game.box.x, alpha))
        self._draw_hand(surface, game, alpha, signs.board)

    def prompt(self, activity: GrabGame) -> Prompt:
        if activity.trial is None:
            return Prompt()
        if not activity.practice:
            return Prompt(call=self._request(activity.trial))
        return Prompt(
            self._coaching(activity), self._request(activity.trial), "take" if activity.taken is None else "carry"
        )

    def _prepare_objects(self, frame: Frame) -> None:
        """Render every object before play starts, since a shelf of new ones would hold up a trial's first frame."""
        if self._prepared_for != (frame, self.context.colour_safe):
            self._prepared_for = frame, self.context.colour_safe
            for look, shape in product(COLOURS, SHAPES):
                self._solid(Item(look, shape), frame)

    def _look(self, look: str) -> str:
        """Patterns show at once if the setting is changed in the middle of a game."""
        return PATTERNS[COLOURS.index(look)] if self.context.colour_safe and look in COLOURS else look

    def _solid(self, item: Item, frame: Frame) -> pygame.Surface:
        return objects.solid(item.shape, self._look(item.look), frame.px(_OBJECT))

    def _draw_signs(self, signs: Signs, game: GrabGame) -> None:
        if trial := game.trial:
            patterned = self._look(trial.wanted.look) in PATTERNS
            signs.request(self._request(trial), self._look(trial.ink), patterned)
        elif self._ending:
            signs.message(tr(f"grab.outcomes.{self._ending.name}"), self._ending.kind == "success")
        else:
            signs.message(tr("grab.ready"), None)
        signs.count(game.successes)
        if not game.practice:
            signs.clock(game.seconds_left, 1 - self._urgency)
        elif game.trial:
            signs.coach(self._coaching(game))

    def _request(self, trial: Trial) -> str:
        return request_words(Item(self._look(trial.wanted.look), trial.wanted.shape))

    def _coaching(self, game: GrabGame) -> str:
        step = ("take" if game.taken is None else "place") + "_keys" * game.grip.by_keys
        return tr(f"grab.coach.{self._retry or step}")

    def _draw_shelf(self, surface: pygame.Surface, frame: Frame, game: GrabGame) -> None:
        """After a trial the objects stay, so that a mistake can be seen beside the right answer."""
        trial, ending = self._trial, None if game.trial else self._ending
        if trial is None:
            return
        gone = game.taken is not None or (ending is not None and "drop" in ending.detail)
        if game.trial and not gone and (slot := game.grip.slot) is not None:
            height = room.SHELF_TOP - room.CABINET_TOP - 18
            hole = frame.rect(SLOTS[slot] - room.HOLE_WIDTH / 2, room.CABINET_TOP + 18, room.HOLE_WIDTH, height)
            pygame.draw.rect(
                surface, shown(theme.INK), hole.inflate(frame.px(16), frame.px(16)), frame.px(18), frame.px(10)
            )
            pygame.draw.rect(surface, theme.GOLD, hole.inflate(frame.px(4), frame.px(4)), frame.px(6), frame.px(6))
        for slot, (x, item) in enumerate(zip(SLOTS, trial.items, strict=True)):
            if not (gone and slot == trial.answer):
                art.put(surface, art.sprite("grab/shadow", frame.px(34)), frame.point(x + 14, SHELF_Y + 100))
                art.put(surface, self._solid(item, frame), frame.point(x, SHELF_Y + 8))
        if ending and ending.name == "wrong_object":
            for slot in (ending.detail["slot"], trial.answer):
                art.put(surface, mark(slot == trial.answer, frame.px(80)), frame.point(SLOTS[slot] + 120, 200))

    def _draw_box(self, surface: pygame.Surface, frame: Frame, game: GrabGame, x: float) -> None:
        back, front = objects.box(round(game.box.width / 4) * 4, frame.px(objects.BOX_HEIGHT))
        place = back.get_rect(midbottom=frame.point(x, room.BELT_TOP + 2))
        surface.blit(back, place)
        if self._trial and not game.trial and self._ending and "drop" in self._ending.detail:
            self._draw_fall(surface, frame, self._trial.wanted, self._ending, x)
        surface.blit(front, place)

    def _draw_fall(self, surface: pygame.Surface, frame: Frame, item: Item, ending: Outcome, box_x: float) -> None:
        """The object drops into the box and rides in it, or lands on the belt."""
        progress = 1.0 if self.context.reduced_motion else min(1.0, self._since / _FALL_SECONDS) ** 2
        x, y = ending.detail["drop"]
        if ending.kind == "success":
            x = between(x, box_x, progress)
        rest = room.BELT_TOP - _OBJECT / 2 + (6 if ending.kind == "failure" else -4)
        art.put(surface, self._solid(item, frame), frame.point(x, between(min(y, rest), rest, progress)))

    def _draw_hand(self, surface: pygame.Surface, game: GrabGame, alpha: float, request: pygame.Rect) -> None:
        grip, frame = game.grip, Frame.of(surface.size)
        x, y = between(grip.previous[0], grip.x, alpha), between(grip.previous[1], grip.y, alpha)
        carrying = game.trial is not None and game.taken is not None
        if game.trial and carrying:
            art.put(surface, self._solid(game.trial.wanted, frame), frame.point(x, y))
        hand = art.sprite("grab/hand_closed" if carrying or grip.closed else "grab/hand_open", frame.px(124))
        middle = frame.point(x, y + 24)
        # The request must be readable through a hand that rests on it.
        hides = not carrying and request.inflate(hand.height // 2, hand.height // 2).collidepoint(middle)
        art.put(surface, hand, middle, 0.35 if hides else 1)
