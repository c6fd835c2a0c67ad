"""This module refuses work at once if it needs a library of the study extra that is not installed."""

from importlib.util import find_spec

from bci.installation import extra_advice
from bci.translatable import Translatable, joined
from game.errors import GameError

BIDS, MODELS = "pybv", "statsmodels"


def require_study_extra(what: str, alternative: str = "", libraries: tuple[str, ...] = (BIDS, MODELS)) -> None:
    """Refuse `what` if one of the libraries is missing."""
    if any(find_spec(name) is None for name in libraries):
        needs = Translatable("{what} needs the study extra.", what=what)
        raise GameError(joined(filter(None, [needs, extra_advice("study"), alternative])))
