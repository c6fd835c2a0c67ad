"""This module writes EDF+: one file for each recording, with the events as annotations."""

import re
from collections.abc import Sequence
from datetime import datetime, timedelta
from pathlib import Path

import numpy as np

from bci.signal.windows import bridge
from bci.translatable import Translatable
from game.analysis.export.sheets import Row, Tables, cell
from game.analysis.export.signals import lost_samples, placed
from game.analysis.export.subjects import ExportedSession
from game.errors import GameError
from game.store.sessions.eeg import Stretch

_YEARS = range(1985, 2085)


class EdfWriter:
    """This writer adds the recordings of one session after another to a folder."""

    def __init__(self, folder: Path) -> None:
        self._folder, self._written = folder, 0

    def add(self, session: ExportedSession, events: Sequence[Row]) -> None:
        for run, stretch in enumerate(session.stored.eeg(), 1):
            name = f"{session.subject.label}_{session.label}_run-{run:02}{'_simulated' * session.simulated}.edf"
            _write(self._folder / name, session, stretch, placed(events, stretch))
            self._written += 1

    def finish(self, tables: Tables) -> None:
        if not self._written:
            raise GameError(
                Translatable("These sessions hold no EEG, so there is nothing for EDF. Use --format csv or bids.")
            )


def _write(path: Path, session: ExportedSession, stretch: Stretch, events: Sequence[Row]) -> None:
    """Write one file. EDF has no missing value and only whole records, so gaps and the end are filled and marked."""
    import edfio

    recording = stretch.recording
    length = max(1, round(recording.sfreq))
    record_seconds, padding = round(length / recording.sfreq, 6), -recording.n_samples % length
    data = np.pad(bridge(recording.data, lost_samples(stretch)), ((0, 0), (0, padding)), "edge")
    signals = [
        edfio.EdfSignal(row, length / record_seconds, label=label, physical_dimension="uV", physical_range=_range(row))
        for row, label in zip(data, _labels(recording.channels), strict=True)
    ]
    annotations = [edfio.EdfAnnotation(event["onset"], event["duration"] or None, _words(event)) for event in events]
    if padding:
        annotations.append(edfio.EdfAnnotation(recording.seconds, padding / recording.sfreq, "BAD_padding"))
    start = _start(session, stretch)
    edfio.Edf(
        signals,
        patient=edfio.Patient(code=session.subject.label),
        recording=edfio.Recording(
            startdate=start and start.date(), equipment_code="Barnstorm", additional=["simulated"] * session.simulated
        ),
        starttime=start.time() if start else None,
        data_record_duration=record_seconds,
        annotations=annotations,
    ).write(path)


def _range(row: np.ndarray) -> tuple[float, float]:
    """Return a range that is never empty, in whole µV, which fit the header's eight letters."""
    return float(np.floor(row.min())), float(np.floor(row.max())) + 1


def _labels(channels: Sequence[str]) -> list[str]:
    labels = [re.sub(r"[^ -~]", "_", name)[:16] for name in channels]
    return [label if labels.count(label) == 1 else f"{label[:11]}-{row + 1}" for row, label in enumerate(labels)]


def _words(event: Row) -> str:
    kind = event["trial_type"]
    extra = event.get("condition") if kind.startswith("block") else event.get("level") if kind == "decision" else None
    return cell(kind if extra in (None, event.get("kind")) else f"{kind}/{extra}")


def _start(session: ExportedSession, stretch: Stretch) -> datetime | None:
    start = session.started and session.started + timedelta(seconds=round(stretch.times[0]))
    return start if start and start.year in _YEARS else None
