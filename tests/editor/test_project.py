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


def test_edited_rules_are_linted_and_decided_before_the_rest(tmp_path, monkeypatch):
    monkeypatch.setattr(project, "_SECONDS_FOR_EDITED_RULES", 300)
    monkeypatch.setattr(project, "_FEWEST_STATEMENTS", 0)
    root, finished, news = str(tmp_path / "g.rlx"), threading.Event(), []

    def on_news(_, revision):
        codes = [finding.code.name for finding in revision.findings]
        news.append((bool(revision.grammar), revision.linted_with is not None, codes))
        if revision.is_finished:
            finished.set()

    edited = project.Project(root, lambda _: Settings(), on_news)
    for last_rule in ("REMOVE Other ;", "REMOVE (v) (NOT 1C (a)) ;"):
        finished.clear()
        news.clear()
        edited.update({root: f"LIST Other = x ;\nREMOVE (v) ;\n{last_rule}\n"})
        assert finished.wait(300)
    edited.close()
    assert news[0] == (False, False, ["not-with-careful"])
    assert news[1] == (True, False, ["not-with-careful", "dead-rule"])
    assert news[-1] == (True, True, ["unused-set", "not-with-careful", "dead-rule"])
