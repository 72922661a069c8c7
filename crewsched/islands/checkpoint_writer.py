"""Checkpoints are written in the background, so that no island waits for a disk."""

from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import replace

from crewsched.islands.checkpoint import Checkpoint, store
from crewsched.model.errors import InputError
from crewsched.model.timer import Timer
from crewsched.results.observer import Observer
from crewsched.storage.folders import Folder


class CheckpointWriter:
    """A write that fails does not end the search."""

    def __init__(self, folder: Folder | None, seconds: float, observer: Observer) -> None:
        self.folder = folder
        self.seconds = seconds
        self.observer = observer
        self.timer = Timer(0)
        self.pool = ThreadPoolExecutor(1)
        self.is_failing = False
        self.writing: Future[None] | None = None

    @property
    def is_due(self) -> bool:
        return self.timer.is_up and (self.writing is None or self.writing.done())

    def write(self, checkpoint: Checkpoint) -> None:
        self.wait()
        lists = ("states", "inboxes", "history", "events")  # the search goes on changing these, but not their items
        as_now = replace(checkpoint, **{name: getattr(checkpoint, name).copy() for name in lists})
        self.timer.restart(self.seconds)
        self.writing = self.pool.submit(self._store, self.folder, as_now) if self.folder else None

    def wait(self) -> None:
        if self.writing:
            self.writing.result()

    def _store(self, folder: Folder, checkpoint: Checkpoint) -> None:
        try:
            store(folder, checkpoint)
            self.is_failing = False
        except InputError as error:
            if not self.is_failing:
                self.observer.note(f"Warning: no checkpoint was written, and any earlier one stays: {error}")
            self.is_failing = True
