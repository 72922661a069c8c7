"""The words of an export, in both languages."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date

from crewsched.model.instance import SetAside
from crewsched.model.phrase import Phrase

WEEKDAYS = Phrase("Mon Tue Wed Thu Fri Sat Sun", "seg ter qua qui sex sáb dom")
# What crew read.
WORDS = {
    "report": Phrase("Report {time}", "Apresentação {time}"),
    "release": Phrase("Release {time}", "Liberação {time}"),
    "from": Phrase("{code} from {time}", "{code} a partir de {time}"),
    "until": Phrase("{code} until {time}", "{code} até {time}"),
    "draft": Phrase("DRAFT: the crew list is an estimate.", "RASCUNHO: a lista de tripulantes é uma estimativa."),
    "draft event": Phrase("DRAFT", "RASCUNHO"),
    "rules": Phrase("Rules: {rules}.", "Regras: {rules}."),
    "rested": Phrase(
        "The history has nothing of this member's last week, so it is assumed that they start rested.",
        "O histórico nada tem da última semana deste tripulante, então supõe-se que começa descansado.",
    ),
    "member": Phrase("member", "tripulante"),
    "period": Phrase("From {first} to {last}.", "De {first} a {last}."),
    "times": Phrase(
        "Times are in {zone}. Where an airport's clock differs, its time follows in brackets.",
        "Horários em {zone}. Onde a hora do aeroporto é outra, ela segue entre parênteses.",
    ),
    "day": Phrase("Day", "Dia"),
    "programme": Phrase("Programme", "Programação"),
    "with": Phrase("With", "Com"),
    "crew": Phrase("Crew", "Tripulação"),
    "riding": Phrase("riding", "extra"),
    "empty": Phrase("empty", "vago"),
    "totals": Phrase("Totals", "Totais"),
    "hardships": Phrase("Delays and strain", "Atrasos e desgaste"),
    "requests": Phrase("Requests", "Pedidos"),
    "why not more": Phrase("Why not more", "Por que não mais"),
    "pay": Phrase("Pay", "Pagamento"),
    "flight": Phrase("Flight", "Voo"),
    "crew lists": Phrase("Crew lists for {day}", "Tripulações de {day}"),
    "no roster": Phrase("No roster yet", "Ainda sem escala"),
    "cancelled": Phrase("Cancelled", "Cancelado"),
    "changes": Phrase("Changes to the roster of {member}", "Alterações na escala de {member}"),
    "dropped": Phrase("Dropped", "Sai"),
    "added": Phrase("Added", "Entra"),
    "day off taken": Phrase("This published day off is taken.", "Esta folga publicada foi retirada."),
    "called out": Phrase("Called out of {code}: report at {time}.", "Acionado de {code}: apresentação às {time}."),
}
# The names of sheets and columns, which programs read too. In English each is its own key.
HEADINGS = {
    "month (read only)": "mês (somente leitura)",
    "totals": "totais",
    "payroll": "folha de pagamento",
    "about the pay": "sobre a remuneração",
    "about the roster": "sobre a escala",
    "empty seats": "postos vagos",
    "denied requests": "pedidos negados",
    "crew lists": "tripulações",
    "member": "tripulante",
    "name": "nome",
    "base": "base",
    "rank": "função",
    "cost": "custo",
    "note": "nota",
    "block_hours": "horas de voo",
    "work_hours": "horas de trabalho",
    "duties": "jornadas",
    "deadheads": "deslocamentos",
    "nights_away": "noites fora",
    "early_starts": "madrugadas",
    "days_off": "folgas",
    "weekends_off": "fins de semana de folga",
    "requests_denied": "pedidos negados",
    "credit_hours": "horas creditadas",
    "guarantee_hours": "horas garantidas",
    "hours_over_week": "horas além da semana",
    "fixed_pay": "salário fixo",
    "extra_hours": "horas extras",
    "night_premium": "adicional noturno",
    "sunday_premium": "adicional de domingo",
    "per_diems": "diárias",
    "total_pay": "total a receber",
    "ground_time": "tempo em solo",
    "simulator": "simulador",
    "weekly_rest": "descanso semanal remunerado",
    "remuneration": "remuneração total",
    "hotels": "hotéis",
    "tickets": "passagens",
    "id": "id",
    "flight": "voo",
    "route": "trecho",
    "departure": "partida",
    "arrival": "chegada",
    "riding": "extras",
    "cannot_go": "não pode sair",
    "reason": "motivo",
    "date": "data",
    "weight": "peso",
    "request": "pedido",
    "until": "até",
    "granted": "atendido",
    "delay_risk": "risco de atrasos",
    "connection_risk": "risco nas conexões",
    "duty_risk": "risco nas jornadas",
    "rest_risk": "risco nos repousos",
    "strain": "desgaste",
    "backward_starts": "apresentações antecipadas",
    "airport_swaps": "trocas de aeroporto",
    "broken_days_off": "folgas partidas",
    "missing_weekends": "meses sem fim de semana",
    "sleepy_landings": "pousos com sono",
    "poorly_served": "mal atendido",
}


@dataclass(frozen=True)
class Wording:
    codes: Mapping[str, str]  # by activity
    language: str = "en"  # of what crew read
    headings: str = "en"  # the language of the names of sheets and columns

    def say(self, key: str, **facts: object) -> str:
        return WORDS[key].in_language(self.language).format_map(facts)

    def heading(self, name: str) -> str:
        return Phrase(name, HEADINGS[name]).in_language(self.headings)

    def label(self, name: str) -> str:
        """A column's heading as a label on a printed page, in the crew's language."""
        return Phrase(name.replace("_", " "), HEADINGS[name]).in_language(self.language).capitalize()

    def set_aside(self, member: SetAside) -> str:
        in_portuguese = f"Fora da escala: {member.cause_in_portuguese or member.cause}"
        return Phrase(str(member), in_portuguese).in_language(self.language)

    def day(self, day: date) -> str:
        return f"{WEEKDAYS.in_language(self.language).split()[day.weekday()]} {day:%d/%m}"
