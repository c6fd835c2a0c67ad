"""This module measures, wraps and renders lines of text in any script. Each line is rendered once."""

import re
import unicodedata
from functools import lru_cache

import pygame

from game.ui.fonts import font
from game.ui.theme import Colour

_RIGHT_TO_LEFT = re.compile("([\u0590-\u06ff]+(?: +[\u0590-\u06ff]+)*)")
_SHAPED_SCRIPTS = {
    "ARABIC": "Arab", "HEBREW": "Hebr", "DEVANAGARI": "Deva", "BENGALI": "Beng", "TAMIL": "Taml", "THAI": "Thai",
}  # fmt: skip


def line_height(px: int) -> int:
    return round(px * 1.28)


@lru_cache(maxsize=8192)
def width(text: str, px: int, bold: bool) -> int:
    if text.isascii() and text.isprintable():
        return font(px, bold).size(text)[0]
    return render(text, px, bold, (0, 0, 0)).get_width()


@lru_cache(maxsize=2048)
def wrap(text: str, px: int, bold: bool, room: int) -> tuple[str, ...]:
    """Return lines no wider than `room`. A word is split only when it cannot fit on a line of its own."""
    lines: list[str] = []
    for paragraph in text.split("\n"):
        line = ""
        for word in paragraph.split(" "):
            if width(joined := f"{line} {word}" if line else word, px, bold) <= room:
                line = joined
                continue
            lines += [line] if line else []
            *whole, line = _split(word, px, bold, room)
            lines += whole
        lines.append(line)
    return tuple(lines)


def _split(word: str, px: int, bold: bool, room: int) -> list[str]:
    if width(word, px, bold) <= room:
        return [word]
    pieces = [""]
    for letter in word:
        if pieces[-1] and width(pieces[-1] + letter, px, bold) > room:
            pieces.append("")
        pieces[-1] += letter
    return pieces


@lru_cache(maxsize=384)
def render(text: str, px: int, bold: bool, colour: Colour) -> pygame.Surface:
    """Render one line, `line_height` tall, with every font's letters on one baseline."""
    text = "".join(letter if unicodedata.category(letter) not in ("Cc", "Cs") else " " for letter in text)
    runs = [_run(part, px, bold, colour) for part in _RIGHT_TO_LEFT.split(text) if part]
    line = pygame.Surface((sum(image.get_width() for image, _ in runs), line_height(px)), pygame.SRCALPHA)
    x = 0
    for image, ascent in runs:
        line.blit(image, (x, round(px * 0.98) - ascent))
        x += image.get_width()
    return line


def _run(text: str, px: int, bold: bool, colour: Colour) -> tuple[pygame.Surface, int]:
    face = font(px, bold, text)
    scripts = (unicodedata.name(letter, "").partition(" ")[0] for letter in text if not letter.isascii())
    script = next((_SHAPED_SCRIPTS[name] for name in scripts if name in _SHAPED_SCRIPTS), None)
    try:
        if script:  # its letters join or change places
            face.set_script(script)
            face.set_direction(pygame.DIRECTION_RTL if _RIGHT_TO_LEFT.match(text) else pygame.DIRECTION_LTR)
        return face.render(text, True, colour), face.get_ascent()
    except pygame.error:  # nothing but joiners and accents, which have no width
        return pygame.Surface((0, 0)), 0
    finally:
        if script:  # the font is shared
            face.set_script("Zzzz")
            face.set_direction(pygame.DIRECTION_LTR)
