"""This module works out what a player is to do next, and refuses before anything starts if they cannot."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from bci.control import resolve_controller
from bci.translatable import Translatable
from game.errors import GameError
from game.rules.ladder import Ladder
from game.store.players.player import Player
from game.store.players.settings import Calibration
from game.store.sessions.stand_ins import REAL, StandIns
from game.store.studies.design import FIRST_DEFAULT_CONTROLLER, FIRST_DEFAULT_PIPELINE
from game.store.studies.ledger import Ledger, new_own_ledger, own_ledgers
from game.store.studies.study import Participant
from game.study import schema
from game.study.completeness import CheckedLedger
from game.study.loading import frozen_protocol
from game.study.ordering import Allocation, Step, unroll

SHORTEST_SECONDS = 1.0

Opinion = Callable[[float, str | None], float]
"""An opinion says how far up a scale a bot answers, given how engaged it was and the mode of its arm."""


def by_engagement(engagement: float, mode: str | None) -> float:
    """Return the opinion of a bot whose answers follow its engagement alone."""
    return 0.35 + 0.55 * engagement


@dataclass(frozen=True)
class Assignment:
    """An assignment joins a protocol to one person: their steps, their ledger and the key to their arms."""

    protocol: schema.Protocol
    steps: Sequence[Step]
    ledger: Ledger
    key: Mapping[str, str]
    """The key leads from each arm's code to its name."""
    default_controller: str
    """This was the default when the study or the run began, and it stays so when a later release changes it."""
    person: Participant | None = None
    scale: float = 1.0
    """Every length of time is multiplied by this."""
    opinion: Opinion = by_engagement
    seed: int | None = None
    """Outside a study, this seed ordered the steps."""
    stand_ins: StandIns = REAL
    """Only a bot may start from a calibration that a bot made outside the protocol."""

    def check(self) -> CheckedLedger:
        """Return how far the person has come, by what is on record now."""
        return CheckedLedger(self.protocol, self.steps, self.ledger)

    def seconds(self, written: float) -> float:
        """Return how long a block runs that the protocol gives this length."""
        return max(SHORTEST_SECONDS, written * self.scale)

    def controller(self, arm: schema.Arm | None = None) -> str:
        """Return the name of an arm's controller, or of the protocol's."""
        name = (arm and arm.controller) or self.protocol.controller
        return self.default_controller if name == "default" else name

    def pipeline(self, spec: schema.Train) -> str:
        """Return the pipeline of a training step. "default" stays what it was when the study or the run began."""
        if spec.pipeline.strip().lower() != "default":
            return spec.pipeline
        if self.person:
            return self.person.study.design.default_pipeline
        return self.ledger.frozen("pipeline", str) or FIRST_DEFAULT_PIPELINE

    def calibration(self, ladder: Ladder) -> Calibration | None:
        """Return the frozen calibration, or else the player's own, which its first use freezes."""
        frozen = self.ledger.frozen(calibration_name(ladder), Calibration)
        return frozen or self.ledger.player.calibration(ladder.game, ladder.name, self.stand_ins)


def calibration_name(ladder: Ladder) -> str:
    """Return the name under which a ledger freezes the calibration for a ladder."""
    return f"calibration {ladder.game} {ladder.name}"


def steps_of(person: Participant, protocol: schema.Protocol) -> list[Step]:
    """Return a participant's steps, in their allocated order."""
    design, enrolment = person.study.design, person.enrolment
    place = person.number - 1 if enrolment.place is None else enrolment.place
    codes = [enrolment.allocated.arm] if enrolment.allocated else design.codes
    return unroll(protocol, Allocation(design.seed, place, codes))


def study_assignment(person: Participant) -> Assignment:
    """Return a participant's assignment, or refuse if they have nothing more to do."""
    study, protocol = person.study, frozen_protocol(person.study)
    if person.enrolment.withdrawn:
        raise GameError(
            Translatable(
                "{code} withdrew from {study} on {withdrawn}, and plays no more.",
                code=person.code,
                study=study.name,
                withdrawn=person.enrolment.withdrawn,
            )
        )
    person.require_here()
    if not person.player.folder.is_dir():
        raise GameError(
            Translatable("The player of {code} was deleted. Withdraw that code, and enrol a new one.", code=person.code)
        )
    steps, controller = steps_of(person, protocol), study.design.default_controller
    assignment = Assignment(protocol, steps, person.ledger, study.key(), controller, person)
    if not assignment.check().pending:
        raise GameError(
            Translatable(
                "{code} has finished {study}. `barnstorm study progress` shows who has not.",
                code=person.code,
                study=study.name,
            )
        )
    return assignment


def own_assignment(protocol: schema.Protocol, player: Player, seed: int, *, restart: bool = False) -> Assignment:
    """Return the player's unfinished run of this protocol outside any study, or else a new one."""

    if protocol.parallel:
        raise GameError(
            Translatable(
                "{protocol} allocates people to parallel groups, so it runs only in a study. Make one with "
                "`barnstorm study create`, or rehearse it with `barnstorm study simulate`.",
                protocol=protocol.name,
            )
        )

    def assign(ledger: Ledger, seed: int, controller: str) -> Assignment:
        steps = unroll(protocol, Allocation(seed, 0, list(protocol.arms)))
        return Assignment(protocol, steps, ledger, {name: name for name in protocol.arms}, controller, seed=seed)

    for ledger in [] if restart else own_ledgers(player, protocol.digest)[-1:]:
        if (kept := ledger.frozen("seed", int)) is not None:
            begun = assign(ledger, kept, ledger.frozen("controller", str) or FIRST_DEFAULT_CONTROLLER)
            if begun.check().unfinished:
                return begun
    return assign(new_own_ledger(player, protocol.digest), seed, resolve_controller("default"))
