"""Seeded damage to recordings, sheets and manifests. For a longer run: python -m tests.support.fuzzing 2000"""

import gzip
import random
import re
import sys
import tempfile
import warnings
import zipfile
from pathlib import Path

import edfio
import numpy as np
import openpyxl

import bci
from bci.formats.manifest import read_manifest
from bci.formats.sheets import read_sheet
from game.errors import GameError
from tests.support import exports as x

_TOKENS = (
    *(
        b"",
        b"0",
        b"-1",
        b"1e308",
        b"-1e308",
        b"1e-320",
        b"nan",
        b"inf",
        b"9" * 12,
        b"9" * 400,
        b"1" * 5000,
        b"99:99:99",
    ),
    *(
        b'"',
        b",",
        b";",
        b"\t",
        b"\n",
        b"\r",
        b"\0",
        b"\xff\xfe",
        b"%",
        b"#",
        b" " * 5000,
        "²٣".encode(),
        b"\x7f\xff\xff\xff",
    ),
)


def originals(folder):
    """(The file to damage, the file to open, its reader) for each kind."""
    four, eight = x.noise(4, 256), x.noise(8, 40)
    texts = [
        *(x.muselsl(four[:, :40]), x.mind_monitor(four[:, :40]), x.emotivpro(x.noise(14, 40)), x.openbci(eight)),
        *(x.neurosity(eight), x.brainflow(eight, 250, 24), x.lines([*eight, 0.1, x.counter(eight)])),
        *(x.enobio(eight + 9000), x.sd_card((eight * 45).astype(int))),
        ["time,C3", *x.lines([np.arange(40) / 250, eight[0]])],
    ]
    files = [x.write(folder / f"{number}.csv", rows) for number, rows in enumerate(texts)]
    files.append(x.edf(folder / "a.edf", four, 128, x.MUSE, annotations=[edfio.EdfAnnotation(1, None, "go")]))
    streams = (
        x.xdf_stream(1, "EEG", 250, np.arange(40) / 250, eight[:4], x.MUSE),
        x.xdf_stream(2, "Markers", 0, [0.1], ["go"]),
    )
    files += [
        x.xdf(folder / "a.xdf", *streams),
        x.fif(folder / "a_raw.fif", four[:1], 128, ["Cz"]),
        x.eeglab(folder / "a.set", four[:2, :64], 128, ["C3", "C4"], [("go", 9)]),
        folder / "a.gz",
        folder / "a.zip",
    ]
    (folder / "a.gz").write_bytes(gzip.compress(files[0].read_bytes(), mtime=0))
    with zipfile.ZipFile(folder / "a.zip", "w") as archive:
        archive.writestr(zipfile.ZipInfo("a.csv"), files[1].read_bytes(), zipfile.ZIP_DEFLATED)
    header = x.brainvision(folder / "b", four, 128, x.MUSE)
    book = openpyxl.Workbook()
    for row in (["Level", "TC", "TM", "OH"], [1, 20, 0, 3]):
        book.active.append(row)
    book.save(folder / "sheet.xlsx")
    sheets = folder / "sheet.xlsx", x.write(folder / "sheet.csv", ["Level,TC,TM,OH", "1,20,0,3", "2,41.5,6,4"])
    manifest = x.write(folder / "manifest.csv", ["person,run,label,file", "p,1,low,a.edf", "p,1,high,0.csv"])
    return [
        *((file, file, bci.read) for file in (*files, header)),
        (header.with_suffix(".vmrk"), header, bci.read),
        *((sheet, sheet, read_sheet) for sheet in sheets),
        (manifest, manifest, read_manifest),
    ]


def damage(content, rng):
    for _ in range(rng.choice((1, 1, 2, 5))):
        start = int(len(content) * rng.random() ** 2)  # headers come first, and matter most
        end, token = start + rng.choice((1, 1, 4, 8, 60)), rng.choice(_TOKENS)
        head, tail = content[:start], content[start:]
        content = rng.choice(
            (
                head,
                tail,
                head + token + content[end:],
                head + token[:8] + tail[len(token[:8]) :],
                head + rng.randbytes(end - start) + content[end:],
                head + content[start:end] * 30 + tail,
                head + re.sub(rb"[\d.]+", token, tail, count=rng.choice((1, 1, 30))),
            )
        )
    return content


def fuzz(original, seeds):
    """Every damaged file must be read or refused. Gives the other outcomes."""
    target, opened, read = original
    content, faults = target.read_bytes(), []
    for seed in seeds:
        target.write_bytes(damage(content, random.Random(seed)))
        with warnings.catch_warnings():
            warnings.simplefilter("error")
            warnings.simplefilter("ignore", bci.BciWarning)
            try:
                result = read(opened)
                if read is bci.read:
                    assert not np.isinf(result.data).any()
                    assert all(np.isfinite(marker.time) for marker in result.markers)
            except (bci.BciError, GameError) as error:
                if "memory" in str(error):
                    faults.append(f"{target.name}, seed {seed}: out of memory")
            except Exception as error:
                faults.append(f"{target.name}, seed {seed}: {error!r:.200}")
    target.write_bytes(content)
    return faults


def main(originals, count):
    """Under a cap on time and memory, so in a process of its own."""
    if sys.platform == "linux":
        import resource

        resource.setrlimit(resource.RLIMIT_AS, (2 << 30, 2 << 30))
        resource.setrlimit(resource.RLIMIT_CPU, (60 + count // 2, 60 + count // 2))
    with tempfile.TemporaryDirectory() as folder:
        kinds = originals(Path(folder))
        faults = [fault for original in kinds for fault in fuzz(original, range(count))]
    print(*faults, f"{len(faults)} faults in {count * len(kinds)} damaged files", sep="\n")
    return bool(faults)


if __name__ == "__main__":
    sys.exit(main(originals, int(sys.argv[1])))
