"""A notebook's code as separate statements, so that one that fails takes no other with it."""

import ast
import re
import symtable
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass

_WRAPPING_MAGIC = re.compile(r"\A(\s*)%%(time|capture)\b.*")
_BEGINS_A_STATEMENT = re.compile(r"(?!(else|elif|except|finally)\b)[^\s#)\]}]")
_LONGEST_PIECE = 20  # unindented lines of one statement, in a cell that has a syntax error


@dataclass(frozen=True)
class Statement:
    cell: str
    step: str  # its name in the notes
    code: ast.stmt | Exception  # or why it cannot be read


def split(cell: str, source: str, to_python: Callable[[str], str]) -> list[Statement]:
    """The statements of a cell. `to_python` translates IPython's syntax."""
    lines = _WRAPPING_MAGIC.sub(r"\1", source).split("\n")
    ends = [n for n, line in enumerate(lines) if _BEGINS_A_STATEMENT.match(line)] + [len(lines)]
    found: list[tuple[int, ast.stmt | Exception]] = []
    first = 0
    while first < len(lines):
        if not lines[first].strip():  # IPython would drop it, and miscount the lines
            first += 1
            continue
        # Take all the rest or else the shortest piece that parses. If none does, skip the shortest.
        later = [end for end in ends if end > first]
        for end in (len(lines), *later[:_LONGEST_PIECE], later[0]):
            try:
                body = ast.parse(to_python("\n".join(lines[first:end]))).body
            except (SyntaxError, ValueError, RecursionError, MemoryError) as error:
                line = min(first + (getattr(error, "lineno", None) or 1), end)
                fault = line, SyntaxError(getattr(error, "msg", error))
            else:
                found += [(first + node.lineno, part) for node in body for part in _apart(node)]
                break
        else:
            found.append(fault)
        first = end
    alone = len({line for line, _ in found}) == 1
    return [Statement(cell, cell if alone else f"{cell}, line {n}", code) for n, code in found]


def _apart(node: ast.stmt) -> Iterator[ast.stmt]:
    """`import seaborn, numpy` is two statements."""
    if isinstance(node, ast.Import):
        yield from (ast.copy_location(ast.Import([name]), node) for name in node.names)
    elif isinstance(node, ast.ImportFrom):
        for name in node.names:
            yield ast.copy_location(ast.ImportFrom(node.module, [name], node.level), node)
    else:
        yield node


def needed(statements: list[Statement], names: Iterable[str]) -> list[Statement]:
    """The imports, and the statements that seem to go into making these names."""
    trees = [(s, s.code) for s in statements if isinstance(s.code, ast.stmt)]
    wanted, size = set(names), -1
    while len(wanted) > size:
        size = len(wanted)
        for _, tree in trees:
            if _changes(tree) & wanted:
                wanted |= _uses(tree)
    return [s for s, tree in trees if _changes(tree) & wanted or _imports(tree)]


def _uses(tree: ast.stmt) -> set[str]:
    """The notebook's names that a statement uses. A function's own variables are not among them."""
    try:
        scopes = [symtable.symtable(ast.unparse(tree), "", "exec")]
    except (SyntaxError, RecursionError):
        return set()
    for scope in scopes:
        scopes += scope.get_children()
    symbols = [(scope, symbol) for scope in scopes for symbol in scope.get_symbols()]
    return {s.get_name() for scope, s in symbols if s.is_global() or scope.get_type() != "function"}


def _imports(tree: ast.stmt) -> bool:
    return any(isinstance(node, ast.Import | ast.ImportFrom) for node in ast.walk(tree))


def _changes(tree: ast.stmt) -> set[str]:
    """The names that a statement binds, or whose objects it may alter."""
    if isinstance(tree, ast.FunctionDef | ast.ClassDef):
        return {tree.name}
    targets: list[ast.AST] = []
    for node in ast.walk(tree):
        if isinstance(getattr(node, "ctx", None), ast.Store):
            targets.append(node)
        elif isinstance(node, ast.Expr) and isinstance(node.value, ast.Call):
            targets += [node.value.func] if isinstance(node.value.func, ast.Attribute) else []
    names = {node.id for part in targets for node in ast.walk(part) if isinstance(node, ast.Name)}
    return names - {"olp"}  # which every answer may use, and which drawing a figure does not alter
