"""This module simulates what a player says when asked about the pace."""

from collections.abc import Sequence
from typing import Literal

import numpy as np

from bci.control import PACES, Pace
from game.simulation.players import STRETCH, Day

AnswerStyle = Literal["none", "honest", "polite", "random"]
STYLE_LABELS: dict[AnswerStyle, str] = {
    "none": "no answers",
    "honest": "honest answers",
    "polite": "always “just right”",
    "random": "random answers",
}
STRETCHES_PER_REST = 15
"""A rest, at which the player may be asked, comes every 2.5 minutes."""

_SKIPPED, _SLIPS = 0.15, 0.1


def answer(day: Day, levels: Sequence[int], style: AnswerStyle) -> Pace | None:
    """Return the answer after the stretches at `levels`, or None if the player skips the question.

    An honest player compares the recent challenge, with some error, with their tolerance. One press in ten slips to
    one of the other two answers.
    """
    player = day.player
    rng = player.rng(f"answer {len(levels)}", day.number)
    if style == "none" or rng.random() < _SKIPPED:
        return None
    if style != "honest":
        return "right" if style == "polite" else PACES[rng.integers(3)]
    recent = day.challenge[np.arange(len(levels)), np.array(levels) - 1][-player.family.judged_seconds // STRETCH :]
    felt = recent.mean() + player.judgement_bias + player.judgement_error * player.family.judgement_noise(rng)
    meant = 1 + int(felt > player.tolerance) - int(felt < -player.tolerance)
    return PACES[(meant + rng.integers(1, 3)) % 3 if rng.random() < _SLIPS else meant]
