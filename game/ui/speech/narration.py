"""This module defines what a scene gives the narrator to read."""

from typing import NamedTuple


class Narration(NamedTuple):
    """A narration is what can be read aloud of the window at one moment. It holds nothing that is hidden from sight."""

    page: object
    """Speech stops and begins afresh when this is another object."""
    sentences: tuple[str, ...] = ()
    """These are the title and the message, or a game's instruction."""
    focus: str = ""
    """This names the focused button."""
    call: str = ""
    """A game's call cannot wait, so it cuts off whatever is being said."""
    on_request: bool = False
    """It is read only when the player asks."""
