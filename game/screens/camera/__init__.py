"""Choosing the camera, and trying it."""

from game.screens.camera.choosing import CameraPage

__all__ = ["CameraPage"]
