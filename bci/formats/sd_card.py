"""This module reads an OpenBCI Cyton's SD card, which holds a counter and the converter's counts in hexadecimal."""

import re
from pathlib import Path

import numpy as np

from bci.formats.parsed import CUT_SHORT, ParsedRecording, check_size
from bci.formats.text import encoding_of

MICROVOLTS_PER_COUNT = 4.5e6 / 24 / (2**23 - 1)
"""The ADS1299 has a reference of 4.5 V and 24 bits, and the Cyton's default gain is 24."""
_RATE = 250.0
_SAMPLE = re.compile(
    r"([0-9A-F]{2})((?:[,;\t] ?[0-9A-F]{6}){16}|(?:[,;\t] ?[0-9A-F]{6}){8})(?:[,;\t] ?[0-9A-F]{0,4}){0,4}",
    re.IGNORECASE,
)
_NO_SEPARATORS = str.maketrans("", "", ",;\t ")


def is_sd_card_file(start: bytes) -> bool:
    """Tell whether most of a file's first lines are samples in this layout."""
    lines = start.decode(encoding_of(start) or "latin-1", errors="replace").split()
    return sum(bool(_SAMPLE.fullmatch(line)) for line in lines) > len(lines) / 2 or any(
        _SAMPLE.fullmatch(line.strip()) and re.search("[A-F]", line)
        for line in start.decode("latin-1").splitlines()[:20]
    )


def read(path: Path) -> ParsedRecording:
    """Return the samples. The notes that the board adds, each a line with % and a line of digits, are passed over."""
    with path.open("rb") as raw:
        encoding = encoding_of(raw.read(4096)) or "latin-1"
    counts, counter = bytearray(), bytearray()
    sfreq, width, previous, damaged, last_is_damaged = _RATE, 0, "", 0, False
    with path.open(encoding=encoding, errors="replace") as file:
        # The board sets aside the whole file beforehand, so blank space follows the last sample.
        for line in filter(None, (line.strip("\0\xff\ufffd \t\r\n") for line in iter(lambda: file.readline(999), ""))):
            match = _SAMPLE.fullmatch(line)
            sample = bytes.fromhex(match[2].translate(_NO_SEPARATORS)) if match else b""
            width = width or len(sample)
            if match and len(sample) == width:
                counts += sample
                counter.append(int(match[1], 16))
                last_is_damaged = False
            elif previous.lower().startswith("%samplingfreq") and re.fullmatch("[0-9A-F]{3,8}", line):
                sfreq = float(int(line, 16))
            elif "," in line and not line.startswith("%") and not previous.startswith("%"):
                damaged, last_is_damaged = damaged + 1, True
            previous = line
    check_size(width // 3, len(counter))
    triples = np.frombuffer(counts, np.uint8).reshape(len(counter), width // 3, 3).T
    data = triples[0].view(np.int8) * 65_536.0
    data += triples[1] * 256.0
    data += triples[2]
    parsed = ParsedRecording(
        "OpenBCI SD card", np.ascontiguousarray(data), [""] * len(data), sfreq=sfreq, device="cyton"
    )
    parsed.data *= MICROVOLTS_PER_COUNT
    parsed.counter, parsed.counter_period = np.frombuffer(counter, np.uint8).astype(float), 256
    parsed.warnings += [CUT_SHORT] * last_is_damaged
    if damaged > last_is_damaged:
        parsed.warnings.append(f"{damaged - last_is_damaged} line(s) are damaged and were left out.")
    return parsed
