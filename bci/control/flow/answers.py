"""This module learns the preferred challenge from what the player says of the pace.

An answer is given at a challenge c, the log of the recent speed over the 80 % speed. A sincere player with the
preference θ and the tolerance τ says

    "too fast" with the probability Φ((c − θ − τ) / σ), and "too slow" with the probability Φ((θ − c − τ) / σ)

where σ combines their own error with the doubt about their skill, and some presses slip. A polite player nearly always
says "just right", and a random one presses anything. The style is unknown, so it is weighed with θ: answers that no
preference explains come to count for nothing. The tolerances lie around the 20 % that defines flow. The other constants
are our own, chosen on the `tuning` family of simulated players; none was fitted to people.
"""

import math
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from bci.control.flow.preference import CLEAR_LEANING, PREFERENCES, PRIOR
from bci.control.flow.skill import STEP, SkillBelief
from bci.control.messages import PACES, Observation, is_number

MOST_ANSWERS = 20
"""Only this many of the latest answers are remembered."""
LONGEST_SECONDS = 540
"""However sure the controller is, it asks again at the first rest after this much play without an answer."""

_GENTLER = 16  # steps
ANSWERED_PREFERENCES = STEP * np.arange(-14 - _GENTLER, 15)
"""Answers can show a gentler preference than the EEG can, down to two fifths of the 80 % speed."""
_TAIL = 0.004 * 0.85 ** np.arange(_GENTLER)[::-1]
ANSWERED_PRIOR = np.hstack([np.tile(_TAIL, (len(PRIOR), 1)), PRIOR * (1 - _TAIL.sum())])
"""The prior has the shape (n_slopes, n_preferences), and each row sums to 1."""

# The sincere styles have a row each, in log speed. Preferences end at 60 % success, so the last style is that of a
# player who wants more than they can bear, and goes on saying "too slow" at their limit.
_TOLERANCE, _ERROR, _WANTS_MORE = np.array([[0.11, 0.08, 0], [0.18, 0.1, 0], [0.27, 0.14, 0], [0.18, 0.1, 0.3]]).T[
    :, :, None
]
_INSINCERE = np.array([[0.02, 0.96, 0.02], [1 / 3, 1 / 3, 1 / 3]])  # The polite and the random say slow, right, fast.
_STYLE_PRIOR = np.array([0.135, 0.28, 0.065, 0.03, 0.09, 0.4])
_SLIP = 0.04  # for each of the three answers
_CHANGE = 0.01  # the probability that a player's preference or style has changed since their last answer
_USUAL_PRIOR = ANSWERED_PRIOR[1:5].mean(axis=0)

_JUDGED_SECONDS = 40  # An answer is about the latest play, which fades with this time constant.
_DOUBT_SHARE = 0.7  # An error in skill partly cancels, because the same skill turns the preference back into a speed.
_BAND_STEPS = 11
_INFORMED, _SURE = (0.5, 0.62), 0.85  # of `concentration`, which is under 0.5 without answers
_BRISK = (0.45, 0.7)  # of the probability of a brisk preference, which is under 0.4 without answers
_SEEMS_RANDOM, _CONTENT_ANSWERS = 0.8, 4


class Answer(NamedTuple):
    """An answer is remembered as three small whole numbers."""

    direction: int
    """This is +1 for "too slow", 0 for "just right" and −1 for "too fast"."""
    challenge: int
    """This is the log of the speed over the 80 % speed at the time, in hundredths."""
    doubt: int
    """This is the standard deviation of `challenge`, in hundredths."""


def widened(likelihood: np.ndarray) -> np.ndarray:
    """Return a likelihood of `PREFERENCES` as one of `ANSWERED_PREFERENCES`."""
    return np.concatenate([np.full(len(ANSWERED_PREFERENCES) - len(PREFERENCES), likelihood[0]), likelihood])


