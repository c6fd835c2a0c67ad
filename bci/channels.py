"""This module spells channel names, tells by name which channels are EEG, and places them on the head."""

import math
import re
from collections import Counter
from collections.abc import Sequence

# Each row of the 10-10 system: its distance in front of Cz on the midline, in steps of 10 %, and the angle from the
# nose at which it meets the ring through Fpz, T7 and Oz.
_ROWS = {
    "N": (5, 0), "Fp": (4, 18), "AF": (3, 36), "F": (2, 54), "FC": (1, 72), "FT": (1, 72), "C": (0, 90), "T": (0, 90),
    "CP": (-1, 108), "TP": (-1, 108), "P": (-2, 126), "PO": (-3, 144), "O": (-4, 162), "I": (-5, 162),
}  # fmt: skip
_HALF_ROWS = ("AFp", "AFF", "FFC", "FFT", "FCC", "FTT", "CCP", "TTP", "CPP", "TPP", "PPO", "POO", "OI", "CB")
_SPELLING = {row.lower(): row for row in (*_ROWS, *_HALF_ROWS)}
_SITE = re.compile(rf"({'|'.join(_SPELLING)})(z|10|[1-9])(h?)", re.IGNORECASE)
_OLD_NAMES = {"T3": "T7", "T4": "T8", "T5": "P7", "T6": "P8"}
_EARS = ("A1", "A2", "M1", "M2")
_PREFIX = re.compile(r"^(eeg|raw)[\s._:-]+(?=[a-z])", re.IGNORECASE)
_REFERENCE = re.compile(r"\s*[-_:/]\s*(ref|cms|le|re|avg?|ar|car|a1a2|a12)$", re.IGNORECASE)
_NUMBERED = re.compile(
    r"((eeg|exg|raw)[\s._-]*)?(e|ch|chan|channel|electrode)?[\s._#-]*\d{1,3}|[a-h]\d\d?", re.IGNORECASE
)
_OTHER_SIGNAL = re.compile(
    r"e[ock]g|emg|aux|acc|gyr|ppg|pulse|resp|temp|gsr|spo2|batt|count|time|stamp|index|sample|seq|valid|interp"
    r"|quality|mastoid|analog|other|unused|not used|pack|imped|resist|posit|unnamed|epoch|flag|eye|gaze|pupil|blink"
    r"|attention|meditation|esense|focus|concentr|mellow|relax|score|poor|signal.?level|contact|rssi|heart|drop|lost"
    r"|delta|theta|alpha|beta|gamma|power|fft|psd|spectr|freq|\dhz|\d hz|notes?$|comment|remarks?$"
    r"|^(cq|eq|pow|mot|pm|hsi|mag|erg|plet|eda|ref|gnd|cms|drl|loc|roc|[hv]eo[lrud]?|bin|hr|att|med)(?![a-z])"
    r"|^(l|r|i|s)o\d$|^(x|y|z|t|id|dt)$",
    re.IGNORECASE,
)
_MARKER = re.compile(
    r"(?<!re)mark|trig|trg|stim|event|annot|label|^elements$|^(bdf |edf )?status$|(?<![a-z])(sti|ttl|cues?)(?![a-z])",
    re.IGNORECASE,
)
_ABOUT_MARKERS = re.compile(r"index|time|date|durat|onset|latency|count|freq|estim|^markertype$", re.IGNORECASE)
_STATE = re.compile(r"stat|digital|^(dig|din|sync)(?![a-z])", re.IGNORECASE)
_COUNTER = re.compile(
    r"(eeg\.)?(counter|seq(uence)?|(sample|pack(et|age)?)[ _]?(index|counter|count|id)|(pack(et|age)?|seq(uence)?)"
    r"[ _]?(num(ber)?|no|nr))",
    re.IGNORECASE,
)
_OTHER_TYPES = ("eog", "ecg", "ekg", "emg", "stim", "marker", "markers", "trigger", "acc", "ppg")


def canonical(name: str) -> str:
    """Return a name's usual spelling: "EEG FP1-REF" is Fp1 and "T3" is T7. Other names stay as they are."""
    name = name.strip()
    bare = _REFERENCE.sub("", _PREFIX.sub("", name)).rstrip(". ")
    bare = re.sub(r"-0([12])$", r"-O\1", bare)  # F7-01, typed with a zero
    parts = [_spell(part) for part in re.split(r"\s*[-_:/]\s*", bare)]
    return "-".join(filter(None, parts)) if all(parts) and len(parts) <= 2 else name


