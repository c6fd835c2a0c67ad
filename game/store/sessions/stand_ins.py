"""A stand-in takes the place of the player or of their EEG, so what is learned with one is not about the player."""

from itertools import combinations
from typing import Literal, get_args

StandIn = Literal["bot", "simulated_eeg", "replayed_eeg"]
StandIns = frozenset[StandIn]
ALL_STAND_INS: StandIns = frozenset(get_args(StandIn))
REAL: StandIns = frozenset()
"""A person played, with their own EEG or none."""


def stand_ins(*, bot: bool = False, simulated_eeg: bool = False, replayed_eeg: bool = False) -> StandIns:
    """Return the set of the stand-ins that were used."""
    used: dict[StandIn, bool] = {"bot": bot, "simulated_eeg": simulated_eeg, "replayed_eeg": replayed_eeg}
    return frozenset(name for name in used if used[name])


def subsets(used: StandIns) -> list[StandIns]:
    """Return the stand-ins of the sessions that one with `used` may learn from: the same, or fewer."""
    return [frozenset(each) for size in range(len(used) + 1) for each in combinations(sorted(used), size)]


def name_prefix(used: StandIns) -> str:
    """Return the start of the names of what is learned with these stand-ins, which keeps it apart from real play."""
    return "".join(f"{name}_" for name in sorted(used))
