"""This module rehearses a trial with bots, through the same code as a real one.

There are two sites and a home for each person, each with a data folder of its own. Homes and sites talk only through
links and site files. Some people drop out, and one moves. The first site is this computer, and gathers the rest.
"""

import os
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from datetime import date, datetime, time, timedelta
from pathlib import Path
from random import Random

from msgspec import structs

from game.errors import GameError
from game.rules.base import BotTraits
from game.session.devices.rig import Rig, RigOptions
from game.session.running import run_headless
from game.session.session import Plan, Session
from game.store.exchange.link import linking, syncing
from game.store.exchange.link.records import all_entries, link_of, links_folder
from game.store.exchange.site_merging import merge_site_file
from game.store.exchange.site_sending import move_person, send_people, share_site
from game.store.io.files import data_folder
from game.store.players.player import Player
from game.store.studies.catalogue import require_study
from game.store.studies.design import PlantedEffect
from game.store.studies.enrolling import enrol, withdraw
from game.store.studies.study import Participant, Study
from game.study.assignment import study_assignment
from game.study.creation import create_study
from game.study.home_play import HomeDayPlan
from game.study.loading import frozen_protocol
from game.study.preparation import prepare_visit
from game.study.programmes import refresh_programme
from game.study.schema import Protocol
from game.study.simulation import MOST_SESSIONS, NOISE, Cohort
from game.study.visit import visit_plan

WEEKS, DAYS_PER_WEEK, HOME_MINUTES = 2, 1, 0.5
SITES = ("north", "south")
_DROP_OUT_EVERY, _MOVER = 7, 2


@dataclass(frozen=True)
class _Setting:
    """This is where and when a rehearsal takes place."""

    study: str
    cohort: Cohort
    clinics: dict[str, Path]
    """Each site has this data folder."""
    scratch: Path
    start: date


