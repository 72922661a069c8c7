"""The checkpoint that `resume=true` goes on from."""

import json
from pathlib import Path

from crewsched.files.checkpoint_files import CHECKPOINT, read_head, unusable
from crewsched.files.config import Config
from crewsched.files.folders import Folder, LocalFolder
from crewsched.files.recipes import FREE_ON_RESUME, Recipe, differences, fingerprints_of, recipe_of
from crewsched.files.replans import read_replan
from crewsched.islands.checkpoint import Checkpoint, load
from crewsched.model.errors import InputError
from crewsched.model.instance import Instance
from crewsched.model.observer import Observer
from crewsched.model.run import Event

_INPUTS = {"instance_fingerprint": "another instance", "initial_fingerprint": "another initial roster"}


def resumed(out: Folder, recipe: Recipe, observer: Observer) -> Checkpoint | None:
    if CHECKPOINT not in out.names():
        observer.note(f"{out} has no checkpoint to resume from: starting a new run.")
        return None
    checkpoint = load(out)
    stored, wanted, islands = checkpoint.recipe, recipe["islands.count"], len(checkpoint.states)
    faults = [
        _INPUTS.get(key) or f"{key}={json.dumps(stored[key])}, not {json.dumps(recipe[key])}"
        for key in differences(stored, recipe, FREE_ON_RESUME)
    ]
    faults += [f"{islands} islands, not {wanted}"] * (wanted not in (None, islands))
    if faults:
        raise unusable(out, f"it belongs to a run with {'; '.join(faults[:3])}")
    text = f"Resuming from the checkpoint at {checkpoint.seconds:.0f} s, in epoch {checkpoint.epoch}."
    if stored["stop.seconds"] != recipe["stop.seconds"]:
        checkpoint.searched = 0  # a new limit is given in full
    checkpoint.recipe = recipe
    checkpoint.events.append(Event(checkpoint.seconds, "resumed", None, text))
    observer.note(text)
    return checkpoint


def latest_run_of(instance: Instance, config: Config, parent: Path) -> Folder | None:
    """For a command that named no `out`."""
    recipe = recipe_of(config.values, fingerprints_of(instance, read_replan(config, instance, Observer())))
    for file in sorted(parent.glob(f"*/{CHECKPOINT}"), key=lambda file: file.stat().st_mtime, reverse=True):
        try:
            if not differences(read_head(LocalFolder(file.parent))["recipe"], recipe, FREE_ON_RESUME):
                return LocalFolder(file.parent)
        except InputError:
            continue
    return None
