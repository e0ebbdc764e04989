"""Runs every lint."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING

from gramprove.cg.lint import (
    _definitions,
    _idle_actions,
    _mapping_tags,
    _matchability,
    _misplaced,
    _negation,
    _paranoid,
    _redundancy,
    _spelling,
    _stray_words,
    _unknown,
    _words,
)
from gramprove.cg.lint._subject import Subject
from gramprove.cg.pipeline import Pipeline
from gramprove.cg.syntax.model import Grammar
from gramprove.collector import without_collector
from gramprove.report.codes.cg_lint import NOT_SEEN
from gramprove.report.findings import Finding

if TYPE_CHECKING:
    from gramprove.cg.lexicon import Lexicon

_Lint = Callable[[Subject], Iterable[Finding]]

# A lint that finds a tag or set at fault tells the subject, and later ones leave it alone.
_LINTS: tuple[_Lint, ...] = (
    _spelling.parser_warnings,
    _spelling.swallowed_statements,
    _stray_words.stray_headers,
    _stray_words.stray_ends,
    _spelling.operators_as_tags,
    _misplaced.tests_as_tags,
    _misplaced.or_after_plus,
    _misplaced.maps_without_prefix,
    _spelling.sets_as_tags,
    _spelling.sets_as_modifiers,
    _spelling.tags_as_positions,
    _spelling.malformed_tags,
    _spelling.unicode_variants,
    _mapping_tags.never_added_tags,
    _mapping_tags.tags_from_elsewhere,
    _unknown.unknown_tags,
    _unknown.unknown_words,
    _words.patterns_for_forms,
    _matchability.lists_unified_by_operand,
    _matchability.unmatchable_sets,
    _matchability.wrong_subreadings,
    _words.missing_levels,
    _definitions.unused_definitions,
    _definitions.duplicate_sets,
    _negation.not_with_barrier,
    _negation.not_with_careful,
    _negation.not_with_link,
    _negation.not_on_template,
    _idle_actions.idle_actions,
    _idle_actions.either_for_both,
    _misplaced.lists_for_groups,
    _redundancy.needless_tests,
)
_PARANOID_LINTS: tuple[_Lint, ...] = (_paranoid.lemmas_for_forms, _paranoid.other_readings)


def lint(
    grammar: Grammar,
    *,
    lexicon: Lexicon | None = None,
    paranoid: bool = False,
    pipeline: Pipeline | None = None,
) -> list[Finding]:
    """One finding for each cause, in written order.

    A finding about a tag or set lists the rules that use it in `details["rules"]`, each as its
    `file` and `line`.
    """
    subject = Subject(grammar, Pipeline.given(pipeline, lexicon), paranoid=paranoid)
    checks = _LINTS + _PARANOID_LINTS if paranoid else _LINTS
    with without_collector():
        findings = dict.fromkeys(finding for check in checks for finding in check(subject))
    # That a corpus lacks what no rule asks for is no news.
    kept = [f for f in findings if f.code is not NOT_SEEN or f.details["rules"]]
    files = list(grammar.sources)
    return sorted(kept, key=lambda f: (files.index(f.location.file), f.location, f.code.name))
