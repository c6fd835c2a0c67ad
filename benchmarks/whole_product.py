"""Ranks the controllers through the whole product: bot, real rules, simulated headset and real classifier.

Each bot has a simulated player's skill, fatigue and preference. It is calibrated and trained like a person, and the
controller sees only the rings and what the classifier makes of the headset's raw signal.
"""

import math
from collections.abc import Callable

import numpy as np
from joblib import Parallel, delayed

from game.cli.output import Progress
from game.rules.base import TICK_RATE, BotTraits
from game.session.blocks.game import GameBlock
from game.session.devices.rig import Rig, RigOptions
from game.session.plans.calibration import CalibrationOptions, calibration_plan
from game.session.plans.play import PlayOptions, chosen_ladder, play_plan
from game.session.plans.training import TrainingOptions, training_plan
from game.session.running import run_headless
from game.session.session import Plan, Session
from game.simulation import players
from game.simulation.answers import answer
from game.simulation.arms import DEFAULT, Arm
from game.simulation.comparison import Figure, resampling
from game.simulation.families import FAMILIES
from game.simulation.playing import Path
from game.simulation.signals import SIGNALS, response
from game.store.players.player import Player
from game.store.players.roster import temporary_player
from game.store.sessions.events import DecisionMade, Event
from game.store.sessions.stand_ins import stand_ins

PLAYERS, MINUTES, SEED = 16, 10, 0
ARMS = (
    Arm("fixed"),
    Arm("staircase"),
    Arm(DEFAULT),
    Arm(DEFAULT, answers="honest"),
    Arm(DEFAULT, "flat"),
    Arm(DEFAULT, "flat", "honest"),
)
Scores = tuple[float, float, float, float]
_DRIFT = 0.25  # of the range from bored to in flow; the headset adds its own quicker wandering


def _run(plan: Plan, player: Player, options: RigOptions, prepare: Callable[[Session], None] | None = None) -> Session:
    with Rig(options) as rig:
        session = Session(plan, player, rig)
        if prepare:
            prepare(session)
        run_headless(session)
    return session


def _puppet(session: Session, day: players.Day, arm: Arm) -> None:
    """Have the bot warm up, tire and answer, and the headset follow how well the speed suits it."""
    curve = response(day, SIGNALS[arm.signal])
    drift = day.player.family.drift(day.player.rng("drift"), MINUTES * 60)
    second, levels = 0, []

    def follow() -> None:
        nonlocal second
        if isinstance(block := session.block, GameBlock) and block.difficulty and session.participant.bot:
            second = min(block.difficulty.ticks // TICK_RATE, len(drift) - 1)
            session.participant.bot.skill = (
                math.exp(-day.challenge[second // players.STRETCH, 0]) / day.player.preference
            )

    def engagement() -> float:
        if not isinstance(block := session.block, GameBlock):
            return 0.1
        return float(0.1 + 0.8 * (curve[second // players.STRETCH, block.level - 1] + _DRIFT * drift[second]))

    def note(event: Event) -> None:
        if isinstance(event, DecisionMade):
            levels.append(event.observation.level)

    session.listeners.append(note)
    session.participant.judge_pace = lambda game: answer(day, levels, arm.answers)
    session.watchers.append(follow)
    session.rig.engagement = engagement


def _play(player: Player, day: players.Day, arm: Arm, seed: int) -> Scores:
    """Return the time in flow (%), the changes per minute, and the decisions that EEG steered and changed (%)."""
    signal, bot = SIGNALS[arm.signal], BotTraits(day.player.skill)
    if signal.claim:
        _run(training_plan(TrainingOptions()), player, RigOptions("simulated", seed, bot, headless=True))
    options = PlayOptions(
        mode="fixed" if arm.controller == "fixed" else "adaptive", controller=arm.controller, minutes=MINUTES
    )
    rig = RigOptions("simulated" if signal.claim else "none", seed + 1, bot, headless=True)
    session = _run(play_plan(player, options), player, rig, lambda session: _puppet(session, day, arm))
    decisions = [event for event in session.stored().events() if isinstance(event, DecisionMade)]
    path = Path(
        day, np.array([event.observation.level for event in decisions]), signal.informative or arm.answers == "honest"
    )
    eeg = session.summary.eeg
    steered, changed = (100 * count / len(decisions) for count in ((eeg.steered, eeg.changed) if eeg else (0, 0)))
    return 100 * path.in_flow.mean(), path.changes_per_minute, steered, changed


def _one_player(number: int) -> list[Scores]:
    traits = players.Player(FAMILIES["weibull"], SEED, number)
    day, scores, calibration = traits.day(1, MINUTES), [], None
    for arm in ARMS:
        player = temporary_player("simulated")  # a new one, so that nothing carries over from arm to arm
        try:
            ladder = chosen_ladder(player)
            if calibration is None:
                rig = RigOptions("none", number, BotTraits(traits.skill * traits.form(0)), headless=True)
                calibration = _run(calibration_plan(ladder, CalibrationOptions()), player, rig).result
            player.set_calibration(ladder.game, ladder.name, calibration, stand_ins(bot=True))
            scores.append(_play(player, day, arm, 2 * number))
        finally:
            player.delete()
    return scores


def main() -> None:
    progress, scores = Progress("Playing"), []
    for player in Parallel(-1, return_as="generator")(map(delayed(_one_player), range(PLAYERS))):
        scores.append(player)
        progress(len(scores), PLAYERS)
    weights = resampling(PLAYERS, SEED)
    print(f"{PLAYERS} simulated players, {MINUTES} minutes each; means and 95 % intervals.\n")
    print("| Controller | In flow, % | Points over staircase | Changes per minute | Steered, % | Changed, % |")
    print("|---|---|---|---|---|---|")
    means = dict(zip(ARMS, np.einsum("rp,pam->amr", weights, scores), strict=True))
    for arm, (in_flow, changes, steered, changed) in means.items():
        lead = Figure.of(in_flow - means[Arm("staircase")][0])
        counts = f"{changes[0]:.2f} | {steered[0]:.0f} | {changed[0]:.0f}"
        print(f"| {arm.label} | {Figure.of(in_flow).words()} | {lead.words()} | {counts} |")


if __name__ == "__main__":
    main()
