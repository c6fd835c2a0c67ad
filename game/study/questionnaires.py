"""This module defines questionnaires, reads them from their files and scores their answers."""

import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from random import Random
from statistics import fmean
from typing import Annotated, Literal

from msgspec import Meta, field

from bci.errors import BciError
from bci.formats.text import read_text
from bci.translatable import Translatable, message_of
from game.errors import GameError
from game.resources import resource
from game.store.io.files import data_folder
from game.store.io.formats import QUESTIONNAIRE
from game.store.io.records import to_plain
from game.store.studies.step_results import QuestionnaireResult, Source
from game.study.checking import Line, Name, Settings, choose_from, decode_settings, read_table
from game.study.measures import Measure

MOST_BUTTONS = 21
Answers = Mapping[str, float | None]
Bound = Annotated[int, Meta(ge=-1000, le=1000)]
Ends = Annotated[list[Line], Meta(min_length=2, max_length=2)]


class Item(Settings, frozen=True, kw_only=True):
    """An item is one question. It is rated on the questionnaire's scale, or is a ranking if it has `options`."""

    key: Name
    text: Line = ""
    """The text is empty where the site holds the wording, on paper."""
    ends: Ends | None = None
    reverse: bool = False
    options: Annotated[dict[Name, Line], Meta(max_length=12)] = field(default_factory=dict)

    @property
    def keys(self) -> list[str]:
        """Return the names under which its answers are stored. A ranking has one for each option."""
        return [f"{self.key}_{option}" for option in self.options] or [self.key]


class Score(Settings, frozen=True, kw_only=True):
    """A score is the mean or the sum of the rated `items`, or of all of them if none is named."""

    name: Name
    items: list[Name] = field(default_factory=list)
    method: Literal["mean", "sum"] = "mean"
    bands: dict[Line, float] = field(default_factory=dict)
    """Each band's name leads to the lowest score in it."""

    def band(self, value: float) -> str | None:
        reached = [(lowest, name) for name, lowest in self.bands.items() if value >= lowest]
        return max(reached)[1] if reached else None


