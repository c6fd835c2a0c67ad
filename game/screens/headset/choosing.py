"""These pages find the headsets that are sending, and remember the one that is chosen for this computer."""

import re
import sys
import threading
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import PurePath

from bci.sources import Candidate, Discovery, discover
from game.screens.headset.confirming import candidate_button, overrides_for, remember_headset
from game.screens.headset.finding import HeadsetNotFound, PutOnHeadset, details_button, steps_to_try
from game.screens.headset.overrides import open_overrides
from game.screens.headset.signal_check import HeadsetPreview
from game.session.devices.rig import Rig, RigOptions
from game.store.computer import chosen_headset
from game.text import tr, translate
from game.ui import theme
from game.ui.dialogs import MENDABLE, Working, describe_error
from game.ui.keyboard import Entry
from game.ui.layout import Row, Widget
from game.ui.page import Page
from game.ui.widgets import Button, Heading, Notice, Text

_BOARDS = (
    "muse_2", "muse_s", "muse_s_athena", "muse_2016", "cyton", "cyton_daisy", "ganglion", "ganglion_native", "unicorn",
    "crown",
)  # fmt: skip
_NAMED_BY_SERIAL_NUMBER = ("muse_2", "muse_s", "muse_s_athena", "muse_2016", "ganglion_native", "crown")


def describe_source(spec: str) -> str:
    """Return the name of a source of EEG in plain words."""
    kind, _, detail = spec.partition(":")
    if kind == "brainflow":
        board = detail.partition(",")[0]
        return tr("headset.source.board", name=tr(f"headset.direct.{board}") if board in _BOARDS else board)
    if kind == "replay":
        return tr("headset.source.replay", name=PurePath(detail).name)
    if detail:
        return tr("headset.source.stream", name=detail.replace(",id=", ", "))
    return tr(f"headset.source.{kind if kind in ('none', 'simulated') else 'auto'}")


