"""Signals, killed workers, full disks and shared caches: docs/ci.md says what holds."""

import json
import os
import shlex
import shutil
import signal
import subprocess
import sys
from contextlib import contextmanager, suppress
from pathlib import Path
from unittest.mock import create_autospec

import pytest

from gramprove.cg.prove.strategy.one_rule import Prover

from support import ROOT

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="needs Linux's signals and files")

CHECK = "cg check english.rlx"
WITH_WORKERS = {
    "cg check": "cg check many.rlx",
    "cg suggest": "cg suggest many.rlx",
    "cg run": "cg run -g english.rlx -I long.cg -O out",
    "lfg test": "lfg test german.lfg german-tests.lfg --write out",
    "lfg compare": "lfg compare german.lfg german-tests.lfg --variants variants.toml",
}
WRITERS = {
    "cg check": f"{CHECK} --no-cache --output out",
    "baseline": f"{CHECK} --no-cache --write-baseline out",
    "cg run": "cg run -g english.rlx -I english.cg -O out",
    "cg tune": "cg tune english.rlx english.cg --gold english.cg --held-out 50 -o out",
    "cg suggest": "cg suggest infinitive.rlx --no-cache --write out",
    "cg from-automaton": "cg from-automaton --regex a -o out",
    "gf test": "gf test -g Nouns -l Eng -f DetCN --write-to-file",
    "gf snapshot": "gf snapshot out -g Nouns -l Eng --update",
    "gf review": "gf review -g Nouns -l Eng --output out",
    "lfg parse": "lfg parse german.lfg 'Otto sieht Anna.' -o out",
    "lfg test": "lfg test german.lfg german-tests.lfg -j 1 --write out",
}
KILLED = "error: a worker process was killed, perhaps for lack of memory; try --jobs 1\n"
NO_MEMORY = "error: out of memory (MemoryError); try --jobs 1, or a smaller input\n"
TOO_DEEP = "error: something in the input is nested too deeply (RecursionError)\n"


@pytest.fixture(autouse=True)
def project(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("GRAMPROVE_CACHE", str(tmp_path / "cache"))
    # Under a limit on the size of files, Python would save half of a compiled module.
    monkeypatch.setenv("PYTHONDONTWRITEBYTECODE", "1")
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    for pattern in ("cg/*.*", "lfg/*.*", "gf/good/Nouns.pgf"):
        for file in (ROOT / "examples").glob(pattern):
            shutil.copy(file, ".")
    Path("many.rlx").write_text("SECTION\n" + "".join(f"REMOVE (x{n}) ;\n" for n in range(45)))
    Path("long.cg").write_text(f'"<a>"\n\t"{"a" * 900}" n\n"<.>"\n\t"." sent\n' * 1800)


def files(but="cache"):
    found = (file for file in Path().rglob("*") if file.is_file() and file.parts[0] != but)
    return {str(file): file.read_bytes() for file in found}


@contextmanager
def started(*arguments, **streams):
    streams = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE) | streams
    with subprocess.Popen([sys.executable, *arguments], start_new_session=True, **streams) as run:
        try:
            yield run
        except BaseException:
            with suppress(ProcessLookupError):
                os.killpg(run.pid, signal.SIGKILL)
            raise


def ending(run):
    """Workers share the pipes, so these close only when no stray process is left."""
    out, err = run.communicate(timeout=300)
    return run.returncode, (err or b"").decode(), (out or b"").decode()


def suffer(moment, fault, command):
    """The status, messages and output."""
    with started("-P", ROOT / "tests/support/faulty.py", moment, fault, *shlex.split(command)) as r:
        return ending(r)


def assert_clean_end(moment, fault, command, status, message=""):
    before = files()
    assert suffer(moment, fault, command)[:2] == (status, message)
    assert files() == before
    assert not list(Path("cache").rglob(".*"))


