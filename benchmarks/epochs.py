"""What an epoch costs the driver: bytes each way, processor time, and a checkpoint, for 4, 12 and 48 islands.

python benchmarks/epochs.py instance=PATH rules=NAME [key=value ...]

One island is built and evolved here, and all start from copies of it. Their epochs are cut to nothing but the exchange,
so that many fit on few cores and the driver hardly waits. Such epochs change nothing, so what an island sends is
weighed on the first, over epochs of the usual length.
"""

import pickle
import statistics
import sys
import tempfile
import time
from contextlib import AbstractContextManager
from itertools import pairwise
from pathlib import Path
from unittest.mock import patch

from crewsched import load
from crewsched.config.reading import read_config
from crewsched.islands.actor_pool import ActorPool
from crewsched.islands.checkpoint import store
from crewsched.islands.cluster import Cluster
from crewsched.islands.deltas import Channel
from crewsched.islands.driver import Driver
from crewsched.islands.interrupt import Interrupt
from crewsched.islands.runtime import usable_cores
from crewsched.model.settings import Ray
from crewsched.model.timer import Timer
from crewsched.results.observer import Observer
from crewsched.runs.preparation import PreparedRun, prepared_run
from crewsched.runs.single_run import finished_run, placed_run
from crewsched.runs.tasks import task_of
from crewsched.search.algorithms import new_search
from crewsched.search.interface import Epoch, IslandSpec, completed, usual_epoch_seconds
from crewsched.storage.checkpoint_files import CHECKPOINT
from crewsched.storage.folders import LocalFolder

ISLANDS = (4, 12, 48)
# Epochs; pickling to weigh would spoil the times.
WARM_UP = 2
WEIGHED = 3
TIMED = 30
USUAL = 10
EXCHANGE_ONLY = ("stop.generations=null", "stop.seconds=100000", "migration.seconds=0.000001")


def prepared(overrides: list[str]) -> AbstractContextManager[PreparedRun]:
    config = read_config(overrides)
    task = task_of(config, load(config.required("instance")), Observer())
    return prepared_run(task, None, False, Observer(), Timer(None))


def grown_island(overrides: list[str]) -> dict:
    with prepared(overrides) as run:
        search = new_search(run.setup, run.settings.algorithm, IslandSpec(1, 2, "E3", "CA-MP", 1, shares_work=False), 1)
    completed(search, search.start(30))
    completed(search, search.evolve(Epoch(1, 40, None), []))
    settings = run.settings
    length = (
        (settings.migration.generations, None)
        if settings.stop.generations
        else (None, usual_epoch_seconds(run.setup.problem))
    )
    channel = Channel()
    channel.pack((search.report(), search.state()))
    sent = []
    for number in range(USUAL):
        report = completed(search, search.evolve(Epoch(2 + number, *length), []))
        sent.append(len(channel.pack((report, search.state()))))
    whole = len(channel.last)
    print(f"An island sends {statistics.mean(sent) / 1e6:.3f} MB an epoch, of {whole / 1e6:.2f} MB in all.")
    return search.state()


def measure(overrides: list[str], state: dict, islands: int) -> str:
    interrupt = Interrupt()
    marks = []
    sent = []
    send = ActorPool.send
    close = Driver._close_epoch

    def weighed(self, *message) -> None:
        if WARM_UP <= len(marks) < WARM_UP + WEIGHED:
            sent.append(len(pickle.dumps(message, protocol=5)))
        send(self, *message)

    def marked(self) -> None:
        close(self)
        marks.append(time.process_time())  # of all the driver's threads, Ray's among them
        if len(marks) == WARM_UP + WEIGHED + TIMED:
            interrupt.set()

    with (
        patch.object(ActorPool, "send", weighed),
        patch.object(Driver, "_close_epoch", marked),
        Cluster(Ray(address="local"), usable_cores()) as cluster,
        prepared([*overrides, *EXCHANGE_ONLY]) as run,
    ):
        now = run.checkpoint
        now.states = [state] * islands
        now.inboxes = [[] for _ in range(islands)]
        now.epoch = 1
        with placed_run(run, cluster, lambda: islands, interrupt, Timer(None)) as placed:
            finished_run(placed, interrupt)
    times = [later - earlier for earlier, later in pairwise(marks[WARM_UP + WEIGHED - 1 :])]
    with tempfile.TemporaryDirectory() as folder:
        writes = []
        for _ in range(5):
            began = time.process_time()
            store(LocalFolder(Path(folder)), now)
            writes.append(time.process_time() - began)
        size = Path(folder, CHECKPOINT).stat().st_size
    cells = f"{sum(sent) / WEIGHED / 1e6:.3f}", f"{1e3 * statistics.median(times):.1f}"
    return f"| {islands} | {' | '.join(cells)} | {size / 1e6:.1f} | {1e3 * statistics.median(writes):.0f} |"


if __name__ == "__main__":
    grown = grown_island(sys.argv[1:])
    print("| islands | MB out | driver ms | checkpoint MB | checkpoint ms |\n|---|---|---|---|---|")
    for count in ISLANDS:
        print(measure(sys.argv[1:], grown, count), flush=True)
