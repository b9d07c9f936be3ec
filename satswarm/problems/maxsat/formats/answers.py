"""Solver output in the MaxSAT Evaluation's format, old and new, and its check."""

import json
import math
import re
from fractions import Fraction
from typing import Literal, NamedTuple, cast

import numpy as np

from satswarm.cnf.answers import STATUSES, goes_on, models_in, read_literals, stated_status
from satswarm.cnf.containers import require_whole
from satswarm.cnf.formula import signed_literals
from satswarm.cnf.verify import check_partial
from satswarm.errors import InputError
from satswarm.problems.maxsat.formula import WeightedFormula
from satswarm.support import exact
from satswarm.support.arrays import Bools, Longs
from satswarm.support.exact import Exact
from satswarm.support.textfile import decode_line
from satswarm.support.wording import counted

Status = Literal["optimum", "sat", "unsat", "unknown"]

_MAXSAT_MARK = re.compile(rb'^s +OPTIMUM FOUND|^\{.*"lower_bound"', re.MULTILINE)
# Whatever is meant for a number, well formed or not. Another word after `o` is chatter.
_COST_LINE = re.compile(
    rb"^[ \t]*o[ \t]+([-+.]*[0-9]\S*|[-+]?(?:inf(?:inity)?|nan)\b)", re.MULTILINE | re.IGNORECASE
)
_BITS_LINE = re.compile(rb"^v[ \t]+[01]+[ \t]*$", re.MULTILINE)
# C's printf gives six decimals by %f, and six significant digits by %g.
_PRINTED_DIGITS = 6


class Answer(NamedTuple):
    """What an output claims. `costs` are its `o` lines, and `literals` the last of its `models`."""

    status: Status | None
    costs: list[Exact]
    literals: list[int] | None
    models: int = 0
    as_bits: bool = False


class AnswerCheck(NamedTuple):
    """`fault` is None if the answer stands. `cost` is the true one, if the hard clauses hold."""

    fault: str | None
    cost: Exact | None = None
    values: Bools | None = None
    unmet: Longs | None = None


def value_line(model: list[int]) -> str:
    digits = (np.array(model, np.int64) > 0).view(np.uint8) + ord("0")
    return f"v {digits.tobytes().decode()}".rstrip()


def is_maxsat_output(text: bytes) -> bool:
    """Some SAT solvers print `o` lines too, so those alone are not taken for a sign."""
    return bool(_MAXSAT_MARK.search(text) or (_COST_LINE.search(text) and _BITS_LINE.search(text)))


def cost_claims(text: bytes) -> list[tuple[int, Exact]]:
    """The cost on each `o` line, after the offset in `text` at which it ends."""
    claims = ((line.end(), exact.parse(decode_line(line[1]))) for line in _COST_LINE.finditer(text))
    return [(end, cost) for end, cost in claims if cost is not None]


def parse_answer(text: bytes, name: str, num_variables: int) -> Answer:
    """`v` lines hold a 0 or 1 for each variable, or literals. Other lines are chatter."""
    if text.lstrip().startswith(b"{"):
        return _parse_json(text, name)
    status: Status | None = None
    claims: list[tuple[int, str]] = []
    # The words of the `v` lines, in runs that an `o` or `s` line ends.
    runs: list[list[list[str]]] = [[]]
    last_line = after_status = None
    for number, line in enumerate(map(decode_line, text.split(b"\n")), 1):
        kind, *words = line.lower().split() or [""]
        if kind == "v":
            runs[-1].append(words)
            last_line = number
        elif kind == "o" and _COST_LINE.match(line.encode()):
            claims.append((number, words[0]))
            runs.append([])
        elif kind == "s" and (stated := stated_status(words)):
            status, after_status = stated, after_status or len(runs)
            runs.append([])
    costs = [cost for _, claim in claims if (cost := exact.parse(claim)) is not None]
    if last_line is None:
        return Answer(status, costs, None)
    if claims and exact.parse(claims[-1][1]) is None:
        raise InputError(f"{name}: line {claims[-1][0]}: {claims[-1][1][:40]!r} is not a cost")
    # RC2 ends a list of models with an empty `v` line.
    runs = [[row for row in run if row] for run in runs]
    if after_status and _is_split(runs[after_status - 1], runs[after_status], num_variables):
        runs[after_status - 1 : after_status + 1] = [runs[after_status - 1] + runs[after_status]]
    if not (runs := list(filter(None, runs))):
        return Answer(status, costs, [], 1)
    literals, count = _last_model(runs[-1], num_variables, f"{name}: line {last_line}")
    return Answer(status, costs, literals, len(runs) - 1 + count, _is_bits(runs[-1], num_variables))


