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
from itertools import combinations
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
    called: set[str]  # the earlier answers that the test was seen to call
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
        self, known: Mapping[str, CaseResult], with_all_stand_ins: Container[str] = ()
    ) -> Iterator[tuple[str, CaseResult]]:
        """Run each test that is not `known`. A later outcome of a test replaces an earlier one.

        The questions `with_all_stand_ins` have stopped a worker before, so they call none of the
        student's earlier answers.
        """
        self._space.restore_answers()
        results = dict(known)
        for position, question in enumerate(self._assignment.questions):
            earlier = self._earlier_answers(position, results)
            required = earlier.forfeited
            if question.name in with_all_stand_ins:
                required = set(earlier.names)
            for case in question.cases:
                if case.name in known:
                    continue
                for outcome in self._best_so_far(question, case.name, earlier, required):
                    results[case.name] = outcome
                    yield case.name, outcome

    def _earlier_answers(self, position: int, results: Mapping[str, CaseResult]) -> _EarlierAnswers:
        """An answer belongs to the first question that tests it, unless this one tests it too."""
        questions = self._assignment.questions
        tested_here = questions[position].names
        earlier = _EarlierAnswers()
        for question in questions[:position]:
            first_tested = [name for name in question.names if name not in earlier.names]
            names = [name for name in first_tested if name not in tested_here]
            outcomes = [results[case.name] for case in question.cases]
            earlier.names += names
            if any(outcome.credit < 1 for outcome in outcomes):
                earlier.faulty.update(names)
            if any(outcome.forfeits for outcome in outcomes):
                earlier.forfeited.update(names)
        return earlier

    def _best_so_far(
        self, question: Question, test: str, earlier: _EarlierAnswers, required: set[str]
    ) -> Iterator[CaseResult]:
        """The first outcome of a test, and then each that is better.

        The `required` answers have a stand-in in every run.
        """
        # A call that cannot be seen is taken to have been made.
        called = {name for name in earlier.names if self._may_be_called_unseen(name)}
        best = self._run(test, earlier, required, restored={})
        called |= best.called
        yield self._noted(question, best)

        # A retry also puts back overwritten functions. If there are any, no choice is yet tried.
        tried = [] if self._space.overwritten else [required]
        deadline = time.process_time() + _RETRY_SECONDS
        while best.outcome.credit < 1 and time.process_time() < deadline:
            choices = _choices_of_stand_ins(required, called, earlier.faulty)
            stand_ins = next((choice for choice in choices if choice not in tried), None)
            if stand_ins is None:
                return
            tried.append(stand_ins)
            run = self._run(test, earlier, stand_ins, self._space.lost_functions())
            called |= run.called  # a stand-in may let the test get further, and call more

            replaces_just_the_faults = bool(stand_ins) and stand_ins == called & earlier.faulty
            if run.outcome.credit > best.outcome.credit:
                best = run
                yield self._noted(question, best)
            elif replaces_just_the_faults and not best.outcome.passed:
                # Both fail, and this one's hint is about the question's own fault.
                best = run
                yield best.outcome

    def _run(
        self, test: str, earlier: _EarlierAnswers, stand_ins: set[str], restored: Mapping[str, Any]
    ) -> _Run:
        """Run a test once, with these stand-ins and with the `restored` functions put back."""
        replacements = dict(restored)
        called: set[str] = set()
        for name in earlier.names:
            if function := self._function_for(name, stand_ins):
                replacements[name] = _watched(function, name, called)

        self._begin(test)
        with self._space.replacing(replacements):
            outcome = run_test(self._tests[test], self._space.names)

        excuses = [self._excuse(name, earlier) for name in sorted(called & stand_ins)]
        if not excuses:
            steps = self._space.overwritten
            excuses = [f"`{name}` is overwritten in {steps[name]}" for name in restored]
        return _Run(outcome, called, excuses)

    def _function_for(self, name: str, stand_ins: set[str]) -> Callable[..., Any] | None:
        """What is to run under an earlier answer's name, or None to leave the name alone."""
        if name in stand_ins and name in self._models:
            return self._models[name]
        own = self._space.names.get(name)
        if not inspect.isfunction(own):
            return None
        if name in stand_ins:  # an early bundle has no models, but the caller's arrays can be saved
            return _on_copies(own)
        return own

    def _may_be_called_unseen(self, name: str) -> bool:
        """Whether an answer has a model, and cannot be watched: it is missing, or is compiled."""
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


def _choices_of_stand_ins(
    required: set[str], called: set[str], faulty: set[str]
) -> Iterator[set[str]]:
    """Which answers to replace: first the faulty ones, and then each set from the smallest up."""
    optional = called - required
    yield required | (optional & faulty)
    for size in range(len(optional) + 1):
        for chosen in combinations(sorted(optional), size):
            yield required | set(chosen)


def _watched(function: Callable[..., Any], name: str, called: set[str]) -> Callable[..., Any]:
    """The function, which now adds its `name` to `called` whenever it is called."""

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
