"""This module runs one exchange of one link. It may be killed at any step, and the next exchange carries on."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from datetime import date
from functools import partial
from pathlib import Path
from typing import Literal

from msgspec.structs import replace

from bci.locked_files import delete_folder
from bci.translatable import Translatable
from game.errors import GameError
from game.store.exchange.encryption import CHUNK, NotAuthentic
from game.store.exchange.link import handshake, items
from game.store.exchange.link.batches import MAX_ITEMS, Batch, write_batch, write_record_batch
from game.store.exchange.link.folder import MAX_BATCH_BYTES, Beat, FolderAway, LinkFolder, SharedFile
from game.store.exchange.link.ledger import (
    REMEMBERED_STATUSES,
    Ledger,
    Pending,
    Status,
    Versions,
    read_ledger,
    write_ledger,
)
from game.store.exchange.link.parts import PARTS
from game.store.exchange.link.records import Link, Reason, end_link, link_of, links_folder
from game.store.exchange.link.sealing import Header, Kind, Sealer, public_key
from game.store.io.formats import LINK_FILE
from game.store.io.records import encode
from game.store.players.contact import last_contact, note_contact
from game.store.players.requests import therapists_prescription
from game.store.players.roster import roster_lock

Scope = Literal["all", "receive", "greet"]
"""An exchange does everything, or only takes in, or only says that this side is there."""
REMINDER_EXCHANGES = 3
"""An unanswered status is written again after this many exchanges, in case it or its answer was lost."""
_LOCAL_SECONDS = 900.0
"""Packing or merging hours of EEG may take this long, and is not taken for a folder that hangs."""
_CHECKED_BYTES = 2**22
"""A waiting batch of up to this size is read back at each exchange. The other side reports damage to larger ones."""


@dataclass
class Outcome:
    """This says what an exchange did."""

    sent: list[str] = field(default_factory=list)
    received: list[str] = field(default_factory=list)
    """These items changed something here."""
    waiting: int = 0
    """This many batches are not acknowledged yet."""
    ignored: int = 0
    """This many files were damaged, incomplete or a stranger's."""
    ended: Reason | None = None
    problems: list[Exception] = field(default_factory=list)


class LinkChanged(Exception):
    """The link was ended, or its player deleted, while an exchange was under way."""


