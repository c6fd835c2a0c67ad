"""Builds a simulated caseload cheaply. Sessions hold a summary drawn from a success curve, and no events."""

import math
from collections import Counter
from datetime import date, datetime, time, timedelta
from functools import cache
from random import Random

from msgspec.structs import replace

from game.analysis.player.details import SEARCH, SideCount, TaskDetails
from game.rules.base import BotTraits
from game.rules.ladder import load_ladder
from game.rules.registry import BUILT_IN_GAMES, TODAY
from game.store.io.formats import SESSION
from game.store.io.records import encode
from game.store.players.contact import note_contact
from game.store.players.course import paused, prescribe
from game.store.players.player import Player
from game.store.players.record import ClinicalRecord, write_record
from game.store.players.roster import players_folder
from game.store.players.settings import Calibration, Prescription
from game.store.sessions.events import SessionEnded
from game.store.sessions.header import Ending, Header, Mode
from game.store.sessions.layout import EVENTS, HEADER
from game.store.sessions.summary import EegSummary, GameTotals, SpeedTrials, Summary

LEGS = ("figures", "calls", "switch", "route", "marked")
WEEKS = 8


def ago(days):
    return date.today() - timedelta(days)


@cache
def _speeds(game, ladder="standard"):
    return load_ladder(game, ladder).speeds


def totals(chance, game, skill, seconds=600, lowest=1, highest=None, ladder="standard"):
    """Play under a staircase. Success is 80 % at the speed of level `skill` of the standard ladder."""
    standard, speeds = _speeds(game), _speeds(game, ladder)
    ability = standard[int(skill) - 1] + skill % 1 * (standard[int(skill)] - standard[int(skill) - 1])
    highest = highest or len(speeds)
    level, levels, won, lost = min(highest, max(lowest, round(skill))), [], Counter(), Counter()
    for _ in range(max(1, round(seconds / 30))):
        speed = speeds[level - 1]
        count = max(1, round(min(seconds, 30) * (speed / 4 if game == "plane" else 0.4)))
        right = sum(chance.random() < 0.98 * (0.8 / 0.98) ** ((speed / ability) ** 3) for _ in range(count))
        won[speed] += right
        lost[speed] += count - right
        level = min(highest, max(lowest, level + (right > 0.88 * count) - (right < 0.68 * count)))
        levels += [level] * 3
    trials = tuple(SpeedTrials(speed, won[speed], lost[speed]) for speed in sorted(won))
    return GameTotals(game, ladder, False, seconds, won.total(), lost.total(), 0, 0, tuple(levels), trials)


def summary_of(games, day, name="", **changes):
    """Return the summary of a bot's session of these games. `changes` are to the summary."""
    summary = Summary(
        name,
        datetime.combine(day, time(10)).isoformat(),
        ending=Ending.FINISHED,
        game=games[0].game if len(games) == 1 else TODAY,
        ladder=games[0].ladder,
        mode=Mode.ADAPTIVE,
        levels=[level for each in games for level in each.levels],
        games=list(games),
        bot=True,
        **{field: sum(getattr(each, field) for each in games) for field in ("seconds", "collected", "missed")},
    )
    return replace(summary, **changes)


def add_session(player, games, day, **changes):
    """Store a session of these games."""
    (parent := player.folder / "sessions").mkdir(exist_ok=True)
    (folder := parent / f"{sum(1 for _ in parent.iterdir()):011}-{player.code[-6:]}").mkdir()
    summary = summary_of(games, day, folder.name, **changes)
    header = Header(started=summary.started, bot=BotTraits(4) if summary.bot else None)
    (folder / HEADER).write_bytes(SESSION.encode(header))
    (folder / EVENTS).write_bytes(encode(SessionEnded(Ending.FINISHED, summary, t=summary.seconds)))


def new_player(name, days_ago=7 * WEEKS, **prescribed):
    """Add a calibrated player whose course began that long ago: 10 minutes on 5 days a week, by default."""
    player = Player(players_folder() / f"{Random(name).getrandbits(48):012x}")
    player.values.set("name", name)
    player.set_calibration("plane", "standard", Calibration(1, 5, 8))
    draft = Prescription(**{"game": "plane", "minutes": 10, "days_a_week": 5, **prescribed})
    prescribe(player, draft, ago(days_ago), by="therapist")
    return player


