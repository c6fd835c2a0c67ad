"""Players' folders made by hand, which is quicker than playing, on computers that a test switches between."""

from game.store.io.formats import SESSION
from game.store.io.records import encode, to_plain
from game.store.players.models import ModelCard


def write_session(player, name=None, *, lines=3, eeg=False, **header):
    """Called again with more lines, it is the same session a little later."""
    folder = player.folder / "sessions" / name if name else player.new_session_folder()
    SESSION.write(folder / "session.json", {"purpose": "play", "started": "2026-03-02T10:00:00", **header})
    (folder / "events.jsonl").write_bytes(b"".join(encode({"type": "pause", "t": t}) for t in range(1, lines + 1)))
    if eeg:
        (folder / "eeg-0001.raw").write_bytes(encode({"version": 1}) + bytes(range(lines)))
    return folder.name


def write_model(player, name, trusted, session=None, device="muse"):
    facts = {"pipeline": "p", "kind": "task", "classes": ["high", "low"], "channels": ["Cz"], "accuracy": 0.8}
    origin = {"trained": "2026-03-02", "device": device, "simulated": False, "session": session}
    card = ModelCard(name, **facts, trusted=trusted, pooled=False, verdict="Words.", **origin)
    player.models.folder.mkdir(exist_ok=True)
    (player.models.folder / f"{name}.model").write_text(name)
    player.values.set(card.slot, to_plain(card))


def contents(folder):
    """Every file but caches, locks and the note of when a home was heard from."""
    files = (path for path in folder.rglob("*") if path.is_file() and path.name not in ("index.cache", ".lock"))
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in files if path.stem != "contact"}
