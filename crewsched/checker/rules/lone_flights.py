"""Which crew type a flight needs, judged as a duty of its own."""

from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from dataclasses import replace

from crewsched.checker.roster.body_clock import Body
from crewsched.checker.roster.least_rest import zones_spanned
from crewsched.checker.roster.timeline import Timeline
from crewsched.checker.rules import company_rules, duty_rules
from crewsched.checker.rules.duty_limits import why_unfit
from crewsched.checker.rules.member_rules import member_violations
from crewsched.model.crew_types import CREW_TYPE_WORDS, CREW_TYPES, SIMPLE
from crewsched.model.instance import Flight, Instance, Member
from crewsched.model.phrase import Phrase, joined
from crewsched.model.roster import Violation, leg_row
from crewsched.model.rules import FAR_ZONES, Rules

DUTY_LIMITS = (
    duty_rules.crew_type,
    duty_rules.max_duty,
    duty_rules.max_duty_block,
    duty_rules.max_landings,
    company_rules.duty_buffer,
)
_TOO_LONG = Phrase(
    "for {crew} the duty comes to {actual}, and the limit is {limit}",
    "com {crew} a jornada chega a {actual}, e o limite é {limit}",
)
_TOO_MUCH_FLYING = Phrase(
    "for {crew} the flying time is {actual}, and the limit is {limit}",
    "com {crew} o tempo de voo é {actual}, e o limite é {limit}",
)
_NO_CREW_TYPE = Phrase("no crew type can fly it: {causes}", "nenhum tipo de tripulação pode fazê-lo: {causes}")


def duty_violations(
    instance: Instance, rules: Rules, member: Member, body: Body, flights: Sequence[Flight], operated: Flight
) -> list[Violation]:
    """What a duty of these flights breaks by itself, with the member in this state and riding all legs but one."""
    rows = tuple(leg_row("", each, "" if each is operated else None) for each in flights)
    timeline = Timeline(replace(instance, flights=tuple(flights)), rules, member, rows, assumed_body=body)
    return member_violations(timeline, DUTY_LIMITS)


class LoneFlights:
    """Judges flights for the crew of some bases and one rank, in the states that an out-and-back trip can bring."""

    def __init__(self, instance: Instance, rules: Rules, bases: Collection[str], rank: str = "captain") -> None:
        self.instance = instance
        self.rules = rules
        self.members = [Member("", base, base, rank) for base in sorted(bases)]

    def fits(self, flight: Flight, crew_type: str, in_states: Callable[[Iterable[bool]], bool] = all) -> bool:
        """Can such a crew fly it in `all` states, or in `any`?"""
        return in_states(not found for found in self._violations(replace(flight, crew_type=crew_type)))

    def least_crew_type(self, flight: Flight) -> str | None:
        """The least that can fly it in all states or, failing that, the largest that can in any."""
        always = (each for each in CREW_TYPES if self.fits(flight, each))
        return next(always, None) or next((each for each in CREW_TYPES[::-1] if self.fits(flight, each, any)), None)

    def why_none(self, flight: Flight) -> Phrase:
        """For a flight that has no `least_crew_type`."""
        causes = [self._cause(replace(flight, crew_type=each)) for each in CREW_TYPES]
        return _NO_CREW_TYPE.filled(causes=joined(causes, "; "))

    def _cause(self, flight: Flight) -> Phrase:
        if flight.crew_type != SIMPLE and (unfit := why_unfit(self.instance, self.rules, flight)):
            return unfit
        found = next(self._violations(flight))[0]
        words = _TOO_MUCH_FLYING if found.rule == "max_duty_block" else _TOO_LONG
        return words.filled(crew=CREW_TYPE_WORDS[flight.crew_type], actual=found.actual.split()[0], limit=found.limit)

    def _violations(self, flight: Flight) -> Iterator[list[Violation]]:
        for member in self.members:
            bodies = [Body(flight.origin)]
            zones = zones_spanned(self.instance, self.rules, (member.base, flight.origin))
            if self.rules.adaptation and zones >= FAR_ZONES:
                bodies += [Body(member.base), Body(member.base, is_acclimatised=False)]
            for body in bodies:
                yield duty_violations(self.instance, self.rules, member, body, [flight], flight)
