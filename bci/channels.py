"""Channel names: their usual spelling, which of them are EEG, and where they lie on the head."""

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
_NUMBERED = re.compile(r"(eeg|exg|e|ch|chan|channel|electrode|(eeg|exg) ?channel)?[\s._#-]*\d{1,3}|[a-h]\d\d?", re.I)
_NOT_EEG = re.compile(
    r"e[ock]g|emg|aux|acc|gyr|ppg|pulse|resp|temp|gsr|spo2|batt|count|time|stamp|index|sample|mark|trig|stat|stim"
    r"|event|annot|valid|interp|quality|mastoid|digital|analog|other|unused|not used|packet|package|label|imped|posit"
    r"|delta|theta|alpha|beta|gamma|unnamed|epoch|^(cq|eq|pow|mot|pm|hsi|mag|sti|erg|plet|eda|ref|gnd|cms|drl)(?![a-z])"
    r"|^(l|r|i|s)o\d$|^(x|y|z|t|id|dt)$",
    re.IGNORECASE,
)


def canonical(name: str) -> str:
    """The usual spelling: "EEG FP1-REF" is Fp1, "RAW_TP9" is TP9, "T3" is T7. Other names stay as they are."""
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
    """Is it a place on the scalp, or a pair that starts at one?"""
    first, *rest = canonical(name).split("-")
    return bool(_SITE.fullmatch(first)) and len(rest) <= 1 and all(map(_spell, rest))


def is_numbered(name: str) -> bool:
    """Is it a name such as "EEG 3", "ch3" or "B12", which says nothing of a place?"""
    return bool(_NUMBERED.fullmatch(name.strip()))


def eeg_rows(names: Sequence[str], types: Sequence[str] | None = None) -> list[int]:
    """Which channels are EEG. Names outrank types, since eye, ear and status channels are often typed as EEG."""
    rows = [row for row in range(len(names)) if not types or types[row].strip().lower() in ("", "eeg", "exg")]
    sites = [row for row in rows if is_site(names[row])]
    numbered = [row for row in rows if is_numbered(names[row])]
    # Beside named sites, BioSemi's EXG1 … EXG8 are spare inputs, and A1 and A2 the ears.
    unplaced = [row for row in numbered if row not in sites and not re.match(r"exg|a[12]$", names[row].strip(), re.I)]
    if len(unplaced) > len(sites):
        return sorted({*sites, *(row for row in numbered if not names[row].strip().lower().startswith("exg"))})
    if sites:
        return sorted({*sites, *(row for row in numbered if names[row].strip().lower().startswith("eeg"))})
    return numbered or [row for row in rows if not _NOT_EEG.search(names[row].strip())]


def name_channels(names: Sequence[str]) -> list[str]:
    """Canonical names, each different from the others. A channel without a name is called Ch1, Ch2 and so on."""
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
    """(x, y) on a head of radius 1 seen from above, the nose at +y and the right ear at +x. None if unknown."""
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
