"""Each violation as a sentence for people, in both languages.

A sentence may use the finding's own facts, `time`, `date`, `base`, the `work` at that time, and the `earlier` work.
"""

from collections.abc import Mapping, Sequence

from crewsched.checker.roster.timeline import Timeline
from crewsched.checker.roster.works import Work
from crewsched.model.instance import KINDS_IN_PORTUGUESE
from crewsched.model.phrase import Phrase, joined

FLIGHTS_NAMED = 12  # flights listed in one sentence
QUALIFICATIONS_IN_PORTUGUESE = {
    "rank": "função",
    "fleet": "frota",
    "airport": "aeroporto",
    "licence": "licença",
    "medical": "certificado médico",
}
_RANKS_IN_PORTUGUESE = {"captain": "comandante", "first_officer": "copiloto", "attendant": "comissário"}


def _total(english: str, portuguese: str) -> Phrase:
    return Phrase(
        f"{english} comes to {{actual}}, and the limit is {{limit}}.",
        f"{portuguese} chega a {{actual}}, e o limite é {{limit}}.",
    )


# Keyed by a rule's name, or by "name/case" where a finding has a case.
SENTENCES = {
    "continuity": Phrase(
        "At {time} the member is at {place}, but is to start from {origin} for {work}.",
        "Em {time} o tripulante está em {place}, mas teria de partir de {origin} para {work}.",
    ),
    "ends_away": Phrase(
        "The roster leaves the member at {place}, and not at the base, {base}.",
        "A escala deixa o tripulante em {place}, e não na base, {base}.",
    ),
    "min_connection": Phrase(
        "In {work}, the flight at {time} leaves {actual} after the one before lands; it needs {limit}.",
        "Em {work}, o voo de {time} parte {actual} após o pouso anterior; são precisos {limit}.",
    ),
    "min_connection/overlap": Phrase(
        "In {work}, the flight at {time} leaves {actual} before the one before it lands.",
        "Em {work}, o voo de {time} parte {actual} antes do pouso anterior.",
    ),
    "max_connection": Phrase(
        "In {work}, the wait for the flight at {time} is {actual}; at night it may be {limit}.",
        "Em {work}, a espera pelo voo de {time} é de {actual}; à noite o limite é {limit}.",
    ),
    "max_duty": _total("The duty with {work}", "A jornada com {work}"),
    "max_duty/night": _total(
        "With the night weighted, the duty with {work}", "Com a hora noturna, a jornada com {work}"
    ),
    "max_duty/unacclimatised": _total(
        "The member is not acclimatised, which takes an hour off the limit. The duty with {work}",
        "O tripulante não está aclimatado, o que tira uma hora do limite. A jornada com {work}",
    ),
    "max_duty_block/unacclimatised": _total(
        "The member is not acclimatised, which takes an hour off the limit. The flying time of {work}",
        "O tripulante não está aclimatado, o que tira uma hora do limite. O tempo de voo de {work}",
    ),
    "crew_type": Phrase(
        "The member may not operate the duty with {work}: {why}.",
        "O tripulante não pode operar a jornada com {work}: {why}.",
    ),
    "unacclimatised_duties": Phrase(
        "With {work}, {actual} works in a row start unacclimatised; after 2, free time to adapt is due.",
        "Com {work}, {actual} jornadas seguidas começam sem aclimatação; após 2, é devido o tempo livre de adaptação.",
    ),
    "max_standby_and_duty": _total("The standby with the duty of {work}", "O sobreaviso com a jornada de {work}"),
    "max_duty_block": _total("The flying time of {work}", "O tempo de voo de {work}"),
    "max_landings": _total("The number of landings in {work}", "O número de pousos em {work}"),
    "rest": Phrase(
        "The rest between {earlier} and {work} is {actual}; it must be {limit}.",
        "O repouso entre {earlier} e {work} é de {actual}; deve ser de {limit}.",
    ),
    "rest/unacclimatised": Phrase(
        "The rest between {earlier} and {work} is {actual}; for a member who is not acclimatised it must be {limit}.",
        "O repouso entre {earlier} e {work} é de {actual}; sem aclimatação, deve ser de {limit}.",
    ),
    "rest/overlap": Phrase(
        "There is no rest between {earlier} and {work}: they overlap at {time}.",
        "Não há repouso entre {earlier} e {work}: há sobreposição em {time}.",
    ),
    "rest/transfer": Phrase(
        "Free time ends {actual} before the report for {work}, but the way to that airport takes {limit}.",
        "A folga termina {actual} antes da apresentação para {work}, mas ir a esse aeroporto leva {limit}.",
    ),
    "max_work_7_days": _total("Work in the 7 days from {date}", "O trabalho nos 7 dias a partir de {date}"),
    "max_work_14_days": _total("Work in the 14 days from {date}", "O trabalho nos 14 dias a partir de {date}"),
    "max_work_month": _total("Work in the month of {date}", "O trabalho no mês de {date}"),
    "max_block_28_days": _total("Flying in the 28 days from {date}", "O voo nos 28 dias a partir de {date}"),
    "max_block_month": _total("Flying in the month of {date}", "O voo no mês de {date}"),
    "max_block_quarter": _total("Flying in the quarter of {date}", "O voo no trimestre de {date}"),
    "max_block_year": _total("Flying in a year", "O voo em um ano"),
    "standby_length": Phrase(
        "The standby at {time} lasts {actual}; it must last from {least} to {most}.",
        "O sobreaviso de {time} dura {actual}; deve durar de {least} a {most}.",
    ),
    "reserve_length": Phrase(
        "The reserve at {time} lasts {actual}; it must last from {least} to {most}.",
        "A reserva de {time} dura {actual}; deve durar de {least} a {most}.",
    ),
    "max_standby_7_days": _total(
        "The number of standbys in the 7 days from {date}", "O número de sobreavisos nos 7 dias a partir de {date}"
    ),
    "max_standby_month": _total(
        "The number of standbys in the month of {date}", "O número de sobreavisos no mês de {date}"
    ),
    "late_finish": Phrase(
        "After the late finish of {work}, the next night must be free from 23:00 to 06:00, but holds {actual} of work.",
        "Após o término noturno de {work}, a noite seguinte deve ficar livre das 23:00 às 06:00, mas tem {actual}.",
    ),
    "early_hours_in_a_row": Phrase(
        "From {work} on, the member works in the early hours on {actual} days in a row; 2 are allowed.",
        "A partir de {work}, o tripulante trabalha {actual} madrugadas seguidas; são permitidas 2.",
    ),
    "early_hours_168": Phrase(
        "In the 168 h from {work}, the member works in the early hours on {actual} days; 4 are allowed.",
        "Nas 168 h a partir de {work}, o tripulante trabalha {actual} madrugadas; são permitidas 4.",
    ),
    "early_duties_in_a_row": Phrase(
        "With {work}, three works in a row touch the early hours; 2 are allowed.",
        "Com {work}, três jornadas seguidas tocam a madrugada; são permitidas 2.",
    ),
    "morning_after_early": Phrase(
        "After two works in the early hours, the report for {work} may not be from 06:00 to 08:00.",
        "Após duas madrugadas, a apresentação para {work} não pode ser das 06:00 às 08:00.",
    ),
    "after_four_early": Phrase(
        "The 168 h from {time} hold four works in the early hours and {actual} others; 1 other is allowed.",
        "As 168 h a partir de {time} têm quatro madrugadas e {actual} outras jornadas; é permitida 1.",
    ),
    "off_before_rest_ends": Phrase(
        "At {time}, when {free} begins, the rest after {work} has lasted {actual}; it must last {limit}.",
        "Em {time}, no início de {free}, o repouso após {work} durou {actual}; deve durar {limit}.",
    ),
    "off_before_rest_ends/inside": Phrase(
        "The member has {inside} during {free}, which lasts from {time} to {until}.",
        "O tripulante tem {inside} durante {free}, de {time} a {until}.",
    ),
    "off_away_from_base": Phrase(
        "At {time}, when {free} begins, the member is at {place} and not at the base, {base}.",
        "Em {time}, no início de {free}, o tripulante está em {place} e não na base, {base}.",
    ),
    "days_off": Phrase(
        "The month of {date} has {actual} days off, and {limit} are due.",
        "O mês de {date} tem {actual} folgas, e são devidas {limit}.",
    ),
    "max_span": _total("The time without a day off from {time} on", "O tempo sem folga a partir de {time}"),
    "weekend_off": Phrase(
        "The month of {date} needs a weekend of {limit} off, and its longest is {actual}.",
        "O mês de {date} precisa de um fim de semana de {limit} de folga, e o mais longo tem {actual}.",
    ),
    "single_day_off": Phrase(
        "The single day off at {time} needs {limit} nights between the works around it, and has {actual}.",
        "A monofolga de {time} precisa de {limit} noites entre as jornadas vizinhas, e tem {actual}.",
    ),
    "single_day_off/start": Phrase(
        "After the single day off at {time}, work starts at {actual}; it may start from 10:00.",
        "Após a monofolga de {time}, o trabalho começa às {actual}; só pode começar a partir das 10:00.",
    ),
    "max_single_days_off": _total(
        "With the one at {time}, the number of single days off", "Com a de {time}, o número de monofolgas"
    ),
    "undefined_day": Phrase(
        "On {date} the member is at home and rested all day, but has neither work nor any part of a day off. "
        "Give a day off there or, if the rules on single days off allow none, move the work on either side.",
        "Em {date} o tripulante passa o dia na base, já repousado, sem trabalho nem parte de uma folga. "
        "Dê uma folga ou, se as regras da monofolga não permitem, mude o trabalho vizinho.",
    ),
    "duty_buffer": Phrase(
        "The duty with {work} comes to {actual}; with the airline's buffer the limit is {limit}.",
        "A jornada com {work} chega a {actual}; com a margem da empresa o limite é {limit}.",
    ),
    "rest_buffer": Phrase(
        "With the airline's buffer on rest: {broken}", "Com a margem de repouso da empresa: {broken}"
    ),
    "connection_buffer": Phrase(
        "In {work}, the connection at {time} is {actual}; with the airline's buffer it needs {limit}.",
        "Em {work}, a conexão de {time} é de {actual}; com a margem da empresa são precisos {limit}.",
    ),
    "max_layover": _total("The layover from {time}", "O pernoite a partir de {time}"),
    "max_trip": _total("The trip from {time}", "A viagem a partir de {time}"),
    "min_calendar_days_off": Phrase(
        "The month of {date} has {actual} whole days off, and {limit} are due.",
        "O mês de {date} tem {actual} dias inteiros de folga, e são devidos {limit}.",
    ),
    "max_early_duties_month": _total(
        "The number of early duties in the month of {date}", "O número de madrugadas no mês de {date}"
    ),
    "max_nights_away_month": _total(
        "The number of nights away in the month of {date}", "O número de noites fora no mês de {date}"
    ),
    "max_hours_month": Phrase(
        "Flying in the month of {date} comes to {actual}, and the member's own cap is {limit}.",
        "O voo no mês de {date} chega a {actual}, e o teto do tripulante é {limit}.",
    ),
    "qualification": Phrase(
        "For {flight} at {time} the member lacks {missing}.", "Para {flight} em {time} falta ao tripulante: {missing}."
    ),
    "over_covered": Phrase(
        "{flight} has {seats} seat(s) for a {seat}, and the roster gives it {actual}.",
        "{flight} tem {seats} posto(s) de {seat}, e a escala lhe dá {actual}.",
    ),
    "conflict": Phrase(
        "The member operates {flight} with {other}, and the two are to be kept apart.",
        "O tripulante opera {flight} com {other}, e os dois não podem voar juntos.",
    ),
}
SENTENCES["work_in_leave/inside"] = SENTENCES["off_before_rest_ends/inside"]


