"""One session, with or without a window: it runs a plan's blocks tick by tick and keeps the record."""

import platform
from collections.abc import Callable, Generator, Mapping, Sequence
from dataclasses import asdict, dataclass, field
from datetime import datetime
from typing import Any, Self

import game
from game.rules.base import Bot, Controls, Outcome
from game.session.blocks.base import Block
from game.session.devices.camera_feed import CameraFeed
from game.session.devices.eeg_feed import EegFeed
from game.session.devices.rig import Rig
from game.store.io.records import to_plain
from game.store.players.player import Player
from game.store.sessions.log import SessionLog
from game.store.sessions.stored import StoredSession
from game.store.sessions.summary import Summary, Tally

SLEEP_SECONDS = 3.0
"""A longer wait between two ticks means that the computer slept."""
LONG_GAP_SECONDS = 600.0
_STILL = Controls()

Script = Generator[Block, None, Any]
"""Yields one block after another, and reads each one's result when it is resumed. It returns the session's result."""


@dataclass(frozen=True)
class Plan:
    purpose: str
    script: Callable[["Session"], Script]
    seconds: float | None = None
    """The length of its timed blocks, for a progress line."""
    details: Mapping[str, Any] = field(default_factory=dict)
    """Joins the stored header."""
    blind: bool = False
    """Nothing may show the mode, levels or reasons."""


