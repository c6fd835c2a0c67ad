"""A clinic and homes, each a data folder, that a test switches between."""

from contextlib import contextmanager

from game.store.exchange.link import linking, syncing
from game.store.players.course import prescribe
from game.store.players.roster import add_player, require_player
from game.store.players.settings import Prescription


class World:
    """Computers are named by their data folders. All see one shared folder, unless a test gives them another."""

    def __init__(self, root, monkeypatch):
        self.root, self.shared, self._monkeypatch = root, root / "shared", monkeypatch

    def at(self, computer, name="Ann"):
        """Switches to a computer, and gives its player of that name."""
        self._monkeypatch.setenv("BARNSTORM_HOME", str(self.root / computer))
        return require_player(name) if name else None

    def invite(self, name="Ann", folder=None, **options):
        path = self.root / f"{name}.barnstorm"
        linking.invite(self.at("clinic", name), folder or self.shared, path, **options)
        return path

    def join(self, computer, path, folder=None):
        self.at(computer, None)
        return linking.join(path, folder or self.shared).link.player

    def link(self, name="Ann", home="home", folder=None):
        self.at("clinic", None)
        prescribe(add_player(name), Prescription(highest=5))
        self.join(home, self.invite(name), folder)

    def sync(self, computer, **options):
        self.at(computer, None)
        return syncing.sync(**options)

    def settle(self, *homes, rounds=3):
        for _ in range(rounds):
            for computer in (*(homes or ["home"]), "clinic"):
                result = self.sync(computer)
                assert not [problem for _, outcome in result.links for problem in outcome.problems]

    def files(self):
        return {path: path.read_bytes() for path in sorted(self.shared.rglob("*")) if path.is_file()}

    @contextmanager
    def new_files(self):
        before, new = self.files(), {}
        yield new
        new.update({path: content for path, content in self.files().items() if path not in before})


def sessions_of(player):
    """Each session's log by its name."""
    return {name: (folder / "events.jsonl").read_bytes() for name, folder in player.session_folders().items()}
