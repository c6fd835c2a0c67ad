"""These tests show each way in which vendors' text exports vary, on simulated signal."""

import gzip
import zipfile
from datetime import UTC, datetime

import numpy as np
import pytest
from numpy.testing import assert_allclose

import bci
from bci.channels import canonical
from bci.devices import Overrides
from bci.sources.brainflow_library import load_brainflow
from tests.support import exports as x

pytestmark = pytest.mark.filterwarnings("ignore:.*are assumed:bci.BciWarning")  # test_makes.py shows that warning

N = 1500
FOUR, EIGHT, FOURTEEN, SIXTEEN = (x.noise(count, N) for count in (4, 8, 14, 16))
ROW = np.arange(N)
MILLIVOLTS = (FOUR[:2] / 1e3).round(3)
RAILING = np.vstack([np.where(ROW < 5, 0, 187_500), EIGHT[1:]])
UNICORN_REST = [-0.05, 0.95, -0.3, *x.noise(3, N, seed=1), 73.3, ROW + 5000, 1]
OPENBCI_TITLES = x.openbci(EIGHT)[:3]
EXG_HEADER = ", ".join(["Sample Index", *(f"EXG Channel {n}" for n in range(8)), "Other", "Other", "Timestamp"])

EXPORTS = {
    "emotiv": (x.emotivpro(FOURTEEN), FOURTEEN, 128),
    "emotiv without its title": (x.emotivpro(FOURTEEN, 256)[1:], FOURTEEN, 256),
    "emotiv with rows of slower streams": ([*x.emotivpro(FOURTEEN), f"{x.UNIX + 12}{',' * 18}0.4"], FOURTEEN, 128),
    "emotiv of old": (
        [f"title:x, sampling:128, labels:COUNTER {' '.join(x.EPOC)} GYROX, chan:16", *x.lines([ROW, *FOURTEEN, 7])],
        FOURTEEN,
        128,
    ),
    "openbci": (x.openbci(EIGHT), EIGHT, 250),
    "openbci daisy": (x.openbci(SIXTEEN, 125), SIXTEEN, 125),
    "openbci without comments": (x.openbci(EIGHT)[3:], EIGHT, 250),
    "ganglion without comments": (x.openbci(FOUR, 200)[3:], FOUR, 200),
    "ganglion without a count or times": (["%OpenBCI Raw EEG Data", *x.lines([ROW % 201, *FOUR, 0, 0, 1])], FOUR, 200),
    "openbci with a row of zeros": ([*OPENBCI_TITLES, ",".join(["0.0"] * 13), *x.openbci(EIGHT)[3:]], EIGHT, 250),
    "openbci with rounded seconds": (
        [*OPENBCI_TITLES, EXG_HEADER, *x.lines([ROW, *EIGHT, 0, 0, "1.686E9"])],
        EIGHT,
        250,
    ),
    "openbci with only a header": ([EXG_HEADER, *x.lines([ROW, *EIGHT, 0, 0, x.stamps(EIGHT, 250, 120)])], EIGHT, 250),
    "openbci without acceleration": (["%OpenBCI Raw EEG Data", *x.lines([ROW, *EIGHT])], EIGHT, 250),
    "unicorn without acceleration": (x.lines([*EIGHT, *UNICORN_REST[3:]]), EIGHT, 250),
    "brainflow cyton": (x.brainflow(EIGHT, 250, 24), EIGHT, 250),
    "brainflow saved by pandas": (
        [
            ",".join(["", *map(str, range(24))]),
            *x.lines([ROW, [row.replace("\t", ",") for row in x.brainflow(EIGHT, 250, 24)]]),
        ],
        EIGHT,
        250,
    ),
    "openbci with numbered rows": ([*OPENBCI_TITLES, *x.lines([ROW + 1, x.openbci(EIGHT)[3:]])], EIGHT, 250),
    "openbci with a name in front": ([*OPENBCI_TITLES, *(f"S01,7,{row}" for row in x.openbci(EIGHT)[3:])], EIGHT, 250),
    "openbci with two rows of zeros": ([*OPENBCI_TITLES, *["0," * 12 + "0"] * 2, *x.openbci(EIGHT)[3:]], EIGHT, 250),
    "brainflow with a name in front": ([f"S01\t{row}" for row in x.brainflow(FOUR, 200, 15)], FOUR, 200),
    "openbci with a channel that rails": (x.openbci(RAILING), RAILING, 250),
    "brainflow daisy": (x.brainflow(SIXTEEN, 125, 32), SIXTEEN, 125),
    "brainflow's 32 columns at 250 Hz": (x.brainflow(SIXTEEN, 250, 32), SIXTEEN, 250),
    "brainflow unicorn": (x.brainflow(EIGHT, 250, 19, first=0), EIGHT, 250),
    "muselsl": (x.muselsl(FOUR), FOUR, 256),
    "mind monitor": (x.mind_monitor(FOUR), FOUR, 256),
    "mind monitor of an early muse": (x.mind_monitor(FOUR, sfreq=220), FOUR, 220),
    "mind monitor past midnight": (x.mind_monitor(FOUR, datetime(2025, 3, 4, 23, 59, 57)), FOUR, 256),
    "unicorn without a header": (x.lines([*EIGHT, *UNICORN_REST]), EIGHT, 250),
    "neurosity at 250 Hz": (x.neurosity(EIGHT - 245_000, 250), EIGHT - 245_000, 250),
    "neurosity with added columns": ([f"anna,{row},rest,1" for row in x.neurosity(EIGHT)], EIGHT, 256),
    "neurosity with one added column": ([f"{row},0.5" for row in x.neurosity(EIGHT)], EIGHT, 256),
    "neurosity with the user's header": (["n,a,b,c,d,e,f,g,h,m,when", *x.neurosity(EIGHT)], EIGHT, 256),
    "table": (["time,C3,C4,Cz,Pz,EOG", *x.lines([ROW / 500, *FOUR, 1.0])], FOUR, 500),
    "table in ms and mV": (
        ["Time (ms) ;C3 [mV];C4 [mV]", *x.lines([ROW * 4, *MILLIVOLTS], ";")],
        MILLIVOLTS * 1e3,
        250,
    ),
    "table with a row of units": (["t,C3,C4", "s,mV,mV", *x.lines([ROW / 200, *MILLIVOLTS])], MILLIVOLTS * 1e3, 200),
    "table with a stated rate": (["# Sampling rate: 160 Hz", "Fpz", *x.lines(FOUR[:1])], FOUR[:1], 160),
    "table with spaces": (["time  left  right", *x.lines([ROW / 250, *FOUR[:2]], "  ")], FOUR[:2], 250),
    "table from pandas": ([",timestamp,ch1,ch2", *x.lines([ROW, x.stamps(FOUR, 128), *FOUR[:2]])], FOUR[:2], 128),
}


