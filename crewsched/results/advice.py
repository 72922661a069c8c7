"""What the choice among the alternatives is, in at most three sentences that a manager can act on."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from crewsched.checker.objectives.declarations import LEADING, Objective, Objectives, is_paid, traded_in, weighed
from crewsched.checker.roster.view import RosterView
from crewsched.checker.verdict import Verdict
from crewsched.model.phrase import Phrase, joined, number

MOST_SENTENCES = 3
MOST_EFFECTS = 3  # in one sentence
LITTLE_MORE = 0.02  # the share of the cheapest roster's cost that counts as only a little more
MUCH_BETTER = 0.3  # the share by which denials or unfairness must fall to count as much better
WORTH_A_WORD = 0.1  # the least relative change in the spread of hours that is mentioned
LEAST_CHANGE = 0.01  # and in any other figure
ABOUT_HALF = (0.45, 0.55)
FAIRNESS = ("inequity", "balance")
IF_IT_MATTERS = {
    **dict.fromkeys(FAIRNESS, Phrase("If fairness matters most", "Se a equidade pesa mais")),
    "requests_denied": Phrase("If requests matter most", "Se os pedidos pesam mais"),
    "crew_used": Phrase("If crew are short", "Se faltam tripulantes"),
    "crew_changes": Phrase("If keeping crews together matters most", "Se manter as tripulações juntas pesa mais"),
    "delay_risk": Phrase("If delays matter most", "Se os atrasos pesam mais"),
    "strain": Phrase("If strain matters most", "Se o desgaste pesa mais"),
}
NAMED = {
    "crew_changes": Phrase("the crew changes", "as trocas de comandante"),
    "delay_risk": Phrase("the delay risk", "o risco de atrasos"),
    "strain": Phrase("the strain", "o desgaste"),
}


class Offer(NamedTuple):
    """The figures of an alternative that the advice mentions."""

    id: str
    objectives: Objectives
    spread: float  # of hours
    counts_requests: bool = True  # each request is granted or not, and weighs 1

    @property
    def cost(self) -> float:
        return weighed(self.objectives, LEADING)

    @property
    def has_pay(self) -> bool:
        return is_paid(self.objectives)


class Effect(NamedTuple):
    gain: float  # below 0 for a loss: in reais or, without worths, as a share
    objective: str
    words: Phrase


def offer_of(name: str, view: RosterView, verdict: Verdict) -> Offer:
    figures = verdict.objectives
    are_plain = all(r.length == 1 == r.weight * m.priority for m in view.instance.crew for r in m.requests)
    return Offer(name, figures, verdict.spread_hours if is_paid(figures) else figures.balance, are_plain)


def advice_on(offers: Sequence[Offer], worths: Mapping[str, float]) -> list[Phrase]:
    """Sentences that compare the offers, of which the first must be the recommended one."""
    chosen, *others = offers
    if not others:
        return [
            Phrase(
                f"{chosen.id} is the only alternative: the search found no other worth its cost.",
                f"{chosen.id} é a única alternativa: a busca não achou outra que valha o seu custo.",
            )
        ]
    sentences = {chosen.id: _on_the_recommended(chosen, offers)}
    for offer, lead in _worth_a_sentence(chosen, others, worths):
        if offer.id not in sentences and len(sentences) < MOST_SENTENCES:
            sentences[offer.id] = _sentence(lead.filled(id=offer.id), chosen, offer, worths)
    return list(sentences.values())


def money(amount: float, has_pay: bool) -> Phrase:
    return joined([*[Phrase("R$", "R$")] * has_pay, number(amount)], " ")


def _on_the_recommended(chosen: Offer, offers: Sequence[Offer]) -> Phrase:
    if chosen.cost <= min(offer.cost for offer in offers):
        text = Phrase(
            "{id} is recommended: it is the cheapest, at {cost}{changes}.",
            "{id} é a recomendada: é a mais barata, por {cost}{changes}.",
        )
    else:
        text = Phrase(
            "{id} is recommended: it is the best value, at {cost}{changes}.",
            "{id} é a recomendada: é a que mais compensa, por {cost}{changes}.",
        )
    has_changes = any(offer.objectives.change_cost for offer in offers)
    changes = Phrase(" with the cost of changes", " com o custo das alterações") if has_changes else ""
    return text.filled(id=chosen.id, cost=money(chosen.cost, chosen.has_pay), changes=changes)


def _worth_a_sentence(
    chosen: Offer, others: Sequence[Offer], worths: Mapping[str, float]
) -> Iterator[tuple[Offer, Phrase]]:
    """The cheapest or else a bargain, and then those that gain most in some objective. Each comes with its lead."""
    cheapest = min(others, key=lambda offer: offer.cost)
    if cheapest.cost < chosen.cost:
        yield cheapest, Phrase("The cheapest, {id},", "A mais barata, {id},")
    elif bargain := _bargain(chosen, others):
        yield bargain, Phrase("{id} is much better for little more: it", "{id} é bem melhor por pouco mais:")
    gains = [(effect, offer) for offer in others for effect in _effects(chosen, offer, worths) if effect.gain > 0]
    told = set()
    for effect, offer in sorted(gains, key=lambda each: (-each[0].gain, each[1].cost)):
        if effect.objective not in told:
            told.add(effect.objective)
            yield offer, joined([IF_IT_MATTERS[effect.objective], Phrase("choose {id}: it", "escolha {id}:")], ", ")


def _bargain(cheapest: Offer, others: Sequence[Offer]) -> Offer | None:
    def gains(offer: Offer) -> list[float]:
        names = "requests_denied", FAIRNESS[not offer.has_pay]
        pairs = ((getattr(cheapest.objectives, name), getattr(offer.objectives, name)) for name in names)
        return [1 - after / before for before, after in pairs if before > 0]

    near = [offer for offer in others if offer.cost <= (1 + LITTLE_MORE) * cheapest.cost]
    better = [offer for offer in near if max(gains(offer), default=0) >= MUCH_BETTER and sum(gains(offer)) > 0]
    return max(better, key=lambda offer: sum(gains(offer)), default=None)


def _sentence(lead: Phrase, before: Offer, after: Offer, worths: Mapping[str, float]) -> Phrase:
    """The price and what goes the same way as it, and then what goes the other way."""
    more = after.cost - before.cost
    price = Phrase("costs {amount} {way} ({share}%)", "custa {amount} a {way} ({share}%)").filled(
        amount=money(abs(more), after.has_pay),
        way=Phrase("more", "mais") if more >= 0 else Phrase("less", "menos"),
        share=number(100 * abs(more) / max(abs(before.cost), 1), 1 if abs(more) >= 1e-3 * before.cost else 2),
    )
    effects = sorted(_effects(before, after, worths), key=lambda each: -abs(each.gain))
    against = [each.words for each in effects if (each.gain > 0) == (more >= 0)][: MOST_EFFECTS - 1]
    along = [each.words for each in effects if (each.gain > 0) != (more >= 0)][:1]
    parts = {"lead": lead, "first": listed([price, *along]), "second": against and listed(against)}
    if against:
        return Phrase("{lead} {first}, but {second}.", "{lead} {first}, mas {second}.").filled(**parts)
    return Phrase("{lead} {first}.", "{lead} {first}.").filled(**parts)


def listed(phrases: Sequence[Phrase]) -> Phrase:
    return Phrase(" and ".join(each.english for each in phrases), " e ".join(each.portuguese for each in phrases))


def _effects(before: Offer, after: Offer, worths: Mapping[str, float]) -> Iterator[Effect]:
    for objective in traded_in(before.objectives)[1:]:
        old, new = (weighed(each.objectives, objective) for each in (before, after))
        if abs(new - old) > LEAST_CHANGE * old and (words := _in_words(objective, before, after)):
            yield Effect((old - new) * worths.get(objective.name, 1 / max(old, new)), objective.name, words)


def _in_words(objective: Objective, before: Offer, after: Offer) -> Phrase | None:
    old, new = (weighed(each.objectives, objective) for each in (before, after))
    change = round(abs(new - old))
    facts = {"count": number(change), "s": "s" * (change > 1)}
    if objective.name in FAIRNESS:
        return _on_fairness(before.spread, after.spread, new < old)
    if objective.name == "requests_denied":
        verb = Phrase("denies", "nega") if new > old else Phrase("grants", "atende")
        unit = "" if before.counts_requests else Phrase(" by weight", " em peso")
        text = Phrase("{verb} {count} more request{s}{unit}", "{verb} mais {count} pedido{s}{unit}")
        return text.filled(verb=verb, unit=unit, **facts) if change else None
    if objective.name == "crew_used":
        way = Phrase("more", "mais") if new > old else Phrase("fewer", "menos")
        return Phrase("uses {count} {way} crew", "usa {count} tripulante{s} a {way}").filled(way=way, **facts)
    verb = Phrase("raises", "aumenta") if new > old else Phrase("cuts", "reduz")
    ends = {"old": number(old, int(not change)), "new": number(new, int(not change))}
    text = Phrase("{verb} {what} from {old} to {new}", "{verb} {what} de {old} para {new}")
    return text.filled(verb=verb, what=NAMED[objective.name], **ends)


def _on_fairness(before: float, after: float, is_fairer: bool) -> Phrase:
    """`before` and `after` are spreads of hours, which say more than inequity does."""
    if abs(after - before) <= WORTH_A_WORD * before or (after < before) != is_fairer:
        fairer = Phrase("shares the work more evenly", "reparte melhor o trabalho")
        return fairer if is_fairer else Phrase("shares the work less evenly", "reparte pior o trabalho")
    if ABOUT_HALF[0] * before <= after <= ABOUT_HALF[1] * before:
        verb = Phrase("halves", "corta pela metade")
    else:
        verb = Phrase("cuts", "reduz") if after < before else Phrase("widens", "aumenta")
    old, new = (number(value, 1 if before >= 1 else 2) for value in (before, after))
    text = Phrase(
        "{verb} the spread of hours from {old} to {new} h", "{verb} a dispersão das horas de {old} para {new} h"
    )
    return text.filled(verb=verb, old=old, new=new)
