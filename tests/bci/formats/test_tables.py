"""These tests read sheets, manifests and TOML, as spreadsheets and editors save them."""

import subprocess
import sys
import zipfile

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

import bci
from bci.formats.manifest import read_manifest
from bci.formats.sheets import read_sheet
from bci.formats.text import read_text, read_toml
from tests.support import exports as x

SHEET = [(1, 20, 0, 3), (2, 41.5, 6, 4)]
CLEAN = "Level,TC,TM,OH\n1,20,0,3\n2,41.5,6,4\n"


@pytest.fixture
def path(tmp_path):
    return tmp_path / "table.csv"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
def test_text_reads_the_same_in_any_encoding_and_with_any_line_end(path, encoding):
    path.write_bytes("Zoë's µV\r\nsecond\rthird".encode(encoding))
    assert read_text(path) == "Zoë's µV\nsecond\nthird"


@pytest.mark.parametrize(
    "text",
    [
        CLEAN,
        "sep=;\nLevel;TC;TM;OH\n1;20,0;0;3\n2;41,5;6;4\n",
        'Anna, Tuesday,,\n\nlevel,tc,tm,oh\n,,,\n"1","20",0,3\n\n2,"41,5",6,4\nTotal,61.5,6,7\nShe enjoyed it\n',
        "\tNote\tObstacles hit (OH)\tTotal missed\tTOTAL COLLECTED\tLevel\n\tok\t4\t6\t41.5\tLevel 2\n\t\t3\t0\t20\t1",
        "Level,TC,TC (normalised),TM,OH\n-,rings,,rings,balloons\n1,20,0,0,3\n2,41.5,1,6,4\n",
    ],
)
def test_a_sheet_reads_the_same_however_it_was_saved(path, text):
    path.write_text(text)
    assert read_sheet(path) == SHEET


def test_a_table_is_found_on_a_workbooks_second_sheet(path):
    book = openpyxl.Workbook()
    book.active.append(["Notes"])
    sheet = book.create_sheet()
    for row in (["Calibration"], [], ["Level", "TC", "TM", "OH"], *SHEET):
        sheet.append(row)
    book.save(path)
    assert read_sheet(path) == SHEET
    sheet["C5"] = -6
    book.save(path)
    with pytest.raises(bci.BciError, match="row 5: TM is -6"):
        read_sheet(path)


def test_an_opendocument_sheet_reads_like_a_csv_file(path):
    cell = '<table:table-cell office:value-type="string"><text:p>{}</text:p></table:table-cell>'
    rows = "".join(
        f"<table:table-row>{''.join(map(cell.format, line.split(',')))}</table:table-row>" for line in CLEAN.split()
    )
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest:manifest/>")
        archive.writestr(
            "content.xml", f'<office:spreadsheet><table:table table:name="a">{rows}</table:table></office:spreadsheet>'
        )
    assert read_sheet(path) == SHEET


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("3,-1,0,0", "row 4: TC is -1.*negative"),
        ("2,1,0,0", "row 4: level 2 is repeated from row 3"),
        ("3,1,,0", "row 4: TM is empty"),
        ("3,nan,0,0", "row 4: TC.*not a number"),
        ("#REF!,1,0,0", "row 4: Level.*not a number"),
        ("2.5,1,0,0", "row 4: the level is 2.5"),
        ('3,"1,000",0,0', "row 4: TC.*thousands or a fraction"),
        ("3,1.234,0,0", "row 4: TC.*thousands or a fraction"),
    ],
)
def test_a_bad_row_is_refused_by_its_number(path, row, cause):
    path.write_text(CLEAN + row)
    with pytest.raises(bci.BciError, match=cause):
        read_sheet(path)


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        (["Level,TC,TM,OH", "1,20,0,3", "2,4,1,6,4", "3,50,9,5"], "row 3: 4 stands in a column without a title"),
        (["Level;TC;TM;OH;", "1;20;0;3;", "2;4;1;6;4", "3;50;9;5;"], "row 3: 4 stands in a column without a title"),
        (["Level,TC,TM,OH,Notes", "1,20,0,3,", "2,4,1,6,4,", "3,50,9,5,ok"], "row 3: 4 stands under Notes"),
        (["Level,TC,TM,OH,Notes", "1,20,0,3,a", "2,4,1,6,4,tired", "3,50,9,5,ok"], "row 3: 4 stands under Notes"),
        (["Level,TC,TM,OH,Who", "1,20,0,3,Al", "2,4,1,6,4,Al", "3,50,9,5,Al"], "row 3: 4 stands under Who"),
        (["Level,TC,TM,OH,Time", "1,20,0,3,25", "2,4,1,6,4,25", "3,50,9,5,25"], "row 3: 25 stands in a column"),
        (["Level,TC,TM,OH,Time", "1,20,0,3,25", "2,6,4,25", "3,50,9,5,25"], "row 3: it has one cell fewer"),
        (["Level,TC,TM,OH", "1,1,20,0,3", "2,2,41,6,4"], "row 2: 3 stands in a column without a title"),
    ],
)
def test_a_row_that_a_stray_or_missing_cell_has_shifted_is_refused(path, rows, cause):
    with pytest.raises(bci.BciError, match=cause):
        read_sheet(x.write(path, rows))
    if "fewer" not in cause and rows[1] != "1,1,20,0,3":  # a workbook's rows have no length of their own
        with pytest.raises(bci.BciError, match=cause):
            read_sheet(x.xlsx(path, [row.replace(";", ",").split(",") for row in rows]))


