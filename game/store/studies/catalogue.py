"""These functions find, add and remove the studies on this computer.

A study's folder is hidden while it is being made or deleted. So a kill leaves either a whole study, or a hidden folder
that the next command clears away together with its key.
"""

import secrets
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress

from msgspec.structs import replace

from bci.locked_files import delete_file, delete_folder, rename
from bci.translatable import Translatable
from game.errors import GameError
from game.store.io.copies import copies_of, without_copies
from game.store.io.files import data_folder
from game.store.io.mergeable import MergeableStore
from game.store.players.names import clean_name, name_key
from game.store.sessions.blinding import studies_folder
from game.store.studies.allocation import secret_name
from game.store.studies.design import Design
from game.store.studies.journal import now
from game.store.studies.study import Study, study_keys
from game.store.studies.study_log import Created

_ID_LENGTH = 12
_ID_PATTERN = "[0-9a-f]" * _ID_LENGTH


@contextmanager
def studies_lock(timeout: float = 30) -> Iterator[None]:
    """Keep other running copies from adding or removing studies and participants meanwhile."""
    from filelock import FileLock, Timeout

    data_folder().mkdir(parents=True, exist_ok=True)
    try:
        with FileLock(data_folder() / ".studies.lock", timeout=timeout):
            _clear_hidden_studies()
            yield
    except Timeout as error:
        raise GameError(
            Translatable("Another Barnstorm is changing the studies. Try again when it has done.")
        ) from error


def all_studies() -> list[Study]:
    """Return the studies in the order of their names. One that is damaged does not hide the others."""
    studies = (each for each in _opened_studies() if isinstance(each, Study))
    return sorted(studies, key=lambda study: study.name.casefold())


def unreadable_studies() -> list[GameError]:
    """Return what is wrong with each study that `all_studies` leaves out."""
    return [each for each in _opened_studies() if isinstance(each, GameError)]


def find_study(name: str) -> Study | None:
    wanted = name_key(clean_name(name))
    return next((study for study in all_studies() if name_key(study.name) == wanted), None)


def require_study(name: str) -> Study:
    if study := find_study(name):
        return study
    for error in unreadable_studies():  # it may be this one
        raise error
    known = ", ".join(study.name for study in all_studies())
    remedy = (
        Translatable("Choose from {known}.", known=known)
        if known
        else Translatable("Make one with `barnstorm study create`.")
    )
    raise GameError(Translatable("There is no study {name!r}. {remedy}", name=name, remedy=remedy))


def add_study(
    design: Design, key: Mapping[str, str], secret: str | None = None, *, joining: tuple[str, str] | None = None
) -> Study:
    """Store a new study. Parallel groups are allocated from the `secret`.

    A computer that is `joining` another's study gives that study's id, and the site that it enrols for.
    """
    design = replace(design, name=clean_name(design.name), created=design.created if joining else now())
    with studies_lock():
        if find_study(design.name):
            raise GameError(
                Translatable("There is a study called {design} already. Choose another name.", design=design.name)
            )
        study_id = joining[0] if joining else secrets.token_hex(_ID_LENGTH // 2)
        draft = studies_folder() / f".{study_id}"
        try:
            MergeableStore(draft).set("study", design)
            Study(draft).add_to_log(Created(design.primary))
            if joining:
                Study(draft).set_own_sites([joining[1]])
            if design.blind:
                study_keys().set(study_id, dict(key))
            if secret:
                study_keys().set(secret_name(study_id), secret)
            return Study(rename(draft, studies_folder() / study_id))
        finally:
            _clear_hidden_studies()


def remove_study(study: Study) -> None:
    """Delete a study's own files, any copies of them, and its key. Its participants must have been erased."""
    with studies_lock():
        for copy in copies_of(study.folder):
            delete_folder(copy)
        rename(study.folder, study.folder.with_name(f".{study.id}"))
        _clear_hidden_studies()


def _opened_studies() -> Iterator[Study | GameError]:
    if any(studies_folder().glob(f".{_ID_PATTERN}")):
        with suppress(GameError, OSError), studies_lock(timeout=0):
            pass  # taking the lock clears them
    for folder in without_copies(studies_folder().glob("[!.]*/")):
        try:
            yield Study(folder)
        except GameError as error:
            yield error


def _clear_hidden_studies() -> None:
    """Delete the keys first, since nothing else would show later whose they were."""
    for folder in studies_folder().glob(f".{_ID_PATTERN}"):
        keys = study_keys().folder
        for path in (*keys.glob(f"*{folder.name[1:]}*"), *keys.glob(".*.tmp")):
            delete_file(path)
        delete_folder(folder)
