"""These records hold all that is needed to play a game block again."""

from typing import Annotated, Any

from msgspec import Meta, field

from game.rules.base import Assists
from game.store.io.records import Record
from game.store.sessions.disclosure import UNBLINDS
from game.store.sessions.header import Mode


class TwinSetup(Record):
    """The twin of a controller starts from what it would know if there had never been any EEG."""

    state: Any


class ControlSetup(Record):
    """This setup says how the difficulty is controlled, and what the controller knew at the start."""

    mode: Mode
    start_level: int
    controller: str = "default"
    limits: tuple[int, int] | None = None
    state: Any = None
    path: tuple[int, ...] = ()
    """Yoked play follows these levels: the first at the start, then one for each decision."""
    twin: TwinSetup | None = None
    """It is None until EEG has had a say in `state`."""
    donor: int | None = None
    """In a study, `path` came from the participant with this number."""
    donor_session: str | None = None


class GameSettings(Record):
    """These are the settings with which a game block really ran."""

    game: str
    ladder_name: str
    ladder: dict[str, Any]
    """The whole ladder is kept, in the form of a level file."""
    level: Annotated[int | None, UNBLINDS]
    seed: int
    assists: Assists
    options: dict[str, Any]
    wind_down: bool
    scenery: int
    control: Annotated[ControlSetup | None, UNBLINDS] = field(name="steering")
    """It is None where the level stays put without a controller, as in a calibration."""
    continues: Annotated[bool, UNBLINDS]
    """The controller goes on from an earlier block."""
    detects_absence: bool = field(name="watched", default=False)
    """Still controls were taken to mean that the player had left."""
    position: Annotated[int, Meta(ge=0, lt=10**9)] | None = None
    """It showed the way to the stop at this position on the route, in place of `scenery`."""

    @property
    def practice(self) -> bool:
        """Return whether it was a coached practice, whose trials wait for the player."""
        return bool(self.options.get("practice"))
