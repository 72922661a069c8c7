"""What the alternatives offer for their money, in sentences that a manager can act on."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from crewsched.checker.objectives.declarations import LEADING, is_paid, weighed
from crewsched.checker.objectives.requests import denied_requests
from crewsched.checker.roster.view import RosterView
from crewsched.checker.verdict import Verdict
from crewsched.model.phrase import Phrase, joined, number

LITTLE_MORE = 0.02  # the share of the cheapest roster's cost that counts as only a little more
MUCH_BETTER = 0.3  # the share by which denials or unfairness must fall to count as much better
WORTH_A_WORD = 0.1  # the least relative change in the spread of hours that is mentioned
ABOUT_HALF = (0.45, 0.55)


class Offer(NamedTuple):
    """The figures of an alternative that the advice mentions."""

    id: str
    cost: float
    denied: int  # the number of requests denied
    spread: float  # of hours
    unfairness: float  # `inequity` with pay, and otherwise `balance`
    crew_used: int
    has_pay: bool
    change_cost: float = 0  # a re-plan's, which is part of `cost`


def offer_of(name: str, view: RosterView, verdict: Verdict) -> Offer:
    figures = verdict.objectives
    has_pay = is_paid(figures)
    denied = sum(len(denied_requests(timeline)) for timeline in view.timelines)
    fairness = (verdict.spread_hours, figures.inequity) if has_pay else (figures.balance, figures.balance)
    return Offer(name, weighed(figures, LEADING), denied, *fairness, figures.crew_used, has_pay, figures.change_cost)


def advice_on(offers: Sequence[Offer]) -> list[Phrase]:
    """Sentences that compare the offers, of which the first must be the recommended one."""
    chosen, *others = offers
    if not others:
        return [
            Phrase(
                f"{chosen.id} is the only alternative: the search found no other worth its cost.",
                f"{chosen.id} é a única alternativa: a busca não achou outra que valha o seu custo.",
            )
        ]
    cheapest = min(offers, key=lambda offer: offer.cost)
    told = {chosen, cheapest}
    sentences = [_on_the_recommended(chosen, cheapest)]
    if cheapest is chosen and (bargain := _bargain(chosen, others)):
        told.add(bargain)
        lead = Phrase(f"{bargain.id} is much better for little more", f"{bargain.id} é bem melhor por pouco mais")
        sentences.append(_sentence(lead, chosen, bargain))
    extremes = (
        (min(offers, key=lambda offer: offer.unfairness), "is the fairest", "é a mais equilibrada"),
        (min(offers, key=lambda offer: (offer.denied, offer.cost)), "grants most requests", "atende mais pedidos"),
    )
    for offer, english, portuguese in extremes:
        if offer not in told:
            told.add(offer)
            lead = Phrase(f"{offer.id} {english}. Against {chosen.id}", f"{offer.id} {portuguese}. Ante {chosen.id}")
            sentences.append(_sentence(lead, chosen, offer))
    if any(offer.change_cost for offer in told):
        sentences.append(
            Phrase("These amounts include the cost of changes.", "Esses valores incluem o custo das alterações.")
        )
    return sentences


def money(amount: float, has_pay: bool) -> Phrase:
    return joined([*[Phrase("R$", "R$")] * has_pay, number(amount)], " ")


def _on_the_recommended(chosen: Offer, cheapest: Offer) -> Phrase:
    cost = money(chosen.cost, chosen.has_pay)
    if cheapest is chosen:
        return Phrase(
            f"{chosen.id} is recommended: it is the cheapest, at {cost.english}.",
            f"{chosen.id} é a recomendada: é a mais barata, por {cost.portuguese}.",
        )
    lead = Phrase(
        f"{chosen.id} is recommended, at {cost.english}. Against the cheapest, {cheapest.id}",
        f"{chosen.id} é a recomendada, por {cost.portuguese}. Ante a mais barata, {cheapest.id}",
    )
    return _sentence(lead, cheapest, chosen)


def _bargain(cheapest: Offer, others: Sequence[Offer]) -> Offer | None:
    def gains(offer: Offer) -> list[float]:
        pairs = (cheapest.denied, offer.denied), (cheapest.unfairness, offer.unfairness)
        return [1 - after / before for before, after in pairs if before > 0]

    near = [offer for offer in others if offer.cost <= (1 + LITTLE_MORE) * cheapest.cost]
    better = [offer for offer in near if max(gains(offer), default=0) >= MUCH_BETTER and sum(gains(offer)) > 0]
    return max(better, key=lambda offer: sum(gains(offer)), default=None)


def _sentence(lead: Phrase, before: Offer, after: Offer) -> Phrase:
    more = after.cost - before.cost
    amount = money(abs(more), after.has_pay)
    share = number(100 * abs(more) / max(abs(before.cost), 1), 1)
    price = Phrase(
        f"{amount.english} {'more' if more >= 0 else 'less'} ({share.english}%)",
        f"{amount.portuguese} a {'mais' if more >= 0 else 'menos'} ({share.portuguese}%)",
    )
    *first, last = list(_effects(before, after)) or [Phrase("changes little else", "pouco mais altera")]
    effects = [
        f"{', '.join(each[language] for each in first)} {word} " * bool(first) + last[language]
        for language, word in enumerate(("and", "e"))
    ]
    return Phrase(*(f"{start}: {cost} {effect}." for start, cost, effect in zip(lead, price, effects)))


def _effects(before: Offer, after: Offer) -> Iterator[Phrase]:
    if change := after.denied - before.denied:
        count = number(abs(change))
        plural = "s" * (abs(change) > 1)
        yield Phrase(
            f"{'denies' if change > 0 else 'grants'} {count.english} more request{plural}",
            f"{'nega' if change > 0 else 'atende'} mais {count.portuguese} pedido{plural}",
        )
    if abs(after.spread - before.spread) > WORTH_A_WORD * before.spread:
        yield _on_the_spread(before.spread, after.spread)
    elif after.has_pay and after.unfairness < before.unfairness:
        yield Phrase("shares the work more evenly", "reparte melhor o trabalho")
    if not after.has_pay and (change := after.crew_used - before.crew_used):
        yield Phrase(
            f"uses {abs(change)} {'more' if change > 0 else 'fewer'} crew",
            f"usa {abs(change)} tripulante{'s' * (abs(change) > 1)} a {'mais' if change > 0 else 'menos'}",
        )


def _on_the_spread(before: float, after: float) -> Phrase:
    if ABOUT_HALF[0] * before <= after <= ABOUT_HALF[1] * before:
        verb = Phrase("halves", "corta pela metade")
    else:
        verb = Phrase("cuts", "reduz") if after < before else Phrase("widens", "aumenta")
    old, new = (number(value, 1 if before >= 1 else 2) for value in (before, after))
    return Phrase(
        f"{verb.english} the spread of hours, from {old.english} to {new.english} h",
        f"{verb.portuguese} a dispersão das horas, de {old.portuguese} para {new.portuguese} h",
    )
