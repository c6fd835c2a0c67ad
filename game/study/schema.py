"""What a protocol file may say. docs/protocols.md explains each setting."""

import hashlib
import json
from collections.abc import Iterator
from typing import Annotated, Any, Literal

from pydantic import Field, PlainValidator, model_validator

from game.rules.ladder import Ladder
from game.study.checking import Checked, Format, Line, Name, Words
from game.study.questionnaires import Questionnaire

NAMED_LEVELS = ("easy", "optimal", "hard")
_KEYWORDS = {"kind", "game", "level", "mode", "controller", "order", "layout", "model", "require", "untrusted", "lost"}
Mode = Literal["adaptive", "performance", "fixed", "yoked"]
Policy = Literal["retry", "wait", "flag"]
Seconds = Annotated[float, Field(ge=1, le=4 * 3600)]


def _level(value: Any) -> int | str:
    if value in NAMED_LEVELS or (type(value) is int and value >= 1):
        return value
    raise ValueError('make it a whole number from 1, "easy", "optimal" or "hard"')


def _requirement(value: Any) -> float | str:
    if value in ("trusted", "nothing") or (type(value) is float and 0 < value < 1):
        return value
    raise ValueError('make it "trusted", "nothing" or an accuracy such as 0.75')


def _lower_keywords(node: Any, depth: int = 5) -> Any:
    if isinstance(node, dict) and depth:
        return {
            key: value.strip().lower()
            if key in _KEYWORDS and isinstance(value, str)
            else _lower_keywords(value, depth - 1)
            for key, value in node.items()
        }
    return [_lower_keywords(each, depth - 1) for each in node] if isinstance(node, list) and depth else node


class Spec(Checked):
    name: Name | None = None
    needs_eeg: bool = False


class Recorded(Spec):
    """A task or a rest, whose EEG may carry a label."""

    seconds: Seconds
    label: Name | None = None


class Game(Recorded):
    kind: Literal["game"]
    game: Name | None = None
    ladder: Line | None = None
    level: Annotated[Any, PlainValidator(_level)] = "optimal"
    mode: Literal["adaptive", "performance", "fixed", "arm"] = "fixed"
    trials: Annotated[int, Field(ge=1, le=10_000)] | None = None
    options: dict[Name, bool] = Field(default_factory=dict)


class Search(Recorded):
    kind: Literal["search"]
    layout: Literal["large", "published"] = "large"


class Fixation(Recorded):
    kind: Literal["fixation"]
    moving: bool = False


class Rest(Recorded):
    kind: Literal["rest"]


class Video(Recorded):
    kind: Literal["video"]
    file: Line


class Calibration(Spec):
    kind: Literal["calibration"]
    game: Name | None = None
    ladder: Line | None = None
    seconds: Seconds = 25
    may_shorten: bool = False


class Instructions(Spec):
    kind: Literal["instructions"]
    title: Line = ""
    text: Words
    seconds: Seconds | None = None


class Break(Spec):
    kind: Literal["break"]
    seconds: Seconds
    text: Words = ""
    since_task: bool = False


class Questions(Spec):
    kind: Literal["questionnaire"]
    questionnaire: Name
    given: dict[Name, float] = Field(default_factory=dict)
    labels: bool = False


class Playback(Spec):
    kind: Literal["playback"]
    of: Name
    label: Name
    seconds: Seconds = 30
    text: Line = ""


class Train(Spec):
    kind: Literal["train"]
    pipeline: Name = "default"
    model: Literal["task", "flow"] = "task"
    require: Annotated[Any, PlainValidator(_requirement)] = "trusted"


class Test(Spec):
    kind: Literal["test"]


class NextVisit(Checked):
    kind: Literal["visit"]


class Group(Checked):
    kind: Literal["group"]
    parts: Annotated[list[Name], Field(min_length=1, max_length=50)]
    order: Literal["listed", "random", "alternating", "counterbalanced"] = "listed"
    repeat: Annotated[int, Field(ge=1, le=100)] = 1
    between: Name | None = None
    needs_eeg: bool = False


class Arms(Checked):
    kind: Literal["arms"]
    part: Name
    between: Name | None = None


class Guess(Spec):
    """It follows the arms of a blind protocol by itself."""

    kind: Literal["guess"] = "guess"
    who: Literal["player", "operator"]


Written = (
    Game | Search | Fixation | Rest | Video | Calibration | Instructions | Break | Questions | Playback | Train | Test
)
Entry = Written | NextVisit | Group | Arms
Entries = Annotated[list[Annotated[Entry, Field(discriminator="kind")]], Field(min_length=1, max_length=500)]


class Arm(Checked):
    mode: Mode
    controller: Name | None = None
    optional: bool = False


class EegRules(Checked):
    required: bool = False
    untrusted: Policy = "flag"
    lost: Policy = "flag"
    tolerance: Annotated[float, Field(ge=0, le=1)] = 0.2
    patience: Annotated[float, Field(ge=1, le=540)] = 120


class ProtocolFile(Checked):
    format: Format = 1
    title: Line = ""
    game: Name = "plane"
    ladder: Line = "standard"
    controller: Name = "default"
    blind: bool = False
    primary: Line | None = None
    eeg: EegRules = Field(default_factory=EegRules)
    arms: Annotated[dict[Name, Arm], Field(max_length=8)] = Field(default_factory=dict)
    block: Entries
    part: Annotated[dict[Name, Entries], Field(max_length=200)] = Field(default_factory=dict)

    @model_validator(mode="before")
    @classmethod
    def _in_any_case(cls, content: Any) -> Any:
        return _lower_keywords(content)

    def entries(self) -> Iterator[tuple[str, Entry]]:
        """Every block as it is written, with its place in the file."""
        for where, entries in (("block", self.block), *((f"part.{name}", each) for name, each in self.part.items())):
            for number, entry in enumerate(entries, 1):
                yield f"{where} {number} ({entry.kind})", entry

    def ladder_key(self, spec: Game | Calibration) -> tuple[str, str]:
        game = spec.game or self.game
        return game, spec.ladder or (self.ladder if game == self.game else "standard")


class Protocol(ProtocolFile):
    """A checked protocol that holds all it needs but its videos, so that a study can freeze it."""

    name: str
    folder: str
    ladders: dict[str, dict[str, Any]]
    questionnaires: dict[str, Questionnaire]

    @property
    def digest(self) -> str:
        content = self.model_dump(exclude={"folder", "name"})
        return hashlib.sha256(json.dumps(content).encode()).hexdigest()[:12]

    def ladder_of(self, spec: Game | Calibration) -> Ladder:
        return Ladder.from_json(self.ladders[" ".join(self.ladder_key(spec))])
