import json
import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from bci import BciError
from bci.channels import canonical, eeg_rows, name_channels, position
from bci.devices import DEVICES, Overrides, identify, snap_rate, unit_scale


@pytest.mark.parametrize(
    ("name", "usual"),
    [
        ("EEG FP1-REF", "Fp1"),
        ("RAW_TP9", "TP9"),
        ("T5", "P7"),
        ("Fcz.", "FCz"),
        ("EEG F7-O1", "F7-O1"),
        ("EEG C4:M1", "C4-M1"),
        ("EEG F7-01", "F7-O1"),
        ("ch-01", "ch-01"),
        ("Oz_ref", "Oz"),
        ("cb1", "CB1"),
        ("CQ.AF3", "CQ.AF3"),
    ],
)
def test_a_name_gets_its_usual_spelling(name, usual):
    assert canonical(name) == usual


@given(st.lists(st.text("TtFPz1370 -#", max_size=5)))
def test_names_never_repeat(names):
    assert len(set(name_channels(names))) == len(names)


@pytest.mark.parametrize(
    ("names", "rows"),
    [
        (["Timestamp", "Counter", "Interpolate", "AF3", "HardwareMarker", "Markers"], [3]),
        (["EEG_TP9", "EEG_AF7", "AUX_1", "Right AUX"], [0, 1]),
        (["", ""], [0, 1]),
        (["A1", "A2", "A3", "B1", "C3", "EXG1", "Status"], [0, 1, 2, 3, 4]),
        (["E1", "E128", "Cz"], [0, 1, 2]),
        (["Cz", "A1", "M2", "VEOG"], [0]),
        (["left", "LOC", "HEO", "Eye R", "flags", "Attention", "10 Hz", "right"], [0, 7]),
        (["eegRawValue", "eegRawValueVolts", "poorSignal", "location"], [0]),
        (["sequence", "battery", "flags", "EEG-ch1", "EEG-ch2"], [3, 4]),
    ],
)
def test_only_channels_named_as_eeg_are_picked(names, rows):
    assert eeg_rows(names) == rows


def test_positions_lie_where_mne_has_them():
    import mne

    for name, (right, ahead, _) in mne.channels.make_standard_montage("biosemi64").get_positions()["ch_pos"].items():
        x, y = position(name)
        assert math.hypot(x, y) <= 1.0001
        if name != "Cz":
            assert abs(math.remainder(math.atan2(y, x) - math.atan2(ahead, right), math.tau)) < 0.15, name
    assert position("Ch1") is None


def test_a_headset_is_known_by_its_montage_or_its_name():
    for device in DEVICES.values():
        assert not device.channels or identify(reversed(device.channels), "BrainBit") is device
    assert [identify(name="obci_eeg1", sfreq=sfreq).key for sfreq in (200, 250)] == ["ganglion", "cyton"]
    assert identify(["Cz"], "lab").key == "unknown"


def test_units_are_converted_to_microvolts_and_rates_snap_to_usual_ones():
    assert [unit_scale(unit) for unit in ("microvolts", "µV", "mV", "Volts", "0", "-6", "g")] == [
        1,
        1,
        1e3,
        1e6,
        1e6,
        1,
        None,
    ]
    assert [snap_rate(rate) for rate in (255.4, 250.9, 93.0)] == [256, 250, 93]


def test_overrides_survive_storage():
    overrides = Overrides("fz, -, t3", "mV", 250, 60)
    assert Overrides.from_json(json.loads(json.dumps(overrides.to_json()))) == overrides
    assert overrides.rename(["a", "b", "c"]) == {0: "Fz", 2: "T7"}
    with pytest.raises(BciError, match="3 channel names were given for 1"):
        overrides.rename(["a"])


@pytest.mark.parametrize(
    "bad", [{"channels": "Cz,cz"}, {"units": "kg"}, {"sfreq": math.nan}, {"sfreq": 0}, {"mains": 55}]
)
def test_impossible_overrides_are_refused(bad):
    with pytest.raises(BciError):
        Overrides(**bad)
