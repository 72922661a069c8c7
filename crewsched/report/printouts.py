"""Pages to print: each member's month, and each day's crew lists."""

from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

import jinja2

from crewsched.checker.explanations.denials import asked_in_words
from crewsched.checker.objectives.requests import shares_granted
from crewsched.checker.objectives.strain import Strain
from crewsched.checker.roster.timeline import Timeline
from crewsched.checker.rules.sentences import rank_in_words
from crewsched.model.airport_codes import with_its_city
from crewsched.model.horizon import SATURDAY
from crewsched.model.pay import UNRATED_FIGURES
from crewsched.report.crew_lists import CrewLists, named
from crewsched.report.days import DayEntry
from crewsched.report.file_names import file_name
from crewsched.report.publication import IN_HOURS, REMUNERATION, Earnings, Publication
from crewsched.report.words import Wording
from crewsched.tables.grouping import grouped

_TEMPLATES = jinja2.Environment(
    loader=jinja2.FileSystemLoader(Path(__file__).with_name("templates")),
    autoescape=True,
    undefined=jinja2.StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
    auto_reload=False,
)
_COMMA_FOR_POINT = str.maketrans(".,", ",.")


def write_member_pages(folder: Path, publication: Publication) -> None:
    folder.mkdir()
    wording = publication.wording
    instance = publication.view.instance
    horizon = instance.horizon
    template = _TEMPLATES.get_template("member.html")
    period = wording.say("period", first=f"{horizon.first:%d/%m/%Y}", last=f"{horizon.last:%d/%m/%Y}")
    period += f" {wording.say('times', zone=horizon.timezone)}"
    dates = [(wording.day(date), date.weekday() >= SATURDAY) for date in map(horizon.date, range(horizon.days))]
    reasons = {(each.crew, each.number): each.why.in_language(wording.language) for each in publication.denials}
    for who, member in enumerate(instance.crew):
        hardships = {name: getattr(publication.hardships[who], name) for name in ("delay_risk", *Strain._fields)}
        page = template.render(
            wording=wording,
            title=named(member),
            draft=publication.draft,
            basis=publication.basis_for(member.id),
            rank=rank_in_words(member.rank).in_language(wording.language),
            base=with_its_city(member.base),
            period=period,
            days=zip(dates, _with_colleagues(publication.months[who], member.id, publication.crew_lists)),
            requests=list(_request_lines(publication.view.timelines[who], reasons, wording)),
            totals=_labelled(publication.totals[who]._asdict(), wording),
            hardships=_labelled(hardships, wording),
            pay=_pay_lines(publication.earnings[who], wording) if publication.earnings else [],
            pay_left_out=publication.pay_left_out,
        )
        (folder / f"{file_name(member.id)}.html").write_text(page, "utf-8")


def write_crew_lists(folder: Path, publication: Publication) -> None:
    folder.mkdir()
    wording = publication.wording
    lists = publication.crew_lists
    horizon = publication.view.instance.horizon
    for date, flights in grouped(lists.flights, lambda flight: horizon.date(horizon.day(flight.departure))).items():
        page = _TEMPLATES.get_template("crew_lists.html").render(
            wording=wording,
            title=wording.say("crew lists", day=f"{wording.day(date)}/{date.year}"),
            draft=publication.draft,
            basis=publication.basis,
            zone=horizon.timezone,
            titles=lists.titles,
            flights=[(publication.times.of_flight(flight), lists.groups(flight)) for flight in flights],
        )
        (folder / f"{date}.html").write_text(page, "utf-8")


def _with_colleagues(
    days: Sequence[Sequence[DayEntry]], name: str, lists: CrewLists
) -> Iterator[tuple[Sequence[DayEntry], list[tuple[str, list[str]]]]]:
    """Each day's entries, and each team that the member operates with that day, with the numbers of its flights."""
    for entries in days:
        flights = [entry.flight for entry in entries if entry.flight and entry.kind == "flight"]
        crews = grouped(flights, lambda flight: tuple(lists.lines(flight, without=name)))
        yield entries, [(", ".join(each.number for each in own), [*lines]) for lines, own in crews.items() if lines]


def _request_lines(
    timeline: Timeline, reasons: Mapping[tuple[str, int], str], wording: Wording
) -> Iterator[tuple[str, str, str, str, str]]:
    """Each request's days, what it asks, its weight, the share granted, and why not more."""
    member = timeline.member
    for number, (request, share) in enumerate(zip(member.requests, shares_granted(timeline))):
        ends = dict.fromkeys(f"{timeline.horizon.date(day):%d/%m}" for day in (request.day, request.days[-1]))
        asked = asked_in_words(request).in_language(wording.language)
        weight = _in_language(f"{member.priority * request.weight:g}", wording)
        reason = reasons.get((member.id, number), "")
        yield " - ".join(ends), asked, weight, f"{share:.0%}", reason[:1].upper() + reason[1:]


def _labelled(figures: Mapping[str, float], wording: Wording) -> list[tuple[str, str]]:
    return [(wording.label(name), _in_language(f"{round(figure, 2):g}", wording)) for name, figure in figures.items()]


def _pay_lines(earnings: Earnings, wording: Wording) -> list[tuple[str, str]]:
    """The member's earnings as labelled lines, without hotels and tickets, which the airline pays to others."""
    figures = earnings._asdict()
    names = *IN_HOURS, *REMUNERATION, "remuneration", "per_diems", "total_pay"
    own = {name: figures[name] for name in names if figures[name] or name not in UNRATED_FIGURES}
    return [
        (wording.label(name), "R$ " * (name not in IN_HOURS) + _in_language(f"{figure:,.2f}", wording))
        for name, figure in own.items()
    ]


def _in_language(number: str, wording: Wording) -> str:
    return number.translate(_COMMA_FOR_POINT) if wording.language == "pt" else number
