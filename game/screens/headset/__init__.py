"""On these screens a person chooses a headset and checks its signal."""

from game.screens.headset.choosing import HeadsetPage, describe_source
from game.screens.headset.monitor import MonitorPage
from game.screens.headset.signal_check import SignalCheck

__all__ = ["HeadsetPage", "MonitorPage", "SignalCheck", "describe_source"]
