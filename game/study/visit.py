"""This module runs the next visit of a protocol as one session, from its first unfinished step."""

import time
from contextlib import closing
from dataclasses import dataclass

from bci.translatable import Translatable, joined
from game.session.blocks.base import Choice, Connecting, Tag, Work
from game.session.blocks.game import GameBlock
from game.session.blocks.rest import Rest
from game.session.plans.training import CONNECT_SECONDS, recentre, require_headset
from game.session.session import Plan, Script, Session
from game.store.io.appending import LostData
from game.store.io.backlog import wait_until_written
from game.store.sessions.events import BlockEnded, BlockLabelled, BlockStarted, Event, Inputs, StudyPlace
from game.store.sessions.header import Purpose
from game.store.studies.ledger import FinishedStep
from game.store.studies.step_results import StepResult, TrainingResult
from game.study import schema
from game.study.assignment import Assignment
from game.study.completeness import CheckedLedger
from game.study.context import VisitContext
from game.study.ordering import Step
from game.study.programmes import refresh_programme
from game.study.signal_watch import SignalWatch
from game.study.steps import STEPS
from game.text import system_cause, tr

ROOM_SECONDS = 600.0
"""A visit in a window waits this long for room on the disk, which gives an operator time to make some."""
UNATTENDED_ROOM_SECONDS = 20.0
_READ_THE_RECORD = ("playback", "train", "test")


@dataclass(frozen=True)
class VisitResult:
    """This is the result of a visit's session."""

    waiting: str | None = None
    """If the protocol cannot go on yet, this says why."""


def written_seconds(protocol: schema.Protocol, step: Step) -> list[float]:
    """Return the length of each of a step's timed blocks. For a game that can end sooner, it is the limit."""
    spec = step.spec
    if isinstance(spec, schema.Calibration):
        return [spec.seconds] * protocol.ladder_of(spec).calibration_levels
    seconds = None if spec.kind == "playback" else getattr(spec, "seconds", None)
    return [seconds] if seconds else []


def visit_plan(assignment: Assignment) -> Plan:
    """Return the plan of the next visit, whose result is a `VisitResult`."""
    protocol, person, checked = assignment.protocol, assignment.person, assignment.check()
    # A recording that is to be repeated joins the visit in which its model is trained.
    number = max(checked.pending[0].visit, assignment.ledger.frozen("visit", int) or 1)
    timed = [step for step in checked.pending if step.visit <= number and step.spec.kind not in ("break", "rest")]
    seconds = sum(assignment.seconds(each) for step in timed for each in written_seconds(protocol, step))
    details = {"protocol": protocol.name, "digest": protocol.digest, "visit": number, "scale": assignment.scale}
    if person:
        details |= {"study": person.study.name, "blind": person.study.id if person.study.blind else None}

    def script(session: Session) -> Script:
        return _Visit(assignment, checked, session, number).run()

    return Plan(Purpose.PROTOCOL, script, seconds, details, protocol.blind)


class _EventCounter:
    """This listener counts the events that a reader should later find inside a step's blocks."""

    def __init__(self) -> None:
        self.count, self._in_block = 0, False

    def __call__(self, event: Event) -> None:
        if isinstance(event, BlockStarted | BlockEnded):
            self._in_block = isinstance(event, BlockStarted)
        elif self._in_block and not isinstance(event, Inputs | BlockLabelled):
            self.count += 1


