"""This module defines a session's header, and the words for its purpose, mode and ending."""

from enum import StrEnum
from typing import Annotated, Any

import msgspec

from game.rules.base import BotTraits
from game.store.computer import Site
from game.store.io.records import Record
from game.store.sessions.stand_ins import StandIns, stand_ins


class Purpose(StrEnum):
    """The purpose says why a session was run."""

    PLAY = "play"
    PRACTICE = "practice"
    CALIBRATION = "calibration"
    TRAINING = "training"
    MONITOR = "monitor"
    PROTOCOL = "protocol"
    DEMO = "demo"
    REPLAY = "replay"


class Mode(StrEnum):
    """The mode says what sets the level of a game."""

    ADAPTIVE = "adaptive"
    """A controller follows the play and, under a trusted model, the EEG."""
    PERFORMANCE = "performance"
    """A controller follows the play and ignores the EEG."""
    FIXED = "fixed"
    YOKED = "yoked"
    """The levels are copied from another session."""
    SHAM = "sham"
    """A controller follows the play, and estimates from another time. Only a study's arm has this mode."""

    @property
    def follows_player(self) -> bool:
        """Return whether the level responds to the person who is playing."""
        return self in (Mode.ADAPTIVE, Mode.PERFORMANCE, Mode.SHAM)


ORDINARY_MODES = tuple(mode for mode in Mode if mode != Mode.SHAM)


class Ending(StrEnum):
    """The ending says how a session came to a close."""

    FINISHED = "finished"
    STOPPED = "stopped"
    """The user stopped it."""
    GAP = "gap"
    """A pause or a rest went on too long."""
    INTERRUPTED = "interrupted"
    """It crashed, or is still running."""


class Versions(Record):
    """These are the versions of the software that ran a session."""

    barnstorm: str | None = None
    python: str | None = None


class Header(Record):
    """The header holds what is known of a session before it starts."""

    purpose: Purpose = Purpose.PLAY
    started: str = ""
    """The local time is in ISO form."""
    versions: Versions = Versions()
    seed: int | None = None
    eeg: str = "none"
    """This is the kind of source, such as `lsl` or `replay`, without its name or path."""
    bot: BotTraits | None = None
    stepped: bool = False
    comfort: dict[str, Any] = msgspec.field(default_factory=dict)
    yoke: str | None = None
    """Yoked play names the session that it follows."""
    protocol: str | None = None
    digest: str | None = None
    visit: int | None = None
    scale: int | float = 1
    study: str | None = None
    blind: str | None = None
    """A session of a blind study holds that study's id."""
    today: bool = False
    """It is Today's flight, which mixes several games."""
    position: Annotated[int, msgspec.Meta(ge=0, lt=10**9)] | None = None
    """Ordinary play flies towards the stop at this position on the route. The first release had no route."""
    site: Site | None = None
    """It was at the clinic or at home. The first release did not say."""

    @property
    def replayed_eeg(self) -> bool:
        """Return whether the EEG came from a file, which makes it no more the player's than a simulation is."""
        return self.eeg == "replay"

    @property
    def stand_ins(self) -> StandIns:
        """Return the stand-ins that were known at the start. A source may yet turn out to be simulated."""
        return stand_ins(
            bot=self.bot is not None, simulated_eeg=self.eeg == "simulated", replayed_eeg=self.replayed_eeg
        )
