"""This module reads and writes a shared folder. Any call may hang, so no caller holds a shared lock."""

import os
import re
import stat
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import BinaryIO, Protocol

from bci.atomic import replacing
from bci.translatable import Translatable
from game.errors import GameError
from game.store.exchange.link.sealing import HEADER_BYTES, Header, Kind, Sealer, read_content

SUFFIX = ".bin"
MAX_BATCH_BYTES, MAX_OTHER_BYTES = 2**33, 2**24
_NAME = re.compile(r"[0-9a-f]{32}")
_READ_FLAGS = sum(getattr(os, flag, 0) for flag in ("O_RDONLY", "O_BINARY", "O_NONBLOCK", "O_NOFOLLOW"))
"""A pipe or a link that is put in a file's place must neither block nor lead elsewhere."""


class Beat(Protocol):
    """This is called whenever a folder has answered, or before work of up to `grace` seconds that does not need it."""

    def __call__(self, grace: float = 0.0) -> None: ...


class FolderAway(GameError):
    """A shared folder is not there, as when its stick is unplugged."""

    def __init__(self, folder: Path) -> None:
        super().__init__(
            Translatable(
                "The shared folder {folder} cannot be found. Connect its drive, or start its sync program.",
                folder=folder,
            )
        )


@dataclass(frozen=True)
class SharedFile:
    """This is a file that was found in a link's part of the folder."""

    path: Path
    size: int
    header: Header | None
    """It is None unless the file begins as this link's files do."""
    own_name: bool
    """This side made the file, or the one that a sync program copied it from."""

    @property
    def is_whole(self) -> bool:
        """Return whether the file has the size that its header states, and that size is within the limit."""
        if self.header is None or self.size != self.header.file_size:
            return False
        return self.header.size <= (MAX_BATCH_BYTES if self.header.kind == Kind.BATCH else MAX_OTHER_BYTES)


class LinkFolder:
    """This is one link's part of a shared folder."""

    def __init__(self, root: Path, link_id: str, beat: Beat = lambda grace=0.0: None) -> None:
        self.root, self._id, self._beat = root, link_id, beat

    def places(self) -> list[Path]:
        """Return the link's subfolder and any copies of it that a sync program has made."""
        try:
            with os.scandir(self.root) as entries:
                return [Path(each) for each in entries if self._id in each.name and each.is_dir(follow_symlinks=False)]
        except (FileNotFoundError, NotADirectoryError) as error:
            raise FolderAway(self.root) from error

    def paths(self) -> list[Path]:
        """Return all that is in the link's part of the folder."""
        found: list[Path] = []
        for place in self.places():
            with suppress(FileNotFoundError):
                found += place.iterdir()
        self._beat()
        return sorted(found)

    def files(self, sealer: Sealer) -> list[SharedFile]:
        """Return the files with their headers. Only the first few bytes of each are read."""
        found = []
        for path in self.paths():
            with suppress(OSError), self._open(path) as file:
                header, name = sealer.read_header(file.read(HEADER_BYTES)), _NAME.search(path.name)
                own_name = bool(name and sealer.is_own_name(name.group()))
                found.append(SharedFile(path, os.fstat(file.fileno()).st_size, header, own_name))
            self._beat()
        return found

    def read(self, shared: SharedFile) -> Iterator[bytes]:
        """Yield a whole file's content. It may be trusted only if this ends without NotAuthentic."""
        assert shared.header
        with self._open(shared.path) as file:
            for chunk in read_content(shared.header, file):
                self._beat()
                yield chunk

    def read_sealed(self, path: Path, size: int) -> bytes:
        """Return a file's first bytes as they are, or none if it cannot be read."""
        with suppress(OSError), self._open(path) as file:
            return file.read(size)
        return b""

    def write(self, sealer: Sealer, header: Header, chunks: Iterable[bytes]) -> None:
        """Add a sealed file under a new name."""
        with self._create(sealer.new_name()) as file:
            sealer.seal(header, self._beating(chunks), file)

    def write_sealed(self, name: str, content: bytes) -> None:
        """Add a file that was sealed earlier."""
        with self._create(name) as file:
            file.write(content)

    def remove(self, path: Path) -> None:
        """Delete a file. One that is in use or cannot be deleted stays until the next exchange."""
        with suppress(OSError):
            path.unlink()
        self._beat()

    def remove_all(self) -> bool:
        """Delete the link's part of the folder, and return whether it is gone."""
        for path in self.paths():
            self.remove(path)
        for place in self.places():
            with suppress(OSError):
                place.rmdir()
        return not self.places()

    def _beating(self, chunks: Iterable[bytes]) -> Iterator[bytes]:
        for chunk in chunks:
            self._beat()
            yield chunk

    @contextmanager
    def _create(self, name: str) -> Iterator[BinaryIO]:
        place = self.root / self._id
        if place.is_symlink() or place.is_file():
            place = self.root / f"{self._id} (2)"
        try:
            place.mkdir(exist_ok=True)  # never the shared folder itself, whose drive may be away
        except FileNotFoundError as error:
            raise FolderAway(self.root) from error
        with replacing(place / f"{name}{SUFFIX}") as file:
            yield file
        self._beat()

    @contextmanager
    def _open(self, path: Path) -> Iterator[BinaryIO]:
        descriptor = os.open(path, _READ_FLAGS)
        try:
            if not stat.S_ISREG(os.fstat(descriptor).st_mode):
                raise FileNotFoundError(path)
            with open(descriptor, "rb", closefd=False) as file:
                yield file
        finally:
            os.close(descriptor)
