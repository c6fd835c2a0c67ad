"""These functions write simulated EEG in the layouts of vendors' exports."""

import struct
from datetime import datetime, timedelta

import numpy as np

EPOC = ["AF3", "F7", "F3", "FC5", "T7", "P7", "O1", "O2", "P8", "T8", "FC6", "F4", "F8", "AF4"]
MUSE = ["TP9", "AF7", "AF8", "TP10"]
UNIX = 1_760_000_000.0


def noise(n_channels, n_samples, seed=0):
    return np.random.default_rng(seed).normal(0, 20, (n_channels, n_samples)).round(3)


def lines(columns, delimiter=","):
    """Return one line for each sample. A column is an array, or one value for every line."""
    count = max(len(column) for column in columns if np.ndim(column))
    cells = [np.broadcast_to(column, count).tolist() for column in columns]
    return [
        delimiter.join(f"{c:.3f}" if isinstance(c, float) else str(c) for c in row) for row in zip(*cells, strict=True)
    ]


def write(path, rows, encoding="utf-8"):
    path.write_text("\n".join(rows) + "\n", encoding=encoding)
    return path


def stamps(data, sfreq, burst=1):
    return UNIX + np.arange(data.shape[1]) // burst * burst / sfreq


def counter(data, period=256):
    return np.arange(data.shape[1]) % period


def muselsl(data, marker=0):
    return ["timestamps,TP9,AF7,AF8,TP10,Right AUX,Marker0", *lines([stamps(data, 256), *data, 1.5, marker])]


def mind_monitor(data, start=datetime(2025, 3, 4, 10), sfreq=256):
    times = [(start + timedelta(seconds=t - UNIX)).isoformat(" ", "milliseconds") for t in stamps(data, sfreq, 12)]
    header = "TimeStamp,Delta_TP9,RAW_TP9,RAW_AF7,RAW_AF8,RAW_TP10,AUX_RIGHT,HSI_TP9,Battery,Elements"
    return [header, *lines([times, 0.7, *data, 500.0, 1, 90])]


def emotivpro(data, sfreq=128, marker=""):
    names = ["Timestamp", "EEG.Counter", *(f"EEG.{name}" for name in EPOC), "MarkerValueInt", "CQ.AF3", "POW.AF3.Theta"]
    title = f"title:x, start timestamp:{UNIX}, headset type:EPOCX, sampling rate:eeg_{sfreq};mot_32, version:2.2, "
    return [title, ",".join(names), *lines([stamps(data, sfreq), counter(data, 128), *data, marker, 4, ""])]


def openbci(data, sfreq=250):
    titles = ["%OpenBCI Raw EEG Data", f"%Number of channels = {len(data)}", f"%Sample Rate = {sfreq} Hz"]
    return titles + lines([counter(data), *data, 0.04, 0.42, 0.2, (stamps(data, sfreq, 7) * 1000).astype(int)], ", ")


def neurosity(data, sfreq=256, marker=""):
    return lines([counter(data, 32), *data, marker, (stamps(data, sfreq) * 1000).astype(int)], ", ")


def brainflow(data, sfreq, width, first=1, marker=0.0):
    columns = [counter(data) * 1.0] * first + [*data]
    return lines([*columns, *[0.0] * (width - len(columns) - 2), stamps(data, sfreq, 2), marker], "\t")


def enobio(data, trigger=0, extra=()):
    milliseconds = round(UNIX * 1000) + 2 * np.arange(data.shape[1])
    return lines([*np.round(data * 1000).astype(int), *extra, trigger, milliseconds], "\t")


def sd_card(counts):
    rows = [[f"{n % 256:02X}", *(f"{c & 0xFFFFFF:06X}" for c in row)] for n, row in enumerate(counts.T.tolist())]
    return [",".join(row + ["0010", "FFE0", "1F80"] * (n % 10 == 0)) for n, row in enumerate(rows)]


def xlsx(path, *sheets):
    import openpyxl

    book = openpyxl.Workbook(write_only=True)
    for rows in sheets:
        sheet = book.create_sheet()
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


def eeglab(path, data, sfreq, channels, events=(), fdt=False, **fields):
    """Write a .set file. `events` are (type, latency), where the first sample's latency is 1."""
    from scipy.io import savemat

    if fdt:
        data.T.astype("<f4").tofile(path.with_suffix(".fdt"))
    record = {
        "nbchan": float(len(data)),
        "trials": 1.0,
        "pnts": float(data.shape[1]),
        "srate": float(sfreq),
        "data": path.with_suffix(".fdt").name if fdt else data.astype("f4"),
        "chanlocs": np.array([(name,) for name in channels], [("labels", object)]),
        "event": np.array(list(events), [("type", object), ("latency", float)]),
    }
    savemat(path, {"EEG": record | fields}, appendmat=False)
    return path


def _chunk(tag, content):
    return b"\x04" + struct.pack("<IH", len(content) + 2, tag) + content


def xdf_stream(number, kind, sfreq, times, values, labels=(), name="stream", unit="", tag="label"):
    """Return the chunks of one stream. `values` is (n_channels, n_samples), or a list of strings."""
    text = isinstance(values, list)
    channels = "".join(f"<channel><{tag}>{label}</{tag}><unit>{unit}</unit></channel>" for label in labels)
    header = (
        f"<info><name>{name}</name><type>{kind}</type><channel_count>{1 if text else len(values)}</channel_count>"
        f"<nominal_srate>{sfreq}</nominal_srate><channel_format>{'string' if text else 'double64'}</channel_format>"
        f"<desc><channels>{channels}</channels></desc></info>"
    )
    key = struct.pack("<I", number)
    cells = (
        [bytes([1, len(value)]) + value.encode() for value in values] if text else [row.tobytes() for row in values.T]
    )
    samples = [b"\x08" + struct.pack("<d", time) + cell for time, cell in zip(times, cells, strict=True)]
    parts = [samples[start : start + 100] for start in range(0, len(samples), 100)]
    chunks = (_chunk(3, key + b"\x04" + struct.pack("<I", len(part)) + b"".join(part)) for part in parts)
    return _chunk(2, key + header.encode()) + b"".join(chunks)


def xdf(path, *streams):
    path.write_bytes(b"XDF:" + _chunk(1, b"<info><version>1.0</version></info>") + b"".join(streams))
    return path


def edf(path, data, sfreq, channels, **options):
    import edfio

    signals = [
        edfio.EdfSignal(row, sfreq, label=name, physical_dimension="uV", physical_range=(-200, 200))
        for row, name in zip(data, channels, strict=True)
    ]
    edfio.Edf(signals, **options).write(path)
    return path


def fif(path, data, sfreq, channels):
    import mne

    raw = mne.io.RawArray(data * 1e-6, mne.create_info(channels, sfreq, "eeg"), verbose="error")
    raw.set_annotations(mne.Annotations([1.5], [0], ["go"]))
    raw.save(path, verbose="error")
    return path


def brainvision(path, data, sfreq, channels):
    import pybv

    events = np.array([[round(1.5 * sfreq), 7]])
    pybv.write_brainvision(
        data=data * 1e-6, sfreq=sfreq, ch_names=channels, fname_base=path.stem, folder_out=path.parent, events=events
    )
    return path.with_suffix(".vhdr")