class Session:
    def __init__(self, plan: Plan, player: Player, rig: Rig) -> None:
        self.plan, self.player, self.rig = plan, player, rig
        if rig.headset:
            rig.headset.load_models(player.models, newest=plan.purpose == "monitor")
        self.paused: str | None = None
        """Why: asked, focus, absent, slept, or a reason of the caller's."""
        self.ending: str | None = None
        self.result: Any = None
        self.bot: Bot | None = None
        self.bot_in_control = rig.bot is not None
        """A screen clears it when someone takes the controls from the bot."""
        self.watchers: list[Callable[[], None]] = []
        """Called at every tick, paused or not."""
        self.eeg = EegFeed(self)
        self.camera = CameraFeed(self)
        self.folder = player.new_session_folder()
        self.origin = self._ticked = self._active = rig.clock()
        header = self._header()
        self._tally = Tally(self.folder.name, header)
        self._log = SessionLog(self.folder, header, self.origin, threaded=not rig.stepped)
        self._unsaved: OSError | None = None
        self._device: str | None = None
        self._ticks, self._seconds_done = 0, 0.0
        self.block, self._in_block = Block("start", 0), False
        self.block.index = -1
        rig.engagement = lambda: 0.1 if self.paused else self.block.engagement
        if rig.headset:
            rig.headset.monitor.set_sink(self._log)
        self._script = plan.script(self)
        self._next_block()

    @property
    def summary(self) -> Summary:
        return self._tally.summary()

    @property
    def progress(self) -> float | None:
        if not self.plan.seconds:
            return None
        under_way = (self.block.seconds or 0) * self.block.progress * self._in_block * self.block.pausable
        return min(1.0, (self._seconds_done + under_way) / self.plan.seconds)

    @property
    def trouble(self) -> OSError | None:
        """Why something could not be saved. Play goes on."""
        return self._log.error or self._unsaved

    def tick(self, controls: Controls = _STILL) -> Sequence[Outcome]:
        """Call it 60 times a second, and at least once a second while paused or waiting for an answer."""
        if self.ending is None:
            self.rig.advance()
            self._mind_the_time()
        if self.ending:
            return ()
        self._ticks += 1
        if not self.rig.stepped or self._ticks % 6 == 0:
            self.eeg.poll(playing=self.block.kind == "game" and not self.paused)
        if self.rig.stepped and self._ticks % 120 == 0:
            self._log.flush()
        controls = self.camera.steer(controls)
        for watcher in self.watchers:
            watcher()
        if self.paused or self.ending:
            return ()
        outcomes = self.block.step(self.bot.act(self.block.activity) if self.bot and self.bot_in_control else controls)
        if self.block.done:
            self.end_block(complete=True)
        return outcomes

    def pause(self, reason: str = "asked") -> None:
        unattended = self.rig.headless and reason in ("absent", "slept")
        if not (self.paused or self.ending or unattended) and self.block.pausable:
            self.paused = reason
            self.log("pause", reason=reason)

    def resume(self) -> None:
        if self.paused and not self.ending:
            self._mind_the_time()
        if self.paused and not self.ending:
            self.paused = None
            self.log("resume")

    def use_device(self, device: str) -> None:
        """mouse, touch, keys, controller or camera. A report breaks its trend where this changes."""
        if device != self._device and not self.ending:
            self._device = device
            self.log("device", device=device)

    def log(self, kind: str, /, **fields: Any) -> None:
        event = {"type": kind, "t": round(self.rig.clock() - self.origin, 6), **fields}
        self._tally.add(event)
        self._log.write(event)
        for listener in self.rig.listeners:
            listener(self, event)

    def try_save(self, save: Callable[[], object]) -> None:
        """Store something, without letting a full disk end the play."""
        try:
            save()
        except OSError as error:
            self._unsaved = error

    def stored(self) -> StoredSession:
        """What is on record so far."""
        self._log.flush()
        return StoredSession(self.folder)

    def end_block(self, *, complete: bool = False) -> None:
        """Go on to the next block."""
        self.resume()
        if not self.ending:
            self._leave_block(complete)
            self._next_block()

    def close(self, ending: str = "stopped") -> None:
        """It may be called at any moment, and again."""
        if self.ending:
            return
        self.ending = ending
        try:
            self._leave_block(complete=False)
            self._script.close()
        finally:
            if self.rig.headset:
                self.rig.headset.monitor.set_sink(None)
            self._tally.add({"type": "end", "t": self.rig.clock() - self.origin, "ending": ending})
            self.log("end", ending=ending, summary=asdict(self.summary))
            self._log.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: type[BaseException] | None, *_: object) -> None:
        self.close("interrupted" if kind and issubclass(kind, Exception) else "stopped")

    def _header(self) -> dict[str, Any]:
        options = self.rig.options
        return {
            "purpose": self.plan.purpose,
            "started": datetime.now().astimezone().isoformat(timespec="seconds"),
            "versions": {"barnstorm": game.__version__, "python": platform.python_version()},
            "seed": self.rig.seed,
            "eeg": options.eeg.partition(":")[0] if self.rig.headset else "none",
            "bot": self.rig.bot and asdict(self.rig.bot),
            "stepped": self.rig.stepped,
            "comfort": to_plain(self.player.comfort),
            **self.plan.details,
        }

    def _mind_the_time(self) -> None:
        now = self.rig.clock()
        if now - self._ticked > SLEEP_SECONDS:
            self.pause("slept")
        self._ticked = now
        if not (self.paused or self.block.resting):
            self._active = now
        elif now - self._active > LONG_GAP_SECONDS:
            self.close("gap")

    def _leave_block(self, complete: bool) -> None:
        if not self._in_block:
            return
        self._in_block, self.block.complete = False, complete
        self.eeg.poll(playing=self.block.kind == "game" and not self.paused)
        self.camera.flush()
        self.log("block_end", index=self.block.index, complete=complete, result=dict(self.block.end()))
        self._seconds_done += (self.block.seconds or 0) * self.block.pausable

    def _next_block(self) -> None:
        try:
            block = next(self._script)
            block.index = self.block.index + 1
            block.begin(self)
        except StopIteration as end:
            self.result = end.value
            self.close("finished")
            return
        except Exception:
            self.close("interrupted")
            raise
        seed = self.rig.next_seed()  # drawn with or without a bot, so that a seed gives both the same courses
        self.bot = block.make_bot(self.rig.bot, seed) if self.rig.bot else None
        self.block, self._in_block, self.paused = block, True, None
        self._ticked = self.rig.clock()
        self.log(
            "block",
            index=block.index,
            kind=block.kind,
            seconds=block.seconds,
            **asdict(block.tag),
            settings=block.settings,
        )
