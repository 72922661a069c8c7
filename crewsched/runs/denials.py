"""Why each request was not granted further: what is wrong with the best trade of trips that would grant more."""

import math
from dataclasses import replace
from functools import cached_property

import numpy as np

from crewsched.checker.explanations import denials as causes
from crewsched.checker.explanations.denials import Denial, denials_of
from crewsched.checker.roster.view import RosterView
from crewsched.checker.rules.member_rules import avoidable_violations
from crewsched.checker.rules.rule_words import IN_PORTUGUESE
from crewsched.kernel.data.layout import CHANGE_COST, COST, DELAY_RISK, REQUESTS_DENIED, SEATS, STRAIN, Lines
from crewsched.kernel.data.lines import legs_of, set_legs
from crewsched.kernel.data.records import Array, Records
from crewsched.kernel.evaluator.evaluate import is_legal
from crewsched.kernel.packing.packed import Packed, lines_of
from crewsched.kernel.packing.unpack import member_rows
from crewsched.model.horizon import HOUR
from crewsched.model.phrase import Phrase, joined, number
from crewsched.model.timer import Timer
from crewsched.results.advice import listed, money
from crewsched.results.observer import Observer
from crewsched.runs.derive_days_off import packed_as_it_stands
from crewsched.search.hybrid.objective.scalarisation import LEAST_SPREAD
from crewsched.search.measures import fair_shares, loads_of, spreads_of
from crewsched.search.request_trades import Trade, legal_trades, new_trade_finder

ROUNDING = 1e-6
LEAST_AMOUNT = 0.5  # that is shown as a cost
# Without pay nothing has a worth. These only rank the trades: by requests, then cost, then fairness.
RANKING = {"requests_denied": 1e6, "inequity": 1e-3, "delay_risk": 0, "strain": 0}
WORDS = {
    "fixed": Phrase("That cannot be moved.", "Isso não pode ser mudado."),
    "on call": Phrase("Its place on call would be empty.", "Essa vaga de plantão ficaria aberta."),
    "own rule": Phrase("Granting more would break {rule}.", "Atender mais violaria a regra de {rule}."),
    "their rule": Phrase(
        "The nearest trade would make a colleague break {rule}.",
        "A troca mais próxima faria um colega violar a regra de {rule}.",
    ),
    "no rest": Phrase(
        "No trip from the base with that layover leaves the rest that the rules ask.",
        "Nenhuma viagem da base com esse pernoite deixa o repouso que as regras exigem.",
    ),
    "empty": Phrase(
        "No colleague at the base can take that work, so seats would be empty: {seats}.",
        "Nenhum colega da base pode assumir esse trabalho, e ficariam postos vagos: {seats}.",
    ),
    "no trip": Phrase(
        "No trip from the base does, and one only for the layover would cost at least {amount}.",
        "Nenhuma viagem da base pernoita, e uma só para isso custaria ao menos {amount}.",
    ),
    "colleague": Phrase(
        "The best trade would grant a weight of {gain}, but deny {loss} of a colleague's requests.",
        "A melhor troca atenderia um peso de {gain}, mas negaria {loss} dos pedidos de um colega.",
    ),
    "own request": Phrase(
        "The best trade would grant a weight of {gain}, but deny {loss} of the member's other requests.",
        "A melhor troca atenderia um peso de {gain}, mas negaria {loss} dos outros pedidos do tripulante.",
    ),
    "cost": Phrase("The best trade would cost {amount}.", "A melhor troca custaria {amount}."),
    "worth": Phrase(
        "The best trade would cost {amount}, counting the worth of {losses}.",
        "A melhor troca custaria {amount}, contando o valor de {losses}.",
    ),
    "uneven": Phrase("The best trade would share the work less evenly.", "A melhor troca repartiria pior o trabalho."),
    "free": Phrase(
        "A trade with {colleague} would grant more, at no net cost.",
        "Uma troca com {colleague} atenderia mais, sem custo líquido.",
    ),
    "no trade": Phrase(
        "No trade with one colleague grants more within the rules.",
        "Nenhuma troca com um só colega atende mais dentro das regras.",
    ),
}
LOSSES = {
    "delay_risk": Phrase("more delay risk", "mais risco de atrasos"),
    "strain": Phrase("more strain", "mais desgaste"),
    "inequity": Phrase("a less even share of the work", "uma divisão menos justa do trabalho"),
}
Cause = tuple[str, Phrase]


class Explainer:
    """Explains the denials of rosters of one instance. It packs them only if some denial needs a look at trades."""

    def __init__(self, first: RosterView, observer: Observer, packed: Packed | None = None) -> None:
        self.first = first
        self.observer = observer
        self.given = packed

    @cached_property
    def packed(self) -> Packed:
        free = dict.fromkeys(("changed_member", "changed_leg", "day_off_taken"), 0)
        view = replace(self.first, costs=self.first.costs.model_copy(update=free))
        return self.given or packed_as_it_stands(view, self.observer)[1]

    def denials_in(self, view: RosterView, timer: Timer) -> tuple[Denial, ...]:
        """Once the time is up, a denial says only what is in the way."""
        found = []
        trades = None
        for who in (who for who, account in enumerate(view.accounts) if min(account.granted, default=1) < 1):
            for denial in denials_of(view.timelines[who], view.frozen_until):
                if denial.cause in (causes.FIXED, causes.EMPTY_SEAT):
                    denial = _because(
                        denial, denial.cause, WORDS["fixed" if denial.cause == causes.FIXED else "on call"]
                    )
                elif not timer.is_up:
                    trades = trades or _Trades(view, self.packed)
                    denial = _because(denial, *trades.cause_of(who, denial))
                found.append(denial)
        return tuple(found)