def sentence_for(rule: str, case: str, timeline: Timeline, minute: int, facts: Mapping[str, object]) -> Phrase:
    begun = [work for work in timeline.works if work.start <= minute]
    horizon = timeline.horizon
    return SENTENCES[f"{rule}/{case}" if case else rule].filled(
        time=horizon.text(minute),
        date=horizon.date(horizon.day(minute)),
        base=timeline.member.base,
        work=works_named(begun[-1:]),
        earlier=works_named(begun[-2:-1]),
        **facts,
    )


def works_named(works: Sequence[Work]) -> Phrase:
    """Name the works for a sentence: their flights, and then the kinds of ground work."""
    flown = (leg.flight for work in works for leg in work.legs)
    flights = [each.id or f"{each.origin}-{each.destination}" for each in flown]  # a history may give no ids
    listed = ", ".join(flights[:FLIGHTS_NAMED]) + f" (+{len(flights) - FLIGHTS_NAMED})" * (len(flights) > FLIGHTS_NAMED)
    plural = "s" * (len(flights) > 1)
    names = [Phrase(f"flight{plural} {listed}", f"voo{plural} {listed}")] if flights else []
    kinds = dict.fromkeys(part.kind for work in works if not work.legs for part in work.parts or [work])
    return joined([*names, *(Phrase(kind, KINDS_IN_PORTUGUESE[kind]) for kind in kinds)], ", ")


def free_time_named(kind: str) -> Phrase:
    return Phrase("the time off" if kind == "off" else f"the {kind}", KINDS_IN_PORTUGUESE[kind])


def rank_in_words(rank: str) -> Phrase:
    return Phrase(rank.replace("_", " "), _RANKS_IN_PORTUGUESE.get(rank, rank))
