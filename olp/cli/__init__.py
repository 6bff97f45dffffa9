"""The `olp` command.

Each sub-command is a module with `add_parser(subparsers)`, which sets a `handler` that takes the
parsed arguments and returns the exit code. A handler reports bad input by raising `ValueError`,
`OSError` or `ImportError`, and imports what is slow to load itself, so that `--help` stays quick.
"""

import argparse
import importlib
import os
import sys
from collections.abc import Sequence
from typing import NoReturn

from olp import __version__
from olp._support import allocator
from olp.cli._encoding import signs_spelt_out

__all__ = ["main"]

_COMMANDS = {
    "verify": "olp.cli.verify",
    "run": "olp_tables.command.run",
    "assign": "olp_course.commands.assign",
    "grade": "olp_course.commands.grade",
    "marks": "olp_course.commands.marks",
}

# 1 is left to the sub-commands, for "it ran, and the answer is no". The others are the shell's.
_BAD_INPUT = 2
_INTERRUPTED = 130
_BROKEN_PIPE = 141


class _BriefParser(argparse.ArgumentParser):
    """Reports a mistake in one line, without the usage."""

    def error(self, message: str) -> NoReturn:
        self.exit(_BAD_INPUT, f"{self.prog}: error: {message} (see {self.prog} --help)\n")


def main(argv: Sequence[str] | None = None) -> int:
    """Run the `olp` command.

    Parameters
    ----------
    argv
        The arguments after ``olp``. By default they are the process's own.

    Returns
    -------
    int
        The exit code: 0 for success, 1 if it ran and the answer is no, and 2 for bad input.

    Raises
    ------
    SystemExit
        After ``--help`` or ``--version``, or if the arguments cannot be parsed.

    Examples
    --------
    >>> main(["verify", "lemma-4"])  # doctest: +ELLIPSIS
    Statement ...
    1 of 1 passed, with seed 0.
    0
    """
    if argv is None:  # the command itself, and not a program that calls it
        allocator.claim_process()
        argv = sys.argv[1:]
    with signs_spelt_out():
        return _dispatch(argv)


def _dispatch(argv: Sequence[str]) -> int:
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
    parser = _BriefParser(
        prog="olp", description="Online linear programming, from the command line."
    )
    parser.add_argument("--version", action="version", version=f"olp {__version__}")
    subparsers = parser.add_subparsers(dest="command", metavar="COMMAND", title="commands")
    names_a_command = len(argv) > 0 and argv[0] in _COMMANDS
    commands = [argv[0]] if names_a_command else list(_COMMANDS)
    for name in commands:
        importlib.import_module(_COMMANDS[name]).add_parser(subparsers)
    return parser


def _one_line(error: Exception) -> str:
    if isinstance(error, OSError) and error.filename:
        return f"{error.filename}: {error.strerror}"
    if isinstance(error, MemoryError):
        return "out of memory"
    return " ".join(str(error).splitlines())
