"""These tests read EDF, BrainVision, FIF and XDF, written by other libraries or from the format's description."""

from datetime import date, datetime, time

import edfio
import numpy as np
import pytest
from numpy.testing import assert_allclose

import bci
from bci.formats.reading import read_with_details
from tests.support import exports as x

DATA = x.noise(4, 1280)
TIMES = 100 + np.arange(1280) / 128


def test_bdf_and_brainvision_agree_with_mne(shared):
    import mne

    for name in ("biosemi64.bdf", "bv_export_bv_txt_bin_vector.vhdr"):
        recording, raw = (
            bci.read(shared / "formats/real" / name),
            mne.io.read_raw(shared / "formats/real" / name, verbose="error"),
        )
        assert_allclose(recording.data, raw.get_data(recording.channels) * 1e6, atol=0.02)
    theirs = [(pytest.approx(note["onset"], abs=1e-5), note["description"]) for note in raw.annotations]
    assert recording.markers == [marker for marker in theirs if not marker[1].startswith("New Segment")]


@pytest.mark.parametrize(
    ("labels", "channels"),
    [
        (["FP1", "EEG T3-REF", "HEOG", "A2"], ["Fp1", "T7"]),
        (["A1", "A2", "A3", "EXG1"], ["A1", "A2", "A3"]),
        (["COUNTER", "CQ_AF3", "AF3", "F7"], ["AF3", "F7"]),
        (["left", "right", "ECG", "left"], ["left", "right", "left#2"]),
    ],
)
def test_edf_channels_are_picked_by_name(tmp_path, labels, channels):
    assert bci.read(x.edf(tmp_path / "a.edf", DATA, 128, labels)).channels == channels


def test_an_edf_padded_with_zeros_keeps_its_annotations_and_start_time(tmp_path):
    options = {"recording": edfio.Recording(startdate=date(2025, 3, 4)), "starttime": time(10, 30)}
    path = x.edf(tmp_path / "a.rec", DATA, 128, x.MUSE, annotations=[edfio.EdfAnnotation(2.5, None, "go")], **options)
    path.write_bytes(path.read_bytes().replace(b"uV      ", b"\xb5V\0\0\0\0\0\0"))
    recording = bci.read(path)
    assert_allclose(recording.data, DATA, atol=0.01)
    assert (recording.markers, recording.start_time) == ([(2.5, "go")], datetime(2025, 3, 4, 10, 30))


