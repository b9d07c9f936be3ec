"""What a run tells its user on the way, through the logger `satswarm`, which is slow to import."""

import functools

quiet = False


def warn(message: str) -> None:
    import logging

    logging.getLogger("satswarm").warning(message)


warn_once = functools.cache(warn)


def notify(message: str) -> None:
    """Once, and unless `quiet` is set. It is news of a wait, and of no fault."""
    if not quiet:
        warn_once(message)


def cause_of(error: Exception) -> str:
    return "there is not enough memory" if isinstance(error, MemoryError) else str(error)
