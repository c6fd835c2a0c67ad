"""This block shows a researcher's own video, silently."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from game.camera import video_files
from game.camera.video_player import VideoPlayer
from game.errors import GameError
from game.rules.base import TICK_RATE, Controls, Outcome
from game.session.blocks.base import Block
from game.session.context import BlockContext
from game.store.sessions.events import VideoEnded, VideoStarted


def check_video(path: Path) -> None:
    """Raise GameError if the extra is missing or the file cannot be played."""
    video_files.check_video(path)


class VideoBlock(Block):
    """A video ends after `seconds`, or with the file. The block's ticks are its clock, so a pause holds it still."""

    def __init__(self, path: Path, seconds: float | None) -> None:
        super().__init__("video", seconds, file=path.name)
        self._path = path

    @property
    def done(self) -> bool:
        return super().done or self.video_player.ended

    @property
    def shortfall(self) -> str | None:
        """Return why it ended more than a second early, as the end of a sentence."""
        shown = self.ticks / TICK_RATE
        if not (self.video_player.ended and self.seconds and shown < self.seconds - 1):
            return None
        return f"{'was damaged' if self.video_player.problem else 'ended'} after {shown:.0f} s of {self.seconds:.0f} s"

    def begin(self, context: BlockContext) -> None:
        super().begin(context)
        self.video_player = VideoPlayer(self._path, threaded=not context.stepped_clock)

    def step(self, controls: Controls) -> Sequence[Outcome]:
        """Show the next picture. Time starts with the first picture, however long that takes to decode."""
        begun = self.video_player.n_due > 0
        self.ticks += begun
        if not super().done:
            self.video_player.seek(self.ticks / TICK_RATE)
        if self.video_player.n_due and not begun:
            self.context.log(VideoStarted())
        elif self.video_player.problem and self.video_player.ended and not begun:
            raise GameError(self.video_player.problem)
        return ()

    def end(self) -> Mapping[str, Any]:
        video_player = self.video_player
        video_player.close()
        if video_player.n_due:
            self.context.log(VideoEnded())
        return {
            "seconds": round(self.ticks / TICK_RATE, 3),
            "pictures": video_player.n_due,
            "skipped": video_player.n_due - video_player.n_shown,
            "problem": video_player.problem if video_player.ended else None,
        }
