"""This module remembers the camera settings of this computer."""

from dataclasses import asdict, dataclass
from pathlib import Path

from game.camera.setup import USES, CameraSetup
from game.store.computer import recall, remember
from game.store.io.files import data_folder


@dataclass(frozen=True)
class CameraChoice:
    """A camera choice says which camera this computer uses, and for what."""

    on: bool = False
    """Sessions that are begun in the window use the camera only if this is true."""
    source: str = "0"
    use: str = "both"
    models: str = ""
    """If it is empty, the model files are in the folder `camera` of the data folder."""

    @classmethod
    def recall(cls) -> "CameraChoice":
        """Return the stored choice. A setting of the wrong type takes its default, and costs the others nothing."""
        stored, usual = recall("camera", {}), asdict(cls())
        choice = cls(**{name: stored[name] for name, like in usual.items() if type(stored.get(name)) is type(like)})
        return choice if choice.use in USES else cls()

    def remember(self) -> None:
        remember("camera", asdict(self))

    @property
    def setup(self) -> CameraSetup:
        return CameraSetup(self.source, Path(self.models) if self.models else data_folder() / "camera", self.use)
