"""This module remembers the camera settings of this computer."""

from dataclasses import asdict, dataclass
from pathlib import Path

from game.camera.setup import USES, CameraSetup
from game.store.computer import recall, remember
from game.store.io.files import data_folder


@dataclass(frozen=True)
class CameraChoice:
    on: bool = False
    """Whether sessions that are begun in the window use it."""
    source: str = "0"
    use: str = "both"
    models: str = ""
    """Empty for the folder `camera` of the data folder."""

    @classmethod
    def recall(cls) -> "CameraChoice":
        stored, usual = recall("camera", {}), asdict(cls())
        stored = stored if isinstance(stored, dict) else {}
        choice = cls(**{name: stored[name] for name, like in usual.items() if type(stored.get(name)) is type(like)})
        return choice if choice.use in USES else cls()

    def remember(self) -> None:
        remember("camera", asdict(self))

    @property
    def setup(self) -> CameraSetup:
        return CameraSetup(self.source, Path(self.models) if self.models else data_folder() / "camera", self.use)
