"""The monitor turns a source and a model into one judged window per second, whatever the headset does."""

import atexit
import threading
from collections import deque
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Literal, Protocol, Self

import numpy as np

from bci.errors import BciError
from bci.recording import Array
from bci.signal.quality import assess
from bci.sources.base import Candidate, Chunk, Clock, Source, SourceInfo, UnconfirmedHeadset
from bci.sources.delivery import STALL_SECONDS, RateCheck
from bci.sources.feed import LiveSource
from bci.sources.windowing import ChunkWindower
from bci.translatable import Translatable, message_of

if TYPE_CHECKING:
    from bci.models import Estimate, Model, Stream

LOST_SECONDS = 5.0
RETRY_SECONDS = 1.0
TRACE_SECONDS = 5
_POLL_SECONDS = 0.008
_MAX_UNPOLLED_WINDOWS = 24 * 3600
_LONGEST_SEARCH_SECONDS = 20


@dataclass(frozen=True, eq=False)
class Window:
    """A window holds the findings on one second of EEG."""

    time: float
    """The window ended at this time on the source's clock, in seconds."""
    estimate: "Estimate | None"
    """This is None without a model, and between the estimates of a model with longer windows."""
    usable: bool
    states: tuple[str, ...]
    """Each channel is "good", or has the name of its fault."""
    snr: tuple[float, ...]
    """Each channel has a signal-to-noise ratio in dB, which is NaN where there is no signal."""

    @property
    def engagement(self) -> float | None:
        """Return the estimated engagement from 0 to 1, or None if this window has no estimate."""
        return self.estimate.engagement if self.estimate else None


@dataclass(frozen=True)
class Status:
    """The status says how the connection stands at one moment."""

    state: Literal["connecting", "live", "irregular", "stalled", "lost"] = "connecting"
    info: SourceInfo | None = None
    """This describes the latest connection."""
    problem: str | None = None
    """This says why the state is not live."""
    usable: bool = False
    """The signal is live, and one of its last two windows was usable. Only then should it steer."""
    refusal: str | None = None
    """This says why the model does not fit the headset."""
    model_notes: tuple[str, ...] = ()
    """These are the model's reservations about the headset, such as channels that it lacks."""
    candidates: tuple[Candidate, ...] = ()
    """The monitor takes up one of these headsets only if a person chooses it."""


class Sink(Protocol):
    """A sink receives the raw signal, on the monitor's thread."""

    def connected(self, info: SourceInfo) -> None:
        """Begin a new connection's signal."""

    def chunk(self, chunk: Chunk) -> None:
        """Take the samples that have just arrived."""


