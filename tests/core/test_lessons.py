import pytest

from motifdash.errors import InvalidInput
from motifdash.lessons.lesson import lesson_files, load_lesson
from motifdash.lessons.readings import READINGS
from motifdash.scenario.schema import Scenario
from motifdash.scenario.system import system_of
from tests.support import SAMPLES

STEPS = [(name, number) for name in lesson_files() for number in range(len(load_lesson(name).steps))]


def test_there_are_seven_lessons():
    assert len({name for name, _ in STEPS}) == 7


@pytest.mark.parametrize(("name", "number"), STEPS)
def test_each_claim_holds_after_the_change_and_not_before(name, number):
    step = load_lesson(name).steps[number]
    start = step.start.applied(Scenario())
    before, after = system_of(start), system_of(step.solution.applied(start))
    readings = {key: (READINGS[key].read(before), READINGS[key].read(after)) for key in step.readings}
    assert step.holds(after), readings
    assert not step.holds(before), readings


def test_a_teacher_can_add_a_lesson_and_is_told_what_is_wrong_with_it(tmp_path, monkeypatch):
    text = lesson_files()["small-motif"].decode()
    (tmp_path / "mine.toml").write_text(text, "utf-8-sig", newline="\r\n")
    (tmp_path / "broken.toml").write_text(text.replace('"share > 0.8"', '"shar > 0.8"'), "utf-8")
    monkeypatch.setenv("MOTIFDASH_LIBRARY", str(tmp_path))
    assert load_lesson("mine") == load_lesson("small-motif")
    with pytest.raises(InvalidInput, match=r"broken\.toml.*“shar” is not a reading"):
        load_lesson("broken")


def test_a_version_1_lesson_file_opens_and_its_claims_hold(tmp_path, monkeypatch):
    (tmp_path / "kept.toml").write_bytes((SAMPLES / "lesson-v1.toml").read_bytes())
    monkeypatch.setenv("MOTIFDASH_LIBRARY", str(tmp_path))
    steps = load_lesson("kept").steps
    assert len(steps) == 3
    for step in steps:
        assert step.holds(system_of(step.solution.applied(step.start.applied(Scenario()))))
