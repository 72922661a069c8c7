"""Share a command's work among this machine's cores, where there are no islands to do it."""

import multiprocessing
import signal
import sys
import threading
from collections.abc import Callable, Sequence
from contextlib import ExitStack
from functools import partial
from multiprocessing.connection import Connection
from typing import Any, TypeVar

from crewsched.checker.account import Account, account_of
from crewsched.checker.roster.view import RosterView
from crewsched.checker.verdict import Verdict, judge
from crewsched.islands.runtime import usable_cores
from crewsched.model.errors import RunFailedError

MEMBERS_PER_FORK = 400  # fewer are not worth a process
MOST_FORKS = 8  # each takes memory, and reading the input then takes longer than they do

Result = TypeVar("Result")


def cores_for(view: RosterView) -> int:
    """A fork is safe only on Linux, and only in a program with no other thread."""
    may_fork = sys.platform == "linux" and threading.active_count() == 1
    return max(1, min(usable_cores(), len(view.instance.crew) // MEMBERS_PER_FORK, MOST_FORKS)) if may_fork else 1


def judged(view: RosterView) -> Verdict:
    """As `judge`, with the members' accounts drawn up side by side."""
    timelines = view.timelines
    order = sorted(range(len(timelines)), key=lambda who: timelines[who].member.base)  # a base shares its duties
    cores = cores_for(view)

    def accounts_of(part: int) -> dict[int, Account]:
        own = order[part * len(order) // cores : (part + 1) * len(order) // cores]
        return {who: account_of(timelines[who], view.costs, view.frozen_until) for who in own}

    parts = side_by_side([partial(accounts_of, part) for part in range(cores)], cores)
    accounts = {who: account for part in parts for who, account in part.items()}
    view.take([accounts[who] for who in range(len(timelines))])
    return judge(view)


def side_by_side(jobs: Sequence[Callable[[], Result]], cores: int) -> list[Result]:
    """This process does the first job. With several cores, a copy of it does each of the others."""
    if cores == 1:
        return [job() for job in jobs]
    context = multiprocessing.get_context("fork")
    with ExitStack() as stack:
        receivers = []
        for job in jobs[1:]:
            receiver, sender = context.Pipe(duplex=False)
            receivers.append(stack.enter_context(receiver))
            with sender:
                copy = context.Process(target=_do, args=(job, sender, receivers), daemon=True)
                copy.start()
            stack.callback(copy.join)
            stack.callback(copy.kill)
        return [jobs[0](), *map(_result_from, receivers)]


def _do(job: Callable[[], object], sender: Connection, receivers: Sequence[Connection]) -> None:
    for number in (signal.SIGINT, signal.SIGTERM, signal.SIGPIPE):  # the command tells of these, if it still lives
        signal.signal(number, signal.SIG_DFL)
    for receiver in receivers:
        receiver.close()
    try:
        sender.send(job())
    except Exception as error:
        sender.send(error)


def _result_from(receiver: Connection) -> Any:
    try:
        result = receiver.recv()
    except EOFError:
        raise RunFailedError("one of the command's processes died, perhaps for lack of memory") from None
    if isinstance(result, Exception):
        raise result
    return result
