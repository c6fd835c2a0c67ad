"""A person can try the camera before relying on it in a game."""

from collections.abc import Sequence
from contextlib import ExitStack, closing
from typing import TYPE_CHECKING

import pygame

from game.camera.eyes import BlinkFinder, aspect_ratio
from game.camera.hand import HandPointer
from game.camera.landmarks import Landmarks
from game.camera.setup import CameraSetup
from game.session.devices.clock import real_clock
from game.session.devices.hand_control import LOST_SECONDS
from game.text import tr, translate
from game.ui import theme
from game.ui.appearance import ExactColour
from game.ui.page import Page
from game.ui.pen import Pen
from game.ui.sequence import Steps, wait_for
from game.ui.widgets import Button, Column, Notice, Picture, Row, Text, Widget

if TYPE_CHECKING:
    from game.camera.camera import Camera


def try_camera(setup: CameraSetup) -> Steps[None]:
    """Start the camera off the window's thread, show its preview, and release it afterwards."""
    with ExitStack() as opened:

        def start() -> "Camera":
            from game.camera.camera import Camera

            return opened.enter_context(closing(Camera(setup, real_clock)))

        if camera := (yield from wait_for(tr("camera.starting"), start)):
            yield CameraPreview(camera)


class CameraPreview(Page):
    """This page shows what the camera sees, like a mirror, and the hand and blinks that are found in it."""

    width = 1600
    anchor = (0.5, 0.0)
    interval = 1 / 20

    def __init__(self, camera: "Camera") -> None:
        self.title, self._camera = tr("camera.try"), camera
        camera.wants_hand = True
        self._hand: HandPointer | None = None
        self._finder, self._blinks = BlinkFinder(), 0
        self._face_at: float | None = None

    def update(self, seconds: float) -> None:
        for landmarks in self._camera.poll():
            self._follow(landmarks)
        super().update(seconds)

    def build(self) -> Sequence[Widget | None]:
        if problem := self._camera.problem:
            return [Notice(translate(problem), "warning")]
        jobs = self._camera.setup.jobs
        findings = Column(
            self._about_hand() if "hand" in jobs else None,
            self._about_face() if "blinks" in jobs else None,
            Text(tr("camera.trial.private"), theme.SMALL, theme.MUTED),
        )
        return [Row(Picture(self._draw, 520, 640), findings)]

    def buttons(self) -> Sequence[Widget | None]:
        return [Button(tr("ui.done"), self.back, primary=True, icon="tick")]

    def _follow(self, landmarks: Landmarks) -> None:
        if landmarks.hand and self._hand:
            self._hand.update(landmarks.time, landmarks.hand)
        elif landmarks.hand:
            self._hand = HandPointer(landmarks.time, landmarks.hand)
        elif self._hand and landmarks.time - self._hand.last_seen > LOST_SECONDS:
            self._hand = None
        if landmarks.eyes and (ratio := aspect_ratio(landmarks.eyes)) is not None:
            self._face_at = landmarks.time
            self._blinks += self._finder.update(landmarks.time, ratio) is not None
        elif self._face_at is not None and landmarks.time - self._face_at > LOST_SECONDS:
            self._face_at = None

    def _about_hand(self) -> Notice:
        if self._hand is None:
            return Notice(tr("camera.trial.no_hand"))
        return Notice(tr("camera.trial.closed" if self._hand.closed else "camera.trial.open"), "good")

    def _about_face(self) -> Notice:
        if self._face_at is None:
            return Notice(tr("camera.trial.no_face"))
        return Notice(tr("camera.trial.face", blinks=self._blinks), "good")

    def _draw(self, pen: Pen, rect: pygame.Rect) -> None:
        from game.screens.session.video import draw_picture

        pen.box(rect, ExactColour(theme.INK))
        if (latest := self._camera.latest) is None:
            pen.icon("camera", rect.height // 4, ExactColour(theme.PAPER), center=rect.center)
            return
        pixels, landmarks = latest
        shown = draw_picture(pen.surface, rect.inflate(-pen.px(24), -pen.px(24)), pixels[:, ::-1].copy())
        for x, y in landmarks.hand.image_points if landmarks.hand else ():
            if shown.collidepoint(centre := (shown.right - x * shown.width, shown.top + y * shown.height)):
                pygame.draw.aacircle(pen.surface, theme.INK, centre, pen.px(8))
                pygame.draw.aacircle(pen.surface, theme.WHITE, centre, pen.px(5))
