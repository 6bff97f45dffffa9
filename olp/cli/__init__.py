"""The `olp` command.

Each sub-command is a module with `add_parser(subparsers)`, which sets a `handler` that takes the
parsed arguments and returns the exit code. A handler reports bad input by raising `ValueError`,
`OSError` or `ImportError`, and imports what is slow to load itself, so that `--help` stays quick.
"""

import argparse
import codecs
import importlib
import io
import os
import sys
import unicodedata
from collections.abc import Sequence
from contextlib import ExitStack, suppress
from typing import NoReturn

from olp import __version__
from olp._support import allocator

__all__ = ["main"]

_COMMANDS = {
    "verify": "olp.cli.verify",
    "run": "olp_tables.command.run",
    "assign": "olp_course.commands.assign",
    "grade": "olp_course.commands.grade",
    "marks": "olp_course.commands.marks",
}

# 1 is left to the sub-commands, for "it ran, and the answer is no". The others are the shell's.
_BAD_INPUT, _INTERRUPTED, _BROKEN_PIPE = 2, 130, 141

_SIGNS = {"≤": "<=", "≥": ">=", "≠": "!=", "≈": "~", "−": "-", "–": "-", "±": "+/-", "×": "x"}
_SIGNS |= {"√": "sqrt ", "∞": "inf", "→": "->", "…": "...", "⌈": "ceil(", "⌉": ")", "̂": "^"}


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(_BAD_INPUT, f"{self.prog}: error: {message} (see {self.prog} --help)\n")


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command with these arguments, by default the process's, and return its exit code."""
    if argv is None:  # the command itself, and not a program that calls it
        allocator.claim_process()
    codecs.register_error("olp.spell", _spell)
    with ExitStack() as borrowed:
        for stream in (sys.stdout, sys.stderr):
            if isinstance(stream, io.TextIOWrapper):
                borrowed.callback(_give_back, stream, stream.errors)
                stream.reconfigure(errors="olp.spell")
        return _dispatch(argv)


def _give_back(stream: io.TextIOWrapper, errors: str | None) -> None:
    with suppress(OSError):  # it flushes first, perhaps into a closed pipe
        stream.reconfigure(errors=errors)


def _dispatch(argv: Sequence[str] | None) -> int:
    argv = sys.argv[1:] if argv is None else argv
    try:
        parser = _parser(argv)
        args = parser.parse_args(argv)
        if args.command is None:
            parser.print_help(sys.stderr)
            return _BAD_INPUT
        code = args.handler(args)
        sys.stdout.flush()
        return code
    except KeyboardInterrupt:
        print("olp: interrupted", file=sys.stderr)
        return _INTERRUPTED
    except BrokenPipeError:
        # Python flushes once more on its way out, and would complain again.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return _BROKEN_PIPE
    except (ValueError, OSError, ImportError, MemoryError) as error:
        print(f"olp: error: {_one_line(error)}", file=sys.stderr)
        return _BAD_INPUT


def _parser(argv: Sequence[str]) -> argparse.ArgumentParser:
    """A parser for the command that `argv` names, or else for all, so add-ons load on use."""
    parser = _Parser(prog="olp", description="Online linear programming, from the command line.")
    parser.add_argument("--version", action="version", version=f"olp {__version__}")
    subparsers = parser.add_subparsers(dest="command", metavar="COMMAND", title="commands")
    named = [name for name in argv[:1] if name in _COMMANDS]
    for name in named or _COMMANDS:
        importlib.import_module(_COMMANDS[name]).add_parser(subparsers)
    return parser


def _one_line(error: Exception) -> str:
    if isinstance(error, OSError) and error.filename:
        return f"{error.filename}: {error.strerror}"
    if isinstance(error, MemoryError):
        return "out of memory"
    return " ".join(str(error).splitlines())


def _spell(error: UnicodeError) -> tuple[str, int]:
    """Spell out what the output's encoding lacks: a pipe on Windows has neither ε nor ≤."""
    assert isinstance(error, UnicodeEncodeError)
    character = error.object[error.start]
    name, plain = unicodedata.name(character, ""), unicodedata.normalize("NFKD", character)[0]
    if character in _SIGNS:
        plain = _SIGNS[character]
    elif name.startswith("GREEK SMALL LETTER"):
        plain = name.split()[3].lower().replace("epsilon", "eps")
    elif name.startswith("SUPERSCRIPT") and plain.isascii():
        plain = f"^{plain}"
    return plain.encode("ascii", "backslashreplace").decode(), error.start + 1
