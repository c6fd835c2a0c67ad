"""This module decides which language is in use. It is English until the window or a report chooses another."""

import os
import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from functools import cache
from pathlib import Path

from game.resources import resource

ENGLISH = "en"
_of_window = ENGLISH
_of_block: ContextVar[str | None] = ContextVar("language", default=None)


def text_folder() -> Path:
    """Return the folder that holds one folder for each language."""
    return resource("assets", "text")


@cache
def languages() -> tuple[str, ...]:
    """Return the codes of the languages that have catalogues, English first."""
    return (ENGLISH, *sorted({path.parent.name for path in text_folder().glob("*/ui.po")}))


def current_language() -> str:
    """Return the code of the language in which text is now worded."""
    return _of_block.get() or _of_window


def resolve_language(chosen: str | None = None) -> str:
    """Return the first available of BARNSTORM_LANGUAGE, the `chosen` language, the system's languages and English."""
    for name in filter(None, (overriding_language(), chosen)):
        if code := _available(name):
            return code
    return next(filter(None, map(_available, _system_languages())), ENGLISH)


def overriding_language() -> str | None:
    """Return the language that BARNSTORM_LANGUAGE asks for, which is English if it has no catalogues."""
    name = os.environ.get("BARNSTORM_LANGUAGE", "").strip()
    return (_available(name) or ENGLISH) if name else None


def use_language(code: str) -> None:
    """Make `code` the window's language, in every thread."""
    global _of_window
    _of_window = code


@contextmanager
def in_language(code: str) -> Iterator[None]:
    """Word this thread's text in the language `code` until the block ends."""
    token = _of_block.set(code)
    try:
        yield
    finally:
        _of_block.reset(token)


@contextmanager
def in_english() -> Iterator[None]:
    """Word this thread's text in English until the block ends, as what is stored or meant for researchers must be."""
    with in_language(ENGLISH):
        yield


def _available(name: str) -> str | None:
    """Return the language that serves a locale such as "de_AT.UTF-8" or "es-419", if there is one."""
    language, *rest = re.split("[-_]", re.split("[.@]", name)[0].lower())
    regional = [f"{language}_{region.upper()}" for region in rest]
    return next((code for code in (*regional, language) if code in languages()), None)


def _system_languages() -> list[str]:
    """Return the user's locales, the most preferred first. The variables count in the order that gettext gives them."""
    if sys.platform == "win32":
        import ctypes
        import locale

        return [locale.windows_locale.get(ctypes.windll.kernel32.GetUserDefaultUILanguage(), "")]
    for variable in ("LANGUAGE", "LC_ALL", "LC_MESSAGES", "LANG"):
        if value := os.environ.get(variable):
            return value.split(":")
    if sys.platform == "darwin":  # an app that the Finder starts has none of the variables
        import plistlib

        with suppress(OSError, ValueError, KeyError):
            preferences = Path.home() / "Library" / "Preferences" / ".GlobalPreferences.plist"
            return [str(name) for name in plistlib.loads(preferences.read_bytes())["AppleLanguages"]]
    return []
