"""This module builds the description that each kind of leg gives of itself."""

from game.resources import resource
from game.rules.description import GameDescription, GameStart
from game.rules.legs.bot import LegBot
from game.rules.legs.course import Course, LegLevel
from game.rules.legs.leg import Leg, LegPractice
from game.rules.legs.manoeuvres import LegOptions, wind_down_seconds


def describe_leg(
    name: str, practises: str, level: type[LegLevel], course: type[Course], bot: type[LegBot] = LegBot
) -> GameDescription:
    """Return the description of the kind of leg that is stored as `name`, and has its ladders in levels/NAME/."""

    def make_game(start: GameStart) -> Leg:
        return (LegPractice if start.options.practice else Leg)(start, course(start.seed))

    return GameDescription(
        make_game=make_game,
        make_bot=bot,
        view="game.screens.views.legs:LegView",
        movement="steer",
        ladders=resource("levels", name),
        level=level,
        options=LegOptions,
        practises=practises,
        wind_down_seconds=wind_down_seconds,
    )
