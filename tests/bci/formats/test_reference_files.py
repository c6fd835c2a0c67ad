"""These tests hold each public and field recording to the reading that its expected.json gives."""

import json
import re

import pytest

import bci
from bci.formats.reading import read_with_details

CAUSES = {
    "real/minimal.xdf": "10 Hz is too slow",
    "real/empty_streams.xdf": "no EEG stream",
    "real/clock_resets.xdf": "declares 100 Hz but delivers about 93",
    "made/emotivpro_no_eeg.md.bp.csv": "no raw EEG",
    "made/mind_monitor_one_row_a_second.csv": "not raw EEG.*Constant",
    "clock_steps_back.xdf": "clock steps back by 2 s",
    "openbci_spectra.xdf": "spectra.*not raw EEG",
    "brainflow_counter_gap.csv": "missing: 8 samples by the counter",
    "openbci_gui_microvolts_as_counts.bdf": "too small for EEG",
}
# These warnings say what a whole and healthy file leaves unsaid.
REMARKS = "are assumed|have no label|converter's counts|counter begins again"


@pytest.mark.parametrize("folder", ["formats", "formats/field"])
def test_every_reference_recording_reads_as_expected(shared, folder):
    for name, expected in json.loads((shared / folder / "expected.json").read_text()).items():
        cause = CAUSES.get(name, "")
        if "refuse" in expected:
            with pytest.raises(bci.BciError, match=cause or "."):
                bci.read(shared / folder / name)
            continue
        recording, _, warnings = read_with_details(shared / folder / name)
        faults = [warning for warning in warnings if not re.search(REMARKS, warning)]
        assert re.search(cause, faults[0]) if expected.pop("warn", None) else not faults, name
        found = vars(recording) | {
            "n_channels": len(recording.channels),
            "n_samples": recording.n_samples,
            "n_markers": len(recording.markers),
            "first_uv": pytest.approx(recording.data[0, 0], abs=0.001),
        }
        assert {key: found[key] for key in expected} == expected, name


def test_the_field_files_have_the_true_values_that_their_warnings_speak_of(shared):
    field = shared / "formats" / "field"
    assert [marker.time for marker in read_with_details(field / "clock_steps_back.xdf").recording.markers] == [1, 6]
    assert read_with_details(field / "openbci_gui_microvolts_as_counts.bdf").recording.data[0, 0] == 5010
