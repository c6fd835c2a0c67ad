"""Measures how often the engagement check passes signals that mean nothing, and how often one that means something.

Simulated players of the held-out families play in a closed loop under `idol`, which follows the EEG most directly.
They answer at every rest. Each has an attention that wanders over a minute or so. When it is low they lapse, and any
pace feels less right.
"""

from typing import Literal

import numpy as np
from scipy.signal import lfilter
from scipy.special import expit

from bci.control import EegEvidence, Observation, make_controller
from game.analysis.engagement_check import PlayedStretch, PlaySeries, check_engagement
from game.simulation.answers import STRETCHES_PER_REST, answer
from game.simulation.families import FAMILIES, HELD_OUT
from game.simulation.players import STRETCH, Day, Player
from game.simulation.signals import SIGNALS, Estimates

PLAYERS, SESSIONS, MINUTES = 100, (2, 5, 16), 10
Kind = Literal["unrelated", "looped", "speed", "success", "attention", "weak attention"]
KINDS: dict[Kind, str] = {
    "unrelated": "Drifting noise",
    "looped": "The same 25 s of noise in a loop",
    "speed": "Follows speed relative to skill",
    "success": "Follows success",
    "weak attention": "Follows attention, at half the size of its noise",
    "attention": "Follows attention, at the size of its noise",
}
_ATTENTION_SECONDS, _LAPSE_UNDER = 60, -1.5


def _attention(day: Day) -> np.ndarray:
    keep = np.exp(-STRETCH / _ATTENTION_SECONDS)
    shocks = day.player.rng("attention", day.number).standard_normal(len(day.attention))
    shocks[1:] *= np.sqrt(1 - keep**2)
    return lfilter([1], [1, -keep], shocks)


def _session(day: Day, kind: Kind) -> PlaySeries:
    player, rng, attention = day.player, day.player.rng("check", day.number), _attention(day)
    estimates = Estimates(day, SIGNALS["speed-task" if kind == "speed" else "noise-task"])
    loop = expit(2 * player.rng("loop").standard_normal(5).repeat(5))
    controller = make_controller("idol", player.family.speeds, player.calibration.optimal, EegEvidence(0.8))
    stretches, answers, levels, due = [], [], [], 0.0
    for index, state in enumerate(attention):
        if index and index % STRETCHES_PER_REST == 0 and (pace := answer(day, levels, "honest")):
            if pace == "right" and rng.random() < expit(-2 * attention[index - 6 : index].mean() - 1):
                pace = "slow" if rng.random() < 0.5 else "fast"
            answers.append((index, pace == "right"))
            controller.update(Observation(controller.level, 0, pace=pace))
        levels.append(level := controller.level)
        trials, due = divmod(due + player.family.trials_per_minute[level - 1] * STRETCH / 60, 1)
        successes = rng.binomial(int(trials), day.success[index, level - 1] * (0.45 if state < _LAPSE_UNDER else 1))
        values = np.array(estimates.at(index, level), dtype=float).clip(1e-6, 1 - 1e-6)
        if kind == "looped":
            values = loop[(index * STRETCH + np.arange(STRETCH)) % len(loop)]
        share = successes / trials if trials else 0.8
        # The mean log-odds of ten estimates has a noise of about 1.3.
        shift = {"attention": 1.3 * state, "weak attention": 0.65 * state, "success": 6 * (share - 0.8)}.get(kind, 0)
        values = expit(np.log(values / (1 - values)) + shift)
        controller.update(Observation(level, STRETCH, successes, trials - successes, 0, values))
        mean = float(np.nanmean(values)) if np.isfinite(values).sum() >= 3 else None
        stretches.append(PlayedStretch(level, successes, int(trials) - successes, mean))
    return PlaySeries(stretches, answers)


def verdicts(number: int, kind: Kind, sessions: tuple[int, ...] = SESSIONS) -> list[str]:
    """Return one player's verdict after each of these numbers of sessions."""
    player = Player(FAMILIES[HELD_OUT[number % len(HELD_OUT)]], 0, number)
    series = [_session(player.day(day + 1, MINUTES), kind) for day in range(max(sessions))]
    return [check_engagement(series[:count]).verdict for count in sessions]


def main() -> None:
    print(f"{PLAYERS} simulated players. Per cent who pass, and in brackets the per cent with not enough play.\n")
    print(
        f"| Signal | {' | '.join(f'{count * MINUTES} minutes' for count in SESSIONS)} |\n|---|{'---|' * len(SESSIONS)}"
    )
    for kind, label in KINDS.items():
        found = np.array([verdicts(number, kind) for number in range(PLAYERS)])
        shares = zip(100 * (found == "predicts").mean(axis=0), 100 * (found == "not_enough").mean(axis=0), strict=True)
        print(f"| {label} | {' | '.join(f'{passed:.0f} ({short:.0f})' for passed, short in shares)} |", flush=True)


if __name__ == "__main__":
    main()
