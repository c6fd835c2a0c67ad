"""A postcard is composed from its region's landscape, its stop's landmark, the light and the weather."""

from functools import lru_cache
from random import Random

import pygame

from game.rules.journey import Scenery, Stop, scenery_at, stop_at
from game.screens.journey.words import region_name, stop_name, story
from game.screens.views.biplane import biplane
from game.screens.views.landscape import Landscape
from game.screens.views.landscape.palette import Palette, mix
from game.text import tr
from game.ui import appearance, art, theme
from game.ui.fonts import script_font
from game.ui.pen import Pen, TextStyle

SHAPE = 3 / 2
"""A postcard's picture is this much wider than it is high."""
_SAVED_SIZE = (1800, 1800)
_ZOOM = 1.3
"""The landscape is painted this much larger and cut, so that the land fills more of the card."""


@lru_cache(maxsize=8)
def view_of(position: int, height: int) -> pygame.Surface:
    """Return the picture of the stop at a position, with no words on it."""
    stop, size = stop_at(position), (max(1, round(height * SHAPE)), max(1, height))
    whole = pygame.Surface((size[0], round(size[1] * _ZOOM)))
    landscape = Landscape(scenery_at(position), whole.get_size(), backdrop=True)
    landscape.draw(whole, Random(stop.name).uniform(0, 20_000))
    view = whole.subsurface((0, whole.height - size[1]), size).copy()
    behind, in_front = _foreground(stop, landscape.palette)
    view.blit(art.render(behind, size[1]), (0, 0))
    # The landmark keeps most of its own colours, so that it stands out at night too.
    landmark = landscape.palette.picture(f"landmarks/{stop.name}", round(0.86 * size[1]), tinted=0.4)
    view.blit(landmark, landmark.get_rect(midbottom=(size[0] // 2, round(0.925 * size[1]))))
    view.blit(art.render(in_front, size[1]), (0, 0))
    landscape.draw_weather(view)
    return view


@lru_cache(maxsize=8)
def region_view(region: str, height: int) -> pygame.Surface:
    """Return a picture of a region on a clear day."""
    size = (round(height * SHAPE), height)
    whole = pygame.Surface((2 * size[0], 2 * size[1]))
    Landscape(Scenery(region), whole.get_size()).draw(whole)
    return whole.subsurface((size[0] // 2, size[1]), size).copy()


@appearance.changed(high_contrast=False)
def postcard(position: int, height: int, livery: str) -> pygame.Surface:
    """Return the whole front of a postcard: its picture in a white border, with the plane, a stamp and its name."""
    return _postcard(position, height, livery, stop_name(position))


@lru_cache(maxsize=2)
def _postcard(position: int, height: int, livery: str, place: str) -> pygame.Surface:
    border = max(1, round(0.03 * height))
    view = view_of(position, max(1, round(0.85 * height) - border))
    card = pygame.Surface((view.width + 2 * border, max(1, height)))
    card.fill(theme.WHITE)
    card.blit(view, (border, border))
    plane = biplane(round(0.17 * height), -0.3, livery)
    card.blit(plane, plane.get_rect(center=(0.13 * card.width, 0.135 * height)))
    stamp = _stamp(position + 1, round(0.2 * height))
    card.blit(stamp, stamp.get_rect(topright=(card.width - 1.5 * border, 1.5 * border)))
    name = script_font(round(0.092 * height)).render(place, True, theme.RED)
    card.blit(name, name.get_rect(center=(card.width / 2, (border + view.height + height) / 2)))
    pygame.draw.rect(card, theme.LINE, card.get_rect(), max(1, border // 10))
    return card


@appearance.changed(high_contrast=False)
def postcard_with_story(position: int, livery: str, pilot: str) -> pygame.Surface:
    """Return a postcard above its story and the pilot's name, large enough to print."""
    sheet = pygame.Surface(_SAVED_SIZE)
    sheet.fill(theme.PAPER)
    card, pen = postcard(position, 1200, livery), Pen(sheet)
    sheet.blit(card, place := card.get_rect(midtop=(sheet.width // 2, 70)))
    words = pygame.Rect(place.left + 30, place.bottom + 36, place.width - 60, 0)
    words.top = pen.paragraph(region_name(stop_at(position).region), TextStyle(44, theme.BLUE, True), words) + 10
    words.top = pen.paragraph(story(position), TextStyle(48), words) + 26
    signature = TextStyle(40, theme.MUTED)
    line = pen.abridged(tr("journey.postcard.flown_by", name=pilot), signature, words.width)
    bottom = pen.paragraph(line, signature, words) + 60
    return sheet.subsurface(sheet.get_rect().clip(0, 0, sheet.width, bottom))


def _foreground(stop: Stop, palette: Palette) -> tuple[str, str]:
    """Return the SVG of the ground or water behind a landmark's foot, and of what lies in front of it."""
    random = Random(stop.name)
    if stop.on == "water":
        colour = palette.region.water
        glints = "".join(
            f"M{random.randint(0, 580)} {random.randint(366, 396)}h{random.randint(12, 44)}" for _ in range(16)
        )
        behind = f'<path d="M0 318H600V400H0Z" fill="{mix(colour, "#ffffff", 0.22)}"/>'
        in_front = (
            f'<path d="M0 358{"q15 6 30 0" * 20}V400H0Z" fill="{colour}"/>'
            f'<path d="{glints}" stroke="{mix(colour, "#ffffff", 0.5)}" stroke-width="2" stroke-linecap="round"/>'
        )
    else:
        colour = palette.ground(palette.region.ground)
        tufts = "".join(f"M{random.randint(6, 590)} {random.randint(378, 396)}l-3-6m3 6v-8m0 8 4-6" for _ in range(18))
        behind = f'<path d="M0 340Q300 316 600 340V400H0Z" fill="{colour}"/>'
        in_front = (
            f'<path d="M0 366Q60 358 140 359H460Q540 358 600 366V400H0Z" fill="{mix(colour, "#3c4a3a", 0.14)}"/>'
            f'<path d="{tufts}" fill="none" stroke="{mix(colour, "#3c4a3a", 0.35)}" stroke-width="1.5"/>'
        )
    back, front = (palette.lit(f'<svg viewBox="0 0 600 400">{shapes}</svg>') for shapes in (behind, in_front))
    return back, front


def _stamp(number: int, height: int) -> pygame.Surface:
    """Return a postage stamp that bears the stop's number."""
    stamp = art.sprite("journey/stamp", height).copy()
    figure = script_font(round(0.36 * height)).render(str(number), True, theme.WHITE)
    stamp.blit(figure, figure.get_rect(center=(0.5 * stamp.width, 0.64 * stamp.height)))
    return stamp
