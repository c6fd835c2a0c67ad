"""Model bundles and a portrait for the real detector, built from two wheels. None of it is committed."""

import os
import subprocess
import sys
import zipfile

import numpy as np
import pytest
from filelock import FileLock
from PIL import Image, ImageDraw, ImageFilter

_BUNDLES = {
    "hand_landmarker.task": {"hand_detector": "palm_detection_full", "hand_landmarks_detector": "hand_landmark_full"},
    "face_landmarker.task": {"face_detector": "face_detection_short_range", "face_landmarks_detector": "face_landmark"},
}
_MESH, _WITH_IRISES = 3 * 468, 3 * 478
EYES = ((203, 101), (246, 103))
"""In scikit-image's astronaut, read off the picture."""
_CROP = (104, 20, 344, 200)


def build(folder):
    """Fills `folder` once. It skips the test if the wheels cannot be had, but fails it in CI."""
    with FileLock(folder / "lock"):
        if not (folder / "astronaut.png").exists():
            _download(folder)
            with zipfile.ZipFile(next(folder.glob("mediapipe-*.whl"))) as wheel:
                for name, parts in _BUNDLES.items():
                    _bundle(wheel, folder / name, parts)
            with zipfile.ZipFile(next(folder.glob("scikit_image-*.whl"))) as wheel:
                (folder / "astronaut.png").write_bytes(wheel.read("skimage/data/astronaut.png"))
            for wheel in folder.glob("*.whl"):
                wheel.unlink()
    return folder


def portrait(folder, shut=False):
    """The astronaut as a webcam would frame her. With `shut`, her eyes are painted over with a lid and its lashes."""
    picture = np.array(Image.open(folder / "astronaut.png").convert("RGB"))
    for x, y in EYES if shut else ():
        picture[y - 6 : y + 5, x - 11 : x + 12] = picture[y + 12, x]
        for dx in range(-10, 11):
            picture[y + 3 - dx * dx // 40, x + dx] = (60, 40, 30)
    return np.array(Image.fromarray(picture).crop(_CROP).resize((480, 360), Image.Resampling.BICUBIC))


def in_portrait(x, y):
    return 2 * (x - _CROP[0]), 2 * (y - _CROP[1])


def drawn_hand(x=320, y=300, closed=False):
    """Strokes of one colour around a palm at (x, y), which are enough for the detector."""
    picture = Image.new("RGB", (640, 480), (70, 90, 110))
    draw = ImageDraw.Draw(picture)

    def stroke(start, stop, radius, outlined=False):
        for colour, size in [((150, 100, 80), radius + 2)] * outlined + [((224, 172, 140), radius)]:
            for across, down in np.linspace(start, stop, 30):
                draw.circle((x + across, y + down), size, colour)

    for arm_or_palm in (((0, 50), (0, 220), 32), ((-8, -15), (-4, 25), 42), ((12, -10), (6, 25), 40)):
        stroke(*arm_or_palm)
    for across, down, *tip in ((-36, -45, -56, -135), (-10, -52, -14, -152), (15, -50, 27, -142), (40, -36, 66, -105)):
        folded, straight = ((across, down - 8), (0.8 * across, down + 42), 12, True), ((across, down + 10), tip, 11)
        stroke(*(folded if closed else straight))
    stroke(*(((-45, 15), (-5, -18), 12, True) if closed else ((-30, 30), (-98, -30), 13)))
    return np.array(picture.filter(ImageFilter.GaussianBlur(1.2)))


def _download(folder):
    """Only data is taken from them, so one platform's wheels serve every platform."""
    command = [sys.executable, "-m", "pip", "download", "--quiet", "--no-deps", "--retries=1", "--only-binary=:all:"]
    command += ["--python-version=3.11", "--platform=manylinux_2_28_x86_64", "--dest", str(folder)]
    done = subprocess.run([*command, "mediapipe==0.10.21", "scikit-image==0.26.0"], capture_output=True, text=True)
    if done.returncode:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"the wheels cannot be had: {done.stderr[-300:]}")


def _bundle(wheel, path, parts):
    with zipfile.ZipFile(path, "w") as bundle:
        for name, original in parts.items():
            model = wheel.read(next(each for each in wheel.namelist() if each.endswith(f"/{original}.tflite")))
            bundle.writestr(f"{name}.tflite", _with_irises(model) if original == "face_landmark" else model)


def _with_irises(content):
    """The landmarker reads 478 points, and scrambles this older mesh's 468. So its last layer repeats ten of them."""
    import flatbuffers
    from mediapipe.tasks.metadata import schema_py_generated as schema

    model = schema.ModelT.InitFromObj(schema.Model.GetRootAsModel(content, 0))
    for tensor in model.subgraphs[0].tensors:
        if _MESH in tensor.shape:
            tensor.shape = np.where(tensor.shape == _MESH, _WITH_IRISES, tensor.shape)
            if (buffer := model.buffers[tensor.buffer]).data is not None:
                buffer.data = np.resize(buffer.data, len(buffer.data) // _MESH * _WITH_IRISES)
    builder = flatbuffers.Builder()
    builder.Finish(model.Pack(builder), b"TFL3")
    return bytes(builder.Output())
