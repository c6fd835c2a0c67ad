"""These tests show that markers survive however a file holds them."""

import edfio
import numpy as np
import pytest

import bci
from tests.support import exports as x

N = 1280
ROW = np.arange(N)
EEG = x.noise(4, N)
CODES = np.select([ROW == 512, ROW == 640, ROW == 1024], [3, 3, 7])
MARKERS = [(2.0, "3"), (2.5, "3"), (4.0, "7")]


@pytest.mark.parametrize(
    "title", [",Marker0", ",Marker_1", ",Markers (code)", ",event_type", ",Stim Code", ",TRG", ",button", ",", ""]
)
@pytest.mark.parametrize("resting", ["0", ""])
def test_a_marker_column_is_found_under_any_title_or_none(tmp_path, title, resting):
    codes = np.where(CODES, CODES.astype(str), resting)
    rows = [f"timestamps,TP9,AF7,AF8,TP10{title}", *x.lines([x.stamps(EEG, 256), *EEG, codes])]
    assert bci.read(x.write(tmp_path / "a.csv", rows)).markers == MARKERS


def test_an_untitled_column_may_begin_long_after_the_first_rows(tmp_path):
    rows = x.lines([x.stamps(EEG, 256), *EEG])
    rows[512:] = [f"{row},{code}" for row, code in zip(rows[512:], CODES[512:], strict=True)]
    assert bci.read(x.write(tmp_path / "a.csv", ["timestamps,TP9,AF7,AF8,TP10", *rows])).markers == MARKERS


def test_measurements_and_row_numbers_in_untitled_columns_are_no_markers(tmp_path):
    columns = [ROW, ROW / 250, *EEG[:2], EEG[2], CODES / 10, 1, CODES]
    assert bci.read(x.write(tmp_path / "a.csv", [",time,C3,C4,,,,marker_time", *x.lines(columns)])).markers == []


def test_a_marker_on_a_row_of_its_own_is_no_sample(tmp_path):
    rows = x.lines([ROW / 250, *EEG[:2], ""])
    rows.insert(500, "2.000,,,go")
    recording = bci.read(x.write(tmp_path / "a.csv", ["time,C3,C4,marker", *rows]))
    assert (recording.n_samples, recording.markers) == (N, [(2.0, "go")])


def test_one_latin_1_letter_far_into_a_text_file_is_kept(tmp_path):
    rows = np.arange(40_000)
    lines = x.lines([rows / 250, *x.noise(1, len(rows)), np.where(rows == 39_000, "début", "")])
    assert bci.read(x.write(tmp_path / "a.csv", ["time,Cz,marker", *lines], "latin-1")).markers == [(156.0, "début")]


@pytest.mark.parametrize("label", ["DIG DTRIG", "Trigger 1", "TRG", "STI 014", "Event marker", "TTL", "DIN", "Photo"])
def test_an_edf_trigger_channel_is_found_under_any_name(tmp_path, label):
    recording = bci.read(x.edf(tmp_path / "a.edf", [*EEG[:2], CODES * 1.0], 256, ["C3", "C4", label]))
    assert (recording.channels, recording.markers) == (["C3", "C4"], MARKERS)


@pytest.mark.parametrize(
    ("values", "labels"),
    [(np.where(CODES, CODES, 100), "337"), (np.where(CODES, 150, 0) + EEG[3] / 20, "111")],
    ids=["rests at 100", "analogue"],
)
def test_a_trigger_line_need_not_rest_at_zero(tmp_path, values, labels):
    markers = bci.read(x.edf(tmp_path / "a.edf", [EEG[0], values * 1.0], 256, ["Cz", "Trigger"])).markers
    assert markers == list(zip((2.0, 2.5, 4.0), labels, strict=True))


def test_a_trigger_channel_is_read_from_brainvision_fif_and_eeglab(tmp_path):
    data, names = np.array([EEG[0], CODES]), ["Cz", "Trigger"]
    for write, name in ((x.brainvision, "a"), (x.fif, "a_raw.fif"), (x.eeglab, "a.set")):
        assert bci.read(write(tmp_path / name, data, 256, names)).markers[-3:] == MARKERS


@pytest.mark.parametrize("record", [0, 3])
def test_a_latin_1_annotation_costs_none_of_the_others(tmp_path, record):
    notes = [edfio.EdfAnnotation(record + 0.5, None, "dXbut"), edfio.EdfAnnotation(4.5, 0.25, "früh")]
    path = x.edf(tmp_path / "a.edf", EEG, 256, x.MUSE, annotations=notes)
    path.write_bytes(path.read_bytes().replace(b"dXbut", b"d\xe9but"))
    assert bci.read(path).markers == [(record + 0.5, "début"), (4.5, "früh")]


@pytest.mark.parametrize(
    ("sfreq", "times", "values"),
    [
        (10_000, [2, 2.5, 4], np.array([[3.0, 3, 7]])),
        (1, [2, 2.5, 4], np.array([[3.0, 3, 7]])),
        (500, [2, 2.5, 4], ["3", "3", "7"]),
        (256, ROW / 256, np.array([np.maximum(CODES, np.roll(CODES, 1))], float)),
        (256, ROW / 256, [str(code or "") for code in CODES]),
        (256, ROW / 256, np.array([CODES * (CODES == 3), CODES * (CODES == 7)], float)),
    ],
    ids=["sparse at 10 kHz", "sparse at 1 Hz", "sparse text", "sampled", "sampled text", "two lines"],
)
def test_xdf_markers_may_repeat_whatever_rate_their_stream_declares(tmp_path, sfreq, times, values):
    streams = x.xdf_stream(1, "EEG", 256, ROW / 256, EEG, x.MUSE), x.xdf_stream(2, "Markers", sfreq, times, values)
    assert bci.read(x.xdf(tmp_path / "a.xdf", *streams)).markers == MARKERS
