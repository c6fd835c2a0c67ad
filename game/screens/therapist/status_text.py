"""This module words a player's status for the therapist's list and for the player's own page."""

from game.analysis.player.adherence import RECENT_DAYS, day_of
from game.analysis.player.status import PlayerStatus
from game.screens.therapist.base import day_text
from game.text import tr


def last_play_text(status: PlayerStatus) -> str:
    """Return when the player last played, such as "3 days ago"."""
    if (last := status.last_session) is None:
        return tr("therapist.day.never")
    if (day := day_of(last)) and 0 <= (age := (status.day - day).days) < RECENT_DAYS:
        words = tr("therapist.day.ago", count=age) if age else tr("therapist.day.today")
    else:
        words = day_text(day)
    return tr("therapist.simulated", words=words) if last.bot else words


def adherence_text(status: PlayerStatus) -> str:
    """Return the days played lately, against the days prescribed if there are any."""
    recent = status.recent
    if recent.prescribed is not None and recent.prescribed <= 1 and not recent.played:
        return tr("therapist.adherence.new")
    if not (due := round(recent.prescribed or 0)):
        return tr("therapist.adherence.free", count=recent.played)
    return tr("therapist.adherence.against", days=recent.played, count=due)
