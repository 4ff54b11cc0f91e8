"""Work that cannot be interrupted safely: it runs in a fork, or the interrupt waits for it."""

from __future__ import annotations

import os
import signal
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from multiprocessing import Pipe
from typing import TypeVar

from cysignals.pysignals import changesignal
from sage.interfaces.quit import invalidate_all

Result = TypeVar("Result")


@contextmanager
def interrupts_deferred() -> Iterator[None]:
    """Let Ctrl-C and alarms take effect only after a short piece of work in the main thread.

    To block the signals would not do, since another thread would then receive them.
    """
    received: list[int] = []

    def note(number: int, frame: object) -> None:
        received.append(number)

    try:
        with changesignal(signal.SIGINT, note), changesignal(signal.SIGALRM, note):
            yield
    finally:
        for number in received:
            signal.raise_signal(number)


def in_child_process(task: Callable[[], Result]) -> Result:
    """Return the result of a task, or raise its error, from a fork of this process.

    An interrupt ends the child and harms nothing here. Sage's ``fork`` would swallow an alarm,
    and the workers of a pool may not start a ``multiprocessing.Process``.
    """
    reader, writer = Pipe(duplex=False)
    # Python would drop an interrupt that came while it runs its hooks after a fork.
    mask = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT, signal.SIGALRM])
    try:
        # Python warns if there are other threads, as in any notebook. The child runs nothing of
        # theirs, and if it should hang on one of their locks, an interrupt still ends it.
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", DeprecationWarning)
            child = os.fork()
    except OSError:
        signal.pthread_sigmask(signal.SIG_SETMASK, mask)
        raise
    if not child:
        try:
            reader.close()
            invalidate_all()  # The programs that Sage has started go on serving the parent.
            writer.send((task(), None))
        except Exception as error:
            writer.send((None, error))
        finally:
            os._exit(0)
    try:
        signal.pthread_sigmask(signal.SIG_SETMASK, mask)
        writer.close()
        result, failure = reader.recv()
    except EOFError:
        raise RuntimeError(
            "the process for this work has died, perhaps for lack of memory; try a smaller case"
        ) from None
    finally:
        os.kill(child, signal.SIGKILL)
        os.waitpid(child, 0)
        reader.close()
    if failure:
        raise failure
    return result
