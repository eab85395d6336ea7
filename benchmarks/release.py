"""The last release's code beside today's, each with its bytecode kept, as an install has it."""

import io
import os
import shutil
import subprocess
import sys
import tarfile
import tempfile
from contextlib import contextmanager
from pathlib import Path

RELEASE, ROOT = "dd3cd28", Path(__file__).parents[1]
ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")


@contextmanager
def both_codes():
    """The folders that hold the release's package and today's, and a scratch folder."""
    with tempfile.TemporaryDirectory() as scratch:
        codes = Path(scratch, "release"), Path(scratch, "today")
        archive = subprocess.check_output(["git", "archive", RELEASE, "femcrack"], cwd=ROOT)
        with tarfile.open(fileobj=io.BytesIO(archive)) as files:
            files.extractall(codes[0], filter="data")
        shutil.copytree(ROOT / "femcrack", codes[1] / "femcrack")
        subprocess.run([sys.executable, "-m", "compileall", "-q", *codes], check=True)
        yield codes, Path(scratch)


def python_in(code, folder, *words):
    """What the process and its children used."""
    command = [sys.executable, *words]
    environment = os.environ | ONE_THREAD | {"PYTHONPATH": str(code)}
    child = subprocess.Popen(command, cwd=folder, env=environment, stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(child.pid, 0)
    assert status == 0, command
    return usage
