"""This module says what was packed, opened, backed up or restored, for the window and the terminal alike."""

from game.store.exchange.backup import BackupLabel, BackupResult
from game.store.exchange.packing import PackResult
from game.store.exchange.restoring import RestoreResult
from game.store.exchange.unpacking import UnpackResult
from game.store.players.change_text import describe_changes
from game.store.players.contact import side_of
from game.store.players.player import Player
from game.store.players.requests import open_request
from game.text import format_date, tr

_MOST_NAMES = 8


def describe_packing(packed: PackResult) -> list[str]:
    """Return sentences that say where the file is, what it holds and what stayed behind."""
    size = max(0.1, packed.file.stat().st_size / 1e6)
    holds = tr(f"packing.saved.{'with' if packed.eeg else 'without'}_eeg", count=packed.sessions, size=size)
    place = tr("packing.saved.place", name=packed.file.name, folder=packed.file.parent)
    return [place, holds, *_counted("saved", blind=packed.blind, unreadable=packed.unreadable)]


def describe_unpacking(opened: UnpackResult) -> list[str]:
    """Return sentences that say whose file it was and what was new in it."""
    name, kinds = opened.player.name, {value.partition("-")[0] for value in opened.values}
    news = _counted("opened", added=opened.added, extended=opened.extended)
    news += [tr(f"packing.opened.{kind}") for kind in ("calibration", "model", "prescription") if kind in kinds]
    news += describe_changes(opened.before, opened.player.prescription) if opened.before else []
    news += describe_request(opened.player) if "request" in kinds else []
    first = "new" if opened.new else "updated" if news or opened.values else "same"
    return [
        tr(f"packing.opened.{first}", name=name),
        *([tr("packing.opened.renamed", name=name)] if opened.renamed else []),
        *news,
        *_counted("opened", moved=opened.moved, unreadable=opened.unreadable),
    ]


def describe_request(player: Player) -> list[str]:
    """Return sentences that say what a home has asked for, with old and new. There are none without an open request."""
    if (request := open_request(player)) is None:
        return []
    current, side = player.prescription, "home" if side_of(player) == "home" else "clinic"
    return [tr(f"link.request.{side}"), *describe_changes(current, request.applied_to(current))]


def describe_backup_contents(label: BackupLabel) -> str:
    """Return a sentence that says when a backup was made and how much it holds."""
    day = format_date(label.made, "long")
    return tr("backup.holds", day=day, players=label.players, sessions=label.sessions, studies=label.studies)


def describe_backup(saved: BackupResult) -> list[str]:
    """Return sentences that say where a backup is, what it holds and how to keep it."""
    place = tr("packing.saved.place", name=saved.file.name, folder=saved.file.parent)
    return [place, describe_backup_contents(saved.label), tr("backup.keep_safe")]


def describe_restore(result: RestoreResult) -> list[str]:
    """Return sentences that say what was brought back, and what was kept in place of the backup's."""

    def named(key: str, names: list[str]) -> list[str]:
        shown = [*names[:_MOST_NAMES], "…"] if len(names) > _MOST_NAMES else names
        return [tr(f"backup.restored.{key}", count=len(names), names=", ".join(shown))] if names else []

    def counted(key: str) -> list[str]:
        return [tr(f"backup.restored.{key}", count=count)] if (count := getattr(result, key)) else []

    back = [
        *named("players", result.players),
        *named("studies", result.studies.restored),
        *counted("sessions"),
        *counted("values"),
    ]
    kept = [
        *counted("newer"),
        *counted("erased"),
        *named("conflicting", result.studies.conflicting),
        *named("differing", result.differing),
    ]
    return [*(back or [tr("backup.restored.nothing")]), *kept, *([tr("backup.restored.pin")] if result.pin else [])]


def _counted(area: str, **counts: int) -> list[str]:
    return [tr(f"packing.{area}.{name}", count=count) for name, count in counts.items() if count]
