import numpy as np
import pytest

from bci.sources.base import Chunk, SourceInfo
from game.store.io.records import DamagedFile
from game.store.sessions.eeg import encode_chunk, encode_header, read_stretches

INFO = SourceInfo("lsl", "stream", "unknown", ("Fz", "Cz"), 100.0)


def chunk(start, n_samples=100):
    """Each sample holds its own time, so that it can be told where it ended up."""
    times = start + np.arange(n_samples) / 100
    return encode_chunk(Chunk(np.array([times, -times]), times + 5000, offset=-4990), origin=10)


@pytest.fixture
def read(tmp_path):
    def read(content):
        (tmp_path / "eeg.raw").write_bytes(content)
        return read_stretches(tmp_path / "eeg.raw")

    return read


def test_a_gap_becomes_nan_and_times_stay_true(read):
    (stretch,) = read(encode_header(INFO) + chunk(0) + chunk(3))
    assert stretch.recording.n_samples == 400
    assert np.isnan(stretch.recording.data[:, 100:300]).all()
    np.testing.assert_allclose(stretch.between(3.195, 3.495).data[0], np.arange(320, 350) / 100, atol=1e-5)
    assert stretch.time_at(4.0) == pytest.approx(4.0)


def test_a_long_gap_starts_a_new_stretch(read):
    stretches = read(encode_header(INFO) + chunk(0) + chunk(1000))
    assert [each.times[0] for each in stretches] == pytest.approx([0, 1000])


@pytest.mark.parametrize("tail", [b"\1\2\3", b"\0" * 240])
def test_what_a_power_cut_leaves_at_the_end_is_dropped(read, tail):
    (stretch,) = read(encode_header(INFO) + chunk(0) + tail)
    assert stretch.recording.n_samples == 100


def test_a_damaged_stamp_costs_its_own_sample_only(read):
    (stretch,) = read(encode_header(INFO) + chunk(0) + chunk(9000, 1) + chunk(1))
    np.testing.assert_allclose(stretch.times, np.arange(200) / 100, atol=1e-6)


def test_a_cut_header_holds_nothing_and_a_wrong_one_is_named(read):
    assert read(encode_header(INFO)[:20]) == []
    with pytest.raises(DamagedFile, match=r"eeg\.raw"):
        read(b'{"version":1}\n' + chunk(0))
