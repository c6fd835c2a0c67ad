"""A source and a model give one judged window a second, off the main thread, whatever the headset does."""

import atexit
import threading
from collections import deque
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, Literal, Protocol

import numpy as np

from bci.errors import BciError
from bci.recording import Array
from bci.signal.quality import assess
from bci.sources.base import Chunk, Clock, Source, SourceInfo
from bci.sources.delivery import Delivery, Seconds

if TYPE_CHECKING:
    from bci.models import Estimate, Model

STALL_SECONDS = 1.5
LOST_SECONDS = 5.0
RETRY_SECONDS = 1.0
TRACE_SECONDS = 5
_POLL_SECONDS = 0.008
_UNPOLLED_WINDOWS = 24 * 3600


@dataclass(frozen=True, eq=False)
class Window:
    """One second of EEG."""

    time: float
    """Of its end, on the monitor's clock."""
    estimate: "Estimate | None"
    """None without a model, and between the estimates of a model with longer windows."""
    usable: bool
    states: tuple[str, ...]
    """Of each channel."""
    snr: tuple[float, ...]
    """Of each channel, in dB; NaN where there is no signal."""

    @property
    def engagement(self) -> float | None:
        return self.estimate.engagement if self.estimate else None


@dataclass(frozen=True)
class Status:
    state: Literal["connecting", "live", "irregular", "stalled", "lost"] = "connecting"
    info: SourceInfo | None = None
    """Of the latest connection."""
    problem: str | None = None
    """Why the state is not live."""
    usable: bool = False
    """The signal is live, and one of its last two windows was usable. Only then should it steer."""
    refusal: str | None = None
    """Why the model does not fit this headset."""


class Sink(Protocol):
    """Receives the raw signal, on the monitor's thread."""

    def connected(self, info: SourceInfo) -> None: ...

    def chunk(self, chunk: Chunk) -> None: ...


class Monitor:
    """Either `start` its thread, or call `step` often. It reconnects by itself, and reports faults in `status`."""

    def __init__(self, source: Source, model: "Model | None" = None, *, clock: Clock, sink: Sink | None = None) -> None:
        self.status = Status()
        self._source, self._clock, self._model, self._sink = source, clock, model, sink
        self._sink_lock, self._stopped = threading.RLock(), threading.Event()
        self._thread: threading.Thread | None = None
        self._windows: deque[Window] = deque(maxlen=_UNPOLLED_WINDOWS)
        self._link: _Link | None = None
        self._retry_at = -np.inf

    def connect(self) -> SourceInfo:
        """Connect now, or raise `BciError`: for commands that cannot do without the headset. Call it before `start`."""
        if self._link is None:
            info = self._source.open()
            self._link = _Link(info, self._clock(), self._source.live)
            with self._sink_lock:
                self.status = Status("live", info)
                if self._sink:
                    self._sink.connected(info)
        return self._link.info

    def start(self) -> None:
        self._thread = threading.Thread(target=self._run, name="eeg", daemon=True)
        atexit.register(self._finish)
        self._thread.start()

    def step(self) -> None:
        """Connect if it is time to try, and take in what has arrived."""
        if self._stopped.is_set():
            return
        try:
            if self._link:
                self._listen(self._link)
            elif self._clock() >= self._retry_at:
                self.connect()
        except BciError as error:
            self._drop(str(error))
        except Exception as error:  # a vendor's library can raise anything, and the game must go on
            self._drop(f"Reading the headset failed ({type(error).__name__}: {error}). Switch it off and on again.")

    def poll(self) -> list[Window]:
        """The windows that have ended since the last call. A gap has none."""
        return [self._windows.popleft() for _ in range(len(self._windows))]

    def recent(self) -> Array:
        """The last few seconds in raw µV, of shape (n_channels, n_samples)."""
        link = self._link
        return link.seconds.recent() if link else np.empty((0, 0))

    def set_model(self, model: "Model | None") -> None:
        """It takes over from the next window."""
        self._model = model

    def set_sink(self, sink: Sink | None) -> None:
        with self._sink_lock:
            self._sink = sink
            if sink and self.status.info and self.status.state != "lost":
                sink.connected(self.status.info)

    def stop(self) -> None:
        """Let go of the headset. The sink is not called after this returns."""
        self._stopped.set()
        self.set_sink(None)
        if self._thread:
            self._thread.join(0.2)  # a search for a headset takes seconds, and can end without us
        else:
            self._close()

    def _run(self) -> None:
        while not self._stopped.wait(_POLL_SECONDS if self._link else 0.05):
            self.step()
        self._close()
        atexit.unregister(self._finish)

    def _finish(self) -> None:
        """Native libraries crash if Python exits while a thread is inside them."""
        self.stop()
        if self._thread:
            self._thread.join(10)

    def _listen(self, link: "_Link") -> None:
        chunk, now = self._source.read(), self._clock()
        if chunk is not None:
            with self._sink_lock:
                if self._sink:
                    self._sink.chunk(chunk)
            self._windows.extend(link.take(chunk, now, self._model))
            self.status = link.status()
        elif (silence := now - link.heard) > LOST_SECONDS and self._source.live:
            self._drop("The headset has stopped sending. Check that it is switched on, charged and in range.")
        elif silence > STALL_SECONDS and self._source.live:
            link.forget()
            self.status = replace(self.status, state="stalled", usable=False, problem="The signal has paused.")

    def _drop(self, problem: str) -> None:
        self.status = Status("lost" if self.status.info else "connecting", self.status.info, problem)
        self._close()
        self._retry_at = self._clock() + RETRY_SECONDS

    def _close(self) -> None:
        self._link = None
        with suppress(Exception):  # it has failed already, and nothing more can be done for it
            self._source.close()


class _Link:
    """The state of one connection."""

    def __init__(self, info: SourceInfo, now: float, live: bool) -> None:
        self.info, self.heard = info, now
        self.seconds = Seconds(len(info.channels), info.sfreq, TRACE_SECONDS)
        self._delivery = Delivery(info.sfreq) if live else None
        self._irregular: str | None = None
        self._verdicts: deque[bool] = deque(maxlen=2)
        self._model: Model | None = None
        self._stream: Any = None
        self._refusal: str | None = None

    def take(self, chunk: Chunk, now: float, model: "Model | None") -> list[Window]:
        self.heard = now
        if self._delivery:
            self._irregular = self._delivery.note(now, len(chunk.stamps))
        if model is not self._model:
            self._fit(model)
        return [self._judge(time, data) for time, data in self.seconds.add(chunk)]

    def status(self) -> Status:
        usable = not self._irregular and any(self._verdicts)
        return Status("irregular" if self._irregular else "live", self.info, self._irregular, usable, self._refusal)

    def forget(self) -> None:
        """What came before a stall says nothing about the signal after it."""
        self._verdicts.clear()
        if self._delivery:
            self._delivery.restart()

    def _fit(self, model: "Model | None") -> None:
        self._model, self._stream, self._refusal = model, None, None
        try:
            self._stream = model.stream(self.info.channels, self.info.sfreq) if model else None
        except BciError as error:
            self._refusal = str(error)

    def _judge(self, time: float, data: Array) -> Window:
        info = self.info
        quality = assess(data, info.sfreq, info.channels, info.mains)
        if self._irregular:  # at a wrong rate every frequency is wrong
            data = np.full_like(data, np.nan)
        estimates = self._stream.push(data) if self._stream else []
        estimate = estimates[-1] if estimates else None
        usable = estimate.engagement is not None if estimate else quality.usable and not self._irregular
        self._verdicts.append(usable)
        return Window(time, estimate, usable, quality.states, quality.snr)
