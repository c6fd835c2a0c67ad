"""The journey is a route of stops through regions. Time flown moves a player along it, and skill never does."""

from collections import Counter
from collections.abc import Iterable
from functools import cache
from typing import Annotated, Literal, NamedTuple, get_args

import msgspec

from game.resources import resource

STOP_SECONDS = 290
"""This much play reaches the next stop. It is just under five minutes, so that a five-minute session always does."""
FIRST_LIVERY = "airmail"

Light = Literal["dawn", "day", "evening", "night"]
Weather = Literal["clear", "cloudy", "rain", "snow", "mist", "rainbow"]
HexColour = Annotated[str, msgspec.Meta(pattern="^#[0-9a-f]{6}$")]


class _Data(msgspec.Struct, frozen=True, forbid_unknown_fields=True):
    """Every record of the route's files is frozen, and refuses a key that it does not know."""


class Layer(_Data, frozen=True):
    """A layer is one band of land or water. assets/journey/regions.toml explains its fields."""

    shape: Literal["hills", "fields", "waves", "peaks", "mesas"]
    foot: int
    rise: int
    bumps: Annotated[int, msgspec.Meta(ge=2)]
    colour: HexColour
    props: dict[str, int] = {}


class Region(_Data, frozen=True):
    """A region has a landscape and a tune of its own."""

    name: str
    ground: HexColour
    water: HexColour
    weathers: Annotated[tuple[Weather, ...], msgspec.Meta(min_length=1)]
    sky: tuple[HexColour, HexColour, HexColour]
    sun: tuple[float, float]
    leaf: HexColour
    roof: HexColour
    layers: tuple[Layer, Layer, Layer, Layer]


class Stop(_Data, frozen=True):
    """A stop is a landmark in a region, with its light, its weather and any gift."""

    name: str
    region: str
    light: Light
    weather: Weather
    on: Literal["land", "water"]
    at: tuple[int, int]
    livery: str | None = None
    keepsake: str | None = None


class Livery(_Data, frozen=True):
    """A livery is a set of colours for the plane."""

    body: HexColour
    shadow: HexColour
    shine: HexColour
    wing: HexColour
    far_wing: HexColour
    trim: HexColour


class Route(_Data, frozen=True):
    """The route holds everything in assets/journey/."""

    regions: tuple[Region, ...]
    stops: tuple[Stop, ...]
    liveries: dict[str, Livery]

    def __post_init__(self) -> None:
        regions = {region.name for region in self.regions}
        for stop in self.stops:
            if stop.region not in regions or (stop.livery and stop.livery not in self.liveries):
                raise ValueError(f"The stop {stop.name} names a region or a livery that does not exist.")
        if len({stop.name for stop in self.stops}) < len(self.stops):
            raise ValueError("Two stops have the same name.")

    def region(self, name: str) -> Region:
        return next(region for region in self.regions if region.name == name)


class Scenery(NamedTuple):
    """These values decide how a landscape looks. Each `stop` lays out its region's hills in another way."""

    region: str = "downs"
    light: Light = "day"
    weather: Weather = "clear"
    stop: str = ""


class Gifts(NamedTuple):
    """These are the names of the liveries and keepsakes that a player has, oldest first."""

    liveries: list[str]
    keepsakes: list[str]


@cache
def route() -> Route:
    """Return the route, checked as it is read."""
    regions, stops = (
        msgspec.toml.decode(resource("assets", "journey", name).read_bytes()) for name in ("regions.toml", "route.toml")
    )
    return msgspec.convert({**regions, **stops}, Route)


def stop_at(position: int) -> Stop:
    """Return the stop at a position, counted from 0.

    After the last stop the route begins again, with every stop in another light and weather and without gifts.
    """
    tour, index = divmod(position, len(route().stops))
    stop = route().stops[index]
    if not tour:
        return stop
    lights, weathers = get_args(Light), route().region(stop.region).weathers
    light = lights[(lights.index(stop.light) + tour) % len(lights)]
    weather = weathers[(index + tour) % len(weathers)]
    if (light, weather) == ("night", "rainbow"):
        weather = "clear"
    return msgspec.structs.replace(stop, light=light, weather=weather, livery=None, keepsake=None)


def scenery_at(position: int) -> Scenery:
    """Return the scenery on the way to the stop at a position."""
    stop = stop_at(position)
    return Scenery(stop.region, stop.light, stop.weather, stop.name)


def plain_scenery(number: int) -> Scenery:
    """Return a region on a clear day, as calibrations, protocols and sessions off the route show it."""
    return Scenery(route().regions[number % len(route().regions)].name)


def stops_reached(flights: Iterable[tuple[int, float]]) -> int:
    """Return how many stops are reached, from each session's seconds and the position that it flew towards.

    Short sessions towards one stop add up. A long session still reaches one stop, so the route lasts for weeks.
    """
    seconds: Counter[int] = Counter()
    for position, flown in flights:
        seconds[position] += round(flown)
    return max((position + 1 for position, total in seconds.items() if total >= STOP_SECONDS), default=0)


def gifts(reached: int) -> Gifts:
    """Return what a player has after reaching a number of stops."""
    stops = route().stops[:reached]
    liveries = [FIRST_LIVERY, *(stop.livery for stop in stops if stop.livery)]
    return Gifts(liveries, [stop.keepsake for stop in stops if stop.keepsake])
