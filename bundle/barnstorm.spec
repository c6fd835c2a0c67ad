"""PyInstaller runs this file for build.py. Its arguments are the extras to include."""

import sys
from importlib import metadata
from pathlib import Path

from PyInstaller.utils import hooks

from bundle import contents, systems
from bundle.contents import ROOT
from bundle.notices import NOTICES, gather_notices
from game import __version__
from game.cli.shortcut import MAC_PERMISSIONS

needed = contents.needed_distributions(sys.argv[1:])
notices = Path(workpath) / NOTICES
licensed = [*needed.values(), metadata.distribution("pyinstaller")]
notices.write_text(gather_notices(licensed), encoding="utf-8-sig", newline="\r\n")  # the installer shows it too

# These packages load modules, native libraries or data by name, which PyInstaller cannot see.
by_name = ["brainflow", "mne", "prism", "pylsl", "skops", "skrebate", *({"mediapipe"} & set(needed))]
by_name += [name.replace("-", "_") for name in needed if name.startswith("fontpkg-")]
modules = [*contents.own_modules(), "_cffi_backend", *hooks.collect_submodules("joblib.externals.loky")]
data = [(ROOT / "assets", "game/assets"), (ROOT / "levels", "game/levels"), (notices, ".")]
libraries = systems.runtime_libraries()
for package in by_name:
    modules += contents.modules_of(package)
    data += hooks.collect_data_files(package)
    libraries += hooks.collect_dynamic_libs(package, search_patterns=["*.dll", "*.dylib", "*.so", "*.so.*", "*.pyd"])
for name in needed:
    data += hooks.copy_metadata(name)

found = Analysis(
    [str(ROOT / "bundle" / "launcher.py")],
    pathex=[str(ROOT)],
    binaries=[(source, to) for source, to in libraries if contents.is_bundled(f"{to}/{Path(source).name}")],
    datas=[(str(source), to) for source, to in data if contents.is_bundled(f"{to}/{Path(source).name}")],
    hiddenimports=modules,
    excludes=[*contents.UNUSED_MODULES, *contents.unneeded_modules(needed)],
    hooksconfig={"matplotlib": {"backends": ["Agg", "PDF", "PS", "SVG"]}},
    noarchive=True,  # The installer packs loose files more tightly, and Windows' two programs share them.
)
if sys.platform == "linux":
    found.exclude_system_libraries(contents.PYTHON_LIBRARIES)

icon = str(ROOT / "assets" / "ui" / ("icon.ico" if sys.platform == "win32" else "icon.png"))
# On Windows a program has either a console or none, so commands get a program of their own.
consoles = {"Barnstorm": False, **({"barnstorm-cli": True} if sys.platform == "win32" else {})}
archive = PYZ(found.pure)
programs = [
    EXE(
        archive,
        found.scripts,
        exclude_binaries=True,
        name=name,
        console=console,
        icon=None if sys.platform == "linux" else icon,
        version=systems.windows_version(),
        argv_emulation=sys.platform == "darwin",  # A double-clicked file then arrives as an argument.
    )
    for name, console in consoles.items()
]
files = [entry for entry in (*found.binaries, *found.datas) if contents.is_bundled(entry[0])]
folder = COLLECT(*programs, files, name="Barnstorm")
BUNDLE(  # It does nothing on other systems.
    folder,
    name="Barnstorm.app",
    icon=icon,
    bundle_identifier="Barnstorm",
    version=__version__,
    info_plist={**MAC_PERMISSIONS, "CFBundleDocumentTypes": systems.mac_document_types()},
)
