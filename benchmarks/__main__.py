"""`python -m benchmarks [NAME …]` runs the benchmarks whose names start so, or all of them."""

import importlib
import inspect
import pkgutil
import sys
import time
import traceback

import benchmarks
from benchmarks.harness import BENCHMARKS, FULL, Absent, shortened, table, timed
from benchmarks.machine import description


def main(prefixes: tuple[str, ...]) -> None:
    for module in pkgutil.iter_modules(benchmarks.__path__):
        if not module.name.startswith("_"):
            importlib.import_module(f"benchmarks.{module.name}")
    chosen = [name for name in BENCHMARKS if name.startswith(prefixes or "")]
    if not chosen:
        sys.exit(f"No such benchmark. Choose from {', '.join(BENCHMARKS)}.")
    table(["Run", "full" if FULL else "short"], description().items())
    began = time.perf_counter()
    failed = []
    for name in chosen:
        print(f"\n## {name}\n\n{inspect.getdoc(BENCHMARKS[name])}\n", flush=True)
        has_ended, seconds = timed(_run, name)
        print(f"\n{name} took {seconds:.0f} s.", flush=True)
        if not has_ended:
            failed.append(name)
    print(f"\nThe run took {(time.perf_counter() - began) / 60:.1f} minutes.", flush=True)
    if failed:
        sys.exit(f"These parts failed: {', '.join(failed)}.")


def _run(name: str) -> bool:
    """False if the part raised. A missed target and an absent peer are no failures."""
    shortened.clear()
    try:
        BENCHMARKS[name]()
    except Absent as absence:
        print(f"Skipped: {absence}.")
    except Exception:
        print(f"\nFAILED:\n\n{traceback.format_exc()}")
        return False
    return True


if __name__ == "__main__":
    main(tuple(sys.argv[1:]))
