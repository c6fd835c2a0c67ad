"""This module carries what the camera sees into one session: blinks to its log, and the hand to Grab-Drag-Drop."""

import statistics

from game.camera.eyes import LONGEST_STEP, BlinkFinder, aspect_ratio
from game.camera.landmarks import Landmarks
from game.rules.base import Controls
from game.rules.registry import describe
from game.session.blocks.base import Block
from game.session.blocks.game import GameBlock
from game.session.context import DeviceContext
from game.session.devices.hand_control import HandControl
from game.session.devices.rig import Rig
from game.store.sessions.events import Blinked, CameraChanged, EyesMeasured


class CameraFeed:
    """The feed polls the rig's camera for the hand and the eyes. Without a camera it does nothing."""

    def __init__(self, session: DeviceContext, rig: Rig) -> None:
        self._session, self._rig = session, rig
        self.hand: HandControl | None = None
        """It exists while the hand may steer."""
        self._block: object = None
        self._state: str | None = None
        self._blinks = BlinkFinder()
        self._face_at: float | None = None
        self._start, self._seen, self._ratios = 0.0, 0.0, list[float]()

    @property
    def invites(self) -> bool:
        """Return whether a hand could steer, and nothing else has yet."""
        return self.hand is not None and self.hand.invites and not self.lost

    @property
    def has_controls(self) -> bool:
        """Return whether the hand steers, or is waited for."""
        return self.invites or (self.hand is not None and self.hand.steering)

    @property
    def lost(self) -> bool:
        """Return whether a camera is wanted and gives nothing."""
        return self._state == "lost"

    def steer(self, controls: Controls, block: Block, *, bot_in_control: bool) -> Controls:
        """Return this tick's controls, which may be the hand's. They are logged, so a replay needs no camera."""
        session, camera = self._session, self._rig.camera
        if camera is None:
            self._note_state(self._rig.camera_problem and "lost", self._rig.camera_problem)
            return controls
        self._follow_block(block, "hand" in camera.setup.jobs and not bot_in_control)
        camera.wants_hand = self.hand is not None
        sights, problem = camera.poll(), camera.problem
        self._note_state("lost" if problem else "on" if sights else self._state, problem)
        for sight in sights:
            if self.hand:
                self.hand.see(sight)
            self._see_eyes(sight)
        controls = self.hand.steer(controls) if self.hand else controls
        if self.hand and self.hand.steering and not session.paused:
            session.use_device("camera")
        return controls

    def flush(self) -> None:
        """Log the eye aspect ratio since the last time. Call it before a block ends."""
        if self._ratios and self._face_at is not None:
            facts = {
                "start": self._start,
                "end": self._face_at,
                "seen": self._seen,
                "mean": statistics.fmean(self._ratios),
                "sd": statistics.pstdev(self._ratios),
            }
            self._session.log(EyesMeasured(pictures=len(self._ratios), **_rounded(facts)))
        self._seen, self._ratios = 0.0, []

    def _follow_block(self, block: Block, allowed: bool) -> None:
        if not (allowed and isinstance(block, GameBlock) and describe(block.setup.ladder.game).hand_control):
            self.hand = None
        elif self.hand is None or block is not self._block:
            self.hand = HandControl(self._session, self._rig.clock, block, self.hand)
        self._block = block

    def _see_eyes(self, sight: Landmarks) -> None:
        time, ratio = sight.time - self._session.origin, sight.eyes and aspect_ratio(sight.eyes)
        if not isinstance(ratio, float) or time < 0:
            return
        if self._face_at is None or not 0 < time - self._face_at <= LONGEST_STEP:
            self.flush()
        else:
            self._start = self._start if self._ratios else self._face_at
            self._seen += time - self._face_at
            self._ratios.append(ratio)
        self._face_at = time
        if blink := self._blinks.update(time, ratio):
            self._session.log(Blinked(**_rounded(blink._asdict())))
        if self._seen >= 1 - 1e-6:
            self.flush()

    def _note_state(self, state: str | None, problem: str | None) -> None:
        if state != self._state:
            self._state = state
            setup = self._rig.camera.setup if self._rig.camera else None
            source = ("file" if setup.number is None else "camera") if setup else None
            self._session.log(CameraChanged(state, source, setup.use if setup else None, problem))


def _rounded(facts: dict[str, float]) -> dict[str, float]:
    return {name: round(value, 5) for name, value in facts.items()}
