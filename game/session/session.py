"""A session runs a plan's blocks tick by tick and keeps the record, with or without a window."""

import platform
from collections.abc import Callable, Generator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any, Protocol, Self

from msgspec.structs import replace

import game
from bci.translatable import Translatable
from game.errors import GameError
from game.rules.base import TICK_RATE, Controls, Outcome
from game.rules.ladder import Ladder
from game.session.blocks.base import Block
from game.session.blocks.game import GameBlock
from game.session.context import BlockContext
from game.session.devices.camera_feed import CameraFeed
from game.session.devices.eeg_feed import EegFeed
from game.session.devices.rig import Rig
from game.session.difficulty import DifficultyControl
from game.session.participant import IDLE_ENGAGEMENT, SimulatedParticipant
from game.store.io.appending import LostData
from game.store.io.backlog import unwritten, waiting_for_room
from game.store.io.files import data_folder
from game.store.io.records import to_plain
from game.store.players.contact import site_of_play
from game.store.players.logbook import FLOWN, read_logbook, write_note
from game.store.players.player import Player
from game.store.players.snapshot import PlayerSnapshot
from game.store.sessions.events import (
    BlockEnded,
    BlockStarted,
    Event,
    InputDeviceUsed,
    Paused,
    Resumed,
    SessionEnded,
    StudyPlace,
)
from game.store.sessions.game_settings import ControlSetup
from game.store.sessions.header import Ending, Header, Purpose, Versions
from game.store.sessions.log import SessionLog
from game.store.sessions.stand_ins import REAL, StandIns
from game.store.sessions.stored import StoredSession
from game.store.sessions.summary import GameTotals, Summary
from game.store.sessions.tally import Tally
from game.text import resolve_language

SLEEP_SECONDS = 3.0
"""A longer wait between two ticks means that the computer slept."""
LONG_GAP_SECONDS = 600.0
OVERNIGHT_SECONDS = 12 * 3600.0
"""A rest or a pause that the player chose in ordinary play has no limit but this, lest one flight span two days."""
HEADSET_REST_SECONDS = 1800.0
"""After so long a rest the headset has been taken off, and recording it would only fill the disk."""
_STILL = Controls()

Script = Generator[Block, None, Any]
"""A script yields one block after another, reads each one's result when it resumes, and returns the session's."""


class TrialArm(Protocol):
    """In a trial, the player's arm sets the level of ordinary play, in place of what earlier play carried over."""

    place: StudyPlace

    def resume(self, session: "Session", ladder: Ladder, setup: ControlSetup, *, warm: bool) -> DifficultyControl: ...

    def store(self, session: "Session", ladder: Ladder, difficulty: DifficultyControl) -> None: ...

    def asks(self, leg: int) -> bool: ...


@dataclass(frozen=True)
class Plan:
    """A plan says what a session is for, and holds the script that yields its blocks."""

    purpose: Purpose
    script: Callable[["Session"], Script]
    seconds: float | None = None
    """This is the length of its timed blocks, for a progress line."""
    details: Mapping[str, Any] = field(default_factory=dict)
    """These are further fields of the `Header`."""
    blind: bool = False
    """Nothing may show the mode, levels or reasons."""
    arm: TrialArm | None = None


