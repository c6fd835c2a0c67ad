"""This module joins a monitor to the stored model that suits whatever it connects to."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

from bci.errors import BciError
from bci.monitor import Monitor, Window
from bci.sources.base import Clock, Source, SourceInfo
from bci.translatable import Translatable
from game.errors import GameError
from game.store.players.models import ModelCard, ModelStore, RestKind, site_models
from game.store.sessions.stand_ins import REAL, StandIns, stand_ins

if TYPE_CHECKING:
    from bci.models import Model


class _Candidate(NamedTuple):
    """A candidate is a loaded model that may suit the headset."""

    card: ModelCard
    model: "Model"
    stand_ins: StandIns


class Headset:
    """A headset is a monitor of the signal, together with the model that reads it."""

    def __init__(self, source: Source, clock: Clock, *, stepped: bool, bot: bool = False) -> None:
        self.monitor = Monitor(source, None, clock=clock)
        self.model: Model | None = None
        self.needs_rest = False
        """The model is pooled from other people, and says nothing until it is re-centred on this one."""
        self.rest_kind: RestKind = "still"
        """The model was trained with this kind of rest, so a rest that re-centres it must be the same."""
        self.no_model: str | None = None
        """This says in words why there is no model."""
        self._stepped, self._started, self._bot = stepped, False, bot
        self._candidates: list[_Candidate] = []
        self._unreadable: str | None = None
        self._chosen_for: SourceInfo | None = None

    @property
    def info(self) -> SourceInfo | None:
        return self.monitor.status.info

    @property
    def stand_ins(self) -> StandIns:
        """Return what stands in for the player's EEG, if the connected source is simulated or played back."""
        info = self.info
        return stand_ins(simulated_eeg=info.simulated, replayed_eeg=info.replayed) if info else REAL

    @property
    def has_trusted_model(self) -> bool:
        return bool(self.model and self.model.trusted and not self.needs_rest)

    def load_models(self, model_store: ModelStore, *, newest: bool = False, site: bool = True) -> None:
        """Load the models before play, which would otherwise stutter. Trusted ones come first, unless `newest`."""
        cards = [
            (card, each) for each in ((model_store, site_models()) if site else (model_store,)) for card in each.cards()
        ]
        if not newest:
            cards.sort(key=lambda pair: not pair[0].trusted)
        if [card for card, _ in cards] == [candidate.card for candidate in self._candidates]:
            return  # and the model stays as a rest has re-centred it
        self._candidates, self._chosen_for, self._unreadable = [], None, None
        for card, each in cards:
            try:
                self._candidates.append(_Candidate(card, each.load(card), each.stand_ins(card)))
            except (BciError, GameError, OSError) as error:
                self._unreadable = Translatable("A stored model could not be opened: {error}", error=error)

    def use(self, model: "Model | None") -> None:
        """Take this model for the headset that is connected now."""
        self.model, self.needs_rest, self._chosen_for = model, False, self.info
        self.monitor.set_model(model)

    def poll(self) -> Sequence[Window]:
        if self._stepped:
            self.monitor.step()
        elif not self._started:
            self.monitor.start()
            self._started = True
        info, before = self.info, self._chosen_for
        if info and (before is None or _montage(info) != _montage(before)):
            self._choose(info)
        return self.monitor.poll()

    def close(self) -> None:
        self.monitor.stop()

    def _choose(self, info: SourceInfo) -> None:
        self.use(None)
        self.no_model = self._unreadable or Translatable("This player has no model for this headset yet.")
        # EEG that is nobody's makes the session a trial, in which a model may be one that a bot trained.
        allowed = self.stand_ins | stand_ins(bot=self._bot or bool(self.stand_ins))
        for card, model, trained_with in self._candidates:
            if not (_same_headset(card, info) and trained_with <= allowed):
                continue
            try:
                model.stream(info.channels, info.sfreq)
            except BciError as refusal:
                self.no_model = str(refusal)
                continue
            if not card.pooled:
                self.use(model)
            self.model, self.needs_rest, self.no_model = model, card.pooled, None
            self.rest_kind = card.rest
            return


def _montage(info: SourceInfo) -> tuple[object, ...]:
    return info.device, info.channels, info.sfreq, info.simulated


def _same_headset(card: ModelCard, info: SourceInfo) -> bool:
    """Return whether a model may serve a source. Makes differ despite equal sensors, and simulated EEG is nobody's."""
    same_make = card.device == info.device or "unknown" in (card.device, info.device)
    return card.simulated == info.simulated and (same_make or set(card.channels) == set(info.channels))
