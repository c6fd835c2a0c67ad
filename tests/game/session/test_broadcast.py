"""What another recorder receives over loopback LSL."""

import json
import time
from dataclasses import replace

import numpy as np
import pylsl
import pytest

import bci
from game.rules.base import BotTraits
from game.session.devices.rig import Rig, RigOptions
from game.session.plans.play import PlayOptions, play_plan
from game.session.running import run_headless
from game.session.session import Session
from game.store.players.models import Origin
from game.store.players.roster import add_player
from game.store.sessions.events import SignalBack
from tests.support.publishers import EMOTIV, MUSELSL, Stage
from tests.support.scripted import simulated_blocks

FRAME = 1 / 60


def recorder(*names):
    found = {info.name(): info for info in pylsl.resolve_streams(1.0)}
    inlets = {name.removeprefix("Barnstorm-"): pylsl.StreamInlet(found[name], recover=False) for name in names}
    for inlet in inlets.values():
        inlet.open_stream(5)
    return lambda: {name: inlet.pull_chunk(0.2, 10_000) for name, inlet in inlets.items()}


def broadcast(*, blind):
    player = add_player("Ann")
    player.models.offer(bci.train(simulated_blocks({"low": 0.1, "high": 0.9})), Origin("simulated", simulated=True))
    with Rig(RigOptions("simulated", 1, BotTraits(9), headless=True, broadcast=True)) as rig:
        received = recorder(*(f"Barnstorm-{name}" for name in ("events", "markers", "engagement", "level")))
        session = Session(replace(play_plan(player, PlayOptions(minutes=1, level=2)), blind=blind), player, rig)
        run_headless(session)
        streams = {name: samples for name, (samples, _) in received().items()}
    return session.summary, [json.loads(text) for (text,) in streams["events"]], streams


def test_a_recorder_gets_the_events_estimates_and_levels_of_the_session():
    summary, events, streams = broadcast(blind=False)
    codes = [code for _, code, _ in streams["markers"]]
    assert [codes.count(code) for code in (1, 2, 3)] == [summary.collected, summary.missed, summary.hits]
    assert [level for (level,) in streams["level"]] == [2, *summary.levels]
    assert {code - 100 for code in codes if code > 100} == {2, *summary.levels} != {2}
    assert np.nanmean(streams["engagement"]) == pytest.approx(summary.eeg.mean_engagement, abs=1e-5)
    assert [event["level"] for event in events if event["type"] == "decision"] == summary.levels
    assert events[-1] == {"type": "end", "ending": "finished"}
    assert "Ann" not in str(events)


def test_nothing_of_mode_level_or_reasons_is_sent_while_blind():
    summary, events, streams = broadcast(blind=True)
    assert streams["level"] == []
    assert max(code for _, code, _ in streams["markers"]) < 100
    assert {event["type"] for event in events} == {"block", "block_end", "outcome", "end"}
    assert {key for event in events for key in event} == {"type", "index", "kind", "name", "complete", "ending"}
    assert sum(event.get("kind") == "success" for event in events) == summary.collected > 0


def test_events_and_eeg_line_up_within_a_frame_on_record_and_for_a_recorder():
    """Each headset sends its sample numbers, so its signal tells when a sample was truly taken."""

    def count(numbers, _, n_channels):
        return np.tile(numbers + 1.0, (n_channels, 1))

    player, happened = add_player("Ann"), []
    with Stage() as publish, Rig(RigOptions("lsl:Muse", 1, BotTraits(4), headless=True, broadcast=True)) as rig:
        ours, theirs = publish(MUSELSL.but(signal=count)), publish(EMOTIV.but(signal=count, offset=0))
        rig.headset.monitor.connect()
        received = recorder("Barnstorm-markers", EMOTIV.name)
        session = Session(play_plan(player, PlayOptions(minutes=1)), player, rig)
        for tick in range(120):
            time.sleep(FRAME)
            session.tick()
            if tick % 10 == 0 and 20 <= tick < 90:
                before = time.perf_counter()
                session.log(SignalBack())
                happened.append((before, time.perf_counter()))
        session.close()
        streams = received()

    def errors(times, sample_times, values, publisher):
        shown = publisher.start + (np.interp(times, sample_times, values) - 1) / publisher.program.sfreq
        return np.abs(shown - np.clip(shown, *np.transpose(happened)))

    (stretch,) = session.stored().eeg()
    logged = [event.t for event in session.stored().events() if isinstance(event, SignalBack)]
    assert errors(logged, stretch.times, stretch.recording.data[0], ours).max() < FRAME

    (markers, stamps), (samples, sample_stamps) = map(np.array, streams["markers"]), streams[EMOTIV.name]
    marked = markers[:, 1] == 24
    assert errors(stamps[marked], sample_stamps, np.array(samples)[:, 3], theirs).max() < FRAME
    assert markers[:, 0] - stamps == pytest.approx(time.time() - pylsl.local_clock(), abs=FRAME)
