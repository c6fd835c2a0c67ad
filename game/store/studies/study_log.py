"""These records make up a study's log. People appear by their number alone, so that erasure leaves nothing of them."""

from msgspec import field

from game.store.io.records import Record
from game.store.studies.journal import now


class LogEntry(Record, frozen=True, kw_only=True):
    """An entry of the log says that something was done to the study, and when."""

    when: str = field(default_factory=now)


class Created(LogEntry, frozen=True):
    """The study was created with this primary outcome."""

    primary: str


class Enrolled(LogEntry, frozen=True):
    """A person was enrolled."""

    number: int


class Withdrew(LogEntry, frozen=True):
    """A person withdrew."""

    number: int


class Erased(LogEntry, frozen=True):
    """A person's data was erased."""

    number: int


class AnswersTypedIn(LogEntry, frozen=True):
    """The answers on a paper form were typed in, or corrected."""

    number: int
    step: int
    corrected: bool


class Moved(LogEntry, frozen=True):
    """A person was handed over to this site."""

    number: int
    site: str


class SiteHandedOver(LogEntry, frozen=True):
    """The design was written for another computer, which enrols for this site."""

    site: str


class Unblinded(LogEntry, frozen=True):
    """The key was opened for this reason."""

    reason: str


LOG_TYPES: dict[str, type[LogEntry]] = {
    "created": Created,
    "enrolled": Enrolled,
    "withdrawn": Withdrew,
    "erased": Erased,
    "answers": AnswersTypedIn,
    "moved": Moved,
    "handed_over": SiteHandedOver,
    "unblinded": Unblinded,
}
