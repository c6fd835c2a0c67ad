"""Seeded random input, from the home screen on, through every kind of block, and on every other screen."""

from functools import partial
from itertools import cycle, islice

import pytest

from game.rules.ladder import load_ladder
from game.screens.player.home import Home
from game.screens.player.running import run_session
from game.session.blocks.base import Block, Choice, Work
from game.session.blocks.game import GameBlock, GameSetup
from game.session.blocks.rest import Rest
from game.session.blocks.tasks import FixationBlock, SearchBlock
from game.session.plans.training import RATINGS
from game.session.session import Plan
from game.store.computer import remember
from game.store.players.roster import add_player
from game.ui.sequence import SceneSequence
from tests.support.monkey import caged_driver, rummage
from tests.support.pilot import calibrated_player


@pytest.mark.parametrize(
    ("game", "shared"), [(None, False), ("grab", False), ("plane", True)], ids=["new", "alone", "shared"]
)
def test_random_input_from_home_breaks_no_screen(game, shared, monkeypatch, tmp_path):
    if game:
        calibrated_player("Ada", game=game, minutes=0.1)
    if shared:
        add_player("Bo")
        remember("headset", "simulated")
    seen = rummage(caged_driver(monkeypatch, tmp_path), Home, seed=1, steps=100)
    assert {"Home", "ComfortPage"} <= seen and len(seen) >= 5


def test_random_input_breaks_no_block(monkeypatch, tmp_path):
    makers = [
        *(partial(GameBlock, GameSetup(load_ladder(game), 5), 4, 1) for game in ("plane", "grab", "blocks")),
        partial(SearchBlock, 4, 1, {}),
        partial(FixationBlock, 2, moving=True),
        partial(
            Rest,
            "leg",
            GameBlock(GameSetup(load_ladder("plane"), 5), 4, 1),
            asks=True,
            leg=1,
            legs=2,
            game="plane",
            score=3,
            total=9,
            next="calls",
            helps=False,
        ),
        partial(Block, "breather", 4, done=1, total=10),
        partial(Choice, "ready", ("start",), next="search", moving=False),
        partial(Block, "cue", 4, next="fixation", moving=False, done=2, total=8),
        partial(Choice, "rating", RATINGS),
        partial(Choice, "retry", ("again", "leave")),
        partial(Work, "training", lambda: None),
    ]
    player, seen = add_player("Ada"), set()
    # Each kind of block has its turn at the start, so that a long stay in one menu cannot keep the others unvisited.
    for first in range(len(makers)):
        plan = Plan("play", lambda _, first=first: (make() for make in islice(cycle(makers), first, None)))
        start = partial(run_session, lambda plan=plan: plan, player)
        seen |= rummage(caged_driver(monkeypatch, tmp_path), lambda start=start: SceneSequence(start()), first, 25)
    assert {"TaskScreen", "Paused", "LegRest", "Breather", "Ready", "Cue", "Rating", "Retry"} <= seen
