import numpy as np
import pytest

from tests.support import exports as x


@pytest.fixture
def file(tmp_path):
    data = x.noise(4, 768) / 2
    data[1] = 5
    data[2] += 100 * np.sin(2 * np.pi * 60 * np.arange(768) / 256)
    return x.write(tmp_path / "muse.csv", x.muselsl(data, np.arange(768) // 700))


def test_it_tells_what_a_file_holds_and_each_channels_state(cli, file):
    facts = cli("inspect", file, "--json")
    assert (facts["channels"], facts["sfreq"], facts["n_samples"], facts["n_markers"]) == (x.MUSE, 256, 768, 1)
    assert [channel["states"] for channel in facts["quality"]["channels"][:3]] == [
        {"good": 3},
        {"flat": 3},
        {"mains": 3},
    ]
    assert "3 of 3 one-second windows are usable" in cli("inspect", file).stdout


def test_overrides_apply_and_a_warning_stays_out_of_the_json(cli, file):
    facts = cli("inspect", file, "--channels", "fz,-,cz,pz", "--sfreq", 512, "--mains", 50, "--json")
    assert (facts["channels"], facts["sfreq"]) == (["Fz", "Cz", "Pz"], 512)
    assert "delivers about 256" in facts["warnings"][0]
    assert "give the true rate (--sfreq)" in facts["warnings"][0]


def test_a_refusal_names_the_flag_that_would_help(cli, tmp_path):
    path = x.write(tmp_path / "a.csv", ["C3,C4", *x.lines(x.noise(2, 100))])
    assert "Give the rate (--sfreq)" in cli("inspect", path, status=2).stderr


def test_a_moment_of_eeg_has_no_quality(cli, tmp_path):
    assert "too short" in cli("inspect", x.write(tmp_path / "a.csv", x.muselsl(x.noise(4, 100)))).stdout


def test_bad_input_gets_status_2(cli, file):
    assert "does not exist" in cli("inspect", file.with_name("other.csv"), status=2).stderr
    assert "Use V, mV" in cli("inspect", file, "--units", "kg", status=2).stderr
