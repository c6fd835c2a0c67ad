"""This module gathers what the analysis needs of one person. Their sessions are read, and then let go."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from statistics import fmean, median, pstdev
from typing import NamedTuple

from bci.devices import DEVICES
from bci.recording import Recording
from game.analysis import blocks
from game.analysis.blinks import DESCRIPTIONS, blink_features
from game.analysis.engagement_check import EngagementCheck, check_engagement, read_series
from game.analysis.study import band_power
from game.analysis.study.eeg_use import ModelWarnings, model_warnings
from game.analysis.study.outcome_values import by_condition
from game.store.io.records import DamagedFile
from game.store.sessions.eeg import EegOrigin, Stretch
from game.store.sessions.events import DecisionMade
from game.store.sessions.header import Header, Mode
from game.store.sessions.tally import count_changed
from game.store.studies.ledger import Deviation, FinishedStep
from game.store.studies.step_results import GuessResult, PracticeResult
from game.store.studies.study import Participant
from game.study.outcomes import ABILITY, GAME_MEASURES, SEARCH_MEASURES, score_outcomes
from game.study.results import CountedBlock, FilledForm, ModelFacts, Results

Outcomes = dict[str, dict[str, float]]
"""Values are given by outcome, and then by condition."""
Conditions = Mapping[str, Sequence[CountedBlock]]


class WindowCounts(NamedTuple):
    """In these seconds of a condition, so many one-second windows of EEG were recorded, and so many rejected."""

    seconds: float
    recorded: int
    rejected: int


class BlockSettings(NamedTuple):
    """A block really ran with these settings. The mode and controller are None while they are withheld."""

    condition: str
    kind: str
    seconds: float | None
    game: str | None
    ladder: str | None
    mode: str | None
    controller: str | None
    options: tuple[str, ...]


@dataclass
class ParticipantData:
    """This holds one person's values for every figure of the report, from the steps that count."""

    label: str
    person: Participant
    steps: Sequence[FinishedStep]
    order: list[str]
    in_allocated_order: bool
    caveats: Sequence[str]
    """Each sentence says how their data falls short of the whole protocol. With any, the report marks them."""
    outcomes: Outcomes
    eeg_outcomes: Outcomes
    blink_outcomes: Outcomes
    powers: dict[str, band_power.Powers]
    windows: dict[str, WindowCounts]
    steering: dict[str, tuple[int, int]]
    """Each condition of adaptive play has the number of decisions that used the EEG, and of all decisions."""
    changed: dict[str, int | None]
    """Of those decisions, this many differ from the ones without EEG. The first release did not record it."""
    engagement_check: EngagementCheck
    """It covers their games in every arm, since an estimate can predict where it does not steer."""
    standard_estimates: dict[str, float]
    """Each rated condition has its median estimate, as a z-score among the person's own."""
    forms: Sequence[FilledForm]
    guesses: Sequence[tuple[str | None, GuessResult]]
    model: ModelFacts | None
    model_warnings: ModelWarnings | None
    optimal_level: int | None
    deviations: Sequence[Deviation]
    played: list[BlockSettings]
    levels: dict[str, set[int]]
    """Each condition has the levels at which its games began."""
    headsets: set[str]
    headers: list[Header]
    simulated: bool


def read_participant(results: Results) -> ParticipantData:
    """Return a person's values. A block whose EEG is incomplete gives none that come from the EEG."""
    conditions, sessions = _conditions(results), results.checked.sessions
    with_eeg = {name: [each for each in counted if each.whole_eeg] for name, counted in conditions.items()}
    stretches = {name: session.eeg() for name, session in sessions.items()}
    powers = {name: band_power.band_powers(_recordings(counted, stretches)) for name, counted in with_eeg.items()}
    sources = [stretch.source for each in stretches.values() for stretch in each]
    outcomes = {name: results.outcome(name) for name in (*score_outcomes(results.protocol), *GAME_MEASURES)}
    outcomes |= _assessments(results)
    estimates = {name: values for name, counted in with_eeg.items() if (values := _estimates(counted))}
    outcomes["estimate"] = {name: fmean(values) for name, values in estimates.items()}  # of videos and rests too
    headers = list(_headers(results))
    return ParticipantData(
        label=results.person.label,
        person=results.person,
        steps=results.steps,
        order=results.order,
        in_allocated_order=results.in_allocated_order,
        caveats=results.caveats if results.steps or results.gaps or sessions else [],
        outcomes=outcomes,
        eeg_outcomes=_by_outcome({name: band_power.features(each) for name, each in powers.items()}),
        blink_outcomes=_by_outcome({name: _blinks(counted) for name, counted in conditions.items()}),
        powers=powers,
        windows={name: _windows(counted) for name, counted in with_eeg.items()},
        steering={name: found for name, counted in with_eeg.items() if (found := _steering(counted))},
        changed={name: _changed(counted) for name, counted in with_eeg.items()},
        engagement_check=_engagement_check(results),
        standard_estimates=_standard_estimates(estimates, {each.condition for each in results.forms}),
        forms=results.forms,
        guesses=results.guesses,
        model=results.model,
        model_warnings=model_warnings(results),
        optimal_level=results.optimal_level,
        deviations=results.person.deviations(),
        played=[_settings(name, each) for name, counted in conditions.items() for each in counted],
        levels={name: _start_levels(counted) for name, counted in conditions.items()},
        headsets=set(map(_headset, sources)),
        headers=headers,
        simulated=any(each.simulated for each in sources)
        or any(each.bot or each.replayed_eeg for each in headers)
        or any(each.result.source == "simulated" for each in results.forms),
    )


