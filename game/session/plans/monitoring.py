"""The plan that only records, with the live estimate, while the person does something else."""

from game.session.blocks.base import Connecting, Watching
from game.session.plans.play import CONNECT_SECONDS
from game.session.plans.training import recentre
from game.session.session import Plan, Script, Session


def monitor_plan(seconds: float | None) -> Plan:
    """Without `seconds` it goes on until it is closed."""

    def script(session: Session) -> Script:
        yield Connecting(CONNECT_SECONDS)
        if (headset := session.rig.headset) and headset.needs_rest:
            yield from recentre(session)
        yield Watching(seconds)

    return Plan("monitor", script, seconds)
