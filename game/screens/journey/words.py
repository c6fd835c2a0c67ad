"""This module gives the names and the story of the journey, from the text catalogue."""

from game.rules.journey import Stop, route, stop_at
from game.text import tr

_LETTERS = 11
"""Later tours have this many notes. It shares no factor with the number of stops, so each tour pairs them anew."""


def region_name(region: str) -> str:
    return tr(f"journey.region.{region}")


def stop_name(position: int) -> str:
    return tr(f"journey.stop.{stop_at(position).name}.name")


def story(position: int) -> str:
    """Return the lines on the postcard from a position."""
    later = position - len(route().stops)
    return tr(f"journey.letter.{later % _LETTERS}" if later >= 0 else f"journey.stop.{stop_at(position).name}.story")


def gift_lines(stop: Stop) -> list[str]:
    """Return a sentence for each gift that a stop brings."""
    lines = []
    if stop.livery:
        lines.append(tr("journey.postcard.new_livery", livery=tr(f"journey.livery.{stop.livery}")))
    if stop.keepsake:
        lines.append(tr("journey.postcard.new_keepsake", keepsake=tr(f"journey.keepsake.{stop.keepsake}")))
    return lines
