"""This module defines English messages that a program can show in another language.

The library translates nothing itself. Its messages keep their template and values, so that the program can.
"""

from collections.abc import Iterable
from functools import partial
from typing import Any


class Translatable(str):
    """This is an English message that remembers the template and the values from which it was made.

    A `plural` template is used unless the value `count` is 1. A value may be an error or another such message.

    >>> message = Translatable("{name} has 1 channel.", "{name} has {count} channels.", name="Muse", count=4)
    >>> message, message.values["count"]
    ('Muse has 4 channels.', 4)
    """

    template: str
    plural: str | None
    values: dict[str, Any]

    def __new__(cls, template: str, plural: str | None = None, /, **values: Any) -> "Translatable":
        chosen = plural if plural and values["count"] != 1 else template
        message = super().__new__(cls, chosen.format_map(values))
        message.template, message.plural = template, plural
        # An error would keep its traceback alive, and with it every array of the frames that it passed through.
        message.values = {
            name: message_of(value) if isinstance(value, BaseException) else value for name, value in values.items()
        }
        return message

    def __reduce__(self) -> tuple[Any, ...]:
        return partial(Translatable, self.template, self.plural, **self.values), ()


def message_of(error: BaseException) -> str:
    """Return the same words as `str(error)`, but still translatable if they were raised so."""
    given = error.args[0] if len(error.args) == 1 else None
    return given if isinstance(given, Translatable) and given == str(error) else str(error)


def joined(messages: Iterable[str], separator: str = " ") -> str:
    """Return `messages` with `separator` between them, each still translatable."""
    values = {f"part{number}": message for number, message in enumerate(messages)}
    return Translatable(separator.join(f"{{{name}}}" for name in values), **values)
