"""What builds the book. None of it is installed with the package."""

import sys

# Importing nbformat would spend seconds on jsonschema's optional grammar of IRIs, which no schema
# here uses. With None in its place, that module seems not to be installed.
sys.modules.setdefault("rfc3987_syntax", None)  # type: ignore[arg-type]


def python_command(code: str) -> list[str]:
    """The command that runs ``code`` in a new Python, set up to be quick at building."""
    lines = [
        "import gc, sys",
        "sys.modules['rfc3987_syntax'] = None",  # As above.
        "gc.set_threshold(100_000)",  # The build makes many small objects, and frees few.
        code,
    ]
    return [sys.executable, "-c", "\n".join(lines)]
