"""This module renders the vector pictures in assets/art/, once at each size that is asked for."""

import io
import re
from functools import cache

import pygame

from game.resources import resource
from game.ui import appearance
from game.ui.theme import INK, PAPER, Colour, paint

_VIEW_BOX = re.compile(r'viewBox="\S+ \S+ (\S+) (\S+)"')


@appearance.cached(maxsize=256)
def sprite(name: str, height: int, **colours: Colour | str) -> pygame.Surface:
    """Return assets/art/NAME.svg, `height` pixels high.

    Each `{key}` in the file takes that colour. Do not draw on it.
    """
    return render(source(name, **colours), height)


@appearance.cached(maxsize=32)
def _packed_sprite(name: str, height: int) -> pygame.Surface:
    return packed(sprite(name, height).copy())


def put_sprite(
    surface: pygame.Surface, name: str, height: int, middle: tuple[float, float], opacity: float = 1
) -> None:
    """Draw a sprite by its middle on an opaque surface. While it is solid, a copy that is quicker to draw is used."""
    if opacity > 0:
        put(surface, _packed_sprite(name, height) if opacity >= 1 else sprite(name, height), middle, opacity)


def source(name: str, **colours: Colour | str) -> str:
    """Return the text of assets/art/NAME.svg, with its colours filled in. `{ink}` and `{paper}` are the theme's."""
    svg = _read(name)
    for key, colour in ({"ink": appearance.shown(INK), "paper": appearance.shown(PAPER)} | colours).items():
        svg = svg.replace(f"{{{key}}}", paint(pygame.Color(colour)))
    return svg


def render(svg: str, height: int) -> pygame.Surface:
    """Render SVG text with a viewBox as a picture `height` pixels high. It is not cached."""
    box = _VIEW_BOX.search(svg)
    if box is None:
        raise ValueError("A picture needs a viewBox, which gives its shape.")
    height = max(1, height)
    width = max(1, round(height * float(box[1]) / float(box[2])))
    picture = pygame.image.load_sized_svg(io.BytesIO(svg.encode()), (width, height))
    # Pictures in the screen's own pixel order take SDL's fast path.
    return picture.convert(pygame.Surface((1, 1), pygame.SRCALPHA))


def put(surface: pygame.Surface, picture: pygame.Surface, middle: tuple[float, float], opacity: float = 1) -> None:
    """Draw `picture` by its middle. A fade borrows the picture's own alpha, which saves a copy."""
    if opacity >= 1:
        surface.blit(picture, picture.get_rect(center=middle))
    elif opacity > 0:
        picture.set_alpha(round(255 * opacity))
        surface.blit(picture, picture.get_rect(center=middle))
        picture.set_alpha(255)


def packed(picture: pygame.Surface) -> pygame.Surface:
    """Make `picture` quicker to draw where most of it is clear or solid. It must not be changed afterwards."""
    picture.set_alpha(255, pygame.RLEACCEL)
    return picture


@cache
def _read(name: str) -> str:
    return resource("assets", "art", f"{name}.svg").read_text(encoding="utf-8")
