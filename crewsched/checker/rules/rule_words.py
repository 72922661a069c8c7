"""Each rule's name for people who read Portuguese. In English it keeps the name that programs know."""

from crewsched.checker.rules.member_rules import MEMBER_RULES
from crewsched.checker.rules.rulebook import LimitRule
from crewsched.model.roster import Violation

# A LimitRule is not listed: its name is made from its label.
_NAMES = {
    "continuity": "continuidade",
    "ends_away": "término fora da base",
    "min_connection": "conexão mínima",
    "max_connection": "tempo máximo em solo",
    "crew_type": "tipo de tripulação",
    "unacclimatised_duties": "jornadas sem aclimatação",
    "max_standby_and_duty": "sobreaviso somado à jornada",
    "work_in_leave": "trabalho durante a licença",
    "standby_length": "duração do sobreaviso",
    "reserve_length": "duração da reserva",
    "late_finish": "término noturno",
    "early_hours_in_a_row": "madrugadas em dias seguidos",
    "early_hours_168": "madrugadas em 168 h",
    "early_duties_in_a_row": "madrugadas em jornadas seguidas",
    "morning_after_early": "manhã após duas madrugadas",
    "after_four_early": "jornadas após quatro madrugadas",
    "off_before_rest_ends": "folga antes do fim do repouso",
    "off_away_from_base": "folga fora da base",
    "weekend_off": "fim de semana de folga",
    "single_day_off": "condições da monofolga",
    "max_single_days_off": "limite de monofolgas",
    "undefined_day": "dia sem programação definida",
    "duty_buffer": "margem da jornada",
    "rest_buffer": "margem do repouso",
    "connection_buffer": "margem da conexão",
    "qualification": "habilitação",
    "over_covered": "tripulantes além dos postos",
    "conflict": "incompatibilidade",
}
IN_PORTUGUESE = _NAMES | {
    rule.name: f"{'mínimo' if rule.scale.is_least else 'limite'} de {rule.label.portuguese.lower()}"
    for rule in MEMBER_RULES
    if isinstance(rule, LimitRule)
}


def violation_in_portuguese(found: Violation) -> str:
    return f"{IN_PORTUGUESE[found.rule]} ({found.time})"
