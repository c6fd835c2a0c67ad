"""These tests read EEGLAB files of each layout."""

import zipfile

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.io import savemat

import bci
from tests.support import exports as x

DATA = x.noise(3, 512)
NAMES = ["FZ", "VEOG", "T3"]


def holds_the_recording(path):
    recording = bci.read(path)
    assert_allclose(recording.data, DATA[[0, 2]], atol=1e-4)
    return (recording.channels, recording.sfreq, recording.markers) == (["Fz", "T7"], 128, [(1.0, "go")])


@pytest.mark.parametrize(("fdt", "opened"), [(False, "a.set"), (True, "a.set"), (True, "a.fdt"), (True, "a.zip")])
def test_the_samples_may_be_inside_or_beside_the_set_file(tmp_path, fdt, opened):
    x.eeglab(tmp_path / "a.set", DATA, 128, NAMES, [("go", 129)], fdt)
    with zipfile.ZipFile(tmp_path / "a.zip", "w") as archive:
        for path in tmp_path.glob("a.??t"):
            archive.write(path, path.name)
    assert holds_the_recording(tmp_path / opened)


@pytest.mark.parametrize("version", ["v5", "v7.3"])
@pytest.mark.parametrize("name", ["a.set", "copy"])
def test_each_matlab_version_is_read_under_any_name(tmp_path, version, name):
    from eeglabio.raw import export_set

    export_set(
        str(tmp_path / "a.set"), DATA * 1e-6, 128, NAMES, annotations=[["go"], np.ones(1), np.zeros(1)], fmt=version
    )
    assert holds_the_recording((tmp_path / "a.set").rename(tmp_path / name))


def test_an_fdt_file_may_be_renamed_or_cut_short_but_not_missing(tmp_path):
    x.eeglab(tmp_path / "a.set", DATA, 128, NAMES, [("go", 129)], fdt=True)
    header, samples = ((tmp_path / f"a.{end}").rename(tmp_path / f"b.{end}") for end in ("set", "fdt"))
    assert holds_the_recording(header)
    samples.write_bytes(samples.read_bytes()[: 300 * 12 + 5])
    with pytest.warns(bci.BciWarning, match="cut short"):
        assert_allclose(bci.read(header).data, DATA[[0, 2], :300], atol=1e-4)
    samples.unlink()
    with pytest.raises(bci.BciError, match="fdt file is missing"):
        bci.read(header)


def test_a_cut_made_in_eeglab_brings_a_warning_and_numeric_events_are_whole(tmp_path):
    with pytest.warns(bci.BciWarning, match="cut out or joined"):
        recording = bci.read(x.eeglab(tmp_path / "a.set", DATA, 128, NAMES, [(7.0, 129), ("boundary", 256.5)]))
    assert recording.markers[0] == (1.0, "7")


def test_epochs_and_other_matlab_files_are_refused_with_their_cause(tmp_path):
    with pytest.raises(bci.BciError, match="cut into epochs"):
        bci.read(x.eeglab(tmp_path / "a.set", DATA, 128, NAMES, trials=4.0))
    savemat(tmp_path / "a.mat", {"Clean_data": DATA})
    with pytest.raises(bci.BciError, match="MATLAB file, but no whole EEGLAB"):
        bci.read(tmp_path / "a.mat")
