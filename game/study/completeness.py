"""This module checks a ledger against the sessions that it points to, so that incomplete data never counts silently.

A ledger says that a step was finished. A full disk, a crash or a half-finished copy may since have cost the session's
log or its EEG. Reports, exports, the progress list and the next visit all take their steps from a `CheckedLedger`.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import groupby
from typing import Literal

import numpy as np

from bci.translatable import Translatable
from game.store.io.records import DamagedFile
from game.store.sessions.events import DecisionMade, EegWindow, Inputs, SessionEnded
from game.store.sessions.stored import StoredSession
from game.store.sessions.timeline import BlockRecord, sort_into_blocks
from game.store.studies.ledger import FinishedStep, Ledger
from game.store.studies.step_results import PlaybackResult, QuestionnaireResult
from game.study import schema
from game.study.ordering import Step
from game.text import tr

Cause = Literal["missing", "excluded", "log", "eeg"]

_NEAR_SECONDS = 0.5
"""The stored EEG must have a sample this near to the end of every usable window in the log."""


@dataclass(frozen=True)
class Loss:
    """A step was finished, but part of its record is gone."""

    step: FinishedStep
    cause: Cause

    @property
    def only_eeg(self) -> bool:
        """Return whether the step's play and answers still count, and only its EEG is left out."""
        return self.cause == "eeg"

    @property
    def words(self) -> str:
        """Return a sentence that says what is gone. It names the round, and never the arm."""
        name = self.step.name.replace("_", " ")
        step = tr("study.loss.in_round", name=name, round=self.step.period) if self.step.period else name
        return tr(f"study.loss.{self.cause}", step=step)


class _SessionOnDisk:
    """This is what is left of one session. It is read without blinding, and so never leaves this module."""

    def __init__(self, session: StoredSession) -> None:
        self._session = StoredSession(session.folder, unmasked=True)
        try:
            events = list(self._session.events())
        except DamagedFile:
            events = []
        self.blocks = {record.index: record for record in sort_into_blocks(events)}
        summary = next((event.summary for event in events if isinstance(event, SessionEnded)), None)
        decisions, windows = (sum(isinstance(each, kind) for each in events) for kind in (DecisionMade, EegWindow))
        self._short_of_summary = summary is not None and (
            decisions < len(summary.levels) or windows < (summary.eeg.windows if summary.eeg else 0)
        )

    def loss(self, step: FinishedStep) -> Cause | None:
        if not self.has_whole_log(step):
            return "log"
        unplaced = step.events is None and self._short_of_summary  # the first release's ledgers cannot say where
        return "eeg" if unplaced or not all(self._has_eeg(self.blocks[index]) for index in step.blocks) else None

    def has_whole_log(self, step: FinishedStep) -> bool:
        records = [self.blocks[index] for index in step.blocks if index in self.blocks]
        return (
            len(records) == len(step.blocks)
            and all(record.complete and _counts_agree(record) for record in records)
            and sum(not isinstance(event, Inputs) for each in records for event in each.events) >= (step.events or 0)
        )

    def _has_eeg(self, record: BlockRecord) -> bool:
        ends = np.array([window.end for window in record.of(EegWindow) if window.usable])
        if not ends.size:
            return True
        first, last = np.searchsorted(self._sample_times, [ends - _NEAR_SECONDS, ends + _NEAR_SECONDS])
        return bool((last > first).all())

    @cached_property
    def _sample_times(self) -> np.ndarray:
        times = [each.times[~np.isnan(each.recording.data).all(axis=0)] for each in self._session.eeg()]
        return np.sort(np.concatenate([[], *times]))


def _counts_agree(record: BlockRecord) -> bool:
    """Return whether a game's outcomes add up to the counts that it gave at its end."""
    return record.game is None or record.counts == tuple(record.result.get(name) for name in ("tc", "tm", "oh"))


