"""Runs a job on one revision of the integration, in a process of its own, and keeps the result."""

import hashlib
import importlib
import io
import os
import pickle
import subprocess
import sys
import tarfile
import tempfile
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

T = TypeVar("T")

ROOT = Path(__file__).parents[2]
CACHE = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "wattwhen/meter"


@dataclass(frozen=True)
class Revision:
    """A folder that holds `custom_components`. Results are kept under `key`, if it has one."""

    name: str
    folder: Path
    key: str | None = None

    def run(self, job: Callable[..., T], *arguments: Any, keep: bool = True) -> T:
        """Return `job(*arguments)`. The job is a module's function; the arguments have a repr."""
        call = f"{job.__module__}.{job.__qualname__}{arguments!r}"
        kept = CACHE / f"{self.key}-{hashlib.sha256(call.encode()).hexdigest()[:16]}.pickle"
        keep = keep and self.key is not None
        if keep and kept.exists():
            return pickle.loads(kept.read_bytes())
        with tempfile.NamedTemporaryFile() as answer:
            subprocess.run(
                [sys.executable, "-m", __name__, str(self.folder), answer.name],
                input=pickle.dumps((job, arguments)),
                cwd=ROOT,
                env=os.environ | {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"},
                check=True,
            )
            result = Path(answer.name).read_bytes()
        if keep:
            kept.write_bytes(result)
        return pickle.loads(result)


WORKING_TREE = Revision("now", ROOT)


def committed(name: str) -> Revision:
    """Return a revision from git. Commits with the same integration share their results."""
    key = _git("rev-parse", "--short=12", f"{name}:custom_components").decode().strip()
    folder = CACHE / key
    if not folder.exists():
        CACHE.mkdir(parents=True, exist_ok=True)
        unpacked = Path(tempfile.mkdtemp(dir=CACHE))
        with tarfile.open(fileobj=io.BytesIO(_git("archive", name, "custom_components"))) as tar:
            tar.extractall(unpacked, filter="data")
        # Another run may have unpacked the same revision meanwhile.
        with suppress(OSError):
            unpacked.rename(folder)
    return Revision(name, folder, key)


def _git(*arguments: str) -> bytes:
    return subprocess.run(["git", *arguments], cwd=ROOT, check=True, stdout=subprocess.PIPE).stdout


if __name__ == "__main__":
    sys.path.insert(0, sys.argv[1])
    # Before the job's imports, since the test plugin brings a `custom_components` of its own.
    importlib.import_module("custom_components.wattwhen")
    function, given = pickle.load(sys.stdin.buffer)
    Path(sys.argv[2]).write_bytes(pickle.dumps(function(*given)))
