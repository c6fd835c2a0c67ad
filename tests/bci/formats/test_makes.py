"""These tests show that a file's make, channels and scale are right, or else that a warning says what was assumed."""

import zipfile

import edfio
import numpy as np
import pytest
from numpy.testing import assert_allclose

import bci
from bci.formats.reading import read_with_details
from tests.support import exports as x

N = 1000
ROW = np.arange(N)
EEG = x.noise(32, N)
EIGHT = EEG[:8]
SCORES = np.repeat([40, 54, 61, 48], 250)
NUMBERED = [f"Ch{n}" for n in range(1, 33)]


@pytest.fixture
def read(tmp_path):
    def write_and_read(rows, name="a.csv", overrides=None):
        recording, _, warnings = read_with_details(x.write(tmp_path / name, rows), overrides)
        return recording, " ".join(warnings)

    return write_and_read


@pytest.mark.parametrize(
    ("rows", "name", "device"),
    [
        (x.lines([*EIGHT, *x.noise(6, N, 1), 73.3, ROW, 1]), "a.csv", "unicorn"),
        (x.lines(EIGHT), "UnicornRecorder.csv", "unicorn"),
        (x.neurosity(EIGHT), "a.csv", "crown"),
        (x.brainflow(EEG[:4], 256, 8), "a.csv", "muse"),
    ],
)
def test_assumed_electrode_names_bring_a_warning_until_the_user_gives_them(read, rows, name, device):
    recording, warnings = read(rows, name)
    assert recording.device == device
    assert f"are assumed: {', '.join(recording.channels)}" in warnings
    assert read(rows, name, bci.Overrides(recording.channels))[1] == ""


@pytest.mark.parametrize(
    ("rows", "count"),
    [
        (x.lines(EIGHT), 8),
        (x.lines([*EIGHT, ROW]), 8),
        (x.lines([ROW % 256, *EIGHT]), 8),
        ([",".join(f"EEG {n + 1}" for n in range(8)), *x.lines(EIGHT)], 8),
        (x.lines([ROW, *EIGHT, x.stamps(EIGHT, 250)]), 8),
        (x.lines([ROW / 250, *EEG[:3], SCORES]), 3),
        (x.lines([x.stamps(EEG, 250), *EEG[:6], *EEG[6:9] / 500]), 6),
        (x.brainflow(EEG[:4], 250, 7), 4),
        (x.brainflow(EIGHT, 250, 11), 8),
        (x.brainflow(EIGHT, 250, 13), 8),
    ],
)
def test_weak_evidence_gives_no_make_and_no_electrode_names(read, rows, count):
    recording, warnings = read(rows)
    assert (recording.device, recording.sfreq) == (None, 250)
    assert recording.channels in (NUMBERED[:count], [f"EEG {n + 1}" for n in range(count)])
    assert_allclose(recording.data, EEG[:count])
    assert warnings


@pytest.mark.parametrize("after", [[], [0], [0, 0], [0, 0, 0]])
@pytest.mark.parametrize("titles", [["%OpenBCI Raw EEG Data"], ["%OpenBCI Raw EEG Data", "%Sample Rate = 250.0 Hz"]])
def test_unused_inputs_do_not_make_a_cyton_a_ganglion(read, titles, after):
    data = EIGHT * (np.arange(8) == 1)[:, None]
    recording, _ = read([*titles, *x.lines([ROW, *data, *after], ", ")])
    assert_allclose(recording.data, data)
    assert (recording.device, recording.sfreq) == ("cyton", 250)


@pytest.mark.parametrize("count", [8, 20, 32])
@pytest.mark.parametrize("extra", [(), (120, -9800, 300), (120, -9800, 300, 5)])
def test_an_enobio_file_is_in_nanovolts_and_has_a_trigger(read, count, extra):
    recording, warnings = read(x.enobio(EEG[:count] + 9000, np.where(ROW == 250, 3, 0), extra))
    assert_allclose(recording.data, EEG[:count] + 9000)
    assert (recording.channels, recording.sfreq, recording.markers, warnings) == (
        NUMBERED[:count],
        500,
        [(0.5, "3")],
        "",
    )


