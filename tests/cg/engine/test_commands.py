"""`cg run` and `cg proc` as users meet them."""

import lzma
import subprocess
import sys
import threading
from contextlib import contextmanager

import pytest

from support import program
from support.cg_run import stream, vislcg3

GRAMMAR = """DELIMITERS = "<.>" ;
SECTION
REMOVE:first (a) ;
SECTION
REMOVE (b) ;
ADD (k) (c) - (k) ;
SECTION
REMOVE (d) ;
"""
TEXT = stream("a/b/c/d") + "<s>\n" + stream("c") + "</s>\n" + stream("c") + ';\t"w" gone\n'


@pytest.fixture
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "g.cg3").write_text(GRAMMAR)
    (tmp_path / "in.cg").write_text(TEXT)
    return tmp_path


@contextmanager
def start(*arguments):
    command, pipe = [sys.executable, "-m", "gramprove", "cg", *arguments], subprocess.PIPE
    with subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=pipe) as process:
        watchdog = threading.Timer(60, process.kill)
        watchdog.start()
        try:
            yield process
        finally:
            watchdog.cancel()
            watchdog.join()


@pytest.mark.parametrize(
    "flags",
    [
        *["-t", "--trace 5", "-s 2", "--sections 3,1", "--rules 3,6-8 -t"],
        *["--rule 5", "--single-run -t", "--trace-name-only", "--deleted -t", "-T"],
        *["--text-delimit <s", "-B -e", "-p k -u"],
    ],
)
def test_flags_are_read_as_by_vislcg3(gramprove, files, flags):
    outcome = gramprove("cg", "run", *flags.split(), "-g", "g.cg3", "-I", "in.cg")
    assert outcome.out == vislcg3("g.cg3", TEXT, *flags.split()).stdout.decode()


@pytest.mark.parametrize(
    ("arguments", "sent", "last_line"),
    [
        (["run", "-g", "g.cg3"], b'"<w>"\n\t"w" a\n\t"w" z\n<STREAMCMD:FLUSH>\n', b"FLUSH>\n"),
        (["proc", "-z", "g.cg3"], b"^w/w<a>/w<z>$\0", b"\0"),
    ],
)
def test_output_follows_a_flush_at_once(files, arguments, sent, last_line):
    with start(*arguments) as process:
        for _ in range(2):
            process.stdin.write(sent)
            process.stdin.flush()
            received = b""
            while not received.endswith(last_line):
                received += process.stdout.read1() or pytest.fail("no answer")
            assert b"z" in received
            assert b"a" not in received


def test_a_lone_nul_is_answered_at_once(files):
    with start("proc", "-z", "g.cg3") as process:
        process.stdin.write(b"\0")
        process.stdin.flush()
        assert process.stdout.read1() == b"\0"


def test_short_requests_are_not_taken_for_utf_16(gramprove, files):
    requests = "^w/ww<z>$\0" * 3
    (files / "in.ap").write_text(requests)
    assert gramprove("cg", "proc", "-z", "g.cg3", "in.ap").out == requests


def test_one_rule_can_be_run_by_name(gramprove, files):
    run = ("cg", "run", "-g", "g.cg3", "-I", "in.cg", "--rule")
    assert gramprove(*run, "first") == gramprove(*run, "3") != gramprove(*run, "5")


def test_a_closed_pipe_ends_quietly(files):
    (files / "in.cg").write_text((stream("a/b") + '"<.>"\n') * 60_000)
    with start("run", "-g", "g.cg3", "-I", "in.cg") as process:
        process.stdout.read(10)
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 141)


@pytest.mark.parametrize(
    "saved",
    [
        TEXT.encode("utf-16"),
        TEXT.replace("\n", "\r\n").encode("utf-8-sig"),
        lzma.compress(TEXT.encode()),
    ],
    ids=["utf-16", "bom-crlf", "xz"],
)
def test_input_may_be_saved_in_other_ways(gramprove, files, saved):
    (files / "other").write_bytes(saved)
    run = ("cg", "run", "-g", "g.cg3", "-I")
    assert gramprove(*run, "other") == gramprove(*run, "in.cg")


def test_a_loop_ends_with_its_rules_and_keeps_the_old_output(gramprove, files):
    (files / "g.cg3").write_text(
        "SECTION\nSUBSTITUTE ITERATE (a) (z) (a);\nSUBSTITUTE (z) (a) (z);"
    )
    (files / "out").write_text("old")
    outcome = gramprove("cg", "run", "-g", "g.cg3", "-I", "in.cg", "-O", "out")
    assert outcome.status == 2
    assert "g.cg3:2: the grammar loops" in outcome.err
    assert "SUBSTITUTE:2, SUBSTITUTE:3" in outcome.err
    assert (files / "out").read_text() == "old"


def test_a_compiled_grammar_is_run(gramprove, files):
    subprocess.run([program("cg-comp", "cg3"), "g.cg3", "g.bin"], check=True, capture_output=True)
    outcome = gramprove("cg", "run", "-t", "-g", "g.bin", "-I", "in.cg")
    assert outcome.status == 0
    assert outcome == gramprove("cg", "run", "-t", "-g", "g.cg3", "-I", "in.cg")


@pytest.mark.parametrize(
    ("grammar", "flags", "message"),
    [
        (GRAMMAR, "--sections 3-1", "is not like"),
        (GRAMMAR, "--grammar-bin x", "not available"),
        (GRAMMAR, "-T (", "not a valid regex"),
        ("TEMPLATE t = T:t ;\nADD (k) (a) (T:t) ;", "", "uses itself without end"),
        ("EXTERNAL ALWAYS /bin/true (a) ;", "", "never does"),
    ],
    ids=["ranges", "compiling", "regex", "template", "external"],
)
def test_what_cannot_be_done_is_refused(gramprove, files, grammar, flags, message):
    (files / "g.cg3").write_text(grammar)
    outcome = gramprove("cg", "run", "-g", "g.cg3", "-I", "in.cg", *flags.split())
    assert outcome.status == 2
    assert message in outcome.err


def test_the_other_format_draws_a_warning(gramprove, files):
    (files / "in.ap").write_text("^w/w<a>/w<b>$\n")
    assert "cg proc" in gramprove("cg", "run", "-g", "g.cg3", "-I", "in.ap").err
    assert "cg run" in gramprove("cg", "proc", "g.cg3", "in.cg").err


@pytest.mark.parametrize("command", ["run", "run --engine sat-ordered", "run --engine sat-max"])
def test_a_lone_quote_is_a_reading_and_draws_one_warning(gramprove, files, command):
    (files / "g.cg3").write_text("SELECT (n) ;")
    (files / "in.cg").write_text('"<a>"\n\t"a" n\n "\n"<b>"\n\t"b" v\n" \n"<a>"\n\t"a" n\n "\n')
    outcome = gramprove("cg", *command.split(), "-g", "g.cg3", "-I", "in.cg")
    assert outcome.out == '"<a>"\n\t"a" n\n"<b>"\n\t"b" v\n" \n"<a>"\n\t"a" n\n\n'
    (warning,) = outcome.err.splitlines()
    assert warning.startswith('warning: in.cg:3: a lone " is read as one more reading')
    assert warning.endswith("(the first of 2 such lines)")


def test_a_grammar_sets_flags_but_names_no_files(gramprove, files):
    (files / "g.cg3").write_text("CMDARGS += --trace -O other -E other ;\nREMOVE (a) ;")
    assert "REMOVE:2" in gramprove("cg", "run", "-g", "g.cg3", "-I", "in.cg").out
    assert not (files / "other").exists()
