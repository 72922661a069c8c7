"""A study as Markdown: the like of the thesis's tables 5.6-5.11, and its claims beside what was found."""

from collections.abc import Iterator, Sequence
from statistics import fmean, median

from crewsched.summaries.run_sets import Row
from crewsched.summaries.tables import markdown_table, plain_markdown
from crewsched.summaries.thesis import Study
from crewsched.tables.grouping import grouped

# Each column's title and format. All but the last four describe the best solution of the row's runs.
_COLUMNS = {
    "stj": ("STJ", "{}"),
    "crossover": ("crossover", "{}"),
    "total_cost_min": ("total cost", "{:,.2f}"),
    "crew": ("crew", "{:.0f}"),
    "penalty": ("penalty", "{:.0f}"),
    "cost": ("cost", "{:,.0f}"),
    "deviation": ("deviation", "{:.2f}"),
    "generation": ("generation", "{:,}"),
    "seconds": ("seconds", "{:.0f}"),
    "above_best": ("above the best", "{:,.2%}"),
    "runs": ("runs", "{}"),
    "total_cost_mean": ("mean", "{:,.2f}"),
    "total_cost_max": ("maximum", "{:,.2f}"),
    "variation": ("variation", "{:.2%}"),
}


def study_section(study: Study, title: str, figure: str | None) -> str:
    parts = [
        f"## {plain_markdown(title)}",
        f"beta1 = {study.beta1:,.0f} and beta2 = {study.beta2:.6g}. Each row gives its best solution, and then the "
        "mean and the maximum of its runs' total costs. The variation is the maximum's share above the mean.",
        markdown_table(("the thesis found", "these runs"), list(_claims(study))),
        "### Constructed solutions (tables 5.6, 5.8 and 5.10)",
        _table(study.constructed()),
    ]
    for has_local_search, heading in ((True, "Evolved (tables 5.7, 5.9 and 5.11)"), (False, "Without local search")):
        if rows := study.evolved(has_local_search):
            parts += [f"### {heading}", _table(rows)]
    if figure:
        parts += ["### Local search (figures 5.1 and 5.2)", f"![Total cost by generation]({figure})"]
    return "\n\n".join(parts) + "\n"


def _table(rows: Sequence[Row]) -> str:
    keys = [key for key in _COLUMNS if key in rows[0]]
    return markdown_table(
        [_COLUMNS[k][0] for k in keys], [[_COLUMNS[k][1].format(row[k]) for k in keys] for row in rows]
    )


def _claims(study: Study) -> Iterator[tuple[str, str]]:
    rows = study.evolved(True) or study.evolved(False)
    trials = [trial for trial in study.trials if trial.has_local_search == rows[0]["local_search"]]
    best, best_built = (min(row["total_cost_min"] for row in table) for table in (rows, study.constructed()))
    own = [_saving(study.total(trial.final), study.total(trial.curve[0])) for trial in trials]
    yield (
        "The best solution costs about 30% less than the best constructed one",
        f"{_saving(best, best_built):.1%} less. Each run against its own start: {_mean_and_median(own)}",
    )
    if savings := [_saving(study.total(one.final), study.total(other.final)) for one, other in study.pairs()]:
        counts = f"better in {sum(each > 1e-9 for each in savings)}, worse in {sum(each < -1e-9 for each in savings)}"
        reached = [median(trial.final.generation for trial in side) for side in zip(*study.pairs())]
        speed = f"The final solution comes at generation {reached[0]:,.0f}, against {reached[1]:,.0f} (medians)"
        yield (
            "Local search takes about 13% off the best run",
            f"{savings[0]:.1%}. Over {len(savings)} pairs: {_mean_and_median(savings)}; {counts}. {speed}",
        )
    means = {
        stj: fmean(row["total_cost_mean"] for row in each) for stj, each in grouped(rows, lambda r: r["stj"]).items()
    }
    yield "STJ-E1 is the worst", "Mean total cost: " + _in_order(means, "{:,.2f}")
    groups = grouped(rows, lambda row: row["crossover"])
    variations = {crossover: max(row["variation"] for row in each) for crossover, each in groups.items()}
    yield "CA-MP and CA-UP vary least between seeds", "Largest variation: " + _in_order(variations, "{:.2%}")


def _saving(cost: float, reference: float) -> float:
    return 1 - cost / reference if reference else 0.0


def _mean_and_median(shares: Sequence[float]) -> str:
    return f"mean {fmean(shares):.1%}, median {median(shares):.1%}"


def _in_order(figures: dict[str, float], form: str) -> str:
    return ", ".join(f"{name} {form.format(figures[name])}" for name in sorted(figures, key=figures.__getitem__))
