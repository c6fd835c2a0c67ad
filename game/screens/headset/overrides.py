"""Here the user corrects how a headset is read: mains, units, rate and channel names."""

import time
from collections.abc import Sequence
from contextlib import closing, suppress
from dataclasses import replace
from functools import partial
from typing import Any

from bci.devices import Overrides
from bci.errors import BciError
from bci.sources import open_source
from game.store.computer import recall_overrides, remember_overrides
from game.text import tr
from game.ui import theme
from game.ui.dialogs import Working
from game.ui.keyboard import Entry
from game.ui.layout import Widget
from game.ui.page import Page
from game.ui.scene import SceneStack
from game.ui.widgets import Button, Choice, Heading, Notice, Stepper, Text

_RATES = (None, 125, 128, 200, 220, 250, 256, 300, 500, 512, 1000, 1024, 2000, 2048)
_UNITS = {"uV": "µV", "mV": "mV", "V": "V"}


def open_overrides(app: SceneStack, spec: str) -> None:
    """Ask the headset for its channels, and then show the page of overrides."""
    title = tr("headset.settings.reading")
    app.push(Working(title, lambda _: _channels_sent(spec), lambda found: app.push(OverridesPage(spec, found))))


def _channels_sent(spec: str) -> Sequence[str]:
    unnamed = replace(recall_overrides(spec) or Overrides(), channels=None)
    with suppress(BciError):
        if source := open_source(spec, clock=time.perf_counter, overrides=unnamed):
            with closing(source):
                return source.open().channels
    return ()


class OverridesPage(Page):
    """This page edits one source's overrides, and remembers each change at once.

    `found` names the EEG channels as the headset sends them, if it is sending.
    """

    width = 1600

    def __init__(self, spec: str, found: Sequence[str]) -> None:
        self.title, self._spec, self._found = tr("headset.settings.title"), spec, tuple(found)
        self._overrides = recall_overrides(spec) or Overrides()

    def build(self) -> Sequence[Widget | None]:
        now, automatic = self._overrides, {None: tr("headset.settings.automatic")}
        mains = {rate: _hertz(rate) for rate in (None, 50, 60)}
        names: list[Widget] = [
            Entry(tr("headset.settings.channel", number=row + 1), name.strip("-"), partial(self._rename, row))
            for row, name in enumerate(self._names)
        ]
        return [
            Text(tr("headset.settings.lead")),
            Choice(tr("headset.settings.mains"), mains, now.mains, partial(self._set, "mains")),
            Choice(tr("headset.settings.units"), {**automatic, **_UNITS}, now.units, partial(self._set, "units")),
            Stepper(tr("headset.settings.rate"), _RATES, now.sfreq, partial(self._set, "sfreq"), _hertz),
            Heading(tr("headset.settings.names")),
            Text(tr("headset.settings.names_lead"), theme.SMALL) if names else None,
            *(names or [Notice(tr("headset.settings.unreachable"))]),
        ]

    def buttons(self) -> Sequence[Widget | None]:
        reset = Button(tr("headset.settings.reset"), partial(self._save, Overrides()))
        return [reset, Button(tr("ui.done"), self.back, primary=True, icon="tick")]

    @property
    def _names(self) -> tuple[str, ...]:
        given = tuple(self._overrides.channels or ())
        return given if len(given) == len(self._found) else self._found

    def _rename(self, row: int, name: str) -> None:
        names = (*self._names[:row], name or "-", *self._names[row + 1 :])
        self._set("channels", None if names == self._found else names)

    def _set(self, name: str, value: Any) -> None:
        self._save(replace(self._overrides, **{name: value}))

    def _save(self, overrides: Overrides) -> None:
        remember_overrides(self._spec, overrides)
        self._overrides = overrides


def _hertz(rate: float | None) -> str:
    return tr("headset.settings.hertz", rate=rate) if rate else tr("headset.settings.automatic")
