"""Sessions for tests: stepped, seeded and without a window."""

from game.rules.base import BotTraits, Controls
from game.session.blocks.base import Choice
from game.session.devices.rig import Rig, RigOptions
from game.session.participant import SimulatedParticipant
from game.session.plans.play import PlayOptions, play_plan
from game.session.replay import replay_plan
from game.session.running import run_headless
from game.session.session import Session
from game.store.players.roster import unkept_player
from game.store.sessions.stand_ins import stand_ins
from game.store.sessions.stored import StoredSession

BOT = stand_ins(bot=True)


def stepped_rig(eeg="none", seed=1, skill=4):
    """Without a skill there is no bot, and the test works the controls."""
    return Rig(RigOptions(eeg, seed, skill and BotTraits(skill), headless=True))


def run_plan(plan, player, **rig_options):
    with stepped_rig(**rig_options) as rig:
        session = Session(plan, player, rig)
        run_headless(session)
    return session


def play_by_hand(player, plan=None, eeg="none", skill=4, each_tick=None, **options):
    """Run a session that counts as a person's. A bot outside the session works the controls, and answers nothing."""
    with stepped_rig(eeg, skill=None) as rig:
        plan = plan or play_plan(player, PlayOptions(**{"minutes": 1, **options}))
        hand, block = SimulatedParticipant(BotTraits(skill), headless=True), None
        with Session(plan, player, rig) as session:
            while not session.ending:
                if session.block is not block:
                    hand.begin(block := session.block, seed=1)
                if each_tick:
                    each_tick(session)
                if isinstance(block, Choice):
                    block.choose(block.options[0])
                session.tick(hand.act(block) or Controls())
    return session


def first_game(session):
    """Return the settings of a session's first game."""
    return next(block.game for block in session.stored().blocks() if block.game)


def differences(session):
    """Replay a session, and return what came out differently."""
    with unkept_player("Viewer") as viewer:
        return run_plan(replay_plan(StoredSession(session.folder, unmasked=True)), viewer).result.differences


def play(player, eeg="none", seed=1, skill=4, minutes=0.5, **options):
    return run_plan(play_plan(player, PlayOptions(minutes=minutes, **options)), player, eeg=eeg, seed=seed, skill=skill)
