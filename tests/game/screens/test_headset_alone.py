"""A player alone is shown how to wear the headset, and what to try when it is not found."""

import re
from contextlib import ExitStack

import pygame
import pytest

from bci.devices import DEVICES
from bci.errors import BciError
from bci.monitor import Status
from bci.sources import Discovery
from game.screens.headset import HeadsetPage, choosing
from game.screens.headset.wearing import draw_wearer, make_of, side_view, wearing_guide
from game.screens.player import fitting
from game.store.computer import remember, remember_device
from game.store.players.roster import add_player
from game.ui.dialogs import Question
from game.ui.pen import Pen
from game.ui.sequence import SceneSequence
from tests.game.screens.test_headset import checking, searched
from tests.support.audit import audit
from tests.support.driver import Driver
from tests.support.publishers import MUSE

JARGON = re.compile("LSL|BrainFlow|firewall", re.IGNORECASE)
CAUSE = "BrainFlow found nothing, and no LSL stream was seen. Check the firewall."


def wearer(make, sensor=None):
    surface = pygame.Surface((400, 400))
    draw_wearer(make, sensor, Pen(surface), surface.get_rect())
    return surface


@pytest.mark.parametrize("device", DEVICES)
def test_every_make_has_a_picture_and_three_steps(device):
    make = make_of("lsl", device)
    ui = Driver(Question("", "", {"ok": "OK"}, wearing_guide(make)), size=(640, 360))
    assert re.search(r"1\. .+ 2\. .+ 3\. ", ui.text)
    assert (pygame.image.tobytes(wearer(make), "RGB") == pygame.image.tobytes(wearer("unknown"), "RGB")) == (
        device == "unknown"
    )


def test_the_make_comes_from_the_sources_name_or_from_its_last_connection():
    sources = ("brainflow:muse_2", "brainflow:muse_s_athena", "brainflow:ganglion", "lsl:EmotivDataStream-EEG", "lsl")
    assert [make_of(source) for source in sources] == ["muse", "muse_s", "openbci", "emotiv", "unknown"]
    remember_device("lsl:EmotivDataStream-EEG", "insight")
    assert make_of("lsl:EmotivDataStream-EEG") == "insight"


def test_sensors_lie_in_their_order_on_the_drawn_head():
    assert sorted(["O1", "AF7", "T7", "F7", "P7"], key=side_view) == ["AF7", "F7", "T7", "P7", "O1"]
    assert side_view("Cz")[1] < side_view("C3")[1] < side_view("T7")[1] < side_view("TP9")[1]
    assert side_view("TP10") == side_view("TP9")
    assert side_view("Ch1") is None


@pytest.mark.parametrize(("channel", "side"), [(0, "left"), (3, "right")])
def test_the_check_points_to_a_sensor_that_has_lost_contact(channel, side):
    ui, source, _ = checking(MUSE)
    ui.wait(2)
    assert "Move this sensor" not in ui.text
    source.spoil = lambda data: data[channel].fill(1000)
    ui.wait(4)
    assert f"Move this sensor, on your {side}" in ui.text


def test_a_search_that_fails_gives_plain_steps_and_offers_to_play_without_it(monkeypatch):
    ui, _, pressed = checking(device="keys")
    monkeypatch.setattr(ui.page._headset, "poll", list)
    ui.page.monitor.status = Status("connecting", problem=CAUSE)
    ui.wait()
    audit(ui)
    assert "1. Check that the headset is charged" in ui.text
    assert not JARGON.search(ui.text)
    assert ui.page.focused.name == "Play without it"
    ui.press("Details")
    assert "firewall" in ui.text
    ui.send("back")
    ui.press("Play without it")
    assert pressed == ["drop", "without"]


def test_a_headset_that_cannot_be_opened_can_be_tried_again_or_left(monkeypatch):
    asked, real = [], fitting.Rig

    class Refusing(real):
        def __init__(self, options):
            asked.append(options.eeg)
            if options.eeg != "none":
                raise BciError(CAUSE)
            super().__init__(options)

    monkeypatch.setattr(fitting, "Rig", Refusing)
    remember("headset", "brainflow:crown")
    with ExitStack() as closing:
        ui = Driver(SceneSequence(fitting.fitted_rig(add_player("Ada"), closing)))
        assert "two arms" in ui.text
        for name in ("It is on", "Try again"):
            ui.press(name)
            assert "was not found" in ui.text
            assert not JARGON.search(ui.text)
        ui.press("Play without it")
    assert asked == ["brainflow:crown", "brainflow:crown", "none"]


@pytest.mark.parametrize("source", ["simulated", "replay:a.edf", "brainflow:muse_2", "lsl:Muse"])
def test_only_a_missing_stream_is_said_not_to_be_sending(monkeypatch, source):
    monkeypatch.setattr(choosing, "discover", lambda: Discovery([], CAUSE))
    remember("headset", source)
    ui = searched(Driver(HeadsetPage()))
    assert ("No headset is sending" in ui.text) == source.startswith("lsl")
    assert not JARGON.search(ui.text)
