"""Text that vislcg3 accepts, but takes for something other than what was meant."""

from __future__ import annotations

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import groupby

from gramprove.cg.lint._subject import Subject
from gramprove.cg.lint._unknown import look_alike
from gramprove.cg.lint._wording import escaped, listed
from gramprove.cg.semantics.sets import tags_in
from gramprove.cg.semantics.steps import modifiers_of, steps_of
from gramprove.cg.syntax.model import RuleType, Span
from gramprove.cg.syntax.outline import Statement, TagUse
from gramprove.cg.syntax.tags import Tag, TagKind
from gramprove.report.codes import cg_lint as codes
from gramprove.report.findings import Code, Finding

_PARSER_CODES = {code.name: code for code in vars(codes).values() if isinstance(code, Code)}
_OPERATORS = ("OR", "or", "|", "+", "-", "∩", "∆")
_STATEMENT_START = re.compile(
    rf"(?:LIST|SET|TEMPLATE)\s+\S+\s+\+?=|(?:{'|'.join(RuleType)})(?::\S+)?[ \t]+[^;\n]*\("
)
_SLIPS = (
    (
        r'"[^"]*\)\s*(?:OR|or|\||\+|-)?\s*\(\s*".*',
        "is one tag, since a closing quotation mark is missing",
    ),
    (r'[^"]*[\u2007\u202f].*', "holds a no-break space of a kind that does not part tags"),
    (r'[^"]*[\x00-\x1f\xad\u200b\u2060\ufeff].*', "holds an invisible character"),
    (r'"<[^>]*\w"[ir]*', 'lacks the `>` of a word form "<...>"'),
    (r'"\w[^<]*>"[ir]*', 'lacks the `<` of a word form "<...>"'),
    (r'"<.*">[ir]*', "has its closing `>` outside the quotes"),
    (r'"<.+>[ir]+"', "has its suffix inside the quotes"),
    (r'<.+>"[ir]*|[^\W\d_][^"]*"[ir]*', "lacks its opening quotation mark"),
    (r'[“„”].+[“”"][ir]*|".+[“”][ir]*', "has typographic quotation marks"),
    (r'".+"[ir]*"[^"]+"[ir]*', "is two tags without a space between them"),
    (r'"[^"]+"(?![ir]+$)[^"]+', "has text after its closing quote that is no suffix"),
    (r'".*(?:\.\*|\.\+|\w\|\w.*\)).*"i?', "looks like a regex, but has no suffix `r`"),
    (r'(?=.*\w)[^"</].*\.[*+].*r', 'looks like a regex, but `r` counts only after "", <> or //'),
)
_LONGEST_EXAMINED = 300
_UNREMARKABLE = re.compile(r'\w+|"\w+"i?|"<\w+>"i?')
_LATER_SYNTAX = re.compile(r'LVAR:.+|PSTR:.+|["</].+[">/][riv]*p[riv]*|.*(?<!\\)\\u[0-9A-Fa-f{].*')


def parser_warnings(subject: Subject) -> Iterator[Finding]:
    for warning in subject.grammar.warnings:
        code, span = _PARSER_CODES[warning.kind], warning.span
        finding = subject.finding(
            code, span, warning.message, related=warning.related, help=warning.help
        )
        # The rule ends there all the same.
        finding = replace(finding, is_harmless=code is codes.MISSING_SEMICOLON)
        subject.blamed_places.add(span)
        spoils_rules = code in (codes.SET_COLLISION, codes.MISPLACED_WORDFORM)
        in_statement = subject.statement_at(span) is not None
        yield subject.with_users(finding, [span]) if spoils_rules and in_statement else finding


def swallowed_statements(subject: Subject) -> Iterator[Finding]:
    """A LIST without its `;` takes the next statement in as tags."""
    for statement, uses in _by_statement(subject, subject.outline.tag_uses):
        if statement.set is None or statement.keyword == "SET":
            continue
        text = subject.grammar.sources[statement.span.file]
        for index, use in enumerate(uses):
            if use.group is None and _STATEMENT_START.match(text, use.span.start):
                subject.blamed_places.update(each.span for each in uses[index:])
                yield subject.finding(
                    codes.MISSING_SEMICOLON,
                    uses[index - 1].span if index else statement.span,
                    f"the list `{statement.name}` does not end with `;`",
                    related=[(use.span, "so this statement is read as more of its tags")],
                    help="add the `;`",
                )
                break


