"""Runs every lint."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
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
# These argue from what the rest of the grammar has or lacks, so an excerpt would mislead them.
_OF_THE_WHOLE: tuple[_Lint, ...] = (
    _stray_words.stray_headers,
    _misplaced.maps_without_prefix,
    _mapping_tags.tags_from_elsewhere,
    _definitions.unused_definitions,
    _definitions.duplicate_sets,
)


def lint(
    grammar: Grammar,
    *,
    lexicon: Lexicon | None = None,
    paranoid: bool = False,
    pipeline: Pipeline | None = None,
    between_steps: Callable[[], None] = lambda: None,
) -> list[Finding]:
    """One finding for each cause, in written order.

    A finding about a tag or set lists the rules that use it in `details["rules"]`, each as its
    `file` and `line`. `between_steps` is called often, and may stop the work with an exception.
    """
    pipeline = Pipeline.given(pipeline, lexicon)
    subject = Subject(grammar, pipeline, paranoid=paranoid, between_steps=between_steps)
    return _findings(subject, _LINTS + _PARANOID_LINTS if paranoid else _LINTS)


def lint_excerpt(
    excerpt: Grammar, whole: Grammar, pipeline: Pipeline, *, paranoid: bool = False
) -> list[Finding]:
    """What can be told from some rules of a grammar, with the definitions that they use.

    `whole` may be the grammar as it was before those rules were edited.
    """
    subject = Subject(excerpt, pipeline, paranoid=paranoid, whole=whole)
    return _findings(subject, [check for check in _LINTS if check not in _OF_THE_WHOLE])


def _findings(subject: Subject, checks: Sequence[_Lint]) -> list[Finding]:
    findings: dict[Finding, None] = {}
    with without_collector():
        for check in checks:
            subject.between_steps()
            findings |= dict.fromkeys(check(subject))
    # That a corpus lacks what no rule asks for is no news.
    kept = [f for f in findings if f.code is not NOT_SEEN or f.details["rules"]]
    files = list(subject.grammar.sources)
    return sorted(kept, key=lambda f: (files.index(f.location.file), f.location, f.code.name))
