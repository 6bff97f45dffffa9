"""Running a notebook's statements as Jupyter would, and keeping what they show."""

import ast
import base64
import io
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stdout
from typing import Any

from IPython.core.interactiveshell import InteractiveShell
from IPython.display import display
from traitlets.config import Config

from olp_course._running.statements import Statement

_MOST_OUTPUTS = 20  # of one cell
_MOST_CHARACTERS = 20_000


class Screen(io.StringIO):
    """What a cell prints and displays."""

    def __init__(self) -> None:
        super().__init__()
        self._displayed: list[dict[str, Any]] = []

    def write(self, text: str) -> int:
        room = max(0, _MOST_CHARACTERS - self.tell())
        super().write(text[:room])
        return len(text)

    def publish(self, data: dict[str, Any], *arguments: Any, **options: Any) -> None:
        if len(self._displayed) >= _MOST_OUTPUTS:
            return
        image = data.get("image/png")
        if isinstance(image, bytes):
            image = base64.b64encode(image).decode()
        if image:
            self._displayed.append({"data": {"image/png": image}})
        else:
            text = str(data.get("text/plain", ""))[:_MOST_CHARACTERS]
            self._displayed.append({"data": {"text/plain": text}})

    def outputs(self) -> list[dict[str, Any]]:
        """All of it, in the form in which a notebook stores it."""
        if printed := self.getvalue():
            return [{"text": printed}, *self._displayed]
        return self._displayed


class Shell(InteractiveShell):
    """IPython, for the sake of `%magics`, without the cost of a Jupyter kernel."""

    @classmethod
    def start(cls) -> "Shell":
        return cls.instance(config=Config(HistoryManager={"enabled": False}))

    @contextmanager
    def cell(self, with_figures: bool) -> Iterator[Screen]:
        """Catch what the block shows."""
        screen = Screen()
        publisher: Any = self.display_pub
        publisher.publish = screen.publish
        formatter: Any = self.display_formatter
        formatter.active_types = ["text/plain", "image/png"] if with_figures else ["text/plain"]
        with redirect_stdout(screen):
            yield screen
            self.events.trigger("post_execute")  # Matplotlib shows and closes its figures

    def run_statement(self, statement: Statement, source: str, is_last: bool) -> None:
        """Run one statement of a cell's `source`. If it is the last, its value is displayed."""
        code = statement.code
        if isinstance(code, Exception):
            raise code
        filename = self.compile.cache(source)
        is_silenced = source.rstrip().endswith(";")
        if is_last and isinstance(code, ast.Expr) and not is_silenced:
            value = eval(self.compile(ast.Expression(code.value), filename, "eval"), self.user_ns)
            if value is not None:
                display(value)
        else:
            exec(self.compile(ast.Module([code], []), filename, "exec"), self.user_ns)

    def enable_matplotlib(self, gui: Any = None) -> tuple[str, str]:
        """`%matplotlib` has no window to open."""
        return "inline", "inline"

    def system(self, cmd: str) -> None:
        """A leftover `!pip install` must not change the environment that grades the class."""

    def showtraceback(self, *arguments: Any, **options: Any) -> None:
        """Nobody reads it, and formatting a deep one takes seconds."""
