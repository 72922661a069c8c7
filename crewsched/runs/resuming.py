"""The checkpoint that `resume=true` goes on from."""

import json
from pathlib import Path

from crewsched.islands.checkpoint import Checkpoint, load
from crewsched.model.errors import InputError
from crewsched.results.observer import Observer
from crewsched.results.run import Event
from crewsched.storage.checkpoint_files import CHECKPOINT, SIGNATURE_KEY, read_head, unusable
from crewsched.storage.folders import Folder, LocalFolder
from crewsched.storage.signatures import FREE_ON_RESUME, RunSignature, differences

SHOWN_FAULTS = 3
_INPUTS = {"instance_fingerprint": "another instance", "initial_fingerprint": "another initial roster"}


def resumed(out: Folder, signature: RunSignature, observer: Observer) -> Checkpoint | None:
    if CHECKPOINT not in out.names():
        observer.note(f"{out} has no checkpoint to resume from: starting a new run.")
        return None
    checkpoint = load(out)
    stored = checkpoint.signature
    wanted = signature["islands.count"]
    islands = len(checkpoint.states)
    faults = [
        _INPUTS.get(key) or f"{key}={json.dumps(stored[key])}, not {json.dumps(signature[key])}"
        for key in differences(stored, signature, FREE_ON_RESUME)
    ]
    faults += [f"{islands} islands, not {wanted}"] * (wanted not in (None, islands))
    if faults:
        raise unusable(out, f"it belongs to a run with {'; '.join(faults[:SHOWN_FAULTS])}")
    text = f"Resuming from the checkpoint at {checkpoint.seconds:.0f} s, in epoch {checkpoint.epoch}."
    if stored["stop.seconds"] != signature["stop.seconds"]:
        checkpoint.searched = 0  # a new limit is given in full
    checkpoint.signature = signature
    checkpoint.events.append(Event(checkpoint.seconds, "resumed", None, text))
    observer.note(text)
    return checkpoint


def latest_run_of(signature: RunSignature, parent: Path) -> Folder | None:
    """For a command that named no `out`."""
    for file in sorted(parent.glob(f"*/{CHECKPOINT}"), key=lambda file: file.stat().st_mtime, reverse=True):
        try:
            if not differences(read_head(LocalFolder(file.parent))[SIGNATURE_KEY], signature, FREE_ON_RESUME):
                return LocalFolder(file.parent)
        except InputError:
            continue
    return None
