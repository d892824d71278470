"""Print the table of book/speed.md."""

import subprocess
import sys

from benchmarks import assess, closed_loop, equilibrium, gomersall, likelihood, maxent
from benchmarks.measure import seconds, table_row
from companion import quietly


def import_seconds(modules: str) -> float:
    """The time to start Python and import the modules."""
    return seconds(
        lambda: subprocess.check_call([sys.executable, "-c", f"import {modules}"])
    )


print("| Job | Ours | Baseline | Time ratio | Memory ratio |")
print("| --- | --- | --- | --- | --- |")
ours, baseline = import_seconds("companion"), import_seconds("pandas, scipy.special")
print(
    f"| `import companion` | {ours:.2g} s | importing pandas and `scipy.special` "
    f"| {ours / baseline:.2g} | |"
)
with quietly():
    for module in (equilibrium, gomersall, maxent, likelihood, closed_loop, assess):
        for case in module.cases():
            print(table_row(case), flush=True)
