"""The names that people give to tables, columns and values, in English and Portuguese."""

import re
import unicodedata
from collections.abc import Iterable, Mapping
from difflib import get_close_matches
from functools import lru_cache

Synonyms = Mapping[str, str]


@lru_cache(maxsize=4096)
def slug(text: str) -> str:
    """`Nº do Voo ` and `no_do_voo` are the same name."""
    plain = "".join(c for c in unicodedata.normalize("NFKD", text) if unicodedata.category(c) not in ("Mn", "Cf"))
    return re.sub(r"[\W_]+", "_", plain.casefold()).strip("_")


def synonyms(**names: str) -> Synonyms:
    """From `origin="origem de"`, the map from each spelling to `origin`."""
    return {spelling: name for name, others in names.items() for spelling in (name, *others.split())}


def suggestion(word: str, choices: Iterable[str]) -> str:
    close = get_close_matches(word, list(choices), n=1)
    return f"; did you mean '{close[0]}'?" if close else ""


def misspelling_of(word: str, names: Synonyms) -> str | None:
    close = get_close_matches(word, list(names), n=1, cutoff=0.87)
    return names[close[0]] if close else None


TABLES = synonyms(
    flights="voos malha",
    crew="tripulantes tripulacao",
    activities="atividades",
    requests="pedidos solicitacoes",
    conflicts="conflitos",
    airports="aeroportos",
    on_call="plantoes plantao",
    expiries="vencimentos validades",
    history="historico",
    instance="instancia",
)
RANKS = synonyms(
    captain="comandante cmte",
    first_officer="copiloto co_piloto primeiro_oficial",
    attendant="comissario comissaria comissario_de_bordo flight_attendant",
)
KINDS = synonyms(
    off="folga",
    vacation="ferias",
    training="treinamento",
    meeting="reuniao",
    medical="exame exame_medico medico",
    standby="sobreaviso",
    reserve="reserva",
    leave="licenca afastamento licenca_medica dispensa_medica sick sick_leave",
)
ACTIVITIES = {**KINDS, **synonyms(flight="voo", deadhead="extra deslocamento", layover="pernoite", rest="repouso")}
DOCUMENTS = synonyms(licence="license licenca cht", medical="cma certificado_medico exame_medico")
AIRCRAFT_CLASSES = synonyms(jet="jato", turboprop="turboelice turbo_helice", piston="convencional pistao")
YES = {"1", "yes", "y", "true", "sim", "s", "verdadeiro", "x"}
NO = {"0", "no", "n", "false", "nao", "falso"}

_CREW = "tripulante member crew_id"
_ORIGIN = "origem"
_DESTINATION = "destino"


def _moment(name: str, portuguese: str) -> Synonyms:
    """A moment comes in one column, or as a date and a time of day."""
    english = f"{name}_time time_{name}"
    brazilian = f"hora_{portuguese} hora_de_{portuguese} {portuguese}_hora"
    return synonyms(
        **{
            name: portuguese,
            f"{name}_time": f"{english} {brazilian} horario_{portuguese} horario_de_{portuguese}",
            f"{name}_date": f"date_{name} data_{portuguese} data_de_{portuguese} {portuguese}_data",
        }
    )


_PERIOD = {**_moment("start", "inicio"), **_moment("end", "fim"), "termino": "end", **synonyms(date="data dia")}

FLIGHT_COLUMNS = {
    **_moment("departure", "partida"),
    **_moment("arrival", "chegada"),
    **synonyms(
        id="flight_id id_voo id_do_voo",
        flight="voo flight_number numero_voo numero_do_voo no_voo no_do_voo",
        origin=_ORIGIN,
        destination=_DESTINATION,
        date="data dia",
        aircraft="aeronave matricula prefixo tail",
        fleet="frota equipamento",
        deadhead_only="somente_extra",
        international="internacional",
    ),
}
CREW_COLUMNS = synonyms(
    crew=_CREW,
    name="nome nome_de_guerra",
    base="base_contratual",
    rank="funcao cargo",
    also_ranks="outras_funcoes",
    fleets="frotas frota fleet",
    airports="aeroportos",
    start_airport="aeroporto_inicial",
    hours_quarter="horas_trimestre",
    hours_year="horas_ano",
    hours_365_days="horas_365_dias",
    max_hours_month="max_horas_mes limite_horas_mes",
    estimate="estimativa",
)
ACTIVITY_COLUMNS = {**_PERIOD, **synonyms(crew=_CREW, kind="tipo atividade activity")}
ON_CALL_COLUMNS = {**_PERIOD, **synonyms(base="", rank="funcao cargo", kind="tipo", count="quantidade")}
REQUEST_COLUMNS = synonyms(crew=_CREW, date="data dia", weight="peso")
EXPIRY_COLUMNS = synonyms(crew=_CREW, what="item documento habilitacao", date="data validade vencimento valid_until")
CONFLICT_COLUMNS = synonyms(crew=_CREW, other="outro outro_tripulante")
AIRPORT_COLUMNS = synonyms(
    airport="aeroporto",
    restricted="restrito",
    overnight_cost="custo_pernoite custo_de_pernoite",
    brief="apresentacao",
    min_connection="conexao_minima",
    city="cidade",
    timezone="fuso fuso_horario time_zone",
)
ROSTER_COLUMNS = {
    **_PERIOD,
    **synonyms(
        crew=_CREW,
        activity="atividade",
        flight_id="id_voo id_do_voo",
        seat="assento funcao",
        pinned="pin fixo fixado",
        origin=_ORIGIN,
        destination=_DESTINATION,
    ),
}
