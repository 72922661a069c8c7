"""The checkpoint that `resume=true` goes on from."""

import json
from dataclasses import replace
from pathlib import Path
from typing import Any

from crewsched.islands.checkpoint import Checkpoint, load
from crewsched.model.crew_types import SIMPLE
from crewsched.model.errors import InputError
from crewsched.model.instance import Flight
from crewsched.results.observer import Observer
from crewsched.results.run import Event
from crewsched.runs.tasks import Task, as_first_read
from crewsched.storage.checkpoint_files import CHECKPOINT, SIGNATURE_KEY, read_head, unusable
from crewsched.storage.folders import Folder, LocalFolder
from crewsched.storage.run_folder import checkpoint_folders
from crewsched.storage.signatures import (
    FINGERPRINTS,
    FREE_ON_RESUME,
    RunSignature,
    completed_signature,
    differences,
    fingerprints_of,
    newer_rules,
)

SHOWN_FAULTS = 3
_INPUTS = {"instance_fingerprint": "another instance", "initial_fingerprint": "another initial roster"}
# Fields of flights, airports and members that came in with a setting, and their values in a run that predates it.
_READ_SINCE: dict[str, tuple[dict[str, Any], ...]] = {
    "rules.debrief_international": ({"international": False}, {}, {}),
    "rules.transfer_rest": ({}, {"city": ""}, {}),
    "rules.rolling_year": ({}, {}, {"hours_365_days": 0.0}),
    "rules.max_trip": ({}, {}, {"later_activities": ()}),
    "rules.added_crew": ({"crew_type": SIMPLE}, {"meal": None}, {}),
}


def should_resume(task: Task, out: Folder | None) -> bool:
    """False for an overwrite that was killed before its first checkpoint: the only one there is the earlier run's."""
    settings = task.config.settings()
    return settings.resume and not (out and settings.overwrite and _as_in_its_checkpoint(task, out) is None)


def under_stored_rules(task: Task, out: Folder, observer: Observer) -> Task:
    """A run goes on under the rules that it began with: its rosters may break any that came later."""
    older = _as_in_its_checkpoint(task, out)
    if older is None:  # so that the refusal names only what the user has changed
        folders = checkpoint_folders(out)
        return _as_stored(task, read_head(folders[-1])[SIGNATURE_KEY]) if folders else task
    if lacking := [key.removeprefix("rules.") for key in differences(older.signature, task.signature, FINGERPRINTS)]:
        observer.note(
            f"Warning: {out} began before these rules and goes on without them: {', '.join(lacking)}. "
            "Solve anew for a roster to publish."
        )
    has_holidays = [bool(each.instance.holidays or each.instance.base_holidays) for each in (task, older)]
    if task.config.values["pay"] and has_holidays == [True, False]:
        observer.note(f"Warning: {out} began with no holidays, and goes on without their premiums.")
    return older


def folder_to_resume(out: Folder, signature: RunSignature) -> Folder | None:
    """The folder of this run's checkpoint; failing that, of another run's, which `resumed` will refuse."""
    folders = checkpoint_folders(out)
    own = (each for each in folders if not differences(read_head(each)[SIGNATURE_KEY], signature, FREE_ON_RESUME))
    return next(own, folders[-1] if folders else None)


def resumed(out: Folder, signature: RunSignature, observer: Observer) -> Checkpoint | None:
    folder = folder_to_resume(out, signature)
    if folder is None:
        observer.note(f"{out} has no checkpoint to resume from: starting a new run.")
        return None
    checkpoint = load(folder)
    stored = checkpoint.signature
    wanted = signature["islands.count"]
    islands = len(checkpoint.states)
    faults = [
        _INPUTS.get(key) or f"{key}={json.dumps(completed_signature(stored)[key])}, not {json.dumps(signature[key])}"
        for key in differences(stored, signature, FREE_ON_RESUME)
    ]
    faults += [f"{islands} islands, not {wanted}"] * (wanted not in (None, islands))
    if faults:
        raise unusable(folder, f"it belongs to a run with {'; '.join(faults[:SHOWN_FAULTS])}")
    text = f"Resuming from the checkpoint at {checkpoint.seconds:.0f} s, in epoch {checkpoint.epoch}."
    if stored["stop.seconds"] != signature["stop.seconds"]:
        checkpoint.searched = 0  # a new limit is given in full
    newer = newer_rules(stored)  # kept out of the signature, so that the run can be resumed again
    checkpoint.signature = {key: value for key, value in signature.items() if key.removeprefix("rules.") not in newer}
    checkpoint.events.append(Event(checkpoint.seconds, "resumed", None, text))
    observer.note(text)
    return checkpoint


def latest_run_of(task: Task, parent: Path) -> Folder | None:
    """The newest folder under `parent` with a checkpoint of this task, for a command that named no `out`."""
    for file in sorted(parent.glob(f"*/{CHECKPOINT}"), key=lambda file: file.stat().st_mtime, reverse=True):
        try:
            stored = read_head(LocalFolder(file.parent))[SIGNATURE_KEY]
            if not differences(stored, _as_stored(task, stored).signature, FREE_ON_RESUME):
                return LocalFolder(file.parent)
        except InputError:
            continue
    return None


def _as_in_its_checkpoint(task: Task, out: Folder) -> Task | None:
    """The task as its checkpoint in `out` knew it (see `_as_stored`). None if no checkpoint there is this task's."""
    for stored in (read_head(folder)[SIGNATURE_KEY] for folder in checkpoint_folders(out)):
        older = _as_stored(task, stored)
        if not differences(stored, older.signature, FREE_ON_RESUME):
            return older
    return None


def _with_fields(flight: Flight, fields: dict[str, Any]) -> Flight:
    return replace(flight, seats=flight.simple_seats if "crew_type" in fields else flight.seats, **fields)


def _as_stored(task: Task, stored: RunSignature) -> Task:
    """The task as a stored run knew it: newer rules are off, and input that the run never read is dropped."""
    newer = newer_rules(stored)
    instance = task.instance
    for setting, (flight_fields, airport_fields, member_fields) in _READ_SINCE.items():
        if setting not in stored:
            instance = replace(
                instance,
                flights=tuple(_with_fields(each, flight_fields) for each in instance.flights),
                airports={code: replace(each, **airport_fields) for code, each in instance.airports.items()},
                crew=tuple(replace(each, **member_fields) for each in instance.crew),
            )
    if instance is not task.instance:
        task = Task(task.config, instance, task.replan, fingerprints_of(instance, task.replan))
    values = task.config.values | {"rules": task.config.values["rules"] | newer}
    config = replace(task.config, values=values, unknown_rules=frozenset(newer))
    return as_first_read(replace(task, config=config), stored)
