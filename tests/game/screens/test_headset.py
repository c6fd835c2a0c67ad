"""These tests choose a headset, correct it and check its signal, as a person would."""

import threading
from types import SimpleNamespace

import numpy as np
import pygame
import pytest

import bci
from bci.devices import Overrides
from bci.signal.quality import STATES
from bci.sources import Candidate, Discovery, SourceInfo
from game.screens.headset import HeadsetPage, MonitorPage, SignalCheck, choosing, describe_source
from game.screens.headset.overrides import OverridesPage
from game.screens.headset.sensors import SYMBOLS, name_sensors
from game.session.devices.headset import Headset
from game.session.devices.rig import Rig, RigOptions
from game.session.plans.monitoring import monitor_plan
from game.session.session import Session
from game.store.computer import recall, recall_overrides, remember, remember_overrides
from game.store.players.models import Origin
from game.store.players.roster import add_player
from game.text import tr
from game.ui.page import Page
from game.ui.shapes import icon
from tests.support.audit import audit
from tests.support.driver import DEVICES, Driver
from tests.support.publishers import EMOTIV, MUSE, MUSELSL, Stage, wait_for
from tests.support.scripted import Scripted, simulated_blocks

DENSE = [f"{row}{place}" for row in ("F", "FC", "C", "CP", "P", "PO", "AF") for place in (*range(1, 9), "z")]


def searched(ui):
    ui.page.searcher.join()
    ui.wait()
    return ui


def checking(channels=None, device="mouse"):
    ui, pressed = Driver(device=device), []
    source = Scripted(ui.clock, channels)
    rig = SimpleNamespace(headset=Headset(source, ui.clock, stepped=True), drop_headset=lambda: pressed.append("drop"))
    rig.options = RigOptions("lsl")
    ui.show(SignalCheck(rig, lambda: pressed.append("ready"), lambda: pressed.append("without")))
    return ui, source, pressed


def test_with_several_headsets_it_asks_and_remembers_and_finds_that_one_again():
    with Stage() as publish:
        publish(MUSELSL), publish(EMOTIV)
        ui = searched(Driver(HeadsetPage()))
        assert recall("headset") is None
        audit(ui)
        ui.press("Muse")
        wait_for(lambda: ui.wait() or "The signal is good." in ui.text)
        assert "4 of 4 sensors" in ui.text
        ui.press("Back")
        ui.press("Settings")
        assert all(site in ui.text for site in MUSE)
        ui.app.quit()
    assert recall("headset") == f"lsl:Muse,id={MUSELSL.source_id}"


def test_without_a_stream_it_tells_what_to_try_and_a_board_can_be_chosen(monkeypatch):
    monkeypatch.setattr(choosing, "discover", lambda: Discovery([], "Start the stream."))
    monkeypatch.setattr(choosing, "HeadsetPreview", lambda rig: Page())  # a real board would open its radio
    ui = searched(Driver(HeadsetPage(), device="keys"))
    audit(ui)
    assert "3. Open the headset's own program" in ui.text
    assert "Start the stream." not in ui.text
    ui.press("Details")
    assert "Start the stream." in ui.text
    ui.send("back")
    ui.press("Connect directly")
    audit(ui)
    ui.press("Muse 2")
    ui.wait()
    ui.send("back")
    assert recall("headset") == "brainflow:muse_2"
    assert "Muse 2, connected directly" in ui.text
    audit(ui)
    ui.press("Serial number")
    ui.type("Muse-7A3F")
    ui.press("Done")
    assert recall("headset") == "brainflow:muse_2,serial_number=Muse-7A3F"
    ui.press("No headset")
    assert recall("headset") == "none"


def test_twin_streams_are_two_different_choices(monkeypatch):
    info = SourceInfo("lsl", "obci_eeg1", "cyton", ("Ch1", "Ch2"), 250)
    twins = [Candidate(f"lsl:obci_eeg1,id={uid}", info, order) for order, uid in enumerate(("9f2c", "03ab"), 1)]
    monkeypatch.setattr(choosing, "discover", lambda: Discovery(twins, None))
    monkeypatch.setattr(choosing, "HeadsetPreview", lambda rig: Page())
    ui = searched(Driver(HeadsetPage()))
    audit(ui)
    ui.press("stream 2")
    ui.wait()
    assert recall("headset") == "lsl:obci_eeg1,id=03ab"


def test_the_window_goes_on_while_a_chosen_headset_is_slow_to_open(monkeypatch):
    opened = threading.Event()
    monkeypatch.setattr(choosing, "discover", lambda: Discovery([], "None was found."))
    monkeypatch.setattr(choosing, "Rig", lambda options: opened.wait(20) and Rig(options))
    remember("headset", "simulated")
    ui = searched(Driver(HeadsetPage()))
    ui.page.buttons()[-1].action()
    ui.app.step()
    assert ui.page.title == "Getting the headset ready"
    opened.set()
    ui.wait()
    assert isinstance(ui.page, SignalCheck)
    ui.app.quit()


def test_the_check_asks_before_it_takes_a_namesake_and_remembers_the_answer():
    remember("headset", "lsl:Muse,id=Muse00:55:DA:B0:00:02")
    remember_overrides(recall("headset"), Overrides(mains=60))
    with Stage() as publish, Rig(RigOptions(recall("headset"))) as rig:
        publish(MUSELSL)
        ui = Driver(SignalCheck(rig))
        wait_for(lambda: ui.wait() or "it may not be yours" in ui.text, seconds=30)
        audit(ui)
        ui.press("Find my headset")
        audit(ui)
        ui.send("select")  # A second press of the same key must not take the headset.
        assert isinstance(ui.page, SignalCheck) and ui.page.monitor.status.candidates
        assert rig.headset.info is None
        ui.press("Find my headset")
        ui.press("Muse")
        wait_for(lambda: ui.wait() or "The signal is good." in ui.text, seconds=30)
    assert recall("headset") == f"lsl:Muse,id={MUSELSL.source_id}"
    assert recall_overrides(recall("headset")) == Overrides(mains=60)


