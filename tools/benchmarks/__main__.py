"""Run every benchmark, or those named, each in a fresh process with one BLAS thread."""

import os
import platform
import subprocess
import sys
from importlib.metadata import version

NAMES = [
    "solver",
    "shapes",
    "resolving",
    "runner",
    "scaling",
    "table_reader",
    "promise",
    "sweep",
    "cluster",
    "verify_budget",
]
THREADS = ["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"]


def main(names: list[str]) -> int:
    if unknown := sorted(set(names) - set(NAMES)):
        sys.exit(f"no benchmark named {', '.join(unknown)}: choose from {', '.join(NAMES)}")
    print(
        f"{platform.system()} {platform.machine()}, {os.cpu_count()} cores, Python "
        f"{platform.python_version()}, NumPy {version('numpy')}, SciPy {version('scipy')}"
    )
    environment = os.environ | dict.fromkeys(THREADS, "1")
    failed = False
    for name in names or NAMES:
        print(flush=True)
        command = [sys.executable, "-m", f"tools.benchmarks.{name}"]
        failed |= subprocess.run(command, env=environment).returncode != 0
    return int(failed)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