class Monitor:
    """A monitor reads live EEG in the background, and judges it once per second.

    In a ``with`` block it connects at once, or raises `BciError`, and releases the headset at the end. After that first
    connection no fault of the headset raises: the monitor reports it in `status` and reconnects to the same headset.

    Iterating over a monitor waits for each window in turn. A program with a loop of its own calls `poll`.

    Parameters
    ----------
    source : Source
        The source that `open_source` returned.
    model : Model, optional
        The model that estimates engagement. Without one, windows tell only of the signal's quality.
    clock : callable, optional
        The clock that times the headset's silences. It is the source's by default.
    sink : Sink, optional
        An object that receives the raw signal. It is not part of the public interface.

    Attributes
    ----------
    status : Status
        ``status.state`` is "connecting", "live", "irregular" (a wrong rate), "stalled" or "lost", and
        ``status.problem`` says why it is not live. ``status.usable`` says whether estimates should be acted on now.
        ``status.info`` has the ``channels``, ``sfreq`` (Hz) and ``simulated`` of the latest connection.
        ``status.refusal`` and ``status.model_notes`` say why the model fits the headset not at all, or only in part.

    Notes
    -----
    Each window has ``time`` (its end, in seconds on the source's clock), ``usable``, ``engagement`` (0 to 1, or None),
    ``estimate`` (an `Estimate`, or None) and ``states`` (one word per channel, "good" or a fault).

    Examples
    --------
    >>> import bci
    >>> with bci.Monitor(bci.open_source("simulated")) as monitor:
    ...     window = next(iter(monitor))
    >>> window.usable, window.engagement, len(window.states)
    (True, None, 14)
    >>> monitor.status.info.simulated
    True
    """

    def __init__(
        self, source: Source, model: "Model | None" = None, *, clock: Clock | None = None, sink: Sink | None = None
    ) -> None:
        if not hasattr(source, "open"):
            raise BciError(
                Translatable(
                    '{source!r} is not a source of EEG. Give one such as open_source("lsl") returns.', source=source
                )
            )
        if model is not None and not hasattr(model, "stream"):
            raise BciError(
                Translatable("{model!r} is not a model. Give one that train or load_model returns.", model=model)
            )
        self.status = Status()
        self._source, self._clock, self._model, self._sink = source, clock or source.clock, model, sink
        self._sink_lock, self._stopped = threading.RLock(), threading.Event()
        self._thread: threading.Thread | None = None
        self._windows: deque[Window] = deque(maxlen=_MAX_UNPOLLED_WINDOWS)
        self._connection: _Connection | None = None
        self._retry_at = -np.inf

    def __enter__(self) -> Self:
        """Connect and start. Raise `BciError` if there is no headset, or if the model does not fit it."""
        try:
            if self._thread is None:
                info = self.connect()
                if self._model:
                    self._model.stream(info.channels, info.sfreq)
            self.start()
        except BaseException:
            self.stop()
            raise
        return self

    def __exit__(self, *_: object) -> None:
        self.stop()

    def __iter__(self) -> Iterator[Window]:
        """Yield each window as it ends, until the monitor is stopped. While the signal is lost there are none."""
        if not self._stopped.is_set():
            self.start()
        while self._windows or not self._stopped.wait(_POLL_SECONDS):
            if self._windows:
                yield self._windows.popleft()

    def connect(self) -> SourceInfo:
        """Connect now, or raise `BciError`. A caller that cannot do without the headset calls this before `start`."""
        if self._connection is None:
            info = self._source.open()
            self._connection = _Connection(info, self._clock(), self._source.live)
            with self._sink_lock:
                self.status = Status("live", info)
                if self._sink:
                    self._sink.connected(info)
        return self._connection.info

    def start(self) -> None:
        """Start reading in the background. A headset that is not there yet is looked for until it comes."""
        if self._stopped.is_set():
            raise BciError(Translatable("This monitor has been stopped. Make a new one."))
        if self._thread is None:
            self._thread = threading.Thread(target=self._run, name="eeg", daemon=True)
            atexit.register(self._stop_and_wait)
            self._thread.start()

    def step(self) -> None:
        """Connect if it is time to try, and take in what has arrived. Call this often, in place of `start`."""
        if self._stopped.is_set():
            return
        try:
            if self._connection:
                self._read(self._connection)
            elif self._clock() >= self._retry_at:
                self.connect()
        except UnconfirmedHeadset as error:
            self._disconnect(message_of(error), error.candidates)
        except BciError as error:
            self._disconnect(message_of(error))
        except Exception as error:  # A vendor's library can raise anything, and the game must go on.
            cause = f"{type(error).__name__}: {error}"
            self._disconnect(
                Translatable("Reading the headset failed ({cause}). Switch it off and on again.", cause=cause)
            )

    def poll(self) -> list[Window]:
        """Return the windows that have ended since the last call, oldest first, without waiting."""
        return [self._windows.popleft() for _ in range(len(self._windows))]

    def recent(self) -> Array:
        """Return the last few seconds in raw µV, of shape (n_channels, n_samples)."""
        connection = self._connection
        return connection.windower.recent() if connection else np.empty((0, 0))

    def choose(self, candidate: Candidate) -> None:
        """Take up one of ``status.candidates``, which a person has confirmed."""
        if isinstance(self._source, LiveSource):
            self._source.choose(candidate)
            self.status, self._retry_at = replace(self.status, problem=None, candidates=()), -np.inf

    def set_model(self, model: "Model | None") -> None:
        """Use this model from the next window on."""
        self._model = model

    def set_sink(self, sink: Sink | None) -> None:
        """Send the raw signal to this sink from now on, and no longer to the one before."""
        with self._sink_lock:
            self._sink = sink
            if sink and self.status.info and self.status.state != "lost":
                sink.connected(self.status.info)

    def stop(self) -> None:
        """Release the headset for good. The sink is not called after this returns."""
        self._stopped.set()
        self.set_sink(None)
        if self._thread:
            self._thread.join(0.2)  # A search for a headset takes seconds, and can end without us.
        else:
            self._close_source()

    def _run(self) -> None:
        while not self._stopped.wait(_POLL_SECONDS if self._connection else 0.05):
            self.step()
        self._close_source()
        atexit.unregister(self._stop_and_wait)

    def _stop_and_wait(self) -> None:
        """Wait for the thread, since native libraries crash if Python exits while a thread is inside them."""
        self.stop()
        if self._thread:
            self._thread.join(_LONGEST_SEARCH_SECONDS)

    def _read(self, connection: "_Connection") -> None:
        chunk, now = self._source.read(), self._clock()
        if now - connection.read_at > STALL_SECONDS:  # It was this computer that slept, so the headset gets its time.
            connection.listening_since = now
        connection.read_at = now
        if chunk is not None:
            with self._sink_lock:
                if self._sink:
                    self._sink.chunk(chunk)
            self._windows.extend(connection.add(chunk, now, self._model))
            self.status = connection.status()
        elif self._source.live and now - max(connection.heard_at, connection.listening_since) > LOST_SECONDS:
            self._disconnect(
                Translatable("The headset has stopped sending. Check that it is switched on, charged and in range.")
            )
        elif self._source.live and now - connection.heard_at > STALL_SECONDS:
            connection.recently_usable.clear()  # What came before a stall says nothing about the signal after it.
            self.status = replace(
                self.status, state="stalled", usable=False, problem=Translatable("The signal has paused.")
            )

    def _disconnect(self, problem: str, candidates: tuple[Candidate, ...] = ()) -> None:
        info = self.status.info
        self.status = Status("lost" if info else "connecting", info, problem, candidates=candidates)
        self._close_source()
        self._retry_at = self._clock() + RETRY_SECONDS

    def _close_source(self) -> None:
        self._connection = None
        with suppress(Exception):  # It has failed already, and nothing more can be done for it.
            self._source.close()