@pytest.fixture
def path(tmp_path):
    return tmp_path / "export.bin"  # the name must not matter


@pytest.mark.parametrize("name", EXPORTS)
def test_an_export_gives_its_signal_and_rate(path, name):
    rows, data, sfreq = EXPORTS[name]
    recording = bci.read(x.write(path, rows))
    assert_allclose(recording.data, data, atol=1e-6)
    assert (recording.sfreq, recording.markers) == (sfreq, [])


@pytest.mark.parametrize(
    "name", ["emotiv", "openbci", "mind monitor", "neurosity at 250 Hz", "unicorn without a header"]
)
def test_an_export_survives_a_european_spreadsheet(path, name):
    rows, data, sfreq = EXPORTS[name]
    saved = [row.replace(",", ";").replace(".", ",").replace("EEG,", "EEG.") + ";;\r" for row in rows]
    recording = bci.read(x.write(path, saved, "utf-16"))
    assert_allclose(recording.data, data, atol=1e-6)
    assert recording.sfreq == sfreq


@pytest.mark.parametrize("name", ["emotiv", "openbci", "muselsl", "brainflow cyton", "neurosity at 250 Hz", "table"])
@pytest.mark.parametrize("lost", [8, 25])
def test_a_file_cut_in_a_line_gives_the_whole_lines(path, name, lost):
    rows, data, _ = EXPORTS[name]
    path.write_text("\n".join(rows)[:-lost])
    with pytest.warns(bci.BciWarning, match="cut short"):
        assert_allclose(bci.read(path).data, data[:, :-1], atol=1e-6)