def operators_as_tags(subject: Subject) -> Iterator[Finding]:
    for statement, uses in _by_statement(subject, subject.outline.tag_uses):
        for _, grouped in groupby(uses, key=lambda use: use.group):
            members = list(grouped)
            group = members[0].group
            if group is None and statement.set is None:
                continue
            # In a LIST, the neighbours may be groups.
            inner = (
                members[1:-1] if group else [m for m in members if uses[0] is not m is not uses[-1]]
            )
            found = [use for use in inner if _is_operator(subject, use)]
            if found and not subject.blamed_places & {statement.span, found[0].span}:
                subject.blamed_places.add(group or statement.span)
                subject.blamed.update(use.tag for use in found)
                place = "between parentheses" if group else "in a LIST"
                finding = subject.finding(
                    codes.OPERATOR_AS_TAG,
                    found[0].span,
                    f"`{found[0].tag.text}` {place} is a tag, not an operator",
                    help="parentheses hold the tags of one reading: write (a) OR (b), not (a OR b)"
                    if group
                    else "the items of a LIST are alternatives already; to combine sets, use SET",
                )
                yield subject.with_users(finding, [found[0].span])


def _is_operator(subject: Subject, use: TagUse) -> bool:
    written = subject.grammar.text_of(use.span)
    return written in _OPERATORS and not _is_real(subject, use.tag)


def sets_as_tags(subject: Subject) -> Iterator[Finding]:
    """The names that are first misused in one statement share a finding."""
    definitions: dict[str, Statement] = {}
    for each in subject.outline.definitions:
        definitions.setdefault(f"{'' if each.set else 'T:'}{each.name}", each)
    misused: dict[Statement | None, list[tuple[Statement, list[TagUse]]]] = defaultdict(list)
    for tag in subject.uses_of_tag:
        definition = definitions.get(re.sub(r"^(?:\$\$|&&)", "", tag.spelling))
        if not definition or _is_real(subject, tag) or not (uses := _unblamed_uses(subject, tag)):
            continue
        if tag.text != definition.name or _is_meant_as_set(subject, uses, definition):
            subject.blamed.add(tag)
            misused[subject.statement_at(uses[0].span)].append((definition, uses))
    for found in misused.values():
        definition, uses = found[0]
        names = [each[0].tag.text for _, each in found]
        what = "set" if definition.set else "template"
        finding = subject.finding(
            codes.SET_AS_TAG,
            uses[0].span,
            f"`{names[0]}` is a tag here, not the {what} of that name",
            related=[(definition.name_span or definition.span, f"the {what}"), *_others(uses)],
            notes=[f"likewise {listed([f'`{name}`' for name in names[1:]])}"] if names[1:] else [],
            help=_advice_on_name(subject, uses[0]),
        )
        places = [use.span for _, each in found for use in each]
        yield subject.with_users(finding, places, tags=names)


def _advice_on_name(subject: Subject, use: TagUse) -> str:
    statement = subject.statement_at(use.span)
    rule = (
        None
        if statement is None or statement.rule is None
        else subject.grammar.rules[statement.rule]
    )
    if rule and rule.target_span and use.span.start < rule.target_span.start and use.group:
        return "a name goes outside the parentheses; in a rule's list of tags, join it with OR"
    if use.group is None:
        return "a LIST holds only tags; to include a set, use SET and OR"
    if subject.grammar.text_of(use.group).strip("()").split() == [use.tag.spelling]:
        return "a name goes without parentheses"
    return "a name goes outside the parentheses, joined with +"


def _is_meant_as_set(subject: Subject, uses: list[TagUse], definition: Statement) -> bool:
    """Many grammars name a set after a tag, as in `LIST N = N` or `LIST <adv> = adv`."""
    tag, first = uses[0].tag, subject.statement_at(uses[0].span)
    if definition.set is None or tag.text.startswith("<") or tag in tags_in(definition.set):
        return False
    if subject.arrivals.is_bounded:
        return True
    statements = [subject.statement_at(use.span) for use in uses]
    if first is None or any(s and s.keyword in ("STRICT-TAGS", "LIST-TAGS") for s in statements):
        return False
    order = subject.outline.statements
    return order.index(first) > order.index(definition)


