"""This module reads and changes a player's folder: settings, calibrations, models and sessions."""

import re
import time
from collections.abc import Collection, Iterable, Iterator
from contextlib import suppress
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING, Literal, TypeVar

from bci.locked_files import delete_folder, rename
from bci.translatable import Translatable
from game.errors import GameError
from game.rules.registry import TODAY
from game.store.io.backlog import discard_waiting, wait_until_written, waiting_for_room
from game.store.io.codes import digest_code, random_code
from game.store.io.copies import copies_of, delete_with_copies, original_name
from game.store.io.formats import NewerFile
from game.store.io.mergeable import MergeableStore
from game.store.io.records import DamagedFile, Record, decode, encode
from game.store.players.models import ModelStore
from game.store.players.programme import TrialValues
from game.store.players.settings import (
    Calibration,
    Comfort,
    ControllerState,
    GameChoice,
    OwnPlan,
    Prescription,
    SessionOrigin,
    SettledLevel,
    UnfinishedCalibration,
)
from game.store.sessions.layout import find_session_folders, fullest_folder, is_running, join_copies
from game.store.sessions.stand_ins import ALL_STAND_INS, REAL, StandIns, name_prefix, stand_ins, subsets

if TYPE_CHECKING:  # the records of events are slow to define, and the home screen reads no session
    from game.store.sessions.stored import StoredSession
    from game.store.sessions.summary import Summary

L = TypeVar("L", Calibration, ControllerState, SettledLevel, UnfinishedCalibration)
_BOT = stand_ins(bot=True)
"""No other stand-in bears on a calibration, which does not use EEG."""
INDEX = "index.cache"
CASELOAD_CACHES = ("caseload.cache", "findings.cache")
"""These files of the data folder hold something of every player, and are rebuilt when they are missing."""
_COUNTED_STAMPS = 2**48
"""A prescription's stamp counts revisions from here, which is above any that a calendar gives."""
Mark = Literal["excluded", "moved"]


class AlreadyPlaying(GameError):
    """A change was refused because another window is recording a session of that player."""

    def __init__(self, name: str) -> None:
        super().__init__(
            Translatable("{name} is playing in another Barnstorm window. Close that one first.", name=name)
        )


