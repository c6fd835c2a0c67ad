"""These pages show the map, the album, one postcard and the hangar."""

from collections.abc import Sequence
from contextlib import suppress
from functools import partial
from itertools import groupby

import pygame

from game.rules.journey import gifts, plain_scenery, route, stop_at
from game.screens.journey import words
from game.screens.journey.postcard import SHAPE, postcard, region_view, view_of
from game.screens.journey.route_map import draw_map
from game.screens.journey.saving import save_postcard
from game.screens.sky import livery_of
from game.screens.views.biplane import biplane
from game.store.players.player import Player
from game.text import tr
from game.ui import art, theme
from game.ui.page import Page
from game.ui.pen import Pen
from game.ui.sequence import SceneSequence
from game.ui.widgets import Button, Column, Heading, Notice, Picture, Row, Text, Tile, Widget

_tile = partial(Tile, shape=SHAPE)


def _picture_height(text_scale: float) -> float:
    """Return the height of a large picture. It gives way to large text, so that it stays with the title."""
    return 630 / text_scale**0.35


class MapPage(Page):
    """This page shows how far a player has come, and leads to their postcards and their hangar.

    `earlier_regions` counts the regions that they saw on flights from before there was a route.
    """

    width = 1300

    def __init__(self, player: Player, reached: int, earlier_regions: int = 0) -> None:
        self.title = tr("journey.map.title")
        self._player, self._reached, self._earlier_regions = player, reached, earlier_regions

    def build(self) -> Sequence[Widget | None]:
        ahead = words.stop_name(self._reached)
        line = (
            tr("journey.map.next", last=words.stop_name(self._reached - 1), next=ahead)
            if self._reached
            else tr("journey.map.start", place=ahead)
        )
        height = _picture_height(self.app.text_scale)
        return [Picture(partial(draw_map, self._reached, livery_of(self._player)), height), Text(line, theme.SMALL)]

    def buttons(self) -> Sequence[Widget | None]:
        album = partial(AlbumPage, self._player, self._reached, self._earlier_regions)
        return [
            *super().buttons(),
            Button(tr("journey.map.hangar"), lambda: self.app.push(HangarPage(self._player, self._reached))),
            Button(tr("journey.map.postcards"), lambda: self.app.push(album()), primary=True, icon="book"),
        ]


class AlbumPage(Page):
    """This page shows the postcards of one region at a time, starting with the newest."""

    width = 1500

    def __init__(self, player: Player, reached: int, earlier_regions: int = 0) -> None:
        self._player, self._reached, self._earlier_regions = player, reached, earlier_regions
        # The region that is under way is shown whole, with its stops that are still ahead.
        by_region = groupby(range(reached + len(route().stops)), key=lambda position: stop_at(position).region)
        regions = [list(positions) for _, positions in by_region]
        self._regions = [positions for positions in regions if positions[0] < max(1, reached)]
        self._first = -1 if earlier_regions else 0
        self._shown = len(self._regions) - 1 if reached else self._first

    def build(self) -> Sequence[Widget | None]:
        if self._shown < 0:
            self.title = tr("journey.album.earlier_flights")
            regions = [plain_scenery(number).region for number in range(self._earlier_regions)]
            tiles = [_tile(words.region_name(each), partial(region_view, each), 190) for each in regions]
            return [Row(*tiles, columns=4)]
        positions = self._regions[self._shown]
        region, tour = words.region_name(stop_at(positions[0]).region), positions[0] // len(route().stops) + 1
        self.title = region if tour == 1 else tr("journey.album.tour", region=region, tour=tour)
        empty = None if self._reached else Notice(tr("journey.album.empty", place=words.stop_name(0)))
        return [empty, Row(*map(self._stop_tile, positions), columns=3)]

    def buttons(self) -> Sequence[Widget | None]:
        earlier = partial(self._turn_to, self._shown - 1) if self._shown > self._first else None
        later = partial(self._turn_to, self._shown + 1) if self._shown < len(self._regions) - 1 else None
        return [
            Button(tr("journey.album.earlier"), earlier, icon="back"),
            Button(tr("journey.album.later"), later, icon="next"),
            Button(tr("ui.done"), self.back, icon="tick"),
        ]

    def _stop_tile(self, position: int) -> Widget:
        if position >= self._reached:
            return _tile(tr("journey.album.ahead"), None, 270)
        page = partial(PostcardPage, self._player, position)
        return _tile(words.stop_name(position), partial(view_of, position), 270, lambda: self.app.push(page()))

    def _turn_to(self, shown: int) -> None:
        self._shown = shown
        self.refresh(from_top=True)


class PostcardPage(Page):
    """This page shows a postcard and its story. A `new` one announces any gift, and puts on any new livery."""

    width = 1760

    def __init__(self, player: Player, position: int, new: bool = False) -> None:
        self.title = words.stop_name(position)
        self._player, self._position, self._new = player, position, new
        if new and (livery := stop_at(position).livery):
            with suppress(OSError):  # the livery stays in the hangar
                player.values.set("livery", livery)

    def build(self) -> Sequence[Widget | None]:
        stop = stop_at(self._position)
        news = [Notice(line, "star") for line in words.gift_lines(stop)] if self._new else []
        writing = Column(Heading(words.region_name(stop.region)), Text(words.story(self._position)), *news)
        return [Row(Picture(self._draw, _picture_height(self.app.text_scale), 800), writing)]

    def buttons(self) -> Sequence[Widget | None]:
        return [
            Button(tr("journey.postcard.save"), self._save, icon="save"),
            Button(tr("ui.done"), self.back, primary=True, icon="tick"),
        ]

    def _draw(self, pen: Pen, rect: pygame.Rect) -> None:
        card = postcard(self._position, min(rect.height, int(rect.width / 1.3)), livery_of(self._player))
        pen.surface.blit(card, card.get_rect(midtop=rect.midtop))

    def _save(self) -> None:
        self.app.push(SceneSequence(save_postcard(self._player, self._position)))


class HangarPage(Page):
    """This page lets a player choose among their liveries, and shows their keepsakes."""

    width = 1780

    def __init__(self, player: Player, reached: int) -> None:
        self.title = tr("journey.hangar.title")
        self._player, self._gifts = player, gifts(reached)

    def build(self) -> Sequence[Widget | None]:
        worn = livery_of(self._player)
        planes = [
            _tile(
                tr(f"journey.livery.{name}"),
                partial(biplane, dive=-0.2, livery=name),
                150,
                partial(self._player.values.set, "livery", name),
                chosen=name == worn,
            )
            for name in self._gifts.liveries
        ]
        keepsakes = [
            _tile(tr(f"journey.keepsake.{name}"), partial(art.sprite, f"keepsakes/{name}"), 120)
            for name in self._gifts.keepsakes
        ]
        return [
            Heading(tr("journey.hangar.colours")),
            Row(*planes, columns=5),
            Heading(tr("journey.hangar.keepsakes")),
            Row(*keepsakes, columns=4) if keepsakes else Text(tr("journey.hangar.no_keepsakes")),
        ]

    def buttons(self) -> Sequence[Widget | None]:
        return [Button(tr("ui.done"), self.back, icon="tick")]
