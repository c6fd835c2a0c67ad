"""A clinic and three homes play for eight simulated weeks through a folder that misbehaves, and are killed at random.

For a longer campaign, BARNSTORM_LINK_SEEDS=20 runs that many seeds.
"""

import os
import shutil
from contextlib import nullcontext
from datetime import date, timedelta
from random import Random

import pytest
from msgspec.structs import replace

from game.store.exchange.link.wording import prescription_has_arrived
from game.store.players.contact import last_contact
from game.store.players.course import prescribe
from game.store.players.requests import last_message, write_message
from tests.support.linking import sessions_of
from tests.support.sync_service import FAULTS, SyncService, away, full, hanging, killed_after
from tests.support.travelling import write_session

HOMES = ("Ann", "Bob", "Cy")
FIRST_DAY, DAYS, CALM_DAYS = date(2031, 3, 3), 56, 6


@pytest.mark.parametrize("seed", range(int(os.environ.get("BARNSTORM_LINK_SEEDS", 1))))
def test_a_clinic_and_three_homes_converge(world, seed):
    random = Random(seed)
    folders = {"clinic": world.shared} | {name: world.root / f"shared-{name}" for name in HOMES}
    service = SyncService(folders, random)
    for name in HOMES:
        world.link(name, name, folders[name])
    played, excluded = {name: {} for name in HOMES}, set()
    limits, messages = dict.fromkeys(HOMES, 5), {}

    def exchange(computer, day):
        service.download(computer, day)
        fault = "none" if service.calm else random.choice(["none"] * 4 + ["killed"] * 2 + ["away", "full", "hangs"])
        with {
            "none": nullcontext,
            "killed": lambda: killed_after(random.randrange(14)),
            "away": lambda: away(folders[computer]),
            "full": full,
            "hangs": lambda: hanging(folders[computer]),
        }[fault]() as struck:
            result = world.sync(computer, today=FIRST_DAY + timedelta(day))
            if fault == "none":
                assert not [problem for _, outcome in result.links for problem in outcome.problems]
        service.counts[fault] += fault != "killed" or bool(struck)
        service.upload(computer, day)

    def at_home(name):
        player, deed = world.at(name, name), random.random()
        session = random.choice(sorted(played[name])) if played[name] and deed < 0.15 else None
        lines = played[name].get(session, 0) + random.randint(1, 9)  # an earlier session turns out to be longer
        played[name][write_session(player, session, lines=lines, eeg=True)] = lines
        if deed > 0.9:
            prescribe(player, replace(player.prescription, highest=None))
        assert player.prescription.highest

    def at_clinic(name, day):
        player, deed = world.at("clinic", name), random.random()
        assert player.prescription.highest == limits[name]
        if deed < 0.5:
            limits[name] = prescribe(player, replace(player.prescription, highest=random.randint(1, 9))).highest
        elif deed < 0.75:
            write_message(player, f"Day {day}")
            messages[name] = f"Day {day}"
        elif sessions := sorted(player.session_folders()):
            player.exclude(session := random.choice(sessions))
            excluded.add(session)

    for day in range(DAYS):
        for name in HOMES:
            if random.random() < 3 / 7:
                at_home(name)
                exchange(name, day)
        if day % 7 in (0, 2, 4):
            at_clinic(random.choice(HOMES), day)
            exchange("clinic", day)
    assert all(service.counts[fault] for fault in (*FAULTS, "killed", "away", "full", "hangs"))
    service.calm = True
    for day in range(DAYS, DAYS + CALM_DAYS):
        for computer in (*HOMES, "clinic"):
            exchange(computer, day)

    for name in HOMES:
        home, clinic = world.at(name, name), world.at("clinic", name)
        assert sessions_of(home) == sessions_of(clinic)
        assert {session: log.count(b"\n") for session, log in sessions_of(clinic).items()} == played[name]
        assert home.prescription == clinic.prescription
        assert (clinic.prescription.highest, prescription_has_arrived(clinic)) == (limits[name], True)
        assert getattr(last_message(home), "text", None) == messages.get(name)
        assert {session for session in played[name] if home.mark(session)} == excluded & played[name].keys()
        assert last_contact(clinic).until == FIRST_DAY + timedelta(DAYS + CALM_DAYS - 1)
        assert not list(clinic.folder.rglob("*.raw"))

    for name in HOMES:  # at last the service shows everyone the same folder
        shutil.copytree(folders[name], world.shared, dirs_exist_ok=True)
        shutil.rmtree(folders[name])
        folders[name].symlink_to(world.shared, target_is_directory=True)
    world.settle(*HOMES)
    left = [path for path in world.files() if not path.name.startswith(".")]
    assert len(left) <= 4 * len(HOMES) + service.counts["in another's place"]
