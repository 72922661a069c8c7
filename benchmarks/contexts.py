"""An island's operators without an island, for the benchmarks that look inside the search."""

from crewsched import load
from crewsched.config.reading import read_config
from crewsched.kernel.packing.packed import Packed
from crewsched.results.observer import Observer
from crewsched.search.algorithms import compile_once
from crewsched.search.home_lines.finder import home_lines
from crewsched.search.hybrid.context import OperatorContext
from crewsched.search.hybrid.search import prepare
from crewsched.search.interface import IslandSpec

SPEC = IslandSpec(0, 1, "E1", "CA-MP", seed=1)


def context_of(path: str, rules: str) -> OperatorContext:
    """It has the weights of the cheapest roster."""
    compile_once("hybrid", Observer())
    instance = load(path)
    config = read_config([f"rules={rules}"])
    settings = config.settings()
    packed = Packed(instance, config.rules(instance), config.costs(instance), next_month=settings.next_month)
    setup = prepare(packed, home_lines(packed), settings.algorithm)
    context = OperatorContext(setup.problem, setup.network, setup.home_lines, SPEC, settings.algorithm)
    context.local.weights = context.weights.floor
    return context
