import re

from support import ROOT


def test_the_hook_runs_for_included_files_and_compiled_lexicons():
    pattern = re.search("files: '(.*)'", (ROOT / ".pre-commit-hooks.yaml").read_text("utf-8"))[1]
    inputs = "toy.rlx sets.inc a.automorf.bin a.hfst a.hfstol a.hfst.xz root.lexc d/gramprove.toml"
    names = [*inputs.split(), "README.md", "cabin", "other.json"]
    assert [name for name in names if re.search(pattern, name)] == inputs.split()
