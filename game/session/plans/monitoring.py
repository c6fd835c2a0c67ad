"""This plan only records, with the live estimate, while the person does something else."""

from game.session.blocks.base import Connecting, Monitoring
from game.session.plans.play import CONNECT_SECONDS
from game.session.plans.training import recentre
from game.session.session import Plan, Script, Session
from game.store.sessions.header import Purpose


def monitor_plan(seconds: float | None) -> Plan:
    """Return a plan that records for `seconds`, or until it is closed."""

    def script(session: Session) -> Script:
        yield Connecting(CONNECT_SECONDS, session.rig.headset_settled)
        if (headset := session.rig.headset) and headset.needs_rest:
            yield from recentre(session)
        yield Monitoring(seconds)

    return Plan(Purpose.MONITOR, script, seconds)
