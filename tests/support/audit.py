"""Checks a screen against the access rules, from the pixels that it really draws."""

from itertools import combinations
from typing import NamedTuple
from unittest.mock import patch

import numpy as np
import pygame

from game.ui import appearance, lettering
from game.ui.mirror import Mirror
from game.ui.pen import Pen
from game.ui.theme import contrast

LEAST_TEXT, LEAST_TARGET, LEAST_CONTRAST = 32, 80, 7
"""Pixels at 1080p, and the ratio of WCAG's level AAA."""
DENSE_TEXT, DENSE_TARGET = 26, 44
"""These hold in their place on the therapist's dense pages."""
VIEWS = (((1280, 720), 1.0), ((1280, 720), 2.0))


class Line(NamedTuple):
    text: str
    ink: pygame.Rect
    px: int
    contrast: float
    whole: bool


def audit(driver, views=VIEWS):
    """Fail unless every screenful of the screen in front keeps the rules at each (window size, text scale)."""
    app = driver.app
    size, scale = app.window.surface.get_size(), app.text_scale
    try:
        for view_size, app.text_scale in views:
            if view_size != app.window.surface.get_size():
                app.window.resize(view_size)
            found = [fault for _ in _screenfuls(driver) for fault in _faults(driver)]
            assert not found, f"{type(driver.page).__name__} at {view_size}, text × {app.text_scale}: {found}"
    finally:
        app.text_scale = scale
        if size != app.window.surface.get_size():
            app.window.resize(size)


def audit_looks(driver):
    """Audit the screen in front from each side, in high contrast. Its background and its card must be dark."""
    size = driver.app.window.surface.get_size()
    for side, scale in ((None, 1.0), ("left", 2.0), ("right", 1.0)):
        with appearance.changed(high_contrast=True, good_side=side):
            audit(driver, [(size, scale)])
            driver.scene.draw(driver.app.window.surface)  # The audit has put the text size back.
            grounds = [(size[0] // 2, size[1] - 1)]
            if card := getattr(driver.page, "card", None):
                grounds.append((card.rect.centerx, (card.rect.top + card.view.top) // 2))
            assert all(contrast(driver.app.window.surface.get_at(at)[:3], (255, 255, 255)) > 15 for at in grounds)


def read(driver):
    return [line for _ in _screenfuls(driver) for line in _lines(driver)]


def _screenfuls(driver):
    page = driver.page
    if not hasattr(page, "card"):
        yield
        return
    screenfuls, before = page.card.screenfuls, page._screenful
    for page._screenful in range(screenfuls):
        yield
    page._screenful = before


def _faults(driver):
    surface, unit = driver.app.window.surface, driver.app.pen.unit
    lines, targets = _lines(driver), list(getattr(driver.page, "targets", {}).values())
    dense = getattr(driver.page, "dense", False)
    least_text, least_target = (DENSE_TEXT, DENSE_TARGET) if dense else (LEAST_TEXT, LEAST_TARGET)
    for line in lines:
        if line.px < least_text * unit:
            yield f"{line.text!r} is {line.px / unit:.0f} px"
        if line.contrast < LEAST_CONTRAST:
            yield f"{line.text!r} has a contrast of {line.contrast:.1f}"
        if not line.whole or any(t.rect.colliderect(line.ink) and not t.rect.contains(line.ink) for t in targets):
            yield f"{line.text!r} is clipped"
    if not getattr(driver.scene, "lead_in", 0):  # whose sign is meant to lie over the game
        yield from (f"{a.text!r} overlaps {b.text!r}" for a, b in combinations(lines, 2) if a.ink.colliderect(b.ink))
    for target in targets:
        if min(target.rect.size) < least_target * unit or not surface.get_rect().contains(target.rect):
            yield f"the target {target.name!r} is too small or off the screen: {target.rect}"
    yield from (f"{a.name!r} overlaps {b.name!r}" for a, b in combinations(targets, 2) if a.rect.colliderect(b.rect))


def _lines(driver):
    """Draw the screen, noting each line of text and what lay under its letters."""
    lines, write, window = [], Pen.write, driver.app.window.surface
    card = getattr(driver.page, "card", None)

    def noting(pen, text, style, **anchor):
        image = lettering.render(text, pen.em(style), style.bold, style.colour)
        ink = appearance.readable(image).get_bounding_rect().move(image.get_rect(**anchor).topleft)
        mirrored = isinstance(pen.surface, Mirror)
        if ink and (pen.surface.surface if mirrored else pen.surface) is window:
            if mirrored:
                ink.left = window.width - ink.right
            ratio = _least_contrast(window, ink, appearance.shown(style.colour))
            on_card = card and card.rect.colliderect(ink)
            whole = window.get_clip().contains(ink) and (not on_card or card.rect.contains(ink))
            lines.append(Line(text, ink, pen.em(style), ratio, bool(whole)))
        return write(pen, text, style, **anchor)

    with patch.object(Pen, "write", noting):
        driver.scene.draw(window)
    return lines


def _least_contrast(surface, rect, colour):
    rect = rect.clip(surface.get_rect())
    grounds = np.unique(pygame.surfarray.array2d(surface.subsurface(rect))) if rect else []
    return min((contrast(colour, tuple(surface.unmap_rgb(int(ground)))) for ground in grounds), default=21)
