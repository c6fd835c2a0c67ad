"""Plays the games that go trial by trial, by bot or by script."""

from hypothesis import strategies as st

from game.rules.base import Assists, BotTraits, Controls
from game.rules.games import make_bot, make_game
from game.rules.ladder import load_ladder

_TILT = st.sampled_from([-100, -40, 0, 0, 100])
_CONTROLS = st.one_of(
    st.builds(Controls, x=st.integers(-50, 2000), y=st.integers(-50, 1150), press=st.booleans()),
    st.builds(Controls, dx=_TILT, dy=_TILT, press=st.booleans()),
)
FIDGETING = st.lists(st.tuples(_CONTROLS, st.integers(1, 40)), min_size=15, max_size=50)
"""Any controls at all, each held for some ticks."""


def start(name, level=1, ladder="standard", seed=0, assists=None, **options):
    return make_game(load_ladder(name, ladder), level, seed, assists or Assists(), options)


def hold(game, controls=None, ticks=1):
    return [outcome for _ in range(ticks) for outcome in game.step(controls or Controls())]


def wait_for(game, name, controls=None, ticks=3000):
    """Holds the controls until the outcome of that name."""
    for _ in range(ticks):
        for outcome in hold(game, controls):
            if outcome.name == name:
                return outcome
    raise AssertionError(f"no {name} in {ticks} ticks")


def tap(game, x=None, y=None, **tilt):
    """The briefest click or, with `dx` or `dy`, tap of a key; then a third of a second's rest."""
    return hold(game, Controls(x, y, press=not tilt, **tilt)) + hold(game, Controls(x, y), 20)


def counted(outcomes):
    return [outcome for outcome in outcomes if outcome.kind != "note"]


def play(name, game, traits, trials=10_000, seed=0):
    """A bot plays that many trials, or until the game is done."""
    bot, outcomes = make_bot(name, traits if isinstance(traits, BotTraits) else BotTraits(traits), seed), []
    for _ in range(500_000):
        if game.done or game.successes + game.failures >= trials:
            return outcomes
        outcomes += game.step(bot.act(game))
    raise AssertionError("the game never ended")


def success_rate(name, level, traits, trials, assists=None):
    game = start(name, level, seed=level, assists=assists)
    play(name, game, traits, trials)
    return game.successes / trials
