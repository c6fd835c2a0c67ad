"""This module keeps the gettext catalogues in step with the English text."""

import hashlib
from collections.abc import Iterator, Mapping
from io import BytesIO

from babel.messages import Catalog
from babel.messages.pofile import read_po, write_po

from game.text.catalogues import Catalogue, has_same_fields
from game.text.english import Source
from game.text.language import text_folder

_HEADER = "Barnstorm's text. A language model made the translations, and no native speaker has reviewed them."
_COUNTS = (0, 1, 2, 3, 5, 11, 21, 100)  # between them they reach every plural form of every language


def short_key(source: Source) -> str:
    """Return a text's key. A message in the code has none, and is named by a digest of its English."""
    return source.key or "message." + hashlib.sha256(source.text.encode()).hexdigest()[:6]


def untranslated(language: str, area: str, sources: Mapping[Source, str]) -> Iterator[Source]:
    """Yield the texts that the game would show in English: those missing, stale, fuzzy or with the wrong fields."""
    path = text_folder() / language / f"{area}.po"
    found = Catalogue(path.read_bytes() if path.is_file() else b"")
    for source in sources:
        if not all(found.template(source, count) for count in (_COUNTS if source.plural else (1,))):
            yield source


def update(language: str, area: str, sources: Mapping[Source, str], given: Mapping[str, list[str]]) -> None:
    """Rewrite a catalogue to hold `sources`, with the translations that it had and those `given` by key.

    A translation whose English has changed is kept, and marked fuzzy.
    """
    path = text_folder() / language / f"{area}.po"
    before = path.read_bytes() if path.is_file() else b""
    old = read_po(BytesIO(before.removeprefix(b"\xef\xbb\xbf")), language, abort_invalid=True)
    by_key = {message.context: message for message in old if message.context}
    new = Catalog(language, project="Barnstorm", fuzzy=False)
    rule = _plural_rule(before, language) or new.plural_forms
    new.mime_headers = [("Plural-Forms", rule)]
    for source, note in sources.items():
        identity = (source.text, source.plural) if source.plural else source.text
        earlier = by_key.get(source.key) if source.key else old.get(source.text)
        message = new.add(identity, context=source.key, auto_comments=[note] if note else [])
        message.flags = {"python-brace-format"} if "{" in (source.plural or source.text) else set()
        if forms := given.get(short_key(source)):
            if len(forms) != (new.num_plurals if source.plural else 1):
                raise ValueError(
                    f"{short_key(source)} has {len(forms)} forms in {language}, which is the wrong number."
                )
            if not all(has_same_fields(source, form) for form in forms):
                raise ValueError(f"{short_key(source)} needs the same {{fields}} in {language} as in English.")
            message.string = tuple(forms) if source.plural else forms[0]
        elif earlier and earlier.pluralizable == message.pluralizable:
            message.string, message.user_comments = earlier.string, earlier.user_comments
            if earlier.fuzzy or (earlier.id != identity and any(earlier.string or ())):
                message.flags.add("fuzzy")
    content = BytesIO()
    content.write(_header(language, rule, before))
    write_po(content, new, width=120, omit_header=True)
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content.getvalue().rstrip() + b"\n")


def _plural_rule(before: bytes, language: str) -> str | None:
    """Return the file's own rule for plurals, or else the one in its language's ui.po. Tools differ on some."""
    main = text_folder() / language / "ui.po"
    for content in (before, main.read_bytes() if main.is_file() else b""):
        if b"Plural-Forms" in content:
            return read_po(BytesIO(content.removeprefix(b"\xef\xbb\xbf"))).plural_forms
    return None


def _header(language: str, rule: str, before: bytes) -> bytes:
    """Return the file's own header, in which a translator signs, or a first one that holds no date to conflict on."""
    header = before.replace(b"\r\n", b"\n").partition(b"\n\n")[0]
    if b"Plural-Forms" in header and b"charset=utf-8" in header.lower():
        return header + b"\n\n"
    fields = {
        "Project-Id-Version": "Barnstorm",
        "Language": language,
        "MIME-Version": "1.0",
        "Content-Type": "text/plain; charset=UTF-8",
        "Content-Transfer-Encoding": "8bit",
        "Plural-Forms": rule,
    }
    lines = [f"# {_HEADER}", 'msgid ""', 'msgstr ""', *(f'"{name}: {value}\\n"' for name, value in fields.items())]
    return "\n".join([*lines, "\n"]).encode()
