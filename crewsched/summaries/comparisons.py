"""Whether two settings differ by more than their seeds do."""

import math
from collections.abc import Iterator, Mapping, Sequence
from itertools import combinations

import numpy as np
from scipy.special import stdtrit

from crewsched.summaries.run_sets import Row, RunRecord, setting_of

CONFIDENCE = 0.95
COMPARED = ("score", "least_score", "hypervolume")
DECIMALS = 6


def interval(values: Sequence[float]) -> tuple[float | None, float | None]:
    """For the mean, by Student's t. One value gives none."""
    count = len(values)
    if count < 2:
        return None, None
    error = stdtrit(count - 1, (1 + CONFIDENCE) / 2) * np.std(values, ddof=1) / math.sqrt(count)
    return round(float(np.mean(values) - error), DECIMALS), round(float(np.mean(values) + error), DECIMALS)


def comparison_rows(groups: Sequence[Sequence[RunRecord]], keys: Sequence[str], runs: Sequence[Row]) -> Iterator[Row]:
    """For each two settings of an instance that differ in one key alone, over the seeds that both have."""
    run_named = {row["run"]: row for row in runs}
    settings = [setting_of(group[0], keys) for group in groups]
    by_seed = [{record.summary["seed"]: run_named[record.name] for record in group} for group in groups]
    for first, second in combinations(range(len(groups)), 2):
        differing = [key for key, value in settings[first].items() if settings[second][key] != value]
        if len(differing) != 1 or differing == ["instance"]:
            continue
        [key] = differing
        head = settings[first] | {key: None, "key": key, "first": settings[first][key], "second": settings[second][key]}
        for measure in COMPARED:
            if differences := _differences(by_seed[first], by_seed[second], measure):
                yield head | {"measure": measure} | _paired_test(differences)


def _differences(first: Mapping[int, Row], second: Mapping[int, Row], measure: str) -> list[float]:
    pairs = [(first[seed][measure], second[seed][measure]) for seed in first if seed in second]
    return [other - one for one, other in pairs if one is not None and other is not None]


def _paired_test(differences: Sequence[float]) -> Row:
    """Wilcoxon's signed-rank test, on both sides. It leaves out the seeds on which the two tie."""
    from scipy.stats import wilcoxon

    untied = [each for each in differences if each]
    low, high = interval(differences)
    return {
        "seeds": len(differences),
        "difference": round(float(np.mean(differences)), DECIMALS),
        "difference_low": low,
        "difference_high": high,
        "second_higher": sum(each > 0 for each in untied),
        "second_lower": sum(each < 0 for each in untied),
        "p_value": round(float(wilcoxon(untied).pvalue), DECIMALS) if untied else 1.0,
    }
