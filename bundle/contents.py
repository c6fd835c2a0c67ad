"""This module decides which packages and files go into a bundle."""

import re
import sys
import tomllib
from collections.abc import Iterable
from importlib import metadata
from importlib.util import find_spec
from pathlib import Path, PurePath

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

ROOT = Path(__file__).resolve().parent.parent
EXTRAS = ("camera", "study", "video")
UNUSED_MODULES = ("tkinter", "readline", "curses", "dbm", "sqlite3", "PIL.AvifImagePlugin", "pygame.docs")
"""These come with Python or a needed package. On Linux, readline and dbm would bring libraries under the GPL."""
PYTHON_LIBRARIES = tuple(
    f"lib{name}" for name in ("python*", "ssl.*", "crypto.*", "ffi.*", "bz2.*", "lzma.*", "z.*", "expat.*", "mpdec.*")
)
"""Of Linux's own libraries, a bundle takes only these. The rest must match the desktop that it runs on."""

_BRAINFLOW_LIBRARIES = ("BoardController", "BrainFlowBluetooth", "GanglionLib", "MuseLib", "simpleble-c")
"""The others are unused, or are headset makers' libraries, which come with no licence to pass them on."""
_FOR_DEVELOPERS = re.compile(r"\.(tests?|conftest|examples|commands|cli)(\.|$)|_test$")
_LEFT_OUT = re.compile(
    r"""
    (^|/)(ucrtbase|bcryptprimitives|api-ms-win-[^/]*)\.dll$  # Windows 10 has its own.
    | ^mne/data/(fsaverage|helmets)/
    | ^matplotlib/mpl-data/sample_data/
    | ^pygame/[^/]*\.dll$  # They lie at the top too. With two copies, ctypes would reach the SDL that is not in use.
    | ^pygame/(docs|examples|tests)/
    | (^|/)freesansbold\.ttf$  # pygame's default font is under the GPL, and the game has fonts of its own.
    | \.(pdb|lib|pyx|pxd|h)$
    """,
    re.VERBOSE | re.IGNORECASE,
)


def own_modules() -> list[str]:
    """Return all of Barnstorm's modules, since commands, games and readers are imported late and by name."""
    return [*_modules_in(ROOT / "bci"), *_modules_in(ROOT / "game")]


def modules_of(package: str) -> list[str]:
    """Return the modules of an installed package, without its tests and examples, and without importing any."""
    spec = find_spec(package)
    assert spec and spec.origin, f"{package} is not installed."
    return [name for name in _modules_in(Path(spec.origin).parent) if not _FOR_DEVELOPERS.search(name)]


def needed_distributions(extras: Iterable[str] = ()) -> dict[str, metadata.Distribution]:
    """Return, by name, all that Barnstorm and these extras of it require, directly or not."""
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    lines = [*project["dependencies"], *(line for extra in extras for line in project["optional-dependencies"][extra])]
    waiting, seen, found = [(Requirement(line), "") for line in lines], set(), {}
    while waiting:
        requirement, parents_extra = waiting.pop()
        if requirement.marker and not requirement.marker.evaluate({"extra": parents_extra}):
            continue
        name = canonicalize_name(requirement.name)
        try:
            found[name] = metadata.distribution(name)
        except metadata.PackageNotFoundError:
            wanted = ",".join(["bundle", *extras])
            raise SystemExit(f'{name} is not installed. First run: pip install ".[{wanted}]"') from None
        for extra in ("", *requirement.extras):
            if (name, extra) not in seen:
                seen.add((name, extra))
                waiting += [(Requirement(line), extra) for line in found[name].requires or ()]
    # BrainFlow requires setuptools only for a fallback, which bci.sources.brainflow_library keeps it from reaching.
    return {name: found[name] for name in sorted(found) if name != "setuptools"}


def unneeded_modules(needed: Iterable[str]) -> list[str]:
    """Return the top-level modules of all else that is installed, so that no optional import draws one in."""
    kept = {*needed, "barnstorm"}
    return sorted(
        module
        for module, owners in metadata.packages_distributions().items()
        if kept.isdisjoint(map(canonicalize_name, owners)) and module not in sys.stdlib_module_names
    )


def is_bundled(name: str, platform: str = sys.platform) -> bool:
    """Return whether a file that PyInstaller has collected belongs in the bundle. `name` is its path there."""
    path = PurePath(name.replace("\\", "/"))
    if path.parts[:2] == ("brainflow", "lib"):
        form = {"win32": "{}.dll", "darwin": "lib{}.dylib"}.get(platform, "lib{}.so")
        return path.name in map(form.format, _BRAINFLOW_LIBRARIES)
    if path.parts[:2] == ("babel", "locale-data"):
        return path.suffix != ".dat" or path.stem.partition("_")[0] in ("root", *_languages())
    return not _LEFT_OUT.search(path.as_posix())


def _languages() -> list[str]:
    return [folder.name.partition("_")[0] for folder in (ROOT / "assets" / "text").iterdir()]


def _modules_in(folder: Path) -> list[str]:
    paths = (path.relative_to(folder.parent).with_suffix("") for path in folder.rglob("*.py"))
    return sorted(".".join(path.parts).removesuffix(".__init__") for path in paths)
