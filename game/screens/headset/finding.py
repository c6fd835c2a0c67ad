"""This module says in plain steps how to put a headset on, and what to try when none is found.

The cause is behind Details.
"""

from collections.abc import Mapping, Sequence
from functools import partial

from game.screens.headset.wearing import NumberedSteps, make_of, wearing_guide
from game.text import tr
from game.ui.dialogs import Message, Question
from game.ui.layout import Widget
from game.ui.scene import SceneStack
from game.ui.widgets import Button


def steps_to_try(source: str) -> Widget:
    """Return what to try for a source, which Barnstorm either reaches by itself or through the maker's program."""
    return NumberedSteps(f"wearing.find.{'direct' if source.startswith('brainflow') else 'program'}")


def details_button(app: SceneStack, cause: str) -> Button:
    """Return the button that shows the cause, for whoever helps the player."""
    return Button(tr("wearing.details"), partial(app.push, Message(tr("headset.choose.why"), cause)), icon="info")


class PutOnHeadset(Question):
    """This page shows how a source's make of headset is put on."""

    width = 1560

    def __init__(self, source: str, options: Mapping[str, str]) -> None:
        super().__init__(tr("wearing.title"), tr("wearing.lead"), options, wearing_guide(make_of(source)))


class HeadsetNotFound(Question):
    """This page follows a headset that could not be opened."""

    def __init__(self, source: str, cause: str, options: Mapping[str, str]) -> None:
        super().__init__(tr("wearing.not_found"), tr("wearing.plays_without"), options, steps_to_try(source))
        self._cause = cause

    def build(self) -> Sequence[Widget | None]:
        return [*super().build(), details_button(self.app, self._cause)]
