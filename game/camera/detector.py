"""This module wraps MediaPipe's hand and face landmarkers."""

import math
from contextlib import ExitStack
from typing import Any

from bci.installation import extra_advice
from bci.translatable import Translatable
from game.camera.landmarks import Hand, Landmarks
from game.camera.setup import CameraSetup, download_address
from game.camera.video_files import Pixels
from game.errors import GameError

_EYES = ((33, 160, 158, 133, 153, 144), (362, 385, 387, 263, 373, 380))
"""These are the eyes' points in the face mesh, in the order of `Landmarks.eyes`."""
_MAX_MODEL_BYTES = 200 * 10**6


class Detector:
    """A detector finds the landmarks of a hand and of the eyes in the successive pictures of one video."""

    def __init__(self, setup: CameraSetup) -> None:
        setup.check()
        self._mediapipe = _load_mediapipe()
        with ExitStack() as opened:
            self._landmarkers = {job: opened.enter_context(self._load_landmarker(setup, job)) for job in setup.jobs}
            self.close = opened.pop_all().close
        self._stamp = 0

    def detect(self, time: float, pixels: Pixels, *, hand: bool) -> Landmarks:
        """Return the picture's landmarks. A hand costs more than a face, so it is looked for only if `hand` is set."""
        self._stamp = max(self._stamp + 1, round(1000 * time))
        image = self._mediapipe.Image(self._mediapipe.ImageFormat.SRGB, pixels)
        return Landmarks(time, self._hand(image) if hand else None, self._eyes(image))

    def _hand(self, image: Any) -> Hand | None:
        found = self._run_landmarker("hand", image)
        if not (found and found.hand_landmarks):
            return None
        places = [(point.x, point.y) for point in found.hand_landmarks[0]]
        shape = [(point.x, point.y, point.z) for point in found.hand_world_landmarks[0]]
        return Hand(places, shape) if math.isfinite(sum(map(sum, [*places, *shape]))) else None

    def _eyes(self, image: Any) -> list[list[tuple[float, float]]] | None:
        found = self._run_landmarker("blinks", image)
        if not (found and found.face_landmarks):
            return None
        face = found.face_landmarks[0]
        return [[(face[index].x * image.width, face[index].y * image.height) for index in eye] for eye in _EYES]

    def _run_landmarker(self, job: str, image: Any) -> Any:
        return self._landmarkers[job].detect_for_video(image, self._stamp) if job in self._landmarkers else None

    def _load_landmarker(self, setup: CameraSetup, job: str) -> Any:
        tasks, path = self._mediapipe.tasks, setup.model_file(job)
        name = "HandLandmarker" if job == "hand" else "FaceLandmarker"
        assert path
        try:
            if not 0 < path.stat().st_size < _MAX_MODEL_BYTES:
                raise ValueError("its size is wrong")
            # As bytes, since MediaPipe cannot open every path that Windows allows.
            model = tasks.BaseOptions(model_asset_buffer=path.read_bytes())
            options = getattr(tasks.vision, f"{name}Options")(model, running_mode=tasks.vision.RunningMode.VIDEO)
            return getattr(tasks.vision, name).create_from_options(options)
        except (OSError, RuntimeError, ValueError) as error:
            cause = str(error).partition("\n")[0][:150].rstrip(". ")
            raise GameError(
                Translatable(
                    "{path} cannot be used ({cause}). Get it again from {download_address}",
                    path=path,
                    cause=cause,
                    download_address=download_address(job),
                )
            ) from error


def _load_mediapipe() -> Any:
    try:
        import mediapipe
    except (ImportError, OSError) as error:
        raise GameError(
            Translatable(
                "MediaPipe cannot be loaded ({error}). {install} On Linux it also needs libGL and PortAudio (the "
                "packages libgl1 and libportaudio2).",
                error=error,
                install=extra_advice("camera"),
            )
        ) from error
    return mediapipe
