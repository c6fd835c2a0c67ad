"""Runs the next visit of a protocol as one session, from its first unfinished step."""

from collections.abc import Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from typing import Any

from game.session.blocks.base import Choice, Connecting, Tag
from game.session.plans.training import CONNECT_SECONDS, require_headset
from game.session.session import Plan, Script, Session
from game.store.sessions.events import StudyPlace
from game.store.sessions.header import Purpose
from game.store.studies.courses import Deviation, DoneStep
from game.study import schema
from game.study.context import Assignment, VisitContext
from game.study.ordering import Step
from game.study.signal import SignalWatch
from game.study.steps import STEPS


@dataclass(frozen=True)
class Visited:
    waiting: str | None = None
    """Why the protocol waits for another day, if it does."""


def written_seconds(protocol: schema.Protocol, step: Step) -> list[float]:
    """Of each of the step's timed blocks. For a game that can end sooner, it is the limit."""
    spec = step.spec
    if isinstance(spec, schema.Calibration):
        return [spec.seconds] * protocol.ladder_of(spec).calibration_levels
    seconds = None if spec.kind == "playback" else getattr(spec, "seconds", None)
    return [seconds] if seconds else []


def visit_plan(assignment: Assignment) -> Plan:
    """The result is a `Visited`."""
    protocol, person, pending = assignment.protocol, assignment.person, assignment.pending()
    visit = _next_visit(assignment, pending)
    timed = [step for step in pending if step.visit <= visit and step.spec.kind not in ("break", "rest")]
    seconds = sum(assignment.seconds(each) for step in timed for each in written_seconds(protocol, step))
    details = {"protocol": protocol.name, "digest": protocol.digest, "visit": visit, "scale": assignment.scale}
    if person:
        details |= {"study": person.study.name, "blind": person.study.id if person.study.blind else None}
    return Plan(
        Purpose.PROTOCOL, lambda session: _Visit(assignment, session, visit).run(), seconds, details, protocol.blind
    )


def _next_visit(assignment: Assignment, pending: Sequence[Step]) -> int:
    """A recording that is to be repeated joins the visit in which its model is trained."""
    return max(pending[0].visit, assignment.course.frozen("visit", int) or 1)


