"""The files that a run leaves."""

import json
import platform
import secrets
import shutil
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict, replace
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import Any

import yaml

from crewsched.checker.objectives.declarations import OBJECTIVES, new_columns_last
from crewsched.checker.objectives.guaranteed_pay import guaranteed_pay
from crewsched.checker.objectives.hardships import Hardships
from crewsched.checker.rules.seat_rules import grounded_flights
from crewsched.checker.verdict import details_of, figures_of, hardships_in
from crewsched.config.pay_sets import as_choice, is_same_pay
from crewsched.config.reading import Config
from crewsched.config.rule_sets import renewed, with_the_rest_off
from crewsched.instances.carried import write_with_carried
from crewsched.model.errors import InputError
from crewsched.model.instance import Instance
from crewsched.results.labels import labels_of
from crewsched.results.run import THESIS_TERMS, Run
from crewsched.storage.checkpoint_files import CHECKPOINT
from crewsched.storage.folders import KEPT_PREFIX, UNFINISHED_OVERWRITE, Folder, LocalFolder
from crewsched.storage.run_files import PAGE, RECORD, RUN_FILES, SUMMARY, edited_files, incoming, move_in
from crewsched.storage.solved_under import rules_cell, write_roster
from crewsched.tables.writing import write_csv

FORMAT_VERSION = 1
DENIED_HEADER = ("crew", "date", "weight", "reason", "kind", "until", "value", "granted", "cause")


@contextmanager
def claimed(out: Folder, overwrite: bool, resume: bool) -> Iterator[None]:
    """Make sure, before any time is spent, that the folder can be written and that nothing in it will be lost."""
    with out.held():
        move_in(out)  # finish the move that a killed run had begun
        names = out.names()
        held = [name for name in (CHECKPOINT, *RUN_FILES) if name in names]
        can_resume = bool(checkpoint_folders(out))
        if "instance" in held and not {SUMMARY, CHECKPOINT, RECORD} & names:
            raise InputError(f"out={out} has a folder 'instance' that is no run's copy; choose another out")
        if held and not overwrite and not (resume and can_resume):
            ways = "resume=true to go on with it, or overwrite=true" if can_resume else "overwrite=true"
            lacks = " and no checkpoint to resume from" * resume
            raise InputError(f"out={out} already holds a run ({held[-1]}){lacks}; choose another folder, or add {ways}")
        if held and not overwrite and (edited := edited_files(out)):
            raise InputError(
                f"{out / edited[0]} has been changed since the run wrote it, and going on would replace it. "
                f"Rename it, or add overwrite=true, which first moves changed files to a folder {KEPT_PREFIX}<time>"
            )
        out.refuse_open_files(held)
        yield


def holds_run(out: Folder) -> bool:
    return bool({CHECKPOINT, *RUN_FILES} & out.names())


def checkpoint_folders(out: Folder) -> list[Folder]:
    """The folders that hold a checkpoint: that of an unfinished overwrite first, and then `out` itself."""
    unfinished = [out / UNFINISHED_OVERWRITE] * (UNFINISHED_OVERWRITE in out.names())
    return [folder for folder in (*unfinished, out) if CHECKPOINT in folder.names()]


def write_run(
    out: Folder, instance: Instance, config: Config, run: Run, page: str, checkpoint: Folder | None = None
) -> Folder | None:
    """Write the run, with the checkpoint from the folder `checkpoint` if given. Returns where displaced files went.

    If `out` cannot be written after all, the run goes to another folder, which the error names.
    """
    try:
        return _write_whole(out, instance, config, run, page, checkpoint)
    except InputError as error:
        name = f"rescued-{time.strftime('%Y%m%d-%H%M%S')}-{secrets.token_hex(2)}"
        rescue = Path(f"{out.path.resolve()}-{name}") if isinstance(out, LocalFolder) else Path("runs", name)
        try:
            with LocalFolder(rescue).held():
                _write_whole(LocalFolder(rescue), instance, config, run, page, None)
        except InputError:
            raise error from None
        raise InputError(f"{error}. The new run is in {rescue} instead") from None


def _write_whole(
    out: Folder, instance: Instance, config: Config, run: Run, page: str, checkpoint: Folder | None
) -> Folder | None:
    with incoming(out) as folder:
        _write_files(folder, instance, config, run)
        (folder / PAGE).write_text(page, "utf-8")
        (folder / "instance").mkdir()
        write_with_carried(folder / "instance", _with_its_figures(instance, config))
        if checkpoint and CHECKPOINT in checkpoint.names():
            with checkpoint.copied(CHECKPOINT) as copy:
                shutil.copyfile(copy, folder / CHECKPOINT)
    return move_in(out)


def _with_its_figures(instance: Instance, config: Config) -> Instance:
    """The instance with the run's rules and pay. Equal pay stays as written, since it is part of the fingerprint."""
    pay = as_choice(config.values["pay"])
    rules = with_the_rest_off(renewed(config.shown["rules"]))
    return replace(instance, rules=rules, pay=instance.pay if is_same_pay(pay, instance.pay) else pay)


