"""The numbers that kernels have for airports and cities."""

from collections.abc import Iterable

from crewsched.model.instance import Instance
from crewsched.tables.grouping import grouped


class Places:
    """Airports are numbered in order of code. A city with one airport shares its number; other cities come after."""

    def __init__(self, instance: Instance, codes: Iterable[str]) -> None:
        self.airport = {code: number for number, code in enumerate(sorted(codes))}
        self.city = dict(self.airport)  # the city's number, by airport code
        self.count = len(self.airport)
        for together in grouped(self.airport, instance.city_of).values():
            if len(together) > 1:
                self.city |= dict.fromkeys(together, self.count)
                self.count += 1
