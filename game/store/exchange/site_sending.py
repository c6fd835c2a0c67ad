"""This module writes the files that pass between a study's sites: a site's design, its people, or one who moves."""

import tempfile
import zipfile
from collections.abc import Sequence
from pathlib import Path

from msgspec.structs import replace

from bci.atomic import replacing
from bci.translatable import Translatable
from game.errors import GameError
from game.store.exchange.contents import Progress
from game.store.exchange.packing import pack
from game.store.exchange.site_file import DESIGN, FORMAT, LABEL, MEMORIES, PLAYER, Secrets, SiteLabel, is_site_part
from game.store.io.backlog import wait_until_written
from game.store.io.copies import longest_copy, without_copies
from game.store.io.files import data_folder
from game.store.io.formats import SITE_FILE
from game.store.io.mergeable import MergeableStore
from game.store.io.records import encode, to_plain
from game.store.players.programme import wrapped
from game.store.studies.allocation import allocation_secret
from game.store.studies.catalogue import studies_lock
from game.store.studies.enrolling import choose_site
from game.store.studies.study import NUMBERS_PER_SITE, Participant, Study
from game.store.studies.study_log import Moved, SiteHandedOver


def share_site(study: Study, site: str, path: Path) -> str:
    """Write the design for another computer, which enrols for that site from now on. Return the site's name.

    Writing it again, as when the first file was lost, is allowed. Only one computer should open it.
    """
    site = choose_site(study, site)
    base = NUMBERS_PER_SITE * (study.design.sites.index(site) + 1)
    with studies_lock():
        if any(0 < number - base < NUMBERS_PER_SITE for number in study.folders_by_number()):
            raise GameError(
                Translatable(
                    "{site} has enrolled people already. To change its computer, restore a backup there.", site=site
                )
            )
        secrets = Secrets(study.key(), allocation_secret(study) if study.design.parallel else None)
        _write(path, study, SiteLabel(study.id, site, wrapped(secrets)), [])
        study.set_own_sites([each for each in study.own_sites() if each != site])
        study.add_to_log(SiteHandedOver(site))
    return site


def send_people(study: Study, path: Path, progress: Progress | None = None) -> int:
    """Write everyone whom this computer holds, without the key, and return how many they are."""
    choose_site(study, next(iter(study.design.sites), ""))
    for unreadable in study.unreadable_enrolments():
        raise GameError(
            Translatable(
                "{label} cannot be read, and would be missing without a word: {problem}",
                label=unreadable.label,
                problem=unreadable.problem,
            )
        )
    people = study.people()
    _write(path, study, SiteLabel(study.id, erased=study.erased_people()), people, progress)
    return len(people)


def move_person(person: Participant, site: str, path: Path) -> None:
    """Hand a person over to another site, with all that they have done. Their label, arm and stratum stay."""
    study, before = person.study, person.enrolment
    site = choose_site(study, site)
    if site != before.current_site:  # otherwise the file is written again, because the first was lost
        person.require_here()
        person.save(replace(before, moves=(*before.moves, site)))
    try:
        _write(path, study, SiteLabel(study.id), [person])
    except (GameError, OSError):
        person.save(before)
        raise
    if site != before.current_site:
        study.add_to_log(Moved(person.number, site))


def _write(
    path: Path, study: Study, label: SiteLabel, people: Sequence[Participant], progress: Progress | None = None
) -> None:
    if path.resolve().is_relative_to(data_folder().resolve()):
        raise GameError(Translatable("{path} is among the players' own files. Save it somewhere else.", path=path))
    if error := wait_until_written(study.folder):
        raise error
    with replacing(path) as file, zipfile.ZipFile(file, "w", strict_timestamps=False) as archive:
        archive.writestr(LABEL, SITE_FILE.encode({"format": FORMAT, **to_plain(label)}))
        archive.writestr(DESIGN, SITE_FILE.encode(to_plain(study.design.for_other_computers())))
        for done, person in enumerate(people, 1):
            _write_person(archive, person)
            if progress:
                progress(done, len(people))


def _write_person(archive: zipfile.ZipFile, person: Participant) -> None:
    values, player, number = MergeableStore(person.folder), person.player, f"{person.number:05}"
    files = {f"{name}.json": values.current_file(name) for name in values.unsorted_names()}
    for path in without_copies([*person.folder.glob("*.jsonl"), *person.folder.glob("models/*.model")]):
        files[path.relative_to(person.folder).as_posix()] = longest_copy(path)
    for name, source in sorted(files.items()):
        if source and is_site_part(part := f"people/{number}/{name}"):
            archive.write(source, part)
    if not player.folder.is_dir():
        return
    memories = [each for each in player.trial.memories() if each.study_id == person.study.id]
    archive.writestr(f"players/{number}/{MEMORIES}", encode(memories))
    consented = {  # what they played before they joined is none of the study's business
        each.session
        for each in player.sessions()
        if each.study == person.study.name or (not each.study and each.started[:10] >= person.enrolment.consent)
    }
    with tempfile.TemporaryDirectory() as folder:
        archive.write(pack(player, Path(folder, PLAYER), only=consented).file, f"players/{number}/{PLAYER}")
