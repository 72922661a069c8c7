"""Finding one thing by any of the ways in which files spell it."""

from collections import Counter
from collections.abc import Iterable, Mapping
from functools import cached_property

from crewsched.model.airport_codes import twin_codes
from crewsched.model.instance import Instance
from crewsched.tables.vocabulary import slug

CODE_LENGTHS = (3, 4)  # the lengths of IATA and ICAO airport codes


class Names:
    """Finds ids in any letter case; also without accents or leading zeros, or by nickname, if only one fits."""

    def __init__(self, ids: Iterable[str], nicknames: Mapping[str, str] | None = None) -> None:
        self.by_lower_case = {each.casefold(): each for each in ids}
        self.nicknames = nicknames or {}

    @staticmethod
    def of_crew(instance: Instance) -> "Names":
        return Names(instance.member_by_id, {member.id: member.name for member in instance.crew if member.name})

    def find(self, text: str) -> str | None:
        return self.by_lower_case.get(text.casefold()) or self._loosely.get(_loose(text))

    @cached_property
    def _loosely(self) -> dict[str, str]:
        pairs = {(_loose(each), each) for each in self.by_lower_case.values()}
        pairs |= {(_loose(nickname), each) for each, nickname in self.nicknames.items()}
        counts = Counter(key for key, _ in pairs)
        return {key: each for key, each in pairs if key and counts[key] == 1}


def _loose(text: str) -> str:
    number = text.removesuffix(".0").removesuffix(",0")
    return number.lstrip("0") or "0" if number.isdecimal() else slug(text)


class Codes:
    """The spellings of fleets or tails. `A-320` is `A320`, and the one that is used most stands for both."""

    def __init__(self, used: Iterable[str] = ()) -> None:
        self.by_key = {self.key(code): code for code, _ in reversed(Counter(filter(None, used)).most_common())}
        self.spellings = {"", *self.by_key.values()}

    def __contains__(self, code: str) -> bool:
        return self.key(code) in self.by_key

    def __getitem__(self, code: str) -> str:
        return code if code in self.spellings else self.by_key.get(self.key(code), code)

    def key(self, code: str) -> str:
        return "".join(filter(str.isalnum, code))


class AirportCodes(Codes):
    """`GRU` is `SBGR`, unless both are kept `apart`."""

    def __init__(self, used: Iterable[str] = (), apart: Iterable[str] = ()) -> None:
        self.apart = set(apart)
        super().__init__(used)

    def key(self, code: str) -> str:
        twin = twin_codes().get(code, code) if len(code) in CODE_LENGTHS else code
        return code if {code, twin} <= self.apart else min(code, twin)