def malformed_tags(subject: Subject) -> Iterator[Finding]:
    for tag, all_uses in subject.uses_of_tag.items():
        written = subject.grammar.text_of(all_uses[0].span).lstrip("^")
        if len(written) > _LONGEST_EXAMINED or _UNREMARKABLE.fullmatch(written):
            continue
        plain = tag.kind in (TagKind.LITERAL, TagKind.CASELESS)
        fault = next((text for form, text in _SLIPS if plain and re.fullmatch(form, written)), None)
        if not subject.grammar.newer_syntax and _LATER_SYNTAX.fullmatch(written):
            fault = f"needs a version after 1.3.9, which takes it for the tag `{tag.spelling}`"
        if fault and not _is_real(subject, tag) and (uses := _unblamed_uses(subject, tag)):
            subject.blamed.add(tag)
            finding = subject.finding(
                codes.MALFORMED_TAG,
                uses[0].span,
                f"`{written}` {fault}",
                related=_others(uses),
                help="as written, it matches only a tag that is spelt just so",
            )
            yield subject.with_users(finding, [use.span for use in uses], tags=[tag.spelling])


def unicode_variants(subject: Subject) -> Iterator[Finding]:
    variants = defaultdict(list)
    for tag in subject.uses_of_tag:
        if not tag.spelling.isascii():
            variants[unicodedata.normalize("NFC", tag.spelling)].append(tag)
    for composed, tags in variants.items():
        in_lexicon = {tag: other for tag in tags if (other := look_alike(subject, tag))}
        usable = [tag for tag in tags if tag not in in_lexicon]
        usual = min(usable, key=lambda tag: tag.spelling != composed, default=None)
        usual_uses = subject.uses_of_tag[usual] if usual else []
        usual_places = {subject.statement_at(use.span) for use in usual_uses}
        for tag in tags:
            # A list with both spellings provides for either.
            uses = subject.uses_of_tag[tag]
            uses = [use for use in uses if not _beside(subject, use, usual_places)]
            if tag is usual or not uses:
                continue
            subject.blamed.add(tag)
            finding = subject.finding(
                codes.UNICODE_VARIANT,
                uses[0].span,
                f"`{tag.spelling}` is spelt in two ways that look alike; "
                f"here it is {escaped(tag.text)}",
                related=[
                    *((use.span, f"here it is {escaped(use.tag.text)}") for use in usual_uses[:1]),
                    *_others(uses),
                ],
                notes=[f"the lexicon has {escaped(in_lexicon[tag])}"] if tag in in_lexicon else [],
                help="only one can match: normalise the file as the analyser does, usually NFC",
            )
            yield subject.with_users(finding, [use.span for use in uses], tags=[tag.spelling])


def _beside(subject: Subject, use: TagUse, statements: set[Statement | None]) -> bool:
    statement = subject.statement_at(use.span)
    return statement in statements and statement is not None and statement.set is not None


def _others(uses: list[TagUse]) -> list[tuple[Span, str]]:
    return [(use.span, "") for use in uses[1:4]]


def _unblamed_uses(subject: Subject, tag: Tag) -> list[TagUse]:
    return [use for use in subject.uses_of_tag[tag] if not subject.is_blamed(use)]


def _is_real(subject: Subject, tag: Tag) -> bool:
    """Whether something is known to put this very tag on a reading."""
    return tag.text in subject.arrivals.known_tags or tag in subject.writes.names


def _by_statement(
    subject: Subject, uses: Iterable[TagUse]
) -> Iterator[tuple[Statement, list[TagUse]]]:
    for statement, found in groupby(uses, key=lambda use: subject.statement_at(use.span)):
        if statement is not None:
            yield statement, list(found)


def sets_as_modifiers(subject: Subject) -> Iterator[Finding]:
    for rule in subject.grammar.rules:
        if rule.type not in (RuleType.SELECT, RuleType.REMOVE, RuleType.IFF):
            continue
        for step in steps_of(subject.grammar, rule.tests):
            if not ("A" in modifiers_of(step) and step.position_span and step.set_span):
                continue
            position, tagset = map(subject.quote, (step.position_span, step.set_span))
            if position.endswith("A") and re.match(r"A\b", tagset):
                yield subject.finding(
                    codes.SET_AS_MODIFIER,
                    step.position_span,
                    f"the `A` in `{position}` makes this {rule.type} act on that word, "
                    "and not on its target",
                    help=f"if only the set was meant, write `{position[:-1] or 0} {tagset}`",
                )
