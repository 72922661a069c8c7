"""The plots, drawn without a screen."""

import textwrap
import warnings
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from itertools import accumulate
from pathlib import Path
from statistics import fmean

from matplotlib import rc_context
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import StrMethodFormatter

from crewsched.summaries.run_sets import RunRecord
from crewsched.summaries.thesis import Study

SCORE = "score: cost and the price of empty seats"
# The most settings that get a row, or a colour, of their own. Those with the best mean score are chosen.
MOST_ROWS = 60
MOST_COLOURS = 10
LONGEST_LABEL = 80  # characters in one line of a label
_NUMBERS = "{x:,.10g}"

Settings = Mapping[str, Sequence[RunRecord]]  # by label


def plot_spread(path: Path, title: str, settings: Settings) -> None:
    labels = _best_first(settings)[:MOST_ROWS]
    with _axes(path, f"{title}: each run, and the mean of each setting", 1.6 + 0.27 * len(labels)) as axes:
        for row, label in enumerate(labels):
            scores = _scores(settings[label])
            axes.plot(sorted(scores), [row] * len(scores), "o-", color="C0", alpha=0.45, markersize=5)
            axes.plot(fmean(scores), row, "|", color="black", markersize=12, markeredgewidth=2)
        axes.set_yticks(range(len(labels)), map(_short, labels), fontsize=8)
        axes.set(xlabel=SCORE, ylim=(len(labels) - 0.5, -0.5))
        axes.xaxis.set_major_formatter(StrMethodFormatter(_NUMBERS))
        axes.locator_params("x", nbins=6)


def plot_progress(path: Path, title: str, settings: Settings) -> None:
    with _axes(path, f"{title}: the best score of each run", 6) as axes:
        legend = {}
        for rank, label in enumerate(_best_first(settings)):
            colour, layer = (f"C{rank}", 3) if rank < MOST_COLOURS else ("0.85", 2)
            for record in settings[label]:
                seconds = [row["seconds"] for row in record.progress]
                best = accumulate(map(record.score_of, record.progress), min)
                [line] = axes.step(seconds, list(best), where="post", color=colour, zorder=layer, linewidth=1)
                legend[_short(label) if rank < MOST_COLOURS else "other settings"] = line
        axes.set(xlabel="seconds", ylabel=SCORE)
        axes.yaxis.set_major_formatter(StrMethodFormatter(_NUMBERS))
        axes.figure.legend(legend.values(), legend.keys(), loc="outside lower center", fontsize=8)


def plot_local_search(path: Path, title: str, study: Study) -> None:
    """The thesis's figures 5.1 and 5.2: the best run with local search, against the same run without."""
    pair = study.pairs()[0]
    best = f"STJ-{pair[0].stj}, {pair[0].crossover}, seed {pair[0].record.summary['seed']}"
    with _axes(path, f"{title}: {best}, from {study.total(pair[0].curve[0]):,.2f}", 4) as axes:
        # Scale to the final penalty: one more uncovered flight would flatten the rest of the curve.
        penalty = max(trial.final.penalty for trial in pair)
        shown = [study.total(each) for trial in pair for each in trial.curve if each.penalty <= penalty]
        margin = max(0.05 * (max(shown) - min(shown)), 1)
        axes.set_ylim(min(shown) - margin, max(shown) + margin)
        for trial, label, dashes in zip(pair, ("with local search", "without"), ("-", "--")):
            generations = [each.generation for each in trial.curve]
            totals = [study.total(each) for each in trial.curve]
            axes.plot(generations, totals, dashes, label=label)
        axes.set(xlabel="generation", ylabel="total cost (expression 4.6)")
        for axis in (axes.xaxis, axes.yaxis):
            axis.set_major_formatter(StrMethodFormatter(_NUMBERS))
        axes.legend()


@contextmanager
def _axes(path: Path, title: str, inches_high: float) -> Iterator[Axes]:
    """Users' names are not read as mathematics, and a letter that the font lacks is no cause for a warning."""
    with rc_context({"text.parse_math": False, "text.usetex": False}), warnings.catch_warnings():
        warnings.simplefilter("ignore")
        figure = Figure(figsize=(9, inches_high), layout="constrained")
        axes = figure.subplots()
        axes.grid(alpha=0.3)
        figure.suptitle(textwrap.shorten(title, 120), fontsize=11)
        yield axes
        figure.savefig(path, dpi=100, metadata={"Software": None})


def _scores(records: Sequence[RunRecord]) -> list[float]:
    return [record.score_of(record.summary) for record in records]


def _best_first(settings: Settings) -> list[str]:
    return sorted(settings, key=lambda label: fmean(_scores(settings[label])))


def _short(label: str) -> str:
    return textwrap.fill(label[: 2 * LONGEST_LABEL], LONGEST_LABEL)
