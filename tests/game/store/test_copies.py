"""Copies that sync programs and file managers make never count twice, and are erased with their originals."""

from pathlib import Path

import pytest

from game.store.io.copies import copies_of, longest_copy, original_name, without_copies
from tests.support.copying import COPY_NAMES, copy_as

OWN_NAMES = [
    "eeg-0001.raw",
    "events.jsonl",
    "01772445600-0a1b2c",
    "0123456789ab",
    "00001",
    "0123456789ab-00002",
    "prescription.json",
    "prescribed-2026-03-02.spare",
    "mark-01772445600-0a1b2c.json",
    "controller_flow-plane-standard.json",
    "model-0123456789ab.json",
]


@pytest.mark.parametrize("name", OWN_NAMES)
def test_every_programs_copy_leads_back_to_its_original(name):
    copies = [pattern.format(Path(name).stem) + Path(name).suffix for pattern in COPY_NAMES.values()]
    assert {original_name(each) for each in (name, *copies)} == {name}


def test_a_copy_stands_in_only_for_an_original_that_is_gone_or_shorter(tmp_path):
    (first := tmp_path / "eeg-0001.raw").write_text("ab")
    (second := tmp_path / "eeg-0002.raw").write_text("abc")
    copy = copy_as(first, "{}-laptop")
    assert (without_copies(tmp_path.iterdir()), copies_of(first), longest_copy(first)) == (
        [first, second],
        [copy],
        first,
    )
    copy.write_text("abcd")
    assert longest_copy(first) == copy
    first.unlink()
    assert without_copies(tmp_path.iterdir()) == [copy, second]
