"""This module makes a model for newcomers from the training recordings of a site's own players."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

import bci
from bci.models.montage import posterior
from bci.translatable import Translatable
from game.errors import GameError
from game.session.plans.training import REST_SECONDS, Trained
from game.store.players.models import ModelCard, Origin, site_models
from game.store.players.player import Player
from game.store.sessions.stand_ins import REAL, StandIns

FEWEST_PEOPLE = 3


def pool_players(players: Sequence[Player], pipeline: str = "default") -> Trained:
    """Pool the headset that most of them trained on. It is checked with people held out."""
    groups: dict[tuple[str, StandIns], list[tuple[Player, ModelCard]]] = defaultdict(list)
    for player in players:
        for card in player.models.cards():
            if card.session and card.kind == "task" and set(card.classes) == {"high", "low"}:
                groups[card.slot, REAL if card.simulated else player.models.stand_ins(card)].append((player, card))
    group = max(groups.values(), key=len, default=[])
    people = [blocks for player, card in group if (blocks := _training_blocks(player, card))]
    if len(people) < FEWEST_PEOPLE:
        raise GameError(
            Translatable(
                "Pooling needs {fewest_people} players or more who trained on one headset, and found {count}. "
                "Train more players first.",
                fewest_people=FEWEST_PEOPLE,
                count=len(people),
            )
        )
    first, card = group[0]
    rest = Counter(each.rest for _, each in group).most_common(1)[0][0]
    origin = replace(first.models.origin(card), session=None, rest=rest)
    # It keeps the channels of their own models, by which it is found again when one of them is erased.
    sensors = "posterior" if posterior(card.channels).all() else "all"
    return pool_blocks([block for blocks in people for block in blocks], origin, pipeline, sensors)


def pool_blocks(blocks: Sequence[bci.Block], origin: Origin, pipeline: str, sensors: str = "all") -> Trained:
    """Train and store the site's model on the blocks of several people."""
    if len({block.person for block in blocks}) < FEWEST_PEOPLE:
        raise GameError(
            Translatable(
                "Pooling needs {fewest_people} people or more. For one person's model, use `train`.",
                fewest_people=FEWEST_PEOPLE,
            )
        )
    return Trained.offered(bci.train(blocks, pipeline, sensors=sensors), site_models(), origin)


def _training_blocks(player: Player, card: ModelCard) -> list[bci.Block]:
    """Return the blocks behind a model. The start of the first rest serves as a newcomer's, and is not scored."""
    with suppress(GameError, StopIteration):  # the session may have stayed on another computer
        blocks = player.session(card.session or "").labelled(person=player.code)
        rest = next(block for block in blocks if block.label == "low")
        baseline = replace(rest, recording=rest.recording.crop(0, REST_SECONDS), label="baseline")
        remainder = replace(rest, recording=rest.recording.crop(REST_SECONDS, rest.recording.seconds))
        return [
            baseline,
            *(each for block in blocks if (each := remainder if block is rest else block).recording.seconds >= 1),
        ]
    return []
