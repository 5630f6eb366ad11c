"""maturin's build backend, with a source distribution whose lock file is right.

maturin leaves out the members of the workspace that the package does not need, but copies the
whole `Cargo.lock`, which cargo then refuses under `--locked`.
"""

import os
import subprocess
import tarfile
import tempfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import maturin  # type: ignore[import-untyped]
from maturin import *  # noqa: F403 (every other hook is maturin's own)

os.environ["MATURIN_NO_MISSING_BUILD_BACKEND_WARNING"] = "1"

_THIS_BACKEND = 'build-backend = "locked_sdist"\nbackend-path = ["backend"]'


def build_sdist(sdist_directory: str, config_settings: Mapping[str, Any] | None = None) -> str:
    """Have maturin make the archive, and cargo prune its lock file. No version changes."""
    name: str = maturin.build_sdist(sdist_directory, config_settings)
    archive = Path(sdist_directory, name)
    with tempfile.TemporaryDirectory() as scratch:
        subprocess.run(["tar", "-xzf", archive.resolve(), "-C", scratch], check=True)
        [root] = Path(scratch).iterdir()
        subprocess.run(["cargo", "update", "--workspace", "--quiet"], cwd=root, check=True)
        # From here on, plain maturin will do.
        project = root / "pyproject.toml"
        text = project.read_text("utf-8").replace(_THIS_BACKEND, 'build-backend = "maturin"')
        project.write_text(text, "utf-8")
        with tarfile.open(archive, "w:gz") as tar:
            tar.add(root, root.name, filter=_anonymous)
    return name


def _anonymous(member: tarfile.TarInfo) -> tarfile.TarInfo:
    member.uid = member.gid = 0
    member.uname = member.gname = ""
    return member
