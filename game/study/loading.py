"""This module finds a protocol, checks the whole of it, and gathers the ladders and questionnaires that it names."""

from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from msgspec.structs import asdict, replace

from bci.control import CONTROLLERS, controller_names
from bci.errors import BciError
from bci.translatable import Translatable, joined, message_of
from game.errors import GameError
from game.resources import resource
from game.rules.games import make_game
from game.rules.ladder import Ladder, ladder_names, load_ladder
from game.rules.programme import kinds
from game.rules.registry import SHARED_LADDERS, TODAY
from game.store.io.formats import PROTOCOL
from game.store.studies.study import Study
from game.study import schema
from game.study.checking import choose_from, decode_settings, read_table, refusal
from game.study.contrast import choose_contrast
from game.study.design_rules import design_faults
from game.study.ordering import Step, sample_steps
from game.study.outcomes import RESERVED_NAMES, outcome_names
from game.study.questionnaires import Questionnaire, load_questionnaire
from game.study.schedule import HomePlay
from game.study.schema import Protocol, ProtocolFile

_KEYWORDS = {
    "kind", "game", "level", "mode", "controller", "order", "layout", "model", "require", "sensors", "untrusted",
    "lost", "design",
}  # fmt: skip


def protocol_names() -> list[str]:
    return sorted(path.stem for path in resource("levels", "protocols").glob("*.toml"))


def _find(name: str | Path) -> Path:
    shipped = str(name) in protocol_names()
    path = resource("levels", "protocols", f"{name}.toml") if shipped else Path(name)
    if not shipped and not path.suffix and len(path.parts) <= 1:
        raise GameError(
            Translatable(
                "There is no protocol {name!r:.60}. Give {names} or a .toml file.",
                name=str(name),
                names=", ".join(protocol_names()),
            )
        )
    return path


def _read(path: Path) -> ProtocolFile:
    return decode_settings(_lower_keywords(read_table(path)), ProtocolFile, PROTOCOL, path.name)


def _lower_keywords(node: Any, depth: int = 5) -> Any:
    """Return a file's content with its keywords in lower case, so that "Game" reads as "game"."""
    if isinstance(node, dict) and depth:
        return {
            key: value.strip().lower()
            if key in _KEYWORDS and isinstance(value, str)
            else _lower_keywords(value, depth - 1)
            for key, value in node.items()
        }
    return [_lower_keywords(each, depth - 1) for each in node] if isinstance(node, list) and depth else node


def optional_arms(name: str | Path) -> list[str]:
    return [name for name, arm in _read(_find(name)).arms.items() if arm.optional]


def load_protocol(name: str | Path, extra_arms: Collection[str] = (), sites: Sequence[str] = ()) -> Protocol:
    """Return a shipped protocol by its name, or any other by its path, with only the optional arms that are named.

    Any `sites` replace those of the file.
    """
    written = _read(path := _find(name))
    for arm in set(extra_arms) - written.arms.keys():
        raise GameError(
            Translatable(
                "{name} has no arm {arm!r:.40}. {remedy}",
                name=path.name,
                arm=arm,
                remedy=choose_from(arm, written.arms),
            )
        )
    arms = {name: arm for name, arm in written.arms.items() if not arm.optional or name in extra_arms}
    return _ProtocolBuilder(replace(written, arms=arms, sites=list(sites) or written.sites), path).protocol()


def frozen_protocol(study: Study) -> Protocol:
    """Return the copy of the protocol that the study made when it was created."""
    return decode_settings(
        study.design.protocol, Protocol, PROTOCOL, Translatable("The protocol of {study}", study=study.name)
    )


def _require(what: str, name: str | None, known: Collection[str]) -> None:
    if name is not None and name not in known:
        raise GameError(
            Translatable(
                "There is no {what} {name!r:.40}. {remedy}", what=what, name=name, remedy=choose_from(name, known)
            )
        )


