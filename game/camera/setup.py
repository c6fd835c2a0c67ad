"""This module describes and checks a camera's setup, and is light to import."""

import platform
import sys
from dataclasses import dataclass
from importlib import metadata
from pathlib import Path

from bci.installation import extra_advice
from bci.translatable import Translatable
from game.errors import GameError

USES = ("both", "hand", "blinks")
MEDIAPIPE = "0.10.32"
"""Later releases send usage metrics to their publisher, and have no switch for it."""
_MODELS = {"hand": "hand_landmarker", "blinks": "face_landmarker"}
_PUBLISHED = "https://storage.googleapis.com/mediapipe-models/{0}/{0}/float16/1/{0}.task"


@dataclass(frozen=True)
class CameraSetup:
    """A setup says which camera to use, what for, and where MediaPipe's model files are."""

    source: str
    """The source is a webcam's number, from 0, or the path of a video file."""
    models: Path
    use: str = "both"

    @property
    def number(self) -> int | None:
        """Return the webcam's number, or None for a file."""
        return int(self.source) if self.source.isdecimal() and len(self.source) < 3 else None

    @property
    def jobs(self) -> tuple[str, ...]:
        """Return what is to be detected: "hand", "blinks" or both."""
        return tuple(_MODELS) if self.use == "both" else (self.use,)

    def model_file(self, job: str) -> Path | None:
        """Return the job's newest model file, also under the name that a browser gives a second download."""
        try:
            paths = [path for path in self.models.iterdir() if path.name.lower().startswith(_MODELS[job])]
            files = [path for path in paths if path.suffix.lower() == ".task" and path.is_file()]
            return max(files, key=lambda path: path.stat().st_mtime, default=None)
        except OSError:
            return None

    def missing_models(self) -> dict[str, str]:
        """Return the name of each missing model file, with its address at its publisher."""
        return {f"{_MODELS[job]}.task": download_address(job) for job in self.jobs if self.model_file(job) is None}

    def check(self) -> None:
        """Raise `GameError` unless MediaPipe and the model files are there."""
        check_installed()
        if missing := self.missing_models():
            first, *others = missing
            files = Translatable("{first} and no {second}", first=first, second=others[0]) if others else first
            addresses = " ".join(missing.values())
            raise GameError(
                Translatable(
                    "The camera found no {files} in {models}. Get the model files from their publisher and put "
                    "them there, or choose their folder (More, Camera; or --camera-models). Download: {addresses}",
                    files=files,
                    models=self.models,
                    addresses=addresses,
                )
            )


def download_address(job: str) -> str:
    """Return where the job's model file is published. Barnstorm itself never fetches it."""
    return _PUBLISHED.format(_MODELS[job])


def check_installed() -> None:
    """Raise `GameError` unless the one release of MediaPipe that we accept is installed."""
    try:
        found = metadata.version("mediapipe")
    except metadata.PackageNotFoundError as error:
        if (sys.platform, platform.machine()) == ("darwin", "x86_64"):
            raise GameError(
                Translatable("The camera cannot be used on a Mac with an Intel processor. All else works without it.")
            ) from error
        raise GameError(
            Translatable(
                "The camera needs the extra `camera`, which is not installed. {install}", install=extra_advice("camera")
            )
        ) from error
    if found != MEDIAPIPE:
        raise GameError(
            Translatable(
                "The camera needs MediaPipe {mediapipe}, which sends nothing from this computer, but {found} is "
                "installed. {install}",
                mediapipe=MEDIAPIPE,
                found=found,
                install=extra_advice("camera"),
            )
        )