def test_a_muse_that_delivers_a_little_too_fast_is_not_taken_for_its_500_hz_preset(path):
    with pytest.warns(bci.BciWarning, match="about 280"):
        assert bci.read(x.write(path, x.mind_monitor(FOUR, sfreq=280))).sfreq == 256


def test_zeros_that_a_crash_left_at_the_end_bring_a_warning(path):
    path.write_text("\n".join(x.muselsl(FOUR)) + "\n" + "\0" * 4096)
    with pytest.warns(bci.BciWarning, match="cut short"):
        assert_allclose(bci.read(path).data, FOUR)


def test_a_whole_last_line_needs_no_line_end(path):
    path.write_text("\n".join(x.muselsl(FOUR)))
    assert bci.read(path).n_samples == N
    rows = x.emotivpro(FOURTEEN)
    rows[9] += "0.25"  # its last column is a slower stream
    path.write_text("\n".join(rows))
    assert bci.read(path).n_samples == N


def test_markers_keep_their_sample_and_a_held_code_counts_once(path):
    codes = np.where((ROW >= 256) & (ROW < 260), 7, 0)
    recording = bci.read(x.write(path, x.muselsl(FOUR, codes)))
    assert recording.markers == [(1.0, "7")]
    assert recording.start_time == datetime.fromtimestamp(x.UNIX, UTC)
    assert bci.read(x.write(path, x.emotivpro(FOURTEEN, marker=np.where(ROW == 64, "3.000", "")))).markers == [
        (0.5, "3")
    ]
    assert bci.read(x.write(path, x.neurosity(EIGHT, marker=np.where(ROW == 64, "go", "")))).markers == [(0.25, "go")]


def test_mind_monitors_event_rows_are_markers_and_no_samples(path):
    rows = x.mind_monitor(FOUR)
    rows[513:513] = ["2025-03-04 10:00:02.000,,,,,,,,,/muse/elements/blink"] * 2
    recording = bci.read(x.write(path, rows))
    assert (recording.n_samples, recording.markers) == (N, [(2.0, "/muse/elements/blink")] * 2)


def test_a_gap_is_nan_and_later_markers_keep_their_time(path):
    rows = x.muselsl(FOUR, np.where(ROW == 1024, 1, 0))
    with pytest.warns(bci.BciWarning, match="1 s of samples are missing"):
        recording = bci.read(x.write(path, rows[:513] + rows[769:]))
    assert_allclose(recording.data, np.where((ROW >= 512) & (ROW < 768), np.nan, FOUR))
    assert recording.markers == [(4.0, "1")]


def test_a_unicorns_counter_shows_a_single_lost_sample(path):
    rows = x.lines([*EIGHT, *UNICORN_REST])
    with pytest.warns(bci.BciWarning, match="missing"):
        assert_allclose(bci.read(x.write(path, rows[:700] + rows[701:])).data, np.where(ROW == 700, np.nan, EIGHT))


@pytest.mark.parametrize(
    "times",
    [
        np.maximum(ROW, 200),
        np.where((ROW > 500) & (ROW < 800), 800, ROW),
        np.where((ROW > 700) & (ROW < 712), ROW - 300, ROW),
        np.where(ROW == 700, 1e7, ROW),
        ROW // 128 * 128 + ROW % 128 / 100,
        ROW // 256 * 256,
    ],
    ids=["bunched at the start", "a stall made up for", "backwards", "one wild stamp", "bursts", "whole seconds"],
)
def test_untidy_stamps_neither_change_the_rate_nor_make_gaps(path, times):
    recording = bci.read(x.write(path, ["timestamps,TP9,AF7,AF8,TP10", *x.lines([x.UNIX + times / 256, *FOUR])]))
    assert (recording.sfreq, recording.n_samples) == (256, N)


