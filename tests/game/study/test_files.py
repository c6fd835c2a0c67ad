import json
import re
import tomllib
from contextlib import suppress

import pytest
from hypothesis import given
from hypothesis import strategies as st

from game.errors import GameError
from game.resources import resource
from game.study.loading import frozen_protocol, load_protocol, protocol_names
from game.study.ordering import sample_steps
from game.text import tr
from tests.support.protocols import CROSSOVER, study_of, written

GAME = '[[block]]\nkind = "game"\nlevel = 2\nseconds = 5\n'
SHIPPED = {name: resource("levels", "protocols", f"{name}.toml").read_text("utf-8") for name in protocol_names()}


@pytest.mark.parametrize("name", SHIPPED)
def test_the_window_calls_a_shipped_protocol_by_its_title(name):
    assert tr(f"study.shipped.{name}") == load_protocol(name).title


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ('title = "x"', "block: it is missing"),
        (GAME.replace("seconds", "secnds"), "Did you mean seconds?"),
        (GAME.replace('"game"', '"gaem"'), "Did you mean game?"),
        (GAME.replace('kind = "game"\n', ""), "kind is missing"),
        (GAME.replace("5", '"5"'), "block 1 (game), seconds is '5': make it a number"),
        (GAME.replace("5", "nan"), "seconds is nan"),
        (GAME.replace("5", "1e9"), "14400"),
        (GAME.replace("2", "99"), "no level 99"),
        (GAME.replace("2", "true"), '"easy", "optimal" or "hard"'),
        (GAME + 'game = "chess"', "no game called 'chess'"),
        (GAME + 'ladder = "steep.toml"', "does not exist"),
        (GAME + 'game = "blocks"\noptions = { risin = true }', "no option 'risin'"),
        (GAME + "options = { rising = true }", "no option 'rising'"),
        (GAME + 'mode = "arm"', "outside the arms"),
        ("format = 2\n" + GAME, "Update Barnstorm"),
        ('controller = "psom"\n' + GAME, "Did you mean posm?"),
        ('primary = "ratings.total"\n' + GAME, "no outcome"),
        ("blind = true\n" + GAME, 'kind = "arms"'),
        (GAME + '[[block]]\nkind = "train"', "no labelled blocks"),
        (GAME + 'label = "a"\n[[block]]\nkind = "train"\npipeline = "magic"', "no pipeline"),
        (GAME + '[[block]]\nkind = "playback"\nof = "x"\nlabel = "a"', 'name = "x"'),
        ('block = [{ kind = "questionnaire", questionnaire = "tlx" }]', "nasa-tlx"),
        ('block = [{ kind = "questionnaire", questionnaire = "flow", labels = true }]', "no task before it"),
        ('block = [{ kind = "questionnaire", questionnaire = "ratings", given = { time = 9 } }]', "from 1 to 7"),
        ('block = [{ kind = "instructions", text = "a\\u0000" }]', "control character"),
        ('block = [{ kind = "visit" }]', "nothing to do"),
        ('block = [{ kind = "group", parts = ["a"] }]', "no part 'a'"),
        ('block = [{ kind = "group", parts = ["a"] }]\npart.a = [{ kind = "group", parts = ["a"] }]', "holds itself"),
        (CROSSOVER.replace('"adaptive"\n', '"yoked"\n'), "Add an adaptive arm"),
    ],
)
def test_a_fault_is_named_with_its_remedy(tmp_path, text, words):
    with pytest.raises(GameError) as refusal:
        load_protocol(written(tmp_path, text))
    assert words in str(refusal.value)


def test_faults_are_listed_together_even_in_parts_that_never_run(tmp_path):
    text = GAME.replace("2", "50") + '[[part.spare]]\nkind = "questionnaire"\nquestionnaire = "none"'
    with pytest.raises(GameError, match=r"(?s)block 1 \(game\).*part.spare 1 \(questionnaire\)"):
        load_protocol(written(tmp_path, text))


@pytest.mark.parametrize("leaf", ['{ kind = "break", seconds = 1 }', '{ kind = "visit" }'])
def test_repeats_that_multiply_beyond_the_limit_are_refused(tmp_path, leaf):
    lines = [f'part.p{n} = [{{ kind = "group", parts = ["p{n + 1}"], repeat = 100 }}]' for n in range(8)]
    text = "\n".join(['block = [{ kind = "group", parts = ["p0"] }]', *lines, f"part.p8 = [{leaf}]"])
    with pytest.raises(GameError, match="more than 2000 blocks"):
        load_protocol(written(tmp_path, text))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_file_reads_alike_however_it_was_saved(tmp_path, encoding):
    text = 'title = "Übung"\n' + GAME
    (tmp_path / "saved.toml").write_bytes(
        text.replace("\n", "\r\n").replace("game", "Game").replace(" ", "\xa0").encode(encoding)
    )
    assert load_protocol(tmp_path / "saved.toml").digest == load_protocol(written(tmp_path, text)).digest