class Questionnaire(Settings, frozen=True, kw_only=True):
    """A questionnaire holds items that share one scale, and the scores that are made of them."""

    format: int = 1
    title: Line
    low: Bound
    high: Bound
    step: Annotated[int, Meta(ge=1)] = 1
    ends: Ends = field(default_factory=lambda: ["", ""])
    item: Annotated[list[Item], Meta(min_length=1, max_length=200)]
    score: Annotated[list[Score], Meta(max_length=50)] = field(default_factory=list)
    measure: Measure | None = None
    """With a measure, its one item is a number that the operator enters, and the scale is not used."""

    @classmethod
    def of_measure(cls, name: str, measure: Measure) -> "Questionnaire":
        """Return the form on which a measure is entered, so that it is stored, corrected and exported like answers."""
        item, score = [Item(key="value")], [Score(name="value", method="sum")]
        return cls(title=measure.title or name, low=0, high=1, item=item, score=score, measure=measure)

    def __post_init__(self) -> None:
        if not 2 <= len(self.values) <= MOST_BUTTONS or self.values[-1] != self.high:
            raise ValueError(
                Translatable(
                    "low, high and step must give 2 to {most_buttons} answers, the last of them high",
                    most_buttons=MOST_BUTTONS,
                )
            )
        for names in (self.keys, [item.key for item in self.item], [score.name for score in self.score]):
            if twice := [name for name in names if names.count(name) > 1]:
                raise ValueError(
                    Translatable(
                        "the name {twice} occurs twice. Give each item and each score its own name", twice=twice[0]
                    )
                )
        if self.measure and (len(self.item) > 1 or self.item[0].options or self.item[0].reverse):
            raise ValueError("a measure is one plain number. Define it in the protocol, under [measures.NAME]")
        for score in self.score:
            if not self.rated or set(score.items) - set(self.rated):
                raise ValueError(
                    Translatable(
                        "the score {score} can use only the rated items: {names}",
                        score=score.name,
                        names=", ".join(self.rated),
                    )
                )

    @property
    def values(self) -> range:
        return range(self.low, self.high + 1, self.step)

    @property
    def keys(self) -> list[str]:
        return [key for item in self.item for key in item.keys]

    @property
    def rated(self) -> dict[str, Item]:
        return {item.key: item for item in self.item if not item.options}

    def mark(self, name: str, given: Answers, source: Source) -> QuestionnaireResult:
        """Return the answers with their scores and bands. A missing answer leaves its scores missing."""
        self._check(given)
        scores = {score.name: self._total(score, given) for score in self.score}
        bands = {each.name: each.band(value) for each in self.score if (value := scores[each.name]) is not None}
        answers = {key: given.get(key) for key in self.keys}
        return QuestionnaireResult(name, answers, scores, {key: band for key, band in bands.items() if band}, source)

    def label(self, result: QuestionnaireResult) -> str | None:
        """Return the label that these answers give to the EEG of their task, which is the band of the first score."""
        band = result.bands.get(self.score[0].name)
        return band and band.lower()

    def simulate(self, share: float, random: Random) -> dict[str, float | None]:
        """Return a bot's answers, scattered around `share` of the way up the scale."""
        if self.measure:
            return {self.keys[0]: self.measure.simulate(share, random)}
        answers: dict[str, float | None] = {}
        for item in self.item:
            if item.options:
                answers |= zip(item.keys, random.sample(range(1, len(item.keys) + 1), len(item.keys)), strict=True)
                continue
            felt = min(max(random.gauss(1 - share if item.reverse else share, 0.1), 0), 1)
            answers[item.key] = self.values[round(felt * (len(self.values) - 1))]
        return answers

    def _total(self, score: Score, given: Answers) -> float | None:
        values = []
        for key in score.items or self.rated:
            if (value := given.get(key)) is None:
                return None
            values.append(self.low + self.high - value if self.rated[key].reverse else value)
        return fmean(values) if score.method == "mean" else sum(values)

    def _check(self, given: Answers) -> None:
        for key in given.keys() - set(self.keys):
            raise GameError(
                Translatable(
                    "{title} has no item {key!r:.40}. {remedy}",
                    title=self.title,
                    key=key,
                    remedy=choose_from(key, self.keys),
                )
            )
        for item in self.item:
            values = [value for key in item.keys if (value := given.get(key)) is not None]
            if self.measure and values:
                self.measure.check(values[0])
            elif not item.options and values and not self.low <= values[0] <= self.high:
                raise GameError(
                    Translatable(
                        "{key} is {values:g}. Give an answer from {low} to {high}.",
                        key=item.key,
                        values=values[0],
                        low=self.low,
                        high=self.high,
                    )
                )
            if item.options and len(set(values) & set(range(1, len(item.keys) + 1))) < len(values):
                raise GameError(
                    Translatable(
                        "{key} is a ranking. Give each of the places 1 to {count} once.",
                        key=item.key,
                        count=len(item.keys),
                    )
                )


def load_questionnaire(name: str, beside: Path | None = None) -> Questionnaire:
    """Return NAME.toml, worded by NAME.txt, from the first `questionnaires` folder that has each."""
    folders = [each / "questionnaires" for each in (beside, data_folder(), resource("assets")) if each]
    path, wording = (_first(folders, f"{name}.{suffix}") for suffix in ("toml", "txt"))
    if path is None:
        known = sorted({each.stem for folder in folders for each in folder.glob("*.toml")})
        raise GameError(
            Translatable("There is no questionnaire {name!r}. {remedy}", name=name, remedy=choose_from(name, known))
        )
    form = decode_settings(read_table(path), Questionnaire, QUESTIONNAIRE, path.name)
    return _with_wording(form, wording) if wording else form


def _first(folders: Sequence[Path], name: str) -> Path | None:
    return next((folder / name for folder in folders if (folder / name).is_file()), None)


def _with_wording(form: Questionnaire, path: Path) -> Questionnaire:
    try:
        lines = [line.strip() for line in read_text(path, 200_000).split("\n")]
    except BciError as error:
        raise GameError(message_of(error)) from error
    texts = [re.sub(r"^\d+\s*[.)\t]\s*(?!\d)", "", line) for line in lines if line and not line.startswith("#")]
    if len(texts) != len(form.item):
        raise GameError(
            Translatable(
                "{path} has {count} questions, and the scale has {wanted}. Put one on each line.",
                path=path,
                count=len(texts),
                wanted=len(form.item),
            )
        )
    items = [{**to_plain(item), "text": text} for item, text in zip(form.item, texts, strict=True)]
    return decode_settings({**to_plain(form), "item": items}, Questionnaire, QUESTIONNAIRE, path.name)
