"""From a folder of runs to its tables and plots."""

import re
from collections.abc import Sequence
from pathlib import Path

from crewsched.results.observer import Observer
from crewsched.storage.folders import Folder
from crewsched.summaries import plots, tables
from crewsched.summaries.comparisons import comparison_rows
from crewsched.summaries.contributions import contribution_rows
from crewsched.summaries.hypervolumes import scaled_fronts
from crewsched.summaries.run_sets import Row, RunRecord, collect, setting_of, varying_settings
from crewsched.summaries.thesis import Study, studies_of, total_costs
from crewsched.summaries.thesis_page import study_section
from crewsched.tables.grouping import distinguishing_labels, grouped


def summarize(folder: Folder, out: Folder, observer: Observer) -> tuple[list[Row], list[Row]]:
    """Write the tables and plots. Returns the rows of the settings, and of their comparisons."""
    records = collect(folder, observer)
    for sources in dict.fromkeys(record.summary.get("pay_sources") for record in records):
        if sources:
            observer.note(str(sources))
    keys = varying_settings(records)
    studies = studies_of(records, keys)
    groups = tables.by_setting(records, keys)
    fronts = scaled_fronts(records)
    runs = tables.run_rows(records, keys, total_costs(studies), fronts)
    comparisons = list(comparison_rows(groups, keys, runs))
    settings = tables.setting_rows(groups, keys, runs)
    with out.staged() as staging:
        tables.write_table(staging / "runs", runs)
        tables.write_table(staging / "settings", settings)
        tables.write_table(staging / "comparisons", comparisons)
        tables.write_table(staging / "contributions", list(contribution_rows(groups, keys, fronts)))
        _write_plots(staging / "plots", groups, keys)
        if studies:
            _write_thesis(staging / "thesis", studies)
    return settings, comparisons


def _write_plots(folder: Path, groups: Sequence[Sequence[RunRecord]], keys: Sequence[str]) -> None:
    folder.mkdir()
    for number, (instance, alike) in enumerate(grouped(groups, lambda group: group[0].instance).items(), 1):
        labels = distinguishing_labels([setting_of(group[0], keys) for group in alike])
        settings = {label or "all runs": group for label, group in zip(labels, alike)}
        stem = _stem(number, instance)
        plots.plot_spread(folder / f"{stem}-spread.png", instance, settings)
        plots.plot_progress(folder / f"{stem}-progress.png", instance, settings)


def _write_thesis(folder: Path, studies: Sequence[Study]) -> None:
    folder.mkdir()
    sections = ["# The runs by the thesis's section 5.4\n"]
    constructed = []
    evolved = []
    others = distinguishing_labels([study.setting | {"instance": ""} for study in studies])
    for number, (study, label) in enumerate(zip(studies, others), 1):
        title = f"{study.setting['instance']} {label}".strip()
        figure = None
        if study.pairs():
            figure = f"{_stem(number, study.setting['instance'])}-local-search.png"
            plots.plot_local_search(folder / figure, title, study)
        sections.append(study_section(study, title, figure))
        head = study.setting | {"beta1": study.beta1, "beta2": study.beta2}
        constructed += [head | row for row in study.constructed()]
        evolved += [head | row for row in (*study.evolved(True), *study.evolved(False))]
    tables.write_table(folder / "constructed", constructed)
    tables.write_table(folder / "evolved", evolved)
    (folder / "tables.md").write_text("\n".join(sections), "utf-8")


def _stem(number: int, name: str) -> str:
    return f"{number}-{re.sub(r'[^A-Za-z0-9]+', '-', name).strip('-')[:40] or 'instance'}"
