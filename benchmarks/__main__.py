"""Print the table of book/speed.md."""

import subprocess
import sys

from benchmarks import equilibrium, gomersall, likelihood, maxent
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
    for case in (
        equilibrium.cases() + gomersall.cases() + maxent.cases() + likelihood.cases()
    ):
        print(table_row(case), flush=True)
