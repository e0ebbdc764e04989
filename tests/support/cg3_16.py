"""CG-3 1.6 as an oracle. No distribution has it, so its absence is never a failure."""

import os
import shutil

import pytest


def program(name):
    """The path of one of its programs, in the folder that GRAMPROVE_CG3_16 names."""
    folder = os.environ.get("GRAMPROVE_CG3_16")
    path = folder and shutil.which(name, path=folder)
    return path or pytest.skip(f"needs {name} of CG-3 1.6, in the folder GRAMPROVE_CG3_16")
