"""What one run is to solve, read and digested once."""

from dataclasses import dataclass
from functools import cached_property

from crewsched.config.reading import Config
from crewsched.instances.replans import read_replan
from crewsched.model.instance import Instance
from crewsched.model.replan import Replan
from crewsched.results.observer import Observer
from crewsched.storage.signatures import RunSignature, fingerprints_of, signature_of


@dataclass(frozen=True)
class Task:
    config: Config
    instance: Instance
    replan: Replan | None
    fingerprints: dict[str, str | None]

    @cached_property
    def signature(self) -> RunSignature:
        return signature_of(self.config.values, self.fingerprints)


def task_of(config: Config, instance: Instance, observer: Observer) -> Task:
    replan = read_replan(config, instance, observer)
    return Task(config.for_instance(instance), instance, replan, fingerprints_of(instance, replan))
