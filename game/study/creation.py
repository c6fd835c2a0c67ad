"""This module creates a study from a protocol."""

import secrets
from collections.abc import Sequence
from random import Random, SystemRandom
from string import ascii_uppercase

from msgspec.structs import replace

from bci.control import resolve_controller
from bci.models.pipelines import DEFAULT_PIPELINE
from bci.translatable import Translatable, joined
from game.errors import GameError
from game.store.io.records import to_plain
from game.store.studies.catalogue import add_study
from game.store.studies.design import Design, PlantedEffect
from game.store.studies.study import Study
from game.study.checking import choose_from
from game.study.contrast import choose_contrast
from game.study.outcomes import ABILITY, SEARCH_MEASURES, outcome_names
from game.study.schema import Protocol


def create_study(
    name: str,
    protocol: Protocol,
    primary: str | None = None,
    seed: int | None = None,
    simulated: PlantedEffect | None = None,
    contrast: Sequence[str] | None = None,
) -> Study:
    """Create a study. The seed orders the codes, and says nothing of the key unless the study is simulated."""
    known, primary = outcome_names(protocol), primary or protocol.primary
    if protocol.parallel and not known:
        raise GameError(
            Translatable(
                "{protocol} measures nothing after the baseline. Add an outcome to its last visit.",
                protocol=protocol.name,
            )
        )
    if not protocol.parallel and set(known) <= {ABILITY, *SEARCH_MEASURES}:  # a study may only collect EEG
        known.append("estimate")
    if primary not in known:
        cause = (
            Translatable("{protocol} has no outcome {primary!r:.60}", protocol=protocol.name, primary=primary)
            if primary
            else Translatable("A study names its primary outcome")
        )
        raise GameError(joined([cause, choose_from(primary or "", known)], ". "))
    secret = (secrets.token_hex(16) if seed is None else str(seed)) if protocol.parallel else None
    seed, arms = secrets.randbits(31) if seed is None else seed, list(protocol.arms)
    if secret and not simulated:  # the design is no secret, so its seed must not give the allocation away
        seed = secrets.randbits(31)
    if protocol.blind:
        shuffled = (Random(seed) if simulated else SystemRandom()).sample(arms, len(arms))
        key = dict(zip(ascii_uppercase, shuffled, strict=False))
    else:
        key = {arm: arm for arm in arms}
    controller = resolve_controller("default")
    design = Design(name, to_plain(protocol), primary, seed, tuple(key), protocol.blind, simulated, controller)
    design = replace(design, contrast=choose_contrast(protocol, contrast))
    return add_study(replace(design, default_pipeline=DEFAULT_PIPELINE, day_to_day=True), key, secret)