def play_days(player, skill, first=7 * WEEKS, last=0, games=("plane",), seconds=600, highest=None, **changes):
    """Play on five days in seven, with a form that varies by 10 %. `skill` may be a function of the days ago."""
    chance = Random(f"{player.code} {first}")
    for back in (each for each in range(first, last - 1, -1) if each % 7 < 5):
        today = (skill(back) if callable(skill) else skill) * math.exp(chance.gauss(0, 0.1))
        chosen = games if len(games) < 5 else [games[(back + each) % len(games)] for each in range(4)]
        ladder = changes.get("ladder", "standard")
        parts = [totals(chance, game, max(1, today), seconds / len(chosen), 1, highest, ladder) for game in chosen]
        add_session(player, parts, ago(back), **changes)
    return player


def _steady(name):
    note_contact(player := play_days(new_player(name), 6), ago(0), 1)
    return player


def _limit_lifted(name):
    player = play_days(new_player(name, highest=3), 7, last=28, highest=3)
    prescribe(player, replace(player.prescription, highest=None), ago(27))
    return play_days(player, 5.5, first=27)


def _no_news(name):
    note_contact(player := play_days(new_player(name), 5, last=14), ago(14), 1, ago(14))
    return player


def _no_play(name):
    note_contact(player := play_days(new_player(name), 5, last=10), ago(0), 1)
    return player


def _paused(name):
    player = play_days(new_player(name), 5, last=14)
    prescribe(player, paused(player.prescription, ago(13)), ago(13))
    return player


def _discharged(name):
    player = play_days(new_player(name), 5, last=21)
    prescribe(player, replace(player.prescription, discharged=ago(20)), ago(20))
    return player


def _new_device(name):
    player = play_days(new_player(name), 7, last=14, devices=["mouse"])
    return play_days(player, 4, first=13, devices=["keys"])


STORIES = {
    "steady": _steady,
    "rising": lambda name: play_days(new_player(name), lambda back: 7 - back / 16),
    "rise and fall": lambda name: play_days(new_player(name), lambda back: 3.7 if back < 3 else 6.5 - back / 20),
    "slide": lambda name: play_days(new_player(name), lambda back: 4 + back / 14),
    "mixed fall": lambda name: play_days(new_player(name, game=TODAY), lambda back: 4 if back < 4 else 7, games=LEGS),
    "limit lifted": _limit_lifted,
    "stuck": lambda name: play_days(new_player(name, highest=3), 7, highest=3),
    "too fast": lambda name: play_days(new_player(name), 4, answers=["fast", "right", "fast"]),
    "few minutes": lambda name: play_days(new_player(name), 5, seconds=12),
    "no play": _no_play,
    "no news": _no_news,
    "poor signal": lambda name: play_days(new_player(name), 5, eeg=EegSummary(600, 150, simulated=True)),
    "ending": lambda name: play_days(new_player(name, end=ago(-4)), 5),
    "paused": _paused,
    "discharged": _discharged,
    "new device": _new_device,
    "new": lambda name: new_player(name, 0),
}
"""Each story adds a player of the given name."""


def fullest_player(name):
    """Add the player with the longest report: every game, and every flag that can occur together.

    Return them with as many details as logs can give, which these sessions lack.
    """
    player, chance = new_player(name, game=TODAY, minutes=60, lowest=2, highest=9, end=ago(-3)), Random(1)
    prescribe(player, replace(player.prescription, days_a_week=7), ago(9))
    write_record(player, ClinicalRecord("W" * 100, 1940, "both", "both", "Wieder Auto fahren. " * 50))
    for back in range(30, 9, -1):
        games = [totals(chance, game, 1 if back < 14 else 6, 150, 2) for game in BUILT_IN_GAMES]
        eeg = EegSummary(900, 90, trusted=back % 2 == 0, simulated=back % 3 == 0, replayed=back % 5 == 0)
        add_session(player, games, ago(back), answers=["fast"], eeg=eeg, devices=["keys"] * (back == 29))
    for changes in (
        {"purpose": "practice"},
        {"problem": "Lost."},
        {"started": "soon", "answers": ["fast"], "eeg": eeg},
    ):
        add_session(player, games, ago(10), **changes)
    note_contact(player, ago(8), 1)
    errors = dict.fromkeys(("old_call", "wrong_both", "dropped_outside", "took_marked", "gap"), 1234)
    sides = SideCount(1000, 4000, 1.5), SideCount(3000, 4000, 1.5)
    weaker = {"grab": "left", "blocks": "right", SEARCH: "left"}
    return player, {
        game: TaskDetails(9999, 1.5, errors, *((*sides, weaker[game]) if game in weaker else ()))
        for game in (*BUILT_IN_GAMES, SEARCH)
    }


def simulated_caseload(size=None):
    """Add one player for each story, and then steady ones up to `size`. Return them by their stories."""
    players = {story: tell(f"Sim {story}") for story, tell in STORIES.items()}
    more = range(len(players), size or 0)
    return players | {f"steady {number}": _steady(f"Sim steady {number}") for number in more}
