"""Controllers turn play, answers and engagement into the next level. A calibration says where to start."""

from bci.control.base import Controller, state_sources
from bci.control.messages import PACES, Decision, EegEvidence, Observation, Pace
from bci.control.performance import PerformanceIndex, clearly_too_fast, performance_index, settled_level, warm_up_level
from bci.control.registry import CONTROLLERS, controller_names, make_controller, resolve_controller, should_ask, yoked

__all__ = [
    "CONTROLLERS",
    "PACES",
    "Controller",
    "Decision",
    "EegEvidence",
    "Observation",
    "Pace",
    "PerformanceIndex",
    "clearly_too_fast",
    "controller_names",
    "make_controller",
    "performance_index",
    "resolve_controller",
    "settled_level",
    "should_ask",
    "state_sources",
    "warm_up_level",
    "yoked",
]
