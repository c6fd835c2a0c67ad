"""The build chooses the right files and licences. bundle/trial.py tries a bundle that has been built."""

import shutil
import sys
import tomllib
from importlib import metadata
from unittest.mock import Mock

import pytest
from packaging.requirements import Requirement

from bundle import contents, launcher
from bundle.installer import find_makensis, make_installer
from bundle.notices import NOTICES, gather_notices, licence_texts


@pytest.fixture(scope="module")
def needed():
    return contents.needed_distributions()


def test_a_bundle_takes_what_the_game_requires_and_no_extra_or_tool_that_happens_to_be_installed(needed):
    assert {"pygame-ce", "pynacl", "prismatoid", "pillow", "h5py"} <= needed.keys()
    unneeded = set(contents.unneeded_modules(needed))
    assert {"av", "pandas", "statsmodels", "pytest"} <= unneeded and not {"PIL", "sklearn", "game"} & unneeded
    assert "av" in contents.needed_distributions(["video"])


@pytest.mark.parametrize(
    ("platform", "form"), [("win32", "{}.dll"), ("darwin", "lib{}.dylib"), ("linux", "lib{}.so")], ids=lambda each: each
)
def test_of_brainflows_libraries_it_takes_only_this_systems_and_no_headset_makers(platform, form):
    files = [file for file in metadata.files("brainflow") if file.parts[:2] == ("brainflow", "lib")]
    taken = {file.name for file in files if contents.is_bundled(str(file), platform)}
    names = ("BoardController", "BrainFlowBluetooth", "GanglionLib", "MuseLib", "simpleble-c")
    assert taken == set(map(form.format, names)) and len(files) > 40


@pytest.mark.parametrize(
    ("name", "taken"),
    [
        ("msvcp140.dll", True),
        ("ucrtbase.dll", False),
        ("SDL2.dll", True),
        (r"pygame\SDL2.dll", False),
        ("bcryptprimitives.dll", False),
        (r"babel\locale-data\en_GB.dat", True),
        ("babel/locale-data/root.dat", True),
        ("babel/locale-data/de.dat", True),
        (r"babel\locale-data\ja.dat", False),
        ("mne/io/__init__.pyi", True),
        ("pygame/freesansbold.ttf", False),
    ],
)
def test_it_leaves_out_the_systems_own_files_and_unused_data(name, taken):
    assert contents.is_bundled(name) == taken


def test_the_notices_hold_a_licence_for_every_package_and_for_what_wheels_carry_without_one(needed):
    notices = gather_notices(needed.values())
    for each in needed.values():
        assert each.name == "fontpkg" or f"\n{each.name} {each.version}\n" in notices
    for words in (
        "You must conspicuously display this License",
        "GNU LESSER GENERAL PUBLIC LICENSE",
        "SIL OPEN FONT LICENSE",
        "PYTHON SOFTWARE FOUNDATION LICENSE",
        "Sam Lantinga",
        "Christian A. Kothe",
    ):
        assert words in notices


def test_only_a_bundle_without_pyav_says_that_it_may_be_passed_on(needed):
    assert "You may pass this copy on" in gather_notices(needed.values())[:300]
    assert "do not pass it on" in gather_notices(contents.needed_distributions(["video"]).values())[:300]


def test_a_package_without_a_licence_ends_the_build(tmp_path):
    (tmp_path / "METADATA").write_text("Name: bare\nVersion: 1\n")
    bare = metadata.PathDistribution(tmp_path)
    assert licence_texts(bare) == []
    with pytest.raises(SystemExit, match=r"bare comes without its licence.*bare\.txt"):
        gather_notices([bare])


def test_joblibs_workers_are_told_from_commands(monkeypatch):
    windows_worker, tracker = Mock(), Mock()
    monkeypatch.setitem(sys.modules, "joblib.externals.loky.backend.popen_loky_win32", windows_worker)
    monkeypatch.setitem(sys.modules, "joblib.externals.loky.backend.resource_tracker", tracker)
    monkeypatch.setattr("os.getppid", lambda: 7)
    start = "from joblib.externals.loky.backend.resource_tracker import main; main(5, False)"
    assert launcher.run_worker(["--multiprocessing-fork", "412"]) and launcher.run_worker(["-B", "-c", start])
    windows_worker.main.assert_called_once_with(412, 7)
    tracker.main.assert_called_once_with(5, False)
    for arguments in ([], ["simulate", "--jobs", "2"], ["-c", "print(1)"], ["-m", "http.server"]):
        assert not launcher.run_worker(arguments)


@pytest.mark.skipif(not shutil.which("makensis"), reason="NSIS is not installed")
def test_the_installer_compiles_without_a_warning_and_asks_for_no_administrator(tmp_path):
    folder = tmp_path / "a b" / "Barnstorm"
    folder.mkdir(parents=True)
    for name in ("Barnstorm.exe", NOTICES):
        (folder / name).write_text("x")
    assert b'level="asInvoker"' in make_installer(folder, find_makensis()).read_bytes()


@pytest.mark.parametrize(("machine", "wanted"), [("x86_64", False), ("arm64", True)])
def test_only_an_intel_mac_goes_without_mediapipe(machine, wanted):
    extras = tomllib.loads((contents.ROOT / "pyproject.toml").read_text("utf-8"))["project"]["optional-dependencies"]
    (marker,) = (each.marker for each in map(Requirement, extras["camera"]) if each.name == "mediapipe")
    assert marker.evaluate({"sys_platform": "darwin", "platform_machine": machine}) == wanted
    assert marker.evaluate({"sys_platform": "linux", "platform_machine": machine})
