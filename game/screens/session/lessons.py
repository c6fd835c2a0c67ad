"""This module shows how a game is played, and each rule that its higher levels add."""

from collections.abc import Callable, Sequence
from functools import partial

import pygame

from game.rules.base import GainsRules
from game.rules.registry import describe, game_aim, game_title
from game.screens.views.demonstration import draw_demonstration
from game.screens.views.grab import examples
from game.screens.views.legs.pictures import draw_hidden_call
from game.screens.views.pictures import draw_game_picture
from game.session.blocks.game import GameBlock
from game.session.session import Session
from game.session.teaching import MOVEMENT, RECALL, was_taught
from game.store.players.settings import Comfort
from game.text import tr
from game.ui.page import Page
from game.ui.pen import Pen
from game.ui.scene import SceneStack
from game.ui.widgets import Button, Notice, Picture, Text, Widget


def device_in_use(app: SceneStack, session: Session | None = None) -> str:
    return "camera" if session and session.camera.has_controls else app.input.device


def lesson_page(session: Session, occasion: str, on_done: Callable[[], object]) -> Page:
    """Return the page for the game in hand. The occasion is asked, stuck, recall, movement or a rule."""
    assert isinstance(session.block, GameBlock)
    game, comfort = session.block.setup.ladder.game, session.player.comfort
    if occasion in ("asked", "stuck", RECALL, MOVEMENT):
        return HowToPlay(game, comfort, occasion, on_done, session)
    return RuleLesson(occasion, comfort, on_done)


class MovingPicturePage(Page):
    """This page is drawn again in every frame, but laid out only when it changes."""

    width = 1500
    interval: float | None = 0

    def __init__(self, comfort: Comfort) -> None:
        self._comfort, self._seconds = comfort, 0.0

    def update(self, seconds: float) -> None:
        self._seconds += seconds
        self.app.redraw()

    def _picture(self, draw: Callable[[Pen, pygame.Rect], object]) -> Picture:
        """Large text leaves less room, and the picture should be in sight with it."""
        return Picture(draw, 340 if self.app.text_scale <= 1.25 else 250)


class HowToPlay(MovingPicturePage):
    """This page gives a game's aim, and demonstrates its movement on the device that was used last."""

    def __init__(
        self, game: str, comfort: Comfort, occasion: str, on_done: Callable[[], object], session: Session | None = None
    ) -> None:
        super().__init__(comfort)
        self._game, self._occasion, self._on_done, self._session = game, occasion, on_done, session
        self._device = ""

    def update(self, seconds: float) -> None:
        if device_in_use(self.app, self._session) != self._device:
            self.refresh()
        super().update(seconds)

    def build(self) -> Sequence[Widget | None]:
        self.title = tr(f"teaching.title.{self._occasion}", game=game_title(self._game))
        self._device, movement = device_in_use(self.app, self._session), describe(self._game).movement
        if movement is None:
            return [Text(game_aim(self._game)), self._picture(partial(draw_game_picture, self._game))]
        return [
            self._picture(partial(self._draw, movement)),
            Text(tr(f"teaching.how.{movement}.{self._device}"), bold=True),
            Text(game_aim(self._game)),
            *(Notice(tr(f"teaching.rule.{rule}.text")) for rule in self._rules_met()),
        ]

    def buttons(self) -> Sequence[Widget | None]:
        words = tr("ui.done" if self._occasion == "asked" else "teaching.go_on")
        return [Button(words, self.back, primary=True, icon="tick")]

    def back(self) -> None:
        self._on_done()

    def _rules_met(self) -> list[str]:
        """A protocol shows everyone the same page, whatever they were taught before."""
        session = self._session
        if session is None or session.plan.purpose == "protocol" or not isinstance(session.block.activity, GainsRules):
            return []
        rules = [rule for rule in session.block.activity.later_rules if was_taught(session.player, rule)]
        return [_worded(rule, self._comfort) for rule in rules]

    def _draw(self, movement: str, pen: Pen, rect: pygame.Rect) -> None:
        draw_demonstration(pen, rect, movement, self._device, self._seconds, self._comfort.reduced_motion)


class PracticeInvitation(HowToPlay):
    """This page shows the movement, and then asks the player to try it. Read `accepted` once it has closed."""

    def __init__(self, game: str, comfort: Comfort) -> None:
        super().__init__(game, comfort, "practice", self.close)
        self.accepted = False

    def buttons(self) -> Sequence[Widget | None]:
        start = Button(tr("player.answer.start"), self._accept, primary=True, icon="play")
        return [Button(tr("player.answer.later"), self.back), start]

    def _accept(self) -> None:
        self.accepted = True
        self.close()


class RuleLesson(MovingPicturePage):
    """This page states a new rule and shows it. Where the rule is one of choosing, the player then tries it."""

    def __init__(self, rule: str, comfort: Comfort, on_done: Callable[[], object]) -> None:
        super().__init__(comfort)
        self._rule, self._on_done = rule, on_done
        self._example = examples.example_of(rule, comfort.colour_safe)
        self._right: bool | None = None

    def build(self) -> Sequence[Widget | None]:
        self.title = tr("teaching.title.rule")
        text = Text(tr(f"teaching.rule.{_worded(self._rule, self._comfort)}.text"), bold=True)
        if self._example is None:
            return [text, self._picture(self._draw)]
        verdict = {None: "ask", True: "right", False: "again"}[self._right]
        return [
            text,
            *examples.example_widgets(self._example, self._choose),
            Notice(tr(f"teaching.try.{verdict}"), "good" if self._right else "info"),
        ]

    def buttons(self) -> Sequence[Widget | None]:
        """Going on is always on offer, so that nobody is held by a question."""
        ready = self._example is None or bool(self._right)
        return [Button(tr("teaching.go_on"), self.back, primary=ready, icon="play")]

    def back(self) -> None:
        self._on_done()

    def _choose(self, right: bool) -> None:
        self._right = right
        if right:
            self._focus = None  # so that the next press goes on

    def _draw(self, pen: Pen, rect: pygame.Rect) -> None:
        if self._rule == "moving_box":
            examples.draw_moving_box(pen, rect, 0.0 if self._comfort.reduced_motion else self._seconds)
        else:
            draw_hidden_call(pen, rect)


def _worded(rule: str, comfort: Comfort) -> str:
    """Return a rule's name in the catalogue. With colour-blind help, patterns take the place of colours."""
    return f"{rule}_patterns" if comfort.colour_safe and rule in ("shapes", "ink") else rule
