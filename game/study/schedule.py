"""These records define when a protocol's visits are due, and what is played at home between them."""

from typing import Annotated

from msgspec import Meta, field

from game.rules.registry import TODAY
from game.study.checking import Line, Name, Settings


class ScheduledVisit(Settings, frozen=True, kw_only=True):
    """A visit is due `day` days after the first one was finished, and is on time within `window` days of that."""

    name: Name
    day: Annotated[int, Meta(ge=0, le=3650)] = 0
    window: Annotated[int, Meta(ge=0, le=365)] = 7


class HomePlay(Settings, frozen=True, kw_only=True):
    """From the end of the first visit, the Play button gives this in the person's own arm."""

    weeks: Annotated[int, Meta(ge=1, le=104)]
    days_per_week: Annotated[int, Meta(ge=1, le=7)]
    minutes: Annotated[float, Meta(ge=0.1, le=60)]
    game: Name = TODAY
    ladder: Line = "standard"
    silent_after: Annotated[int, Meta(ge=1, le=365)] = 7
    """A home from which nothing has come for this many days is listed as silent."""


class Schedule(Settings, frozen=True, kw_only=True):
    """A schedule has one entry for each of the protocol's visits, in their order."""

    visit: Annotated[list[ScheduledVisit], Meta(max_length=100)] = field(default_factory=list)
    home: HomePlay | None = None
