"""What every operator is, the bundled ones and a researcher's own."""

from abc import abstractmethod

from crewsched.model.config_model import ConfigModel
from crewsched.model.tuning import FigureOrZero
from crewsched.search.hybrid.operators.generation import Generation


class Operator(ConfigModel):
    """A way to breed a child. Its fields are its figures, which a config sets. It keeps no state of its own."""

    share: FigureOrZero = 1.0  # a factor on the time that the selector gives it

    def has_work(self, generation: Generation) -> bool:
        """Can the operator do anything for this generation? If not, the selector skips it."""
        return True

    @abstractmethod
    def breed(self, generation: Generation) -> None:
        """Change the generation's child, which starts as its mother."""
