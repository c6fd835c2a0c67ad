"""`flow`, the default controller. docs/controller.md explains it."""

from bci.control.flow.controller import Flow

__all__ = ["Flow"]
