"""The lower bound alone."""

from contextlib import suppress

from crewsched.config.reading import Config
from crewsched.kernel.packing.packed import Packed
from crewsched.model.instance import Instance
from crewsched.model.timer import Timer
from crewsched.pairing.bound import improving_bounds
from crewsched.pairing.network import trip_network
from crewsched.pairing.relaxation import relaxation_of
from crewsched.results.observer import Observer
from crewsched.results.run import Bound
from crewsched.runs.conflicts import without_conflicts
from crewsched.search.algorithms import compile_once

DEFAULT_SECONDS = 600


def bound(instance: Instance, config: Config, observer: Observer, spent: float = 0.0) -> Bound | None:
    """The best bound proven by the time that it stops improving, the time is up, or the user interrupts."""
    settings = config.settings()
    packed = Packed(instance, config.rules(instance), config.costs(instance))
    compile_once("hybrid", observer)
    timer = Timer((settings.stop.seconds or DEFAULT_SECONDS) - spent)
    best = None
    observer.searching(timer.left, None)
    packed, home = without_conflicts(packed, settings, observer)
    if not len(home):
        return Bound(packed.costs.empty_seat * instance.seats, instance.seats)
    observer.stage("Pricing trips")
    network = trip_network(packed.problem, settings.algorithm.max_duties)
    relaxation = relaxation_of(packed, network, settings.algorithm.max_duties)
    with suppress(KeyboardInterrupt):
        for found in improving_bounds(relaxation) if relaxation else ():
            if found and found != best:
                best = found
                observer.stage(
                    f"Proven so far: {best.score:,.0f}, with {best.empty_seats:,} seats that cannot be filled"
                )
            if timer.is_up:
                break
    return best
