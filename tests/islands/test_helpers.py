"""The final check is divided, and gives the same whoever does it."""

import os
import time
from dataclasses import replace
from functools import partial

import pytest

from crewsched import load, solve
from crewsched.checker.explanations.overview import joined, overview_of
from crewsched.checker.verdict import judge
from crewsched.islands import helpers
from crewsched.islands.helpers import Helpers
from crewsched.islands.island import Helped, Ready
from crewsched.model.errors import InputError, RunFailedError
from crewsched.runs import forks, member_checks
from crewsched.storage.stored_runs import read_run


class Pool:
    """Island 0 answers at once. Island 1 does what `second` says."""

    specs = 0, 1

    def __init__(self, second):
        self.second = second
        self.waiting = []
        self.shipped = []

    def shared(self, data):
        return data

    def send(self, island, method, work, *job):
        self.shipped += [island] * bool(work)
        self.waiting.append((island, job))

    def answers(self):
        time.sleep(0.001)
        waiting, self.waiting = self.waiting, []
        for island, job in waiting:
            if island == 0 or self.second == "works":
                yield island, Helped(("island", *job), 1.0)
            elif self.second == "restarts":
                self.second = "works"
                yield island, Ready(None, False, 0)
            elif self.second == "fails":
                raise ConnectionError


def by_the_driver(*job):
    return "driver", *job


@pytest.mark.parametrize(("second", "left"), [("works", 0), ("restarts", 0), ("hangs", 1), ("fails", 11)])
def test_the_driver_does_what_the_islands_leave_undone(monkeypatch, second, left):
    monkeypatch.setattr(helpers, "LONGEST_SILENCE", 0.5 if second == "hangs" else 60)
    pool = Pool(second)
    with Helpers(pool).working(by_the_driver, 3, 4) as results_of:
        results = [each for number in range(3) for each in results_of(number)]
    assert [each[1:] for each in results] == [(number, batch) for number in range(3) for batch in range(4)]
    assert sum(each[0] == "driver" for each in results) == left
    assert sorted(pool.shipped) == [0, 1, *[1] * (second == "restarts")]


def solved_in_batches(out):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(member_checks, "MEMBERS_PER_BATCH", 7)
        solve(load("two-bases"), overrides=["stop.generations=2", "cores=2"], out=out)
    return read_run(out)


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    return solved_in_batches(tmp_path_factory.mktemp("batches"))


def view_of(run):
    return run.config.view(run.instance, run.roster(run.summary["recommended"]))


@pytest.mark.ray
def test_the_islands_check_gives_the_figures_of_a_plain_one(tmp_path):
    run = solved_in_batches(tmp_path)
    verdict = judge(view_of(run))
    assert all(island["checking_cpu_seconds"] > 0 for island in run.summary["islands"])
    assert verdict.legal and {name: run.summary[name] for name in ("cost", "strain", "crew_changes")} == {
        name: getattr(verdict.objectives, name) for name in ("cost", "strain", "crew_changes")
    }


def test_overviews_of_parts_join_into_that_of_the_whole_crew(run):
    view = view_of(run)
    parts = joined([overview_of(view.timelines[first::5], view.costs.delays) for first in range(5)])
    assert parts.months == view.overview.months and parts[2:] == pytest.approx(view.overview[2:])
    for kind, spots in view.overview.worst.items():
        assert [(*each[:2], sorted(each.members)) for each in parts.worst[kind]] == [
            (*each[:2], sorted(each.members)) for each in spots
        ]


needs_fork = pytest.mark.skipif(not hasattr(os, "fork"), reason="processes are copied only on Linux")


@needs_fork
def test_forks_find_what_one_process_finds(run, monkeypatch):
    view = view_of(run)
    damaged = replace(view, roster=tuple(row for number, row in enumerate(view.roster) if number % 9))
    monkeypatch.setattr(forks, "cores_for", lambda view: 3)
    verdict = forks.judged(damaged)
    assert verdict == judge(replace(damaged, shared={})) and len(verdict.violations) > 50


def refuse():
    raise InputError("no room")


@needs_fork
@pytest.mark.parametrize(("job", "error"), [(refuse, InputError), (partial(os._exit, 9), RunFailedError)])
def test_a_fork_that_fails_is_told(job, error):
    assert forks.side_by_side([os.getpid, os.getppid], 2) == [os.getpid()] * 2
    with pytest.raises(error):
        forks.side_by_side([os.getpid, job], 2)
