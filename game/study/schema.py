"""These records define what a protocol file may say. docs/research/protocols.md explains each setting."""

import hashlib
import json
from collections.abc import Iterator
from typing import Annotated, Any, Literal

from msgspec import Meta, Struct, field
from msgspec.structs import fields

from bci.translatable import Translatable
from game.rules.ladder import Ladder
from game.rules.registry import DEFAULT_GAME
from game.store.studies.study import MOST_SITES
from game.study.checking import Line, Name, Paragraphs, Settings, checked_by
from game.study.measures import Measure
from game.study.questionnaires import Questionnaire
from game.study.schedule import HomePlay, Schedule

NAMED_LEVELS = ("easy", "optimal", "hard")
Mode = Literal["adaptive", "performance", "fixed", "yoked", "sham"]
Policy = Literal["retry", "wait", "flag"]
Seconds = Annotated[float, Meta(ge=1, le=4 * 3600)]
Levels = Annotated[list[Line], Meta(min_length=2, max_length=20)]

_LATER_SETTINGS = {
    "ask_pace", "scanning", "sensors", "design", "schedule", "sites", "strata", "block_sizes", "contrast", "measures",
    "measure",
}  # fmt: skip
"""These came after the first release. At their defaults they stay out of a digest, so that begun runs go on."""


def _check_level(value: Any) -> int | str:
    if value in NAMED_LEVELS or (type(value) is int and value >= 1):
        return value
    raise ValueError(Translatable('make it a whole number from 1, "easy", "optimal" or "hard"'))


def _check_requirement(value: Any) -> float | str:
    if value in ("trusted", "nothing") or (type(value) is float and 0 < value < 1):
        return value
    raise ValueError(Translatable('make it "trusted", "nothing" or an accuracy such as 0.75'))


class BlockTable(Settings, frozen=True, kw_only=True, tag_field="kind"):
    """A block table is one `[[block]]` or `[[part.NAME]]` of the file. Its `kind` decides what else it may say."""

    @property
    def kind(self) -> str:
        return str(self.__struct_config__.tag)


class StepSpec(BlockTable, frozen=True, kw_only=True):
    """A step's specification describes something that the person does, as opposed to the order of such things."""

    name: Name | None = None
    needs_eeg: bool = False


class Task(StepSpec, frozen=True, kw_only=True):
    """A task is a timed activity or rest, whose EEG is analysed and may carry a label."""

    seconds: Seconds
    label: Name | None = None


class Game(Task, frozen=True, kw_only=True, tag="game"):
    """The person plays one of the games."""

    game: Name | None = None
    ladder: Line | None = None
    level: Annotated[int | str, checked_by(_check_level)] = "optimal"
    mode: Literal["adaptive", "performance", "fixed", "arm"] = "fixed"
    trials: Annotated[int, Meta(ge=1, le=10_000)] | None = None
    options: dict[Name, bool] = field(default_factory=dict)


class Search(Task, frozen=True, kw_only=True, tag="search"):
    """The person searches for symbols."""

    layout: Literal["large", "published"] = "large"


class Fixation(Task, frozen=True, kw_only=True, tag="fixation"):
    """The person looks at a cross, or follows a slow dot or a hopping one."""

    moving: bool = False
    scanning: bool = False


class Rest(Task, frozen=True, kw_only=True, tag="rest"):
    """The person rests with closed eyes."""


class Video(Task, frozen=True, kw_only=True, tag="video"):
    """The person watches a video that the site supplies."""

    file: Line


class Calibration(StepSpec, frozen=True, kw_only=True, tag="calibration"):
    """The person plays rising levels, from which their easy, optimal and hard levels are found."""

    game: Name | None = None
    ladder: Line | None = None
    seconds: Seconds = 25
    may_shorten: bool = False


class Instructions(StepSpec, frozen=True, kw_only=True, tag="instructions"):
    """The person reads a page of text."""

    title: Line = ""
    text: Paragraphs
    seconds: Seconds | None = None


class Break(StepSpec, frozen=True, kw_only=True, tag="break"):
    """The person takes a break."""

    seconds: Seconds
    text: Paragraphs = ""
    since_task: bool = False


class Questions(StepSpec, frozen=True, kw_only=True, tag="questionnaire"):
    """The person answers a questionnaire."""

    questionnaire: Name
    given: dict[Name, float] = field(default_factory=dict)
    labels: bool = False


class Measurement(StepSpec, frozen=True, kw_only=True, tag="measure"):
    """The operator enters one of the protocol's measures. It runs as a questionnaire of that one number."""

    measure: Name


class Playback(StepSpec, frozen=True, kw_only=True, tag="playback"):
    """The person watches their earlier games, and picks the stretch that gets a label."""

    of: Name
    label: Name
    seconds: Seconds = 30
    text: Line = ""


class Train(StepSpec, frozen=True, kw_only=True, tag="train"):
    """A model is fitted to the labelled EEG since the last training or test."""

    pipeline: Name = "default"
    model: Literal["task", "flow"] = "task"
    require: Annotated[float | str, checked_by(_check_requirement)] = "trusted"
    sensors: Literal["all", "posterior"] = "all"


class Test(StepSpec, frozen=True, kw_only=True, tag="test"):
    """The model is scored on the labelled EEG since its training."""


class Guess(StepSpec, frozen=True, kw_only=True, tag="guess"):
    """Someone guesses which arm was played. It is never written, since it follows a blind protocol's arms itself."""

    who: Literal["player", "operator"]


class NextVisit(BlockTable, frozen=True, kw_only=True, tag="visit"):
    """The visit ends here, and what follows belongs to the next."""


