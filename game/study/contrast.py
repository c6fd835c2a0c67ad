"""A study's primary contrast is the pair of arms that it sets out to compare: the first less the second."""

from collections.abc import Sequence

from bci.translatable import Translatable
from game.errors import GameError
from game.study.checking import choose_from
from game.study.schema import ProtocolFile

_ISOLATE_EEG = ("sham", "performance")
"""An arm in one of these modes differs from an adaptive arm by the EEG alone."""


def choose_contrast(protocol: ProtocolFile, named: Sequence[str] | None = None) -> tuple[str, str] | None:
    """Return the named contrast, or the protocol's, or else adaptive against sham, against fixed or against any arm."""
    arms = protocol.arms
    if not (named := named or protocol.contrast):
        if len(arms) < 2:
            return None
        first, *others = sorted(arms, key=lambda arm: arms[arm].mode != "adaptive")
        return first, min(others, key=lambda arm: (arms[arm].mode != "sham", arms[arm].mode != "fixed"))
    if not arms:
        raise GameError(Translatable("This protocol has no arms to compare. Leave out the contrast."))
    for arm in (arm for arm in named if arm not in arms):
        raise GameError(
            Translatable(
                "The contrast names {arm!r:.40}, which is no arm in use. {remedy}",
                arm=arm,
                remedy=choose_from(arm, arms),
            )
        )
    if len(named) != 2 or named[0] == named[1]:
        raise GameError(
            Translatable("A contrast names two different arms. Choose from {names}.", names=", ".join(arms))
        )
    return named[0], named[1]


def isolates_eeg(protocol: ProtocolFile, contrast: Sequence[str]) -> bool:
    """Return whether a difference between these two arms can be put down to the EEG."""
    first, second = sorted((protocol.arms[name] for name in contrast), key=lambda arm: arm.mode != "adaptive")
    alike = (first.controller or protocol.controller) == (second.controller or protocol.controller)
    return first.mode == "adaptive" and second.mode in _ISOLATE_EEG and alike