def test_the_check_says_which_of_the_models_channels_are_missing():
    model = bci.train(simulated_blocks({"low": 0.1, "high": 0.9}, runs=2))
    ui, _, _ = checking(model.channels[:-1])
    ui.wait(1)
    ui.page.monitor.set_model(model)
    ui.wait(2)
    assert "The model works without AF4" in ui.text
    audit(ui)


def test_a_stream_with_an_odd_name_is_shown_as_text(monkeypatch):
    info = SourceInfo("lsl", "{0} " + "é" * 90, "unknown", ("Cz",), 250)
    monkeypatch.setattr(choosing, "discover", lambda: Discovery([Candidate(f"lsl:{info.name}", info)], None))
    remember("headset", f"lsl:{info.name}")
    ui = searched(Driver(HeadsetPage()))
    audit(ui)
    assert "1 sensor, 250 Hz" in ui.text


@pytest.mark.parametrize("spec", ["none", "auto", "lsl", "lsl:A,id=B", "simulated", "replay:a/b.edf", "brainflow:7"])
def test_every_source_has_words(spec):
    assert ":" not in describe_source(spec)


def test_overrides_are_remembered_and_a_repeated_name_is_refused():
    ui = Driver(OverridesPage("lsl:obci_eeg1", ("Ch1", "Ch2", "Ch3")))
    audit(ui)
    for name in ("Mains: 60 Hz", "Units: mV", "Sampling rate: more"):
        ui.press(name)
    for channel, name in (("Channel 1", "fp1"), ("Channel 2", ""), ("Channel 3", "Fp1")):
        ui.press(channel)
        for _ in range(3):
            ui.key(pygame.K_BACKSPACE)
        ui.type(name)
        ui.press("Done")
    assert "repeat" in ui.text
    assert recall_overrides("lsl:obci_eeg1") == Overrides(("Fp1", "-", "Ch3"), "mV", 125, 60)


def test_each_state_has_its_own_shape_and_words():
    assert set(SYMBOLS) == set(STATES)
    outlines = {pygame.image.tobytes(icon(symbol.shape, 48, (0, 0, 0)), "RGBA") for symbol in SYMBOLS.values()}
    assert len(outlines) == len({tr(f"headset.state.{state}") for state in STATES}) == len(STATES)
    assert all(tr(f"headset.advice.{state}") for state in STATES if state != "good")


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("Fp1", "left forehead"),
        ("TP10", "right ear"),
        ("F8", "right temple"),
        ("O1", "back left"),
        ("Cz", "top middle"),
    ],
)
def test_a_sensor_is_named_by_its_place(name, words):
    assert name_sensors([name], 4) == f"{words} ({name})"


@pytest.mark.parametrize("channels", [MUSE, None, DENSE, [f"Ch{n}" for n in range(8)], ["Fp1", "Cz", "Spare"]])
def test_the_check_names_each_fault_and_what_to_do(channels):
    ui, source, _ = checking(channels)

    def spoil(data):
        data[0] = 1000
        data[1] += np.random.default_rng(round(8 * ui.now)).normal(0, 30, data.shape[1])

    source.spoil = spoil
    ui.wait(4)
    assert all(words in ui.text for words in ("Railed: ", "lost contact", "Muscle: ", "jaw", "simulated"))
    audit(ui)
    ui.press("Show traces")
    assert " dB" in ui.text
    if channels != DENSE:
        audit(ui)


def test_the_check_follows_the_connection():
    ui, source, _ = checking()
    ui.wait(2)
    assert "The signal is good." in ui.text
    source.off = True
    ui.wait(1)
    assert "stopped sending" in ui.text and "Good" not in ui.text
    audit(ui)
    ui.press("Show traces")
    source.off = False
    ui.wait(4)
    assert ui.text.count("Good") == 14


@pytest.mark.parametrize("device", DEVICES)
@pytest.mark.parametrize(("button", "calls"), [("Continue", ["ready"]), ("without", ["drop", "without"]), ("Back", [])])
def test_nobody_is_held_at_the_check(device, button, calls):
    ui, source, pressed = checking(device=device)
    source.off = True
    ui.press(button)
    assert (pressed, ui.scene) == (calls, None)


@pytest.mark.parametrize(
    ("states", "runs", "shown", "marked"),
    [
        ({"low": 0.1, "high": 0.9}, 4, ["Engagement: "], False),
        ({"rest": 0.0, "boredom": 0.3, "flow": 1.0, "anxiety": 0.6}, 1, ["Flow: ", "Anxiety: "], True),
    ],
)
def test_the_monitor_shows_the_estimate_and_records(states, runs, shown, marked):
    player = add_player("Ann")
    player.models.offer(bci.train(simulated_blocks(states, runs)), Origin("simulated", simulated=True))
    with Rig(RigOptions("simulated", seed=1, headless=True)) as rig:
        session = Session(monitor_plan(None), player, rig)
        ui = Driver(MonitorPage(session))
        ui.wait(5.5)
        assert all(words in ui.text for words in [*shown, " %", "Recording: 0:05"])
        assert ("Unvalidated" in ui.text) == marked
        audit(ui)
        ui.press("Finish")
    assert session.summary.complete
    assert session.stored().eeg()[0].recording.seconds >= 5