class Group(BlockTable, frozen=True, kw_only=True, tag="group"):
    """A group runs named parts in some order, once or several times."""

    parts: Annotated[list[Name], Meta(min_length=1, max_length=50)]
    order: Literal["listed", "random", "alternating", "counterbalanced"] = "listed"
    repeat: Annotated[int, Meta(ge=1, le=100)] = 1
    between: Name | None = None
    needs_eeg: bool = False


class Arms(BlockTable, frozen=True, kw_only=True, tag="arms"):
    """One part runs once for each arm, in a balanced order. In parallel groups it runs in the person's own arm."""

    part: Name
    between: Name | None = None


WrittenStep = (
    Game | Search | Fixation | Rest | Video | Calibration | Instructions | Break | Questions | Playback | Train | Test
)
Entry = WrittenStep | Measurement | NextVisit | Group | Arms
Entries = Annotated[list[Entry], Meta(min_length=1, max_length=500)]


class Arm(Settings, frozen=True, kw_only=True):
    """An arm is one of the ways of setting the level that a study compares."""

    mode: Mode
    controller: Name | None = None
    optional: bool = False

    @property
    def uses_eeg(self) -> bool:
        """Return whether its controller is fed estimates, live or shifted in time."""
        return self.mode in ("adaptive", "sham")


class EegRules(Settings, frozen=True, kw_only=True):
    """These rules say what a visit does when the headset or the model fails."""

    required: bool = False
    untrusted: Policy = "flag"
    lost: Policy = "flag"
    tolerance: Annotated[float, Meta(ge=0, le=1)] = 0.2
    patience: Annotated[float, Meta(ge=1, le=540)] = 120


class ProtocolFile(Settings, frozen=True, kw_only=True):
    """A protocol file holds a protocol as its author wrote it, with ladders and questionnaires only named."""

    format: int = 1
    title: Line = ""
    game: Name = DEFAULT_GAME
    ladder: Line = "standard"
    controller: Name = "default"
    blind: bool = False
    ask_pace: bool = False
    primary: Line | None = None
    eeg: EegRules = field(default_factory=EegRules)
    arms: Annotated[dict[Name, Arm], Meta(max_length=8)] = field(default_factory=dict)
    block: Entries
    part: Annotated[dict[Name, Entries], Meta(max_length=200)] = field(default_factory=dict)
    design: Literal["crossover", "parallel"] = "crossover"
    schedule: Schedule | None = None
    sites: Annotated[list[Name], Meta(max_length=MOST_SITES)] | None = None
    strata: Annotated[dict[Name, Levels], Meta(max_length=6)] | None = None
    """Parallel groups are balanced within each site and each combination of these factors' levels."""
    block_sizes: Annotated[list[Annotated[int, Meta(ge=2, le=48)]], Meta(min_length=1, max_length=6)] | None = None
    contrast: Annotated[list[Name], Meta(min_length=2, max_length=2)] | None = None
    measures: Annotated[dict[Name, Measure], Meta(max_length=50)] | None = None

    @property
    def parallel(self) -> bool:
        return self.design == "parallel"

    @property
    def home(self) -> HomePlay | None:
        return self.schedule.home if self.schedule else None

    def visit_name(self, number: int) -> str:
        """Return the schedule's name for a visit, or else one made of its number."""
        visits = self.schedule.visit if self.schedule else []
        return visits[number - 1].name if number <= len(visits) else f"visit{number}"

    def entries(self) -> Iterator[tuple[str, Entry]]:
        """Yield every block table as it is written, after its place in the file."""
        for where, entries in (("block", self.block), *((f"part.{name}", each) for name, each in self.part.items())):
            for number, entry in enumerate(entries, 1):
                yield f"{where} {number} ({entry.kind})", entry

    def ladder_key(self, spec: Game | Calibration) -> tuple[str, str]:
        """Return the names of the game and the ladder that a step uses."""
        game = spec.game or self.game
        return game, spec.ladder or (self.ladder if game == self.game else "standard")


class Protocol(ProtocolFile, frozen=True, kw_only=True):
    """A protocol has been checked and holds all that it needs but its videos, so that a study can freeze it."""

    name: str
    folder: str
    """The protocol's file was in this folder. It is empty on a computer that received the protocol from another."""
    ladders: dict[str, dict[str, Any]]
    questionnaires: dict[str, Questionnaire]

    @property
    def digest(self) -> str:
        """Return a short name for these settings, by which an unfinished run outside a study is found again."""
        return hashlib.sha256(json.dumps(self._content()).encode()).hexdigest()[:12]

    def has_settings_of(self, other: "Protocol") -> bool:
        """Return whether two protocols would run alike. Numbers are compared by value, so 120 equals 120.0."""
        ours, theirs = (json.loads(json.dumps(each._content())) for each in (self, other))
        return bool(ours == theirs) and list(self.arms) == list(other.arms)

    def ladder_of(self, spec: Game | Calibration) -> Ladder:
        return Ladder.from_json(self.ladders[" ".join(self.ladder_key(spec))])

    def _content(self) -> dict[str, Any]:
        return {name: value for name, value in _in_digest_order(self).items() if name not in ("folder", "name")}


def _in_digest_order(value: Any) -> Any:
    """Return settings as plain values. Folders are named by digests, so the order of the keys must never change."""
    if isinstance(value, dict):
        return {key: _in_digest_order(each) for key, each in value.items()}
    if isinstance(value, list):
        return [_in_digest_order(each) for each in value]
    if not isinstance(value, Struct):
        return value
    names = [
        each.name
        for each in fields(value)
        if not (each.name in _LATER_SETTINGS and getattr(value, each.name) == each.default)
    ]
    if isinstance(value, BlockTable):
        names.insert(len(type(value).__mro__[1].__struct_fields__), "kind")  # type: ignore[attr-defined]
    return {name: _in_digest_order(getattr(value, name)) for name in names}
