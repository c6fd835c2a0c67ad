"""Parallel groups are allocated in concealed permuted blocks, and their protocols are checked."""

import json
from collections import Counter
from random import Random

import pytest

from game.errors import GameError
from game.store.studies.allocation import arm_at
from game.store.studies.enrolling import enrol
from game.store.studies.erasure import erase
from game.study.loading import load_protocol
from tests.support.parallel import TRIAL, trial_of
from tests.support.protocols import written

STRATIFIED = f'strata.sex = ["female", "male"]\n{TRIAL}'


def test_no_arm_ever_leads_by_more_than_its_share_of_the_largest_block():
    for secret in range(40):
        counts = Counter(dict.fromkeys("ABC", 0))
        for position in range(40):
            counts[arm_at(position, str(secret), "", "ABC", [3, 6])] += 1
            assert max(counts.values()) - min(counts.values()) <= 2


def test_every_arm_is_as_likely_and_blocks_vary_in_size():
    starts = [[arm_at(place, str(secret), "", "AB", [2, 4]) for place in (0, 1)] for secret in range(1200)]
    assert sum(first == "A" for first, _ in starts) / 1200 == pytest.approx(1 / 2, abs=0.05)
    # Only a block of four, which half are, can begin with a pair: two of its six orders do.
    assert sum(first == second for first, second in starts) / 1200 == pytest.approx(1 / 6, abs=0.04)


def test_each_site_and_stratum_is_balanced_on_its_own(tmp_path):
    study = trial_of(tmp_path, STRATIFIED, people=0, sites=["north", "south"])
    strata = [(site, sex) for site in ("North", "south") for sex in ("female", " MALE")] * 4
    Random(1).shuffle(strata)
    people = [
        enrol(study, f"P{number}", "older", "today", site=site, strata={"sex": sex}).enrolment
        for number, (site, sex) in enumerate(strata)
    ]
    assert list(Counter((each.site, each.strata["sex"], each.allocated.arm) for each in people).values()) == [2] * 8
    assert sorted(each.number for each in people) == [*range(1001, 1009), *range(2001, 2009)]


def test_erasing_someone_does_not_offer_their_arm_again(tmp_path):
    study = trial_of(tmp_path, people=1)
    (first,) = study.people()
    erase(first)
    assert enrol(study, "P2", "older", "today").enrolment.allocated.arm != first.enrolment.allocated.arm


def test_the_folder_of_a_study_and_its_commands_conceal_the_sequence(tmp_path, cli):
    study = trial_of(tmp_path, people=0, seed=987654321)
    shown = [cli("study", "enrol", "trial", "P1", "--age-group", "older", "--consent", "today", "--json")]
    shown += [cli("study", command, "trial", "--json") for command in ("progress", "due")]
    assert "arm" not in shown[0] and shown[1]["people"][0]["order"] == []
    assert not any(word in json.dumps(shown) for word in ("adaptive", "fixed"))
    assert not any(b"987654321" in path.read_bytes() for path in study.folder.rglob("*.*"))


@pytest.mark.parametrize(
    ("choices", "words"),
    [
        ({"strata": {"sex": "male"}}, "site from: north, south"),
        ({"site": "north"}, "sex from: female, male"),
        ({"site": "north", "strata": {"sex": "male", "hand": "left"}}, "not stratified by 'hand'"),
    ],
)
def test_nobody_is_allocated_without_their_stratum(tmp_path, choices, words):
    study = trial_of(tmp_path, STRATIFIED, people=0, sites=["north", "south"])
    with pytest.raises(GameError, match=words):
        enrol(study, "P1", "older", "today", **choices)
    assert not study.people()


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("[2]", "[3]", "multiple of the 2 arms"),
        ('design = "parallel"', "", "it is for parallel groups"),
        ('arms.fixed.mode = "fixed"', "", "two tables or more"),
        ('{ kind = "visit" },', "", "it lists 2, and the blocks make 1"),
        ("day = 29", "day = 0", "later day"),
        ('"after"', '"Before"', "occurs twice"),
        ('{ kind = "calibration", seconds = 1 },', "", "calibrated level"),
        ('game = "plane"', 'game = "plain"', "schedule.home"),
        ("days_per_week = 3", "days_per_week = 8", "7 or less"),
    ],
)
def test_a_schedule_that_cannot_run_is_refused_with_its_remedy(tmp_path, old, new, words):
    with pytest.raises(GameError, match=words):
        load_protocol(written(tmp_path, TRIAL.replace(old, new)))
