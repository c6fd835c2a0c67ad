"""Notices when scores stop fitting what was learned from them, as when a headset slips."""

_RECENT, _USUAL = 6, 60  # stretches
_LEAST_HISTORY = 18
_CALM, _BROKEN = 0.7, 2.0  # the recent mean error, in usual errors
_LEAST_VARIANCE = 0.2


class BreakWatch:
    def __init__(self) -> None:
        self._count, self._recent, self._variance = 0, 0.0, _LEAST_VARIANCE

    def add(self, error: float) -> None:
        """`error` is a stretch's score less what was expected, in log-odds."""
        self._count += 1
        self._recent += (error - self._recent) / _RECENT
        # Once the usual error is known, a break must not be able to pass itself off as usual.
        square = error**2 if self._count < _LEAST_HISTORY else min(error**2, 3 * self._variance)
        self._variance = max(self._variance + (square - self._variance) / min(self._count, _USUAL), _LEAST_VARIANCE)

    @property
    def calm(self) -> bool:
        return self._recent**2 < _CALM**2 * self._variance

    @property
    def broken(self) -> bool:
        return self._count >= _LEAST_HISTORY and self._recent**2 > _BROKEN**2 * self._variance
