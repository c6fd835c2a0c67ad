"""Commands print their result on standard output, and everything else on standard error."""

import json
import re
import sys
import warnings
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

import click

from bci.errors import BciError, BciWarning
from game.errors import GameError

json_option = click.option("--json", "as_json", is_flag=True, help="Print one JSON object.")


class _Refusal(click.ClickException):
    """Click prints this error without a traceback, and exits with status 2."""

    exit_code = 2


def say(message: object) -> None:
    """Print a remark on standard error, beside the result."""
    click.echo(str(message), err=True)


def with_flags(message: object) -> str:
    """Return one of bci's messages with each override named by its flag: Overrides.sfreq becomes --sfreq."""
    return re.sub(r"\bOverrides\.(channels|units|sfreq|mains)\b", r"--\1", str(message))


def emit(result: Mapping[str, Any], words: str, as_json: bool) -> None:
    """Print a command's result, as JSON or in words."""
    click.echo(json.dumps(result, allow_nan=False) if as_json else words)


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """Return the rows as text in aligned columns."""
    cells = [list(header), *([str(cell) for cell in row] for row in rows)]
    widths = [max(len(row[column]) for row in cells) for column in range(len(header))]
    return "\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in cells)


class Progress:
    """This prints how much of some work is done: on one moving line in a terminal, and at every fifth in a log."""

    def __init__(self, label: str) -> None:
        self._label, self._shown = label, 0

    def __call__(self, done: float, total: float) -> None:
        terminal = sys.stderr is not None and sys.stderr.isatty()
        percent = min(100, int(100 * done / total)) if total else 100
        if percent >= self._shown + (1 if terminal else 20) or percent == 100 != self._shown:
            self._shown = percent
            click.echo("\r" * terminal + f"{self._label}: {percent} %", err=True, nl=not terminal or percent == 100)


@contextmanager
def friendly_errors() -> Iterator[None]:
    """Turn bad input into a message and exit status 2, and warnings into single lines."""
    with warnings.catch_warnings():
        warnings.simplefilter("default", BciWarning)
        warnings.showwarning = lambda message, *_, **__: say(f"Warning: {with_flags(message)}")
        try:
            yield
        except (BciError, GameError) as error:
            raise _Refusal(with_flags(error)) from error
        except BrokenPipeError:
            raise
        except OSError as error:
            place = f" ({error.filename})" if error.filename else ""
            raise _Refusal(
                f"{error.strerror or error}{place}. Check the path, its permissions and the free space on the disk."
            ) from error
