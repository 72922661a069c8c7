"""What `summarize` prints."""

from collections.abc import Mapping, Sequence
from itertools import takewhile
from typing import Any

from rich import box
from rich.table import Column, Table

from crewsched.cli.display import plain_console
from crewsched.tables.grouping import varying_keys

CLEAR = 0.05  # the p-value under which a difference is told
MOST_TOLD = 10

Rows = Sequence[Mapping[str, Any]]


def print_settings(rows: Rows, comparisons: Rows) -> None:
    """Print a sweep's scores, with only the settings that vary, so that the table fits a terminal."""
    if not rows:
        return
    settings = takewhile(lambda key: key != "runs", rows[0])
    varying = varying_keys(rows)
    keys = [key for key in settings if key == "instance" or key in varying]
    titles = *(key.replace(".", ".\n") for key in keys), "runs", "score:\nleast", "mean", "most", "hyper-\nvolume"
    table = Table(*(Column(title, overflow="fold") for title in titles), box=box.SIMPLE_HEAD, padding=(0, 1, 0, 0))
    for column in table.columns[len(keys) :]:
        column.justify = "right"
        column.no_wrap = True
    for row in rows:
        figures = (f"{row[key]:,.0f}" for key in ("runs", "score_min", "score_mean", "score_max"))
        volume = "" if row["hypervolume_mean"] is None else f"{row['hypervolume_mean']:.3f}"
        table.add_row(*(str(row[key]) for key in keys), *figures, volume)
    plain_console().print(table)
    clear = sorted((each for each in comparisons if each["p_value"] < CLEAR), key=lambda each: each["p_value"])
    for each in clear[:MOST_TOLD]:
        print(_in_words(each, keys))
    if comparisons:
        print(f"{len(clear)} of the {len(comparisons)} paired tests in comparisons.csv have p < {CLEAR}.")


def _in_words(row: Mapping[str, Any], keys: Sequence[str]) -> str:
    where = ", ".join(f"{key}={row[key]}" for key in keys if key != row["key"])
    way, count = ("higher", row["second_higher"]) if row["difference"] > 0 else ("lower", row["second_lower"])
    amount = f"{abs(row['difference']):,.{3 if row['measure'] == 'hypervolume' else 0}f}"
    return (
        f"With {where}, {row['measure']} is {amount} {way} for {row['key']}={row['second']} than for {row['first']} "
        f"({count} of {row['seeds']} seeds, p = {row['p_value']:.3f})."
    )
