import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

from bci.plugins import PluginError
from game.errors import GameError
from game.rules.base import BotTraits
from game.rules.games import make_bot, make_game
from game.rules.ladder import Ladder, ladder_names, load_ladder
from game.rules.registry import BUILT_IN_GAMES

OWN = """# Für Zoë
game = "Plane"
[defaults]
balloons = 0
[[level]]
speed = 1
[[level]]
speed = "1.5"
ring_radius = 120
"""


@pytest.mark.parametrize("game", BUILT_IN_GAMES)
def test_shipped_ladders_survive_storage(game):
    names = ladder_names(game)
    assert names[0] == "standard" and "gentle" in names
    for name in names:
        ladder = load_ladder(game, name)
        assert Ladder.from_json(json.loads(json.dumps(ladder.to_json()))) == ladder


def test_the_plane_has_the_published_ladder_and_a_gentler_one():
    standard, gentle = load_ladder("plane"), load_ladder("plane", "gentle")
    assert standard.speeds == tuple(range(1, 15))
    assert standard.calibration_levels == 10
    assert gentle.speeds[0] < 1
    assert gentle.level(1).ring_radius > standard.level(1).ring_radius


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_a_users_own_file_reads_however_it_was_saved(tmp_path, encoding):
    path = tmp_path / "ward 3.toml"
    path.write_text(OWN, encoding=encoding, newline="\r\n")
    ladder = load_ladder("plane", str(path))
    assert (ladder.name, ladder.speeds, ladder.calibration_levels) == ("ward 3", (1, 1.5), 2)
    assert [(level.ring_radius, level.balloons) for level in ladder.levels] == [(110, 0), (120, 0)]


def test_a_users_file_is_not_taken_for_the_shipped_ladder_of_its_name(tmp_path):
    (tmp_path / "standard.toml").write_text(OWN, encoding="utf-8")
    with pytest.raises(GameError, match="Rename"):
        load_ladder("plane", tmp_path / "standard.toml")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("format = 1", r"no levels.*\[\[level\]\]"),
        ("[level]\nspeed = 1", r"\[\[level\]\]"),
        ("[[level]]\nspead = 1", "Level 1.*Did you mean speed"),
        ("[[level]]\nballoons = 0", "Level 1: speed is missing"),
        ("[[level]]\nspeed = nan", "number from 0.1 to 20"),
        ("[[level]]\nspeed = true", "speed is True"),
        ("[[level]]\nspeed = 1\nclimb = 99.5", "whole number"),
        ("[[level]]\nspeed = 2\n[[level]]\nspeed = 2", "Level 2 is no faster than level 1"),
        ("calibration_levels = 2\n[[level]]\nspeed = 1", "calibration_levels is 2"),
        ("format = 2\nnovelty = 1", "newer"),
        ('game = "grab"', "ladder for 'grab'"),
        ("defaults = 3\n[[level]]\nspeed = 1", r"\[defaults\]"),
        ("[[level]]\nspeed = 1\n" * 101, "100 or fewer"),
        ("[[level]]\nspeed = 1,5", "line 2"),
    ],
    ids=lambda value: value[:24],
)
def test_a_faulty_file_is_named_with_its_cause(tmp_path, text, message):
    path = tmp_path / "mine.toml"
    path.write_text(text, encoding="utf-8")
    with pytest.raises(GameError, match=rf"mine\.toml.*{message}"):
        load_ladder("plane", path)


def test_unknown_names_are_answered_with_the_choices(tmp_path):
    with pytest.raises(GameError, match="standard, gentle"):
        load_ladder("plane", "easy")
    with pytest.raises(PluginError, match="plane, grab, blocks"):
        load_ladder("chess")
    with pytest.raises(GameError, match=r"gone\.toml"):
        load_ladder("plane", tmp_path / "gone.toml")
    with pytest.raises(GameError, match="from 1 to 14"):
        make_game(load_ladder("plane"), 0, seed=1)
    with pytest.raises(GameError, match="practice"):
        make_game(load_ladder("plane"), 1, seed=1, options={"practise": True})


junk = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | st.text(max_size=4),
    lambda inner: st.lists(inner, max_size=2) | st.dictionaries(st.text(max_size=3), inner, max_size=2),
    max_leaves=3,
)
level = st.fixed_dictionaries(
    {"speed": st.floats(0, 21) | junk}, optional={"climb": st.integers(40, 320), "balloons": st.floats(0, 1) | junk}
)


@given(
    st.fixed_dictionaries(
        {"game": st.just("plane"), "name": st.just("fuzz"), "level": st.lists(level, max_size=2) | junk},
        optional={"format": junk, "defaults": level | junk, "calibration_levels": junk},
    )
    | junk
)
def test_any_data_is_refused_clearly_or_can_be_played(data):
    try:
        ladder = Ladder.from_json(data)
    except GameError as error:
        assert str(error).endswith((".", "?"))
    else:
        game, bot = make_game(ladder, len(ladder.levels), seed=1), make_bot("plane", BotTraits(4), seed=1)
        for _ in range(100):
            game.step(bot.act(game))
        assert game.distance > 0
