"""This module opens a file from another site. Opening one twice, or an older one, changes nothing.

People are told apart by their player's code, which is random, and never by their number or the code that a site chose.
"""

import tempfile
from dataclasses import dataclass, field
from itertools import count
from pathlib import Path

from msgspec.structs import replace

from bci.locked_files import delete_file, delete_folder, rename
from bci.translatable import Translatable
from game.errors import GameError
from game.store.exchange.contents import Progress, codes_of
from game.store.exchange.file_merging import take_better_files
from game.store.exchange.site_file import MEMORIES, PLAYER, Memories, Secrets, SiteArchive
from game.store.exchange.unpacking import unpack
from game.store.io.files import data_folder
from game.store.io.mergeable import MergeableStore
from game.store.io.records import decode, to_plain
from game.store.players.programme import unwrapped
from game.store.sessions.blinding import studies_folder
from game.store.studies.catalogue import add_study, studies_lock
from game.store.studies.erasure import erase
from game.store.studies.journal import merge_journal
from game.store.studies.study import MOST_SITES, NUMBERS_PER_SITE, Enrolment, Participant, Study, player_digest
from game.store.studies.study_log import Enrolled, Erased, Withdrew

_SPARE_NUMBERS = NUMBERS_PER_SITE * (MOST_SITES + 1) + 1
"""No site gives out these numbers, so they serve people whose own is taken."""


@dataclass
class MergeResult:
    """This says what opening a site's file changed."""

    study: Study
    site: str | None = None
    """This computer now enrols for that site."""
    added: int = 0
    updated: int = 0
    erased: int = 0
    renamed: list[Participant] = field(default_factory=list)
    """Someone else here had their code or their label, so they were given another."""


def merge_site_file(path: Path, progress: Progress = lambda done, total: None) -> MergeResult:
    data_folder().mkdir(parents=True, exist_ok=True)
    with SiteArchive.open(path) as archive, tempfile.TemporaryDirectory(prefix="barnstorm-") as name:
        archive.extract_missing(draft := Path(name), None, lambda part: False, lambda done, total: None)
        arriving = {folder: _enrolment(archive, folder) for folder in sorted(draft.glob("people/*/"))}
        result = MergeResult(_study(archive), archive.label.site)
        _take_erasures(result, archive.label.erased)
        for done, (folder, enrolment) in enumerate(arriving.items(), 1):
            if player_digest(enrolment.player) not in result.study.erased_people():
                _take_person(result, folder, enrolment, draft / "players" / folder.name)
            progress(done, len(arriving))
    return result


def _enrolment(archive: SiteArchive, folder: Path) -> Enrolment:
    found, design = MergeableStore(folder).get("enrolment", Enrolment), archive.design
    fits = found and found.number == int(folder.name) and {found.site, *found.moves} <= set(design.sites)
    if not (found and fits) or (design.parallel and not (found.allocated and found.allocated.arm in design.codes)):
        raise archive.foreign(archive.path)
    return found


def _study(archive: SiteArchive) -> Study:
    """Return the file's study, which a file that hands over a site may add to this computer."""
    label, design = archive.label, archive.design
    if label.site not in (None, *design.sites):
        raise archive.foreign(archive.path)
    if (folder := studies_folder() / label.study_id).is_dir():
        study = Study(folder)
        if to_plain(study.design.for_other_computers()) != to_plain(design.for_other_computers()):
            raise GameError(
                Translatable(
                    "The design of {name} differs between the sites, so one copy was edited. Restore it from a backup.",
                    name=design.name,
                )
            )
        if label.site and label.site not in study.own_sites():
            study.set_own_sites([*study.own_sites(), label.site])
        return study
    if not (label.site and label.secrets):
        raise GameError(
            Translatable("{name} is not on this computer. Open the file with its design first.", name=design.name)
        )
    secrets = unwrapped(label.secrets, Secrets)
    return add_study(design, secrets.key, secrets.allocation, joining=(label.study_id, label.site))