def test_a_discontinuous_edf_keeps_its_gap(tmp_path):
    path = x.edf(tmp_path / "a.edf", DATA, 128, x.MUSE, annotations=[edfio.EdfAnnotation(8.5, None, "go")])
    content = path.read_bytes().replace(b"EDF+C", b"EDF+D").replace(b"10      ", b"9       ", 1)
    size = (len(content) - 1536) // 10
    path.write_bytes(content[: 1536 + 4 * size] + content[1536 + 5 * size :])
    with pytest.warns(bci.BciWarning, match="missing"):
        recording = bci.read(path)
    assert_allclose(recording.data, np.where(np.arange(1280) // 128 == 4, np.nan, DATA), atol=0.01)
    assert recording.markers == [(8.5, "go")]


def write_xdf(path, data, sfreq, channels):
    return x.xdf(path, x.xdf_stream(1, "EEG", sfreq, TIMES, data, channels))


@pytest.mark.parametrize(
    ("write", "name"), [(x.edf, "a.edf"), (x.fif, "a_raw.fif"), (x.brainvision, "a.eeg"), (write_xdf, "a.xdf")]
)
def test_a_file_cut_short_gives_its_first_samples_with_a_warning(tmp_path, write, name):
    path = write(tmp_path / name, DATA, 128, x.MUSE)
    whole = bci.read(path)
    assert_allclose(whole.data, DATA, atol=0.01)
    assert (whole.channels, whole.sfreq, whole.device) == (x.MUSE, 128, "muse")
    content = (tmp_path / name).read_bytes()
    (tmp_path / name).write_bytes(content[: len(content) * 2 // 3 | 1])
    with pytest.warns(bci.BciWarning, match="cut short"):
        data = bci.read(path).data
    assert 640 <= data.shape[1] < 1280
    assert_allclose(data, DATA[:, : data.shape[1]], atol=0.01)


def test_a_fif_file_is_read_under_any_name(tmp_path):
    path = x.fif(tmp_path / "a_raw.fif", DATA, 128, x.MUSE).rename(tmp_path / "copy")
    assert bci.read(path).markers == [(1.5, "go")]


def test_renamed_brainvision_files_are_found_and_lost_ones_are_named(tmp_path):
    x.brainvision(tmp_path / "a", DATA, 128, x.MUSE)
    for path in list(tmp_path.iterdir()):
        path.rename(path.with_stem("b"))
    for name in ("b.vhdr", "b.eeg", "b.vmrk"):
        assert bci.read(tmp_path / name).markers == [(1.5, "Stimulus/S  7")]
    (tmp_path / "b.vmrk").unlink()
    with pytest.warns(bci.BciWarning, match="marker file"):
        bci.read(tmp_path / "b.vhdr")
    (tmp_path / "b.eeg").unlink()
    with pytest.raises(bci.BciError, match=r"a\.eeg is missing"):
        bci.read(tmp_path / "b.vhdr")


def test_a_vectorised_brainvision_file_cut_short_keeps_its_channels_apart(tmp_path):
    header = x.brainvision(tmp_path / "a", DATA, 128, x.MUSE)
    header.write_bytes(header.read_bytes().replace(b"=MULTIPLEXED", b"=VECTORIZED\nDataPoints=1280"))
    (DATA * 10).astype("<f4").ravel()[:-100].tofile(tmp_path / "a.eeg")
    expected = DATA.copy()
    expected[3, -100:] = np.nan
    with pytest.warns(bci.BciWarning, match="cut short"):
        assert_allclose(bci.read(header).data, expected, atol=0.01)


def test_xdf_eeg_is_found_among_empty_twins_spectra_and_markers(tmp_path):
    recording = bci.read(
        x.xdf(
            tmp_path / "a.xdf",
            x.xdf_stream(1, "Markers", 0, [102.0], ["go"]),
            x.xdf_stream(2, "EEG", 128, [], DATA[:, :0], x.MUSE),
            x.xdf_stream(3, "EEG-Quality", 128, TIMES, DATA * 0, x.MUSE),
            x.xdf_stream(4, "EEG", 128, TIMES[::8], x.noise(125, 160)),
            x.xdf_stream(5, "eeg", 0, TIMES, np.vstack([TIMES, DATA / 1e6]), ["Timestamp", *x.EPOC[:4]], unit="0"),
            x.xdf_stream(6, "Markers", 0, [103.0], np.array([[4.0]])),
        )
    )
    assert_allclose(recording.data, DATA)
    assert (recording.sfreq, recording.markers) == (128, [(2.0, "go"), (3.0, "4")])


@pytest.mark.parametrize(
    ("name", "kind", "declared", "data", "rows", "first", "device"),
    [
        ("my lab", "Data", 250, x.noise(17, 500), range(8), "Fz", "unicorn"),
        ("my lab", "Data", 0, x.noise(17, 500), range(8), "Fz", "unicorn"),
        ("lab_EEG", "EEG", 250, x.noise(8, 500), range(8), "Fz", "unicorn"),
        ("OpenBCI_EEG", "EEG", 250, x.noise(8, 500), range(8), "Ch1", "cyton"),
        ("bridge", "EEG", 250, x.noise(6, 500) + 725, range(4), "TP9", "muse"),
        ("EmotivDataStream-EEG", "EEG", 250, x.noise(19, 500), range(3, 17), "AF3", "emotiv"),
    ],
)
def test_an_unlabelled_xdf_stream_is_read_as_it_would_be_live(
    tmp_path, name, kind, declared, data, rows, first, device
):
    stream = x.xdf_stream(1, kind, declared, np.arange(500) / 250, data, name=name)
    recording, _, warnings = read_with_details(x.xdf(tmp_path / "a.xdf", stream))
    assert any("are assumed" in warning for warning in warnings) == (first != "Ch1")
    assert_allclose(recording.data, data[rows])
    assert (recording.channels[0], recording.device, recording.sfreq) == (first, device, 250)


@pytest.mark.parametrize(
    ("name", "kind", "columns", "step", "cause"),
    [("suit", "Mocap", 17, 1, "no EEG stream"), ("obci_eeg1", "EEG", 125, 10, "spectra")],
)
def test_an_xdf_stream_that_only_resembles_eeg_is_refused(tmp_path, name, kind, columns, step, cause):
    stream = x.xdf_stream(1, kind, 250, np.arange(200) * step / 250, x.noise(columns, 200), name=name)
    with pytest.raises(bci.BciError, match=cause):
        bci.read(x.xdf(tmp_path / "a.xdf", stream))


def test_xdf_markers_decades_from_the_eeg_are_not_misplaced(tmp_path):
    streams = x.xdf_stream(1, "EEG", 128, TIMES + x.UNIX, DATA, x.MUSE), x.xdf_stream(2, "Markers", 0, [102.0], ["go"])
    with pytest.warns(bci.BciWarning, match="clock is not the EEG's"):
        assert bci.read(x.xdf(tmp_path / "a.xdf", *streams)).markers == []


def test_a_damaged_xdf_stamp_costs_no_samples(tmp_path):
    times = np.where(np.arange(1280) == 600, 1e308, TIMES)
    assert_allclose(bci.read(x.xdf(tmp_path / "a.xdf", x.xdf_stream(1, "EEG", 128, times, DATA, x.MUSE))).data, DATA)


def test_a_path_that_holds_no_recording_is_refused_with_its_cause(tmp_path):
    (tmp_path / "empty").touch()
    (tmp_path / "picture").write_bytes(b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR" * 9)
    for name, cause in {
        "": "folder",
        "absent": "does not exist",
        "empty": "is empty",
        "picture": "Export it as",
    }.items():
        with pytest.raises(bci.BciError, match=cause):
            bci.read(tmp_path / name)
    with pytest.raises(bci.BciError, match="path of a file"):
        bci.read(None)


def test_too_much_is_refused_before_it_is_read(tmp_path, monkeypatch):
    with pytest.raises(bci.BciError, match="limit is 256"):
        bci.read(x.edf(tmp_path / "a.edf", x.noise(257, 128), 128, [f"E{n}" for n in range(257)]))
    monkeypatch.setattr("bci.formats.parsed.MAX_VALUES", 1000)
    for path in (x.edf(tmp_path / "b.edf", DATA, 128, x.MUSE), x.write(tmp_path / "c.csv", x.muselsl(DATA))):
        with pytest.raises(bci.BciError, match="shorter parts"):
            bci.read(path)