def _because(denial: Denial, cause: str, sentence: Phrase) -> Denial:
    return replace(denial, cause=cause, why=joined([denial.why, sentence], ". "))


class _Trades:
    def __init__(self, view: RosterView, packed: Packed) -> None:
        self.view = view
        self.packed = packed
        self.problem = problem = packed.problem
        self.lines: Lines = lines_of(packed, view.roster)
        self.is_legal = np.array([is_legal(problem, self.lines, who) for who in range(len(self.lines))])
        self.finder = new_trade_finder()
        self.worths = view.worths or RANKING
        loads = loads_of(self.lines)
        shares = fair_shares(problem, loads)
        self.excess = (loads - shares).T  # by member: their hours, early works and nights away beyond a fair share
        parts = np.array([1, view.costs.fairness.early, view.costs.fairness.away])
        counted = max(1, np.count_nonzero(problem.members["days_available"]))
        self.slopes = parts / (counted * np.maximum(LEAST_SPREAD, spreads_of(problem, loads, shares)))

    def cause_of(self, who: int, denial: Denial) -> Cause:
        trades = legal_trades(self.problem, self.finder, self.lines, who, denial.number, self.is_legal)
        return self._of_the_best(who, trades) if len(trades) else self._of_the_nearest(who, denial)

    def _of_the_best(self, who: int, trades: Records[Trade]) -> Cause:
        terms = trades["terms"]
        rises = {
            "delay_risk": terms[:, DELAY_RISK],
            "strain": terms[:, STRAIN],
            "inequity": self._unevenness(who, trades),
        }
        losses = {name: self.worths[name] * rise for name, rise in rises.items()}
        amounts = terms[:, COST] + terms[:, CHANGE_COST] + sum(losses.values())
        best = int((amounts + self.worths["requests_denied"] * terms[:, REQUESTS_DENIED]).argmin())
        trade = trades[best]
        denied = trade["gain"] + terms[best, REQUESTS_DENIED]
        if denied > ROUNDING and self.worths["requests_denied"] * denied > amounts[best]:
            is_theirs = 2 * trade["theirs_denied"] >= denied
            weights = {
                "gain": _weight(trade["gain"]),
                "loss": _weight(trade["theirs_denied"] if is_theirs else denied - trade["theirs_denied"]),
            }
            if is_theirs:
                return causes.COLLEAGUE, WORDS["colleague"].filled(**weights)
            return causes.OWN_REQUEST, WORDS["own request"].filled(**weights)
        if amounts[best] >= LEAST_AMOUNT:
            named = [LOSSES[name] for name, loss in losses.items() if loss[best] >= LEAST_AMOUNT]
            amount = money(amounts[best], bool(self.view.costs.pay))
            return causes.COST, WORDS["worth" if named else "cost"].filled(amount=amount, losses=listed(named))
        if not self.view.costs.pay and rises["inequity"][best] > ROUNDING:
            return causes.COST, WORDS["uneven"]
        return causes.NO_CAUSE, WORDS["free"].filled(colleague=self.view.instance.crew[trade["other"]].id)

    def _unevenness(self, who: int, trades: Records[Trade]) -> Array:
        """By trade: the rise in `inequity`, to first order."""
        moved = np.column_stack([trades["block"] / HOUR, trades["early"], trades["nights"]])
        return (moved * (self.excess[who] - self.excess[trades["other"]] + moved)) @ self.slopes

    def _of_the_nearest(self, who: int, denial: Denial) -> Cause:
        """No legal trade grants more."""
        query = self.finder.query
        dropped = query["dropped"]
        if dropped["penalty"] == 0:
            seats = np.count_nonzero(legs_of(self.lines[who])[dropped["low"] : dropped["high"]] % SEATS)
            nearest = self._broken_rule(who, query["declined"], is_own=False)
            return causes.EMPTY_SEAT, joined([WORDS["empty"].filled(seats=seats), *filter(None, [nearest])], " ")
        for trade, is_own in ((dropped, True), (query["declined"], False), (query["barred"], True)):
            if sentence := self._broken_rule(who, trade, is_own):
                return causes.RULE, sentence
        if denial.request.kind != "layover" or not self.is_legal[who]:
            return causes.RULE, WORDS["no trade"]
        if query["offers"]:
            return causes.RULE, WORDS["no rest"]
        place = self.packed.places.city.get(denial.request.airport)
        hotels = self.problem.overnight[self.problem.members[who]["seat"]]
        hotel = hotels.min() if place is None else hotels[place]
        return causes.COST, WORDS["no trip"].filled(amount=money(hotel, bool(self.view.costs.pay)))

    def _broken_rule(self, who: int, trade: Trade, is_own: bool) -> Phrase | None:
        """The checker names the rule that this trade breaks, for the member or else for their colleague."""
        if trade["penalty"] == math.inf:
            return None
        other = who if trade["other"] < 0 else int(trade["other"])
        sides = [(who, trade["low"], trade["high"]), (other, trade["start"], trade["stop"])]
        (taker, low, high), (giver, start, stop) = sides if is_own else sides[::-1]
        own = self.lines[taker].copy()
        legs = legs_of(own)
        set_legs(self.lines[taker], np.sort([*legs[:low], *legs[high:], *legs_of(self.lines[giver])[start:stop]]))
        timeline = replace(self.view.timelines[taker], rows=tuple(member_rows(self.packed, self.lines, taker)))
        self.lines[taker] = own
        for found in avoidable_violations(timeline, self.view.frozen_until):
            return WORDS["own rule" if is_own else "their rule"].filled(
                rule=Phrase(found.rule, IN_PORTUGUESE[found.rule])
            )
        return None


def _weight(weight: float) -> Phrase:
    return number(weight, 0 if abs(weight - round(weight)) < ROUNDING else 2)