class Session:
    """A session runs one plan for one player on a rig. Whoever holds it calls `tick`, and draws `block`."""

    def __init__(self, plan: Plan, player: Player, rig: Rig) -> None:
        self.plan, self.player, self.rig = plan, player, rig
        if rig.headset:
            rig.headset.load_models(player.models, newest=plan.purpose == Purpose.MONITOR)
        self.paused: str | None = None
        """The reason is asked, focus, absent, slept, or one of the caller's."""
        self.ending: Ending | None = None
        self.result: Any = None
        self.participant = SimulatedParticipant(rig.bot, headless=rig.headless)
        self.bot_in_control = rig.bot is not None
        """A screen clears it when someone takes the controls from the bot."""
        self.watchers: list[Callable[[], None]] = []
        """Each is called at every tick, paused or not."""
        self.listeners: list[Callable[[Event], None]] = []
        """Each hears every event that is logged."""
        self.folder = player.new_session_folder()
        self.eeg = EegFeed(self, rig, self.folder)
        self.camera = CameraFeed(self, rig)
        self._context = BlockContext(self.log, self.pause, self.eeg.take_evidence, rig.stepped, rig.bot is None)
        self.origin = self._ticked = self._active = rig.clock()
        self.header = self._make_header()
        self._tally = Tally(self.folder.name, self.header)
        self.snapshot = PlayerSnapshot(player)
        self.restorations = 0
        """Its files were saved again this often, after another program had deleted or replaced them."""
        self._log = SessionLog(self.folder, self.header, self.origin, threaded=not rig.stepped)
        self._unsaved: OSError | None = None
        self._data_folder = data_folder()
        self._device: str | None = None
        self._smoothing: int | None = None
        self._ticks, self._seconds_done = 0, 0.0
        self.block, self._in_block = Block("start", 0), False
        self.block.index = -1
        rig.engagement = lambda: IDLE_ENGAGEMENT if self.paused else self.participant.engagement(self.block)
        if rig.headset:
            rig.headset.monitor.set_sink(self._log)
        self._script = plan.script(self)
        self._next_block()

    @property
    def summary(self) -> Summary:
        return self._tally.summary()

    @property
    def legs(self) -> list[GameTotals]:
        """Return the totals of each game block so far, without any practice."""
        return [each for each in self._tally.game_blocks() if not each.practice]

    @property
    def stand_ins(self) -> StandIns:
        """Return what has stood in for the player or their EEG so far. What is learned here is stored under it."""
        connected = self.rig.headset.stand_ins if self.rig.headset else REAL
        return self.header.stand_ins | self.summary.stand_ins | connected

    @property
    def progress(self) -> float | None:
        if not self.plan.seconds:
            return None
        under_way = (self.block.seconds or 0) * self.block.progress * self._in_block * self.block.pausable
        return min(1.0, (self._seconds_done + under_way) / self.plan.seconds)

    @property
    def trouble(self) -> OSError | None:
        """Return why something could not be saved. Play goes on."""
        if self.header.study and self.snapshot.folder_was_lost:
            return LostData(Translatable("the data folder was deleted or replaced during the visit"))
        waiting = self._log.error or unwritten(self.player.folder) or unwritten(self._data_folder)
        return self._log.loss or self._unsaved or waiting

    def tick(self, controls: Controls = _STILL) -> Sequence[Outcome]:
        """Advance by one tick. Call this 60 times per second, and at least once per second while paused or waiting."""
        if self.ending is None:
            self.rig.advance()
            self._check_for_gap()
        if self.ending:
            return ()
        self._ticks += 1
        if not self.rig.stepped or self._ticks % 6 == 0:
            self.eeg.poll(playing=self.block.kind == "game" and not self.paused)
        if self.rig.stepped and self._ticks % 120 == 0:
            self._log.flush()
        if self._ticks % 120 == 0:
            self._save_again_if_needed()
        controls = self.camera.steer(controls, self.block, bot_in_control=self.bot_in_control)
        for watcher in self.watchers:
            watcher()
        if self.paused or self.ending:
            return ()
        if self.bot_in_control:
            controls = self.participant.act(self.block) or controls
        outcomes = self.block.step(controls)
        if self.block.done:
            self.end_block(complete=True)
        return outcomes

    def pause(self, reason: str = "asked") -> None:
        unattended = self.rig.headless and reason in ("absent", "slept")
        if not (self.paused or self.ending or unattended) and self.block.pausable:
            self.paused = reason
            self.log(Paused(reason))

    def resume(self) -> None:
        if self.paused and not self.ending:
            self._check_for_gap()
        if self.paused and not self.ending:
            self.paused = None
            self.log(Resumed())

    def use_device(self, device: str) -> None:
        """Note that mouse, touch, keys, controller or camera is in use. A report breaks its trend at a change."""
        if device != self._device and not self.ending:
            self._device = device
            self.log(InputDeviceUsed(device))

    def set_smoothing(self, smoothing: int) -> None:
        """Change the steadying of the game in hand, and of those that the plan has still to begin."""
        self._smoothing = smoothing
        if isinstance(self.block, GameBlock) and not self.ending:
            self.block.set_smoothing(smoothing)

    def log(self, event: Event) -> None:
        """Stamp an event with the time, and pass it to the log, the summary, the broadcast and the listeners."""
        event = replace(event, t=round(self.rig.clock() - self.origin, 6))
        self._tally.add(event)
        self._log.write(event)
        if self.rig.broadcaster:
            self.rig.broadcaster.send(event, self.origin, blind=self.plan.blind)
        for listener in self.listeners:
            listener(event)

    def try_save(self, save: Callable[[], object]) -> None:
        """Store something. What a full disk refuses waits for room, and play goes on."""
        try:
            with waiting_for_room():
                save()
        except OSError as error:
            self._unsaved = error

    def stored(self) -> StoredSession:
        """Return what is on record so far."""
        self._log.flush()
        return StoredSession(self.folder)

    def end_block(self, *, complete: bool = False) -> None:
        """Go on to the next block."""
        self.resume()
        if not self.ending:
            self._leave_block(complete)
            self._next_block()

    def close(self, ending: Ending = Ending.STOPPED) -> None:
        """End the session. This may be called at any moment, and again."""
        if self.ending:
            return
        self.ending = ending
        try:
            self._leave_block(complete=False)
            self._script.close()
        finally:
            if self.rig.headset:
                self.rig.headset.monitor.set_sink(None)
            self._log.flush(verify=True)
            ending = Ending.INTERRUPTED if self._log.loss else ending  # a record with a hole must not pass for whole
            self._tally.add(SessionEnded(ending, t=self.rig.clock() - self.origin))
            self.log(SessionEnded(ending, None if self._log.loss else self.summary))
            self._log.close()
            self._save_again_if_needed()
            if self.plan.purpose in FLOWN:
                self.try_save(self._note_logbook)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: type[BaseException] | None, *_: object) -> None:
        self.close(Ending.INTERRUPTED if kind and issubclass(kind, Exception) else Ending.STOPPED)

    def _save_again_if_needed(self) -> None:
        """The log saves its own files again. The player's values and the model in use may have gone with them."""
        if self.restorations < (restorations := self._log.restorations):
            self.restorations = restorations
            self.try_save(self.snapshot.restore)
            self.eeg.save_model()

    def _note_logbook(self) -> None:
        with suppress(GameError):  # a value that cannot be read is explained where it is needed
            write_note(self.player, read_logbook(self.player).including(self.summary))

    def _make_header(self) -> Header:
        header = Header(
            purpose=self.plan.purpose,
            started=datetime.now().astimezone().isoformat(timespec="seconds"),
            versions=Versions(game.__version__, platform.python_version()),
            seed=self.rig.seed,
            eeg=self.rig.options.eeg.partition(":")[0] if self.rig.headset else "none",
            bot=self.rig.bot,
            stepped=self.rig.stepped,
            comfort={**to_plain(comfort := self.player.comfort), "language": resolve_language(comfort.language)},
            site=site_of_play(self.player),
        )
        return replace(header, **self.plan.details)

    def _check_for_gap(self) -> None:
        now = self.rig.clock()
        if now - self._ticked > SLEEP_SECONDS:
            self.pause("slept")
        self._ticked = now
        if not (self.paused or self.block.resting):
            self._active = now
            return
        chosen = self.plan.purpose == Purpose.PLAY and (self.paused == "asked" or self.block.resting)
        if now - self._active > (OVERNIGHT_SECONDS if chosen else LONG_GAP_SECONDS):
            self.close(Ending.GAP)
        elif now - self._active > HEADSET_REST_SECONDS:
            self.rig.drop_headset()

    def _leave_block(self, complete: bool) -> None:
        if not self._in_block:
            return
        self._in_block, self.block.complete = False, complete
        self.eeg.poll(playing=self.block.kind == "game" and not self.paused)
        self.camera.flush()
        self.log(BlockEnded(self.block.index, complete, dict(self.block.end())))
        seconds = self.block.ticks / TICK_RATE if self.block.kind == "game" else self.block.seconds  # it may end early
        self._seconds_done += (seconds or 0) * self.block.pausable

    def _next_block(self) -> None:
        try:
            block = next(self._script)
            block.index = self.block.index + 1
            block.begin(self._context)
        except StopIteration as end:
            self.result = end.value
            self.close(Ending.FINISHED)
            return
        except Exception:
            self.close(Ending.INTERRUPTED)
            raise
        seed = self.rig.next_seed()  # drawn with or without a bot, so that a seed gives both the same courses
        self.participant.begin(block, seed)
        self.block, self._in_block, self.paused = block, True, None
        self._ticked = self.rig.clock()
        tag, settings = block.tag, block.logged_settings()
        self.log(
            BlockStarted(block.index, block.kind, block.seconds, tag.name, tag.label, tag.run, tag.details, settings)
        )
        if self._smoothing is not None:
            self.set_smoothing(self._smoothing)
