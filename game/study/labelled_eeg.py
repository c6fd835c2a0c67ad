"""This module gives the labelled EEG of a session or a study, in place of a manifest."""

import warnings
from dataclasses import replace
from pathlib import Path

import bci
from bci.errors import BciWarning
from game.errors import GameError
from game.store.players.roster import find_session
from game.store.sessions.layout import EVENTS
from game.store.sessions.stored import StoredSession
from game.store.studies.catalogue import all_studies
from game.store.studies.study import Study
from game.study.results import LeftOut, read_results


def labelled_source(name: str | Path) -> list[bci.Block] | None:
    """Return the EEG of a session, by folder or name, or of a study. Return None for anything else."""
    if Path(name).is_file():
        return None
    if (Path(name) / EVENTS).is_file():
        return _of_session(StoredSession(Path(name)))
    for study in all_studies():
        if study.name.casefold() == str(name).casefold():
            return _of_study(study)
    try:
        stored = find_session(str(name))
    except GameError:
        return None
    return _of_session(stored)


def _of_study(study: Study) -> list[bci.Block]:
    """Return everyone's whole labelled EEG, without people who have only one state and so cannot be scored."""
    segments: list[bci.Block] = []
    for results in read_results(study):
        if isinstance(results, LeftOut):
            warnings.warn(f"{results.name} is left out: {results.problem}", BciWarning, stacklevel=2)
            continue
        whole = [step for step in results.steps if results.checked.has_whole_eeg(step)]
        own = results.person.ledger.labelled_eeg(whole, results.person.code)
        segments += own if len({each.label for each in own}) > 1 else []
        for gap in results.gaps:
            warnings.warn(f"{results.person.code}: {gap.words}", BciWarning, stacklevel=2)
    return _require_some(segments, f"The study {study.name}")


def _of_session(stored: StoredSession) -> list[bci.Block]:
    return _require_some([replace(each, person=stored.id) for each in stored.labelled()], f"Session {stored.id}")


def _require_some(segments: list[bci.Block], what: str) -> list[bci.Block]:
    if not segments:
        raise GameError(f"{what} holds no labelled EEG of two states. Run a protocol with labels, with a headset.")
    return segments