def _write_files(folder: Path, instance: Instance, config: Config, run: Run) -> None:
    (folder / "alternatives").mkdir()
    cell = rules_cell(renewed(config.shown["rules"]))
    for choice in run.choices:
        write_roster(folder / "alternatives" / f"{choice.id}.csv", choice.view.roster, instance.horizon, cell)
    shutil.copyfile(folder / "alternatives" / f"{run.choices[0].id}.csv", folder / "roster.csv")
    labels = labels_of([choice.verdict.objectives for choice in run.choices], run.choices[0].view.worths)
    rows = [
        new_columns_last(
            {"id": choice.id, **figures_of(choice.verdict), "island": choice.island, "label": "|".join(names)}
            | {"set_aside": "|".join(each.crew for each in run.set_aside)}
            | details_of(choice.verdict)
        )
        | hardships_in(choice.verdict)
        for choice, names in zip(run.choices, labels)
    ]
    write_csv(folder / "alternatives.csv", list(rows[0]), (row.values() for row in rows))
    seats = (
        (each.flight_id, each.seat, each.reason, int(each.proven), int(each.cannot_go), int(each.unavoidable))
        for each in run.empty_seats
    )
    write_csv(folder / "uncovered.csv", ("flight_id", "seat", "reason", "proven", "cannot_go", "unavoidable"), seats)
    broken = (
        (each.crew, each.rule, each.time, each.limit, each.actual, each.article, each.sentence.english)
        for each in run.choices[0].verdict.violations
    )
    header = "crew", "rule", "time", "limit", "actual", "article", "sentence"
    write_csv(folder / "frozen_violations.csv", header, broken)
    denials = (
        (d.crew, d.first, d.weight, d.reason, d.request.kind, d.last, d.request.value, round(d.granted, 4), d.cause)
        for d in run.denials
    )
    write_csv(folder / "denied.csv", DENIED_HEADER, denials)
    view = run.choices[0].view
    hardships = ((member.id, *own.hardships.rounded()) for member, own in zip(view.instance.crew, view.accounts))
    write_csv(folder / "hardships.csv", ("crew", *Hardships._fields), hardships)
    text = instance.horizon.text
    shifts = ((s.base, s.rank, s.kind, text(s.start), text(s.end), s.count) for s in run.shortfalls)
    write_csv(folder / "shortfall.csv", ("base", "rank", "kind", "start", "end", "missing"), shifts)
    write_csv(folder / "set_aside.csv", ("crew", "cause"), ((each.crew, each.cause) for each in run.set_aside))
    values = config.shown
    (folder / "config.yaml").write_text(yaml.safe_dump(values, sort_keys=False, allow_unicode=True), "utf-8")
    _write_progress(folder / "progress.parquet", run, {"config": values, "versions": _versions(), **run.fingerprints})
    (folder / "summary.json").write_text(json.dumps(summary_of(instance, config, run), indent=2) + "\n", "utf-8")


def progress_of(run: Run) -> list[dict[str, Any]]:
    return [
        {"epoch": s.epoch, "seconds": s.seconds, "island": s.island, "generation": s.generation}
        | asdict(s.objectives)
        | {f"thesis_{term}": value for term, value in s.fittest.items()}
        for s in run.snapshots
    ]


def _write_progress(path: Path, run: Run, origin: dict[str, Any]) -> None:
    """The metadata holds the run's settings, versions and fingerprints, so the file is usable without its folder."""
    import pyarrow
    import pyarrow.parquet

    whole = pyarrow.int64()
    real = pyarrow.float64()
    columns = {"epoch": whole, "seconds": real, "island": whole, "generation": whole}
    columns |= {objective.name: whole if objective.is_count else real for objective in OBJECTIVES}
    columns |= {f"thesis_{term}": real for term in THESIS_TERMS}
    schema = pyarrow.schema(new_columns_last(columns))
    schema = schema.with_metadata({key: json.dumps(value, default=str) for key, value in origin.items()})
    with path.open("wb") as file:
        pyarrow.parquet.write_table(pyarrow.Table.from_pylist(progress_of(run), schema), file)


def summary_of(instance: Instance, config: Config, run: Run) -> dict[str, Any]:
    best = run.choices[0]
    pay = best.view.costs.pay
    return {
        "format_version": FORMAT_VERSION,
        "instance": instance.name,
        **run.fingerprints,
        "rules": config.values["rules"]["name"],
        "algorithm": config.values["algorithm"]["name"],
        "seed": config.values["seed"],
        "recommended": best.id,
        **asdict(best.verdict.objectives),
        "lower_bound": run.bound and run.bound.score,
        "gap": None if run.gap is None else round(run.gap, 5),
        "unfillable_seats": run.bound and run.least_empty,
        **({"thesis": best.thesis} if best.thesis else {}),
        "stopped_by": run.stopped_by,
        "seconds": round(run.seconds, 1),
        "waiting_share": round(run.waiting_share, 4),
        "islands": [asdict(island) for island in run.islands],
        "events": [asdict(event) for event in run.events],
        "versions": _versions(),
        "set_aside": [asdict(each) for each in run.set_aside],
        **details_of(best.verdict),
        "pay": pay and pay.name,
        "pay_sources": pay and pay.sources(instance.ranks).english,
        "flights_short": len({each.flight_id for each in best.verdict.empty_seats}),
        "flights_that_cannot_go": len(grounded_flights(best.verdict.empty_seats, instance)),
        "frozen_violations": len(best.verdict.violations),
        "history": "given" if instance.has_history else "none" if instance.starts_rested else "missing",
        "assumed_rested": len(best.verdict.assumed_rested),
        "assumption": best.verdict.assumption and best.verdict.assumption.english,
        "guaranteed_pay": round(sum(guaranteed_pay(best.view).values()), 2) if pay and best.view.initial else None,
        **hardships_in(best.verdict),
    }


@cache
def _versions() -> dict[str, str]:
    libraries = ("crewsched", "ray", "numba", "numpy", "pyarrow", "highspy", "pulp", "hydra-core")
    return {"python": platform.python_version()} | {name: version(name) for name in libraries}