class AnswerEvidence:
    """Answer evidence holds the latest answers, and what they show of the preference and of the answering style."""

    def __init__(self, answers: Iterable[Answer] = ()) -> None:
        self.answers = list(answers)[-MOST_ANSWERS:]
        joint = np.ones((len(_STYLE_PRIOR), len(ANSWERED_PREFERENCES)))
        for answer in self.answers:
            joint = ((1 - _CHANGE) * joint + _CHANGE) * _probabilities(answer)
            joint /= _STYLE_PRIOR @ joint @ _USUAL_PRIOR
        self.likelihood = _STYLE_PRIOR @ joint
        """This is the likelihood of each of `ANSWERED_PREFERENCES`."""
        self._belief = self.likelihood * _USUAL_PRIOR
        self.concentration = float(np.convolve(self._belief, np.ones(_BAND_STEPS), "same").max())
        """This is the greatest probability, by the answers alone, that any one band of flow holds the preference."""
        self.seems_random = bool(_STYLE_PRIOR[-1] * joint[-1] @ _USUAL_PRIOR > _SEEMS_RANDOM)
        """This is true if no preference explains the answers."""

    @property
    def informed(self) -> float:
        """Return how far the answers have narrowed the preference down, from 0 (not at all) to 1."""
        return _ramp(self.concentration, *_INFORMED) if self.answers else 0.0

    @property
    def asks_for_brisk(self) -> float:
        """Return how clearly the player has asked for a brisk pace, from 0 to 1. "Just right" alone never does."""
        if not any(answer.direction > 0 for answer in self.answers):
            return 0.0
        brisk = float(self._belief @ (ANSWERED_PREFERENCES > CLEAR_LEANING))
        return 1.0 if self.insists_on_faster and brisk > _BRISK[0] else _ramp(brisk, *_BRISK)

    @property
    def insists_on_faster(self) -> bool:
        """Return whether the last two answers were both "too slow", from a player who does not press anything."""
        return [answer.direction for answer in self.answers[-2:]] == [1, 1] and not self.seems_random

    @property
    def settled(self) -> bool:
        """Return whether more answers have little to tell: the player is content, or presses anything."""
        directions = [answer.direction for answer in self.answers]
        sure = self.concentration > _SURE and directions[-1:] == [0]
        return sure or self.seems_random or directions[-_CONTENT_ANSWERS:] == [0] * _CONTENT_ANSWERS

    @property
    def code(self) -> str:
        """Return the reason code for what the answers show, or "" if they show nothing yet."""
        if self.seems_random:
            return "answers_mixed"
        if self.informed < 0.5:
            return ""
        leaning = self._belief @ ANSWERED_PREFERENCES
        return f"answers_{'middling' if abs(leaning) <= CLEAR_LEANING else 'brisk' if leaning > 0 else 'gentle'}"


class AnswerLog:
    """An answer log notes each answer with the challenge that it was about, and says when a question is due."""

    def __init__(self, answers: Iterable[Answer] = (), seconds_since_answer: float = 0.0) -> None:
        self.evidence = AnswerEvidence(answers)
        self.seconds_since_answer = seconds_since_answer
        self._speed_seconds = self._seconds = 0.0  # Both fade, so that their ratio is the recent mean log speed.

    def observe(self, observation: Observation, log_speed: float, skill: SkillBelief) -> None:
        """Take in a stretch that was played at `log_speed`, and its answer if it has one."""
        keep = math.exp(-observation.seconds / _JUDGED_SECONDS)
        self._speed_seconds = keep * self._speed_seconds + observation.seconds * log_speed
        self._seconds = keep * self._seconds + observation.seconds
        self.seconds_since_answer = min(self.seconds_since_answer + observation.seconds, LONGEST_SECONDS)
        if observation.pace is None:
            return
        # A second press, with no play since the first, is about the level that the first one brought.
        judged = self._speed_seconds / self._seconds if self._seconds > 0.01 else log_speed
        challenge, doubt = (round(100 * each) for each in (judged - skill.mean, _DOUBT_SHARE * skill.spread))
        answer = Answer(1 - PACES.index(observation.pace), challenge, doubt)
        self.evidence = AnswerEvidence([*self.evidence.answers, answer])
        self.seconds_since_answer = self._speed_seconds = self._seconds = 0.0

    @property
    def question_due(self) -> bool:
        """Return whether a question is worth asking at a rest now."""
        return not self.evidence.settled or self.seconds_since_answer >= LONGEST_SECONDS


def read_answers(stored: object) -> list[Answer]:
    """Return the answers in a stored list, without any that are damaged."""
    rows = stored[-MOST_ANSWERS:] if isinstance(stored, list | tuple) else ()
    return [
        Answer(*map(int, row))
        for row in rows
        if isinstance(row, list | tuple) and len(row) == 3 and all(map(is_number, row, (-1, -5000, 0), (1, 5000, 5000)))
    ]


def _ramp(value: float, low: float, high: float) -> float:
    return min(max((value - low) / (high - low), 0.0), 1.0)


def _probabilities(answer: Answer) -> np.ndarray:
    """Return the probability of `answer` under each style and preference: (n_styles, n_preferences)."""
    challenge = answer.challenge / 100
    if answer.direction < 0:  # Someone who finds even the gentlest pace too fast is not pressing at random.
        challenge = max(challenge, ANSWERED_PREFERENCES[0] + 0.25)
    excess = challenge - ANSWERED_PREFERENCES - _WANTS_MORE
    scale = np.hypot(_ERROR, answer.doubt / 100) * math.sqrt(math.pi / 8) * 0.94  # A logistic curve stands in for Φ.
    fast, slow = (0.5 + 0.5 * np.tanh((side * excess - _TOLERANCE) / scale / 2) for side in (1, -1))
    column = 1 - answer.direction
    sincere = _SLIP + (1 - 3 * _SLIP) * (slow, 1 - slow - fast, fast)[column]
    return np.vstack([sincere, np.tile(_INSINCERE[:, column : column + 1], len(ANSWERED_PREFERENCES))])
