"""This option decides whether the camera's blink features join the EEG features in `evaluate`."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import click

from game.cli.output import say
from game.errors import GameError

if TYPE_CHECKING:
    from bci import Block
    from bci.models.examples import Extra

blinks_option = click.option(
    "--blinks/--no-blinks", default=None, help="Add the camera's blink features. Default: if every block has them."
)


def with_blinks(blocks: Sequence["Block"], wanted: bool | None) -> tuple[list["Block"], "Extra | None"]:
    """Return the blocks to score, and the function that gives their blink features, if those are used.

    Blocks with and without blinks are never mixed, or a model could score by whether the camera was on.
    """
    from bci.models.examples import BASELINE
    from game.analysis.blink_windows import BlockWithBlinks, attach_blinks, blink_columns

    blocks = [attach_blinks(block) for block in blocks]
    scored = [block for block in blocks if block.label != BASELINE]
    lacking = [block for block in scored if not isinstance(block, BlockWithBlinks)]
    if wanted and len(lacking) == len(scored):
        raise GameError("No labelled block holds blinks. Score a session or study that was run with --camera.")
    if wanted is False or len(lacking) == len(scored):
        return list(blocks), None
    labels = ", ".join(sorted({block.label for block in lacking}))
    without = f"{len(lacking)} of {len(scored)} blocks ({labels}) had closed eyes or no face in sight"
    if lacking and not wanted:
        say(f"Blinks are not used, since {without}. With --blinks, those blocks are left out.")
        return list(blocks), None
    say("Blink features join the EEG features." + (f" Left out: {without}." if lacking else ""))
    return [block for block in blocks if block not in lacking], blink_columns
