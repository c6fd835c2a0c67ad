"""This module shows the blocks in which the player has nothing to do."""

from collections.abc import Sequence

from game.screens.headset.confirming import confirm_button
from game.screens.session.base import BlockPage
from game.store.sessions.header import Purpose
from game.text import tr
from game.ui.widgets import Button, Progress, Text, Widget


class Connecting(BlockPage):
    """This page waits for the headset, and offers to play without it."""

    interval = 0.1

    def build(self) -> Sequence[Widget | None]:
        self.title = tr("session.connecting.title")
        headset = self.session.rig.headset
        confirm = confirm_button(self.app, headset.monitor) if headset else None
        return [Text(tr("session.connecting.text")), Progress(self.block.progress), confirm]

    def buttons(self) -> Sequence[Widget | None]:
        optional = self.session.plan.purpose in (Purpose.PLAY, Purpose.DEMO)
        without = Button(tr("session.connecting.without"), self.session.rig.drop_headset, primary=True)
        return [self.leave_button(), without if optional else None]


class Work(BlockPage):
    """This page waits while a model is trained or adapted."""

    def build(self) -> Sequence[Widget | None]:
        self.title = tr("session.work.title")
        task = self.block.settings["task"]
        return [Text(tr(f"session.work.{task if task in ('training', 'adapting', 'demo', 'saving') else 'other'}"))]