@contextmanager
def full_disk():
    import resource

    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (16, limits[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)


@pytest.mark.parametrize(
    "moment",
    ["importing", "defining_a_class", "solving", "freeing_a_solver", "writing", "renaming"],
)
def test_ctrl_c_in_one_process(moment):
    Path("out").write_text("the last report")
    assert_clean_end(moment, "ctrl-c", f"{CHECK} -j 1 --output out", 130)


@pytest.mark.parametrize("command", ["cg check", "cg run", "lfg test"])
def test_ctrl_c_with_busy_workers(command):
    assert_clean_end("working", "ctrl-c", f"{WITH_WORKERS[command]} -j 2", 130)


@pytest.mark.parametrize("command", ["cg suggest", "cg run", "lfg compare"])
def test_a_worker_is_killed_in_the_middle_of_its_answer(command):
    assert_clean_end("answering", "kill-self", f"{WITH_WORKERS[command]} -j 2", 2, KILLED)


@pytest.mark.parametrize(
    ("moment", "fault", "status", "message"),
    [
        ("forking", "ctrl-c", 130, ""),
        ("answering", "ctrl-c", 130, ""),
        ("working", "terminate-group", -15, ""),
        ("working", "terminate-parent", -15, ""),
        ("working", "hang-up", -1, ""),
        ("working", "kill-parent", -9, ""),
        ("forking", "kill-self", 2, KILLED),
        ("working", "no-memory", 2, NO_MEMORY),
        ("reading", "no-memory", 2, NO_MEMORY),
        ("reading", "recursion", 2, TOO_DEEP),
    ],
    ids=lambda value: str(value)[:16],
)
def test_other_ways_to_end(moment, fault, status, message):
    assert_clean_end(moment, fault, "cg check many.rlx -j 2 --output out", status, message)


@pytest.mark.parametrize("command", [WRITERS["cg run"], CHECK])
def test_kill_9_while_writing_leaves_no_part_of_an_output_or_a_cache(command):
    try:
        os.close(os.open(".", os.O_TMPFILE | os.O_WRONLY))
    except OSError:
        pytest.skip("this file system has no nameless files")
    Path("out").write_text("the last output")
    assert_clean_end("writing", "kill-self", command, -9)


def test_a_scratch_file_that_a_kill_has_left_goes_a_day_later(gramprove):
    assert suffer("renaming", "kill-self", WRITERS["cg run"])[0] == -9
    (scratch,) = Path().glob(".*")
    gramprove(*WRITERS["cg run"].split())
    assert scratch.exists()  # it could be that of a run that is still going
    os.utime(scratch, (0, scratch.stat().st_mtime - 25 * 3600))
    gramprove(*WRITERS["cg run"].split())
    assert not scratch.exists()


@pytest.mark.parametrize("command", WRITERS)
def test_a_full_disk_leaves_the_old_output(gramprove, command):
    Path("out").touch()
    if command == "gf snapshot":
        gramprove(*shlex.split(WRITERS[command].replace("Eng", "Spa")))
    before = files()
    with full_disk():
        outcome = gramprove(*shlex.split(WRITERS[command]))
    assert outcome.status == 2 and outcome.err.endswith("cannot write the file: File too large\n")
    assert files() == before


@pytest.mark.parametrize(
    ("full", "message"), [("stdout", "error: No space left on device\n"), ("stdout stderr", "")]
)
def test_standard_streams_on_a_full_disk(full, message):
    with (
        open("/dev/full", "wb") as device,
        started("-m", "gramprove", *CHECK.split(), **dict.fromkeys(full.split(), device)) as run,
    ):
        assert ending(run)[:2] == (2, message)


def test_a_closed_pipe_is_no_error():
    reader, writer = os.pipe()
    os.close(reader)
    with open(writer) as pipe, started("-m", "gramprove", "explain", stdout=pipe) as run:
        assert ending(run)[:2] == (141, "")


def test_output_to_dev_stdout_adds_to_a_log():
    Path("log").write_text("earlier\n")
    command = ["cg", "from-automaton", "--regex", "a", "-o", "/dev/stdout"]
    with open("log", "a") as log, started("-m", "gramprove", *command, stdout=log) as run:
        assert ending(run)[0] == 0
    assert Path("log").read_text().startswith("earlier\n") and "REMOVE" in Path("log").read_text()


class TestCache:
    COMMAND = (*CHECK.split(), "--lexicon", "english.cg", "--format", "json")

    @pytest.fixture
    def check(self, gramprove):
        cold = gramprove(*self.COMMAND, "--no-cache")

        def check():
            assert gramprove(*self.COMMAND) == cold
            return sorted(file for file in Path("cache").rglob("*") if file.is_file())

        return check

    def test_on_a_full_disk(self, check):
        with full_disk():
            assert check() == []

    @pytest.mark.parametrize("folder", ["english.rlx/cache", "/proc/self/cache"])
    def test_where_nothing_can_be_written(self, check, monkeypatch, folder):
        monkeypatch.setenv("GRAMPROVE_CACHE", folder)
        assert check() == []

    @pytest.mark.parametrize(
        "damage",
        [lambda _: b"", lambda data: data[:-9], lambda data: data[:99] + b"\xff\0" + data[101:]],
        ids=["emptied", "cut", "changed"],
    )
    def test_damage_is_mended(self, check, damage):
        lexicon, verdicts = check()
        damaged = {file: damage(file.read_bytes()) for file in (lexicon, verdicts)}
        for file, data in damaged.items():
            file.write_bytes(data)
        assert all(file.read_bytes() != damaged[file] for file in check())

    @pytest.mark.parametrize("fault", ["ctrl-c", "terminate-parent"])
    def test_an_interrupted_check_goes_on_where_it_stopped(self, gramprove, monkeypatch, fault):
        assert suffer("after_five_verdicts", fault, CHECK)[0] in (130, -15)
        decide = create_autospec(Prover.decide, side_effect=Prover.decide)
        monkeypatch.setattr(Prover, "decide", decide)
        assert "11 rules: 9 live, 2 dead" in gramprove(*CHECK.split()).out
        assert decide.call_count < 11

    def test_another_run_comes_and_goes_while_this_one_saves(self, check):
        status, messages, output = suffer("renaming", "another-run", " ".join(self.COMMAND))
        other, own = map(json.loads, output.split("the other run ended with 1\n"))
        assert (status, messages, own) == (1, "", other)
        assert len(check()) == 2


@pytest.mark.parametrize(("number", "status"), [(2, 130), (15, -15), (None, 0)])
def test_the_language_server_ends_on_a_signal_or_with_its_editor(number, status):
    body = '{"jsonrpc":"2.0","id":1,"method":"initialize","params":{"capabilities":{}}}'
    with started("-P", ROOT / "tests/support/faulty.py", "forking", "ctrl-c", "lsp") as server:
        server.stdin.write(f"Content-Length: {len(body)}\r\n\r\n{body}".encode())
        server.stdin.flush()
        assert server.stdout.readline().startswith(b"Content-Length")
        if number:
            server.send_signal(number)
            server.wait(timeout=300)  # while its input is still open
        assert ending(server)[:2] == (status, "")
