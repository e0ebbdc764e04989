"""How each kind of block in the manual is put to the test, in the current folder."""

import contextlib
import io
import json
import re
import shlex
import subprocess
import tomllib
from pathlib import Path

from gramprove import cg, cli, gf, lfg
from gramprove.lfg.morphology import read_analyses

from support import ROOT, commit_all, program

# The reader's own files, which the examples name but do not show.
STAND_INS = {
    "spa.rlx": "examples/cg/english.rlx",
    "dev/syntax.rlx": "examples/cg/english.rlx",
    "apertium-spa.spa.dix": "examples/cg/toy.dix",
}
# These need a package index, or are the test run itself.
NOT_RUN = ("python3", "pip", "pytest")


def matches(shown, output):
    """A line `...` stands for any lines, and one time in seconds for another."""
    shown, output = (re.sub(r"\b\d\.\d{3}\b", "0.000", text) for text in (shown, output))
    parts = re.split(r"^\.\.\.\n", shown, flags=re.M)
    return re.fullmatch(r"(?:.*\n)*?".join(map(re.escape, parts)) + r"\n*", output) is not None


class Examples:
    """The blocks of one page, which share their files. Each kind of block has a `check_` method."""

    def __init__(self, gramprove):
        self._gramprove = gramprove
        self._printed = None

    def check(self, block):
        method = getattr(self, f"check_{block.kind.replace('-', '_')}", None)
        assert method, f"no test reads a block labelled {block.kind!r}; add one to {__name__}"
        method(block.text)

    def _run(self, *arguments):
        outcome = self._gramprove(*arguments)
        assert outcome.status in (0, 1), outcome.err
        return outcome

    def check_console(self, text):
        """`cat` makes the file that it shows."""
        before, *steps = re.split(r"^\$ ", text, flags=re.M)
        assert not before, "a session starts with `$ `"
        for step in steps:
            command, _, shown = step.partition("\n")
            program, *arguments = shlex.split(command)
            if program == "cat":
                Path(*arguments).write_text(shown, "utf-8")
            else:
                assert program == "gramprove", command
                output = self._run(*arguments).out
                assert matches(shown, output), f"{command}\nprints\n{output}"

    def check_sh(self, text):
        for command in re.split(r"\n| && ", text.strip()):
            program, *arguments = shlex.split(command, comments=True)
            if Path(program).name == "gramprove":
                self._run(*arguments)
            else:
                assert Path(program).name in NOT_RUN, command

    def check_python(self, text):
        with contextlib.redirect_stdout(io.StringIO()) as output:
            exec(text, {})
        self._printed = output.getvalue()
        if promised := re.findall(r"  # prints (.*)", text):
            assert self._printed.splitlines() == promised

    def check_text(self, text):
        """The output of the Python block above."""
        assert self._printed is not None, "no Python block stands above"
        assert matches(text, self._printed), self._printed

    def check_toml(self, text):
        Path("example.toml").write_text(text, "utf-8")
        if "variants" in (settings := tomllib.loads(text)):
            assert list(lfg.read_variants("example.toml")) == list(settings["variants"])
            return
        for grammar in (name for name in STAND_INS if name.endswith(".rlx")):
            assert (
                "example.toml" not in self._run("cg", "check", grammar, "--config=example.toml").err
            )

    def check_yaml(self, text):
        """A step of a workflow, or a pre-commit hook with its arguments."""
        hooks = (ROOT / ".pre-commit-hooks.yaml").read_text("utf-8")
        entries = dict(re.findall(r"id: (\S+)\n(?:  .*\n)*?  entry: (.*)", hooks))
        commands = re.findall(r"run: (.*)", text) + [
            f"{entries[hook]} {arguments.replace(',', ' ')}"
            for hook, arguments in re.findall(r"id: (\S+)\s+args: \[(.*)\]", text)
        ]
        assert commands
        self.check_sh("\n".join(commands))

    def check_workflow(self, text):
        """In a repository with two commits."""
        subprocess.run([program("git", "git"), "init", "-q"], check=True)
        for _ in range(2):
            commit_all(".")
        self.check_sh("\n".join(re.findall(r"run: (.*?)(?: >> .*)?$", text, re.M)))

    def _check_editor_settings(self, text):
        """No editor is run, but the command that it would start must exist."""
        (name,) = re.findall(r'"gramprove",?\s+(?:"[\w.]+": \[)?"(\w+)"', text)
        assert cli.command.get_command(None, name)

    check_elisp = check_lua = _check_editor_settings

    def check_json(self, text):
        json.loads(text)
        self._check_editor_settings(text)

    def check_cg3(self, text):
        """Rules may use the sets of the example grammar. What they suppress must be a code."""
        sets = re.findall(r"^(?:LIST|SET) .*\n", Path("spa.rlx").read_text("utf-8"), re.M)
        own = set(re.findall(r"^(?:LIST|SET) (\S+)", text, re.M))
        borrowed = "".join(line for line in sets if line.split()[1] not in own)
        cg.parse_grammar(borrowed + text)
        for codes in re.findall(r"gramprove: ignore\[(.*?)\]", text):
            for code in codes.split(","):
                self._run("explain", code.strip())

    def check_review(self, text):
        """Leaves the file that the speaker would send."""
        path = Path(f"{json.loads(text)['language']}.review.json")
        path.write_text(text, "utf-8")
        assert gf.read_review(path)

    def check_snapshot(self, text):
        """Its sentences are those of the good grammar, and an update keeps all that it says."""
        (path := Path("example.snapshot")).write_text(text, "utf-8")
        grammar = gf.load_grammar("examples/gf/good/Nouns.pgf", languages=["Eng", "Spa"])
        findings = gf.check_snapshot(grammar, path)
        assert [finding.code.name for finding in findings] == ["incomplete-snapshot"]
        gf.update_snapshot(grammar, path)
        assert text.partition("\n\n")[2] in path.read_text("utf-8")

    def check_rankings(self, text):
        """One ranking, in a notation on each line."""
        first, *others = map(lfg.Ranking.parse, text.splitlines())
        assert others == [first] * len(others)

    def check_lfg_tests(self, text):
        Path("example.lfg").write_text(text, "utf-8")
        assert self._run("lfg", "test", "german.lfg", "example.lfg", "--strict").status == 0

    def check_morphology(self, text):
        """One analysis, in a notation on each line."""
        tables = []
        for line in text.splitlines():
            Path("example.txt").write_text(line, "utf-8")
            tables.append(read_analyses("example.txt", None))
        assert tables[0] and tables == [tables[0]] * len(tables)

    def check_tree(self, text):
        """Names are indented by two spaces a level, and their descriptions by many more."""
        path = []
        for indent, name in re.findall(r"^( {0,8})(\S+)", text, re.M):
            path[len(indent) // 2 :] = [name]
            assert ROOT.joinpath(*path).exists(), "".join(path)
