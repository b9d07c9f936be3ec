"""Where a search leaves jobs of a few microseconds for a second thread, its *partner*.

A job that the partner has not begun is taken back. So the search never depends on the partner's
being there, and its course is the same whoever does a job.
"""

from typing import NamedTuple

from satswarm.support.arrays import Ints, Longs, Rows, Words
from satswarm.support.instructions import compare_and_swap, read_shared, signed
from satswarm.support.jit import helper

# The places in `Desk.notes`, which fill one cache line. A `SCAN` is of a literal in a row, and
# gives back a size. A `TRY` is of so many uncovered tuples, from a place on.
_JOB, IS_SHARED, SUBJECT, ROW, SIZE = range(5)
NO_JOB, SCAN, TRY, _BEGUN = range(4)


class Desk(NamedTuple):
    """`values` and `scarce` are those of the partner's view of the ledger."""

    notes: Longs
    values: Rows[Words]
    scarce: Rows[Ints]

    def leave(self) -> None:
        """If the partner fails in mid-job, the search must not wait for ever."""
        if self.notes[_JOB] == _BEGUN:
            self.notes[_JOB] = NO_JOB


@helper
def post(desk: Desk, job: int, subject: int) -> None:
    desk.notes[SUBJECT] = subject
    compare_and_swap(desk.notes, _JOB, NO_JOB, job)


@helper
def is_taken_back(desk: Desk, job: int) -> bool:
    """If not, it is done when this returns."""
    if compare_and_swap(desk.notes, _JOB, job, NO_JOB):
        return True
    while read_shared(desk.notes, _JOB) != NO_JOB:
        pass
    return False


@helper
def next_job(desk: Desk) -> int:
    """The partner waits here. It gets `NO_JOB` once the work is no longer shared."""
    while read_shared(desk.notes, IS_SHARED):
        job = signed(read_shared(desk.notes, _JOB))
        if job != NO_JOB and compare_and_swap(desk.notes, _JOB, job, _BEGUN):
            return job
    return NO_JOB


@helper
def hand_in(desk: Desk) -> None:
    compare_and_swap(desk.notes, _JOB, _BEGUN, NO_JOB)
