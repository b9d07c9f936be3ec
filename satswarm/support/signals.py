"""Ctrl-C and SIGTERM, as requests to stop. Only a second Ctrl-C may abandon an answer."""

import math
import signal
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager

STOP_SIGNALS = signal.SIGINT, signal.SIGTERM
CAN_PAUSE = hasattr(signal, "SIGSTOP")
# Their handlers only leave a message for the loop, which cannot read it until the run is over.
_EVENT_LOOPS = ("asyncio", "trio", "uvloop")


class StopHandler:
    """The first signal raises KeyboardInterrupt, unless a search has begun: that is told instead.

    From then on there is an answer to check and print. Later signals change nothing, except a
    second Ctrl-C. One within `echo` seconds of the first is the same, passed on by a wrapper.
    """

    def __init__(self, echo: float = 0) -> None:
        self.listeners: list[Callable[[], object]] = []
        self.has_answer = self.heard = False
        self._echo = echo
        self._abandon_from = math.inf

    def __call__(self, number: int, _: object) -> None:
        is_first, self.heard = not self.heard, True
        for listener in self.listeners:
            listener()
        if number == signal.SIGINT:
            if time.monotonic() >= self._abandon_from:
                raise KeyboardInterrupt
            self._abandon_from = min(self._abandon_from, time.monotonic() + self._echo)
        if is_first and not self.has_answer:
            raise KeyboardInterrupt

    @contextmanager
    def handling(self, numbers: tuple[signal.Signals, ...]) -> Iterator[None]:
        previous = {number: signal.signal(number, self) for number in numbers}
        try:
            yield
        finally:
            for number, handler in previous.items():
                signal.signal(number, handler)


@contextmanager
def stopping_by(listener: Callable[[], object]) -> Iterator[None]:
    """Call `listener` for each signal that would interrupt the program. Blocks may be nested."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    handlers = {number: signal.getsignal(number) for number in STOP_SIGNALS}
    ours = next((h for h in handlers.values() if isinstance(h, StopHandler)), StopHandler())
    ours.has_answer = True
    ours.listeners.append(listener)
    try:
        if ours.heard:
            listener()
        with ours.handling(tuple(n for n, handler in handlers.items() if _interrupts(handler))):
            yield
    finally:
        ours.listeners.remove(listener)


def has_search_begun() -> bool:
    """In a command, whose handler lasts as long as it does."""
    handlers = map(signal.getsignal, STOP_SIGNALS)
    return any(isinstance(handler, StopHandler) and handler.has_answer for handler in handlers)


@contextmanager
def suspending_within(held: Callable[[], AbstractContextManager[object]]) -> Iterator[None]:
    """Ctrl-Z suspends the program inside `held()`, unless that has a handler of its own."""

    def suspend(number: int, _: object) -> None:
        with held():
            signal.signal(number, signal.SIG_DFL)
            signal.raise_signal(number)
            signal.signal(number, suspend)

    is_ours = CAN_PAUSE and threading.current_thread() is threading.main_thread()
    if is_ours := is_ours and signal.getsignal(signal.SIGTSTP) == signal.SIG_DFL:
        signal.signal(signal.SIGTSTP, suspend)
    try:
        yield
    finally:
        if is_ours:
            signal.signal(signal.SIGTSTP, signal.SIG_DFL)


@contextmanager
def blocked() -> Iterator[None]:
    """Hold the signals back from this thread, where the system can."""
    if not hasattr(signal, "pthread_sigmask"):
        yield
        return
    before = signal.pthread_sigmask(signal.SIG_BLOCK, STOP_SIGNALS)
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _interrupts(handler: object) -> bool:
    """Whether `handler` is Python's own or an event loop's. A program's own is left alone."""
    module = getattr(getattr(handler, "func", handler), "__module__", None) or ""
    return handler is signal.default_int_handler or module.partition(".")[0] in _EVENT_LOOPS
