"""The names that a notebook defines, and what it does to them as it runs."""

import builtins
import inspect
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any, NamedTuple


class _Definition(NamedTuple):
    value: Any  # a function, a module or an answer
    step: str  # that defined it; empty for one of Python's built-ins


class Namespace:
    """The student's `names`. The caller runs the notebook, and calls `notice` after each step.

    It remembers each function, so that a slip such as ``sample_size = 125`` or ``max = 3``, made
    in an experiment, need not cost the marks of an answer.
    """

    def __init__(self, names: dict[str, Any], graded: Iterable[str]) -> None:
        self.names = names
        self.notes: list[str] = []
        self.overwritten: dict[str, str] = {}  # the step that overwrote each function, by its name
        self._graded = set(graded)
        self._definitions = {
            name: _Definition(value, "")
            for name, value in vars(builtins).items()
            if callable(value)
        }

    def notice(self, step: str) -> None:
        """See what a step of the notebook has done to the names."""
        for name, value in list(self.names.items()):
            if name.startswith("_") and name not in self._graded:  # IPython sets these itself
                continue
            if self._is_definition(name, value):
                self._define(name, value, step)
            elif name in self._definitions:
                self.overwritten.setdefault(name, step)

    def restore_answers(self) -> None:
        """Put back each answer whose name was later given to something else."""
        for name in sorted(self._graded & self.overwritten.keys()):
            step = self.overwritten.pop(name)
            self.names[name] = self._definitions[name].value
            self.notes.append(
                f"`{name}` is overwritten in {step}. "
                "Your function was graded all the same; give the other thing another name."
            )

    def lost_functions(self) -> dict[str, Any]:
        """What each overwritten name held before."""
        return {name: self._definitions[name].value for name in self.overwritten}

    @contextmanager
    def replacing(self, replacements: Mapping[str, Any]) -> Iterator[None]:
        """Give these names other values while the block runs."""
        originals = {name: self.names[name] for name in replacements if name in self.names}
        self.names.update(replacements)
        try:
            yield
        finally:
            for name in replacements:
                self.names.pop(name, None)
            self.names.update(originals)

    def _is_definition(self, name: str, value: Any) -> bool:
        if callable(value) or inspect.ismodule(value):
            return True
        # An answer need not be a function: the project's is a policy.
        last = self._definitions.get(name)
        was_a_function = last is not None and callable(last.value)
        return name in self._graded and not was_a_function

    def _define(self, name: str, value: Any, step: str) -> None:
        self.overwritten.pop(name, None)
        last = self._definitions.get(name)
        if last is not None and last.value is value:
            return
        self._definitions[name] = _Definition(value, step)
        if last is not None and last.step and name in self._graded:
            self.notes.append(
                f"`{name}` is defined in {last.step} and again in {step}. "
                "The last definition is graded."
            )
