"""Text that vislcg3 accepts, but takes for something other than what was meant."""

from __future__ import annotations

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import groupby

from gramprove.cg.lint._edits import MEANT, OPERATORS, regrouping, replacing, with_text
from gramprove.cg.lint._subject import Subject
from gramprove.cg.lint._unknown import look_alike
from gramprove.cg.lint._wording import escaped, listed
from gramprove.cg.semantics.sets import tags_in
from gramprove.cg.semantics.steps import modifiers_of, steps_of
from gramprove.cg.syntax.model import RuleType, Span
from gramprove.cg.syntax.outline import Statement, TagUse
from gramprove.cg.syntax.tags import Tag, TagKind, parse_tag
from gramprove.report.codes import cg_lint as codes
from gramprove.report.findings import Code, Finding, Suggestion

_PARSER_CODES = {code.name: code for code in vars(codes).values() if isinstance(code, Code)}
_STATEMENT_START = re.compile(
    rf"(?:LIST|SET|TEMPLATE)\s+\S+\s+\+?=|(?:{'|'.join(RuleType)})(?::\S+)?[ \t]+[^;\n]*\("
)
_GLUED_GROUP = "is one tag, since a space is missing before the `(`"
_SLIPS = (
    (
        r'"[^"]*\)[^"]*\(\s*".*',
        "is one tag, since a closing quotation mark is missing",
    ),
    (r'"[^"\\]+"[ir]*\(.*', _GLUED_GROUP),
    (r'[^"(\\]*\w\)', "ends in a `)` that closes nothing"),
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
            code,
            span,
            warning.message,
            related=warning.related,
            help=warning.help,
            suggestions=_for_barrier(subject, span) if code is codes.IGNORED_BARRIER else (),
        )
        # The rule ends there all the same.
        finding = replace(finding, is_harmless=code is codes.MISSING_SEMICOLON)
        subject.blamed_places.add(span)
        spoils_rules = code in (codes.SET_COLLISION, codes.MISPLACED_WORDFORM)
        in_statement = subject.statement_at(span) is not None
        yield subject.with_users(finding, [span]) if spoils_rules and in_statement else finding


def _for_barrier(subject: Subject, barrier: Span) -> Iterator[Suggestion]:
    places = (step.position_span for step in subject.steps if step.position_span)
    before = [each for each in places if each.file == barrier.file and each.end <= barrier.start]
    position = max(before, key=lambda each: each.start, default=None)
    if position and re.fullmatch(r"-?\d+C?", text := subject.quote(position)):
        yield replacing(subject, position, f"*{text}", f"with *{text}")
        yield replacing(subject, barrier, "")


