"""The block that shows a researcher's own video, silently."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from game.camera import footage
from game.camera.projector import Projector
from game.errors import GameError
from game.rules.base import TICK_RATE, Controls, Outcome
from game.session.blocks.base import Block

if TYPE_CHECKING:
    from game.session.session import Session


def check_video(path: Path) -> None:
    """A GameError if the extra is missing or the file cannot be played."""
    footage.check(path)


class VideoBlock(Block):
    """It ends after `seconds`, or with the file. The block's ticks are its clock, so a pause holds it still."""

    engagement = 0.4

    def __init__(self, path: Path, seconds: float | None) -> None:
        super().__init__("video", seconds, file=path.name)
        self._path = path

    @property
    def done(self) -> bool:
        return super().done or self.projector.ended

    @property
    def shortfall(self) -> str | None:
        """Why it ended more than a second early, as the end of a sentence."""
        shown = self.ticks / TICK_RATE
        if not (self.projector.ended and self.seconds and shown < self.seconds - 1):
            return None
        return f"{'was damaged' if self.projector.problem else 'ended'} after {shown:.0f} s of {self.seconds:.0f} s"

    def begin(self, session: "Session") -> None:
        super().begin(session)
        self.projector = Projector(self._path, threaded=not session.rig.stepped)

    def step(self, controls: Controls) -> Sequence[Outcome]:
        """Its time starts with the first picture, however long that takes to decode."""
        begun = self.projector.passed > 0
        self.ticks += begun
        if not super().done:
            self.projector.seek(self.ticks / TICK_RATE)
        if self.projector.passed and not begun:
            self.session.log("video_onset")
        elif self.projector.problem and self.projector.ended and not begun:
            raise GameError(self.projector.problem)
        return ()

    def end(self) -> Mapping[str, Any]:
        projector = self.projector
        projector.close()
        if projector.passed:
            self.session.log("video_end")
        return {
            "seconds": round(self.ticks / TICK_RATE, 3),
            "pictures": projector.passed,
            "skipped": projector.passed - projector.shown,
            "problem": projector.problem if projector.ended else None,
        }
