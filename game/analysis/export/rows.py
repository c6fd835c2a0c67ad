"""This module makes the rows of the exported tables. assets/reports/dictionary.toml names their columns."""

from collections.abc import Iterator, Mapping
from contextlib import suppress

from game.analysis import blocks
from game.analysis.blinks import blink_features
from game.analysis.export.events import event_rows
from game.analysis.export.outcomes import adverse_event_rows, outcome_rows, trial_facts
from game.analysis.export.seconds import second_rows
from game.analysis.export.sheets import Row
from game.analysis.export.subjects import ExportedSession, Subject
from game.errors import GameError
from game.rules.ladder import ladder_names
from game.store.io.records import decode
from game.store.sessions.events import DecisionMade
from game.store.sessions.game_settings import GameSettings
from game.store.sessions.stored import UNREADABLE
from game.store.sessions.tally import count_changed
from game.store.sessions.timeline import BlockRecord
from game.store.studies.step_results import GuessResult, QuestionnaireResult, TrainingResult
from game.study.results import Results

_SEARCH_SCORES = ("processed", "omissions", "correctly_processed", "accuracy", "concentration")


def session_tables(session: ExportedSession) -> dict[str, list[Row]]:
    tables: dict[str, list[Row]] = {name: [] for name in ("events", "seconds", "blocks", "answers")}
    for record in session.records:
        place = {"block": record.index, "kind": record.kind, "condition": session.condition(record)}
        shared = {**session.key, **place, "label": record.label, "simulated": session.simulated}
        tables["events"] += [{**shared, **row} for row in event_rows(record)]
        tables["seconds"] += [{**shared, **row} for row in second_rows(record)]
        tables["blocks"].append({**shared, **_block(session, record)})
        if session.stored.header.study is None or not (session.results or session.subject.problems):
            tables["answers"] += [{**shared, **row} for row in _logged_answers(record)]
    tables["events"].sort(key=lambda row: row["onset"])
    tables["sessions"] = [_session(session)]
    return tables


def subject_tables(subject: Subject, sessions: Mapping[str, Row]) -> dict[str, list[Row]]:
    """Return a person's own rows. `sessions` holds the row of each of their exported sessions, by its name."""
    simulated = any(row["simulated"] for row in sessions.values())
    person = {"participant_id": subject.label, "sessions": len(sessions), "simulated": simulated}
    deviations: list[Row] = [{**person, "kind": "unreadable"} for _ in subject.problems]
    deviations += [
        {**person, "kind": each.kind, "visit": each.visit, "step": each.step, "arm": results.study.arm_name(each.arm)}
        for results in subject.results
        for each in results.deviations
    ]
    answers = [{**person, **row} for results in subject.results for row in _ledger_answers(results, sessions)]
    enrolment = _enrolment(subject.results[0]) if subject.results else {"complete": False if subject.problems else None}
    people: list[Row] = [{**person, **enrolment, **_steering(sessions), "dates_shifted": bool(subject.shift)}]
    outcomes: list[Row] = []
    try:
        outcomes += [{**person, **row} for results in subject.results[:1] for row in outcome_rows(results)]
    except UNREADABLE:
        deviations.append({**person, "kind": "unreadable"})
    events: list[Row] = [
        {**person, **row} for each in subject.results for row in adverse_event_rows(each, subject.shift)
    ]
    return {
        "people": people,
        "deviations": deviations,
        "answers": [*answers],
        "outcomes": outcomes,
        "adverse_events": events,
    }


def _steering(sessions: Mapping[str, Row]) -> Row:
    """Return the totals over a person's sessions with EEG. One that is withheld or unknown in any is left empty."""
    with_eeg = [row for row in sessions.values() if row["windows"] is not None]
    counts = {name: [row[name] for row in with_eeg] for name in ("steered", "changed")}
    return {name: sum(each) for name, each in counts.items() if each and None not in each}


def _enrolment(results: Results) -> Row:
    person, model = results.person, results.model
    return {
        "age_group": person.age_group,
        "withdrawn": bool(person.enrolment.withdrawn),
        "complete": results.complete,
        "arm_order": " ".join(results.order),
        "blind": results.study.blind,
        "optimal_level": results.optimal_level,
        "model_pipeline": model and model.pipeline,
        "model_accuracy": model and model.accuracy,
        "model_trusted": model.trusted if model else False if results.of(TrainingResult) else None,
        "deviations": len(results.deviations),
        **trial_facts(results),
    }


