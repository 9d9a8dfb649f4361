"""Run revet and its peers, and print the ratios: `python -m tests.benchmarks [SUBJECT ...]`."""

import importlib
import os
import sys
from pathlib import Path


def main(names):
    for library in ("OMP", "OPENBLAS", "MKL", "NUMBA", "OPENTURNS"):
        os.environ[f"{library}_NUM_THREADS"] = "1"
    known = sorted(file.stem[6:] for file in Path(__file__).parent.glob("bench_*.py"))
    if unknown := set(names) - set(known):
        sys.exit(f"no benchmark {', '.join(unknown)}; there are {', '.join(known)}")
    print("| job | revet | beside | ratio | target |\n|---|---|---|---|---|")
    for name in names or known:
        for each in importlib.import_module(f"tests.benchmarks.bench_{name}").measure():
            ratio = f"{each.ratio:,.0f}" if each.ratio >= 100 else f"{each.ratio:.3g}"
            target = "–" if each.target is None else f"{each.target:,g}"
            print(f"| {each.job} | {each.ours} | {each.peer} | {ratio} | {target} |", flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])
