"""This module holds the camera's options for the commands that run in time, and its check for `doctor`."""

from dataclasses import replace
from pathlib import Path

import click

from game.camera.setup import USES, CameraSetup, check_installed
from game.errors import GameError
from game.session.devices.camera_choice import CameraChoice

CAMERA_OPTIONS = (
    click.option(
        "--camera",
        metavar="SOURCE",
        help="none, auto, a webcam's number from 0, or a video file: a hand steers Grab-Drag-Drop, and blinks count.",
    ),
    click.option("--camera-for", type=click.Choice(USES), help="Default: as chosen in the window, or both."),
    click.option(
        "--camera-models",
        type=click.Path(exists=True, file_okay=False, resolve_path=True, path_type=Path),
        metavar="DIR",
        help="The folder with MediaPipe's model files. It is remembered.",
    ),
)


def camera_setup(source: str | None, use: str | None, models: Path | None) -> CameraSetup | None:
    """Return the setup that the three options ask for, with the remembered settings for the rest."""
    if source is None and (use or models):
        raise GameError("--camera-for and --camera-models need a camera. Add --camera auto, or a number or a file.")
    if source in (None, "none"):
        return None
    choice = CameraChoice.recall()
    if models:
        choice = replace(choice, models=str(models))
    setup = replace(choice, source=choice.source if source == "auto" else str(source), use=use or choice.use).setup
    setup.check()
    if models:
        choice.remember()
    return setup


def try_camera() -> str:
    """Say how the camera stands. One that is switched off is no problem, and is never opened."""
    choice = CameraChoice.recall()
    if not choice.on:
        try:
            check_installed()
        except GameError as error:
            return f"Switched off, and optional. {error}"
        missing = " and ".join(choice.setup.missing_models())
        needs = f"It would need {missing} in {choice.setup.models}." if missing else "Its model files are there."
        return f"Switched off (More, Camera). {needs}"
    from game.camera.camera import measure_frame_rate

    return f"The model files load, and the camera gives {measure_frame_rate(choice.setup):.0f} pictures per second."
