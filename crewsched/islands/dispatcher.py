"""Keep the islands at work: give each its next order as it falls free, and take in the answers."""

from collections.abc import Callable

from crewsched.islands.hosts import AnyPool
from crewsched.islands.interrupt import Interrupt
from crewsched.islands.island import Answer, Ready, Reply
from crewsched.islands.records import Records
from crewsched.model.timer import Timer

LONGEST_SILENCE = 2.0  # seconds past the limit that the run waits for a silent island

Call = tuple[str, *tuple[object, ...]]  # an island's method and its arguments
Order = Callable[[int], Call | None]  # gives the next call for an island's number, if there is one
Listener = Callable[[int, Reply], None]


class CutShortError(Exception):
    """Ends the search early. Its text is the run's `stopped_by`."""


class Dispatcher:
    def __init__(self, pool: AnyPool, records: Records, interrupt: Interrupt) -> None:
        self.pool = pool
        self.records = records
        self.interrupt = interrupt
        self.timer = records.timer
        self.compiled_nodes = set[str]()
        self.seconds_compiling = 0.0  # the longest of the current work, since nodes compile at the same time

    @property
    def islands(self) -> range:
        return range(len(self.pool.specs))

    def wait_until_ready(self, may_leave_behind: bool = True) -> None:
        self._work(lambda _: None, set(self.islands), lambda *_: None, may_leave_behind)

    def work(self, order: Order, listener: Listener, may_leave_behind: bool = True) -> None:
        """Give each free island its next order, until none has one. The `listener` hears each reply."""
        now = self.records.now
        began = self.timer.elapsed
        worked = now.worked
        self._work(order, set(), listener, may_leave_behind)
        now.waited += max(0.0, len(self.islands) * (self.timer.elapsed - began) - (now.worked - worked))

    def once_each(self, order: Callable[[int], Call]) -> None:
        """Have each island carry out one order. One that is restarted gets it again."""
        done = set[int]()

        def note(number: int, reply: Reply) -> None:
            if isinstance(reply, Answer) and reply.is_done:
                done.add(number)

        self.work(lambda number: None if number in done else order(number), note)

    def _work(self, order: Order, busy: set[int], listener: Listener, may_leave_behind: bool) -> None:
        pool = self.pool
        records = self.records
        silence = Timer(LONGEST_SILENCE)
        self.seconds_compiling = 0.0
        busy |= self._give(order, busy)
        while busy:
            if self.interrupt.is_set:
                records.observer.note("Interrupted: writing the best rosters so far.")
                raise CutShortError("interrupt")
            replies = list(pool.answers())
            for number, reply in replies:
                self._take(number, reply)
                listener(number, reply)
                if isinstance(reply, Answer) and not reply.is_done:
                    pool.send(number, "go_on")
                else:
                    busy.discard(number)
            if replies or not self.timer.is_up:
                silence.restart(LONGEST_SILENCE)
            elif silence.is_up and (may_leave_behind or busy <= pool.unplaced):
                late = ", ".join(map(str, sorted(busy)))
                records.tell("left behind", None, f"Time is up, so the run ends without waiting for island {late}.")
                raise CutShortError("time" if records.reports else "failure")
            records.write_if_due()
            if replies:
                busy |= self._give(order, busy)

    def _give(self, order: Order, busy: set[int]) -> set[int]:
        """Returns the islands that got an order."""
        given = set()
        for number in self.islands:
            if number not in busy and (call := order(number)):
                self.pool.send(number, *call)
                given.add(number)
        return given

    def _take(self, number: int, reply: Reply) -> None:
        if isinstance(reply, Answer):
            self.records.take_answer(number, reply)
        elif isinstance(reply, Ready):
            self._allow_for_compiling(number, reply)
        if isinstance(reply, Answer | Ready) and reply.report:
            self.records.take_report(number, reply.report)

    def _allow_for_compiling(self, number: int, ready: Ready) -> None:
        node = self.pool.node_of(number)
        if ready.has_compiled and node not in self.compiled_nodes:
            self.compiled_nodes.add(node)  # its islands share the work, and each reports it
            where = f"Node {node} compiled the search kernels in {ready.seconds_compiling:.0f} s"
            self.records.tell("compiled", number, f"{where}, outside stop.seconds.")
        seconds = max(0.0, ready.seconds_compiling - self.seconds_compiling)
        self.seconds_compiling += seconds
        self.timer.began += seconds
        self.records.observer.discount(seconds)
