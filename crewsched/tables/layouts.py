"""Each table's columns, by all the headings that people give them."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

from crewsched.model.dialect import IGNORED, Dialect
from crewsched.tables.vocabulary import WEEKDAYS, WEEKDAYS_IN_PORTUGUESE, Synonyms, bare, slug, synonyms


@dataclass(frozen=True)
class Layout:
    """Two `headings` for one column are a fault. The first of the `fallbacks` is used if no heading gives it."""

    table: str
    headings: Synonyms
    required: Sequence[str] = ()
    fallbacks: Synonyms = field(default_factory=dict)

    @cached_property
    def columns(self) -> list[str]:
        return list(dict.fromkeys([*self.headings.values(), *self.fallbacks.values()]))

    @cached_property
    def _by_bare_name(self) -> dict[str, str]:
        """The column for each heading without its filler words, in order of preference."""
        names: dict[str, str] = {}
        for heading, column in (*self.headings.items(), *self.fallbacks.items()):
            names.setdefault(bare(heading), column)
        return names

    def names_in(self, header: Sequence[object], dialect: Dialect) -> list[str]:
        """For each cell of the header: its column's name, IGNORED, or blank if it is unknown."""
        slugs = [slug(cell) if isinstance(cell, str) else "" for cell in header]
        own = [dialect.column(self.table, each) for each in slugs]
        own = [name if name and self.has(name) else "" for name in own]
        usual = [self._usual(each) for each in slugs]
        names = [mapped or ("" if name in own else name) for mapped, name in zip(own, usual)]
        spare = {bare(each): index for index, each in reversed(list(enumerate(slugs))) if each and not names[index]}
        for heading, column in self._by_bare_name.items() if spare else ():
            if heading in spare and column not in names:
                names[spare[heading]] = column
        if "crew" in self.required and "crew" not in names and "name" in names:
            names[names.index("name")] = "crew"
        return names

    def has(self, column: str) -> bool:
        return column in (*self.columns, IGNORED) or (self.table == "flights" and column.startswith("need_"))

    def missing_from(self, names: Sequence[str]) -> list[str]:
        """The required columns that are missing. A date and a time may replace a moment, and one date a period."""
        given = {name.removesuffix("_time").removesuffix("_date") for name in names}
        if self.table == "activities" and "date" in given and "start" not in given:
            given |= {"start", "end"}
        return [name for name in self.required if name not in given]

    def _usual(self, heading: str) -> str:
        return heading if self.table == "flights" and heading.startswith("need_") else self.headings.get(heading, "")


_CREW = "tripulante member crew_id"
_CREW_TYPE = "tipo_tripulacao tipo_de_tripulacao"
_ORIGIN = "origem"
_DESTINATION = "destino"


def _moment(name: str, portuguese: str) -> Synonyms:
    """The headings of a moment, which comes in one column, or as a date and a time of day."""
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

_CREW_FALLBACKS = "matricula id_tripulante codigo_tripulante crew_member employee_id staff_number chapa"
_PERIOD_FALLBACKS = synonyms(
    start_date="data_inicial",
    end_date="data_final data_termino",
    end_time="hora_termino hora_final",
    start_time="hora_inicial",
    start="from de inicial",
    end="to until ate final",
)
_BY_NUMBER_OR_NAME = synonyms(crew=f"{_CREW_FALLBACKS} nome_de_guerra nome name")

_DURATIONS = " ".join(
    f"{scheduled}{name}{unit}"
    for scheduled in ("", "scheduled_", "sched_")
    for name in (
        "block",
        "blk",
        "block_time",
        "blocktime",
        "duration",
        "flight_duration",
        "flight_time",
        "elapsed_time",
    )
    for unit in ("", "_minutes", "_mins", "_min", "_hours", "_hrs", "_h")
)
_DURATIONS_IN_PORTUGUESE = " ".join(
    f"{name}{unit}"
    for name in ("bloco", "tempo_bloco", "duracao", "duracao_voo", "duracao_prevista", "tempo_voo", "horas_voo")
    for unit in ("", "_minutos", "_min", "_horas", "_h")
)

