"""This module finds the files that ship with the game."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent


def resource(*parts: str) -> Path:
    """Return a path under assets/ or levels/. They lie beside this package in a checkout, and inside it in a wheel."""
    root = _PACKAGE.parent if (_PACKAGE.parent / "assets" / "text").is_dir() else _PACKAGE
    return root.joinpath(*parts)
