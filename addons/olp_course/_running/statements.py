"""A notebook's code as separate statements, so that one that fails takes no other with it."""

import ast
import re
import symtable
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass

_WRAPPING_MAGIC = re.compile(r"\A(\s*)%%(time|capture)\b.*")
_BEGINS_A_STATEMENT = re.compile(r"(?!(else|elif|except|finally)\b)[^\s#)\]}]")
_MOST_UNINDENTED_LINES = 20  # of one statement, in a cell that has a syntax error

Translator = Callable[[str], str]  # from IPython's syntax to Python's
Parsed = tuple[int, ast.stmt | Exception]  # a line's number, and the statement or error there


@dataclass(frozen=True)
class Statement:
    cell: str
    step: str  # its name in the notes
    code: ast.stmt | Exception  # or why it cannot be read


def split(cell: str, source: str, to_python: Translator) -> list[Statement]:
    """The statements of a cell, with an error in place of each that is not valid Python."""
    lines = _WRAPPING_MAGIC.sub(r"\1", source).split("\n")
    parsed: list[Parsed] = []
    start = 0
    while start < len(lines):
        if lines[start].strip():
            found, start = _parse_from(lines, start, to_python)
            parsed += found
        else:
            start += 1  # IPython would drop an empty line, and miscount the rest

    if len({line for line, _ in parsed}) == 1:
        return [Statement(cell, cell, code) for _, code in parsed]
    return [Statement(cell, f"{cell}, line {line}", code) for line, code in parsed]


def _parse_from(lines: list[str], start: int, to_python: Translator) -> tuple[list[Parsed], int]:
    """Parse all the rest or else the shortest piece that is valid, and say where that ends.

    If no piece is valid, the shortest is reported as an error.
    """
    ends = [n for n in range(start + 1, len(lines)) if _BEGINS_A_STATEMENT.match(lines[n])]
    ends.append(len(lines))
    errors: dict[int, Exception] = {}  # by the end of the piece
    for end in (len(lines), *ends[:_MOST_UNINDENTED_LINES]):
        try:
            body = ast.parse(to_python("\n".join(lines[start:end]))).body
        except (SyntaxError, ValueError, RecursionError, MemoryError) as error:
            errors[end] = error
        else:
            return [(start + node.lineno, part) for node in body for part in _parts(node)], end

    shortest = ends[0]
    return [_located(errors[shortest], start, shortest)], shortest


def _located(error: Exception, start: int, end: int) -> Parsed:
    """An error in a piece of a cell, at its line in the whole cell."""
    if not isinstance(error, SyntaxError):
        return start + 1, SyntaxError(error)
    line = min(start + (error.lineno or 1), end)
    return line, SyntaxError(error.msg)  # the rest of its text has the line in the piece


def _parts(node: ast.stmt) -> Iterator[ast.stmt]:
    """`import seaborn, numpy` is two statements."""
    if isinstance(node, ast.Import):
        for name in node.names:
            yield ast.copy_location(ast.Import([name]), node)
    elif isinstance(node, ast.ImportFrom):
        for name in node.names:
            yield ast.copy_location(ast.ImportFrom(node.module, [name], node.level), node)
    else:
        yield node


def needed(statements: list[Statement], names: Iterable[str]) -> list[Statement]:
    """The imports, and the statements that seem to go into making these names."""
    trees = {each: each.code for each in statements if isinstance(each.code, ast.stmt)}
    wanted = _with_what_they_use(set(names), list(trees.values()))
    return [each for each, tree in trees.items() if _changes(tree) & wanted or _has_import(tree)]


def _with_what_they_use(names: set[str], trees: list[ast.stmt]) -> set[str]:
    """The names, those that go into making them, those that go into these, and so on."""
    while True:
        makers = [tree for tree in trees if _changes(tree) & names]
        used = {name for tree in makers for name in _uses(tree)}
        if used <= names:
            return names
        names = names | used


def _uses(tree: ast.stmt) -> set[str]:
    """The notebook's names that a statement uses. A function's own variables are not among them."""
    try:
        scopes = [symtable.symtable(ast.unparse(tree), "", "exec")]
    except (SyntaxError, RecursionError):
        return set()
    names = set()
    while scopes:
        scope = scopes.pop()
        scopes += scope.get_children()
        for symbol in scope.get_symbols():
            if symbol.is_global() or scope.get_type() != "function":
                names.add(symbol.get_name())
    return names


def _has_import(tree: ast.stmt) -> bool:
    return any(isinstance(node, ast.Import | ast.ImportFrom) for node in ast.walk(tree))


def _changes(tree: ast.stmt) -> set[str]:
    """The names that a statement binds, or whose objects it may alter."""
    if isinstance(tree, ast.FunctionDef | ast.ClassDef):
        return {tree.name}
    names = set()
    for node in ast.walk(tree):
        match node:
            case ast.Expr(value=ast.Call(func=ast.Attribute() as method)):  # table.update(...)
                names |= _names_in(method)
            case _ if isinstance(getattr(node, "ctx", None), ast.Store):  # table[key] = ...
                names |= _names_in(node)
    return names - {"olp"}  # which every answer may use, and which drawing a figure does not alter


def _names_in(tree: ast.AST) -> set[str]:
    return {node.id for node in ast.walk(tree) if isinstance(node, ast.Name)}
