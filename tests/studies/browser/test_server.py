"""What the page's server answers, and to whom."""

import tomllib

import pytest

from studies.browser.server import Desk, application
from studies.browser.study_file import GuardedFolder
from studies.command.example import examples
from studies.errors import StudyError

OWN = "http://127.0.0.1:8123"
FORMULA = """
[variables]
R = {{ dist = "normal", data = "{}" }}
[model]
kind = "formula"
outputs.margin = "R"
"""


@pytest.fixture
def page(tmp_path):
    def client(study):
        made = application(Desk(study, tmp_path), "secret").test_client()
        made.ask = lambda name, /, **fields: made.post(f"/secret/{name}", OWN, json=fields).json
        return made

    return client


@pytest.mark.parametrize(
    ("path", "headers"),
    [
        ("/", {}),
        ("/secre/file", {}),
        ("/é/file", {}),
        ("/secret/file", {"Origin": "http://example.org"}),
        ("/secret/file", {"Origin": "http://127.0.0.1:8124"}),
        ("/secret/file", {"Origin": "null"}),
        ("/secret/file", {"Host": "example.org:8123"}),
        ("/secret/file", {"Sec-Fetch-Site": "same-site"}),
    ],
)
def test_only_the_page_is_answered(page, write, path, headers):
    client = page(write("title = 'private'"))
    assert client.post("/secret/file", OWN, json={}, headers={"Origin": OWN}).status_code == 200
    refused = client.post(path, OWN, json={}, headers=headers)
    assert refused.status_code == 403 and b"private" not in refused.data


@pytest.mark.parametrize("path", ["static/../server.py", "static/..%2fserver.py", "report"])
def test_no_file_is_served_but_the_pages_own(page, write, path):
    assert page(write("")).get(f"/secret/{path}", OWN).status_code == 404


def test_a_file_outside_the_folder_is_read_only_if_an_editor_named_it(page, tmp_path):
    (tmp_path / "job").mkdir()
    (tmp_path / "tests.csv").write_text("\n".join(map(str, range(100, 140))))
    (tmp_path / "job/link.csv").symlink_to(tmp_path / "tests.csv")
    (study := tmp_path / "job/study.toml").write_text("")
    client, outside = page(study), FORMULA.format("../tests.csv")
    client.ask("save", text=outside, base="")
    for name in ("../tests.csv", (tmp_path / "tests.csv").as_posix(), "link.csv"):
        (problem,) = client.ask("view", text=FORMULA.format(name))["problems"]
        assert problem.startswith("variables.R.data") and "outside the study's folder" in problem
    assert "outside the study's folder" in client.ask("run")["refused"][0]
    study.write_text(outside + "# in an editor")
    assert client.ask("view", **client.ask("file"))["blocks"][0]["rows"][0][1] == "119.5"


def test_a_refused_pattern_opens_none_of_its_files(tmp_path):
    (tmp_path / "job").mkdir()
    (tmp_path / "2020.txt").write_text("1")
    folder = GuardedFolder(str(tmp_path / "job"))
    for ask, name in ((folder.matches, "../*.txt"), (folder.file, "../2020.txt")):
        with pytest.raises(StudyError, match="outside"):
            ask(name)
    named = GuardedFolder(str(tmp_path / "job"), named={"../*.txt"})
    assert [named.file(name).content for name in named.matches("../*.txt")] == [b"1"]


def test_python_is_run_only_when_asked(page, write, tmp_path):
    write(f"open({str(tmp_path / 'ran')!r}, 'w').close()\ndef f(R): return 2 * R", "own.txt")
    text = '[variables]\nR = 3\n[model]\nkind = "python"\nfunction = "own.txt:f"\noutputs = ["y"]\n'
    client = page(write(text))
    assert client.ask("view", text=text)["has_code"] and not (tmp_path / "ran").exists()
    assert client.ask("view", text=text, may_run=True)["blocks"][0]["rows"][0][1] == "6.000"


def test_an_example_is_copied_to_a_new_file(page, write, tmp_path):
    write("mine", "formula.toml")
    client = page(None)
    client.ask("example", name="../formula")
    assert "formula" in client.ask("start")["examples"]
    client.ask("example", name="formula")
    assert (tmp_path / "formula.toml").read_text() == "mine"
    assert (tmp_path / "formula-2.toml").read_bytes() == examples()["formula"][1].read_bytes()


def test_the_figures_and_checks_are_those_of_the_command(page, example, run):
    study = example("wall-eurocode")
    checks, outputs = page(study).ask("view", text=study.read_text())["blocks"][:2]
    answer = run(study, 'analysis={kind="deterministic"}').json
    assert {row[0]: float(row[2]) for row in checks["rows"]} == pytest.approx(
        {name: each["utilisation"] for name, each in answer["checks"].items()}, abs=1e-3
    )
    assert {row[0]: float(row[1]) for row in outputs["rows"]} == pytest.approx(
        {name: each["value"] for name, each in answer["outputs"].items()}, rel=1e-3
    )


QUICK = ["slope", "breakwater-wave", "cantilever-wall", "quay-wall"]
SLOW = ["embedded-caisson", "revetment", "fem-footing", "curved-wall-finite-element"]
SLOW += ["flume-finite-element", "slope-nails", "slope-zoned-dam", "quay-on-mound"]


@pytest.mark.parametrize("name", QUICK + [pytest.param(x, marks=pytest.mark.slow) for x in SLOW])
def test_a_handle_goes_where_it_is_moved(page, example, name):
    """Each is moved by a centimetre, which tries the sign and the rate of every key."""
    study = example(name)
    client, text = page(study), study.read_text()
    handles = client.ask("view", text=text)["picture"]["handles"]
    assert len(handles) >= 2
    for at in range(0, len(handles), 1 + len(handles) // 7):
        changes, expected = [], {}
        for axis, movers in (("x", handles[at]["across"]), ("y", handles[at]["up"])):
            for mover in movers:
                node = tomllib.loads(text)
                for part in mover["place"]:
                    node = node.get(part, 0) if isinstance(node, dict) else node[part]
                changes.append({"place": mover["place"], "value": node + 0.01 * mover["rate"]})
                expected[axis] = pytest.approx(handles[at][axis] + 0.01)
        view = client.ask("view", text=client.ask("edit", text=text, changes=changes)["text"])
        if not view["problems"]:  # An end of a layer cannot move alone.
            assert {axis: view["picture"]["handles"][at][axis] for axis in expected} == expected
