import pytest

from tests.support import exports
from tests.support.eeg import FOUR, session


@pytest.fixture(scope="module")
def manifest(tmp_path_factory):
    folder, lines = tmp_path_factory.mktemp("recordings"), ["person,run,label,file"]
    for person in range(3):
        for block in session(2, 7, seed=person, effect=1):
            name = f"{person}-{block.run}-{block.label}.edf"
            exports.edf(folder / name, block.recording.data, 128, FOUR)
            lines.append(f"p{person},{block.run},{block.label},{name}")
    (folder / "all.csv").write_text("\n".join(lines))
    return folder / "all.csv"


@pytest.mark.parametrize("split", ["run", "person"])
def test_scores_the_default(cli, manifest, split):
    found = cli("evaluate", manifest, "--split", split, "--json")
    assert (found["pipeline"], found["split"], found["windows"], found["chance"]) == (
        "tangent-eyes-out",
        split,
        84,
        0.5,
    )
    assert found["accuracy_1s"] > 0.9 and found["accuracy_10s"] == 1
    assert [each["person"] for each in found["people"]] == ["p0", "p1", "p2"]


def test_compares_in_a_table_and_a_chart(cli, manifest, tmp_path):
    shown = cli("evaluate", manifest, "--pipeline", "default,csp", "--chart", tmp_path / "a.svg").stdout
    assert "natalizio-csp" in shown and "too few people" in shown
    assert "natalizio-csp" in (tmp_path / "a.svg").read_text(encoding="utf-8")


def test_shuffled_comes_with_the_honest_figure(cli, manifest):
    result = cli("evaluate", manifest, "--split", "shuffled", "--person", "P1")
    assert "with each run held out" in result.stdout and "flatter" in result.stderr


def test_draws_the_ranking_curve(cli, manifest, tmp_path):
    found = cli(
        "evaluate", manifest, "--pipeline", "mallapragada-knn", "--curve", "--chart", tmp_path / "a.png", "--json"
    )
    assert [point["features"] for point in found["curve"]] == [10, 12] and len(found["ranking"]) == 12
    assert (tmp_path / "a.png").read_bytes().startswith(b"\x89PNG")


def test_lists_the_pipelines(cli):
    assert "mallapragada-high-beta-forest" in cli("evaluate", "--list").stdout


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["--pipeline", "magic"], "no pipeline 'magic'"),
        (["--target", "flow"], "high, low"),
        (["--chart", "a.doc"], ".png"),
        (["--curve"], "no features per channel"),
        (["--person", "p0", "--split", "person"], "two people"),
    ],
)
def test_bad_input_is_refused(cli, manifest, arguments, words):
    assert words in cli("evaluate", manifest, *arguments, status=2).stderr
