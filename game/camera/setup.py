"""Which camera, what for, and where MediaPipe's model files are. It is light to import."""

from dataclasses import dataclass
from importlib import metadata
from pathlib import Path

from game.errors import GameError

USES = ("both", "hand", "blinks")
MEDIAPIPE = "0.10.32"
"""Later releases send usage metrics to their publisher, and have no switch for it."""
PUBLISHER = "https://ai.google.dev/edge/mediapipe/solutions/vision"
INSTALL = 'In Barnstorm\'s folder, run: pip install ".[camera]"'
_MODELS = {"hand": "hand_landmarker", "blinks": "face_landmarker"}
_MOST_CAMERAS = 64


@dataclass(frozen=True)
class CameraSetup:
    source: str
    """A webcam's number, from 0, or the path of a video file."""
    models: Path
    use: str = "both"

    @property
    def number(self) -> int | None:
        """None for a file."""
        digits = self.source.isascii() and self.source.isdigit() and len(self.source) < 3
        return int(self.source) if digits and int(self.source) < _MOST_CAMERAS else None

    @property
    def jobs(self) -> tuple[str, ...]:
        return tuple(_MODELS) if self.use == "both" else (self.use,)

    def model_file(self, job: str) -> Path | None:
        """Also as a browser names a second download."""
        try:
            paths = [path for path in self.models.iterdir() if path.name.lower().startswith(_MODELS[job])]
            files = [path for path in paths if path.suffix.lower() == ".task" and path.is_file()]
            return max(files, key=lambda path: path.stat().st_mtime, default=None)
        except OSError:
            return None

    def missing_models(self) -> list[str]:
        return [f"{_MODELS[job]}.task" for job in self.jobs if self.model_file(job) is None]

    def check(self) -> None:
        check_installed()
        if missing := self.missing_models():
            raise GameError(
                f"The camera needs {' and '.join(missing)}, and {self.models} does not hold "
                f"{'them' if len(missing) > 1 else 'it'}. Get the model files from their publisher ({PUBLISHER}) "
                "and put them there, or choose their folder (More, Camera; or --camera-models)."
            )


def check_installed() -> None:
    try:
        found = metadata.version("mediapipe")
    except metadata.PackageNotFoundError as error:
        raise GameError(f"The camera needs the extra `camera`, which is not installed. {INSTALL}") from error
    if found != MEDIAPIPE:
        raise GameError(
            f"The camera needs MediaPipe {MEDIAPIPE}, which sends nothing from this computer, but {found} is "
            f"installed. {INSTALL}"
        )
