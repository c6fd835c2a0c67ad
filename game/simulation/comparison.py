"""A comparison plays every arm on one cohort, and gives intervals by resampling its players."""

from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass, fields, replace
from typing import Any, NamedTuple

import numpy as np
from joblib import Parallel, delayed

from game.simulation.arms import Arm, Scores, course_arms, score, session_arms
from game.simulation.families import FAMILIES, HELD_OUT
from game.simulation.players import Player

RECOVERY_SECONDS = 60
LATER_SESSIONS = slice(3, None)
"""These are the sessions of a course from the fourth on."""
_RESAMPLES = 1000


@dataclass(frozen=True)
class Cohort:
    """A cohort says which simulated players take part, and how much they play."""

    players: int = 24
    """They are dealt to the families in turn."""
    families: Sequence[str] = HELD_OUT
    minutes: float = 20.0
    seed: int = 0
    sessions: int | None = None
    """A course has this many sessions. None means a single session without answers."""
    extra_controllers: Sequence[str] = ()

    @property
    def arms(self) -> tuple[Arm, ...]:
        """Return the arms that the cohort plays."""
        return (session_arms if self.sessions is None else course_arms)(self.extra_controllers)


class Figure(NamedTuple):
    """A figure is a value with its 95 % interval."""

    value: float
    low: float
    high: float

    @classmethod
    def of(cls, draws: np.ndarray) -> "Figure":
        """Return the figure for `Comparison.means`, or for any arithmetic on several of them."""
        low, high = np.percentile(draws[1:], [2.5, 97.5])
        return cls(float(draws[0]), float(low), float(high))

    def words(self, decimals: int = 1) -> str:
        """Return the value and its interval as text."""
        return f"{self.value:z.{decimals}f} ({self.low:z.{decimals}f} to {self.high:z.{decimals}f})"


def resampling(players: int, seed: int) -> np.ndarray:
    """Return weights for the mean over players, then for each bootstrap resample's: (1 + n_resamples, players)."""
    even = np.full(players, 1 / players)
    return np.vstack([even, np.random.default_rng(seed).multinomial(players, even, _RESAMPLES) / players])


class Comparison:
    """A comparison holds every player's scores under every arm."""

    def __init__(self, cohort: Cohort, players: Sequence[dict[Arm, Scores]]) -> None:
        self.cohort, self._players = cohort, players
        self.scores = {
            arm: Scores(
                *(np.array([getattr(player[arm], field.name) for player in players]) for field in fields(Scores))
            )
            for arm in self.cohort.arms
        }
        self._weights = resampling(len(players), cohort.seed)

    def means(self, by_player: np.ndarray) -> np.ndarray:
        """Return the cohort's mean, then each resample's. All arms share the resamples, so differences are paired."""
        return self._weights @ by_player

    def in_flow(self, arm: Arm, part: slice = slice(None)) -> np.ndarray:
        """Return `means` of the time in flow, in per cent, over `part` of the stretches or sessions."""
        return self.means(100 * self.scores[arm].in_flow[:, part].mean(axis=1))

    def figures(self, arm: Arm) -> dict[str, Figure]:
        """Return the arm's figures under their JSON keys."""
        scores = self.scores[arm]
        means = {
            "in_flow_percent": self.in_flow(arm),
            "success_percent": self.means(100 * scores.success),
            "changes_a_minute": self.means(scores.changes_per_minute),
            "overloaded_percent": self.means(100 * scores.overloaded),
            "under_70_percent": self.means(100 * scores.strained),
        }
        if self.cohort.sessions is not None:
            means["first_session_percent"] = self.in_flow(arm, slice(1))
            if self.cohort.sessions > LATER_SESSIONS.start:
                means["from_fourth_session_percent"] = self.in_flow(arm, LATER_SESSIONS)
            means["questions_per_session"] = self.means(scores.questions)
        elif arm.recovery_is_measured:
            means["recovery_seconds"] = self.means(scores.recovery_seconds)
            means["recovered_percent"] = self.means(100.0 * (scores.recovery_seconds <= RECOVERY_SECONDS))
        return {name: Figure.of(draws) for name, draws in means.items()}

    def by_family(self) -> dict[str, "Comparison"]:
        """Return a comparison for each family that has players."""
        families = self.cohort.families
        dealt = {family: self._players[turn :: len(families)] for turn, family in enumerate(families)}
        return {
            family: Comparison(replace(self.cohort, players=len(players), families=(family,)), players)
            for family, players in dealt.items()
            if players
        }

    def to_json(self) -> dict[str, Any]:
        """Return the figures of the whole cohort and of each family."""
        families = {family: part._arms_json() for family, part in self.by_family().items()}
        return {"simulated": True, "cohort": asdict(self.cohort), "arms": self._arms_json(), "families": families}

    def _arms_json(self) -> list[dict[str, Any]]:
        return [
            {"controller": arm.controller, "eeg": arm.signal, "answers": arm.answers}
            | {name: figure._asdict() for name, figure in self.figures(arm).items()}
            for arm in self.cohort.arms
        ]


def _score_player(cohort: Cohort, index: int) -> dict[Arm, Scores]:
    number, turn = divmod(index, len(cohort.families))
    player = Player(FAMILIES[cohort.families[turn]], cohort.seed, number)
    return {arm: score(player, arm, cohort.minutes, cohort.sessions) for arm in cohort.arms}


def compare(cohort: Cohort, jobs: int = 1, progress: Callable[[float, float], None] | None = None) -> Comparison:
    """Play every arm on the cohort in `jobs` processes. The result does not depend on their number."""
    work = (delayed(_score_player)(cohort, index) for index in range(cohort.players))
    players = []
    for scores in Parallel(jobs, return_as="generator")(work):
        players.append(scores)
        if progress:
            progress(len(players), cohort.players)
    return Comparison(cohort, players)