class _Connection:
    """A connection holds all that starts afresh when the headset is connected again."""

    def __init__(self, info: SourceInfo, now: float, live: bool) -> None:
        self.info = info
        self.heard_at = self.read_at = self.listening_since = now
        self.windower = ChunkWindower(len(info.channels), info.sfreq, TRACE_SECONDS)
        self.recently_usable: deque[bool] = deque(maxlen=2)
        self._rate_check = RateCheck(info.sfreq) if live else None
        self._rate_problem: str | None = None
        self._model: Model | None = None
        self._stream: Stream | None = None
        self._refusal: str | None = None

    def add(self, chunk: Chunk, now: float, model: "Model | None") -> list[Window]:
        """Return the judged windows that this chunk completes."""
        self.heard_at = now
        if self._rate_check:
            self._rate_problem = self._rate_check.add_arrival(now, len(chunk.stamps) - chunk.n_filled)
        if model is not self._model:
            self._use_model(model)
        return [self._judge(time, data) for time, data in self.windower.add(chunk)]

    def status(self) -> Status:
        """Return the status of a connection on which samples are arriving."""
        problem, notes = self._rate_problem, self._stream.notes if self._stream else ()
        usable = not problem and any(self.recently_usable)
        return Status("irregular" if problem else "live", self.info, problem, usable, self._refusal, notes)

    def _use_model(self, model: "Model | None") -> None:
        self._model, self._stream, self._refusal = model, None, None
        try:
            self._stream = model.stream(self.info.channels, self.info.sfreq) if model else None
        except BciError as error:
            self._refusal = message_of(error)

    def _judge(self, time: float, data: Array) -> Window:
        info = self.info
        quality = assess(data, info.sfreq, info.channels, info.mains)
        if self._rate_problem:  # At a wrong rate every frequency is wrong.
            data = np.full_like(data, np.nan)
        estimate = self._estimate(data)
        usable = estimate.engagement is not None if estimate else quality.usable and not self._rate_problem
        self.recently_usable.append(usable)
        return Window(time, estimate, usable, quality.states, quality.snr)

    def _estimate(self, data: Array) -> "Estimate | None":
        try:
            estimates = self._stream.push(data) if self._stream else []
        except Exception as error:  # A plug-in's pipeline can raise anything, and that is no fault of the headset.
            self._stream, self._refusal = (
                None,
                Translatable("The model failed ({kind}: {error}).", kind=type(error).__name__, error=error),
            )
            return None
        return estimates[-1] if estimates else None
