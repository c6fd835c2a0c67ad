"""This module gathers the licences of everything in a bundle into one file."""

import re
import sys
import sysconfig
from collections.abc import Collection
from importlib import metadata
from pathlib import Path

from bundle.contents import ROOT

NOTICES = "Licences.txt"
_KEPT = ROOT / "bundle" / "licences"
"""This folder holds the texts that packages leave out of their wheels, each in a file of the package's name."""
_LICENCE_FILE = re.compile(r"(^|/)(licen[sc]e|copying|notice|l?gpl)[^/]*(?<!\.py)(?<!\.pyc)$|info/licenses/", re.I)
_NOT_BUNDLED = ("fontpkg",)
"""The fonts require this package, but the game finds their files without it."""


def gather_notices(distributions: Collection[metadata.Distribution]) -> str:
    """Return the notices of a bundle of these packages. A package without a licence text ends the build."""
    sections = [
        _read(_KEPT / "preface.txt").replace("\n", f" {passing_on(distributions)}\n", 1),
        _section("Barnstorm", _read(ROOT / "LICENSE")),
        _section("SimpleBLE, in BrainFlow", _read(_KEPT / "simpleble.txt")),
        _section(f"Python {sys.version.split()[0]}", _python_licence(), _read(_KEPT / "python.txt")),
    ]
    for each in distributions:
        if each.name in _NOT_BUNDLED:
            continue
        texts = licence_texts(each)
        if not texts:
            raise SystemExit(f"{each.name} comes without its licence. Put the text in {_kept_file(each)}.")
        addresses = [*each.metadata.get_all("Home-page", []), *each.metadata.get_all("Project-URL", [])]
        sections.append(_section("\n".join([f"{each.name} {each.version}", *addresses]), *texts))
    return "\n\n".join([*sections, _section("GNU licences that are named above", _read(_KEPT / "gnu.txt"))])


def passing_on(distributions: Collection[metadata.Distribution]) -> str:
    """Return whether a bundle of these packages may be passed on, as a sentence."""
    if any(each.name == "av" for each in distributions):
        return "This copy holds x264 and x265, which are under the GPL. Use it yourself, and do not pass it on."
    return "You may pass this copy on, together with this file."


def licence_texts(distribution: metadata.Distribution) -> list[str]:
    """Return each different licence text that a package holds, or that is kept here for it."""
    files = [Path(file.locate()) for file in distribution.files or () if _LICENCE_FILE.search(file.as_posix())]
    return list(dict.fromkeys(_read(path) for path in (*files, _kept_file(distribution)) if path.is_file()))


def _kept_file(distribution: metadata.Distribution) -> Path:
    return _KEPT / f"{distribution.name.lower().replace('_', '-')}.txt"


def _python_licence() -> str:
    folders = (Path(sys.base_prefix), Path(sysconfig.get_path("stdlib")))
    if paths := [path for folder in folders for path in sorted(folder.glob("LICENSE*.txt"))]:
        return _read(paths[0])
    raise SystemExit(f"This Python has no LICENSE.txt in {folders[1]}. Build with one that has.")


def _section(title: str, *texts: str) -> str:
    return f"{'=' * 60}\n{title}\n{'=' * 60}\n\n" + f"\n\n{'-' * 60}\n\n".join(texts)


def _read(path: Path) -> str:
    return path.read_text(encoding="utf-8-sig", errors="replace").strip()