def scaled_down(protocol: Protocol) -> Protocol:
    """Return the protocol with at least two sites, and with its weeks at home cut down to a few short days."""
    sites = protocol.sites if len(protocol.sites or ()) > 1 else list(SITES)
    if not (protocol.schedule and (home := protocol.home)):
        return structs.replace(protocol, sites=sites)
    weeks, visits, day = min(home.weeks, WEEKS), [], -1
    for visit in protocol.schedule.visit:
        visits.append(structs.replace(visit, day=(day := max(day + 1, -(-visit.day * weeks // home.weeks)))))
    home = structs.replace(home, weeks=weeks, days_per_week=DAYS_PER_WEEK, minutes=min(home.minutes, HOME_MINUTES))
    return structs.replace(protocol, sites=sites, schedule=structs.replace(protocol.schedule, visit=visits, home=home))


def rehearse_trial(name: str, protocol: Protocol, cohort: Cohort, progress: Callable[[float, float], None]) -> Study:
    protocol = scaled_down(protocol)
    planted = PlantedEffect(cohort.effect if any(arm.mode == "adaptive" for arm in protocol.arms.values()) else 0.0)
    study = create_study(name, protocol, seed=cohort.seed, simulated=planted)
    (first, second), start = study.design.sites[:2], date.today() - timedelta(_visit_days(protocol)[-1] + 1)
    with tempfile.TemporaryDirectory(prefix="barnstorm-trial-") as folder:
        scratch = Path(folder)
        setting = _Setting(study.name, cohort, {first: data_folder(), second: scratch / second}, scratch, start)
        share_site(study, second, scratch / "design")
        with _computer(setting.clinics[second]):
            merge_site_file(scratch / "design")
        bots = [_Bot(setting, number, (first, second)[1 - number % 2]) for number in range(1, cohort.people + 1)]
        for done, _ in enumerate(_run_all(bots, cohort.jobs), 1):
            progress(done, len(bots))
        with _computer(setting.clinics[second]):
            send_people(require_study(study.name), scratch / "people")
        merge_site_file(scratch / "people")
    _forget_links(scratch)
    return study


def _forget_links(scratch: Path) -> None:
    """Delete what is left of the bots' links, whose folders this computer would otherwise go on looking for."""
    for link_id, entry in all_entries().items():
        if Path(entry.folder).is_relative_to(scratch):
            for path in links_folder().glob(f"*{link_id}.*"):
                path.unlink()


def _run_all(bots: list["_Bot"], jobs: int) -> Iterator[None]:
    """Yoked people go last, so that their donors have played."""
    for batch in ([bot for bot in bots if (bot.mode == "yoked") == yoked] for yoked in (False, True)):
        if jobs == 1 or len(batch) < 2 or batch[0].mode == "yoked":
            yield from map(_Bot.take_part, batch)
        else:
            from joblib import Parallel, delayed

            yield from Parallel(min(jobs, len(batch)), return_as="generator")(map(delayed(_Bot.take_part), batch))


def _visit_days(protocol: Protocol) -> list[int]:
    planned = [visit.day for visit in protocol.schedule.visit] if protocol.schedule else []
    return planned or [0]


@contextmanager
def _computer(folder: Path) -> Iterator[None]:
    """Work in another data folder for a while."""
    before, os.environ["BARNSTORM_HOME"] = os.environ.get("BARNSTORM_HOME"), str(folder)
    try:
        yield
    finally:
        os.environ.pop("BARNSTORM_HOME") if before is None else os.environ.update(BARNSTORM_HOME=before)


class _Bot:
    """A bot enrols at a site, and then goes through the trial on its own."""

    def __init__(self, setting: _Setting, number: int, site: str) -> None:
        self._setting, self._number, self._site = setting, number, site
        self._random = Random(f"{setting.cohort.seed} {number}")
        self._skill, self._outlook = self._random.uniform(2.5, 5), self._random.uniform(0.35, 0.6)
        self._folder, self._visits = setting.scratch / f"person-{number}", 0
        with _computer(setting.clinics[site]):
            study = require_study(setting.study)
            self._protocol, self._code = frozen_protocol(study), f"{study.name[:24]}-{study.id[:4]}-{number:02}"
            strata = {
                name: levels[(number - 1) // 6 % len(levels)] for name, levels in (self._protocol.strata or {}).items()
            }
            group, consent = strata.get("age_group", "older"), setting.start.isoformat()
            allocated = enrol(study, self._code, group[:40], consent, site=site, strata=strata).enrolment.allocated
            assert allocated
            self.mode = self._protocol.arms[study.key()[allocated.arm]].mode

    def take_part(self) -> None:
        home, days = self._protocol.home, _visit_days(self._protocol)
        home_days = [7 * week + 2 for week in range(home.weeks)] if home else []
        self._folder.mkdir()
        for index, day in enumerate(days):
            if (
                index
                and self._number % _DROP_OUT_EVERY == 0
                and index >= min(self._number // _DROP_OUT_EVERY, len(days) - 1)
            ):
                with self._clinic() as person:
                    withdraw(person, "A simulated drop-out.")
                break
            with self._clinic() as person:
                self._visit(person, day, every=len(days) == 1)
            if index == 0 and self._number == _MOVER and len(days) > 1:
                self._move()
            if home and index == 0:
                self._link()
            for home_day in home_days if index + 1 < len(days) else ():
                if day < home_day <= days[index + 1]:
                    self._play_at_home(home_day)
        if home:
            with self._clinic() as person:
                linking.unlink(person.player)

    @contextmanager
    def _clinic(self) -> Iterator[Participant]:
        with _computer(self._setting.clinics[self._site]):
            yield require_study(self._setting.study).person(self._code)

    def _visit(self, person: Participant, day: int, *, every: bool) -> None:
        """Run the next visit to its end, or `every` visit of a protocol that has no schedule."""
        assignment = replace(study_assignment(person), opinion=self._opinion)
        for _ in range(MOST_SESSIONS):
            with self._rig() as rig:
                plan = visit_plan(prepare_visit(assignment, rig, self._setting.cohort.minutes))
                self._run(plan, person.player, rig, day)
            left = assignment.check().unfinished
            if not left or left[0].visit > self._visits + 1:
                self._visits += 1
                if not (every and left):
                    return
        raise GameError(f"A bot could not finish a visit of {self._protocol.name}. Give it more --minutes.")

    def _opinion(self, engagement: float, mode: str | None) -> float:
        """Ignore the play, so that only the effect tells the arms apart. It is planted after the baseline."""
        treated = self.mode == "adaptive" and (self._visits > 0 or mode is not None)
        return self._random.gauss(self._outlook + self._setting.cohort.effect * treated, NOISE)

    def _move(self) -> None:
        site = next(each for each in self._setting.clinics if each != self._site)
        with self._clinic() as person:
            move_person(person, site, self._folder / "move")
        self._site = site
        with _computer(self._setting.clinics[site]):
            merge_site_file(self._folder / "move")

    def _link(self) -> None:
        shared, invitation = self._folder / "shared", self._folder / "invitation.barnstorm"
        with self._clinic() as person:
            linking.invite(person.player, shared, invitation, eeg=True)
        with _computer(self._folder / "home"):
            self._home_folder = linking.join(invitation, shared).link.player.folder

    def _play_at_home(self, day: int) -> None:
        self._exchange_at_clinic(day)
        with _computer(self._folder / "home"):
            player = Player(self._home_folder)
            self._exchange(player, day)
            programme = player.trial.current(self._setting.start + timedelta(day))
            if programme is None:
                raise GameError(f"The programme of {self._code} did not reach their home.")
            planned = HomeDayPlan(player, programme)
            with self._rig(headset=planned.wears_headset) as rig:
                self._run(planned.plan(), player, rig, day)
            self._exchange(player, day)
        self._exchange_at_clinic(day)

    def _exchange_at_clinic(self, day: int) -> None:
        with self._clinic() as person:
            refresh_programme(person, self._protocol)
            self._exchange(person.player, day)

    def _exchange(self, player: Player, day: int) -> None:
        links = [link] if (link := link_of(player)) else []
        for _, outcome in syncing.sync(links, self._setting.start + timedelta(day)).links:
            for problem in outcome.problems:
                raise problem

    def _rig(self, *, headset: bool = True) -> Rig:
        eeg = self._setting.cohort.eeg if headset else "none"
        return Rig(RigOptions(eeg, self._random.getrandbits(31), BotTraits(self._skill), headless=True))

    def _run(self, plan: Plan, player: Player, rig: Rig, day: int) -> None:
        """Run a session on a day of the trial, which lies in the past."""
        started = datetime.combine(self._setting.start + timedelta(day), time(10)).astimezone().isoformat()
        run_headless(Session(replace(plan, details={**plan.details, "started": started}), player, rig))
