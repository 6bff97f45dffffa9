"""Testing a notebook's answers, so that a fault is charged only where it is made.

A test that falls short is run again with model answers standing in for the earlier answers that
it calls, in each combination, and the best result counts. This is done whether or not those
answers lost marks. Otherwise a wrong one, which gets a stand-in, could earn more than a right one
that returns 7.0 where its caller needs 7.
"""

import ast
import copy
import inspect
import time
from collections.abc import Callable, Container, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property, wraps
from itertools import chain, combinations
from typing import Any

from olp_course._assignment import Assignment, Question
from olp_course._running.namespace import Namespace
from olp_course._student.checks import CaseResult, run_test

RUNS_INSIDE_ANSWERS = True  # so `own_work` does not take our wrappers for borrowed work
_RETRY_SECONDS = 20  # of processor time, after which no further combination is begun for a test


@dataclass
class _EarlierAnswers:
    """The names of the answers to the questions before this one."""

    names: list[str] = field(default_factory=list)
    faulty: set[str] = field(default_factory=set)  # their question lost marks
    forfeited: set[str] = field(default_factory=set)  # it hung, crashed or called on olp


@dataclass(frozen=True)
class _Run:
    outcome: CaseResult
    excuses: list[str]  # what was changed in the student's favour


class Examiner:
    """Runs an assignment's tests on a namespace. `begin` is told of each run before it starts."""

    def __init__(
        self,
        assignment: Assignment,
        space: Namespace,
        begin: Callable[[str], None] = lambda test: None,
    ) -> None:
        self._assignment = assignment
        self._space = space
        self._begin = begin
        self._tests: dict[str, Any] = {}
        sources = [case.source for case in assignment.cases]
        exec(assignment.preamble + "\n".join(sources), self._tests)

    def outcomes(
        self, known: Mapping[str, CaseResult], assisted: Container[str] = ()
    ) -> Iterator[tuple[str, CaseResult]]:
        """Run each test that is not `known`. A later outcome of a test replaces an earlier one.

        An `assisted` question has stopped a worker before, so it has all its stand-ins at once.
        """
        self._space.restore_answers()
        results = dict(known)
        for position, question in enumerate(self._assignment.questions):
            earlier = self._earlier_answers(position, results)
            for case in question.cases:
                if case.name in known:
                    continue
                for outcome in self._improving(question, case.name, earlier, assisted):
                    results[case.name] = outcome
                    yield case.name, outcome

    def _earlier_answers(self, position: int, results: Mapping[str, CaseResult]) -> _EarlierAnswers:
        questions = self._assignment.questions
        earlier = _EarlierAnswers()
        for question in questions[:position]:
            taken = [*earlier.names, *questions[position].names]
            names = [name for name in question.names if name not in taken]
            outcomes = [results[case.name] for case in question.cases]
            earlier.names += names
            if any(outcome.credit < 1 for outcome in outcomes):
                earlier.faulty.update(names)
            if any(outcome.forfeits for outcome in outcomes):
                earlier.forfeited.update(names)
        return earlier

    def _improving(
        self, question: Question, test: str, earlier: _EarlierAnswers, assisted: Container[str]
    ) -> Iterator[CaseResult]:
        """The first outcome of a test, and then each that is better."""
        always = set(earlier.names) if question.name in assisted else earlier.forfeited
        called = {name for name in earlier.names if self._may_be_called_unseen(name)}
        best = self._run(test, earlier, always, called)
        yield self._noted(question, best)

        deadline = time.process_time() + _RETRY_SECONDS
        tried = [] if self._space.overwritten else [always]
        while best.outcome.credit < 1 and time.process_time() < deadline:
            # A stand-in may let the test get further, and call answers that it had not reached.
            choices = (always | subset for subset in _subsets(called - always, earlier.faulty))
            stand_ins = next((choice for choice in choices if choice not in tried), None)
            if stand_ins is None:
                return
            tried.append(stand_ins)
            run = self._run(test, earlier, stand_ins, called, self._space.lost_functions())
            if run.outcome.credit > best.outcome.credit:
                best = run
                yield self._noted(question, best)
            elif not best.outcome.passed and stand_ins and stand_ins == called & earlier.faulty:
                # Both fail, and this one's hint is about the question's own fault.
                best = run
                yield best.outcome

    def _run(
        self,
        test: str,
        earlier: _EarlierAnswers,
        stand_ins: set[str],
        called: set[str],
        restored: Mapping[str, Any] = {},
    ) -> _Run:
        """Run a test once, and add the earlier answers that it calls to `called`."""
        replacements = dict(restored)
        used: set[str] = set()
        for name in earlier.names:
            own = self._space.names.get(name)
            if name in stand_ins and name in self._models:
                replacements[name] = _watched(self._models[name], name, used)
            elif name in stand_ins and inspect.isfunction(own):  # an early bundle has no models
                replacements[name] = _watched(_on_copies(own), name, used)
            elif inspect.isfunction(own):
                replacements[name] = _watched(own, name, used)

        self._begin(test)
        with self._space.replacing(replacements):
            outcome = run_test(self._tests[test], self._space.names)
        called |= used
        excuses = [self._excuse(name, earlier) for name in sorted(used & stand_ins)]
        if not excuses:
            steps = self._space.overwritten
            excuses = [f"`{name}` is overwritten in {steps[name]}" for name in restored]
        return _Run(outcome, excuses)

    def _may_be_called_unseen(self, name: str) -> bool:
        """Only a plain function is watched, and not one that is missing, or compiled by Numba."""
        return name in self._models and not inspect.isfunction(self._space.names.get(name))

    def _excuse(self, name: str, earlier: _EarlierAnswers) -> str:
        if name not in self._models:
            return f"your `{name}` changes its caller's array in place"
        if name in earlier.faulty:
            return f"your `{name}` has a fault, so the model answer stood in for it"
        return f"the model answer stood in for your `{name}`, which does not suit its caller here"

    def _noted(self, question: Question, run: _Run) -> CaseResult:
        """Tell the student, and the instructor, if a run owes its credit to a stand-in."""
        if not (run.excuses and run.outcome.passed):
            return run.outcome
        note = f"Not charged here: {'; '.join(run.excuses)}."
        self._space.notes.append(f"{question.name}: {note}")
        return replace(run.outcome, message=f"{run.outcome.message} {note}".strip())

    @cached_property
    def _models(self) -> dict[str, Callable[..., Any]]:
        names: dict[str, Any] = {"__name__": "model"}
        for statement in ast.parse(self._assignment.model).body:
            with suppress(Exception):  # it may use something that an experiment made
                exec(compile(ast.Module([statement], []), "<model>", "exec"), names)
        return {name: value for name, value in names.items() if inspect.isfunction(value)}


def _subsets(names: set[str], likeliest: set[str]) -> Iterator[set[str]]:
    """Each subset of the names: first the `likeliest`, and then the others from the smallest up."""
    by_size = (combinations(sorted(names), size) for size in range(len(names) + 1))
    return chain([names & likeliest], map(set, chain.from_iterable(by_size)))


def _watched(function: Callable[..., Any], name: str, called: set[str]) -> Callable[..., Any]:
    @wraps(function)
    def watched(*arguments: Any, **options: Any) -> Any:
        called.add(name)
        return function(*arguments, **options)

    return watched


def _on_copies(function: Callable[..., Any]) -> Callable[..., Any]:
    @wraps(function)
    def on_copies(*arguments: Any, **options: Any) -> Any:
        return function(*copy.deepcopy(arguments), **copy.deepcopy(options))

    return on_copies