def _take_erasures(result: MergeResult, erased: dict[str, int]) -> None:
    """Erase here whoever was erased there. One who never came is still counted among the enrolled."""
    study = result.study
    for digest, number in erased.items():
        if digest in study.erased_people():
            continue
        result.erased += 1
        if person := next((each for each in study.people() if player_digest(each.enrolment.player) == digest), None):
            erase(person)
            continue
        with studies_lock():
            number = _free_number(study, number)
            (study.people_folder / f"{number:05}").mkdir(parents=True)
            study.note_erased(digest, number)
            for entry in (Enrolled, Withdrew, Erased):
                study.add_to_log(entry(number))


def _take_person(result: MergeResult, source: Path, theirs: Enrolment, players: Path) -> None:
    """The player comes first and the enrolment last, so that a merge that is cut short can be run again."""
    study, codes, new, changed = result.study, [theirs.player], True, False
    if (players / PLAYER).is_file():
        opened = unpack(players / PLAYER)
        codes, new, changed = codes_of(opened.player), opened.new, bool(opened.added or opened.extended)
        for memory in decode(_content(players / MEMORIES), Memories, MEMORIES):
            opened.player.trial.remember(study.id, memory.learned, memory.stand_ins)
    for path in source.glob("enrolment.*"):
        delete_file(path)
    with studies_lock():
        if person := next((each for each in study.people() if each.enrolment.player in codes), None):
            changed |= _merge_records(source, person.folder) | _merge_enrolment(person, theirs)
            result.updated += changed
            return
        ours = replace(theirs, number=_free_number(study, theirs.number), code=_free_code(study, theirs))
        ours = replace(ours, player=codes[0], own_player=new or theirs.own_player)
        delete_folder(draft := study.people_folder / ".arriving", ignore_errors=True)
        _merge_records(source, draft)
        MergeableStore(draft).set("enrolment", ours)
        person = Participant(study, rename(draft, study.people_folder / f"{ours.number:05}"), ours)
        for entry in (Enrolled, Withdrew) if ours.withdrawn else (Enrolled,):
            study.add_to_log(entry(ours.number))
    result.added += 1
    result.renamed += [person] * ((ours.number, ours.code) != (theirs.number, theirs.code))


def _content(path: Path) -> bytes:
    return path.read_bytes() if path.is_file() else b"[]"


def _merge_records(source: Path, target: Path) -> bool:
    target.mkdir(parents=True, exist_ok=True)
    changed = [take_better_files(source / "models", target / "models")]
    changed += [bool(MergeableStore(target).merge(MergeableStore(source)))]
    changed += [merge_journal(path, target / path.name) for path in sorted(source.glob("*.jsonl"))]
    return any(changed)


def _merge_enrolment(person: Participant, theirs: Enrolment) -> bool:
    """A withdrawal stands wherever it was entered, and the longer list of moves is the later. No clock decides."""
    ours = person.enrolment
    merged = replace(ours, moves=max(ours.moves, theirs.moves, key=len))
    if theirs.withdrawn and not ours.withdrawn:
        merged = replace(merged, withdrawn=theirs.withdrawn, reason=theirs.reason)
        person.study.add_to_log(Withdrew(person.number))
        person.player.trial.end(person.study.id)
    if merged != ours:
        person.save(merged)
    return merged != ours


def _free_number(study: Study, wanted: int) -> int:
    taken = study.folders_by_number()
    return wanted if wanted not in taken else next(each for each in count(_SPARE_NUMBERS) if each not in taken)


def _free_code(study: Study, enrolment: Enrolment) -> str:
    at_site = f"{enrolment.code}-{enrolment.site}"
    codes = (enrolment.code, at_site, *(f"{at_site}-{number}" for number in range(2, NUMBERS_PER_SITE)))
    return next(code for code in codes if study.find(code) is None)
