"""The page's changes to a study's text, and to its file."""

import codecs
import tomllib

import pytest

from studies.browser.editing import Change, edited, for_json, merged
from studies.browser.study_file import StudyFile
from studies.command.example import examples
from studies.errors import StudyError

TEXT = """# A note at the top.
title = "Wall"  # kept

[model]
kind = "slope"
outputs.margin = "R - S"
top = [[0, 1], [2, 3]]  # two points

[model.soils.fill]
cohesion = 3.0   # from the laboratory
friction_angle = { dist = "normal", mean = 30, cov = 0.1 }

[[model.loads]]
from = 1.0

[analysis]
kind = "form"
"""
FILL = ("model", "soils", "fill")


def changed(*changes, text=TEXT):
    return edited(text, [Change(*each) for each in changes], "study.toml")


@pytest.mark.parametrize(
    ("place", "value", "old", "new"),
    [
        ((*FILL, "cohesion"), 4, "= 3.0", "= 4.0"),
        (
            (*FILL, "cohesion"),
            {"dist": "normal", "mean": 3},
            "3.0",
            '{ dist = "normal", mean = 3 }',
        ),
        ((*FILL, "friction_angle"), 31, '{ dist = "normal", mean = 30, cov = 0.1 }', "31"),
        ((*FILL, "friction_angle", "mean"), 32.5, "30,", "32.5,"),
        (("model", "top", 1, 0), 2.5, "[2, 3]", "[2.5, 3]"),
        (("model", "top", 2), [4, 5], "[2, 3]", "[2, 3], [4, 5]"),
        (("model", "outputs", "margin"), "R", '"R - S"', '"R"'),
        (("model", "loads", 0, "to"), 2, "from = 1.0\n", "from = 1.0\nto = 2\n"),
        (("title",), 'a "b"\n[c]', '"Wall"', r'"a \"b\"\n[c]"'),
    ],
)
def test_a_change_leaves_every_other_character_alone(place, value, old, new):
    assert changed((place, value)) == TEXT.replace(old, new)


def test_tables_are_added_and_taken_out():
    text = changed(
        (("model", "soils", "soft clay"), {}),
        (("model", "soils", "soft clay", "cohesion"), 9),
        (("model", "loads", 1), {"from": 5}),
        (("model", "loads", 0), None),
        (("sweep", "model.base"), [1, 2]),
    )
    data = tomllib.loads(text)
    assert data["model"]["soils"]["soft clay"] == {"cohesion": 9}
    assert (data["model"]["loads"], data["sweep"]) == ([{"from": 5}], {"model.base": [1, 2]})
    assert all(line in text for line in TEXT.splitlines() if "#" in line)


def numbers(node, place=()):
    if isinstance(node, dict | list):
        for key, each in node.items() if isinstance(node, dict) else enumerate(node):
            yield from numbers(each, (*place, key))
    elif isinstance(node, float):
        yield place


def test_a_number_changes_one_line_of_each_example():
    for _, file in examples().values():
        text = file.read_text(encoding="utf-8")
        for place in list(numbers(tomllib.loads(text)))[-1:]:
            lines = zip(
                text.split("\n"), changed((place, 0.123), text=text).split("\n"), strict=True
            )
            assert sum(old != new for old, new in lines) == 1


def test_what_is_typed_is_refused_in_the_words_of_the_command():
    assert Change.asked({"place": ["a"], "typed": "2 * B"}).value == "2 * B"
    with pytest.raises(StudyError, match=r"^model\.base: .*decimal comma"):
        Change.asked({"place": ["model", "base"], "typed": "1,5"})


def test_a_draft_is_joined_to_an_editors_change_and_the_editor_wins():
    draft = changed(((*FILL, "cohesion"), 4), (("title",), "Mine"), (("model", "top", 0, 1), 9))
    file = (
        TEXT.replace('"Wall"', '"Theirs"').replace("[[0, 1], [2, 3]]", "[[2, 3], [0, 1]]") + "#\n"
    )
    assert merged(TEXT, draft, file, "") == (file.replace("3.0", "4.0"), ["title", "model.top.0"])


def test_what_javascript_cannot_hold_is_sent_as_text():
    data = tomllib.loads("a = [inf, 9007199254740993, 1, true, 2020-01-01]")
    assert for_json(data) == {"a": ["inf", "9007199254740993", 1, True, "2020-01-01"]}


def test_saving_keeps_line_ends_and_links_and_never_an_editors_change(tmp_path):
    real, link = tmp_path / "real.toml", tmp_path / "link.toml"
    real.write_bytes(codecs.BOM_UTF8 + b"a = 1\r\n")
    link.symlink_to(real)
    study = StudyFile(link)
    study.save("a = 2\n", study.read())
    assert link.is_symlink() and real.read_bytes() == codecs.BOM_UTF8 + b"a = 2\r\n"
    real.write_text("a = 3\n")
    with pytest.raises(StudyError, match="changed in an editor"):
        study.save("a = 4\n", "a = 2\n")
    assert real.read_text() == "a = 3\n" and len([*tmp_path.iterdir()]) == 2


def test_the_edition_rises_when_what_a_draft_has_read_changes(tmp_path):
    (path := tmp_path / "study.toml").write_text(TEXT)
    (tmp_path / "1996.txt").write_text("1")
    study = StudyFile(path)
    folder = study.document(TEXT, may_run=False).folder
    folder.file(*folder.matches("*.txt"))
    with pytest.raises(StudyError):
        folder.file("late.csv")
    editions = []
    for name in ("unread.csv", "1996.txt", "1997.txt", "late.csv", "unread.csv"):
        (tmp_path / name).write_text("22")
        editions.append(study.sources.edition())
    assert editions == [0, 1, 2, 3, 3]