def _session(session: ExportedSession) -> Row:
    summary, header, eeg = session.summary, session.stored.header, session.summary.eeg
    return {
        **session.key,
        **{name: getattr(summary, name) for name in ("purpose", "ending", "complete", "seconds", "game", "mode")},
        **{name: getattr(summary, name) for name in ("controller", "assists", "blind", "bot")},
        **{name: getattr(eeg, name, None) for name in ("windows", "usable", "steered", "changed")},
        "started": session.started and session.started.isoformat(timespec="seconds"),
        "visit": header.visit,
        "successes": summary.collected,
        "failures": summary.missed,
        "penalties": summary.hits,
        "input_devices": " ".join(map(str, summary.devices)),
        "simulated": session.simulated,
        "simulated_eeg": session.simulated_eeg,
        "eeg_source": header.eeg,
        "version": header.versions.barnstorm,
        "donor": session.results and session.results.donors.get(session.stored.id),
    }


def _block(session: ExportedSession, record: BlockRecord) -> Row:
    windows, blinks, step = blocks.windows(record), blink_features(record), session.step(record)
    return {
        "name": record.name,
        "run": record.run,
        "step": record.details.step,
        "period": session.period(record),
        "counts": step is not None if session.results and record.details.step is not None else None,
        "eeg_complete": session.results.checked.has_whole_eeg(step) if session.results and step else None,
        "onset": record.start,
        "seconds": record.seconds,
        "complete": record.complete,
        **(_game(record, record.game) if record.game else {}),
        **(dict(zip(("successes", "failures", "penalties"), record.counts, strict=True))),
        "windows": len(windows),
        "usable": sum(window.usable for window in windows),
        "engagement": blocks.mean(blocks.estimates(record)),
        **{f"search_{name}": record.result.get(name) for name in _SEARCH_SCORES if record.kind == "search"},
        **{f"blink_{name}": value for name, value in (blinks._asdict() if blinks else {}).items()},
    }


def _game(record: BlockRecord, settings: GameSettings) -> Row:
    decisions, withheld = record.of(DecisionMade), blocks.withheld(record)
    return {
        "game": settings.game,
        "ladder": _ladder(settings),
        "practice": settings.practice,
        "mode": blocks.mode(record),
        "start_level": settings.level,
        "mean_level": blocks.mean_level([record]),
        "decisions": None if withheld else len(decisions),
        "steered": None if withheld else sum(decision.used_eeg for decision in decisions),
        "changed": None if withheld else count_changed(decisions),
    }


def _ladder(settings: GameSettings) -> str:
    """Return a shipped ladder's name, or a digest of any other, which may be named after someone."""
    with suppress(GameError):
        if (name := settings.ladder_name) in ladder_names(settings.game):
            return name
    return f"custom-{blocks.ladder_digest(settings)}"


def _logged_answers(record: BlockRecord) -> Iterator[Row]:
    """Yield the answers that a block logged outside any study."""
    place = {"occasion": record.name, "step": record.details.step, "period": record.details.period}
    if record.kind == "questionnaire" and record.result:
        yield from ({**place, **row} for row in _form_rows(decode(record.result, QuestionnaireResult, "An answer")))
    elif record.kind == "guess" and record.complete:
        guess = GuessResult(record.settings["who"], record.result["answer"], record.result["simulated"])
        yield {**place, **_guess_row(guess)}


def _ledger_answers(results: Results, sessions: Mapping[str, Row]) -> Iterator[Row]:
    """Yield a study's answers from its ledger, which has those typed in from paper and outlasts a lost session."""
    occasions = {form.step.step: form.occasion for form in results.forms}
    for step in results.steps:
        if isinstance(step.result, QuestionnaireResult | GuessResult):
            rows = [_guess_row(step.result)] if isinstance(step.result, GuessResult) else _form_rows(step.result)
            session = sessions.get(step.session, {})
            place = {
                "session_id": session.get("session_id"),
                "block": step.blocks[0] if session and step.blocks else None,
                "condition": results.condition(step),
                "occasion": occasions.get(step.step) or step.name,
                "step": step.step,
                "period": results.checked.period(step),
            }
            for row in rows:
                yield {**place, **row, "simulated": session.get("simulated", row["source"] == "simulated")}


def _form_rows(result: QuestionnaireResult) -> list[Row]:
    form = {"questionnaire": result.questionnaire, "source": result.source}
    return [
        *({**form, "type": "item", "name": name, "value": value} for name, value in result.answers.items()),
        *(
            {**form, "type": "score", "name": name, "value": value, "band": result.bands.get(name)}
            for name, value in result.scores.items()
        ),
    ]


def _guess_row(result: GuessResult) -> Row:
    source = "simulated" if result.simulated else "screen"
    return {
        "questionnaire": "guess",
        "source": source,
        "type": "guess",
        "name": result.who,
        "band": result.guess or "?",
    }
