"""What tests need from outside the checkout, and how they skip without it."""

import importlib
import os
import shutil
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
SHARED = ROOT.parent / "shared"


def missing_oracle(reason):
    if os.environ.get("GRAMPROVE_REQUIRE_ORACLES"):
        pytest.fail(reason)
    pytest.skip(reason)


def shared(relative):
    """A path under ../shared. Call it inside a test or fixture, which skips without the folder."""
    if not SHARED.is_dir():
        pytest.skip("needs the data in ../shared")
    return SHARED / relative


def program(name, debian_package):
    """The path of an oracle program."""
    return shutil.which(name) or missing_oracle(f"needs {name} (Debian: {debian_package})")


def commit_all(folder):
    git = [program("git", "git"), "-C", folder, "-c", "user.name=t", "-c", "user.email=t@t"]
    subprocess.run([*git, "add", "-A"], check=True)
    subprocess.run([*git, "commit", "-q", "--allow-empty", "--no-gpg-sign", "-m", "t"], check=True)


def oracle_module(name):
    """An oracle from PyPI."""
    try:
        return importlib.import_module(name)
    except ImportError:
        return missing_oracle(f"needs the Python package {name}")
