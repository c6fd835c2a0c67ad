"""The labelled EEG of sessions and studies, in place of a manifest."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import bci
from game.errors import GameError
from game.store.players.roster import find_session
from game.store.sessions.layout import EVENTS
from game.store.sessions.stored import StoredSession
from game.store.studies.study import Study, all_studies


def labelled_source(name: str | Path) -> list[bci.Block] | None:
    """Of a session (its folder or its name) or a study (its name); None for anything else, such as a manifest."""
    if Path(name).is_file():
        return None
    if (Path(name) / EVENTS).is_file():
        return _some(_of_session(StoredSession(Path(name))), f"Session {Path(name).name}")
    for study in all_studies():
        if study.name.casefold() == str(name).casefold():
            return study_blocks(study)
    try:
        stored = find_session(str(name))
    except GameError:
        return None
    return _some(_of_session(stored), f"Session {stored.id}")


def study_blocks(study: Study) -> list[bci.Block]:
    """People who have only one of the states are left out, since they cannot be scored."""
    people = [person.course.labelled(person=person.code) for person in study.people()]
    blocks = [block for each in people if len({block.label for block in each}) > 1 for block in each]
    return _some(blocks, f"The study {study.name}")


def _of_session(stored: StoredSession) -> list[bci.Block]:
    return [replace(block, person=stored.id) for block in stored.labelled()]


def _some(blocks: Sequence[bci.Block], what: str) -> list[bci.Block]:
    if not blocks:
        raise GameError(f"{what} holds no labelled EEG of two states. Run a protocol with labels, with a headset.")
    return list(blocks)
