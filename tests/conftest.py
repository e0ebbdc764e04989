import signal
from dataclasses import dataclass

import pytest
from hypothesis import settings

from gramprove import cli

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")
# A background job ignores Ctrl-C, and so would the programs that tests interrupt.
signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture(autouse=True)
def private_cache(tmp_path_factory, monkeypatch):
    monkeypatch.setenv("GRAMPROVE_CACHE", str(tmp_path_factory.mktemp("cache")))


@dataclass
class Outcome:
    status: int
    out: str
    err: str


@pytest.fixture
def gramprove(capsys):
    """Runs a command line in this process."""

    def run(*arguments):
        status = cli.run([str(argument) for argument in arguments])
        return Outcome(status, *capsys.readouterr())

    return run
