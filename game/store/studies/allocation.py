"""This module allocates people to parallel groups, in permuted blocks within each stratum.

The sequence follows from a secret that lies with the keys, outside the study's folder. Blocks vary in size at random,
so that even someone who knows every earlier arm cannot be sure where a block ends.
"""

import json
from collections.abc import Mapping, Sequence
from random import Random

from bci.translatable import Translatable
from game.errors import GameError
from game.store.io.mergeable import MergeableStore
from game.store.studies.study import Allocated, Study, study_keys

_COUNTS = "allocated"


def arm_at(position: int, secret: str, stratum: str, codes: Sequence[str], sizes: Sequence[int]) -> str:
    """Return the arm at a position of a stratum's sequence, from 0. Each size is a multiple of the number of arms."""
    random, sequence = Random(f"{secret} {stratum}"), list[str]()
    while len(sequence) <= position:
        block = list(codes) * (random.choice(sizes) // len(codes))
        random.shuffle(block)
        sequence += block
    return sequence[position]


def secret_name(study_id: str) -> str:
    """Return the name under which the keys hold a study's secret."""
    return f"{study_id}-allocation"


def allocation_secret(study: Study) -> str:
    if secret := study_keys().get(secret_name(study.id), str):
        return secret
    raise GameError(
        Translatable(
            "The allocation of {name} in {folder} is lost. Restore it from a backup.",
            name=study.name,
            folder=study_keys().folder,
        )
    )


def next_allocation(study: Study, site: str | None, strata: Mapping[str, str]) -> Allocated:
    """Return the next place in a stratum. Nobody's place is given again, whether they withdrew or were erased."""
    design, stratum = study.design, _stratum(site, strata)
    taken = [
        each.allocated.position + 1
        for each in (person.enrolment for person in study.people())
        if each.allocated and _stratum(each.site, each.strata) == stratum
    ]
    position = max([_counts(study).get(stratum, 0), *taken])
    sizes = design.heading.block_sizes or [len(design.codes), 2 * len(design.codes)]
    return Allocated(arm_at(position, allocation_secret(study), stratum, design.codes, sizes), position)


def count_allocation(study: Study, site: str | None, strata: Mapping[str, str], allocated: Allocated) -> None:
    """Note how far a stratum's sequence is used, in a form that names nobody and so outlasts an erasure."""
    counts, stratum = _counts(study), _stratum(site, strata)
    if allocated.position >= counts.get(stratum, 0):
        MergeableStore(study.folder).set(_COUNTS, counts | {stratum: allocated.position + 1})


def _counts(study: Study) -> dict[str, int]:
    return MergeableStore(study.folder).get(_COUNTS, dict[str, int]) or {}


def _stratum(site: str | None, strata: Mapping[str, str]) -> str:
    return json.dumps([site, *sorted(strata.items())])
