"""This module defines every event of a session's log, and who may see each one and each of its fields.

Blinding, the broadcast and the export all derive from these marks (see `disclosure`). To add an event, define it here.
"""

from typing import Annotated, Any, ClassVar, Literal

import msgspec
from msgspec import Meta

from game.store.io.records import Record
from game.store.sessions.disclosure import (
    BROADCAST,
    BROADCAST_UNLESS_BLIND,
    EXPORTED,
    PRIVATE,
    SHARED,
    UNBLINDS,
    Disclosure,
)
from game.store.sessions.game_settings import GameSettings
from game.store.sessions.header import Ending
from game.store.sessions.summary import Count, Summary

Time = Annotated[float, Meta(gt=-1e8, lt=1e8)]
Level = Annotated[int, Meta(ge=1, lt=10**6)]
ReasonValues = dict[str, int | str]
InputChange = tuple[int, int | None, int | None, int, int, int]
"""A change of the controls holds its tick, then x, y, dx, dy and press."""


class Event(Record, tag_field="type", kw_only=True):
    """An event is one line of the log. A `tick` is a step of 1/60 s, counted from the start of its block."""

    disclosure: ClassVar[Disclosure] = PRIVATE
    """This says where the event as a whole may go."""
    t: Time = -1.0
    """The session sets this to the seconds since its start, when it logs the event."""

    @property
    def type(self) -> str:
        """Return the word that names this kind of event in logs, exports and broadcasts."""
        return str(self.__struct_config__.tag)

    @property
    def unblinds(self) -> bool:
        """Return whether its mere presence could give away the arm of a study."""
        return UNBLINDS in self.disclosure


class StudyPlace(Record):
    """This places a block in a protocol. Outside one, all its fields are None."""

    step: int | None = None
    arm: str | None = None
    """This is the arm's code, which says nothing without the study's key."""
    period: int | None = None


class BlockStarted(Event, tag="block"):
    """A block has begun."""

    disclosure = BROADCAST
    index: Annotated[int, BROADCAST]
    kind: Annotated[str, BROADCAST]
    seconds: int | float | None
    name: Annotated[str, BROADCAST_UNLESS_BLIND]
    label: Annotated[str | None, BROADCAST_UNLESS_BLIND]
    run: Annotated[int | str | None, BROADCAST_UNLESS_BLIND]
    details: StudyPlace
    settings: Any
    """A game has `GameSettings`, and any other block a table of its own."""

    def __post_init__(self) -> None:
        settings = msgspec.convert(self.settings, GameSettings if self.kind == "game" else dict[str, Any])
        msgspec.structs.force_setattr(self, "settings", settings)

    @property
    def game(self) -> GameSettings | None:
        """Return its settings if it is a game."""
        return self.settings if isinstance(self.settings, GameSettings) else None


class BlockEnded(Event, tag="block_end"):
    """A block has ended, with counts, scores or an answer as its result."""

    disclosure = BROADCAST
    index: Annotated[int, BROADCAST]
    complete: Annotated[bool, BROADCAST]
    result: dict[str, Any]


class BlockLabelled(Event, tag="label"):
    """A rating or a choice has labelled the EEG of an earlier block, or only a `part` of it."""

    block: int
    label: str | None
    part: tuple[Time, Time] | None = None


class Inputs(Event, tag="inputs"):
    """The controls changed in these ways up to the tick `until`."""

    until: Count
    changes: list[InputChange]


class OutcomeSeen(Event, tag="outcome"):
    """Something happened in a game or a task. A note is not counted."""

    disclosure = SHARED
    tick: Count
    level: Annotated[Level | None, SHARED | UNBLINDS]
    kind: Annotated[Literal["success", "failure", "penalty", "note"], SHARED]
    name: Annotated[str, SHARED]
    detail: Annotated[dict[str, Any], SHARED | UNBLINDS]

    @property
    def unblinds(self) -> bool:
        """Return True for a note, since a game may note that it has changed speed."""
        return self.kind == "note"


class Observed(Record):
    """This is what the controller was told of one stretch of play, as in `bci.Observation`."""

    level: Annotated[Level, EXPORTED]
    seconds: Annotated[float, EXPORTED]
    successes: Annotated[Count, EXPORTED]
    failures: Annotated[Count, EXPORTED]
    penalties: Annotated[Count, EXPORTED]
    engagement: tuple[float | None, ...]


class ModelEvidence(Record):
    """This is what was proven of the model behind a decision's estimates, as in `bci.EegEvidence`."""

    accuracy: float
    kind: str


class DecisionMade(Event, tag="decision"):
    """The controller has chosen the next level."""

    disclosure = SHARED | UNBLINDS
    tick: Count
    observation: Annotated[Observed, EXPORTED]
    eeg: ModelEvidence | None
    level: Annotated[Level, SHARED]
    used_eeg: Annotated[bool, SHARED]
    reason: Annotated[str, SHARED]
    code: Annotated[str, SHARED] = ""
    """The code and its `values` let the reason be worded in another language. The first release stored neither."""
    values: Annotated[ReasonValues, EXPORTED] = msgspec.field(default_factory=dict)
    level_without_eeg: Annotated[Level | None, EXPORTED] = None
    """The controller's twin, which has never had EEG, chose this level. It is None where no twin ran."""
    offer_rest: Annotated[bool, EXPORTED] = False
    """Engagement had lapsed for long enough to offer a rest."""


