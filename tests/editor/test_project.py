import threading
from unittest.mock import Mock

import pytest

from gramprove.cg.pipeline import PipelineSettings
from gramprove.editor import project
from gramprove.editor.settings import Settings


@pytest.mark.parametrize(("has_lexicon", "lints"), [(False, [1, 2]), (True, [2, 3])])
def test_a_revision_is_linted_again_only_when_its_lexicon_arrives(
    tmp_path, monkeypatch, has_lexicon, lints
):
    (lexicon := tmp_path / "words.expanded").write_text("cat:cat<n>\ncat:cat<v>\n")
    settings = Settings(PipelineSettings(str(lexicon) if has_lexicon else None))
    monkeypatch.setattr(project, "lint", Mock(side_effect=project.lint))
    root, finished = str(tmp_path / "g.rlx"), threading.Event()
    edited = project.Project(
        root, lambda _: settings, lambda _, r: r.is_finished and finished.set()
    )
    for expected in lints:
        finished.clear()
        edited.update({root: "REMOVE (n) (NOT 1 (nn)) ;"})
        assert finished.wait(300)
        codes = [finding.code.name for finding in edited.revision.findings]
        assert ("unknown-tag" in codes, project.lint.call_count) == (has_lexicon, expected)
    edited.close()
