"""Testing what a notebook has defined, so that a fault is charged only where it is made."""

import ast
import builtins
import copy
import inspect
from collections.abc import Callable, Container, Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from functools import cached_property, wraps
from typing import Any

import numpy as np

from olp_course._assignment import Assignment, Question
from olp_course._student.checks import CaseResult, run_test

RUNS_INSIDE_ANSWERS = True  # so `own_work` does not take our stand-ins for borrowed work
_ABSENT = object()


class Namespace:
    """The student's `names`, which the caller fills by running the notebook."""

    def __init__(self, assignment: Assignment, names: dict[str, Any]) -> None:
        self.assignment, self.names = assignment, names
        self.notes: list[str] = []
        self._graded = set(assignment.names)
        self._tests: dict[str, Any] = {}
        sources = [case.source for question in assignment.questions for case in question.cases]
        exec(assignment.preamble + "\n".join(sources), self._tests)
        # The last function, module or answer under each name, and the step that put it there.
        self._tools = {name: (tool, "") for name, tool in vars(builtins).items() if callable(tool)}
        self._overwritten: dict[str, str] = {}

    def notice(self, step: str) -> None:
        """See what a step of the notebook has done to the names."""
        for name, value in list(self.names.items()):
            if name.startswith("_") and name not in self._graded:  # IPython sets these itself
                continue
            tool, since = self._tools.get(name, (_ABSENT, ""))
            is_an_answer = name in self._graded and not callable(tool)  # such as a policy
            if callable(value) or inspect.ismodule(value) or is_an_answer:
                self._overwritten.pop(name, None)
                if value is not tool:
                    self._tools[name] = value, step
                    if since and name in self._graded:
                        self.notes.append(
                            f"`{name}` is defined in {since} and again in {step}. "
                            "The last definition is graded."
                        )
            elif tool is not _ABSENT:
                self._overwritten.setdefault(name, step)

    def outcomes(
        self,
        known: Mapping[str, CaseResult],
        assisted: Container[str] = (),
        begin: Callable[[str], None] = lambda test: None,
    ) -> Iterator[tuple[str, CaseResult]]:
        """Run each test that is not `known`. A later outcome of a test replaces an earlier one.

        A test that falls short is tried again with stand-ins for the earlier answers. The tests
        of `assisted` questions have them from the start.
        """
        for name in sorted(self._graded & set(self._overwritten)):
            self.names[name] = self._tools[name][0]
            self.notes.append(
                f"`{name}` is overwritten in {self._overwritten.pop(name)}. "
                "Your function was graded all the same; give the other thing another name."
            )
        results = dict(known)
        faulty: dict[str, bool] = {}  # for each answer to an earlier question
        for question in self.assignment.questions:
            faulty_before = {name: faulty[name] for name in faulty if name not in question.names}
            for test in [case.name for case in question.cases if case.name not in known]:
                first = None
                if question.name not in assisted:
                    begin(test)
                    first = results[test] = run_test(self._tests[test], self.names)
                    yield test, first
                mendable = any(faulty_before.values()) or self._overwritten
                if first is None or (first.credit < 1 and (mendable or not first.passed)):
                    begin(test)
                    results[test] = self._again(question, test, first, faulty_before)
                    yield test, results[test]
            lost = any(results[case.name].credit < 1 for case in question.cases)
            faulty = dict.fromkeys(question.names, lost) | faulty

    def _again(
        self, question: Question, test: str, first: CaseResult | None, faulty: Mapping[str, bool]
    ) -> CaseResult:
        reasons: dict[str, None] = {}  # in order, and each once
        stand_ins = {name: self._tools[name][0] for name in self._overwritten}
        for name, is_faulty in faulty.items():
            if is_faulty and inspect.isfunction(self._models.get(name)):
                stand_ins[name] = _announced(name, self._models[name], reasons)
            elif inspect.isfunction(self.names.get(name)):
                stand_ins[name] = _on_copies(name, self.names[name], reasons)
        if first is not None and not stand_ins:
            return first

        own = {name: self.names[name] for name in stand_ins if name in self.names}
        self.names.update(stand_ins)
        try:
            second = run_test(self._tests[test], self.names)
        finally:
            for name in stand_ins:
                self.names.pop(name, None)
            self.names.update(own)

        if first is not None:
            if second.credit > first.credit and not reasons:
                reasons = {
                    f"`{n}` is overwritten in {s}": None for n, s in self._overwritten.items()
                }
            # If both fail, the second hint is the one about this question's own fault.
            if not reasons or (first.passed and second.credit <= first.credit):
                return first
        if not (reasons and second.passed):
            return second
        note = f"Not charged here: {'; '.join(reasons)}."
        self.notes.append(f"{question.name}: {note}")
        return replace(second, message=f"{second.message} {note}".strip())

    @cached_property
    def _models(self) -> dict[str, Any]:
        names: dict[str, Any] = {"__name__": "model"}
        for node in ast.parse(self.assignment.model).body:
            with suppress(Exception):  # it may use something that an experiment made
                exec(compile(ast.Module([node], []), "<model>", "exec"), names)
        return names


def _announced(name: str, model: Callable[..., Any], reasons: dict[str, None]) -> Any:
    @wraps(model)
    def stand_in(*arguments: Any, **options: Any) -> Any:
        reasons[f"your `{name}` has a fault, so the model answer stood in for it"] = None
        return model(*arguments, **options)

    return stand_in


def _on_copies(name: str, answer: Callable[..., Any], reasons: dict[str, None]) -> Any:
    @wraps(answer)
    def stand_in(*arguments: Any, **options: Any) -> Any:
        call = inspect.signature(answer).bind(*arguments, **options)
        arrays = {key: x for key, x in call.arguments.items() if isinstance(x, np.ndarray)}
        call.arguments.update(copy.deepcopy(arrays))
        result = answer(*call.args, **call.kwargs)
        for key, array in arrays.items():
            if array.tobytes() != call.arguments[key].tobytes():
                reasons[f"your `{name}` changes its caller's array `{key}` in place"] = None
        return result

    return stand_in
