"""This module holds the command `run`."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from datetime import date
from typing import Any

import click

from game.analysis.wording import percent, spaced
from game.cli import options
from game.cli.options import SessionOptions, opened_player, player_option, with_session_options
from game.cli.output import emit, json_option, say
from game.errors import GameError
from game.session.devices.rig import Rig
from game.session.session import Session
from game.store.io.records import to_plain
from game.store.studies.catalogue import all_studies, require_study
from game.store.studies.study import Study
from game.study.assignment import Assignment, own_assignment, study_assignment
from game.study.due import early_warning
from game.study.loading import load_protocol
from game.study.preparation import prepare_visit
from game.study.progress import shown_deviation
from game.study.visit import visit_plan

arm_option = click.option("--arm", "arms", multiple=True, metavar="NAME", help="Add one of the optional arms.")


@click.command()
@click.argument("protocol")
@player_option
@click.option("--study", metavar="NAME", help="Run the study's frozen copy, for a person who is enrolled.")
@arm_option
@click.option("--restart", is_flag=True, help="Begin afresh, even if an earlier run is unfinished.")
@with_session_options
@json_option
def run(session_options: SessionOptions, as_json: bool, **choices: Any) -> None:
    """Run a protocol, by shipped name or path. It goes on from where the player's last run stopped.

    --minutes scales all its timed blocks so that they add up to M.
    """
    with _assigned(session_options, **choices) as (assignment, rig):
        assignment, known = prepare_visit(assignment, rig, session_options.minutes), len(assignment.ledger.deviations())
        checked = assignment.check()
        for loss in checked.losses.values():
            say(f"Warning: {loss.words}")
        if done := len(assignment.steps) - len(checked.pending):
            say(f"Going on after {done} of {len(assignment.steps)} steps.")
        session = Session(visit_plan(assignment), assignment.ledger.player, rig)
        options.run(session)
    result = _result(assignment, session, known)
    emit(result, _words(result, assignment), as_json)


@contextmanager
def _assigned(
    session_options: SessionOptions, protocol: str, name: str, study: str | None, arms: Sequence[str], restart: bool
) -> Iterator[tuple[Assignment, Rig]]:
    if study is None:
        loaded = load_protocol(protocol, arms)
        with session_options.rig() as rig, opened_player(name) as player:
            for each in all_studies():
                if each.design.heading.name == loaded.name and each.find(name):
                    say(f"Warning: {name} is enrolled in {each.name}. Without --study, this run is no part of it.")
            yield own_assignment(loaded, player, rig.seed, restart=restart), rig
        return
    found = require_study(study)
    if arms or restart:
        raise GameError("A study's arms are frozen, and nobody begins twice. Leave out --arm and --restart.")
    assignment = study_assignment(found.person(name))
    _check_same(found, assignment, protocol)
    if warning := early_warning(found.person(name), date.today()):
        say(f"Warning: {warning}")
    with session_options.rig() as rig:
        yield assignment, rig


def _check_same(study: Study, assignment: Assignment, given: str) -> None:
    frozen = assignment.protocol
    if given == frozen.name:
        return
    if given.replace("\\", "/").rpartition("/")[2].removesuffix(".toml") != frozen.name:
        raise GameError(
            f"{study.name} was created from {frozen.name}, not {given}. Give {frozen.name} as the protocol."
        )
    try:
        same = load_protocol(given, frozen.arms).has_settings_of(frozen)
    except GameError:
        same = False
    if not same:
        say(f"{given} has changed or gone since {study.name} was created. The study's frozen copy runs.")


def _result(assignment: Assignment, session: Session, known_deviations: int) -> dict[str, Any]:
    summary, checked = session.summary, assignment.check()
    blind = bool(assignment.person and assignment.person.study.blind)
    shown = ("search", "questionnaire", "train", "test", *(() if blind else ("calibration",)))
    steps = [done for done in checked.counted.values() if done.kind in shown and to_plain(done.result)]
    deviations = [each for each in assignment.ledger.deviations()[known_deviations:] if not (each.telling and blind)]
    return {
        "session": str(session.folder),
        "protocol": assignment.protocol.name,
        "study": assignment.person and assignment.person.study.name,
        "visit": session.header.visit,
        "complete": summary.complete,
        "finished": not (checked.unfinished or (session.result and session.result.waiting)),
        "incomplete": [loss.words for loss in checked.losses.values()],
        "waiting": session.result and session.result.waiting,
        "bot": summary.bot,
        "simulated_eeg": summary.simulated_eeg,
        "seed": session.rig.seed,
        "results": [
            {"kind": each.kind, "name": each.name, "period": each.period, **to_plain(each.result)} for each in steps
        ],
        "deviations": [to_plain(shown_deviation(each, blind=blind)) for each in deviations],
    }


def _words(result: dict[str, Any], assignment: Assignment) -> str:
    lines = ["A bot (simulated player) played and answered."] * result["bot"]
    lines += ["The EEG was simulated."] * result["simulated_eeg"]
    lines += [line for each in result["results"] if (line := _line(each))]
    lines += [f"Deviation: {each['words']}" for each in result["deviations"]]
    lines += result["incomplete"]
    if result["waiting"]:
        lines.append(result["waiting"])
    elif result["finished"]:
        lines.append(f"{result['protocol']} is finished.")
    elif result["complete"]:
        lines.append(f"Visit {result['visit']} of {assignment.steps[-1].visit} is done. Run it again for the next.")
    else:
        lines.append("It was stopped part of the way. Run it again to go on from there.")
    return "\n".join([*lines, f"Saved in {result['session']}"])


def _line(step: dict[str, Any]) -> str | None:
    match step["kind"]:
        case "calibration":
            return "Levels: easy {easy}, optimal {optimal}, hard {hard}.".format_map(step)
        case "train" if step["id"]:
            return f"Model: {step['verdict']}"
        case "test":
            return (
                f"On the test recording the model got {percent(step['accuracy'])} of {step['windows']} windows right."
            )
        case "questionnaire":
            scores = ", ".join(f"{name} {value:.3g}" for name, value in step["scores"].items() if value is not None)
            about = f"round {step['period']}" if step["period"] else spaced(step["name"])
            return f"{step['questionnaire']} after {about}: {scores or 'no score'}."
    return None
