"""This module tells a player, once, that their prescription has changed."""

from datetime import date

from game.rules.registry import game_title
from game.store.players.course import mark_told, untold_change
from game.store.players.player import Player
from game.store.players.settings import Prescription
from game.text import format_date, tr
from game.ui.dialogs import Message
from game.ui.sequence import Steps


def tell_of_change(player: Player) -> Steps[None]:
    """Show the prescription if the player has not yet seen it on this computer."""
    if change := untold_change(player):
        before, now = change
        title = tr("course.told.changed" if before else "course.told.first")
        yield Message(title, "\n".join(_sentences(before, now, date.today())))
        mark_told(player, now)


def _sentences(before: Prescription | None, now: Prescription, today: date) -> list[str]:
    if (state := now.state_on(today)) in ("ended", "discharged"):
        return [tr("course.told.over")]
    sentences = []
    if pause := next((each for each in now.pauses if today <= (each.last or date.max)), None):
        last = format_date(pause.last, "day") if pause.last else ""
        key = "course.told.pause" if last else "course.told.pause_open"
        sentences.append(tr(key, first=format_date(pause.first, "day"), last=last))
    if state == "paused":
        return sentences
    sentences.insert(0, tr("course.told.now", plan=_plan(now)))
    if before and _plan(before) != _plan(now):
        sentences.insert(1, tr("course.told.before", plan=_plan(before)))
    if before and _pace(before) != _pace(now):
        sentences.append(tr("course.told.pace"))
    if before and before.left_out != now.left_out:
        sentences.append(tr("course.told.legs"))
    if state == "waiting" and now.start:
        sentences.append(tr("course.told.starts", day=format_date(now.start, "day")))
    return [*sentences, tr("course.told.ends", day=format_date(now.end, "day"))] if now.end else sentences


def _plan(prescription: Prescription) -> str:
    game, minutes = game_title(prescription.game), max(1, round(prescription.minutes))
    return tr("course.told.plan", game=game, minutes=minutes, count=prescription.days_a_week)


def _pace(prescription: Prescription) -> tuple[object, ...]:
    return prescription.ladder, prescription.mode, prescription.lowest, prescription.highest
