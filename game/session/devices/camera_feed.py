"""Carries what the camera sees into one session: blinks to its log, and the hand to Grab-Drag-Drop."""

import statistics
from typing import TYPE_CHECKING

from game.camera.eyes import LONGEST_STEP, BlinkFinder, aspect_ratio
from game.camera.landmarks import Landmarks
from game.rules.base import Controls
from game.rules.registry import describe
from game.session.devices.hand_control import HandControl

if TYPE_CHECKING:
    from game.session.session import Session


class CameraFeed:
    """Without a camera it does nothing."""

    def __init__(self, session: "Session") -> None:
        self._session = session
        self.hand: HandControl | None = None
        """While the hand may steer."""
        self._block: object = None
        self._state: str | None = None
        self._blinks = BlinkFinder()
        self._face_at: float | None = None
        self._start, self._seen, self._ratios = 0.0, 0.0, list[float]()

    @property
    def invites(self) -> bool:
        """A hand could steer, and nothing else has yet."""
        return self.hand is not None and self.hand.invites and not self.lost

    @property
    def has_controls(self) -> bool:
        """The hand steers, or is waited for."""
        return self.invites or (self.hand is not None and self.hand.steering)

    @property
    def lost(self) -> bool:
        """A camera is wanted and gives nothing: time for the quiet sign."""
        return self._state == "lost"

    def steer(self, controls: Controls) -> Controls:
        """Call it at every tick. The result is logged like any controls, so a replay needs no camera."""
        session, camera = self._session, self._session.rig.camera
        if camera is None:
            self._note_state(session.rig.camera_problem and "lost", session.rig.camera_problem)
            return controls
        self._follow_block("hand" in camera.setup.jobs)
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
            self._session.log("eyes", pictures=len(self._ratios), **_rounded(facts))
        self._seen, self._ratios = 0.0, []

    def _follow_block(self, allowed: bool) -> None:
        block = self._session.block
        game = block.settings.get("game")
        wanted = allowed and game and describe(game).hand_control and not self._session.bot_in_control
        if not wanted:
            self.hand = None
        elif self.hand is None or block is not self._block:
            self.hand = HandControl(self._session, self.hand)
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
        if blink := self._blinks.see(time, ratio):
            self._session.log("blink", **_rounded(blink._asdict()))
        if self._seen >= 1 - 1e-6:
            self.flush()

    def _note_state(self, state: str | None, problem: str | None) -> None:
        if state != self._state:
            self._state = state
            setup = self._session.rig.camera and self._session.rig.camera.setup
            source = setup and ("file" if setup.number is None else "camera")
            self._session.log("camera", state=state, source=source, use=setup and setup.use, problem=problem)


def _rounded(facts: dict[str, float]) -> dict[str, float]:
    return {name: round(value, 5) for name, value in facts.items()}
