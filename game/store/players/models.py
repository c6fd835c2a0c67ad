"""This module stores trained models, one for each headset."""

import re
from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING, Literal

from msgspec import field

from bci.translatable import Translatable
from game.store.io.backlog import discard_waiting, list_folder, waiting_object, write_object
from game.store.io.codes import digest_code
from game.store.io.copies import copies_of, delete_with_copies, longest_copy
from game.store.io.files import data_folder
from game.store.io.mergeable import MergeableStore
from game.store.io.records import DamagedFile, Record
from game.store.sessions.stand_ins import REAL, StandIns, name_prefix, stand_ins

if TYPE_CHECKING:
    from bci.models import Model

RestKind = Literal["scanning", "moving", "still"]
"""In rest the player follows a hopping dot, follows a slow dot, or looks at a cross."""


@dataclass(frozen=True)
class Origin:
    """An origin says where a model's training data came from."""

    device: str = "unknown"
    simulated: bool = False
    session: str | None = None
    stand_ins: StandIns = REAL
    rest: RestKind = "still"


class ModelCard(Record):
    """A card holds what can be said of a model without loading it."""

    id: str
    pipeline: str
    kind: str
    classes: Sequence[str]
    channels: Sequence[str]
    accuracy: float | None
    trusted: bool
    pooled: bool
    verdict: str
    trained: str
    device: str
    simulated: bool
    session: str | None
    stand_ins: StandIns = REAL
    """It was trained with these stand-ins. Ask `ModelStore.stand_ins`, since the first release did not say."""
    rest: RestKind = "still"
    verdict_code: str | None = None
    """With `verdict_values` this gives the verdict in any language. The first release stored only the sentence."""
    verdict_values: dict[str, int | str] = field(default_factory=dict)
    eyes_accuracy: float | None = None
    """Eye movement alone scored this. It is None if that was not checked."""
    notes: Sequence[str] = ()
    """These are the model's warnings, about the eyes among others."""

    @property
    def unchecked_for_eyes(self) -> bool:
        """Return whether the model was validated before models were checked for eye movement."""
        return self.accuracy is not None and self.eyes_accuracy is None

    @property
    def trained_on(self) -> date | None:
        """Return the day of training, or None if what is stored is no day."""
        try:
            return date.fromisoformat(self.trained)
        except ValueError:
            return None

    @classmethod
    def of(cls, model: "Model", origin: Origin) -> "ModelCard":
        """Describe a model that was trained today."""
        fields = {name: getattr(model, name) for name in ("id", "pipeline", "kind", "accuracy", "trusted", "pooled")}
        fields.update(classes=list(model.classes), channels=list(model.channels), notes=list(model.notes))
        code, values = model.coded_verdict
        fields.update(verdict_code=code, verdict_values=dict(values), eyes_accuracy=model.eyes_accuracy)
        return cls(**fields, verdict=model.verdict, trained=date.today().isoformat(), **asdict(origin))

    @property
    def slot(self) -> str:
        """Return the name of the card's value. Models of one headset and one set of states replace each other."""
        headset = repr((self.device, self.simulated, sorted(self.channels), max(2, len(self.classes))))
        apart = "" if self.simulated else name_prefix(self.stand_ins)  # so that it cannot replace the player's own
        return "model-" + digest_code((apart + headset).encode())


def _path(folder: Path, model_id: str) -> Path:
    if not re.fullmatch(r"[\w-]{1,64}", str(model_id)):  # it may have come from another computer
        raise DamagedFile(folder, Translatable("it names a model {model_id!r}", model_id=model_id))
    return folder / f"{model_id}.model"


def save(folder: Path, model: "Model") -> None:
    """Write a model into a folder, under its id."""
    path = _path(folder, model.id)
    write_object(path, model, lambda: model.save(path))


def load(folder: Path, model_id: str) -> "Model":
    """Read the model of that id from a folder."""
    from bci.models import Model, load_model

    waiting = waiting_object(path := _path(folder, model_id))
    return waiting if isinstance(waiting, Model) else load_model(path if path.is_file() else longest_copy(path))


class ModelStore:
    """A model store holds the models of a player, of a study's participant, or of the whole site."""

    def __init__(
        self,
        folder: Path,
        counts: Callable[[str | None], bool] = lambda session: True,
        stand_ins_of: Callable[[str | None], StandIns] = lambda session: REAL,
    ) -> None:
        """`counts` says whether a session still belongs to the store's owner, and `stand_ins_of` who played it."""
        self._stand_ins_of = stand_ins_of
        self.folder, self._values, self._counts = folder / "models", MergeableStore(folder), counts

    def cards(self) -> list[ModelCard]:
        """Return the cards of the models that are in use, newest first."""
        cards = (self._card(name) for name in reversed(self._values.names("model-")))
        return [card for card in cards if card]

    def stand_ins(self, card: ModelCard) -> StandIns:
        """Return the stand-ins with which a model was trained."""
        return card.stand_ins | self._stand_ins_of(card.session) | stand_ins(simulated_eeg=card.simulated)

    def origin(self, card: ModelCard) -> Origin:
        """Return where a model's training data came from, for a copy of it or for a model pooled from that data."""
        return Origin(card.device, card.simulated, card.session, self.stand_ins(card), card.rest)

    def load(self, card: ModelCard) -> "Model":
        """Load the model that a card describes."""
        return load(self.folder, card.id)

    def offer(self, model: "Model", origin: Origin) -> bool:
        """Store the model, unless it is untrusted and would replace a trusted one. Return whether it was stored."""
        card = ModelCard.of(model, origin)
        old = self._card(card.slot)
        if old and old.trusted and not card.trusted and _path(self.folder, old.id) in list_folder(self.folder):
            return False
        self.put(model, origin)
        return True

    def put(self, model: "Model", origin: Origin) -> None:
        """Store the model in place of any other for its headset."""
        card = ModelCard.of(model, origin)
        save(self.folder, model)
        self._values.set(card.slot, card)

    def remove(self, card: ModelCard) -> None:
        """Delete a model and clear its card."""
        self._values.set(card.slot, None)
        discard_waiting(path := _path(self.folder, card.id))
        for folder in (self.folder, *copies_of(self.folder)):
            delete_with_copies(folder / path.name)

    def _card(self, name: str) -> ModelCard | None:
        try:
            card = self._values.get(name, ModelCard)
        except DamagedFile:
            return None
        return card if card and self._counts(card.session) else None


def site_models() -> ModelStore:
    """Return the store of the models that were pooled from this computer's players, for newcomers."""
    return ModelStore(data_folder() / "site")
