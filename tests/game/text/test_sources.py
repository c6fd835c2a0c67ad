"""No code that the window can reach holds English words outside the catalogues."""

import ast
import re
from pathlib import Path

import pytest

from game.text.english import english_area

ROOT = Path(__file__).parents[3]
ENGLISH_ONLY = (
    # Commands, and what only they and programmers use.
    "game/cli/", "game/simulation/", "game/ui/device_checks.py", "game/ui/speech/voices.py",
    "game/ui/window.py", "game/session/replay.py",
    "game/session/difficulty.py", "bci/control/", "bci/models/", "bci/recording.py", "bci/signal/",
    # Recordings and labelled data, which only commands read, and the researchers' report.
    "bci/errors.py", "bci/formats/", "game/study/labelled_eeg.py", "game/study/rehearsal.py",
    "game/analysis/study/", "game/analysis/blinks.py",
)  # fmt: skip
USERS_ERRORS = {"GameError", "BciError", "PluginError", "DamagedFile", "LostData", "UnconfirmedHeadset"}
FOR_PROGRAMMERS = re.compile(r"(Value|Key|Type|Runtime|ModuleNotFound)Error|_log\.\w+|re\.\w+")
SENTENCE = re.compile(r"[A-Za-z]{2,},? [a-z]{2,}|[A-Z][a-z]+[.!?:](?!\w)")


def trees(*folders):
    for path in sorted(path for folder in folders for path in (ROOT / folder).rglob("*.py")):
        if not (name := path.relative_to(ROOT).as_posix()).startswith(ENGLISH_ONLY):
            yield name, ast.parse(path.read_text(encoding="utf-8"))


def wording(node):
    """Return the words of a string in the code, without its fields. Markup and pictures have none."""
    parts = node.values if isinstance(node, ast.JoinedStr) else [node]
    text = "".join(
        part.value if isinstance(part, ast.Constant) and isinstance(part.value, str) else "0" for part in parts
    )
    return "" if re.search('<\\w|="', text) else text


def bare_sentences(node):
    """Yield the sentences under `node` that are neither docstrings, nor translatable, nor meant for programmers."""
    if isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant):
        return
    children = list(ast.iter_child_nodes(node))
    if isinstance(node, ast.Call):
        if FOR_PROGRAMMERS.fullmatch(name := ast.unparse(node.func)):
            return
        children = node.keywords if name in ("Translatable", "tr") else children
    if isinstance(node, ast.Constant | ast.JoinedStr):
        yield from [f"{node.lineno}: {wording(node)}"] * bool(SENTENCE.search(wording(node)))
    else:
        yield from (found for child in children for found in bare_sentences(child))


def bare_errors(tree):
    calls = (node for node in ast.walk(tree) if isinstance(node, ast.Call) and isinstance(node.func, ast.Name))
    return [found for call in calls if call.func.id in USERS_ERRORS for found in bare_sentences(call)]


def keys_asked_for(tree):
    calls = (node for node in ast.walk(tree) if isinstance(node, ast.Call) and getattr(node.func, "id", "") == "tr")
    return [call.args[0].value for call in calls if isinstance(call.args[0], ast.Constant)]


@pytest.fixture(scope="module")
def modules():
    return dict(trees("game", "bci"))


def test_screens_hold_no_sentence_of_their_own(modules):
    screens = {name: tree for name, tree in modules.items() if name.startswith(("game/screens/", "game/ui/"))}
    assert [f"{name}:{found}" for name, tree in screens.items() for found in bare_sentences(tree)] == []


def test_errors_that_can_reach_the_window_are_translatable(modules):
    assert [f"{name}:{found}" for name, tree in modules.items() for found in bare_errors(tree)] == []


def test_every_key_that_the_code_names_exists(modules):
    keys = {key for tree in modules.values() for key in keys_asked_for(tree)}
    assert len(keys) > 300
    assert [key for key in keys if key not in english_area(key.partition(".")[0])] == []


def test_the_check_notices_a_bare_sentence_and_a_bare_error():
    tree = ast.parse('Text(f"Well flown, {name}")\nraise GameError("No such player.")\nText(tr("ui.ok"))')
    assert list(bare_sentences(tree)) == ["1: Well flown, 0", "2: No such player."]
    assert bare_errors(tree) == ["2: No such player."]
