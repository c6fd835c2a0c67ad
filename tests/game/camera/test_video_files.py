import sys
import wave

import numpy as np
import pytest
from PIL import Image

from game.camera.video_files import check_video, frames
from game.errors import GameError
from tests.support.pictures import counting, number_of, write_video


@pytest.mark.parametrize(
    ("name", "codec"),
    [
        ("Zoë's 100% film.MP4", "libx264"),
        ("a.mov", "mpeg4"),
        ("a.webm", "libvpx"),
        ("a.avi", "mpeg4"),
        ("a.ts", "libx264"),
    ],
)
def test_ordinary_files_give_their_pictures_from_time_zero(tmp_path, name, codec):
    found = list(frames(write_video(tmp_path / name, counting(12), rate=25, codec=codec)))
    assert [frame.time for frame in found] == pytest.approx(np.arange(12) / 25)
    assert [number_of(frame.pixels((64, 48))) for frame in found] == list(range(12))


def test_a_variable_rate_keeps_its_pace(tmp_path):
    path = write_video(tmp_path / "a.mkv", counting(4), rate=10, stamps=[5, 6, 16, 18])
    assert [frame.time for frame in frames(path)] == pytest.approx([0, 0.1, 1.1, 1.3])


def test_a_phone_held_upright_and_wide_pixels_keep_their_shape(tmp_path):
    white_right = np.zeros((48, 64, 3), np.uint8)
    white_right[:, 32:] = 255
    turned = next(frames(write_video(tmp_path / "a.mp4", [white_right] * 2, rotation=90))).pixels((400, 200))
    assert turned.shape == (200, 150, 3)
    assert turned[:90].min() > 200 > 50 > turned[110:].max()  # a quarter turn anticlockwise brings the right to the top
    wide = next(frames(write_video(tmp_path / "b.mp4", counting(2), pixel_shape=2))).pixels((400, 400))
    assert wide.shape == (150, 400, 3)


def test_what_is_no_video_is_refused_with_a_remedy(tmp_path):
    whole = write_video(tmp_path / "whole.mp4", counting(12)).read_bytes()
    contents = {"empty.mp4": b"", "cut.mp4": whole[: len(whole) // 2], "notes.txt": b"Not a film.\n" * 300}
    contents["list.mp4"] = b"ffconcat version 1.0\nfile whole.mp4\n"
    for name, content in contents.items():
        (tmp_path / name).write_bytes(content)
    Image.new("RGB", (8, 8)).save(tmp_path / "still.png")
    with wave.open(str(tmp_path / "sound.wav"), "wb") as sound:
        sound.setparams((1, 2, 8000, 0, "NONE", ""))
        sound.writeframes(bytes(8000))
    for name in [*contents, "still.png", "sound.wav"]:
        with pytest.raises(GameError, match=f"{name} cannot be read .* Save it again"):
            check_video(tmp_path / name)
    for absent in (tmp_path / "absent.mp4", tmp_path):
        with pytest.raises(GameError, match="no video file"):
            check_video(absent)


def test_without_the_extra_it_says_how_to_install_it(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "av", None)
    with pytest.raises(GameError, match=r"pip install .*\[video\]"):
        check_video(tmp_path / "a.mp4")
