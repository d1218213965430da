import sys
from importlib import import_module

BENCHMARKS = ("fitting", "girder_initiation", "many_files", "programme", "reading", "workflow")

for name in sys.argv[1:] or BENCHMARKS:
    if name not in BENCHMARKS:
        sys.exit(f"usage: python -m benchmarks [{' | '.join(BENCHMARKS)}] ...")
    for line in import_module(f"benchmarks.{name}").measure():
        print(line, flush=True)
    print()