def test_times_that_a_spreadsheet_cut_to_minutes_still_give_the_rate(path):
    minutes = [f"04/03/2025 10:{row // (60 * 128):02}" for row in range(7 * 60 * 128)]
    assert bci.read(x.write(path, ["time,Cz", *x.lines([minutes, *x.noise(1, len(minutes))])])).sfreq == 128


def test_neurosity_without_its_times_is_not_taken_for_a_ganglion(tmp_path):
    path = x.write(tmp_path / "crown_20250304_103000.csv", x.lines([ROW % 32, *EIGHT]))
    with pytest.warns(bci.BciWarning):
        recording = bci.read(path)
    assert_allclose(recording.data, EIGHT)
    assert recording.start_time == datetime(2025, 3, 4, 10, 30)


def test_a_spreadsheets_error_in_the_first_column_is_no_comment(path):
    rows = x.muselsl(FOUR)
    rows[9] = "#DIV/0!," + rows[9].partition(",")[2]
    assert_allclose(bci.read(x.write(path, rows)).data, FOUR)


def test_units_totals_and_notes_that_a_user_added_are_neither_samples_nor_markers(path):
    header, first, *rows = x.muselsl(FOUR)
    added = [f"{header},Notes", "s,uV,uV,uV,uV,uV,code", f"{first},slept badly", *rows, "Total,1,2,3,4,5,6"]
    recording = bci.read(x.write(path, added))
    assert_allclose(recording.data, FOUR)
    assert recording.markers == []


@pytest.mark.parametrize("negative", ["({})", "{}-", "−{}"])
def test_a_spreadsheets_ways_to_write_a_negative_number_are_read(path, negative):
    values = [negative.format(-value) if value < 0 else str(value) for value in FOUR[0]]
    assert_allclose(bci.read(x.write(path, ["time,C3", *x.lines([ROW / 250, values])])).data, FOUR[:1])


def test_a_channel_without_any_value_brings_a_warning(path):
    with pytest.warns(bci.BciWarning, match="no values at all for C4"):
        bci.read(x.write(path, ["time,C3,C4", *x.lines([ROW / 250, FOUR[0], ""])]))


def test_half_the_samples_bring_a_warning(path):
    rows = x.emotivpro(FOURTEEN, 256)
    with pytest.warns(bci.BciWarning, match="declares 256 Hz but delivers about 128"):
        assert bci.read(x.write(path, rows[:2] + rows[2::2])).sfreq == 256


def test_lost_muse_packets_are_nan_but_a_dead_channel_stays_flat(path):
    data = FOUR.copy()
    data[1, 120:132] = data[:, 600:612] = data[3] = 0
    expected = data.copy()
    expected[1, 120:132] = expected[:, 600:612] = np.nan
    assert_allclose(bci.read(x.write(path, x.muselsl(data))).data, expected)


def test_text_in_a_cell_costs_that_value_alone(path):
    rows = ["time,C3,C4", *x.lines([ROW / 250, *FOUR[:2]]), "End of export"]
    rows[11] = "0.040,oops,1.0"
    with pytest.warns(bci.BciWarning, match="1 row"):
        data = bci.read(x.write(path, rows)).data
    assert data.shape == (2, N)
    assert np.argwhere(np.isnan(data)).tolist() == [[0, 10]]


def test_volts_are_noticed_and_the_user_has_the_last_word(path):
    x.write(path, ["time,C3", *(f"{row / 250},{value * 1e-6}" for row, value in enumerate(FOUR[0]))])
    with pytest.warns(bci.BciWarning, match="volts"):
        assert_allclose(bci.read(path).data, FOUR[:1])
    assert_allclose(bci.read(path, Overrides(units="mV")).data, FOUR[:1] / 1e3)


