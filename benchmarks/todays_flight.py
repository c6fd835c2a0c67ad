"""Measures 40 sessions of Today's flight by bots from weak to strong, each starting as a new player."""

import os
import sys
import tempfile
from collections import Counter

from game.rules.base import BotTraits
from game.rules.programme import kinds
from game.session.devices.rig import Rig, RigOptions
from game.session.plans.play import PlayOptions
from game.session.plans.today import firsts, today_plan
from game.session.replay import replay_plan
from game.session.running import run_headless
from game.session.session import Plan, Session
from game.store.players.logbook import read_logbook
from game.store.players.player import Player
from game.store.players.roster import add_player, unkept_player

SKILLS = (1, 2, 5, 10)
SESSIONS, MINUTES = 40, 5
SETTLING_SESSIONS = 2
"""Each kind's first sessions are left out, since it starts at level 1."""


def run(plan: Plan, player: Player, skill: float, seed: int) -> Session:
    with Rig(RigOptions("none", seed, BotTraits(skill), headless=True)) as rig:
        run_headless(session := Session(plan, player, rig))
    return session


def row(skill: float) -> list[str]:
    player = add_player(f"Skill {skill}")
    played: Counter[str] = Counter()
    won: Counter[str] = Counter()
    trials: Counter[str] = Counter()
    with_news = same = 0
    for seed in range(SESSIONS):
        before = read_logbook(player)
        session = run(today_plan(player, PlayOptions(minutes=MINUTES)), player, skill, seed)
        with_news += bool(firsts(before, session.summary))
        with unkept_player("Viewer") as viewer:
            same += not run(replay_plan(session.stored()), viewer, skill, seed).result.differences
        for totals in session.summary.games:
            played[totals.game] += not totals.practice
            if not totals.practice and played[totals.game] > SETTLING_SESSIONS:
                won[totals.game] += totals.collected
                trials[totals.game] += totals.collected + totals.missed
    return [f"{skill:g}", str(with_news), str(same), *(f"{100 * won[kind] / trials[kind]:.0f} %" for kind in kinds())]


def main(skills: tuple[float, ...] = SKILLS) -> None:
    with tempfile.TemporaryDirectory() as folder:
        os.environ["BARNSTORM_HOME"] = folder
        header = ["Bot's skill", "With something new", "Replayed the same", *(f"`{kind}`" for kind in kinds())]
        print(f"| {' | '.join(header)} |\n{'|---' * len(header)}|")
        for skill in skills:
            print(f"| {' | '.join(row(skill))} |", flush=True)


if __name__ == "__main__":
    main(tuple(map(float, sys.argv[1:])) or SKILLS)
