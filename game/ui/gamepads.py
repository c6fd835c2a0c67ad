"""This module reads game controllers, which may be plugged in at any time.

One that SDL does not know is read as a plain joystick.
"""

from contextlib import suppress
from typing import Any

import pygame
from pygame._sdl2 import controller

_BUTTONS = {
    pygame.CONTROLLER_BUTTON_A: "select",
    pygame.CONTROLLER_BUTTON_X: "select",
    pygame.CONTROLLER_BUTTON_Y: "read",
    pygame.CONTROLLER_BUTTON_B: "back",
    pygame.CONTROLLER_BUTTON_BACK: "back",
    pygame.CONTROLLER_BUTTON_START: "pause",
    pygame.CONTROLLER_BUTTON_DPAD_UP: "up",
    pygame.CONTROLLER_BUTTON_DPAD_DOWN: "down",
    pygame.CONTROLLER_BUTTON_DPAD_LEFT: "left",
    pygame.CONTROLLER_BUTTON_DPAD_RIGHT: "right",
    pygame.CONTROLLER_BUTTON_LEFTSHOULDER: "page_up",
    pygame.CONTROLLER_BUTTON_RIGHTSHOULDER: "page_down",
}
_JOYSTICK_BUTTONS = {1: "back", 3: "read"}
"""Every other button of a plain joystick selects."""
_DEAD_ZONE = 0.2
_PUSHED, _RELEASED = 0.6, 0.35
"""The thresholds are apart, so that a stick trembling near one of them counts as one push."""


class Gamepads:
    """This class turns the events of all game controllers into named buttons and one stick."""

    def __init__(self) -> None:
        pygame.joystick.init()
        controller.init()
        self.stick = [0.0, 0.0]
        """The stick leans right and down by these amounts, from −1 to 1."""
        self._open: dict[int, Any] = {}
        self._known: set[int] = set()
        self._down: dict[tuple[str, int], str] = {}

    def changes(self, event: pygame.Event) -> list[tuple[str, bool]]:
        """Return the buttons that this event pressed (True) or released.

        A firm push of the stick is "stick_up" and so on.
        """
        match event.type:
            case pygame.JOYDEVICEADDED:
                self._plug(event.device_index)
            case pygame.JOYDEVICEREMOVED:
                return self._unplug(event.instance_id)
            case pygame.CONTROLLERBUTTONDOWN | pygame.CONTROLLERBUTTONUP if event.button in _BUTTONS:
                return [(_BUTTONS[event.button], event.type == pygame.CONTROLLERBUTTONDOWN)]
            case pygame.CONTROLLERAXISMOTION:
                return self._lean(event.axis, event.value / 32767)
            case _ if getattr(event, "instance_id", None) in self._known:
                pass  # a known controller reports everything twice
            case pygame.JOYBUTTONDOWN | pygame.JOYBUTTONUP:
                return [(_JOYSTICK_BUTTONS.get(event.button, "select"), event.type == pygame.JOYBUTTONDOWN)]
            case pygame.JOYAXISMOTION:
                return self._lean(event.axis, event.value)
            case pygame.JOYHATMOTION:
                across, up = event.value
                return self._hold(("hat", 0), _direction(0, across)) + self._hold(("hat", 1), _direction(1, -up))
        return []

    def _plug(self, index: int) -> None:
        with suppress(pygame.error):  # it may be gone again already
            joystick = pygame.joystick.Joystick(index)
            self._open[joystick.get_instance_id()] = joystick
            if controller.is_controller(index):
                self._open[joystick.get_instance_id()] = (joystick, controller.Controller(index))
                self._known.add(joystick.get_instance_id())

    def _unplug(self, instance: int) -> list[tuple[str, bool]]:
        self._open.pop(instance, None)
        self._known.discard(instance)
        self._down.clear()
        self.stick = [0.0, 0.0]
        return [(name, False) for name in set(_BUTTONS.values())]

    def _lean(self, axis: int, value: float) -> list[tuple[str, bool]]:
        if axis > 1:
            return []
        reach = min(1.0, max(0.0, (abs(value) - _DEAD_ZONE) / (1 - _DEAD_ZONE)))
        self.stick[axis] = reach if value > 0 else -reach
        if _RELEASED < abs(value) < _PUSHED:
            return []
        return self._hold(("stick", axis), f"stick_{_direction(axis, value)}" if abs(value) >= _PUSHED else None)

    def _hold(self, control: tuple[str, int], name: str | None) -> list[tuple[str, bool]]:
        before = self._down.pop(control, None)
        if name:
            self._down[control] = name
        return [] if name == before else [(each, each == name) for each in (before, name) if each]


def _direction(axis: int, value: float) -> str | None:
    return (("left", "right"), ("up", "down"))[axis][value > 0] if value else None
