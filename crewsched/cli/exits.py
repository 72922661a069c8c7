"""Exit codes, and the message that goes with each fault."""

import sys

from crewsched.config.paths import censored
from crewsched.model.errors import InputError, NoLegalRosterError, RunFailedError

ILLEGAL = 1
BAD_INPUT = 2
NO_LEGAL_ROSTER = 3
FAILED = 4
INTERRUPTED = 130


def told(error: BaseException, prefix: str = "") -> int:
    match error:
        case InputError():
            message = str(error)
            code = BAD_INPUT
        case NoLegalRosterError():
            message = str(error)
            code = NO_LEGAL_ROSTER
        case RunFailedError():
            message = str(error)
            code = FAILED
        case KeyboardInterrupt():
            message = "interrupted"
            code = INTERRUPTED
        case _:
            message = f"a fault in crewsched: {error!r}; run it without -m for the details"
            code = FAILED
    print(f"crewsched: {censored(prefix + message)}", file=sys.stderr)
    return code