def swallowed_statements(subject: Subject) -> Iterator[Finding]:
    """A LIST without its `;` takes the next statement in as tags."""
    for statement, uses in _by_statement(subject, subject.outline.tag_uses):
        if statement.set is None or statement.keyword == "SET":
            continue
        text = subject.grammar.sources[statement.span.file]
        for index, use in enumerate(uses):
            if use.group is None and _STATEMENT_START.match(text, use.span.start):
                subject.blamed_places.update(each.span for each in uses[index:])
                last = (uses[index - 1].group or uses[index - 1].span) if index else None
                yield subject.finding(
                    codes.MISSING_SEMICOLON,
                    uses[index - 1].span if index else statement.span,
                    f"the list `{statement.name}` does not end with `;`",
                    related=[(use.span, "so this statement is read as more of its tags")],
                    help="add the `;`",
                    suggestions=[replacing(subject, last, f"{subject.grammar.text_of(last)} ;")]
                    if last
                    else [],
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
                edit = regrouping(subject, [group]) if group else None
                finding = subject.finding(
                    codes.OPERATOR_AS_TAG,
                    found[0].span,
                    f"`{found[0].tag.text}` {place} is a tag, not an operator",
                    help=with_text(
                        "parentheses hold the tags of one reading; an operator goes between them",
                        edit,
                    )
                    if group
                    else "the items of a LIST are alternatives already; to combine sets, use SET",
                    suggestions=[edit],
                )
                yield subject.with_users(finding, [found[0].span])


def _is_operator(subject: Subject, use: TagUse) -> bool:
    written = subject.grammar.text_of(use.span)
    return written in OPERATORS and not subject.is_real(use.tag)


def sets_as_tags(subject: Subject) -> Iterator[Finding]:
    """The names that are first misused in one statement share a finding."""
    misused: dict[Statement | None, list[tuple[Statement, list[TagUse]]]] = defaultdict(list)
    for tag in subject.uses_of_tag:
        definition = subject.definitions.get(re.sub(r"^(?:\$\$|&&)", "", tag.spelling))
        if not definition or subject.is_real(tag) or not (uses := _unblamed_uses(subject, tag)):
            continue
        if tag.text != definition.name or _is_meant_as_set(subject, uses, definition):
            subject.blamed.add(tag)
            misused[subject.statement_at(uses[0].span)].append((definition, uses))
    for found in misused.values():
        definition, uses = found[0]
        names = [each[0].tag.text for _, each in found]
        what = "set" if definition.set else "template"
        groups = [use.group for _, each in found for use in each]
        edit = regrouping(subject, list(filter(None, groups))) if all(groups) else None
        finding = subject.finding(
            codes.SET_AS_TAG,
            uses[0].span,
            f"`{names[0]}` is a tag here, not the {what} of that name",
            related=[(definition.name_span or definition.span, f"the {what}"), *_others(uses)],
            notes=[f"likewise {listed([f'`{name}`' for name in names[1:]])}"] if names[1:] else [],
            help=_advice_on_name(subject, uses[0]),
            suggestions=[edit],
        )
        places = [use.span for _, each in found for use in each]
        yield subject.with_users(finding, places, tags=names)


def _advice_on_name(subject: Subject, use: TagUse) -> str:
    rule = subject.rule_at(use.span)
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
        if tag.kind is TagKind.REGEX:
            fault = _fault_of_regex(subject, written, all_uses[0])
        if not subject.grammar.newer_syntax and _LATER_SYNTAX.fullmatch(written):
            fault = f"needs a version after 1.3.9, which takes it for the tag `{tag.spelling}`"
        # That a rule writes a tag shows it to be meant, unless it has swallowed other tags.
        is_meant = subject.is_real(tag) and written.count('"') < 3
        if fault and not is_meant and (uses := _unblamed_uses(subject, tag)):
            subject.blamed.add(tag)
            if fault is _GLUED_GROUP:
                subject.blamed_places.update(_rest_of_group(subject, uses[0]))
            finding = subject.finding(
                codes.MALFORMED_TAG,
                uses[0].span,
                f"`{written}` {fault}",
                related=_others(uses),
                help="as written, it matches only a tag that is spelt just so" if plain else None,
            )
            yield subject.with_users(finding, [use.span for use in uses], tags=[tag.spelling])


def _rest_of_group(subject: Subject, first: TagUse) -> Iterator[Span]:
    uses, statement = subject.outline.tag_uses, subject.statement_at(first.span)
    for use in uses[uses.index(first) + 1 :]:
        if subject.statement_at(use.span) is not statement:
            return
        yield use.span
        if use.tag.text.endswith(")"):
            return


def _fault_of_regex(subject: Subject, written: str, use: TagUse) -> str | None:
    if re.fullmatch(r'"<[^>|]*(?<!\\)\w"[ir]+', written):
        return 'lacks the `>` of a word form "<...>"'
    statement = subject.statement_at(use.span)
    if statement and re.fullmatch(r'"<?\.\w{3,}>?"[ir]+', written):
        text = subject.grammar.text_of(statement.span)
        if len(re.findall(r'"<?\.\*\w', text)) > len(re.findall(r'"<?\.\w', text)):
            return "allows just one letter at its start, where the patterns beside it have `.*`"
    return None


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
                    suggestions=[
                        replacing(subject, step.position_span, position[:-1] or "0", MEANT)
                    ],
                )


def tags_as_positions(subject: Subject) -> Iterator[Finding]:
    """`(N Pl)` without a position still compiles, since N is a modifier of positions."""
    for step in subject.steps:
        if not (step.position_span and step.set_span):
            continue
        word = subject.quote(step.position_span)
        is_tag = word in subject.definitions or parse_tag(word) in subject.uses_of_tag
        # `(A Noun)` and `(S Noun)` are also tests, so the grammar must join the two somewhere.
        if is_tag and word.isalpha() and word.isupper():
            tagset = subject.quote(step.set_span)
            if parse_tag(tagset) in subject.companions.get(parse_tag(word), ()):
                subject.blamed_places.update((step.span, step.set_span))
                yield subject.finding(
                    codes.SET_AS_MODIFIER,
                    step.position_span,
                    f"`{word}` is read as this test's position, and not as a tag",
                    help=f"write a position before the group, as in 0 ({word} {tagset})",
                )
