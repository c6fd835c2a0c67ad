"""This checks that ability recovers the skill of the games' own bots, in real sessions."""

import os
import tempfile

from game.analysis.player.progress import player_progress
from game.analysis.player.progress_text import ability_text
from game.store.players.roster import add_player
from tests.support.sessions import play

SKILLS, SESSIONS, MINUTES = (3, 5, 8), 3, 5
PLAYS = {
    "Plane": {"game": "plane"},
    "Plane, fixed at level 2": {"game": "plane", "mode": "fixed", "level": 2},
    "Grab-Drag-Drop": {"game": "grab"},
}


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        os.environ["BARNSTORM_HOME"] = folder
        print(f"| Ability after {SESSIONS} sessions of {MINUTES} min | {' | '.join(f'Skill {n}' for n in SKILLS)} |")
        print("|---" * (len(SKILLS) + 1) + "|")
        for name, options in PLAYS.items():
            print(f"| {name} | {' | '.join(_ability(f'{name} {skill}', skill, options) for skill in SKILLS)} |")


def _ability(name: str, skill: int, options: dict) -> str:
    player = add_player(name)
    for seed in range(SESSIONS):
        play(player, seed=10 * skill + seed, skill=skill, minutes=MINUTES, **options)
    return ability_text(player_progress(player).games[options["game"]].ability)


if __name__ == "__main__":
    main()
