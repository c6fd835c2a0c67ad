"""`barnstorm monitor` shows the signal check and the live estimate, and records them."""

import math
import statistics
from collections import Counter, defaultdict
from contextlib import suppress
from functools import partial
from typing import Any

import click

from bci.sources import SourceInfo
from game.cli.options import SessionOptions, opened_player, with_session_options
from game.cli.output import Progress, emit, json_option, say, table
from game.cli.unsaved import require_saved, warn_if_not_kept
from game.session.devices.headset import Headset
from game.session.plans.monitoring import monitor_plan
from game.session.running import run_headless
from game.session.session import Session
from game.store.io.records import to_plain
from game.store.players.roster import unkept_player
from game.store.sessions.events import EegWindow, Event, SignalLost

_DEFAULT_STEPPED_MINUTES = 1.0
"""A source that runs faster than real time ends by itself, since nobody could stop it at a chosen moment."""


@click.command()
@click.option("--player", "name", metavar="ID", help="Whose model to use, and where to keep the recording.")
@with_session_options
@json_option
def monitor(name: str | None, session_options: SessionOptions, as_json: bool) -> None:
    """Check the signal and show live engagement, while the person does anything else."""
    with (
        session_options.needing_eeg().rig() as rig,
        unkept_player("Guest") if name is None else opened_player(name) as player,
    ):
        minutes = session_options.minutes or (_DEFAULT_STEPPED_MINUTES if rig.stepped else None)
        assert rig.headset and rig.headset.info  # the rig has connected, or has been refused
        say(_format_connection(rig.headset.info))
        watch = _SignalSummary(rig.headset, narrate=rig.headless and not rig.stepped)
        with Session(monitor_plan(minutes and 60 * minutes), player, rig) as session:
            session.listeners.append(partial(watch, session))
            warn_if_not_kept(session)
            _run(session, kept=name is not None)
        result = {"session": str(session.folder) if name else None, **watch.result(session)}
        require_saved(session)
    emit(result, _format_result(result), as_json)


def _run(session: Session, *, kept: bool) -> None:
    if not session.rig.headless:
        from game.screens.app import show
        from game.screens.headset import MonitorPage

        show(MonitorPage(session, kept=kept), session.player.comfort)
        return
    if session.plan.seconds is None:
        say("Press Ctrl+C to finish.")
    with suppress(KeyboardInterrupt):
        run_headless(session, Progress("Monitor") if session.rig.stepped else None)


class _SignalSummary:
    """This listens to the session, gathers each channel's states, and can print each second as it passes."""

    def __init__(self, headset: Headset, *, narrate: bool) -> None:
        self._headset, self._narrate = headset, narrate
        self._states: defaultdict[str, Counter[str]] = defaultdict(Counter)
        self._snr: defaultdict[str, Counter[float]] = defaultdict(Counter)
        self._shares: Counter[str] = Counter()
        self._gaps = 0
        self._model_notes: tuple[str, ...] = ()

    def __call__(self, session: Session, event: Event) -> None:
        window, info = session.eeg.window, self._headset.info
        if isinstance(event, EegWindow) and window and info:
            for name, state, snr in zip(info.channels, window.states, window.snr, strict=False):
                self._states[name][state] += 1
                if math.isfinite(snr):
                    self._snr[name][round(snr, 1)] += 1
            notes = self._headset.monitor.status.model_notes
            if notes and notes != self._model_notes:
                self._model_notes = notes
                say(" ".join(notes))
            self._shares.update(event.probabilities or {})
            if self._narrate:
                say(f"{event.t:5.0f} s  {self._reading(event, info)}")
        elif isinstance(event, SignalLost):
            self._gaps += 1
            say(f"{event.t:5.0f} s  {event.problem or 'The signal is too poor to use.'}")

    def result(self, session: Session) -> dict[str, Any]:
        info, model, total = self._headset.info, self._headset.model, self._shares.total()
        assert info
        return {
            **{name: getattr(info, name) for name in ("channels", "sfreq", "device", "notes")},
            "seconds": session.summary.seconds,
            "eeg": to_plain(session.summary.eeg),
            "gaps": self._gaps,
            "quality": {name: self._quality(name) for name in self._states},
            "probabilities": {name: share / total for name, share in self._shares.items()} or None,
            "validated": model.trusted if model else None,
            "no_model": self._headset.no_model,
            "model_notes": list(self._model_notes),
        }

    def _quality(self, name: str) -> dict[str, Any]:
        states, snr = self._states[name], self._snr[name]
        return {
            "state": states.most_common(1)[0][0],
            "good": states["good"] / states.total(),
            "snr": round(statistics.median(snr.elements()), 2) if snr else None,
        }

    def _reading(self, event: EegWindow, info: SourceInfo) -> str:
        model = self._headset.model
        bad = [f"{name} {state}" for row, name in enumerate(info.channels) if (state := event.bad.get(str(row)))]
        words = ["usable" if event.usable else "unusable", ", ".join(bad[:6]) + " …" * bool(bad[6:])]
        if model and event.engagement is not None:
            words[0] = _format_estimate(event.engagement, event.probabilities or {}, model.trusted)
        return "  ".join(filter(None, words))


def _format_connection(info: SourceInfo) -> str:
    channels = ", ".join(info.channels)
    return " ".join([f"{info.name}: {len(info.channels)} channels at {info.sfreq:g} Hz ({channels}).", *info.notes])


def _format_estimate(engagement: float, probabilities: dict[str, float], validated: bool) -> str:
    shares = probabilities if len(probabilities) > 2 else {"engagement": engagement}
    return ", ".join(f"{name} {share:.2f}" for name, share in shares.items()) + " (unvalidated)" * (not validated)


def _format_result(result: dict[str, Any]) -> str:
    eeg = result["eeg"]
    rows = [
        (name, each["state"], f"{each['good']:.0%}", "-" if each["snr"] is None else f"{each['snr']:.1f}")
        for name, each in result["quality"].items()
    ]
    if eeg["mean_engagement"] is None:
        estimate = f"No estimate. {result['no_model'] or ''}".strip()
    else:
        estimate = f"Mean: {_format_estimate(eeg['mean_engagement'], result['probabilities'], result['validated'])}."
    return "\n".join(
        [
            table(("Channel", "Mostly", "Good", "SNR (dB)"), rows),
            f"{'Simulated ' * eeg['simulated']}EEG: {eeg['usable']} of {eeg['windows']} windows usable. {estimate}",
            f"Saved in {result['session']}" if result["session"] else "Nothing was kept. Give --player to record.",
        ]
    )