def check_answer(formula: WeightedFormula, answer: Answer) -> AnswerCheck:
    """A model may leave variables out; a soft clause with none of its literals then costs.

    It may also go on past the last variable, as solvers print those of their own encodings too.
    """
    literals, count = answer.literals, formula.num_variables
    if literals is None:
        return AnswerCheck("it gives no model")
    if answer.status == "unsat":
        return AnswerCheck("it gives a model, and says that there is none")
    used = max(int(abs(part.literals).max(initial=0)) for part in (formula.hard, formula.soft))
    if answer.as_bits and len(literals) < used:
        return AnswerCheck(
            f"it has {counted(len(literals), 'value')} for {counted(count, 'variable')}"
        )
    try:
        require_whole(literals, "a model's literals")
        if len(literals) > count:
            own = [literal for literal in literals if abs(literal) <= count]
            literals = own if len(own) >= count else literals
        values, known, unmet = check_partial(formula.hard, literals)
    except InputError as error:
        return AnswerCheck(str(error))
    if unmet.size:
        fault = f"false hard clauses: {len(unmet)} of {formula.hard.num_clauses}"
        return AnswerCheck(fault, values=values, unmet=unmet)
    cost = formula.cost_of_false(values, known)
    if answer.costs and not _stands_for(answer.costs[-1], cost, formula):
        claim = f"it claims cost {exact.text(answer.costs[-1]):.60}"
        return AnswerCheck(f"{claim}, and its model costs {exact.text(cost)}", cost, values)
    return AnswerCheck(None, cost, values)


def _stands_for(claim: Exact, cost: Exact, formula: WeightedFormula) -> bool:
    """With decimal weights a solver may add in floating point, and round what it prints."""
    if claim == cost or formula.denominator == 1:
        return claim == cost
    magnitude = math.floor(math.log10(cost.numerator or 1) - math.log10(cost.denominator))
    usual_places = min(_PRINTED_DIGITS, max(0, _PRINTED_DIGITS - 1 - magnitude))
    places = max(usual_places, exact.decimal_places(claim.denominator) or 0)
    slack = Fraction(1, 2 * 10**places) + Fraction(cost * (formula.soft.num_clauses + 1), 1 << 53)
    # However large the cost, rounding must not hide a whole clause.
    lightest = Fraction(formula.numerators[formula.numerators > 0].min(), formula.denominator)
    error = abs(Fraction(claim - cost))
    return error <= slack and error < lightest / 2


def _is_split(before: list[list[str]], after: list[list[str]], num_variables: int) -> bool:
    """Whether the `v` lines on the two sides of the `s` line hold one model."""
    if not (before and after):
        return False
    if _is_bits(before + after, num_variables):
        return all(
            sum(len("".join(row)) for row in side) < num_variables for side in (before, after)
        )
    try:
        return goes_on(*([read_literals(row, "") for row in side] for side in (before, after)))
    except InputError:
        return False


def _last_model(rows: list[list[str]], num_variables: int, where: str) -> tuple[list[int], int]:
    """The last model on a run of `v` lines, and how many there are."""
    if not _is_bits(rows, num_variables):
        models = models_in([read_literals(row, where) for row in rows]) or [[]]
        return models[-1], len(models)
    strings = [""]
    for row in rows:
        if len(strings[-1]) >= max(1, num_variables):
            strings.append("")
        strings[-1] += "".join(row)
    if len(strings) > 1 and len(strings[-1]) < num_variables:  # The end of a long, wrapped model.
        strings.pop()
    digits = np.frombuffer(strings[-1].encode(), np.uint8)
    return signed_literals(digits == ord("1")), len(strings)


def _is_bits(rows: list[list[str]], num_variables: int) -> bool:
    """Zeros and ones are digits unless they can be a partial list of literals, such as `10 0`."""
    words = [word for row in rows for word in row]
    if any(word.strip("01") for word in words):
        return False
    if sum(map(len, words)) == num_variables or (len(words) > 1 and words[-1] != "0"):
        return True
    literals = words[:-1] if words[-1] == "0" else words
    in_range = all(word[0] == "1" and int(word[:10]) <= num_variables for word in literals)
    return not in_range or len(set(literals)) < len(literals)


def _parse_json(text: bytes, name: str) -> Answer:
    try:
        fields = json.loads(text, parse_float=str)
        model = None if fields["model"] is None else list(fields["model"])
        costs = [] if fields["cost"] is None else [exact.parse(str(fields["cost"]))]
        if None in costs:
            raise ValueError
        status = STATUSES.get(str(fields.get("status")))
        return Answer(status, cast(list[Exact], costs), model, model is not None)
    except (ValueError, KeyError, TypeError, RecursionError):
        raise InputError(f"{name}: this is not the JSON of `satswarm maxsat --json`") from None
