"""This package synthesises the game's music and sound effects, and plays them."""

from game.ui.audio.effects import RING_STEPS
from game.ui.audio.mixer import Audio

__all__ = ["RING_STEPS", "Audio"]