class Exchange:
    """An exchange takes in what the other side has left in the folder, and leaves there what is new here."""

    def __init__(self, link: Link, outcome: Outcome, beat: Beat, today: date) -> None:
        self._link, self._outcome, self._today, self._beat = link, outcome, today, beat
        self._folder, self._sealer = LinkFolder(link.folder, link.id, beat), Sealer(link.keys)
        self._ledger = read_ledger(link.id)
        self._saved = encode(self._ledger)
        self._work = links_folder() / f".{link.id}.work"
        self._files: list[SharedFile] = []
        self._readable: set[str] = set()
        """These batches have come whole, even if they could not be taken in."""
        self._damaged: set[str] = set()

    def run(self, scope: Scope) -> None:
        """Do that much of an exchange. The caller holds the link's own lock."""
        self._files = self._folder.files(self._sealer)
        self._accept_home()
        ending = self._ending()
        self._work.mkdir(exist_ok=True)
        try:
            heard = self._hear()
            if ending != "here":
                self._take_batches()
            if ending:
                self._end(ending)
                return
            self._note_contact(heard)
            if scope != "receive":
                self._send(heard, with_batches=scope == "all")
        finally:
            delete_folder(self._work, ignore_errors=True)
            with suppress(LinkChanged):
                self._save()

    @contextmanager
    def _still_linked(self) -> Iterator[Link]:
        """Hold the lock under which players are deleted and links ended. The shared folder is not touched inside it."""
        with roster_lock():
            yield self._current()

    def _current(self) -> Link:
        link = link_of(self._link.player)
        if link is None or link.id != self._link.id:
            raise LinkChanged
        return link

    @contextmanager
    def _going_on(self) -> Iterator[None]:
        """Report a problem with one batch, which must not hold up the others."""
        try:
            yield
        except FolderAway:
            raise
        except (GameError, OSError) as error:
            self._outcome.problems.append(error)
        finally:
            self._beat()

    def _save(self) -> None:
        if (content := encode(self._ledger)) != self._saved:
            with self._still_linked():
                write_ledger(self._link.id, self._ledger)
            self._saved = content

    def _theirs(self, kind: Kind) -> list[SharedFile]:
        return [each for each in self._files if each.header and each.header.kind == kind and not self._is_ours(each)]

    def _is_ours(self, file: SharedFile) -> bool:
        return file.header.sender == self._link.side if file.header else file.own_name

    def _accept_home(self) -> None:
        keys = self._link.keys
        if not self._sealer.is_paired and (home_key := handshake.choose_home(self._folder, self._files, keys)):
            with self._still_linked() as link:
                link.player.local_values.set("link", replace(keys, home_key=home_key))
            self._link = self._current()
            self._sealer = Sealer(self._link.keys)
            self._files = self._folder.files(self._sealer)

    def _ending(self) -> Reason | None:
        verdicts = handshake.read_verdicts(self._folder, self._files, self._link.keys).values()
        if any(each.ended for each in verdicts):  # a clinic finds its own if a backup has brought the keys back
            return "there" if self._link.side == "home" else "here"
        if self._link.side == "clinic":
            return "there" if self._theirs(Kind.FAREWELL) else None
        chosen = {each.home_key for each in verdicts if each.home_key}
        return "taken" if chosen and public_key(self._link.keys.private_key) not in chosen else None

    def _end(self, reason: Reason) -> None:
        with self._still_linked() as link:
            end_link(link, reason)
        self._outcome.ended = reason
        for file in self._files:
            if file.own_name:
                self._folder.remove(file.path)

    def _hear(self) -> bool:
        found = list(handshake.read_records(self._folder, self._theirs(Kind.STATUS), Kind.STATUS, Status))
        if any(self._ledger.is_behind(status.heard) for _, status in found):
            self._ledger = Ledger()
        heard = False
        found.sort(key=lambda each: (each[1].epoch not in self._ledger.numbers_heard, each[1].number))
        for file, status in found:
            assert file.header
            heard |= self._ledger.hear(status, file.header.id)
        if self._ledger.theirs:
            self._ledger.theirs = replace(self._ledger.theirs, holdings=None)
        return heard

    def _take_batches(self) -> None:
        self._outcome.ignored = sum(not each.is_whole and not each.own_name for each in self._files)
        for file in self._theirs(Kind.BATCH):
            assert file.header
            if file.header.id not in self._ledger.taken and file.header.id not in self._readable:
                self._damaged.add(file.header.id)
                if file.is_whole:
                    with self._going_on():
                        self._take(file, file.header.id)

    def _take(self, file: SharedFile, batch_id: str) -> None:
        path = self._work / "batch"
        try:
            with path.open("wb") as plain:
                plain.writelines(self._folder.read(file))
        except (NotAuthentic, FileNotFoundError):
            self._outcome.ignored += 1
            return
        self._readable.add(batch_id)
        self._beat(_LOCAL_SECONDS)
        with Batch.open(path) as batch:
            if batch.holds_record:
                self._outcome.received += batch.accept_record(self._current())
            else:
                with self._still_linked() as link:
                    self._outcome.received += batch.merge_into(link)
        self._ledger.held |= batch.label.items
        self._ledger.taken.add(batch_id)

    def _revision(self) -> int:
        prescription = therapists_prescription(self._link.player)
        return prescription.revision if prescription else 0

    def _note_contact(self, heard: bool) -> None:
        """While something that the home announced is missing, nothing is known of the days since the last news."""
        status, player = self._ledger.theirs, self._link.player
        if self._link.side != "clinic" or not (heard or self._readable):
            return
        known = last_contact(player)
        until = known.until if known else self._link.entry.since
        if status and status.pending <= self._ledger.taken:
            until = status.day
        with self._still_linked():
            note_contact(player, until, min(status.revision if status else 0, self._revision()), self._today)

    def _send(self, heard: bool, *, with_batches: bool) -> None:
        self._keep_statement()
        if not self._sealer.is_paired:
            return
        self._clear_batches()
        holdings = items.Holdings(self._link.player, self._link.side, self._ledger)
        for versions, pack in self._new_batches(holdings) if with_batches else ():
            with self._going_on():
                self._send_batch(versions, pack)
        self._outcome.waiting = len(self._live())
        self._tell(holdings, heard)

    def _keep_statement(self) -> None:
        """Leave one sound copy of this side's claim or verdict, renewed daily in case it was lost on its way."""
        kind, statement = handshake.own_statement(self._link.keys)
        found = handshake.read_records(self._folder, self._files, kind, type(statement))
        is_fresh = self._ledger.told is None or self._ledger.told.day == self._today
        same = [file for file, each in found if each == statement and is_fresh]
        if not same:
            handshake.write_statement(self._folder, self._link.keys)
        for file in self._files:
            stale = file.own_name and (file.header is None or (file.header.kind == kind and file not in same))
            if stale or file in same[1:]:
                self._folder.remove(file.path)

    def _is_sound(self, file: SharedFile) -> bool:
        with suppress(NotAuthentic, OSError):
            return file.is_whole and (file.size > _CHECKED_BYTES or sum(map(len, self._folder.read(file))) >= 0)
        return False

    def _live(self) -> dict[str, Pending]:
        return {name: each for name, each in self._ledger.pending.items() if not each.replaced}

    def _clear_batches(self) -> None:
        """Delete this side's batches that are acknowledged or damaged, and forget those that are gone.

        One that the ledger does not know may hold the only copy of something, so it stays until it is acknowledged.
        """
        ledger, present = self._ledger, set()
        done = set(ledger.theirs.taken if ledger.theirs else ())
        for name, each in ledger.pending.items():
            if (each.replaced and each.repeat) or not any(ledger.is_new(*item) for item in each.items.items()):
                done.add(name)
        for file in self._files:
            if file.header and file.header.kind == Kind.BATCH and self._is_ours(file):
                if file.header.id in done or file.header.id in present or not self._is_sound(file):
                    self._folder.remove(file.path)
                else:
                    present.add(file.header.id)
        ledger.pending = {name: each for name, each in ledger.pending.items() if name in present}

    def _new_batches(self, holdings: items.Holdings) -> Iterator[tuple[Versions, Callable[[Path], None]]]:
        """Yield each batch's items, and a function that packs them. Values go first, and raw EEG last."""
        under_way = {item for each in self._live().values() for item in each.items.items()}

        def is_due(name: str, fingerprint: str) -> bool:
            return self._ledger.is_new(name, fingerprint) and (name, fingerprint) not in under_way

        def packed(names: list[str]) -> tuple[Versions, Callable[[Path], None]]:
            versions = {name: holdings.versions[name] for name in names}
            files = {each: path for name in names for each, path in holdings.files(name).items()}
            return versions, partial(write_batch, link=self._link, versions=versions, files=files)

        due = sorted(name for name, fingerprint in holdings.versions.items() if is_due(name, fingerprint))
        if self._link.side == "clinic" and not self._ledger.has_holdings:  # the home may well have the history
            due = [name for name in due if not name.startswith(items.SESSION)]
        due = [name for name in due if not name.startswith(items.EEG) or self._link.side == "home"]
        due = list(filter(holdings.may_send, due))
        values = [name for name in due if name.startswith((items.MODEL, items.VALUE))]
        for start in range(0, len(values), MAX_ITEMS):
            yield packed(values[start : start + MAX_ITEMS])
        for name, record in self._records().items():
            if is_due(name, fingerprint := items.digest(record)):
                yield {name: fingerprint}, partial(write_record_batch, versions={name: fingerprint}, record=record)
        for kind in (items.SESSION, items.EEG):
            yield from (packed([name]) for name in reversed(due) if name.startswith(kind))

    def _records(self) -> dict[str, bytes]:
        records: dict[str, bytes] = {}
        for part in PARTS:
            with self._going_on():
                offered = part.offer(self._link.player, self._link.side)
                records |= {f"{items.PART}{part.name}/{key}": encode(record) for key, record in offered.items()}
        return records

    def _send_batch(self, versions: Versions, pack: Callable[[Path], None]) -> None:
        self._current()
        self._beat(_LOCAL_SECONDS)
        pack(path := self._work / "batch")
        self._beat()
        header = Header(Kind.BATCH, self._link.side, path.stat().st_size)
        if header.size > MAX_BATCH_BYTES:
            raise GameError(
                Translatable(
                    "{name} is over the link's limit of {limit} GB. Carry it in a packed file.",
                    name=next(iter(versions)),
                    limit=MAX_BATCH_BYTES // 2**30,
                )
            )
        with path.open("rb") as plain:
            self._folder.write(self._sealer, header, iter(partial(plain.read, CHUNK), b""))
        repeat = any(each.replaced and each.items.items() & versions.items() for each in self._ledger.pending.values())
        self._ledger.pending[header.id] = Pending(versions, repeat=repeat)
        self._outcome.sent += versions

    def _tell(self, holdings: items.Holdings, heard: bool) -> None:
        """Write a new status if there is anything to say, and delete the older ones."""
        ledger, status = self._ledger, self._status(holdings)
        ours = [each for each in self._files if each.header and each.header.kind == Kind.STATUS and self._is_ours(each)]
        latest = (each for each in ours if each.header and each.header.id == ledger.written.get(ledger.number))
        kept = next(filter(self._is_sound, latest), None)
        theirs, told = ledger.theirs, ledger.told
        asked = heard and theirs and (theirs.pending or theirs.needs_holdings)
        unanswered = bool(status.pending or status.wanted or status.needs_holdings)
        ledger.idle += unanswered
        if not kept or not told or asked or ledger.idle >= REMINDER_EXCHANGES or _says_more(status, told):
            content = LINK_FILE.encode(status)
            header, kept = Header(Kind.STATUS, self._link.side, len(content)), None
            ledger.number, ledger.told, ledger.idle = status.number, replace(status, holdings=None), 0
            ledger.written[status.number] = header.id
            ledger.written.pop(status.number - REMEMBERED_STATUSES, None)
            self._save()  # first, so that a kill never makes two statuses of one number
            self._current()
            self._folder.write(self._sealer, header, [content])
        for file in ours:
            if file is not kept:
                self._folder.remove(file.path)

    def _status(self, holdings: items.Holdings) -> Status:
        ledger, theirs = self._ledger, self._ledger.theirs
        announced = theirs.pending if theirs else frozenset()
        present = {each.header.id for each in self._theirs(Kind.BATCH) if each.header}
        lacking = announced - ledger.taken - self._readable
        wanted, ledger.lacking = lacking & (ledger.lacking | self._damaged), lacking
        known = theirs and theirs.heard and theirs.heard.epoch == ledger.epoch and not theirs.needs_holdings
        return Status(
            epoch=ledger.epoch,
            number=ledger.number + 1,
            day=self._today,
            revision=self._revision(),
            heard=ledger.heard,
            pending=frozenset(self._live()),
            taken=frozenset((announced | present) & ledger.taken),
            wanted=wanted,
            needs_holdings=not ledger.has_holdings,
            holdings=None if known else holdings.versions,
        )


def _says_more(status: Status, told: Status) -> bool:
    """Return whether a status holds news. That fewer batches need acknowledging is none, or there would be no end."""

    def gist(each: Status) -> tuple[object, ...]:
        return each.day, each.revision, each.pending, each.wanted, each.needs_holdings, each.heard and each.heard.epoch

    return gist(status) != gist(told) or not status.taken <= told.taken
