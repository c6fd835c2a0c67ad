"""On these screens a person chooses the camera and tries it."""

from game.screens.camera.choosing import CameraPage

__all__ = ["CameraPage"]
