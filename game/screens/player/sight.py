"""This module offers the comfort settings for weak eyes, and for a player who neglects one side."""

from collections.abc import Callable
from functools import partial
from typing import Any

from game.store.players.settings import Comfort
from game.text import tr
from game.ui.widgets import Choice, Toggle, Widget


def sight_fields(comfort: Comfort, change: Callable[[str, Any], object], in_flight: bool = False) -> list[Widget]:
    """Return the settings' widgets. A session records the good side as it begins, so a flight cannot change it."""
    sides = {side: tr(f"sight.side.{side or 'both'}") for side in ("left", None, "right")}
    fields: list[Widget] = [
        Toggle(tr("sight.high_contrast"), comfort.high_contrast, partial(change, "high_contrast")),
        Toggle(tr("sight.large_pointer"), comfort.large_pointer, partial(change, "large_pointer")),
    ]
    side = Choice(tr("sight.good_side"), sides, comfort.good_side, partial(change, "good_side"))
    return fields if in_flight else [*fields, side]
