"""How a run ends: with an exit status, and at most one line about what went wrong."""

import logging
import signal
import sys
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from ..errors import WwmError
from ..progress import logger

PROGRAM = "spacy-wwm"


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command. The status is 0, 1 for a failure, 2 for wrong usage, or 128 plus the signal that stopped it."""
    arguments = list(sys.argv[1:] if arguments is None else arguments)
    try:
        with _log_on_stderr(), _terminating_cleanly():
            from .app import app

            return app(arguments or ["--help"], prog_name=PROGRAM, standalone_mode=False) or 0
    except KeyboardInterrupt:
        return 128 + signal.SIGINT
    except (WwmError, UnicodeError) as error:
        return _fail(str(error))
    except OSError as error:
        return _fail(f"{error.filename}: {error.strerror}" if error.filename else str(error))
    except Exception as error:
        # A usage error's class is Click's or Typer's own, by Typer's version.
        if not hasattr(error, "format_message"):
            raise
        return _fail(f"{error.format_message().rstrip('.')}. See `{PROGRAM} --help`.", status=2)


def _fail(message: str, status: int = 1) -> int:
    print(f"{PROGRAM}: error:", *filter(None, map(str.strip, message.splitlines())), file=sys.stderr)
    return status


@contextmanager
def _log_on_stderr() -> Iterator[None]:
    """Show each warning once, though a file is read or a component trained more than once."""
    shown: set[str] = set()

    def is_new(record: logging.LogRecord) -> bool:
        new = record.getMessage() not in shown
        shown.add(record.getMessage())
        return new

    handler = logging.StreamHandler(sys.stderr)
    handler.setFormatter(logging.Formatter(f"{PROGRAM}: %(message)s"))
    handler.addFilter(is_new)
    logger.addHandler(handler)
    logger.propagate = False
    try:
        yield
    finally:
        logger.removeHandler(handler)
        logger.propagate = True


@contextmanager
def _terminating_cleanly() -> Iterator[None]:
    """Make SIGTERM unwind the stack, so that scratch files are removed and a local cluster is closed."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    before = signal.signal(signal.SIGTERM, lambda number, _: sys.exit(128 + number))
    try:
        yield
    finally:
        signal.signal(signal.SIGTERM, before)