@pytest.mark.parametrize(
    "rows",
    [
        ["Level,TC,TM,OH", "1,20,0,3,,", "2,41.5,6,4,tired"],
        ["Level,TC,TM,OH,", "1,20,0,3,17", "2,41.5,6,4,31.5"],
        ["Level,TC,TM,OH,Rating", "1,20,0,3,", "2,41.5,6,4,7"],
    ],
)
def test_notes_and_whole_columns_beside_the_counts_are_no_stray_cells(path, rows):
    assert read_sheet(x.write(path, rows)) == SHEET


def test_the_reference_sheet_with_an_extra_cell_is_refused_at_row_5(shared):
    with pytest.raises(bci.BciError, match="row 5"):
        read_sheet(shared / "sheets" / "extra-cell.csv")


@given(
    counts=st.lists(st.tuples(*[st.integers(0, 10**6)] * 3), min_size=1, max_size=14),
    order=st.permutations(range(4)),
    delimiter=st.sampled_from(",;\t"),
)
def test_any_sheet_comes_back_as_written(tmp_path_factory, counts, order, delimiter):
    rows = [(level, *row) for level, row in enumerate(counts, 1)]
    text = [delimiter.join(str(row[place]) for place in order) for row in (("Level", "TC", "TM", "OH"), *rows)]
    assert read_sheet(x.write(tmp_path_factory.getbasetemp() / "sheet.csv", text)) == rows


@pytest.fixture
def manifest(path):
    (path.parent / "eeg").mkdir()
    for name in ("a", "b"):
        x.edf(path.parent / "eeg" / f"{name}.edf", x.noise(4, 128), 128, x.MUSE)
    return path


def test_a_manifest_from_windows_finds_its_files_and_people(manifest):
    x.write(
        manifest, ["Study", "File;Label;Run;Participant", r"eeg\a.edf;Low;01;P1", r"EEG\B.edf; HIGH ;1,0;p1"], "utf-16"
    )
    blocks = read_manifest(manifest, person="p1")
    assert [(block.person, block.run, block.label) for block in blocks] == [("P1", "1", "low"), ("P1", "1", "high")]
    with pytest.raises(bci.BciError, match="Choose one of: P1"):
        read_manifest(manifest, person="p2")


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("p,1,high,eeg/c.edf", "row 3: the file eeg/c.edf does not exist"),
        ("p,#DIV/0!,high,eeg/b.edf", "row 3: run is #DIV/0!"),
        ("p,NA,high,eeg/b.edf", "row 3: run is NA"),
        ("p,,high,eeg/b.edf", "row 3: run is empty"),
        ("p,1,high,table.csv", "row 3: .*cannot be used"),
    ],
)
def test_a_manifest_is_refused_by_row(manifest, row, cause):
    with pytest.raises(bci.BciError, match=cause):
        read_manifest(x.write(manifest, ["person,run,label,file", "p,1,low,eeg/a.edf", row]))


@pytest.mark.parametrize(
    ("text", "cause"),
    [("a = “b”", "straight quotes"), ("a = " + "[" * 5000, "too deeply"), ("#" * 2_000_000, "limit")],
    ids=list("abc"),
)
def test_bad_toml_names_its_cause(path, text, cause):
    with pytest.raises(bci.BciError, match=cause):
        read_toml(x.write(path, [text]))


def test_a_stray_cell_cannot_change_a_manifests_label(manifest):
    x.write(manifest, ["file,person,run,label", "eeg/a.edf,p,1,low", "eeg/b.edf,p,1,2,high"])
    with pytest.raises(bci.BciError, match="row 3: high stands in a column without a title"):
        read_manifest(manifest)


def test_a_recording_listed_twice_brings_a_warning(manifest):
    x.write(manifest, ["person,run,label,file", "p,1,low,eeg/a.edf", "p,2,low,eeg/a.edf", "Total,3,,"])
    with pytest.warns(bci.BciWarning, match="row 3: .*already listed in row 2"):
        assert len(read_manifest(manifest)) == 2


def test_what_loads_at_launch_needs_no_numpy():
    code = "import sys, bci.devices, bci.formats.text, bci.formats.sheets; sys.exit('numpy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
