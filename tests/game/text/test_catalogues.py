"""The shipped catalogues are complete, and a missing or broken translation falls back to English."""

import shutil
import subprocess

import pytest
from babel.messages.pofile import read_po
from click.testing import CliRunner
from hypothesis import given
from hypothesis import strategies as st

from game.text import catalogues, english, in_language, languages, tr
from game.text.__main__ import main
from game.text.catalogues import Catalogue
from game.text.english import Source
from game.text.extraction import extract
from game.text.language import text_folder
from game.text.updating import short_key, untranslated

HELLO = Source("a.hello", "Hello, {name}")
DAYS = Source("a.days", "1 day", "{count} days")
GERMAN = """msgid ""
msgstr "Content-Type: text/plain; charset=UTF-8\\nPlural-Forms: nplurals=2; plural=(n != 1);\\n"

msgctxt "a.hello"
msgid "Hello, {name}"
msgstr ""
"Grüß "
"Gott, {name}"

msgctxt "a.days"
msgid "1 day"
msgid_plural "{count} days"
msgstr[0] "ein Tag"
msgstr[1] "{count} Tage"
"""


@pytest.fixture(scope="module")
def areas():
    return extract()


@pytest.mark.parametrize("language", ["es", "de"])
def test_every_text_has_a_translation_with_the_same_fields(language, areas):
    """`python -m game.text missing` lists what is lacking."""
    lacking = [short_key(each) for area, sources in areas.items() for each in untranslated(language, area, sources)]
    assert lacking == []


def test_the_catalogues_read_as_babel_reads_them():
    for path in (text_folder() / "de").rglob("*.po"):
        ours = Catalogue(path.read_bytes())
        with path.open("rb") as file:
            for message in (each for each in read_po(file, abort_invalid=True) if each.id and not each.fuzzy):
                texts, forms = (
                    (message.id, message.string) if message.pluralizable else ([message.id], [message.string])
                )
                source = Source(message.context, *texts)
                assert [ours.template(source, count) or "" for count in (1, 2)][: len(forms)] == list(forms)


@pytest.mark.skipif(not shutil.which("msgfmt"), reason="GNU gettext is not installed")
def test_gnu_gettext_accepts_every_catalogue(tmp_path):
    for path in text_folder().rglob("*.po"):
        subprocess.run(["msgfmt", "--check", "-o", tmp_path / "out.mo", path], check=True, capture_output=True)


@pytest.mark.parametrize(
    "content",
    [
        GERMAN.encode(),
        GERMAN.replace("\n", "\r\n").encode("utf-8-sig"),
        GERMAN.replace("\n\n", "\n").encode("utf-16"),
        GERMAN.encode("cp1252"),
        GERMAN.replace("UTF-8", "ISO-8859-1").encode("latin-1"),
        GERMAN.replace('msgctxt "a.hello"', '#, fuzzy\n#~ msgid "x"\n#~ msgstr "y"\n\nmsgctxt "a.hello"').encode(),
    ],
)
def test_a_catalogue_reads_the_same_however_it_was_saved(content):
    found = Catalogue(content)
    assert found.template(HELLO) == "Grüß Gott, {name}"
    assert [found.template(DAYS, count) for count in (0, 1, 1.5, 2)] == [
        "{count} Tage",
        "ein Tag",
        *["{count} Tage"] * 2,
    ]


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ('msgctxt "a.hello"', '#, python-brace-format, fuzzy\nmsgctxt "a.hello"'),
        ('msgid "Hello, {name}"', 'msgid "Hi, {name}"'),
        ("Gott, {name}", "Gott, {Name}"),
        ("Gott, {name}", "Gott"),
        ("Gott, {name}", "Gott, {name"),
        ("Gott, {name}", "Gott, {name.title}"),
        ("Gott, {name}", "Gott, {name:.2f}"),
        ('"Gott, {name}"', '"Gott, {name}'),
        ('"Grüß "\n"Gott, {name}"', '" "'),
    ],
)
def test_a_fuzzy_stale_or_broken_entry_is_left_out_and_its_neighbour_stays(old, new):
    found = Catalogue(GERMAN.replace(old, new).encode())
    assert found.template(HELLO) is None
    assert found.template(DAYS, 2) == "{count} Tage"


def test_plurals_follow_the_catalogues_own_rule():
    """Polish has 1 dzień, 2 dni for counts that end in 2 to 4 except the teens, and a third form for the rest."""
    rule = "nplurals=3; plural=(n==1 ? 0 : n%10>=2 && n%10<=4 && (n%100<12 || n%100>14) ? 1 : 2);"
    found = Catalogue((GERMAN.replace("nplurals=2; plural=(n != 1);", rule) + 'msgstr[2] "viele"').encode())
    assert [found.template(DAYS, count) for count in (1, 22, 12, 5)] == ["ein Tag", "{count} Tage", "viele", "viele"]


@given(st.integers(0, len(GERMAN)), st.integers(0, 30), st.binary(max_size=8))
def test_no_damage_to_a_catalogue_raises(place, lost, noise):
    content = GERMAN.encode()
    found = Catalogue(content[:place] + noise + content[place + lost :])
    assert "Ann" in (found.template(HELLO) or HELLO.text).format(name="Ann")
    assert (found.template(DAYS, 3) or DAYS.plural).format(count=3)


@pytest.fixture
def own_text(tmp_path, monkeypatch):
    """A text folder that holds one small area, and the translators' tool on it."""
    caches = (english.english_area, catalogues.catalogue, languages)
    (tmp_path / "en").mkdir()
    for module in ("language", "english", "catalogues", "extraction", "updating"):
        monkeypatch.setattr(f"game.text.{module}.text_folder", lambda: tmp_path)
    monkeypatch.setattr("game.text.extraction._ROOT", tmp_path)

    def run(*arguments):
        for each in caches:
            each.cache_clear()
        return CliRunner().invoke(main, list(map(str, arguments)), catch_exceptions=False)

    yield run
    for each in caches:
        each.cache_clear()


def test_a_translator_starts_a_language_and_is_told_when_the_english_changes(own_text, tmp_path):
    source, given = tmp_path / "en" / "ui.toml", tmp_path / "given.toml"
    source.write_text('# A greeting.\nhello = "Hello, {name}"\nback = "Back"\n')
    own_text("update", "--language", "fr")
    assert "#. A greeting." in (tmp_path / "fr" / "ui.po").read_text(encoding="utf-8")

    given.write_text('ui.hello.fr = "Bonjour, {nom}"')
    assert "the same {fields}" in own_text("fill", given).output
    given.write_text('ui.hello.fr = "Bonjour, {name}"')
    own_text("fill", given)
    assert own_text("missing", "ui").output == 'ui.back.en = "Back"\n'
    with in_language("fr"):
        assert (tr("ui.hello", name="Ann"), tr("ui.back")) == ("Bonjour, Ann", "Back")

    source.write_text('hello = "Goodbye, {name}"\n')
    own_text("update", "ui")
    assert own_text("missing", "ui").exit_code == 1
    assert "Bonjour" in (tmp_path / "fr" / "ui.po").read_text(encoding="utf-8")
    with in_language("fr"):
        assert tr("ui.hello", name="Ann") == "Goodbye, Ann"