class PaceAnswered(Event, tag="pace"):
    """The player has said that the pace is too slow, just right or too fast. Only what came of it unblinds."""

    disclosure = SHARED
    pace: Annotated[Literal["slow", "right", "fast"], SHARED]
    place: Annotated[Literal["rest", "pause"], SHARED]
    tick: Count
    """An answer in a pause came after this tick of its game."""
    observation: Annotated[Observed | None, EXPORTED | UNBLINDS]
    """The controller got this play, since the last decision, together with the answer."""
    level: Annotated[Level | None, SHARED | UNBLINDS]
    reason: Annotated[str, SHARED | UNBLINDS] = ""
    """It is empty in fixed and yoked play, where an answer changes nothing."""
    code: Annotated[str, SHARED | UNBLINDS] = ""
    values: Annotated[ReasonValues, EXPORTED | UNBLINDS] = msgspec.field(default_factory=dict)


class SteadyingChanged(Event, tag="steadying"):
    """The player has changed the steadying of their hand, which holds from after this tick of the game."""

    disclosure = EXPORTED
    tick: Count
    smoothing: Annotated[int, Meta(ge=0, le=2), EXPORTED]


class CallsSpoken(Event, tag="calls_spoken"):
    """The calls of this game are read aloud from this tick on, which is an assist."""

    disclosure = EXPORTED
    tick: Count


class ControllerFailed(Event, tag="controller_failed"):
    """A controller plug-in has raised an error, and a built-in controller has taken over."""

    disclosure = EXPORTED | UNBLINDS
    update: Count
    """The plug-in had dealt with this many observations."""
    controller: Annotated[str, EXPORTED]
    fallback: Annotated[str, EXPORTED]
    problem: str


class PlayerAbsent(Event, tag="absent"):
    """Nobody was at the controls after the tick `since`, so the outcomes up to `tick` do not count."""

    tick: Count
    since: Count
    uncounted: dict[str, Count]


class Paused(Event, tag="pause"):
    """The block stands still until it is resumed."""

    disclosure = BROADCAST
    reason: str = "asked"


class Resumed(Event, tag="resume"):
    """A pause has ended."""

    disclosure = BROADCAST


class InputDeviceUsed(Event, tag="device"):
    """The player has taken up another input device."""

    disclosure = EXPORTED
    device: Annotated[str, EXPORTED]


class HeadsetConnected(Event, tag="connected", kw_only=True):
    """A headset has connected."""

    disclosure = EXPORTED
    kind: Annotated[str | None, EXPORTED] = None
    device: Annotated[str | None, EXPORTED] = None
    channels: tuple[str, ...] = ()
    sfreq: Annotated[float | None, EXPORTED] = None
    simulated: Annotated[bool, EXPORTED]
    replayed: Annotated[bool, EXPORTED] = False


class ModelUsed(Event, tag="model", kw_only=True):
    """This model gives the estimates from now on."""

    disclosure = EXPORTED
    id: Annotated[str | None, EXPORTED] = None
    pipeline: Annotated[str | None, EXPORTED] = None
    kind: Annotated[str | None, EXPORTED] = None
    classes: tuple[str, ...] = ()
    accuracy: Annotated[float | None, EXPORTED] = None
    trusted: Annotated[bool, EXPORTED]
    pooled: Annotated[bool, EXPORTED] = False


class EegWindow(Event, tag="window"):
    """One second of EEG has been judged, and has an estimate if a model could give one."""

    end: Time
    usable: bool
    engagement: float | None
    probabilities: dict[str, float] | None = None
    bad: dict[str, str] = msgspec.field(default_factory=dict)
    """This gives the state of each bad channel by its row."""


class SignalLost(Event, tag="gap"):
    """The EEG has become unusable."""

    disclosure = SHARED
    state: Annotated[str | None, EXPORTED] = None
    problem: str | None = None
    """It can name a stream or a path, and so stays private."""


class SignalBack(Event, tag="gap_end"):
    """The EEG is usable again."""

    disclosure = SHARED


class CameraChanged(Event, tag="camera"):
    """The camera has come on or been lost."""

    state: str | None
    source: str | None
    use: str | None
    problem: str | None


class Blinked(Event, tag="blink"):
    """The camera saw a blink."""

    disclosure = EXPORTED
    onset: Annotated[Time, EXPORTED]
    seconds: Annotated[float, EXPORTED]


class EyesMeasured(Event, tag="eyes"):
    """The camera measured the eye aspect ratio for about a second, of which it saw the face for `seen` seconds."""

    start: Time
    end: Time
    seen: float
    mean: float
    sd: float
    pictures: int = 0


class VideoStarted(Event, tag="video_onset"):
    """A video's first picture is shown."""

    disclosure = SHARED


class VideoEnded(Event, tag="video_end"):
    """A video's last picture is taken away."""

    disclosure = SHARED


class Deviated(Event, tag="deviation"):
    """A visit has departed from its protocol."""

    disclosure = EXPORTED
    deviation: Annotated[str, EXPORTED]
    words: str = ""
    """They could name anything, and so stay private."""
    step: int | None = None


class SessionEnded(Event, tag="end"):
    """The session has closed. One that was killed has no such event."""

    disclosure = BROADCAST
    ending: Annotated[Ending, BROADCAST]
    summary: Annotated[Summary | None, UNBLINDS] = None


EVENT_TYPES: tuple[type[Event], ...] = tuple(Event.__subclasses__())