def test_an_enobio_file_takes_its_names_from_its_info_file(read, tmp_path):
    x.write(tmp_path / "a.info", ["EEG montage:", *(f"\tChannel {n}: {name}" for n, name in enumerate(x.EPOC[:8], 1))])
    assert read(x.enobio(EIGHT), "a.easy")[0].channels == x.EPOC[:8]


@pytest.mark.parametrize("count", [8, 16])
def test_an_sd_card_gives_signed_counts_as_microvolts_and_shows_lost_lines(read, count):
    counts = np.round(EEG[:count] * 45).astype(int)
    rows = x.sd_card(counts)
    notes = [
        "%STOP AT",
        "0001A2B3",
        "%Total time mS:",
        "00004E20",
        "%Over:",
        "00000001",
        "%block, uS",
        "00000012,0000AB00",
    ]
    recording, warnings = read([*rows[:300], *rows[302:], *notes, "\0" * 5000], "OBCI_01.TXT")
    assert_allclose(recording.data, np.where(np.isin(ROW, (300, 301)), np.nan, counts * 0.02235174), rtol=1e-6)
    assert warnings.startswith("0.008 s of samples are missing")


@pytest.mark.parametrize(
    "header",
    ["time,raw,attention,meditation,blink", "Time,eegRawValue,Attention,Meditation,poorSignal", "t,value,a,b,c"],
)
def test_scores_beside_one_raw_channel_are_not_eeg(read, header):
    rows = [header, *x.lines([[f"{n / 512:.5f}" for n in ROW], EEG[0], SCORES, SCORES[::-1], 0])]
    recording, _ = read(rows)
    assert_allclose(recording.data, EEG[:1])
    assert (recording.sfreq, recording.markers) == (512, [])


@pytest.mark.parametrize(
    "rows",
    [
        ["time,attention,meditation", *x.lines([ROW / 512, SCORES, SCORES])],
        ["time,a,b", *x.lines([ROW / 250, SCORES, ROW % 256])],
        ["time,Fz_alpha,Fz_beta", *x.lines([ROW / 250, *abs(EEG[:2])])],
        [",".join(["time", *NUMBERED]), *x.lines([ROW / 250, *abs(EEG)])],
        x.lines([ROW / 250, *abs(EEG)]),
    ],
)
def test_a_table_of_scores_counters_or_spectra_is_refused(read, rows):
    with pytest.raises(bci.BciError, match="raw EEG"):
        read(rows)


def test_a_counter_named_as_a_channel_is_left_out_unless_the_user_names_it(read):
    rows = ["time,ch1,ch2,ch3", *x.lines([ROW / 250, ROW % 256, *EEG[:2]])]
    recording, warnings = read(rows)
    assert (recording.channels, "ch1 is a counter" in warnings) == (["ch2", "ch3"], True)
    for names in ("C3,C4", "-,C3,C4"):
        assert_allclose(read(rows, overrides=bci.Overrides(names))[0].data, EEG[:2])