FLIGHTS = Layout(
    "flights",
    {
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
            crew_type=_CREW_TYPE,
            aircraft_estimate="aeronave_estimada",
        ),
    },
    ("flight", "origin", "departure", "destination", "arrival"),
    synonyms(
        flight="nr_voo n_voo num_voo flight_no flt",
        origin="aeroporto_origem from de orig",
        destination="aeroporto_destino to para dest",
        departure="partida_prevista std saida decolagem etd",
        arrival="chegada_prevista sta pouso eta",
        departure_date="data_saida data_decolagem",
        departure_time="hora_saida horario_saida hora_decolagem",
        arrival_date="data_pouso",
        arrival_time="hora_pouso",
        date="data_voo flight_date",
        fleet="equip aircraft_type tipo_aeronave",
        duration=f"{_DURATIONS} {_DURATIONS_IN_PORTUGUESE} blockminutes elapsed crs_elapsed_time crselapsedtime",
        days="days_of_operation weekdays frequency dias_de_operacao frequencia freq dias_da_semana dias",
        valid_from="effective_from valido_de valido_desde inicio_vigencia vigencia_inicio inicio_operacao inicio "
        "data_inicio start",
        valid_until="valid_to effective_to valido_ate fim_vigencia vigencia_fim fim_operacao fim data_fim termino end",
        **dict(zip(WEEKDAYS, WEEKDAYS_IN_PORTUGUESE)),
    ),
)
CREW = Layout(
    "crew",
    synonyms(
        crew=_CREW,
        name="",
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
        priority="prioridade",
    ),
    ("crew", "base"),
    synonyms(
        crew=_CREW_FALLBACKS,
        name="nome_de_guerra nome nome_completo",
        base="home_base base_operacional",
        rank="funcao_a_bordo posto position role",
        fleets="equipamento equipamentos equip",
        airports="aeroportos_restritos aeroportos_habilitados",
        hours_quarter="horas_voadas_trimestre horas_voo_trimestre quarter_hours",
        hours_year="horas_voadas_ano horas_voo_ano horas_anuais year_hours",
        hours_365_days="horas_12_meses horas_ultimos_365_dias horas_ultimos_12_meses",
    ),
)
ACTIVITIES = Layout(
    "activities",
    {**_PERIOD, **synonyms(crew=_CREW, kind="tipo atividade activity")},
    ("crew", "kind", "start", "end"),
    {**_BY_NUMBER_OR_NAME, **_PERIOD_FALLBACKS, **synonyms(kind="tipo_atividade type codigo code")},
)
REQUESTS = Layout(
    "requests",
    synonyms(crew=_CREW, date="data dia", weight="peso", kind="tipo", until="ate", value="valor"),
    ("crew", "date"),
    {
        **_BY_NUMBER_OR_NAME,
        **synonyms(
            date="inicio data_inicio data_inicial de from start start_date",
            until="fim data_fim data_final termino to end end_date",
            kind="tipo_pedido type",
        ),
    },
)
CONFLICTS = Layout(
    "conflicts", synonyms(crew=_CREW, other="outro outro_tripulante"), ("crew", "other"), _BY_NUMBER_OR_NAME
)
AIRPORTS = Layout(
    "airports",
    synonyms(
        airport="aeroporto",
        restricted="restrito",
        overnight_cost="custo_pernoite custo_de_pernoite",
        brief="apresentacao",
        min_connection="conexao_minima",
        city="cidade",
        timezone="fuso fuso_horario time_zone",
        meal="diaria per_diem refeicao",
    ),
    ("airport",),
    synonyms(restricted="restricao restriction especial"),
)
ON_CALL = Layout(
    "on_call",
    {**_PERIOD, **synonyms(base="", rank="funcao cargo", kind="tipo", count="quantidade")},
    ("base", "rank", "kind", "start", "end", "count"),
    {**_PERIOD_FALLBACKS, **synonyms(count="qtd qtde", rank="posto")},
)
EXPIRIES = Layout(
    "expiries",
    synonyms(crew=_CREW, what="item documento habilitacao", date="data validade vencimento valid_until"),
    ("crew", "what", "date"),
    {**_BY_NUMBER_OR_NAME, **synonyms(date="valido_ate data_vencimento data_validade expiry")},
)
_ROSTER_HEADINGS = {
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
_ROSTER_FALLBACKS = {**_BY_NUMBER_OR_NAME, **synonyms(start_date="data_inicial", end_date="data_final data_termino")}
ROSTER = Layout("roster", _ROSTER_HEADINGS, ("crew", "activity", "flight_id", "start", "end"), _ROSTER_FALLBACKS)
HISTORY = Layout(
    "history",
    {**_ROSTER_HEADINGS, **synonyms(crew_type=_CREW_TYPE)},
    ("crew", "activity", "origin", "destination", "start", "end"),
    _ROSTER_FALLBACKS,
)
OF_AN_INSTANCE = {
    each.table: each for each in (FLIGHTS, CREW, ACTIVITIES, REQUESTS, CONFLICTS, AIRPORTS, ON_CALL, EXPIRIES, HISTORY)
}