class CheckedLedger:
    """A checked ledger says which of a person's steps count, which are incomplete, and which remain to be done."""

    def __init__(self, protocol: schema.Protocol, steps: Sequence[Step], ledger: Ledger) -> None:
        self.protocol, self.steps, self.ledger = protocol, steps, ledger
        self.finished = ledger.finished_steps()
        for done in self.finished.values():
            if not 0 <= done.step < len(steps) or (done.kind, done.arm) != _kind_and_arm(steps[done.step]):
                raise DamagedFile(
                    ledger.folder, Translatable("step {step} of its ledger is not that of the protocol", step=done.step)
                )
        self.sessions = {session.id: session for session in ledger.sessions()}
        on_disk = {name: _SessionOnDisk(session) for name, session in self.sessions.items()}
        causes = ((done, self._cause(done, on_disk)) for done in self.finished.values())
        self.losses = {done.step: Loss(done, cause) for done, cause in causes if cause}
        for done in self._unlabelled(on_disk):
            self.losses.setdefault(done.step, Loss(done, "eeg"))
        self._whole_logs = {
            done.step
            for done in self.finished.values()
            if done.session in on_disk and on_disk[done.session].has_whole_log(done)
        }
        self._blocks = {  # without their events, so that a whole study fits in memory
            (name, index): replace(record, events=[])
            for name, session in on_disk.items()
            for index, record in session.blocks.items()
        }
        self.counted = {
            number: done
            for number, done in self.finished.items()
            if number not in self.losses or self.losses[number].only_eeg
        }
        """These steps are analysed. For the EEG of one, ask `has_whole_eeg` too."""

    def has_whole_eeg(self, step: FinishedStep) -> bool:
        return step.step not in self.losses

    def has_whole_log(self, step: FinishedStep) -> bool:
        """Return whether its blocks are whole. A questionnaire counts without them: the ledger has its answers."""
        return step.step in self._whole_logs

    @cached_property
    def unfinished(self) -> list[Step]:
        """Return the steps that must still be done, or done again because their log is lost."""
        numbers = {step.number for step in self.steps if step.number not in self.counted}
        for step in self.steps:
            if step.number in numbers and step.spec.kind in ("train", "test"):
                numbers |= self.losses.keys() & set(step.sources)
        return self._with_dependants(numbers)

    @cached_property
    def pending(self) -> list[Step]:
        """Return the steps that visits are to run.

        Repeating a step whose EEG alone is lost would replace its sound outcomes. So it is offered only once nothing
        else is left, when the operator can choose to leave it.
        """
        return self.unfinished or self._with_dependants(set(self.losses))

    def was_played_before(self, step: Step) -> bool:
        """Return whether a session holds the whole of a task that the ledger has never had as finished."""
        if not any(record.complete and record.details.step == step.number for record in self._blocks.values()):
            return False
        return all(done.step != step.number for done in self.ledger.history())

    @cached_property
    def periods(self) -> dict[tuple[str, int], int]:
        """Return the real period of each arm's block, by session and index. An arm taken up again gets a new one."""
        arms = {
            (done.session, index): done.arm
            for done in self.ledger.history()
            for index in done.blocks
            if done.arm and done.kind != "guess"
        }
        for place, record in self._blocks.items():
            if record.details.arm and record.kind != "guess":
                arms[place] = record.details.arm
        runs = groupby(sorted(arms), key=arms.__getitem__)
        return {block: period for period, (_, blocks) in enumerate(runs, 1) for block in blocks}

    def period(self, step: FinishedStep) -> int | None:
        """Return the period in which a step was really done, which is the allocated one unless an arm was repeated."""
        return self.periods.get((step.session, step.blocks[0]), step.period) if step.blocks else step.period

    def _cause(self, done: FinishedStep, on_disk: Mapping[str, _SessionOnDisk]) -> Cause | None:
        if not done.blocks:
            return None
        if not self.ledger.player.counts(done.session):
            return "excluded"
        if not isinstance(self.steps[done.step].spec, schema.Task):
            return None  # all that is analysed of it stands in the ledger
        return on_disk[done.session].loss(done) if done.session in on_disk else "missing"

    def _unlabelled(self, on_disk: Mapping[str, _SessionOnDisk]) -> Iterator[FinishedStep]:
        """Yield the tasks whose log has lost the label that the last rating or playback of them gave."""
        settled = set(self.losses)
        for done in reversed(self.finished.values()):
            spec, sources = self.steps[done.step].spec, self.steps[done.step].sources
            if not (isinstance(spec, schema.Playback) or (isinstance(spec, schema.Questions) and spec.labels)):
                continue
            tasks = [self.finished[number] for number in sources if number in self.finished]
            if not any(task.step in settled or task.moment > done.moment for task in tasks):
                records = [on_disk[task.session].blocks[index] for task in tasks for index in task.blocks]
                yield from () if self._has_labels(done, records) else tasks
            settled.update(sources)

    def _has_labels(self, done: FinishedStep, records: Sequence[BlockRecord]) -> bool:
        if isinstance(done.result, PlaybackResult):
            return sum(bool(record.part) for record in records) >= sum(map(bool, done.result.parts))
        if isinstance(done.result, QuestionnaireResult):
            form = self.protocol.questionnaires.get(done.result.questionnaire)
            return form is not None and all(record.label == form.label(done.result) for record in records)
        return True

    def _with_dependants(self, numbers: set[int]) -> list[Step]:
        """Return these steps, with the ratings and playbacks of any task that is, or has since been, repeated."""

        def is_outdated(step: Step) -> bool:
            """A step that was left out for want of EEG has no blocks, and so no moment to compare."""
            done = self.finished[step.number]
            tasks = [task for task in step.sources if _is_about(step, self.steps[task])]
            if numbers.intersection(tasks):
                return True
            return bool(done.blocks) and any(self.finished[task].moment > done.moment for task in tasks)

        return [step for step in self.steps if step.number in numbers or is_outdated(step)]


def _kind_and_arm(step: Step) -> tuple[str, str | None]:
    return step.spec.kind, step.arm


def _is_about(step: Step, task: Step) -> bool:
    """Return whether a step rates or labels a task. Questions that open an arm or a visit only follow the last one."""
    if isinstance(step.spec, schema.Questions):
        return step.spec.labels or (step.arm, step.visit) == (task.arm, task.visit)
    return isinstance(step.spec, schema.Playback)
