"""These pages list the studies, create one, and run a protocol outside any study."""

from collections.abc import Callable, Sequence
from functools import partial
from itertools import combinations
from pathlib import Path

from game.screens.study.coordinating import open_site_file
from game.screens.study.people import StudyPage
from game.screens.study.visits import PickList, visit
from game.screens.therapist.base import TherapistPage
from game.store.players.player import Player
from game.store.players.roster import all_players
from game.store.studies.catalogue import all_studies
from game.store.studies.study import Study
from game.study.assignment import own_assignment
from game.study.contrast import choose_contrast
from game.study.creation import create_study
from game.study.loading import load_protocol, optional_arms, protocol_names
from game.study.outcomes import explain_outcome, outcome_names
from game.study.schema import Protocol
from game.text import tr
from game.ui.chooser import FileChooser
from game.ui.keyboard import Entry
from game.ui.page import Page
from game.ui.scene import SceneStack
from game.ui.sequence import SceneSequence
from game.ui.widgets import Button, Choice, Notice, Text, Toggle, Widget


def pick_protocol(app: SceneStack, on_pick: Callable[[str | Path], object]) -> None:
    choices = [(tr(f"study.shipped.{name}"), partial(on_pick, name)) for name in protocol_names()]
    own = FileChooser(tr("study.protocol.file"), on_pick, (".toml",))
    app.push(PickList(tr("study.protocol.title"), [*choices, (tr("study.protocol.own"), partial(app.push, own))]))


class StudiesScreen(TherapistPage):
    """This page lists the studies on this computer."""

    width = 1400

    def load(self) -> None:
        self.title, self._studies = tr("study.list.title"), all_studies()

    def build(self) -> Sequence[Widget | None]:
        return [
            *map(self._button, self._studies),
            None if self._studies else Text(tr("study.list.none")),
            Button(tr("trial.sites.open"), partial(open_site_file, self.app), icon="folder"),
        ]

    def buttons(self) -> Sequence[Widget | None]:
        alone = Button(tr("study.list.alone"), partial(pick_protocol, self.app, self._for_whom), icon="play")
        new = partial(pick_protocol, self.app, lambda source: self.app.push(NewStudy(source)))
        return [*super().buttons(), alone, Button(tr("study.list.new"), new, icon="plus", primary=not self._studies)]

    def _button(self, study: Study) -> Button:
        protocol = study.design.heading
        detail = (protocol.title or protocol.name) + tr("study.list.simulated") * bool(study.design.simulated)
        return Button(study.name, lambda: self.app.push(StudyPage(study)), detail=detail, left=True, icon="book")

    def _for_whom(self, source: str | Path) -> None:
        protocol = load_protocol(source)
        players = [(player.listed_name, partial(self._run, protocol, player)) for player in all_players()]
        self.app.push(PickList(tr("study.list.whom"), players, "" if players else tr("study.list.nobody")))

    def _run(self, protocol: Protocol, player: Player) -> None:
        self.app.push(SceneSequence(visit(player, partial(own_assignment, protocol, player))))


class NewStudy(Page):
    """This page takes a new study's name, primary outcome, extra arms and primary contrast."""

    width = 1600

    def __init__(self, source: str | Path) -> None:
        self._source, self._protocol = source, load_protocol(source)
        self.title = self._protocol.title or self._protocol.name
        self._name, self._primary = "", self._protocol.primary
        self._sites = ", ".join(self._protocol.sites or ())
        self._arms = dict.fromkeys(optional_arms(source), False)
        self._contrast = choose_contrast(self._protocol)

    def build(self) -> Sequence[Widget | None]:
        known = {name: name for name in outcome_names(self._protocol)}
        pairs = {pair: tr("outcomes.contrast.pair", first=pair[0], second=pair[1]) for pair in self._pairs()}
        return [
            Entry(tr("study.new.name"), self._name, partial(setattr, self, "_name")),
            Choice(tr("study.new.primary"), known, self._primary, partial(setattr, self, "_primary"), columns=3),
            Entry(tr("trial.sites.names"), self._sites, partial(setattr, self, "_sites"))
            if self._protocol.parallel
            else None,
            *(
                Toggle(tr("study.new.arm", arm=arm), on, partial(self._arms.__setitem__, arm))
                for arm, on in self._arms.items()
            ),
            Choice(tr("outcomes.contrast.title"), pairs, self._pair(), partial(setattr, self, "_contrast"), columns=3)
            if len(pairs) > 1
            else None,
            Text(meaning) if (meaning := explain_outcome(self._protocol, self._primary or "")) else None,
            Notice(tr("study.new.frozen")),
        ]

    def buttons(self) -> Sequence[Widget | None]:
        create = self._create if self._name and self._primary else None
        return [*super().buttons(), Button(tr("study.new.create"), create, primary=True, icon="tick")]

    def _pairs(self) -> list[tuple[str, str]]:
        """Return each pair of the arms in use. The protocol's own contrast keeps its direction."""
        own = choose_contrast(self._protocol)
        arms = [*self._protocol.arms, *(arm for arm, on in self._arms.items() if on)]
        return [own if own == pair[::-1] else pair for pair in combinations(arms, 2)]

    def _pair(self) -> tuple[str, str] | None:
        return self._contrast if self._contrast in self._pairs() else choose_contrast(self._protocol)

    def _create(self) -> None:
        protocol = load_protocol(
            self._source, [arm for arm, on in self._arms.items() if on], self._sites.replace(",", " ").split()
        )
        self.app.replace(self, StudyPage(create_study(self._name, protocol, self._primary, contrast=self._pair())))
