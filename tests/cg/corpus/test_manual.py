import re
from pathlib import Path

import pytest

from support.manual import blocks, check_session


@pytest.mark.parametrize("page", ["docs/cg-corpus.md", "docs/cg-sat.md"])
def test_the_examples_print_what_the_manual_shows(page, gramprove, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    sessions, (program,) = blocks("console", page), blocks("python", page)
    assert len(sessions) >= 3
    for session in sessions:
        for name, content in re.findall(r"^\$ cat (\S+)\n((?:(?!\$ ).*\n)*)", session, re.M):
            Path(name).write_text(content, "utf-8")
        check_session(gramprove, session)
    exec(program, {})