class _Visit:
    def __init__(self, assignment: Assignment, session: Session, visit: int) -> None:
        self._assignment, self._session, self._visit = assignment, session, visit
        self._sitting = VisitContext(assignment, session, assignment.course.done())
        self._rules, self._course = assignment.protocol.eeg, assignment.course
        self._repeated: set[int] = set()

    def run(self) -> Script:
        yield from self._begin()
        while step := self._next():
            if waiting := self._mind_the_model(step) or (yield from self._take(step)):
                return Visited(waiting)
        return Visited()

    def _next(self) -> Step | None:
        done = self._sitting.done
        return next((step for step in self._assignment.steps if step.number not in done and self._due(step)), None)

    def _due(self, step: Step) -> bool:
        return step.visit <= self._visit

    def _begin(self) -> Script:
        session, sitting, first = self._session, self._sitting, self._next()
        assert first
        earlier = self._course.sessions()
        session.try_save(lambda: self._course.begin_session(session.folder.name))
        if earlier and not earlier[-1].summary().complete:
            sitting.deviate("interrupted", f"The visit was interrupted, and went on from {first.name}.", first)
        if headset := session.rig.headset:
            headset.load_models(self._course.models, newest=True, site=False)
        if self._rules.required or (headset and self._rules.lost != "flag"):
            yield from require_headset(session)
        elif headset:
            yield Connecting(CONNECT_SECONDS, session.rig.headset_settled)
        for kind, words in self._departures().items():
            sitting.deviate(kind, words, first)
        if earlier and isinstance(first.spec, schema.Task | schema.Calibration):
            yield self._reminder(first)

    def _reminder(self, step: Step) -> Choice:
        """Nobody should be dropped into a timed block on their return. Its instructions are shown again."""
        before = self._assignment.steps[max(0, step.number - 1)].spec
        title, text = (before.title, before.text) if isinstance(before, schema.Instructions) else ("", "")
        return Choice("instructions", ("go_on",), title=title, text=text)

    def _departures(self) -> dict[str, str]:
        assignment, person = self._assignment, self._assignment.person
        wants_eeg = any(
            step.needs_eeg or getattr(step.spec, "label", None) or self._sitting.mode(step) == "adaptive"
            for step in assignment.steps
        )
        found = {
            "no_eeg": wants_eeg
            and not self._sitting.has_eeg
            and "There was no EEG. Blocks that need it were left out.",
            "shortened": assignment.scale != 1 and f"Timed blocks were scaled by {assignment.scale:.3g}.",
            "bot": person and self._session.rig.bot and not person.study.design.simulated and "A bot played.",
            "unblinded": person and person.study.design.blind and not person.study.blind and "The key was known.",
        }
        return {kind: words for kind, words in found.items() if isinstance(words, str)}

    def _mind_the_model(self, step: Step) -> str | None:
        """Every arm is treated alike, so that neither a wait nor a deviation gives one away."""
        sitting, headset = self._sitting, self._session.rig.headset
        steers = any(arm.mode == "adaptive" for arm in sitting.protocol.arms.values())
        mode = step.spec.mode if isinstance(step.spec, schema.Game) else None
        if not (mode == "adaptive" or (mode == "arm" and steers)) or not (headset and headset.info):
            return None
        if headset.has_trusted_model or any(each.kind == "untrusted_model" for each in sitting.deviations):
            return None
        words = "There was no trusted model for this headset."
        if self._rules.untrusted == "wait":
            return f"{words} Connect the headset that it was trained on, or train one, and run the protocol again."
        sitting.deviate("untrusted_model", words, step)
        return None

    def _take(self, step: Step) -> Script:
        """Returns why the protocol must wait, if it must."""
        sitting, first = self._sitting, self._session.block.index + 1
        if step.needs_eeg and not sitting.has_eeg:
            self._finish(step, first, {})
            return None
        watch = SignalWatch(self._session, self._rules)
        recorded = isinstance(step.spec, schema.Task)
        self._session.watchers += [watch] * (recorded and sitting.has_eeg)
        try:
            result = yield from self._tagged(step)
        finally:
            self._session.watchers = [each for each in self._session.watchers if each is not watch]
        if recorded:
            sitting.task_ended = self._session.rig.clock()
            sitting.engagements[step.number] = self._session.participant.engagement(self._session.block)
        if self._spoiled(step, watch):
            return None
        if step.spec.kind == "train" and not result["passed"]:
            return self._untrusted(step, first, result)
        self._finish(step, first, result)
        return None

    def _tagged(self, step: Step) -> Script:
        label = step.spec.label if isinstance(step.spec, schema.Task) else None
        details = StudyPlace(step.number, step.arm, step.period)
        with closing(STEPS[step.spec.kind](self._sitting, step, step.spec)) as script:
            while True:
                try:
                    block = next(script)
                except StopIteration as end:
                    return end.value or {}
                block.tag = Tag(block.tag.name or step.name, label and label.lower(), step.run, details)
                yield block

    def _spoiled(self, step: Step, watch: SignalWatch) -> bool:
        """Whether the step is to be done again, for want of a signal."""
        sitting = self._sitting
        if watch.waited:
            sitting.deviate("lost_signal", f"{step.name} waited {watch.waited:.0f} s for the signal.", step)
        if not watch.spoiled:
            return False
        words = f"{step.name} had no usable signal for {watch.share:.0%} of its time."
        if self._rules.lost != "retry" or step.number in self._repeated:
            sitting.deviate("lost_signal", words, step)
            return False
        sitting.deviate("repeated", f"{words} It was repeated.", step)
        sitting.label(self._session.folder.name, block=self._session.block.index, label=None)
        sitting.difficulty_controls.clear()
        self._repeated.add(step.number)
        return True

    def _untrusted(self, step: Step, first: int, result: dict[str, Any]) -> str | None:
        sitting, policy, verdict = self._sitting, self._rules.untrusted, result["verdict"]
        tried = any(each.kind == "repeated" and each.step == step.number for each in self._course.deviations())
        assert isinstance(step.spec, schema.Train)
        if policy == "flag" or step.spec.require == "nothing" or (policy == "retry" and (tried or self._again(step))):
            sitting.deviate("untrusted_model" if result["id"] else "no_model", verdict, step)
            self._finish(step, first, result)
            return None
        sitting.deviate("repeated", f"The recording for the model was repeated. {verdict}", step)
        self._undo(step)
        return f"{verdict} Run the protocol again to repeat the recording." if policy == "wait" else None

    def _again(self, step: Step) -> bool:
        """Also a full disk, which keeps no deviation, must not make it repeat for ever."""
        again = step.number in self._repeated
        self._repeated.add(step.number)
        return again

    def _undo(self, step: Step) -> None:
        sitting, start = self._sitting, step.sources[0]
        for done in sitting.sources(step):
            for index in done.blocks:
                sitting.label(done.session, block=index, label=None)
        sitting.done = {number: done for number, done in sitting.done.items() if number < start}
        sitting.freeze("visit", self._visit)
        self._session.try_save(lambda: self._course.undo(start))

    def _finish(self, step: Step, first: int, result: dict[str, Any]) -> None:
        session = self._session
        done = DoneStep(step.number, step.spec.kind, step.name, step.visit, session.folder.name, result=result)
        about = step.sources[0] if step.sources and step.spec.kind == "questionnaire" else None
        blocks = list(range(first, session.block.index + 1))
        done = self._sitting.done[step.number] = replace(
            done, blocks=blocks, arm=step.arm, period=step.period, about=about
        )
        session.stored()  # the log is on disk before the ledger points to it
        session.try_save(lambda: self._course.finish(done))


def deviations_of(assignment: Assignment, since: int = 0) -> list[Deviation]:
    """Those that may be shown now, from the `since`th on."""
    blind = assignment.person is not None and assignment.person.study.blind
    return [each for each in assignment.course.deviations()[since:] if not (each.telling and blind)]
