"""This module checks that a protocol's design, sites, strata and schedule fit each other and its visits."""

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise

from bci.translatable import Translatable
from game.store.players.names import name_key
from game.store.studies.study import MOST_SITES
from game.study.ordering import Step
from game.study.schema import Calibration, ProtocolFile


def design_faults(protocol: ProtocolFile, steps: Sequence[Step]) -> list[str]:
    """Return each fault, after its place in the file."""
    return [*_group_faults(protocol), *_name_faults(protocol), *_schedule_faults(protocol, steps)]


def _group_faults(protocol: ProtocolFile) -> Iterator[str]:
    arms = len(protocol.arms)
    if not protocol.parallel:
        settings = {"strata": protocol.strata, "block_sizes": protocol.block_sizes, "schedule.home": protocol.home}
        for name in (name for name, value in settings.items() if value):
            yield Translatable('{name}: it is for parallel groups. Add design = "parallel", or remove it.', name=name)
    elif arms < 2:
        yield Translatable("design: parallel groups need two tables or more such as [arms.fixed].")
    elif any(size % arms for size in protocol.block_sizes or ()):
        yield Translatable(
            "block_sizes: make each a multiple of the {arms} arms, such as [{arms}, {double}].",
            arms=arms,
            double=2 * arms,
        )


def _name_faults(protocol: ProtocolFile) -> Iterator[str]:
    sites, strata = protocol.sites or [], protocol.strata or {}
    if len(sites) > MOST_SITES or not all(re.fullmatch(r"[A-Za-z0-9_-]{1,40}", site) for site in sites):
        yield Translatable(
            "sites: give {most_sites} at most, named with letters without accents, digits, - and _.",
            most_sites=MOST_SITES,
        )
    if "site" in strata:
        yield Translatable(
            "strata.site: every study is stratified by site already. Remove it, and list the sites under `sites`."
        )
    visits = [visit.name for visit in protocol.schedule.visit] if protocol.schedule else []
    lists = {"sites": sites, "schedule.visit": visits, **{f"strata.{name}": each for name, each in strata.items()}}
    for place, names in lists.items():
        if len({name_key(name) for name in names if name}) < len(names):
            yield Translatable("{place}: a name is empty, or occurs twice. Give each a name of its own.", place=place)


def _schedule_faults(protocol: ProtocolFile, steps: Sequence[Step]) -> Iterator[str]:
    visits = protocol.schedule.visit if protocol.schedule else []
    if (visits or protocol.home) and len(visits) != steps[-1].visit:
        yield (
            Translatable(
                "schedule.visit: it lists {count}, and the blocks make {visit}. Give each visit a "
                '[[schedule.visit]], and put a block of kind = "visit" between two visits.',
                count=len(visits),
                visit=steps[-1].visit,
            )
        )
    if visits and (visits[0].day or any(first.day >= second.day for first, second in pairwise(visits))):
        yield Translatable("schedule.visit: the first is on day 0, and each other on a later day than the one before.")
    if protocol.home and not any(isinstance(step.spec, Calibration) and step.visit == 1 for step in steps):
        yield Translatable(
            'schedule.home: every arm starts at the calibrated level. Put kind = "calibration" in the first visit.'
        )
    if protocol.home and steps[-1].visit < 2:
        yield Translatable(
            'schedule.home: play at home lies between visits. Add a block of kind = "visit", and a last visit.'
        )
