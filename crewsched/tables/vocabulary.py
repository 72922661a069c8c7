"""The names that people give to tables, columns and values, in English and Portuguese."""

import re
import unicodedata
from collections.abc import Iterable, Mapping
from difflib import get_close_matches
from functools import lru_cache

Synonyms = Mapping[str, str]
LONGEST_WORD = 100  # characters of a word that are compared when looking for a misspelling
_FILLER_WORDS = {"a", "da", "das", "de", "do", "dos", "em", "in", "na", "of", "the"}


@lru_cache(maxsize=4096)
def slug(text: str) -> str:
    """`Nº do Voo ` and `no_do_voo` are the same name."""
    plain = "".join(c for c in unicodedata.normalize("NFKD", text) if unicodedata.category(c) not in ("Mn", "Cf"))
    return re.sub(r"[\W_]+", "_", plain.casefold()).strip("_")


def synonyms(**names: str) -> Synonyms:
    """From `origin="origem de"`, the map from each spelling to `origin`."""
    return {spelling: name for name, others in names.items() for spelling in (name, *others.split())}


def bare(name: str) -> str:
    """A slug without its little words: `data_da_partida` is `data_partida`. A first `no` is the sign for a number."""
    first, *others = name.split("_")
    return "_".join([first, *(word for word in others if word not in _FILLER_WORDS and word != "no")])


def suggestion(word: str, choices: Iterable[str]) -> str:
    close = get_close_matches(word[:LONGEST_WORD], list(choices), n=1)
    return f"; did you mean '{close[0]}'?" if close else ""


def misspelling_of(word: str, names: Synonyms) -> str | None:
    close = get_close_matches(word[:LONGEST_WORD], list(names), n=1, cutoff=0.87)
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
    captain="captains comandante comandantes cmte cmt cmd cpt capt",
    first_officer="first_officers copilot co_pilot copiloto copilotos co_piloto copilota cop fo f_o primeiro_oficial "
    "primeira_oficial 1o_oficial 1_oficial 1a_oficial",
    attendant="attendants flight_attendant flight_attendants cabin_crew comissario comissaria comissarios comissarias "
    "comissario_a comissario_de_bordo comissaria_de_bordo comissario_a_de_bordo comissario_de_voo comissaria_de_voo "
    "comissario_a_de_voo cms cmro cmra",
)
KINDS = synonyms(
    off="day_off folga folgas fr fs folga_regulamentar folga_social folga_pedida folga_agrupada monofolga",
    vacation="ferias fer vac",
    training="treinamento treino trn simulador simulator sim curso course ground_school",
    meeting="reuniao mtg",
    medical="exame exame_medico medico cma inspecao_de_saude",
    standby="stand_by sby sobreaviso sobre_aviso sa",
    reserve="reserva res",
    leave="sick sick_leave licenca afastamento licenca_medica licenca_maternidade licenca_paternidade dispensa_medica "
    "atestado atestado_medico inss lve",
)
ACTIVITIES = {**KINDS, **synonyms(flight="voo", deadhead="extra deslocamento", layover="pernoite", rest="repouso")}
REQUESTS = synonyms(
    off="day_off days_off folga folgas fr fs folga_regulamentar folga_social folga_pedida",
    report_after="apresentacao_apos apresentacao_apos_as apresentar_apos apresentacao_depois apresentacao_depois_de "
    "apresentacao_depois_das apresentacao_a_partir_de inicio_apos comecar_apos",
    release_by="liberacao_ate liberacao_ate_as liberar_ate liberado_ate termino_ate terminar_ate fim_ate corte_ate",
    home="at_home em_casa casa dormir_em_casa noite_em_casa noites_em_casa na_base dormir_na_base",
    off_in_a_row="days_off_in_a_row folgas_seguidas folga_seguida folgas_consecutivas folga_agrupada folgas_agrupadas "
    "dias_seguidos dias_seguidos_de_folga",
    layover="pernoite pernoite_em pernoitar pernoitar_em",
    no_layover="sem_pernoite sem_pernoite_em evitar_pernoite nao_pernoite nao_pernoitar nao_pernoitar_em",
)
DOCUMENTS = synonyms(licence="license licenca cht", medical="cma certificado_medico exame_medico")
AIRCRAFT_CLASSES = synonyms(jet="jato", turboprop="turboelice turbo_helice", piston="convencional pistao")
CREW_TYPES = synonyms(
    simple="simples minima basic standard",
    composite="composta composto augmented",
    relief="revezamento de_revezamento",
)
YES = {"1", "yes", "y", "true", "sim", "s", "verdadeiro", "x"}
NO = {"0", "no", "n", "false", "nao", "falso"}
TOTALS = ("total", "totals", "totais", "subtotal", "soma", "sum")
WEEKDAYS = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")
WEEKDAYS_IN_PORTUGUESE = ("seg", "ter", "qua", "qui", "sex", "sab", "dom")
