"""This module says what was packed or opened, for the window and the terminal alike."""

from game.store.exchange.packing import PackResult
from game.store.exchange.unpacking import UnpackResult
from game.text import tr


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
    news += [tr(f"packing.opened.{kind}") for kind in ("prescription", "calibration", "model") if kind in kinds]
    first = "new" if opened.new else "updated" if news or opened.values else "same"
    return [
        tr(f"packing.opened.{first}", name=name),
        *([tr("packing.opened.renamed", name=name)] if opened.renamed else []),
        *news,
        *_counted("opened", moved=opened.moved, unreadable=opened.unreadable),
    ]


def _counted(area: str, **counts: int) -> list[str]:
    return [tr(f"packing.{area}.{name}", count=count) for name, count in counts.items() if count]
