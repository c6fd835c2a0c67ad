"""Trained models on disk, one a headset."""

import hashlib
import re
from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING

from game.store.io.files import DamagedFile, data_folder
from game.store.io.mergeable import MergeableStore
from game.store.players.settings import Stored

if TYPE_CHECKING:
    from bci.models import Model


@dataclass(frozen=True)
class Origin:
    """Where a model's training data came from."""

    device: str = "unknown"
    simulated: bool = False
    session: str | None = None


@dataclass(frozen=True)
class ModelCard(Stored):
    """What can be said of a model without loading it."""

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

    @classmethod
    def of(cls, model: "Model", origin: Origin) -> "ModelCard":
        facts = {name: getattr(model, name) for name in ("id", "pipeline", "kind", "accuracy", "trusted", "pooled")}
        facts.update(classes=list(model.classes), channels=list(model.channels))
        return cls(**facts, verdict=model.verdict, trained=date.today().isoformat(), **asdict(origin))

    @property
    def slot(self) -> str:
        """Models of one headset and one set of states replace each other."""
        headset = repr((self.device, self.simulated, sorted(self.channels), max(2, len(self.classes))))
        return "model-" + hashlib.sha256(headset.encode()).hexdigest()[:12]


def _path(folder: Path, model_id: str) -> Path:
    if not re.fullmatch(r"[\w-]{1,64}", str(model_id)):  # it may have come from another computer
        raise DamagedFile(folder, f"it names a model {model_id!r}")
    return folder / f"{model_id}.model"


def save(folder: Path, model: "Model") -> None:
    folder.mkdir(parents=True, exist_ok=True)
    model.save(_path(folder, model.id))


def load(folder: Path, model_id: str) -> "Model":
    from bci.models import load_model

    return load_model(_path(folder, model_id))


class ModelStore:
    def __init__(self, folder: Path, counts: Callable[[str | None], bool] = lambda session: True) -> None:
        """`counts` says whether a session still belongs to the shelf's owner."""
        self.folder, self._facts, self._counts = folder / "models", MergeableStore(folder), counts

    def cards(self) -> list[ModelCard]:
        """Newest first."""
        cards = (self._card(name) for name in reversed(self._facts.names("model-")))
        return [card for card in cards if card]

    def load(self, card: ModelCard) -> "Model":
        return load(self.folder, card.id)

    def offer(self, model: "Model", origin: Origin) -> bool:
        """Store the model, unless it is untrusted and would replace a trusted one."""
        card = ModelCard.of(model, origin)
        old = self._card(card.slot)
        if old and old.trusted and not card.trusted and _path(self.folder, old.id).is_file():
            return False
        self.put(model, origin)
        return True

    def put(self, model: "Model", origin: Origin) -> None:
        card = ModelCard.of(model, origin)
        save(self.folder, model)
        self._facts.set(card.slot, asdict(card))

    def remove(self, card: ModelCard) -> None:
        self._facts.set(card.slot, None)
        _path(self.folder, card.id).unlink(missing_ok=True)

    def _card(self, name: str) -> ModelCard | None:
        try:
            card = self._facts.get(name, ModelCard.from_json)
        except DamagedFile:
            return None
        return card if card and self._counts(card.session) else None


def site_shelf() -> ModelStore:
    """Models pooled from this computer's players, for newcomers."""
    return ModelStore(data_folder() / "site")
