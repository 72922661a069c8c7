"""What `_target_` can name in `algorithm.operators`, and what an operator of your own needs. See docs/tuning.md."""

from crewsched.search.hybrid.operators.anneal import Anneal
from crewsched.search.hybrid.operators.base import Operator
from crewsched.search.hybrid.operators.crossover import Crossover
from crewsched.search.hybrid.operators.generation import Generation, Trip
from crewsched.search.hybrid.operators.mirror import Mirror
from crewsched.search.hybrid.operators.reassign import Reassign
from crewsched.search.hybrid.operators.retire import Retire
from crewsched.search.hybrid.operators.window import Fill, Follow, Window

__all__ = [
    "Anneal",
    "Crossover",
    "Fill",
    "Follow",
    "Generation",
    "Mirror",
    "Operator",
    "Reassign",
    "Retire",
    "Trip",
    "Window",
]
