"""The package works when installed away from the checkout."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

pytestmark = pytest.mark.install

ROOT = Path(__file__).parents[1]
SCRIPT = """
import sys
import companion as co
assert co.__file__.startswith(sys.prefix), co.__file__
assert str(co.datasets.DATA_FOLDER).startswith(sys.prefix)
fit = co.fit_fox(co.datasets.nile_perch().loc[1986:])
explorer = co.Explorer(lambda x: fit.plot(), "A fit.", x=co.Slider("x", [1, 2]))
assert "addEventListener" in explorer.html()
assert "reproduced" in set(co.ledger()["status"])
print(round(fit.msy))
"""


def run(*command, cwd):
    environment = {**os.environ, "MPLBACKEND": "Agg", "PYTHONPATH": ""}
    return subprocess.check_output(command, cwd=cwd, env=environment, text=True)


def wheel(folder):
    run("uv", "build", "--quiet", "--out-dir", folder, cwd=ROOT)  # by way of the sdist
    return next(folder.glob("*.whl"))


def git_url(folder):
    """A repository of the tracked files, so that the working tree is what is tested."""
    for name in run("git", "ls-files", cwd=ROOT).splitlines():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(ROOT / name, folder / name)
    git = ["git", "-c", "user.name=test", "-c", "user.email=test@example.invalid"]
    for command in (["init", "-q"], ["add", "."], ["commit", "-qm", "Test"]):
        run(*git, *command, cwd=folder)
    return f"fisheries-companion @ git+{folder.as_uri()}"


@pytest.mark.parametrize("source", [wheel, git_url])
def test_installed_package_loads_its_data_and_fits(source, tmp_path):
    requirement = source(tmp_path / "source")
    python = tmp_path / "env/bin/python"
    run("uv", "venv", "--quiet", "--python", sys.executable, "env", cwd=tmp_path)
    run(
        "uv", "pip", "install", "--quiet", "--python", python, requirement, cwd=tmp_path
    )
    assert run(python, "-c", SCRIPT, cwd=tmp_path) == "306930\n"
