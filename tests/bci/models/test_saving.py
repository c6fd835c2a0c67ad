import json
import zipfile

import pytest
from hypothesis import given
from hypothesis import strategies as st

import bci
from bci.models import model_file
from tests.support.eeg import session, simulated


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    path = tmp_path_factory.mktemp("models") / "Zoë's.model"
    bci.train(session()).save(path)
    return path


def edited(saved, path, change):
    with zipfile.ZipFile(saved) as old, zipfile.ZipFile(path, "w") as new:
        header = json.loads(old.read("model.json"))
        change(header)
        for name in old.namelist():
            new.writestr(name, json.dumps(header) if name == "model.json" else old.read(name))
    return path


def test_a_model_keeps_its_facts_and_its_bytes(saved, tmp_path):
    model = bci.load_model(saved)
    assert (model.trusted, model.channels, model.sfreq) == (True, ("AF3", "F4", "O1", "O2"), 128)
    model.save(tmp_path / "again")
    assert (tmp_path / "again").read_bytes() == saved.read_bytes()
    assert [path.name for path in tmp_path.iterdir()] == ["again"]


@given(st.floats(0, 0.999), st.booleans())
def test_damage_is_refused_or_harmless(saved, place, cut):
    content, copy = bytearray(saved.read_bytes()), saved.with_name("damaged")
    content[int(place * len(content))] ^= 0x55
    copy.write_bytes(content[: int(place * len(content))] if cut else content)
    try:
        model = bci.load_model(copy)
    except bci.BciError as error:
        assert "train again" in str(error) or "limit" in str(error)
    else:
        assert model.estimate(simulated("low", 2)) == bci.load_model(saved).estimate(simulated("low", 2))


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda header: header.update(version=model_file.VERSION + 1), "newer Barnstorm"),
        (lambda header: header["facts"].update(pipeline="of-next-year"), "'of-next-year', which is not installed"),
        (lambda header: header["facts"]["check"].update(accuracy=0.123), "damaged"),
        (lambda header: header.clear(), "damaged"),
    ],
)
def test_newer_and_edited_files_are_refused(saved, tmp_path, change, words):
    with pytest.raises(bci.BciError, match=words):
        bci.load_model(edited(saved, tmp_path / "a", change))


def test_missing_and_oversized_files_are_refused(saved, tmp_path, monkeypatch):
    with pytest.raises(bci.BciError, match="Cannot open"):
        bci.load_model(tmp_path / "none")
    monkeypatch.setattr(model_file, "MAX_BYTES", 100)
    with pytest.raises(bci.BciError, match="limit"):
        bci.load_model(saved)


def test_saving_takes_the_place_of_files_only(saved, tmp_path):
    with pytest.raises(bci.BciError, match="name of a file"):
        bci.load_model(saved).save(tmp_path)
