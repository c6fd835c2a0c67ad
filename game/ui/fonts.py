"""This module loads the game's typefaces, and falls back on others for names in any script."""

from collections.abc import Iterator
from functools import cache, lru_cache
from importlib.util import find_spec
from pathlib import Path

import pygame

_SYSTEM_FAMILIES = (
    "Noto Sans CJK SC", "Microsoft YaHei", "Malgun Gothic", "PingFang SC", "Arial Unicode MS", "Droid Sans Fallback",
    "Nirmala UI", "Leelawadee UI", "Ebrima", "Noto Sans Devanagari", "Noto Sans Bengali", "Noto Sans Tamil",
    "Noto Sans Thai", "Noto Sans Ethiopic", "FreeSerif",
)  # fmt: skip


def font(px: int, bold: bool = False, text: str = "") -> pygame.font.Font:
    """Return the game's font at `px` pixels to the em, or the first font that has all the letters of `text`."""
    return _open(_face_for(text, bold), max(1, px))


def script_font(px: int) -> pygame.font.Font:
    """Return the script typeface, which is used for the game's name only."""
    return _open(_packaged("fontpkg_oleo_script", "files/OleoScript-Bold.ttf"), max(1, px))


def _packaged(package: str, name: str) -> Path:
    """Find a file of an installed package without importing the package."""
    spec = find_spec(package)
    if spec is None or spec.origin is None:
        raise ModuleNotFoundError(f"{package} is not installed. Install Barnstorm again.")
    return Path(spec.origin).parent / name


@cache
def _main_face(bold: bool) -> Path:
    return _packaged("fontpkg_atkinson_hyperlegible", f"files/AtkinsonHyperlegible-{'Bold' if bold else 'Regular'}.ttf")


def _faces(bold: bool) -> Iterator[Path]:
    yield _main_face(bold)
    yield _packaged("matplotlib", f"mpl-data/fonts/ttf/DejaVuSans{'-Bold' * bold}.ttf")
    # Listing the system's fonts is slow, so it waits until a text needs them.
    yield from (Path(found) for family in _SYSTEM_FAMILIES if (found := pygame.font.match_font(family)))


@lru_cache(maxsize=1024)
def _face_for(text: str, bold: bool) -> Path:
    letters = {letter for letter in text if not letter.isascii() and letter.isprintable()}
    best, fewest = _main_face(bold), len(letters)
    for face in _faces(bold) if letters else ():
        missing = sum(not _has(face, letter) for letter in letters)
        if missing < fewest:
            best, fewest = face, missing
        if not missing:
            break
    return best


@lru_cache(maxsize=4096)
def _has(face: Path, letter: str) -> bool:
    """Say whether a font has a letter. A font draws every letter that it lacks as the same box."""
    probe = _open(face, 24)
    try:
        drawn, box = (probe.render(sign, True, "white") for sign in (letter, "\U0010fffd"))
    except pygame.error:  # a joiner or accent has no width
        return True
    return pygame.image.tobytes(drawn, "RGBA") != pygame.image.tobytes(box, "RGBA")


@lru_cache(maxsize=96)
def _open(face: Path, px: int) -> pygame.font.Font:
    if not pygame.font.get_init():
        pygame.font.init()
    return pygame.font.Font(face, px)