class Player:
    """A player is their folder. Nothing is cached, so two running copies see each other's changes."""

    def __init__(self, folder: Path) -> None:
        self.folder, self.code = folder, original_name(folder.name)
        self.values = MergeableStore(folder)
        self.local_values = MergeableStore(folder / "local")
        """These values stay on this computer: no packed file or export holds them, only a backup."""
        self.trial = TrialValues(self.local_values)
        self.models = ModelStore(folder, self.counts, self.stand_ins)

    @property
    def name(self) -> str:
        """Return the player's name, or their code if the name is lost. A newer format raises NewerFile."""
        with suppress(DamagedFile):
            return self.values.get("name", str) or self.code
        return self.code

    @property
    def listed_name(self) -> str:
        """Return the name for a list, which must show even a player whom only a newer Barnstorm can open."""
        try:
            return self.name
        except NewerFile:
            path = self.values.paths("name")[0]
            with suppress(OSError, DamagedFile):
                return decode(path.read_bytes(), _NameInAnyVersion, path).value
            return self.code

    @property
    def comfort(self) -> Comfort:
        """Return the comfort settings, or the defaults if they are damaged."""
        with suppress(DamagedFile):
            return self.values.get("comfort", Comfort) or Comfort()
        return Comfort()

    @comfort.setter
    def comfort(self, comfort: Comfort) -> None:
        with waiting_for_room():
            self.values.set("comfort", comfort)

    @property
    def prescription(self) -> Prescription:
        """Return the prescription. A damaged one raises DamagedFile, since the defaults would lift its limits."""
        return self.values.get("prescription", Prescription) or Prescription()

    @prescription.setter
    def prescription(self, prescription: Prescription) -> None:
        """Store a prescription as it is. `course.prescribe` gives it its day, author and revision."""
        if not (revision := prescription.revision):
            self.values.set("prescription", prescription)
            if prescription.since:
                self.values.set(f"prescribed-{prescription.since}", prescription)
            return
        stamp = _COUNTED_STAMPS + 2 * revision + (prescription.by == "therapist")
        self.values.set("prescription", prescription, stamp=max(stamp, self.values.stamp("prescription") + 1))
        digest = digest_code(encode(prescription), 6)  # two computers may count to the same revision
        self.values.set(f"prescribed-r{revision:05}_{digest}", prescription, stamp=stamp)

    def prescriptions(self) -> list[Prescription]:
        """Return every prescription, oldest first and ending with the present one. The first release kept one a day."""
        found = []
        for name in sorted(self.values.unsorted_names("prescribed-")):
            with suppress(DamagedFile):
                found.append(self.values.get(name, Prescription))
        history = sorted(dict.fromkeys(filter(None, found)), key=lambda each: (each.revision, each.by == "therapist"))
        with suppress(DamagedFile):
            if (current := self.prescription).since:
                return [*(each for each in history if each != current), current]
        return history

    def chosen_game(self) -> tuple[str, str]:
        """Return the game and the ladder that Play starts: their own choice, the prescribed ones, or Today's flight."""
        stored = self.values.get("prescription", Prescription)
        prescription = stored or Prescription()
        with suppress(DamagedFile):
            choice = self.values.get("wish", GameChoice)
            if choice and choice.under == prescription:
                return choice.game, choice.ladder
        return prescription.game if stored else TODAY, prescription.ladder

    def choose_game(self, game: str, ladder: str) -> None:
        """Store the player's own choice, which holds until the prescription changes."""
        with waiting_for_room():
            self.values.set("wish", GameChoice(game, ladder, self.prescription))

    @property
    def own_plan(self) -> OwnPlan | None:
        """Return the minutes and days that the player chose, if they have and these can be read."""
        with suppress(DamagedFile):
            return self.values.get("plan", OwnPlan)
        return None

    @own_plan.setter
    def own_plan(self, plan: OwnPlan) -> None:
        with waiting_for_room():
            self.values.set("plan", plan)

    @property
    def minutes(self) -> float:
        """Return the length of a session: as prescribed, or else as the player chose."""
        prescription, own = self.prescription, self.own_plan
        return own.minutes if own and not prescription.is_open else prescription.minutes

    @property
    def days_a_week(self) -> int | None:
        """Return the number of days that was prescribed, or else chosen. It is None without either, and in a pause."""
        with suppress(DamagedFile):
            if programme := self.trial.current(date.today()):
                return programme.days_per_week
        prescription, own = self.prescription, self.own_plan
        state = prescription.state_on(date.today())
        if prescription.since and state == "active":
            return prescription.days_a_week
        return len(own.weekdays) if own and state != "paused" else None

    def calibration(self, game: str, ladder: str, used: StandIns = REAL) -> Calibration | None:
        """Return the newest calibration of that ladder that counts. A bot's is returned only if `used` holds a bot."""
        for calibration in self._learned("calibration", game, ladder, Calibration, used & _BOT):
            if self.stand_ins(calibration.session) & _BOT <= used:  # the first release kept a bot's with the rest
                return calibration
            if level := calibration.override:  # which is the therapist's own choice
                return Calibration(1, level, level, override=level)
        return None

    def set_calibration(self, game: str, ladder: str, calibration: Calibration, used: StandIns = REAL) -> None:
        """Store the calibration of that ladder."""
        self.values.set(_ladder_key("calibration", game, ladder, used & _BOT), calibration)

    def unfinished_calibration(self, game: str, ladder: str, used: StandIns = REAL) -> UnfinishedCalibration | None:
        """Return what an interrupted calibration of that ladder left for the next."""
        with suppress(DamagedFile):
            for unfinished in self._learned("unfinished", game, ladder, UnfinishedCalibration, used & _BOT):
                if self.stand_ins(unfinished.session) & _BOT == used & _BOT:
                    return unfinished
        return None

    def set_unfinished_calibration(
        self, game: str, ladder: str, unfinished: UnfinishedCalibration | None, used: StandIns = REAL
    ) -> None:
        """Store how far a calibration has come, or None once it has ended."""
        self.values.set(_ladder_key("unfinished", game, ladder, used & _BOT), unfinished)

    def controller_state(
        self, controller: str, game: str, ladder: str, used: StandIns = REAL
    ) -> ControllerState | None:
        """Return the newest state of that controller on that ladder that was learned with no stand-in beyond `used`."""
        with suppress(DamagedFile):
            for state in self._learned(
                f"controller_{_plain_or_hashed(controller)}", game, ladder, ControllerState, used
            ):
                if state.stand_ins is not None or self._released_stand_ins(state.session, game, ladder) <= used:
                    return state
        return None

    def set_controller_state(self, controller: str, game: str, ladder: str, state: ControllerState) -> None:
        """Store what a controller has learned, for the next session on that ladder."""
        self.values.set(
            _ladder_key(f"controller_{_plain_or_hashed(controller)}", game, ladder, state.stand_ins or REAL), state
        )

    def settled_level(self, game: str, ladder: str, used: StandIns = REAL) -> SettledLevel | None:
        """Return where play on that ladder last settled, in a session with no stand-in beyond `used`."""
        with suppress(DamagedFile):
            return next(self._learned("settled", game, ladder, SettledLevel, used), None)
        return None

    def set_settled_level(self, game: str, ladder: str, settled: SettledLevel, used: StandIns = REAL) -> None:
        """Store where a session of play on that ladder has settled."""
        self.values.set(_ladder_key("settled", game, ladder, used), settled)

    def stand_ins(self, session: str | None) -> StandIns:
        """Return the stand-ins of one of the player's sessions, as far as it is on this computer and can be read."""
        from game.store.sessions.stored import StoredSession

        if session and Path(session).name == session:
            with suppress(GameError, OSError):
                folder = self.folder / "sessions" / session
                return StoredSession(folder if folder.is_dir() else self.session(session).folder).stand_ins()
        return REAL

    def forget(self, sessions: Collection[str]) -> None:
        """Clear the values that came of these sessions: calibrations, models' cards and controllers' states."""
        for name in self.values.names():
            if self.origin_of(name) in sessions:
                self.values.set(name, None)
        self.values.mend()  # a stale spare or a conflict copy may hold an older value of theirs

    def origin_of(self, name: str) -> str | None:
        """Return the session in which the named value was learned, if it names one."""
        with suppress(DamagedFile):
            origin = self.values.get(name, SessionOrigin)
            return origin.session if origin else None
        return None

    def sessions(self) -> list["Summary"]:
        """Return the summaries of the sessions, oldest first, with the excluded ones marked."""
        from game.store.sessions.index import summaries

        marked = {name.removeprefix("mark-") for name in self.values.unsorted_names("mark-")}
        marks = {session: self.mark(session) for session in marked}
        found = summaries(self.session_folders(), self.folder / INDEX)
        for summary in found:
            summary.excluded = marks.get(summary.session) is not None
        return found

    def has_practised(self, game: str) -> bool:
        """Return whether the player has finished any session of that game, or has played it in Today's flight."""
        return any(game in each.games_learned and not each.excluded for each in self.sessions())

    def received_sessions(self) -> set[str]:
        """Return the names of the sessions that were given to this player from another."""
        return {name.removeprefix("received-") for name in self.values.unsorted_names("received-")}

    def session(self, name: str) -> "StoredSession":
        """Return the session of that name, or raise GameError."""
        from game.store.sessions.stored import StoredSession

        if (folder := self.session_folders().get(name)) is None:
            raise GameError(
                Translatable(
                    "{name} has no session {session!r}. `barnstorm sessions` lists them.", name=self.name, session=name
                )
            )
        return StoredSession(folder)

    def session_folders(self) -> dict[str, Path]:
        """Return the folder to read of each session by its name, oldest first. Of several copies it is the fullest."""
        return {name: fullest_folder(folders) for name, folders in self.session_copies().items()}

    def session_copies(self) -> dict[str, list[Path]]:
        """Return every folder of each session by its name, including those in copies of the player's folder."""
        parents = (each / "sessions" for each in (self.folder, *copies_of(self.folder)))
        return find_session_folders(each for parent in parents for each in (parent, *copies_of(parent)))

    def erase_sessions(self, names: Collection[str]) -> None:
        """Delete these sessions with their copies, and the values that were learned in them."""
        for folder in (self.folder, *copies_of(self.folder)):
            Player(folder).forget(names)
            delete_with_copies(folder / INDEX)
        copies = self.session_copies()
        for name in names:
            discard_waiting(self.folder / "sessions" / name)
            for folder in copies.get(name, ()):
                delete_folder(folder)

    def new_session_folder(self) -> Path:
        """Return a new name from the calendar's seconds. It sorts after the last session's even if they are wrong."""
        stamps = [name.partition("-")[0] for name in self.session_copies()]
        latest = max((int(stamp) for stamp in stamps if stamp.isdecimal()), default=0)
        return self.folder / "sessions" / f"{max(int(time.time()), latest + 1):011}-{random_code(3)}"

    def mark(self, session: str) -> Mark | None:
        """Return why a session does not count. A "moved" one was given away, and a merge does not bring it back."""
        with suppress(DamagedFile):
            return self.values.get(f"mark-{session}", Mark)
        return "excluded"

    def counts(self, session: str | None) -> bool:
        """Return whether what was learned in that session is about this player."""
        return session is None or self.mark(session) is None

    def exclude(self, session: str, excluded: bool = True) -> None:
        """Leave a session, and what was learned in it, out of everything; or count it again."""
        self.values.set(f"mark-{self.session(session).id}", "excluded" if excluded else None)

    def reassign(self, session: str, other: "Player") -> None:
        """Give a session to the player who really played it."""
        self.session(session)
        if other.code == self.code:
            return
        self.refuse_if_playing([session])
        if error := wait_until_written(self.folder / "sessions" / session):
            raise error
        folder = join_copies(self.session_copies()[session], self.folder / "sessions" / session)
        (other.folder / "sessions").mkdir(exist_ok=True)
        rename(folder, other.folder / "sessions" / session)
        other.values.set(f"mark-{session}", None)
        other.values.set(f"received-{session}", True)
        self.values.set(f"mark-{session}", "moved")

    def delete(self) -> None:
        """Remove the player's folder and its copies. `delete_player` also removes what others hold of them."""
        self.refuse_if_playing()
        discard_waiting(self.folder)
        if self.folder.parent.name == "players":
            for name in CASELOAD_CACHES:
                delete_with_copies(self.folder.parent.parent / name)
        parents = copies_of(self.folder.parent) if self.folder.parent.name == "players" else []
        elsewhere = (parent / self.code for parent in parents)
        for place in (*elsewhere, self.folder):
            for folder in filter(Path.is_dir, (*copies_of(place), place)):
                delete_folder(hidden := folder.with_name(f".deleted-{folder.name}"), ignore_errors=True)
                delete_folder(rename(folder, hidden))  # so that a kill never leaves half a player

    def refuse_if_playing(self, sessions: Iterable[str] | None = None) -> None:
        """Raise AlreadyPlaying if one of these sessions, or by default any of the player's, is being recorded."""
        names = self.session_copies() if sessions is None else sessions
        if any(is_running(self.folder / "sessions" / name) for name in names):
            raise AlreadyPlaying(self.listed_name)

    def _learned(self, prefix: str, game: str, ladder: str, kind: type[L], used: StandIns) -> Iterator[L]:
        """Yield the values whose sessions count, newest first, of those stored under `used` or fewer stand-ins."""
        names = [_ladder_key(prefix, game, ladder, each) for each in reversed(subsets(used))]
        for name in sorted(names, key=self.values.stamp, reverse=True):
            if (value := self.values.get(name, kind)) and self.counts(value.session):
                yield value

    def _released_stand_ins(self, session: str, game: str, ladder: str) -> StandIns:
        """Return the stand-ins behind a state of the first release, which every earlier session on its ladder fed."""
        from game.store.sessions.header import Purpose

        fed = [
            each.session
            for each in self.sessions()
            if each.session <= session
            and (each.purpose, each.game, each.ladder) == (Purpose.PLAY, game, ladder)
            and each.mode
            and each.mode.follows_player
        ]
        return REAL.union(*map(self.stand_ins, fed)) if session in fed else ALL_STAND_INS


class _NameInAnyVersion(Record):
    """Every version of the name's file is expected to hold the name under this key."""

    value: str


def _ladder_key(prefix: str, game: str, ladder: str, used: StandIns) -> str:
    """Names of ladders and plug-ins are other people's text, so each reaches a file name only if it is plain."""
    return f"{name_prefix(used)}{prefix}-{_plain_or_hashed(game)}-{_plain_or_hashed(ladder)}"


def _plain_or_hashed(name: str) -> str:
    plain = re.fullmatch(r"[a-z0-9_]{1,24}", name)
    return name if plain else digest_code(name.encode(errors="replace"))