def _assessments(results: Results) -> Outcomes:
    """Return ability and symbol search where one is the primary outcome, or a named contrast can be made on it."""
    design, arms = results.study.design, set(results.study.arms)
    names = [name for name in (ABILITY, *SEARCH_MEASURES) if design.contrast or name == design.primary]
    found = {name: by_condition(results, name) for name in names}
    return {name: values for name, values in found.items() if name == design.primary or values.keys() & arms}


def _headers(results: Results) -> Iterator[Header]:
    for session in results.checked.sessions.values():
        with suppress(DamagedFile):  # the person's caveats say what that cost
            yield session.header


def _conditions(results: Results) -> Conditions:
    """Return the tasks' blocks by condition. An arm's condition holds its games alone."""
    found = defaultdict(list)
    for counted in results.blocks:
        step = counted.step
        if step.kind in blocks.TASKS and not isinstance(step.result, PracticeResult):
            aside = step.arm and step.kind != "game"
            found[f"{results.arm(step)} {step.name}" if aside else results.condition(step)].append(counted)
    return found


def _recordings(counted: Sequence[CountedBlock], stretches: Mapping[str, Sequence[Stretch]]) -> Iterator[Recording]:
    """Yield the blocks' EEG, or only the part that the person chose in a playback."""
    for each in [each for each in counted if each.record.part] or counted:
        for stretch in stretches[each.session.id]:
            yield from (stretch.between(*span) for span in each.record.labelled_spans)


def _by_outcome(by_condition: Mapping[str, Mapping[str, float]]) -> Outcomes:
    outcomes: Outcomes = {}
    for condition, values in by_condition.items():
        for name, value in values.items():
            outcomes.setdefault(name, {})[condition] = value
    return outcomes


def _blinks(counted: Sequence[CountedBlock]) -> dict[str, float]:
    found = [features._asdict() for each in counted if (features := blink_features(each.record))]
    known = {words: [each[name] for each in found if each[name] is not None] for name, words in DESCRIPTIONS.items()}
    return {words: fmean(values) for words, values in known.items() if values}


def _windows(counted: Sequence[CountedBlock]) -> WindowCounts:
    usable = [window.usable for each in counted for window in blocks.windows(each.record)]
    return WindowCounts(sum(each.record.seconds for each in counted), len(usable), usable.count(False))


def _start_levels(counted: Sequence[CountedBlock]) -> set[int]:
    return {level for each in counted for _, level in blocks.level_steps(each.record)[:1]}


def _steering(counted: Sequence[CountedBlock]) -> tuple[int, int] | None:
    adaptive = [each.record for each in counted if blocks.mode(each.record) == Mode.ADAPTIVE]
    used = [decision.used_eeg for record in adaptive for decision in record.of(DecisionMade)]
    return (sum(used), len(used)) if adaptive else None


def _changed(counted: Sequence[CountedBlock]) -> int | None:
    adaptive = [each.record for each in counted if blocks.mode(each.record) == Mode.ADAPTIVE]
    return count_changed(decision for record in adaptive for decision in record.of(DecisionMade))


def _engagement_check(results: Results) -> EngagementCheck:
    sessions = defaultdict(list)
    for each in results.blocks:
        if each.whole_eeg or each.record.game is None:  # An answer is logged in the rest after a game.
            sessions[each.session.id].append(each.record)
    return check_engagement(read_series(sorted(each, key=lambda record: record.index)) for each in sessions.values())


def _estimates(counted: Sequence[CountedBlock]) -> list[float]:
    return [value for each in counted for value in blocks.estimates(each.record)]


def _standard_estimates(estimates: Mapping[str, Sequence[float]], rated: set[str]) -> dict[str, float]:
    every = [value for name, values in estimates.items() if name in rated for value in values]
    if len(set(every)) < 2:
        return {}
    mean, spread = fmean(every), pstdev(every)
    return {name: (median(values) - mean) / spread for name, values in estimates.items() if name in rated}


def _settings(condition: str, counted: CountedBlock) -> BlockSettings:
    record, settings = counted.record, counted.record.game
    controller = settings.control.controller if settings and settings.control else None
    game, ladder = (settings.game, settings.ladder_name) if settings else (None, None)
    chosen = settings.options if settings else record.settings.get("options", {})
    options = tuple(name for name, value in chosen.items() if value is True)
    return BlockSettings(
        condition, record.kind, record.planned_seconds, game, ladder, blocks.mode(record), controller, options
    )


def _headset(source: EegOrigin) -> str:
    make = "a simulated headset" if source.simulated else DEVICES.get(source.device, DEVICES["unknown"]).label
    replayed = ", replayed from a file" * (source.kind == "replay")
    return f"{make}{replayed} ({', '.join(source.channels)}; {source.sfreq:g} Hz)"
