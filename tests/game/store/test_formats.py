"""The one decoder checks what is read, and each format migrates its older files and refuses newer ones."""

import json
from contextlib import suppress
from dataclasses import replace
from typing import Annotated

import pytest
from hypothesis import given
from hypothesis import strategies as st
from msgspec import Meta

from game.store.io import formats
from game.store.io.formats import Format, NewerFile
from game.store.io.records import DamagedFile, Record, decode, encode
from game.store.players.roster import add_player
from game.store.players.settings import Prescription


class Visit(Record):
    seconds: Annotated[float, Meta(ge=0)]
    levels: list[int]
    note: str = ""


def to_seconds(old):
    return {"seconds": 60 * old["minutes"], "level": old["level"]}


def to_levels(old):
    return {"seconds": old["seconds"], "levels": [old["level"]]}


VISIT = Format("visit", (to_seconds, to_levels))


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ('{"seconds": "ten", "levels": []}', "seconds: expected float, got str"),
        ('{"seconds": -1, "levels": []}', "seconds: expected float >= 0"),
        ('{"seconds": 1, "levels": [1, 2.5]}', "levels[1]: expected int"),
        ('{"seconds": 1, "levels": [true]}', "levels[0]: expected int"),
        ('{"levels": []}', "missing required field seconds"),
        ('{"seconds": NaN, "levels": []}', "not finite"),
        ('{"seconds": 1e999, "levels": []}', "not finite"),
        ('{"seconds": 1e200, "levels": []}', "impossibly large"),
        ('{"seconds": 1, "levels": [' + "9" * 400 + "]}", "impossibly large"),
        ('{"seconds": 1, "lev', "not valid JSON"),
        ("[" * 100_000, "not valid JSON"),
    ],
    ids=lambda text: text[:24],
)
def test_damage_is_refused_with_the_file_and_the_field(content, cause):
    with pytest.raises(DamagedFile, match=r"^visit\.json is damaged") as refusal:
        decode(content.encode(), Visit, "visit.json")
    assert cause in refusal.value.cause


@given(st.floats(0, 1e90), st.lists(st.integers()), st.text(st.characters()), st.sampled_from(["utf-8-sig", "utf-16"]))
def test_a_record_reads_back_also_after_an_editor_saved_it(seconds, levels, note, encoding):
    visit = Visit(seconds, levels, note)
    edited = json.dumps({**json.loads(encode(visit)), "unknown": 1}, indent=2).encode(encoding)
    assert decode(encode(visit), Visit, "file") == decode(edited, Visit, "file") == visit


@given(st.integers(0, 55), st.binary(max_size=4))
def test_spoilt_bytes_give_a_sound_record_or_a_clear_error(place, noise):
    whole = VISIT.encode(Visit(90, [1, 2], "fine"))
    with suppress(DamagedFile, NewerFile):
        assert VISIT.decode(whole[:place] + noise + whole[place + 1 :], Visit, "file").seconds >= 0


@pytest.mark.parametrize(
    "stored",
    [
        {"version": 1, "minutes": 2, "level": 4},
        {"version": 2, "seconds": 120, "level": 4},
        {"version": 3, "seconds": 120, "levels": [4]},
    ],
)
def test_every_older_version_is_migrated_in_memory_and_saved_as_the_latest(tmp_path, stored):
    (path := tmp_path / "visit.json").write_text(json.dumps(stored))
    assert VISIT.read(path, Visit) == Visit(120, [4])
    assert json.loads(path.read_text()) == stored
    VISIT.write(path, VISIT.read(path, Visit))
    assert json.loads(path.read_text()) == {"version": 3, "seconds": 120, "levels": [4], "note": ""}


@pytest.mark.parametrize("content", ['{"version": 1}', '{"version": 0}', '{"version": "1"}', '{"version": true}', "{}"])
def test_a_file_that_cannot_be_migrated_is_called_damaged(content):
    with pytest.raises(DamagedFile):
        VISIT.decode(content.encode(), Visit, "file")


def test_a_newer_file_is_refused_by_name_before_its_content_is_judged():
    with pytest.raises(NewerFile, match=r"visit\.json .* \(visit format 4; this one reads up to 3\)"):
        VISIT.decode(b'{"version": 4, "seconds": "a new way"}', Visit, "visit.json")


def test_a_new_version_of_one_format_leaves_the_others_readable(monkeypatch):
    def doubled(old):
        return {**old, "value": {**old["value"], "minutes": 2 * old["value"]["minutes"]}}

    player = add_player("Ann")
    player.prescription = Prescription(minutes=5)
    with monkeypatch.context() as later_release:
        later_release.setitem(
            formats._VALUE_FORMATS, "prescription", replace(formats.PRESCRIPTION, migrations=[doubled])
        )
        player.prescription = player.prescription
        assert player.prescription.minutes == 10
        player.values.set("name", "Anne")
    assert player.name == "Anne"
    with pytest.raises(NewerFile, match="prescription format 2"):
        _ = player.prescription