def _spell(site: str) -> str | None:
    if site.upper() in _EARS:
        return site.upper()
    if not (match := _SITE.fullmatch(site)):
        return None
    spelt = _SPELLING.get(match[1].lower(), match[1]) + match[2].lower() + match[3].lower()
    return _OLD_NAMES.get(spelt, spelt)


def is_site(name: str) -> bool:
    """Tell whether a name is a place on the scalp, or a pair that starts at one."""
    first, *rest = canonical(name).split("-")
    return bool(_SITE.fullmatch(first)) and len(rest) <= 1 and all(map(_spell, rest))


def is_numbered(name: str) -> bool:
    """Tell whether a name only numbers its channel, as "EEG 3", "EEG-ch3" and "B12" do."""
    return bool(_NUMBERED.fullmatch(name.strip()))


def eeg_rows(names: Sequence[str], types: Sequence[str] | None = None) -> list[int]:
    """Return the rows that are EEG by their names. Names outrank types, as eye channels are often typed as EEG."""
    rows = [row for row in range(len(names)) if not types or types[row].strip().lower() in ("", "eeg", "exg")]
    sites = [row for row in rows if is_site(names[row])]
    numbered = [row for row in rows if is_numbered(names[row])]
    # Beside named sites, BioSemi's EXG1 … EXG8 are spare inputs, and A1 and A2 the ears.
    unplaced = [row for row in numbered if row not in sites and not re.match(r"exg|a[12]$", names[row].strip(), re.I)]
    if len(unplaced) > len(sites):
        return sorted({*sites, *(row for row in numbered if not names[row].strip().lower().startswith("exg"))})
    if sites:
        return sorted({*sites, *(row for row in numbered if names[row].strip().lower().startswith("eeg"))})
    if numbered:
        return numbered
    rest = [row for row in rows if is_unknown(names[row]) and not _STATE.search(names[row].strip())]
    # A log with a column called raw or EEG keeps derived values beside it, and sometimes the same again in volts.
    raw = [row for row in rest if re.search("raw|eeg", names[row], re.IGNORECASE)]
    plain = {re.sub(r"[\W_]", "", names[row]).lower(): row for row in raw}
    return [row for row in raw if row not in (plain.get(f"{name}volts") for name in plain)] or rest


def is_other_type(kind: str) -> bool:
    """Tell whether a channel's declared type names a signal that is certainly not EEG."""
    return kind.strip().lower() in _OTHER_TYPES


def is_marker_channel(name: str) -> bool:
    """Tell whether a name such as "Marker0", "event_code" or "DIG DTRIG" says that the channel holds markers."""
    return bool(_MARKER.search(name.strip())) and not _ABOUT_MARKERS.search(name.strip())


def is_counter_channel(name: str) -> bool:
    """Tell whether a name such as "Sample Index" or "PackNum" says that the channel counts samples or packets."""
    return bool(_COUNTER.fullmatch(name.strip()))


def is_unknown(name: str) -> bool:
    """Tell whether a name, which may be empty, is not that of markers or of any signal known to be other than EEG."""
    return not _OTHER_SIGNAL.search(name.strip()) and not _MARKER.search(name.strip())


def name_channels(names: Sequence[str]) -> list[str]:
    """Return canonical names that all differ. Channels without a name are called Ch1, Ch2 and so on."""
    spelt = [canonical(name) or f"Ch{number}" for number, name in enumerate(names, 1)]
    counts = Counter(spelt)
    taken: dict[str, None] = {}
    for name, given in zip(spelt, names, strict=True):
        # An amplifier can have both T3 and T7.
        unique = base = given.strip() if counts[name] > 1 and given.strip() in _OLD_NAMES else name
        copy = 1
        while unique in taken:
            copy += 1
            unique = f"{base}#{copy}"
        taken[unique] = None
    return list(taken)


def position(name: str) -> tuple[float, float] | None:
    """Return a site's (x, y) on a head of radius 1, the nose at +y and the right ear at +x, or None if unknown."""
    match = _SITE.fullmatch(canonical(name).split("-")[0])
    if not match or match[1] not in _ROWS:
        return None
    ahead, degrees = _ROWS[match[1]]
    if match[2] == "z":
        return 0.0, 0.2 * ahead
    number = int(match[2])
    steps = (number + 1) // 2 + (3 if abs(ahead) == 4 else 4 if abs(ahead) == 5 else 0)
    radius, share = (1.0, 1.0) if steps > 4 else (0.8, steps / 4)
    x, y = radius * math.sin(math.radians(degrees)), radius * math.cos(math.radians(degrees))
    return (-1 if number % 2 else 1) * share * x, share * y + (1 - share) * 0.2 * ahead
