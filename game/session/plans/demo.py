"""The demo shows the whole loop on the simulated headset, with a model trained on the spot."""

from typing import TYPE_CHECKING

import bci
from bci.sources import open_source
from game.rules.base import TICK_RATE
from game.rules.ladder import Ladder
from game.session.blocks.base import Connecting, Work
from game.session.blocks.game import GameSetup
from game.session.devices.clock import SteppedClock
from game.session.difficulty import DifficultyControl
from game.session.plans.play import CONNECT_SECONDS, play_legs
from game.session.session import Plan, Script, Session
from game.store.sessions.game_settings import ControlSetup
from game.store.sessions.header import Mode, Purpose

if TYPE_CHECKING:
    from bci.models import Model

START_LEVEL = 2


def demo_plan(ladder: Ladder, minutes: float) -> Plan:
    def script(session: Session) -> Script:
        if headset := session.rig.headset:
            yield Connecting(CONNECT_SECONDS, session.rig.headset_settled)
            if headset.info and headset.info.kind == "simulated":
                yield (work := Work("demo", simulated_model))
                headset.use(work.result)
        difficulty = DifficultyControl(ControlSetup(Mode.ADAPTIVE, START_LEVEL), ladder.speeds)
        setup = GameSetup.with_comfort(ladder, START_LEVEL, session.player.comfort)
        yield from play_legs(session, setup, difficulty, 60 * minutes)

    return Plan(Purpose.DEMO, script, 60 * minutes)


def simulated_model() -> "Model":
    """Return a model trained through the real pipeline, on four simulated runs of rest and task."""
    clock, engagement = SteppedClock(), 0.0
    source = open_source("simulated", clock=clock, engagement=lambda: engagement)
    assert source
    info, blocks = source.open(), []
    for number in range(8):
        label, engagement = ("high", 0.9) if number % 2 else ("low", 0.1)
        clock.ticks += 30 * TICK_RATE
        chunk = source.read()
        assert chunk
        blocks.append(bci.Block(bci.Recording(chunk.data, info.sfreq, info.channels), label, number // 2))
    return bci.train(blocks)
