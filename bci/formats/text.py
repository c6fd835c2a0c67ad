"""This module reads text as people's editors and spreadsheets save it."""

import codecs
import os
import re
import stat
import tomllib
from contextlib import suppress
from pathlib import Path
from typing import Any

from bci.errors import BciError
from bci.translatable import Translatable

MAX_TEXT_BYTES = 8_000_000
_COMMENT = re.compile(r"%|#(?!(N/?[AV]|[A-Z/0]+[!?]|#{2,})([,;\t]|$))")
_SUMMARY = re.compile(r"(grand )?(totals?|sum|mean|average|median|min(imum)?|max(imum)?|sd|all):?", re.IGNORECASE)
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
MIXED_ENCODINGS = "bci-windows-1252"
"""This error handler reads a stray byte in UTF-8 as Windows-1252, as where one marker was typed with an accent."""


def _as_windows_1252(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    stray = error.object[error.start : error.end]
    return stray.decode("cp1252", errors="replace") if error.encoding == "utf-8" else "\ufffd", error.end


codecs.register_error(MIXED_ENCODINGS, _as_windows_1252)


def read_start(path: str | os.PathLike[str], count: int, limit: int) -> bytes:
    """Return the first `count` bytes of an ordinary file that is neither empty nor larger than `limit`."""
    if not isinstance(path, str | os.PathLike):
        raise BciError(f"Expected the path of a file, found {type(path).__name__}. Give a string or a Path.")
    try:
        facts = Path(path).stat()
        if not stat.S_ISREG(facts.st_mode):
            raise BciError(
                Translatable("{path} is a folder or a device, not a file. Give the path of a file.", path=path)
            )
        if facts.st_size == 0:
            raise BciError(Translatable("{path} is empty. Save or copy it again.", path=path))
        if facts.st_size > limit:
            raise BciError(
                Translatable(
                    "{path} is too large: {st_size:,.0f} MB, and the limit is {limit:,.0f} MB. Check that it is "
                    "the right file, or split it.",
                    path=path,
                    st_size=facts.st_size / 1000000.0,
                    limit=limit / 1000000.0,
                )
            )
        with Path(path).open("rb") as file:
            return file.read(count)
    except BciError:
        raise
    except (FileNotFoundError, NotADirectoryError, ValueError) as error:
        raise BciError(Translatable("{path} does not exist. Check the name and the folder.", path=path)) from error
    except OSError as error:
        raise BciError(
            Translatable(
                "{path} cannot be opened ({strerror}). Close it elsewhere and check its permissions.",
                path=path,
                strerror=error.strerror,
            )
        ) from error


def encoding_of(start: bytes) -> str | None:
    """Return the encoding of a text that begins with these bytes, or None if they are not text."""
    for mark, encoding in _MARKS:
        if start.startswith(mark):
            return encoding
    even, odd = start[0:400:2], start[1:400:2]
    for zeros, letters, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if zeros.count(0) > 0.6 * len(zeros) and letters.count(0) < 0.1 * len(letters):
            return encoding
    written = start.rstrip(b"\0")  # a crash can leave zeros at the end
    if not written or b"\0" in written[:1000]:
        return None
    return "utf-8"  # `MIXED_ENCODINGS` takes care of Windows-1252


def decode(content: bytes, name: object) -> str:
    """Return the text with Unix line ends. `name` is what an error calls the file."""
    encoding = encoding_of(content)
    if encoding is None:
        raise BciError(Translatable("{name} is not a text file. Save it as plain text (UTF-8).", name=name))
    text = content.decode(encoding, errors=MIXED_ENCODINGS).lstrip("\ufeff").rstrip("\0\x1a")
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


def is_comment(line: str) -> bool:
    """Tell whether a line starts with % or #, and not with a spreadsheet's error such as #N/A."""
    return line.startswith(("%", "#")) and bool(_COMMENT.match(line))


def is_summary(cell: str) -> bool:
    """Tell whether a cell is a word such as Total or Mean, which a spreadsheet's user puts before a row of sums."""
    return bool(_SUMMARY.fullmatch(cell.strip()))


def read_text(path: str | os.PathLike[str], limit: int = MAX_TEXT_BYTES) -> str:
    """Return a whole text file in UTF-8, UTF-16, UTF-32 or Windows-1252, of at most `limit` bytes."""
    return decode(read_start(path, limit, limit), path)


def read_toml(path: str | os.PathLike[str], limit: int = 1_000_000) -> dict[str, Any]:
    """Return the contents of a TOML file, or refuse it in words that its author can act on."""
    text = read_text(path, limit)
    try:
        with suppress(tomllib.TOMLDecodeError):
            return tomllib.loads(text)
        return tomllib.loads(text.replace("\N{NO-BREAK SPACE}", " "))  # as pasted from a web page
    except RecursionError as error:
        raise BciError(
            Translatable("{path} nests its brackets too deeply. Check that it is the right file.", path=path)
        ) from error
    except ValueError as error:
        curly = Translatable(' Use straight quotes ("), not curly ones.') if set(text) & set("“”‘’„") else ""
        raise BciError(
            Translatable(
                "{path} is not valid TOML: {error}. Mend that line in a text editor.{curly}",
                path=path,
                error=error,
                curly=curly,
            )
        ) from error
