"""The rows of the tables. assets/reports/dictionary.toml names their columns."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from typing import Any

from game.analysis import blocks
from game.analysis.blinks import blink_features
from game.analysis.export.events import event_rows
from game.analysis.export.seconds import second_rows
from game.analysis.export.sheets import Row
from game.analysis.export.subjects import Subject, Visit
from game.errors import GameError
from game.rules.ladder import ladder_names
from game.store.sessions.events import DecisionMade
from game.store.sessions.game_settings import GameSettings
from game.store.sessions.timeline import BlockRecord
from game.store.studies.results import Results

_SEARCH_SCORES = ("processed", "omissions", "correctly_processed", "accuracy", "concentration")


def session_tables(visit: Visit) -> dict[str, list[Row]]:
    tables: dict[str, list[Row]] = {name: [] for name in ("events", "seconds", "blocks", "answers")}
    for record in visit.records:
        place = {"block": record.index, "kind": record.kind, "condition": visit.condition(record)}
        shared = {**visit.key, **place, "label": record.label, "simulated": visit.simulated}
        tables["events"] += [{**shared, **row} for row in event_rows(record)]
        tables["seconds"] += [{**shared, **row} for row in second_rows(record)]
        tables["blocks"].append({**shared, **_block(visit, record)})
        tables["answers"] += [{**shared, **row} for row in _answers(visit, record)]
    tables["events"].sort(key=lambda row: row["onset"])
    tables["sessions"] = [_session(visit)]
    return tables


def subject_tables(subject: Subject, sessions: Sequence[Row]) -> dict[str, list[Row]]:
    """`sessions` are the rows that have been exported, of anyone."""
    simulated = [row["simulated"] for row in sessions if row["participant_id"] == subject.label]
    person = {"participant_id": subject.label, "sessions": len(simulated), "simulated": any(simulated)}
    deviations = [
        {**person, "kind": each.kind, "visit": each.visit, "step": each.step, "arm": results.study.arm_name(each.arm)}
        for results in subject.results
        for each in results.person.deviations()
    ]
    enrolment = _enrolment(subject.results[0]) if subject.results else {}
    return {"people": [{**person, **enrolment, "dates_shifted": bool(subject.shift)}], "deviations": [*deviations]}


def _enrolment(results: Results) -> Row:
    person = results.person
    calibration = next((step.result for step in results.steps if step.kind == "calibration"), {})
    model: Row = next((each for each in reversed(results.models) if each["kind"] == "train"), {})
    return {
        "age_group": person.age_group,
        "withdrawn": bool(person.enrolment.withdrawn),
        "arm_order": " ".join(results.order),
        "blind": results.study.blind,
        "optimal_level": calibration.get("optimal"),
        "model_accuracy": model.get("accuracy"),
        "model_trusted": model.get("trusted"),
        "deviations": len(person.deviations()),
    }


def _session(visit: Visit) -> Row:
    summary, header, eeg = visit.summary, visit.stored.header, visit.summary.eeg
    return {
        **visit.key,
        **{name: getattr(summary, name) for name in ("purpose", "ending", "complete", "seconds", "game", "mode")},
        **{name: getattr(summary, name) for name in ("controller", "assists", "blind", "bot")},
        **{name: getattr(eeg, name, None) for name in ("windows", "usable", "steered")},
        "started": visit.started and visit.started.isoformat(timespec="seconds"),
        "visit": header.visit,
        "successes": summary.collected,
        "failures": summary.missed,
        "penalties": summary.hits,
        "input_devices": " ".join(map(str, summary.devices)),
        "simulated": visit.simulated,
        "simulated_eeg": visit.simulated_eeg,
        "eeg_source": header.eeg,
        "version": header.versions.barnstorm,
    }


def _block(visit: Visit, record: BlockRecord) -> Row:
    windows, blinks = blocks.windows(record), blink_features(record)
    return {
        "name": record.name,
        "run": record.run,
        "step": record.details.step,
        "period": record.details.period,
        "counts": visit.step(record) is not None if visit.results and record.details.step is not None else None,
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
        "mode": blocks.mode(record),
        "start_level": settings.level,
        "mean_level": blocks.mean_level([record]),
        "decisions": None if withheld else len(decisions),
        "steered": None if withheld else sum(decision.used_eeg for decision in decisions),
    }


def _ladder(settings: GameSettings) -> str:
    """A ladder that was made for someone may be named after them."""
    with suppress(GameError):
        if (name := settings.ladder_name) in ladder_names(settings.game):
            return name
    return f"custom-{blocks.ladder_digest(settings)}"


def _answers(visit: Visit, record: BlockRecord) -> Iterator[Row]:
    """A study's ledger outranks the log, since it gets what is typed in from paper."""
    step = visit.step(record)
    if visit.results and step is None:
        return
    result: Mapping[str, Any] = step.result if step else record.result
    if record.kind == "questionnaire" and result:
        form = {"questionnaire": result["questionnaire"], "source": result["source"]}
        for name, value in result["answers"].items():
            yield {**form, "type": "item", "name": name, "value": value}
        for name, value in result["scores"].items():
            yield {**form, "type": "score", "name": name, "value": value, "band": result["bands"].get(name)}
    elif record.kind == "guess" and record.complete:
        source = "simulated" if record.result["simulated"] else "screen"
        guess = {"type": "guess", "name": record.settings["who"], "band": record.result["answer"]}
        yield {"questionnaire": "guess", "source": source, **guess}