class HeadsetPage(Page):
    """This page shows the chosen headset, and offers the others that are within reach."""

    width = 1500
    anchor = (0.5, 0.0)  # the card grows as headsets are found, and must not move what is already on it

    def __init__(self) -> None:
        self.title = tr("headset.choose.title")
        self._spec = chosen_headset()
        self._found: Discovery | None = None
        self._search()

    def enter(self) -> None:
        if self._found and not self._found.candidates:  # One may have begun to send while its signal was checked.
            self._search()
        super().enter()

    def update(self, seconds: float) -> None:
        super().update(seconds)
        if not self.searcher.is_alive():
            self.interval = None

    def build(self) -> Sequence[Widget | None]:
        chosen = self._spec != "none"
        current = tr("headset.choose.current", headset=describe_source(self._spec))
        direct = partial(self.app.push, DirectPage(self._choose))
        return [
            Notice(current, "good") if chosen else Notice(tr("headset.choose.current_none")),
            Row(
                self._option("direct", direct, self._spec.startswith(("brainflow:", "simulated"))),
                self._option("none", partial(self._choose, "none"), not chosen),
            ),
            self._wearing_button() if chosen else None,
            *self._serial_number(),
            *([Heading(tr("headset.choose.found")), *self._results()] if self._shows_streams() else []),
        ]

    def buttons(self) -> Sequence[Widget | None]:
        again = Button(tr("headset.choose.again"), self._search if self._found else None, icon="search")
        if self._spec == "none":
            return [*super().buttons(), again]
        return [
            *super().buttons(),
            again,
            Button(tr("headset.choose.settings"), partial(open_overrides, self.app, self._spec), icon="sliders"),
            Button(tr("headset.choose.check"), partial(self._choose, self._spec), primary=True),
        ]

    def _option(self, key: str, action: Callable[[], object], chosen: bool) -> Button:
        label, detail = tr(f"headset.choose.{key}"), tr(f"headset.choose.{key}_detail")
        return Button(label, action, detail=detail, chosen=chosen, icon="chosen" if chosen else "ring", left=True)

    def _wearing_button(self) -> Button:
        page = PutOnHeadset(self._spec, {"done": tr("ui.done")})
        return Button(tr("wearing.how"), partial(self.app.push, page), icon="headset", left=True)

    def _shows_streams(self) -> bool:
        """Return whether to list the streams. Beside a headset that needs none, "none is sending" would mislead."""
        return self._spec.partition(":")[0] in ("none", "lsl") or bool(self._found and self._found.candidates)

    def _results(self) -> list[Widget]:
        if self._found is None:
            return [Text(tr("headset.choose.searching"))]
        if problem := self._found.problem:
            return [Text(tr("wearing.none_found")), steps_to_try("lsl"), details_button(self.app, translate(problem))]
        return [self._candidate(candidate) for candidate in self._found.candidates]

    def _candidate(self, candidate: Candidate) -> Button:
        assert self._found
        is_only_one = [each.info.name for each in self._found.candidates].count(candidate.info.name) == 1
        chosen = self._spec == candidate.spec or (is_only_one and self._spec == f"lsl:{candidate.info.name}")
        return candidate_button(candidate, partial(self._choose, candidate.spec), chosen=chosen)

    def _serial_number(self) -> list[Widget]:
        """Offer to name a headset that BrainFlow could not otherwise tell from a neighbour's."""
        board, _, settings = self._spec.removeprefix("brainflow:").partition(",")
        serial_number = settings.removeprefix("serial_number=")
        if board not in _NAMED_BY_SERIAL_NUMBER or "=" in serial_number:
            return []
        entry = Entry(tr("headset.choose.serial_number"), serial_number, partial(self._set_serial_number, board))
        return [entry, Text(tr("headset.choose.serial_number_lead"), theme.SMALL)]

    def _set_serial_number(self, board: str, typed: str) -> None:
        serial_number = re.sub("[,=]", "", typed).strip()
        self._remember(f"brainflow:{board}" + f",serial_number={serial_number}" * bool(serial_number))

    def _search(self) -> None:
        def search() -> None:
            self._found = discover()

        self._found, self.interval = None, 0.25
        self.searcher = threading.Thread(target=search, name="search")
        self.searcher.start()

    def _choose(self, spec: str) -> None:
        if spec == "none":
            self._remember(spec)
            return
        # Loading a library or a recording takes seconds. What cannot be opened here is not remembered.
        self.app.push(Working(tr("headset.choose.opening"), lambda _: _open(spec), partial(self._preview, spec)))

    def _preview(self, spec: str, rig: Rig | Exception) -> None:
        if isinstance(rig, Exception):
            self.app.push(HeadsetNotFound(spec, describe_error(rig), {"back": tr("ui.back")}))
            return
        self.app.push(HeadsetPreview(rig))
        self._remember(spec)

    def _remember(self, spec: str) -> None:
        remember_headset(spec)
        self._spec = spec


def _open(spec: str) -> Rig | Exception:
    try:
        return Rig(RigOptions(spec, overrides=overrides_for(spec)))
    except MENDABLE as error:
        return error


class DirectPage(Page):
    """This page offers the headsets that need no other program: those that BrainFlow opens, and the simulated one."""

    width = 1500

    def __init__(self, on_pick: Callable[[str], object]) -> None:
        self.title, self._on_pick = tr("headset.direct.title"), on_pick

    def build(self) -> Sequence[Widget | None]:
        boards = [board for board in _BOARDS if (board, sys.platform) != ("unicorn", "darwin")]
        specs = {board: f"brainflow:{board}" for board in boards} | {"simulated": "simulated"}
        buttons = [Button(tr(f"headset.direct.{key}"), partial(self._pick, specs[key]), left=True) for key in specs]
        return [Text(tr("headset.direct.lead")), Row(*buttons, columns=2)]

    def _pick(self, spec: str) -> None:
        self.close()
        self._on_pick(spec)
