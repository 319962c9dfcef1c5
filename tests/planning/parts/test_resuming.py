import os

import numpy as np
import pytest

from pathprofile.options import batch
from pathprofile.planning.parts.journal import Journal
from pathprofile.planning.parts.run import run_parts
from pathprofile.planning.screening import areas, pairs
from tests.planning.parts.lists import write_links, write_sites, write_terrain


class Counting:
    """Stands in for a method: counts its calls, and presses Ctrl-C at one of them."""

    def __init__(self, monkeypatch, owner, name):
        self.calls, self.stop_at = 0, None
        method = getattr(owner, name)

        def counted(*arguments):
            self.calls += 1
            if self.stop_at and self.calls >= self.stop_at:
                raise KeyboardInterrupt
            return method(*arguments)

        monkeypatch.setattr(owner, name, counted)


@pytest.fixture(params=["matrix", "batch"])
def long_run(request, tmp_path, monkeypatch):
    """A command's arguments, and the counter of its parts."""
    dem = write_terrain(tmp_path)
    if request.param == "batch":
        words = ["batch", write_links(tmp_path, 320), "--jobs", 1]
        counter = Counting(monkeypatch, batch.Job, "__call__")
    else:
        monkeypatch.setattr(areas, "_TRIES", 2000)
        words = ["matrix", write_sites(tmp_path, 120), "--max-km", 30]
        counter = Counting(monkeypatch, pairs.Judge, "_judge")
    return [*words, "--freq", 11, "--dem", dem, "--out", tmp_path / "out.csv"], counter


def interrupt(run, words, counter):
    counter.calls, counter.stop_at = 0, 3
    status, _, err = run(*words)
    counter.calls, counter.stop_at = 0, None
    assert status == 130
    assert "2 of " in err


def test_an_interrupted_run_resumes(run, long_run):
    words, counter = long_run
    assert run(*words)[0] == 0
    parts, expected = counter.calls, words[-1].read_bytes()
    words[-1].unlink()
    before = set(words[-1].parent.iterdir())
    interrupt(run, words, counter)
    assert set(words[-1].parent.iterdir()) == before
    status, _, err = run(*words)
    assert (status, counter.calls) == (0, parts - 2)
    assert "Resuming" in err
    assert words[-1].read_bytes() == expected
    assert not list(Journal().folder.parent.iterdir())


@pytest.mark.parametrize("change", ["option", "list", "terrain"])
def test_a_changed_input_starts_afresh(run, long_run, change):
    words, counter = long_run
    interrupt(run, words, counter)
    if change == "option":
        words += ["--clutter", 5]
    elif change == "list":
        words[1].write_text(words[1].read_text().replace(",60\n", ",61\n", 1))
    else:
        np.full((1201, 1201), 7, ">i2").tofile(words[-3] / "N00E010.hgt")
    counter.stop_at = 1
    assert "Resuming" not in run(*words)[2]


def test_a_damaged_part_is_done_again():
    journal, done = Journal("test"), []

    def work(part):
        done.append(part)
        return part.encode() * 9

    expected = list(run_parts(work, "abc", journal))
    (journal.folder / "1.part").write_bytes((journal.folder / "1.part").read_bytes()[:-1])
    assert list(run_parts(work, "abc", journal)) == expected
    assert done == ["a", "b", "c", "b"]


def test_a_cache_that_cannot_be_written_costs_only_the_resuming(tmp_path, monkeypatch):
    (tmp_path / "file").touch()
    monkeypatch.setenv("PATHPROFILE_CACHE", str(tmp_path / "file"))
    journal = Journal("test")
    assert list(run_parts(str.encode, "ab", journal)) == [b"a", b"b"]
    journal.discard()


def test_runs_abandoned_long_ago_are_removed():
    old, recent = Journal("old"), Journal("recent")
    old.save(0, b"x")
    recent.save(0, b"x")
    os.utime(old.folder, (0, 0))
    Journal("now").discard()
    assert (old.finished(), recent.finished()) == (set(), {0})
