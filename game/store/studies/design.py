"""This module defines what is settled when a study is created."""

from typing import Any

import msgspec

from game.store.io.records import Record

FIRST_DEFAULT_CONTROLLER = "flow"
"""This was the default of the first release, which stored no other name for it than "default"."""
FIRST_DEFAULT_PIPELINE = "tangent-bank"
"""This was the first release's default pipeline, which it did not store either."""


class PlantedEffect(Record, frozen=True):
    """A simulated study adds this share of each scale to the bots' ratings of the adaptive arm."""

    effect: int | float


class ProtocolHeading(Record, frozen=True):
    """This is as much of a frozen protocol as the store needs. `game.study.loading` decodes the whole."""

    name: str
    title: str
    arms: dict[str, Any]
    design: str = "crossover"
    sites: list[str] | None = None
    strata: dict[str, list[str]] | None = None
    block_sizes: list[int] | None = None


class Design(Record, frozen=True):
    """A design holds what is settled when a study is created."""

    name: str
    protocol: dict[str, Any]
    """The frozen protocol has its ladders and questionnaires inside it."""
    primary: str
    seed: int
    codes: tuple[str, ...] = ()
    """The arms' codes are letters if the study is blind, and otherwise their names."""
    blind: bool = False
    simulated: PlantedEffect | None = None
    default_controller: str = FIRST_DEFAULT_CONTROLLER
    """This is what the protocol's "default" meant when the study was created."""
    created: str = ""
    default_pipeline: str = FIRST_DEFAULT_PIPELINE
    """The protocol's "default" meant this pipeline when the study was created."""
    day_to_day: bool = False
    """Controllers remember within an arm, models are re-centred each day, and yoking goes visit by visit.

    The first release did none of these, and its studies go on as they began.
    """
    contrast: tuple[str, str] | None = None
    """The primary contrast is the first of these arms less the second. The first release named none."""

    def __post_init__(self) -> None:
        if len(set(self.codes)) != len(self.heading.arms):
            raise ValueError("its codes do not match its arms")
        if self.contrast and len(set(self.contrast) & set(self.heading.arms)) != 2:
            raise ValueError("its contrast does not match its arms")

    def for_other_computers(self) -> "Design":
        """Return the design without the folder that its protocol came from, whose path can show a user's name."""
        return msgspec.structs.replace(self, protocol=self.protocol | {"folder": ""})

    @property
    def heading(self) -> ProtocolHeading:
        return msgspec.convert(self.protocol, ProtocolHeading)

    @property
    def parallel(self) -> bool:
        return self.heading.design == "parallel"

    @property
    def sites(self) -> list[str]:
        """Return the sites' names. A study at one place has none."""
        return self.heading.sites or []