def test_a_bare_table_is_read_with_names_and_rate_and_not_guessed_at(path):
    x.write(path, x.lines(FOURTEEN))
    with pytest.raises(bci.BciError, match=r"Overrides\.channels"):
        bci.read(path)
    recording = bci.read(path, Overrides(channels=["-", *x.EPOC[1:]], sfreq=128))
    assert recording.channels == x.EPOC[1:]
    assert_allclose(recording.data, FOURTEEN[1:])


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        (["C3,C4", *x.lines(FOUR[:2])], "Overrides.sfreq"),
        (["time,C3", *x.lines([ROW, FOUR[0]])], "too slow"),
        (["time,C3,C4"], "no rows"),
        (["Dear diary, today was fine."], "no rows"),
        (x.brainflow(SIXTEEN, np.inf, 32), "two BrainFlow boards"),
        ([",".join(["time", *(f"ch{n}" for n in range(300))]), *x.lines([ROW[:9] / 250, *x.noise(300, 9)])], "limit"),
        (["1," * 400_000], "line far longer"),
    ],
)
def test_what_cannot_be_used_is_refused_with_its_cause(path, rows, cause):
    with pytest.raises(bci.BciError, match=cause):
        bci.read(x.write(path, rows))


def test_an_archive_gives_its_recording_or_as_much_as_a_cut_one_holds(path):
    text = "\n".join(x.mind_monitor(FOUR)) + "\n"
    path.write_bytes(gzip.compress(text.encode()))
    assert_allclose(bci.read(path).data, FOUR)
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("../mindMonitor.csv", text)
        archive.writestr("__MACOSX/._mindMonitor.csv", "x")
    assert_allclose(bci.read(path).data, FOUR)
    path.write_bytes(path.read_bytes()[:-3000])
    with pytest.warns(bci.BciWarning, match="cut short"):
        data = bci.read(path).data
    assert_allclose(data, FOUR[:, : data.shape[1]])
    assert data.shape[1] > N / 2


def test_an_archive_that_unpacks_beyond_reason_is_refused(path):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("eeg.csv", b"0" * 30_000_000)
    with pytest.raises(bci.BciError, match="limit"):
        bci.read(path)


def test_brainflows_own_files_match_its_own_description(tmp_path, monkeypatch):
    # Its file writer needs the same help to find its library as its boards do.
    monkeypatch.setattr("brainflow.data_filter.files", load_brainflow().files, raising=False)
    from brainflow import BoardIds, BoardShim, DataFilter

    for name in (
        "CYTON",
        "GANGLION",
        "CYTON_DAISY",
        "UNICORN",
        "CROWN",
        "MUSE_2",
        "MUSE_2016",
        "BRAINBIT",
        "SYNTHETIC",
    ):
        board = BoardShim.get_board_descr(BoardIds[f"{name}_BOARD"])  # a look-up; no board is opened
        rows, eeg = np.zeros((board["num_rows"], N)), x.noise(len(board["eeg_channels"]), N)
        rows[board["eeg_channels"]], rows[board["timestamp_channel"]] = eeg, x.stamps(eeg, board["sampling_rate"])
        rows[board.get("battery_channel", [])] = 90
        rows[board["marker_channel"], board["sampling_rate"]] = 5
        DataFilter.write_file(rows, str(tmp_path / "board.csv"), "w")
        recording = bci.read(tmp_path / "board.csv")
        assert_allclose(recording.data, eeg)
        assert (recording.sfreq, recording.markers) == (board["sampling_rate"], [(1.0, "5")])
        if "CYTON" not in name and "eeg_names" in board:
            assert recording.channels == [canonical(each) for each in board["eeg_names"].split(",")]
        assert recording.simulated == (name == "SYNTHETIC")
