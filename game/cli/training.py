"""The commands `train` and `pool` fit and store engagement models."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, get_args

import click

import bci
from bci.formats.manifest import read_manifest
from bci.models.pipelines import resolve
from game.cli.evaluating import sensors_option
from game.cli.options import SessionOptions, game_option, opened_player, player_option, run, with_session_options
from game.cli.output import Progress, emit, json_option
from game.errors import GameError
from game.session.plans.play import chosen_ladder
from game.session.plans.pooling import pool_blocks, pool_players
from game.session.plans.training import Trained, TrainingOptions, flow_training_plan, training_plan
from game.session.session import Session
from game.store.players.models import Origin, RestKind
from game.store.players.roster import all_players, find_session, require_player
from game.store.sessions.stand_ins import REAL, stand_ins

pipeline_option = click.option(
    "--pipeline",
    default="default",
    metavar="NAME",
    callback=lambda _, __, name: resolve(name).name,
    help="`evaluate --list` shows them.",
)
manifest_option = click.option("--manifest", type=click.Path(path_type=Path), help="A table of labelled recordings.")


@click.command()
@player_option
@manifest_option
@click.option("--person", metavar="P", help="Whose recordings in the manifest.")
@click.option("--session", "sessions", multiple=True, metavar="SESSION", help="Train on its labelled blocks.")
@pipeline_option
@click.option("--kind", type=click.Choice(["task", "flow"]), default="task", help="Rest against task, or rated play.")
@game_option
@click.option("--runs", type=click.IntRange(1, 50), help="Pairs of blocks (4), or rounds of three flights (3).")
@click.option(
    "--rest-kind",
    type=click.Choice(get_args(RestKind)),
    help="In rest the eyes and hand follow a hopping dot (the default), a slow dot, or stay on a cross.",
)
@click.option("--moving-rest", is_flag=True, help="The same as --rest-kind moving.")
@sensors_option
@with_session_options
@json_option
def train(
    name: str,
    manifest: Path | None,
    sessions: Sequence[str],
    session_options: SessionOptions,
    as_json: bool,
    **choices: Any,
) -> None:
    """Fit and store the player's engagement model: with --eeg, from --manifest or from --session."""
    if [bool(session_options.eeg), bool(manifest), bool(sessions)].count(True) != 1:
        raise GameError("Say what to train on. Give one of --eeg SOURCE, --manifest FILE and --session SESSION.")
    if choices["person"] and not manifest:
        raise GameError("--person picks a person from a manifest. Add --manifest FILE, or leave it out.")
    if session_options.eeg:
        trained = _guided(name, session_options.needing_eeg(), choices)
    else:
        blocks, origin = _one_person(manifest, choices["person"], session_options) if manifest else _stored(sessions)
        model = bci.train(
            blocks, choices["pipeline"], kind=choices["kind"], sensors=choices["sensors"], progress=Progress("Training")
        )
        with opened_player(name) as player:
            trained = Trained.offered(model, player.models, origin)
    _report(trained, as_json)


@click.command()
@click.option("--player", "names", multiple=True, metavar="ID", help="Whom to pool. Default: everyone.")
@manifest_option
@pipeline_option
@json_option
def pool(names: Sequence[str], manifest: Path | None, pipeline: str, as_json: bool) -> None:
    """Pool several people on one headset into a model that serves a newcomer after 15 s of rest."""
    if manifest:
        blocks = read_manifest(manifest)
        trained = pool_blocks(blocks, Origin(blocks[0].recording.device or "unknown"), pipeline)
    else:
        trained = pool_players([require_player(name) for name in names] or all_players(), pipeline)
    _report(trained, as_json)


def _guided(name: str, session_options: SessionOptions, choices: dict[str, Any]) -> Trained:
    flow = choices["kind"] == "flow"
    runs = choices["runs"] or (3 if flow else 4)
    seconds = (
        60 * session_options.minutes / (runs * (3 if flow else 2))
        if session_options.minutes
        else TrainingOptions.seconds
    )
    if seconds < 2:
        raise GameError(f"That leaves {seconds:.1f} s for each block, too short to learn from. Give more --minutes.")
    if choices["moving_rest"] and choices["rest_kind"] not in (None, "moving"):
        raise GameError(f"--moving-rest contradicts --rest-kind {choices['rest_kind']}. Give only one of them.")
    rest: RestKind = "moving" if choices["moving_rest"] else choices["rest_kind"] or TrainingOptions.rest
    options = TrainingOptions(choices["pipeline"], runs, seconds, rest, choices["sensors"])
    with session_options.rig() as rig, opened_player(name) as player:
        used = stand_ins(bot=rig.bot is not None)
        plan = flow_training_plan(player, chosen_ladder(player, choices["game"]), options, used) if flow else None
        session = Session(plan or training_plan(options), player, rig)
        run(session)
    if session.result is None:
        raise GameError("The training was stopped before its end, so the model is unchanged. Run it again.")
    return session.result


def _one_person(manifest: Path, person: str | None, session_options: SessionOptions) -> tuple[list[bci.Block], Origin]:
    blocks = read_manifest(manifest, person, session_options.overrides)
    if len(people := dict.fromkeys(str(block.person) for block in blocks)) > 1:
        raise GameError(
            f"{manifest} holds {len(people)} people ({', '.join(list(people)[:5])}…). Choose one with --person, "
            "or make a model for newcomers with `barnstorm pool`."
        )
    return blocks, Origin(blocks[0].recording.device or "unknown")


def _stored(names: Sequence[str]) -> tuple[list[bci.Block], Origin]:
    sessions = [find_session(name) for name in names]
    blocks = [replace(block, run=f"{each.id}/{block.run}") for each in sessions for block in each.labelled()]
    if not blocks:
        raise GameError("There is no labelled EEG in that. Choose a training session, or a protocol with labels.")
    used = REAL.union(*(each.stand_ins() for each in sessions))
    simulated = any(each.summary().simulated_eeg for each in sessions)
    return blocks, Origin(blocks[0].recording.device or "unknown", simulated, sessions[-1].id, used)


def _report(trained: Trained, as_json: bool) -> None:
    if (model := trained.model) is None:
        emit(
            {"accuracy": None, "trusted": False, "stored": False, "verdict": trained.problem},
            str(trained.problem),
            as_json,
        )
        return
    names = ("accuracy", "eyes_accuracy", "trusted", "pipeline", "kind", "classes", "channels", "verdict", "notes")
    result = {
        **{name: getattr(model, name) for name in names},
        "verdict_code": model.coded_verdict.code,
        "stored": trained.stored,
        "simulated": trained.simulated,
    }
    lines = [model.verdict, *model.notes]
    if trained.simulated:
        lines.insert(0, "This model is of simulated EEG, and steers only with simulated EEG.")
    if not trained.stored:
        lines.append("The earlier, trusted model stays in use.")
    elif not model.trusted:
        lines.append("Play goes on by performance alone. You can check the sensors and train once more.")
    emit(result, "\n".join(lines), as_json)
