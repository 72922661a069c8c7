"""Plain names for the alternatives."""

from collections.abc import Mapping, Sequence

from crewsched.checker.objectives.declarations import LEADING, TRADED, Objectives, traded_in, weighed
from crewsched.model.phrase import Phrase
from crewsched.results.front import compromise_scores

CHEAPEST = "cheapest"
COMPROMISE = Phrase("best compromise", "melhor meio-termo")
RECOMMENDED = Phrase("recommended", "recomendada")
LABELS = (*dict.fromkeys(objective.best for objective in TRADED if objective.best), COMPROMISE, RECOMMENDED)


def labels_of(alternatives: Sequence[Objectives], worths: Mapping[str, float]) -> list[list[str]]:
    """Each alternative's labels. The first is the recommended one, and is labelled so unless it is the cheapest."""
    labels: list[list[str]] = [[] for _ in alternatives]
    for objective in traded_in(alternatives[0]):
        ranked = [(weighed(each, objective), weighed(each, LEADING)) for each in alternatives]
        if objective.best and (min(ranked)[0] < max(ranked)[0] or objective is LEADING):
            labels[ranked.index(min(ranked))].append(objective.best.english)
    if len(alternatives) > 2:
        labels[int(compromise_scores(alternatives, worths).argmin())].append(COMPROMISE.english)
    if weighed(alternatives[0], LEADING) > min(weighed(each, LEADING) for each in alternatives):
        labels[0].append(RECOMMENDED.english)
    return labels
