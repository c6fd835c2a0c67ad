"""This module decides when the therapist's area asks for its PIN again."""

from game.ui.scene import SceneStack
from game.ui.sequence import SceneSequence, Steps

IDLE_SECONDS = 300.0


class LockableArea(SceneSequence):
    """This sequence lies under the therapist's pages, and knows whether the therapist may have left them."""

    def __init__(self, steps: Steps[object]) -> None:
        super().__init__(steps)
        self._used_at: float | None = None
        self._left_to_player = False

    @property
    def unattended(self) -> bool:
        """Return whether a player has had the controls, or no page of the area has been used for a while."""
        return self._left_to_player or (self._used_at is not None and self.app.clock() - self._used_at > IDLE_SECONDS)

    def note_use(self) -> None:
        """Note that the therapist is there."""
        self._used_at, self._left_to_player = self.app.clock(), False

    def leave_to_player(self) -> None:
        """Note that a player takes the controls."""
        self._left_to_player = True

    def close_with_pages(self) -> None:
        """Close the area and everything that was opened in it."""
        self.app.back_to(self)
        self.close()


def open_area(app: SceneStack) -> LockableArea | None:
    """Return the therapist's area, if it is open."""
    return next((scene for scene in app.scenes if isinstance(scene, LockableArea)), None)


def leave_area_to_player(app: SceneStack) -> None:
    """Have the therapist's area, if it is open, ask for its PIN before it shows another page."""
    if area := open_area(app):
        area.leave_to_player()
