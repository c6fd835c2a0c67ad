"""This module writes EEG-BIDS. Each session's events also go under beh/, whether or not a headset was worn."""

import json
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from datetime import timedelta
from pathlib import Path
from typing import Any

import numpy as np

from bci.devices import DEVICES
from bci.translatable import Translatable
from game import __version__
from game.analysis.export.sheets import Row, Tables, cell, dictionary, write_tsv
from game.analysis.export.signals import lost_samples, placed
from game.analysis.export.subjects import ExportedSession
from game.analysis.extras import BIDS, require_study_extra
from game.resources import resource
from game.store.sessions.eeg import Stretch

_TASK = "barnstorm"
_TASK_FACTS = {"TaskName": _TASK, "TaskDescription": "The blocks of a Barnstorm session, as the events list them."}
_KEYS = ("participant_id", "session_id")


class BidsWriter:
    """This writer adds one session after another to a BIDS dataset, and then describes the whole."""

    def __init__(self, folder: Path) -> None:
        require_study_extra("BIDS", Translatable("CSV and EDF work without it."), (BIDS,))
        self._folder = folder
        self._columns = {name: words for name, words in dictionary()["events"].items() if name not in _KEYS}

    def add(self, session: ExportedSession, events: Sequence[Row]) -> None:
        folder, stem = self._folder / session.subject.label / session.label, f"{session.subject.label}_{session.label}"
        write_tsv(folder / "beh" / f"{stem}_task-{_TASK}_events.tsv", [*self._columns], events)
        scans = []
        for run, stretch in enumerate(session.stored.eeg(), 1):
            name = f"{stem}_task-{_TASK}_run-{run:02}"
            write_tsv(folder / "eeg" / f"{name}_events.tsv", [*self._columns, "sample"], placed(events, stretch))
            _write_recording(folder / "eeg", name, stretch)
            start = session.started and session.started + timedelta(seconds=float(stretch.times[0]))
            scans.append({"filename": f"eeg/{name}_eeg.vhdr", "acq_time": start and start.isoformat()})
        if scans:
            write_tsv(folder / f"{stem}_scans.tsv", ["filename", "acq_time"], scans)

    def finish(self, tables: Tables) -> None:
        people = [row for row in tables.kept["people"] if row["sessions"]]
        simulated = any(row["simulated"] for row in people)
        _write_json(self._folder / "dataset_description.json", _description(simulated))
        warning = "SIMULATED DATA: a bot played, or the EEG was not the player's, wherever `simulated` is true.\n\n"
        readme = resource("assets", "reports", "bids-readme.txt").read_text(encoding="utf-8")
        (self._folder / "README").write_text(warning * simulated + readme, encoding="utf-8")
        _write_described(self._folder / "participants", dictionary()["people"], people)
        described = {name: words for name, words in self._columns.items() if name not in ("onset", "duration")}
        sidecar = _sidecar({**described, "sample": "The nearest sample, counted from 0"})
        del sidecar["response_time"]  # BIDS defines it
        shown = {"StimulusPresentation": {"SoftwareName": "Barnstorm", "SoftwareVersion": __version__}}
        _write_json(self._folder / f"task-{_TASK}_events.json", {**_TASK_FACTS, **sidecar, **shown})
        self._write_sessions(tables.kept["sessions"])
        listed = {row["participant_id"] for row in people}
        self._write_questionnaires([row for row in tables.kept["answers"] if row["participant_id"] in listed])

    def _write_sessions(self, sessions: Sequence[Row]) -> None:
        columns = {name: words for name, words in dictionary()["sessions"].items() if name != "participant_id"}
        for subject, rows in _grouped(sessions, "participant_id").items():
            _write_described(self._folder / subject / f"{subject}_sessions", columns, rows)

    def _write_questionnaires(self, answers: Sequence[Row]) -> None:
        """Write one row for each person, as BIDS asks, so each condition and occasion gets columns of its own."""
        for form, rows in _grouped(answers, "questionnaire").items():
            columns = {"participant_id": dictionary()["people"]["participant_id"]}
            people: dict[str, dict[str, Any]] = {}
            turns: Counter[tuple[str, str]] = Counter()
            occasions = {name: {row["occasion"] for row in each} for name, each in _grouped(rows, "condition").items()}
            for row in rows:
                about = (
                    f"{row['condition']} {row['occasion']}"
                    if len(occasions[row["condition"]]) > 1
                    else row["condition"]
                )
                person, name = row["participant_id"], _plain(f"{about}_{row['type']}_{row['name']}")
                turns[person, name] += 1
                name += f"_{turns[person, name]}" if turns[person, name] > 1 else ""
                columns[name] = f"The {row['type']} {row['name']} of {form}, about {about}"
                people.setdefault(person, {"participant_id": person})[name] = row.get("value", row.get("band"))
            _write_described(self._folder / "phenotype" / _plain(form), columns, [*people.values()])


def _write_recording(folder: Path, name: str, stretch: Stretch) -> None:
    """Write the samples as 32-bit floats in µV, just as they were stored. Lost samples stay NaN."""
    from pybv import write_brainvision

    recording, source = stretch.recording, stretch.source
    channels = [cell(channel) for channel in recording.channels]
    volts = np.where(lost_samples(stretch), np.nan, recording.data) * 1e-6
    write_brainvision(
        data=volts, sfreq=recording.sfreq, ch_names=channels, fname_base=f"{name}_eeg", folder_out=folder, resolution=1
    )
    rows = [{"name": channel, "type": "EEG", "units": "µV"} for channel in channels]
    write_tsv(folder / f"{name}_channels.tsv", ["name", "type", "units"], rows)
    device = DEVICES.get(source.device, DEVICES["unknown"])
    facts = {
        **_TASK_FACTS,
        "SamplingFrequency": recording.sfreq,
        "EEGChannelCount": len(channels),
        "EEGReference": "The headset's own; not re-referenced",
        "PowerLineFrequency": source.mains or "n/a",
        "SoftwareFilters": "n/a",
        "RecordingDuration": (recording.n_samples - 1) / recording.sfreq,
        "RecordingType": "continuous",
        "ManufacturersModelName": "Simulated: no brain made this signal" if source.simulated else device.label,
        "SoftwareVersions": f"Barnstorm {__version__}",
    }
    _write_json(folder / f"{name}_eeg.json", facts)


def _description(simulated: bool) -> dict[str, Any]:
    return {
        "Name": "Barnstorm sessions" + " (with simulated data)" * simulated,
        "BIDSVersion": "1.10.0",
        "DatasetType": "raw",
        "GeneratedBy": [{"Name": "Barnstorm", "Version": __version__}],
    }


def _grouped(rows: Sequence[Row], column: str) -> dict[str, list[Row]]:
    groups = defaultdict(list)
    for row in rows:
        groups[row[column]].append(row)
    return groups


def _plain(name: str) -> str:
    """Return a name that is fit for a column or a file."""
    return "".join(letter if letter.isalnum() else "_" for letter in name)


def _sidecar(columns: Mapping[str, str]) -> dict[str, Any]:
    return {name: {"Description": words} for name, words in columns.items() if name not in _KEYS}


def _write_described(stem: Path, columns: Mapping[str, str], rows: Sequence[Row]) -> None:
    write_tsv(stem.with_suffix(".tsv"), [*columns], rows)
    _write_json(stem.with_suffix(".json"), _sidecar(columns))


def _write_json(path: Path, content: Mapping[str, Any]) -> None:
    path.write_text(json.dumps(content, indent=2) + "\n", encoding="utf-8")
