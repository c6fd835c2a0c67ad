"""The controller `patient` rises slowly and falls at once."""

from collections.abc import Mapping, Sequence
from typing import Any

import bci


class PatientController:
    """This controller goes up after three good stretches in a row, and down after one poor stretch."""

    name = "patient"

    def __init__(
        self,
        speeds: Sequence[float],
        start_level: int,
        eeg: bci.EegEvidence | None = None,
        limits: tuple[int, int] | None = None,
        state: Mapping[str, Any] | None = None,
    ) -> None:
        self.level = start_level
        self._lowest, self._highest = limits or (1, len(speeds))
        self._good_in_a_row = (state or {}).get("good_in_a_row", 0)

    def update(self, observation: bci.Observation) -> bci.Decision:
        """Choose the next level from about 10 s of play, which may hold no trials."""
        trials, step = observation.successes + observation.failures, 0
        if observation.pace == "fast" or observation.successes < 0.6 * trials:
            self._good_in_a_row, step = 0, -1
        elif trials:
            self._good_in_a_row = self._good_in_a_row + 1 if observation.successes >= 0.85 * trials else 0
            if self._good_in_a_row >= 3:
                self._good_in_a_row, step = 0, 1
        self.level = min(self._highest, max(self._lowest, observation.level + step))
        reason = f"{observation.successes} of {trials} trials went well, so level {self.level} is next."
        return bci.Decision(self.level, used_eeg=False, reason=reason)

    def state(self) -> dict[str, Any]:
        """Return what the player's next session should start from, as JSON can hold it."""
        return {"good_in_a_row": self._good_in_a_row}
