"""Every arm over one cohort, with intervals from resampling its players."""

from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass, fields, replace
from typing import Any, NamedTuple

import numpy as np
from joblib import Parallel, delayed

from game.simulation.arms import ARMS, HALVED, Arm, Scores, score_player
from game.simulation.families import HELD_OUT

RECOVERY_SECONDS = 60
_RESAMPLES = 1000


@dataclass(frozen=True)
class Cohort:
    players: int = 24
    """Dealt to the families in turn."""
    families: Sequence[str] = HELD_OUT
    minutes: float = 20.0
    seed: int = 0


class Figure(NamedTuple):
    """A value and its 95 % interval."""

    value: float
    low: float
    high: float

    @classmethod
    def of(cls, draws: np.ndarray) -> "Figure":
        """From `Comparison.means`, or any arithmetic on several of them."""
        low, high = np.percentile(draws[1:], [2.5, 97.5])
        return cls(float(draws[0]), float(low), float(high))

    def words(self, decimals: int = 1) -> str:
        return f"{self.value:z.{decimals}f} ({self.low:z.{decimals}f} to {self.high:z.{decimals}f})"


def resampling(players: int, seed: int) -> np.ndarray:
    """Weights that give the mean over players, then that of each bootstrap resample: (1 + n_resamples, players)."""
    even = np.full(players, 1 / players)
    return np.vstack([even, np.random.default_rng(seed).multinomial(players, even, _RESAMPLES) / players])


class Comparison:
    def __init__(self, cohort: Cohort, players: Sequence[dict[Arm, Scores]]) -> None:
        self.cohort, self._players = cohort, players
        self.scores = {
            arm: Scores(
                *(np.array([getattr(player[arm], field.name) for player in players]) for field in fields(Scores))
            )
            for arm in ARMS
        }
        self._weights = resampling(len(players), cohort.seed)

    def means(self, by_player: np.ndarray) -> np.ndarray:
        """The cohort's mean, then each resample's. All arms share the resamples, so their differences are paired."""
        return self._weights @ by_player

    def in_flow(self, arm: Arm) -> np.ndarray:
        """`means` of the time in flow, in per cent."""
        return self.means(100 * self.scores[arm].in_flow.mean(axis=1))

    def figures(self, arm: Arm) -> dict[str, Figure]:
        scores = self.scores[arm]
        means = {
            "in_flow_percent": self.in_flow(arm),
            "success_percent": self.means(100 * scores.success),
            "changes_a_minute": self.means(scores.changes_a_minute),
            "overloaded_percent": self.means(100 * scores.overloaded),
        }
        if arm in HALVED:
            means["recovery_seconds"] = self.means(scores.recovery_seconds)
            means["recovered_percent"] = self.means(100.0 * (scores.recovery_seconds <= RECOVERY_SECONDS))
        return {name: Figure.of(draws) for name, draws in means.items()}

    def by_family(self) -> dict[str, "Comparison"]:
        families = self.cohort.families
        dealt = {family: self._players[turn :: len(families)] for turn, family in enumerate(families)}
        return {
            family: Comparison(replace(self.cohort, players=len(players), families=(family,)), players)
            for family, players in dealt.items()
            if players
        }

    def to_json(self) -> dict[str, Any]:
        families = {family: part._arms_json() for family, part in self.by_family().items()}
        return {"simulated": True, "cohort": asdict(self.cohort), "arms": self._arms_json(), "families": families}

    def _arms_json(self) -> list[dict[str, Any]]:
        return [
            {"controller": arm.controller, "eeg": arm.signal}
            | {name: figure._asdict() for name, figure in self.figures(arm).items()}
            for arm in ARMS
        ]


def compare(cohort: Cohort, jobs: int = 1, progress: Callable[[float, float], None] | None = None) -> Comparison:
    """The result does not depend on `jobs`."""
    places = (divmod(index, len(cohort.families)) for index in range(cohort.players))
    work = (
        delayed(score_player)(cohort.families[turn], cohort.seed, number, cohort.minutes) for number, turn in places
    )
    players = []
    for scores in Parallel(jobs, return_as="generator")(work):
        players.append(scores)
        if progress:
            progress(len(players), cohort.players)
    return Comparison(cohort, players)
