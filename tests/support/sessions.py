"""Sessions for tests: stepped, seeded and without a window."""

from game.rules.base import BotTraits
from game.session.devices.rig import Rig, RigOptions
from game.session.plans.play import PlayOptions, play_plan
from game.session.running import run_headless
from game.session.session import Session


def stepped_rig(eeg="none", seed=1, skill=4):
    """Without a skill there is no bot, and the test works the controls."""
    return Rig(RigOptions(eeg, seed, skill and BotTraits(skill), headless=True))


def run_plan(plan, player, **rig_options):
    with stepped_rig(**rig_options) as rig:
        session = Session(plan, player, rig)
        run_headless(session)
    return session


def play(player, eeg="none", seed=1, skill=4, minutes=0.5, **options):
    return run_plan(play_plan(player, PlayOptions(minutes=minutes, **options)), player, eeg=eeg, seed=seed, skill=skill)