def test_a_study_keeps_its_ladder_and_wording_when_the_files_go(tmp_path):
    ladder = written(tmp_path, resource("levels", "plane", "gentle.toml").read_text("utf-8"), "mine")
    (tmp_path / "questionnaires").mkdir()
    (wording := tmp_path / "questionnaires" / "ratings.txt").write_text("A?\nB?\nC?\nD?\nE?\n")
    study = study_of(tmp_path, 'ladder = "mine.toml"\n' + CROSSOVER, people=0)
    before = load_protocol(tmp_path / "own.toml")
    for path in (ladder, wording, tmp_path / "own.toml"):
        path.unlink()
    assert frozen_protocol(study) == before
    assert before.questionnaires["ratings"].item[4].text == "E?"


def _toml(value):
    if isinstance(value, dict):
        return "{" + ", ".join(f"{json.dumps(key)} = {_toml(each)}" for key, each in value.items()) + "}"
    return f"[{', '.join(map(_toml, value))}]" if isinstance(value, list) else json.dumps(value)


def _places(node):
    for key, value in node.items() if isinstance(node, dict) else enumerate(node):
        yield node, key
        if isinstance(value, dict | list):
            yield from _places(value)


ODD = [
    0,
    -1,
    1,
    10**30,
    0.5,
    1e300,
    "",
    "x" * 300,
    "../..",
    "arm",
    "game",
    "visit",
    "arms",
    "\0.toml",
    True,
    [],
    {},
    [[]],
]


@given(st.sampled_from(sorted(SHIPPED)), st.data())
def test_a_mangled_protocol_loads_or_is_refused(tmp_path_factory, name, data):
    content = tomllib.loads(SHIPPED[name])
    node, key = data.draw(st.sampled_from(list(_places(content))))
    if data.draw(st.booleans()):
        del node[key]
    else:
        node[key] = data.draw(st.sampled_from(ODD))
    text = "\n".join(f"{key} = {_toml(value)}" for key, value in content.items())
    with suppress(GameError):
        assert sample_steps(load_protocol(written(tmp_path_factory.mktemp("fuzz"), text)))


def test_the_manuals_examples_load(tmp_path):
    protocol, form = re.findall(
        r"```toml\n(.*?)```", resource("docs", "research", "protocols.md").read_text("utf-8"), re.DOTALL
    )
    (tmp_path / "questionnaires").mkdir()
    written(tmp_path / "questionnaires", form, "ratings")
    loaded = load_protocol(written(tmp_path, protocol.replace("ratings.total", "ratings.enjoyment")))
    assert [step.spec.kind for step in sample_steps(loaded)].count("game") == 6


def test_a_protocol_keeps_the_digest_by_which_the_release_named_its_unfinished_runs():
    assert load_protocol(resource("tests", "stored", "1", "protocol.toml")).digest == "ee5955f14b49"


def test_a_frozen_protocol_has_the_settings_of_its_unchanged_file(tmp_path):
    frozen = frozen_protocol(study_of(tmp_path, people=0))
    assert load_protocol(tmp_path / "own.toml").has_settings_of(frozen)
    assert not load_protocol(written(tmp_path, CROSSOVER.replace("21", "22"))).has_settings_of(frozen)


def test_every_wrong_setting_is_listed_at_once(tmp_path):
    text = 'blind = "yes"\neeg.lost = "cry"\narms."a b".mode = "fixed"\n' + GAME.replace("5", "0") + "labl = 1\n"
    with pytest.raises(GameError) as refusal:
        load_protocol(written(tmp_path, text))
    assert str(refusal.value).split("\n  ")[1:] == [
        "blind is 'yes': make it true or false, without quotes.",
        'eeg.lost is \'cry\': make it "flag", "retry" or "wait".',
        "a name in arms is 'a b': use only letters without accents, digits, - and _, and 40 at most.",
        "block 1 (game), seconds is 0: make it 1 or more.",
        "block 1 (game), labl: there is no such setting here. Did you mean label?",
    ]
