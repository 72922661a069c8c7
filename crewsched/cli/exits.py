"""Exit codes, and the message that goes with each fault."""

import sys

from crewsched.model.errors import InputError, NoLegalRosterError, RunFailedError

ILLEGAL, BAD_INPUT, NO_LEGAL_ROSTER, FAILED, INTERRUPTED = 1, 2, 3, 4, 130


def told(error: BaseException, prefix: str = "") -> int:
    match error:
        case InputError():
            message, code = str(error), BAD_INPUT
        case NoLegalRosterError():
            message, code = f"no legal roster exists:\n{error}", NO_LEGAL_ROSTER
        case RunFailedError():
            message, code = str(error), FAILED
        case KeyboardInterrupt():
            message, code = "interrupted", INTERRUPTED
        case _:
            message, code = f"a fault in crewsched: {error!r}; run it without -m for the details", FAILED
    print(f"crewsched: {prefix}{message}", file=sys.stderr)
    return code
