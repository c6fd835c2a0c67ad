"""What the analysis needs of one person. Their sessions are read once, and then let go."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from statistics import fmean, median, pstdev
from typing import Any, NamedTuple

from bci.devices import DEVICES
from bci.recording import Recording
from game.analysis import blocks
from game.analysis.blinks import DESCRIPTIONS, blink_features
from game.analysis.study import rhythms
from game.store.sessions.eeg import EegOrigin, Stretch
from game.store.sessions.events import DecisionMade
from game.store.sessions.header import Header, Mode
from game.store.studies.courses import Deviation, DoneStep, Taken
from game.store.studies.results import GAME_MEASURES, Answers, Guess, Results
from game.store.studies.study import Person

Outcomes = dict[str, dict[str, float]]
"""By outcome, then by condition."""
Conditions = Mapping[str, Sequence[Taken]]


class Windows(NamedTuple):
    seconds: float
    recorded: int
    rejected: int


class Played(NamedTuple):
    """The settings with which a block really ran. The mode and controller are None while they are withheld."""

    condition: str
    kind: str
    seconds: float | None
    game: str | None
    ladder: str | None
    mode: str | None
    controller: str | None
    options: tuple[str, ...]


@dataclass
class Participant:
    label: str
    person: Person
    steps: Sequence[DoneStep]
    order: list[str]
    outcomes: Outcomes
    eeg_outcomes: Outcomes
    blink_outcomes: Outcomes
    powers: dict[str, rhythms.Powers]
    windows: dict[str, Windows]
    steering: dict[str, tuple[int, int]]
    """By condition of adaptive play: the decisions that used the EEG, and all of them."""
    standard_estimates: dict[str, float]
    """By rated condition: the median estimate, as a z-score among the person's own."""
    answers: Sequence[Answers]
    guesses: Sequence[Guess]
    models: Sequence[Mapping[str, Any]]
    deviations: Sequence[Deviation]
    played: list[Played]
    levels: dict[str, set[int]]
    """By condition: those at which its games began."""
    headsets: set[str]
    headers: list[Header]
    simulated: bool


def read_participant(person: Person) -> Participant:
    results, sessions = Results(person), person.course.sessions()
    conditions = _conditions(results)
    stretches = {session.id: session.eeg() for session in sessions}
    powers = {name: rhythms.band_powers(_recordings(taken, stretches)) for name, taken in conditions.items()}
    sources = [stretch.source for each in stretches.values() for stretch in each]
    forms = person.study.design.protocol["questionnaires"]
    scores = [f"{name}.{score['name']}" for name, form in forms.items() for score in form["score"]]
    outcomes = {name: results.outcome(name) for name in (*scores, *GAME_MEASURES)}
    estimates = {name: values for name, taken in conditions.items() if (values := _estimates(taken))}
    outcomes["estimate"] = {name: fmean(values) for name, values in estimates.items()}  # of videos and rests too
    return Participant(
        label=person.label,
        person=person,
        steps=results.steps,
        order=results.order,
        outcomes=outcomes,
        eeg_outcomes=_by_outcome({name: rhythms.features(each) for name, each in powers.items()}),
        blink_outcomes=_by_outcome({name: _blinks(taken) for name, taken in conditions.items()}),
        powers=powers,
        windows={name: _windows(taken) for name, taken in conditions.items()},
        steering={name: found for name, taken in conditions.items() if (found := _steering(taken))},
        standard_estimates=_standard_estimates(estimates, {each.condition for each in results.answers}),
        answers=results.answers,
        guesses=results.guesses,
        models=results.models,
        deviations=person.deviations(),
        played=[_played(name, each) for name, taken in conditions.items() for each in taken],
        levels={name: _start_levels(taken) for name, taken in conditions.items()},
        headsets=set(map(_headset, sources)),
        headers=[session.header for session in sessions],
        simulated=any(each.simulated for each in sources)
        or any(each.header.bot or each.header.replayed_eeg for each in sessions),
    )


def _conditions(results: Results) -> Conditions:
    """An arm's condition holds its games alone."""
    found = defaultdict(list)
    for taken in results.blocks:
        step = taken.step
        if step.kind in blocks.TASKS and not step.result.get("practice"):
            aside = step.arm and step.kind != "game"
            found[f"{results.arm(step)} {step.name}" if aside else results.condition(step)].append(taken)
    return found


def _recordings(taken: Sequence[Taken], stretches: Mapping[str, Sequence[Stretch]]) -> Iterator[Recording]:
    """Where the person chose a part in a playback, that part alone."""
    for each in [each for each in taken if each.record.part] or taken:
        for stretch in stretches[each.session.id]:
            yield from (stretch.between(*span) for span in each.record.labelled_spans)


def _by_outcome(by_condition: Mapping[str, Mapping[str, float]]) -> Outcomes:
    outcomes: Outcomes = {}
    for condition, values in by_condition.items():
        for name, value in values.items():
            outcomes.setdefault(name, {})[condition] = value
    return outcomes


def _blinks(taken: Sequence[Taken]) -> dict[str, float]:
    found = [features._asdict() for each in taken if (features := blink_features(each.record))]
    known = {words: [each[name] for each in found if each[name] is not None] for name, words in DESCRIPTIONS.items()}
    return {words: fmean(values) for words, values in known.items() if values}


def _windows(taken: Sequence[Taken]) -> Windows:
    usable = [window.usable for each in taken for window in blocks.windows(each.record)]
    return Windows(sum(each.record.seconds for each in taken), len(usable), usable.count(False))


def _start_levels(taken: Sequence[Taken]) -> set[int]:
    return {level for each in taken for _, level in blocks.level_steps(each.record)[:1]}


def _steering(taken: Sequence[Taken]) -> tuple[int, int] | None:
    adaptive = [each.record for each in taken if blocks.mode(each.record) == Mode.ADAPTIVE]
    used = [decision.used_eeg for record in adaptive for decision in record.of(DecisionMade)]
    return (sum(used), len(used)) if adaptive else None


def _estimates(taken: Sequence[Taken]) -> list[float]:
    return [value for each in taken for value in blocks.estimates(each.record)]


def _standard_estimates(estimates: Mapping[str, Sequence[float]], rated: set[str]) -> dict[str, float]:
    every = [value for name, values in estimates.items() if name in rated for value in values]
    if len(set(every)) < 2:
        return {}
    mean, spread = fmean(every), pstdev(every)
    return {name: (median(values) - mean) / spread for name, values in estimates.items() if name in rated}


def _played(condition: str, taken: Taken) -> Played:
    record, settings = taken.record, taken.record.game
    controller = settings.control.controller if settings and settings.control else None
    game, ladder = (settings.game, settings.ladder_name) if settings else (None, None)
    chosen = settings.options if settings else record.settings.get("options", {})
    options = tuple(name for name, value in chosen.items() if value is True)
    return Played(
        condition, record.kind, record.planned_seconds, game, ladder, blocks.mode(record), controller, options
    )


def _headset(source: EegOrigin) -> str:
    make = "a simulated headset" if source.simulated else DEVICES.get(source.device, DEVICES["unknown"]).label
    replayed = ", replayed from a file" * (source.kind == "replay")
    return f"{make}{replayed} ({', '.join(source.channels)}; {source.sfreq:g} Hz)"
