"""What one run is to solve, read and digested once."""

from dataclasses import dataclass, field, replace
from functools import cached_property

from crewsched.config.reading import Config
from crewsched.instances.replans import read_replan
from crewsched.model.instance import DEFAULT_PAY, Instance
from crewsched.model.replan import Replan
from crewsched.results.observer import Observer
from crewsched.storage.signatures import RunSignature, fingerprints_of, signature_of


@dataclass(frozen=True)
class Task:
    config: Config
    instance: Instance
    replan: Replan | None
    fingerprints: dict[str, str | None]
    # Variants of the instance by fingerprint, cached by `as_first_read`. The jobs of a sweep share them.
    readings: dict[str | None, Instance] = field(default_factory=dict, repr=False, compare=False)

    @cached_property
    def signature(self) -> RunSignature:
        return signature_of(self.config.values, self.fingerprints)


def task_of(config: Config, instance: Instance, observer: Observer) -> Task:
    replan = read_replan(config, instance)
    return Task(config.for_instance(instance), instance, replan, fingerprints_of(instance, replan))


def as_first_read(task: Task, stored: RunSignature) -> Task:
    """The task with its instance as a stored run knew it, if the two differ only in holidays or pay.

    That run may be older than the default holidays, and then it was priced with none. And a run's own copy of the
    instance names the pay that the run was given, where the first instance named another.
    """
    wanted = stored["instance_fingerprint"]
    if wanted == task.fingerprints["instance_fingerprint"]:
        return task
    if not task.readings:
        for instance in (task.instance, replace(task.instance, holidays=frozenset(), base_holidays={})):
            for reading in (replace(instance, pay=pay) for pay in (None, DEFAULT_PAY, instance.pay)):
                task.readings[fingerprints_of(reading, None)["instance_fingerprint"]] = reading
    if wanted not in task.readings:
        return task
    fingerprints = task.fingerprints | {"instance_fingerprint": wanted}
    return replace(task, instance=task.readings[wanted], fingerprints=fingerprints)