class _Visit:
    """A visit runs the steps that are due, meets failures as the protocol says, and keeps the ledger."""

    def __init__(self, assignment: Assignment, checked: CheckedLedger, session: Session, number: int) -> None:
        self._assignment, self._checked, self._session, self._number = assignment, checked, session, number
        pending = {step.number for step in checked.pending}
        finished = {number: done for number, done in checked.finished.items() if number not in pending}
        self._context = VisitContext(assignment, session, finished)
        self._rules, self._ledger = assignment.protocol.eeg, assignment.ledger
        self._started: set[int] = set()
        self._repeated: set[int] = set()
        self._events = _EventCounter()
        session.listeners.append(self._events)

    def run(self) -> Script:
        self._session.try_save(lambda: self._ledger.begin_session(self._session.folder.name))
        if waiting := (yield from self._wait_for_room()):
            return VisitResult(waiting)
        yield from self._begin()
        while (step := self._next_step()) and not (waiting := waiting or self._lost_for_good()):
            if step.spec.kind in _READ_THE_RECORD:
                waiting = yield from self._wait_for_room()
            waiting = waiting or self._check_model(step) or (yield from self._run_step(step))
        return VisitResult(waiting or (yield from self._wait_for_room()))

    def _lost_for_good(self) -> str | None:
        """Return why the visit must stop at once, if its files or its study's were deleted under it."""
        person = self._assignment.person
        if isinstance(self._session.trouble, LostData) or (person and not person.is_enrolled):
            return tr("study.visit.lost")
        return None

    def _next_step(self) -> Step | None:
        due = (step for step in self._assignment.steps if step.visit <= self._number)
        return next((step for step in due if step.number not in self._context.finished), None)

    def _wait_for_room(self) -> Script:
        """Wait while anything of the visit is unwritten. Return why the protocol must stop, if that lasts."""
        session = self._session
        deadline = time.monotonic() + (UNATTENDED_ROOM_SECONDS if session.rig.headless else ROOM_SECONDS)

        def unwritten() -> OSError | None:
            session.stored()
            return wait_until_written(self._ledger.folder) or session.trouble

        def wait() -> None:
            while not session.ending and unwritten() and time.monotonic() < deadline:
                time.sleep(0.1)

        if unwritten() and not self._lost_for_good():
            yield Work("saving", wait)
        error = unwritten()
        return self._lost_for_good() or (error and tr("study.visit.no_room", cause=system_cause(error)))

    def _begin(self) -> Script:
        session, context, first = self._session, self._context, self._next_step()
        assert first
        earlier = list(self._checked.sessions.values())
        if earlier and not earlier[-1].summary().complete and first.number not in self._checked.finished:
            context.deviate("interrupted", f"The visit was interrupted, and went on from {first.name}.", first)
        if headset := session.rig.headset:
            headset.load_models(self._ledger.models, newest=True, site=False)
        if self._rules.required or (headset and self._rules.lost != "flag"):
            yield from require_headset(session)
        elif headset:
            yield Connecting(CONNECT_SECONDS, session.rig.headset_settled)
        for kind, words in self._departures().items():
            context.deviate(kind, words, first)
        if context.day_to_day and headset and headset.model and not self._trains_today():
            yield from recentre(session)
        if (earlier or self._checked.finished) and isinstance(first.spec, schema.Task | schema.Calibration):
            yield self._reminder(first)

    def _trains_today(self) -> bool:
        """Return whether a model is trained before any arm is played in this visit, which makes a rest needless."""
        due = (step for step in self._checked.pending if step.visit <= self._number)
        return next((step.spec.kind == "train" for step in due if step.arm or step.spec.kind == "train"), False)

    def _reminder(self, step: Step) -> Choice:
        """Return a step's instructions again, since nobody should be dropped into a timed block on their return."""
        before = self._assignment.steps[max(0, step.number - 1)].spec
        title, text = (before.title, before.text) if isinstance(before, schema.Instructions) else ("", "")
        return Choice("instructions", ("go_on",), title=title, text=text)

    def _departures(self) -> dict[str, str]:
        """Return the deviations that hold for the whole visit, by kind."""
        assignment, person = self._assignment, self._assignment.person
        wants_eeg = any(arm.uses_eeg for arm in assignment.protocol.arms.values()) or any(
            step.needs_eeg or getattr(step.spec, "label", None) for step in assignment.steps
        )
        found = {
            "no_eeg": wants_eeg
            and not self._context.has_eeg
            and "There was no EEG. Blocks that need it were left out.",
            "shortened": assignment.scale != 1 and f"Timed blocks were scaled by {assignment.scale:.3g}.",
            "bot": person and self._session.rig.bot and not person.study.design.simulated and "A bot played.",
            "unblinded": person and person.study.design.blind and not person.study.blind and "The key was known.",
        }
        return {kind: words for kind, words in found.items() if isinstance(words, str)}

    def _check_model(self, step: Step) -> str | None:
        """Return why a game must wait for a trusted model. All arms are treated alike, so that none is given away."""
        context, headset = self._context, self._session.rig.headset
        steers = any(arm.uses_eeg for arm in context.protocol.arms.values())
        mode = step.spec.mode if isinstance(step.spec, schema.Game) else None
        if not (mode == "adaptive" or (mode == "arm" and steers)) or not (headset and headset.info):
            return None
        if headset.has_trusted_model or any(each.kind == "untrusted_model" for each in context.deviations):
            return None
        words = Translatable("There was no trusted model for this headset.")
        if self._rules.untrusted == "wait":
            return joined(
                [
                    words,
                    Translatable(
                        "Connect the headset that it was trained on, or train one, and run the protocol again."
                    ),
                ]
            )
        context.deviate("untrusted_model", words, step)
        return None

    def _run_step(self, step: Step) -> Script:
        """Run one step. Return why the protocol must wait, if it must."""
        context, first = self._context, self._session.block.index + 1
        self._events.count = 0
        if step.needs_eeg and not context.has_eeg:
            self._finish(step, first, StepResult())
            return None
        self._note_repetition(step)
        watch = SignalWatch(self._session, self._rules)
        is_task = isinstance(step.spec, schema.Task)
        self._session.watchers += [watch] * (is_task and context.has_eeg)
        try:
            result = yield from self._tagged_blocks(step)
        finally:
            self._session.watchers = [each for each in self._session.watchers if each is not watch]
        if is_task:
            context.task_ended = self._session.rig.clock()
            context.engagements[step.number] = self._session.participant.engagement(self._session.block)
        if self._repeat_for_lost_signal(step, watch):
            return None
        if isinstance(result, TrainingResult) and not result.passed:
            return self._meet_untrusted_model(step, first, result)
        self._finish(step, first, result)
        yield from self._ask_about_pace(step)
        return None

    def _ask_about_pace(self, step: Step) -> Script:
        """Ask after a game, if the protocol says so. Neither the arm nor its controller has a say in whether to."""
        game, spec = self._session.block, step.spec
        asked = isinstance(spec, schema.Game) and spec.mode != "fixed" and not spec.options.get("practice")
        if self._context.protocol.ask_pace and asked and isinstance(game, GameBlock):
            question = Rest("pace", game, asks=True)
            question.tag = Tag(step.name, details=StudyPlace(arm=step.arm, period=step.period))
            yield question

    def _note_repetition(self, step: Step) -> None:
        """Record that a task is played a second time because the record of the first was lost."""
        if step.number in self._started:
            return
        self._started.add(step.number)
        if step.number in self._checked.losses:
            self._context.deviate("repeated", f"{step.name} was repeated, since its record was incomplete.", step)
        elif isinstance(step.spec, schema.Task) and self._checked.was_played_before(step):
            self._context.deviate("repeated", f"{step.name} was repeated, since it was not on record as done.", step)

    def _tagged_blocks(self, step: Step) -> Script:
        """Yield a step's blocks, each tagged with its place in the protocol, and return the step's result."""
        label = step.spec.label if isinstance(step.spec, schema.Task) else None
        details = StudyPlace(step.number, step.arm, step.period)
        with closing(STEPS[step.spec.kind](self._context, step, step.spec)) as script:
            while True:
                try:
                    block = next(script)
                except StopIteration as end:
                    return end.value or StepResult()
                block.tag = Tag(block.tag.name or step.name, label and label.lower(), step.run, details)
                yield block

    def _repeat_for_lost_signal(self, step: Step, watch: SignalWatch) -> bool:
        """Record any loss of signal, and return whether the step is to be done again for it."""
        context = self._context
        if watch.seconds_waited:
            context.deviate("lost_signal", f"{step.name} waited {watch.seconds_waited:.0f} s for the signal.", step)
        if not watch.spoiled:
            return False
        words = f"{step.name} had no usable signal for {watch.share:.0%} of its time."
        if self._rules.lost != "retry" or step.number in self._repeated:
            context.deviate("lost_signal", words, step)
            return False
        context.deviate("repeated", f"{words} It was repeated.", step)
        context.label(self._session.folder.name, block=self._session.block.index, label=None)
        context.difficulty_controls.clear()
        self._repeated.add(step.number)
        return True

    def _meet_untrusted_model(self, step: Step, first: int, result: TrainingResult) -> str | None:
        """Go on, repeat the recording or wait, as the protocol says. Return why it waits, if it does."""
        context, policy = self._context, self._rules.untrusted
        tried = any(each.kind == "repeated" and each.step == step.number for each in self._ledger.deviations())
        assert isinstance(step.spec, schema.Train)
        if policy == "flag" or step.spec.require == "nothing" or (policy == "retry" and tried):
            context.deviate("untrusted_model" if result.id else "no_model", result.verdict, step)
            self._finish(step, first, result)
            return None
        context.deviate("repeated", f"The recording for the model was repeated. {result.verdict}", step)
        self._undo_recording(step)
        return (
            joined([result.verdict, Translatable("Run the protocol again to repeat the recording.")])
            if policy == "wait"
            else None
        )

    def _undo_recording(self, step: Step) -> None:
        context, start = self._context, step.sources[0]
        for done in context.sources(step):
            for index in done.blocks:
                context.label(done.session, block=index, label=None)
        context.finished = {number: done for number, done in context.finished.items() if number < start}
        context.freeze("visit", self._number)
        self._session.try_save(lambda: self._ledger.undo(start))

    def _finish(self, step: Step, first: int, result: StepResult) -> None:
        session = self._session
        done = self._context.finished[step.number] = FinishedStep(
            step=step.number,
            kind=step.spec.kind,
            name=step.name,
            visit=step.visit,
            session=session.folder.name,
            blocks=tuple(range(first, session.block.index + 1)),
            arm=step.arm,
            period=step.period,
            about=step.sources[0] if step.sources and step.spec.kind == "questionnaire" else None,
            events=self._events.count,
            result=result,
        )
        session.stored()  # the log goes to disk before the ledger points to it
        if self._assignment.person is None or self._assignment.person.is_enrolled:  # or it would make half a study
            session.try_save(lambda: self._ledger.finish(done))
            session.try_save(self._follow_schedule)

    def _follow_schedule(self) -> None:
        """Once a visit is finished, fix day 0 if it was the first, and tell the person's home what to play."""
        protocol, person = self._assignment.protocol, self._assignment.person
        if protocol.schedule and person and self._next_step() is None:
            if self._ledger.frozen("start", str) is None:
                self._ledger.freeze("start", self._session.header.started[:10])
            refresh_programme(person, protocol)