class _ProtocolBuilder:
    """A builder turns a protocol file into a protocol, and notes every name in it that leads nowhere."""

    def __init__(self, written: ProtocolFile, path: Path) -> None:
        self._written, self._path = written, path
        self._ladders: dict[str, Ladder] = {}
        self._forms: dict[str, Questionnaire] = {}
        self._faults: list[str] = []

    def protocol(self) -> Protocol:
        written = self._written
        for place, entry in written.entries():
            check: Callable[[Any], None] | None = getattr(self, f"_check_{entry.kind}", None)
            if check:
                with self._noting(place):
                    check(entry)
        for name in (written.controller, *(arm.controller for arm in written.arms.values())):
            with self._noting("controller"):
                _require("controller", name, CONTROLLERS if name in CONTROLLERS else controller_names())
        with self._noting(Translatable("the order of blocks")):
            self._check_order(sample_steps(written))
            self._faults += design_faults(written, sample_steps(written))
        with self._noting("contrast"):
            choose_contrast(written)
        if written.home:
            with self._noting("schedule.home"):
                self._check_home(written.home)
        ladders = {key: ladder.to_json() for key, ladder in self._ladders.items()}
        name, folder = self._path.stem, str(self._path.parent.absolute())
        protocol = Protocol(**asdict(written), name=name, folder=folder, ladders=ladders, questionnaires=self._forms)
        if not self._faults:
            with self._noting("primary"):
                _require("outcome", written.primary, outcome_names(protocol))
        if self._faults:
            raise refusal(self._path.name, self._faults)
        return protocol

    @contextmanager
    def _noting(self, place: str) -> Iterator[None]:
        try:
            yield
        except (BciError, GameError) as error:
            self._faults.append(joined([place, message_of(error)], ": "))

    def _check_order(self, steps: list[Step]) -> None:
        by_arm = any(isinstance(step.spec, schema.Game) and step.spec.mode == "arm" for step in steps)
        if (self._written.arms or self._written.blind) and not (by_arm or self._written.home):
            raise GameError(
                Translatable(
                    'Arms and blinding need a block of kind = "arms", with a game of mode = "arm" in its part.'
                )
            )
        if "yoked" in (modes := [arm.mode for arm in self._written.arms.values()]) and "adaptive" not in modes:
            raise GameError(Translatable("A yoked arm follows an adaptive one. Add an adaptive arm."))

    def _ladder(self, spec: schema.Game | schema.Calibration) -> Ladder:
        return self._named_ladder(*self._written.ladder_key(spec))

    def _check_home(self, home: HomePlay) -> None:
        for game in kinds() if home.game == TODAY else [home.game]:
            _require("ladder", home.ladder, SHARED_LADDERS if home.game == TODAY else ladder_names(game))
            self._named_ladder(game, home.ladder)

    def _named_ladder(self, game: str, name: str) -> Ladder:
        if (key := f"{game} {name}") not in self._ladders:
            plain = name in ladder_names(game) or not Path(name).suffix
            self._ladders[key] = load_ladder(game, name if plain else self._path.parent / name)
        return self._ladders[key]

    def _check_calibration(self, spec: schema.Calibration) -> None:
        self._ladder(spec)

    def _check_game(self, spec: schema.Game) -> None:
        make_game(self._ladder(spec), spec.level if isinstance(spec.level, int) else 1, 0, options=spec.options)
        if spec.mode != "fixed" and any(spec.options.get(name) for name in ("rising", "trials", "practice")):
            raise GameError(
                Translatable("With these options the game sets its own level. Remove mode = {mode!r}.", mode=spec.mode)
            )

    def _check_questionnaire(self, spec: schema.Questions) -> None:
        if spec.questionnaire in (self._written.measures or {}):
            raise GameError(
                Translatable(
                    "A measure is named {questionnaire} too. Give the measure another name.",
                    questionnaire=spec.questionnaire,
                )
            )
        if spec.questionnaire not in self._forms:
            self._forms[spec.questionnaire] = load_questionnaire(spec.questionnaire, self._path.parent)
        form = self._forms[spec.questionnaire]
        for key in spec.given:
            _require(Translatable("rated item"), key, form.rated)
        form.mark(spec.questionnaire, spec.given, "screen")
        if len(spec.given) == len(form.item):
            raise GameError(Translatable("`given` answers every item, so there is nothing to ask. Remove the block."))
        if spec.labels and not (form.score and form.score[0].bands):
            raise GameError(
                Translatable("labels = true takes the band of the first score, and it has no bands. Add some.")
            )

    def _check_measure(self, spec: schema.Measurement) -> None:
        measures = self._written.measures or {}
        if spec.measure not in measures:
            raise GameError(
                Translatable(
                    "There is no [measures.{measure}]. {remedy}",
                    measure=spec.measure,
                    remedy=choose_from(spec.measure, measures),
                )
            )
        if spec.measure in RESERVED_NAMES:
            raise GameError(
                Translatable(
                    "{measure} is one of Barnstorm's own outcomes. Give the measure another name.", measure=spec.measure
                )
            )
        self._forms[spec.measure] = Questionnaire.of_measure(spec.measure, measures[spec.measure])

    def _check_train(self, spec: schema.Train) -> None:
        from bci.models.pipelines import resolve

        resolve(spec.pipeline)

    def _check_group(self, group: schema.Group) -> None:
        for name in (*group.parts, group.between):
            _require("part", name, self._written.part)