@pytest.mark.parametrize("blank", [False, True])
@pytest.mark.parametrize("since", [5_000_000, 3_000_000_000])
def test_a_bitbrain_file_has_one_stamp_a_block_in_microseconds(read, blank, since):
    stamps = (since + ROW // 8 * 31_250).astype(str)
    stamps = np.where(blank & (ROW % 8 > 0), "", stamps)
    rows = x.lines([stamps, (ROW // 8 + 200) % 256, 87, ROW > 900, *EEG[:2]])
    rows = [row.replace("False", "0").replace("True", "1") for row in rows]
    recording, warnings = read(["steady_timestamp,sequence,battery,flags,EEG-ch1,EEG-ch2", *rows[:400], *rows[416:]])
    assert_allclose(recording.data, np.where((ROW >= 400) & (ROW < 416), np.nan, EEG[:2]))
    assert (recording.sfreq, recording.markers, recording.start_time) == (256, [], None)
    assert "16 samples by the counter" in warnings


def test_a_brainbit_file_is_in_volts_however_far_it_drifts(read):
    microvolts = EEG[:4] + np.linspace(-20_000, 40_000, N)
    volts = [[f"{value * 1e-6:.9f}" for value in row] for row in microvolts]
    recording, warnings = read(["PackNum;Marker;O1;O2;T3;T4", *x.lines([ROW // 2, 0, *volts], ";")])
    assert_allclose(recording.data, microvolts, atol=0.001)
    assert (recording.channels, recording.sfreq, recording.device) == (["O1", "O2", "T7", "T8"], 250, "brainbit")
    assert "read as volts" in warnings


def test_a_table_from_r_has_a_column_more_than_its_header(read):
    recording, _ = read(['"time" "Fz" "Cz"', *x.lines([[f'"{n + 1}"' for n in ROW], ROW / 250, *EEG[:2]], " ")])
    assert_allclose(recording.data, EEG[:2])


@pytest.mark.parametrize(
    ("labels", "tag", "channels"),
    [
        (["Fz", "Cz", "HEOG"], "label", ["Fz", "Cz"]),
        (["Fz", "EOG", "Cz", "LOC", "ROC"], "name", ["Fz", "Cz"]),
        (["Fz", "Cz", "Pz", "VEO", "HEO", "Oz"], "label", ["Fz", "Cz", "Pz"]),
    ],
)
def test_eye_channels_stay_out_when_xdf_labels_are_few_many_or_under_another_tag(tmp_path, labels, tag, channels):
    stream = x.xdf_stream(1, "EEG", 250, ROW / 250, EEG[:5], labels, tag=tag)
    assert read_with_details(x.xdf(tmp_path / "a.xdf", stream)).recording.channels == channels


def bdf(path, counts):
    ranges = {"physical_range": (-187_500, 187_500), "digital_range": (-(2**23), 2**23 - 1), "physical_dimension": "uV"}
    signals = [edfio.BdfSignal.from_digital(row, 250, label=f"EEG {n}", **ranges) for n, row in enumerate(counts, 1)]
    edfio.Bdf(signals).write(path)
    return path


def test_whole_microvolts_stored_as_counts_are_mended_but_true_counts_are_not(tmp_path):
    whole = np.round(EIGHT + 5000).astype(np.int32)
    with pytest.warns(bci.BciWarning, match="too small for EEG"):
        assert_allclose(bci.read(bdf(tmp_path / "a.bdf", whole)).data, whole)
    assert_allclose(bci.read(tmp_path / "a.bdf", bci.Overrides(units="uV")).data, whole * 0.02235174, atol=0.02)
    assert_allclose(bci.read(bdf(tmp_path / "a.bdf", whole * 45)).data, whole * 45 * 0.02235174, atol=0.02)


@pytest.mark.parametrize(
    "version", [b"20170101", b"1       ", b"        ", b"0\0\0\0\0\0\0\0", b"0       ", b" BIOSEMI"]
)
def test_an_edf_or_bdf_reads_whatever_its_version_field_says(tmp_path, version):
    paths = [bdf(tmp_path / "a.bdf", np.round(EIGHT / 0.02235174).astype(np.int32))]
    paths += [x.edf(tmp_path / "a.edf", EIGHT, 250, x.EPOC[:8])] * (b"BIO" not in version)
    for path in paths:
        path.write_bytes(version + path.read_bytes()[8:])
        assert_allclose(bci.read(path).data, EIGHT, atol=0.03)


def test_an_edf_that_calls_itself_simulated_is_marked(tmp_path):
    for words in ([], ["simulated"]):
        path = x.edf(tmp_path / "a.edf", EEG[:1], 250, ["Cz"], recording=edfio.Recording(additional=words))
        assert bci.read(path).simulated == bool(words)


def test_a_workbook_gives_its_fullest_sheet_also_from_a_zip_file(tmp_path):
    table = [["Session 1"], [], ["time", "Fz", "Cz", "marker"], *zip(ROW[:300] / 250, *EEG[:2, :300], strict=True)]
    table[253] = [*table[253], "go"]
    path = x.xlsx(tmp_path / "a.xlsx", [["Notes"], ["Slept badly"]], table)
    with zipfile.ZipFile(tmp_path / "a.zip", "w") as archive:
        archive.write(path, "a.xlsx")
    for recording in map(bci.read, (path, tmp_path / "a.zip")):
        assert_allclose(recording.data, EEG[:2, :300])
        assert (recording.sfreq, recording.markers) == (250, [(1.0, "go")])
