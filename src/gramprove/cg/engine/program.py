"""A grammar under given options, prepared for running. Any number of streams can share it."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from functools import cache, cached_property

from gramprove.cg.engine.options import RunOptions
from gramprove.cg.engine.sets import Sets
from gramprove.cg.engine.steps import Step, steps_within
from gramprove.cg.engine.traits import tags_of
from gramprove.cg.semantics.matching import ANY_WORDFORM, regex_of
from gramprove.cg.stream.cg_reader import Dialect
from gramprove.cg.stream.cg_writer import Style
from gramprove.cg.stream.model import Word, begin_word
from gramprove.cg.syntax.model import Grammar, Phase, Rule, RuleType, TagSet, Test
from gramprove.cg.syntax.tags import Tag, TagKind, parse_tag

MAPPING_RULES = frozenset((RuleType.MAP, RuleType.ADD, RuleType.REPLACE))
CORRECTING_RULES = frozenset((RuleType.SUBSTITUTE, RuleType.APPEND))
NARROWING_RULES = frozenset((RuleType.SELECT, RuleType.REMOVE, RuleType.IFF))


def sets_of(test: Test) -> list[TagSet]:
    return [part for part in (test.set, test.barrier, test.careful_barrier) if part]


class Plan:
    """A rule, with what running it needs to know."""

    def __init__(self, rule: Rule, program: Program) -> None:
        templates, traits = program.grammar.templates, program.sets.traits
        self.rule = rule
        self.bit = program.bit(rule)
        self.steps = [Step(test, templates) for test in rule.tests]
        self.far_steps = [Step(test, templates) for test in rule.far_tests]
        self.unsafe = program.options.is_unsafe(rule)
        self.keeps_order = "KEEPORDER" in rule.flags
        self.shares_tests = traits[rule.target].plain and not program.release.tests_each_reading
        """Whether the tests are tried once for all the target readings."""
        self.ignores_mappings = traits[rule.target].plain and not any(
            name[0] == program.grammar.mapping_prefix for name in program.sets.names(rule.target)
        )
        """Whether readings that differ only in their mapping tags share one verdict."""
        tests = list(steps_within(rule.tests + rule.far_tests, templates))
        written = [*rule.tags, *rule.other_tags]
        written += [
            test.position.relation for test in tests if test.position and test.position.relation
        ]
        sets = [rule.target, *(part for test in tests for part in sets_of(test))]
        sets += [entry for entry in written if not isinstance(entry, Tag)]
        self.capturing = any(traits[part].expands for part in sets) or any(
            isinstance(entry, Tag) and entry.kind is TagKind.VARSTRING for entry in written
        )


class _Plans(dict[int, Plan]):
    def __init__(self, program: Program) -> None:
        super().__init__()
        self._program = program

    def __missing__(self, index: int) -> Plan:
        plan = self[index] = Plan(self._program.grammar.rules[index], self._program)
        return plan


class Program:
    """Groups of rules are integers with a bit for each, the first rule having the highest."""

    def __init__(self, grammar: Grammar, options: RunOptions) -> None:
        self.grammar = grammar
        self.release = grammar.release
        self.options = options.under(grammar)
        self.sets = Sets(grammar)
        self.plans = _Plans(self)
        self.rule_count = len(grammar.rules)
        self.begin_word = begin_word()

    def bit(self, rule: Rule) -> int:
        return 1 << (self.rule_count - 1 - rule.index)

    def group(self, rules: Iterable[Rule]) -> int:
        group = 0
        last = self.rule_count - 1
        for rule in rules:
            group |= 1 << (last - rule.index)
        return group

    def members(self, group: int) -> Iterator[Rule]:
        while length := group.bit_length():
            yield self.grammar.rules[self.rule_count - length]
            group ^= 1 << (length - 1)

    def fits_form(self, rule: Rule, word: Word) -> bool:
        prefix = rule.wordform
        if prefix and prefix.spelling == ANY_WORDFORM:
            return word.form == prefix.text  # it is a wildcard only in sets
        return not prefix or self.sets.tags.groups(prefix, word.form) is not None

    def is_enabled(self, rule: Rule) -> bool:
        options = self.options
        return not (
            (options.no_mappings and rule.type in MAPPING_RULES)
            or (options.no_corrections and rule.type in CORRECTING_RULES)
            or (options.rules is not None and rule.line not in options.rules)
            or (options.rule is not None and rule.name != options.rule)
            or not self.is_chosen_by_name(rule)
        )

    def is_chosen_by_name(self, rule: Rule) -> bool:
        def finds(pattern: str) -> bool:
            return bool(regex_of(parse_tag(f"/{pattern}/r")).search(rule.name or ""))

        wanted, unwanted = self.options.nrules, self.options.nrules_v
        return (not wanted or finds(wanted)) and not (unwanted and finds(unwanted))

    @cached_property
    def running(self) -> list[Rule]:
        """The rules that a pass can run, but for those inside WITH.

        A JUMP can lead to the first rule, even in the NULL-SECTION.
        """
        rules = self.grammar.rules
        jumps = any(rule.type is RuleType.JUMP for rule in rules)
        return [
            rule
            for rule in rules
            if rule.parent is None
            and (rule.phase is not Phase.NULL or (jumps and rule.index == 0))
            and self.is_enabled(rule)
        ]

    @cached_property
    def stages(self) -> list[tuple[int, bool]]:
        """The rules of each stage, and whether it is repeated until nothing changes."""
        options = self.options
        groups: dict[tuple[Phase, int], int] = defaultdict(int)
        for rule in self.running:
            groups[rule.phase, rule.section] |= self.bit(rule)
        stages = [] if options.no_before_sections else [(groups[Phase.BEFORE, 0], False)]
        sections = options.sections or range(1, self.grammar.section_count + 1)
        joined = 0
        for section in () if options.no_sections else sections:
            joined |= groups[Phase.SECTIONS, section]
            stages.append((joined, True))
        if not options.no_after_sections:
            stages.append((groups[Phase.AFTER, 0], False))
        return [stage for stage in stages if stage[0]]

    @cached_property
    def iterating(self) -> int:
        return self.group(rule for rule in self.running if "ITERATE" in rule.flags)

    @cached_property
    def final_rules(self) -> int:
        return self.group(rule for rule in self.running if "ENCL_FINAL" in rule.flags)

    @cached_property
    def for_lone_readings(self) -> int:
        """The rules that are tried on a cohort with a single reading."""
        return self.group(
            rule
            for rule in self.running
            if rule.type not in NARROWING_RULES
            or (rule.type is not RuleType.SELECT and self.options.is_unsafe(rule))
        )

    @cached_property
    def with_wordform(self) -> int:
        return self.group(rule for rule in self.running if rule.wordform)

    @cached_property
    def listed_by_form(self) -> int:
        """The rules that only a word form brings into a pass, and no tag of an inserted cohort."""
        return self.with_wordform & self.naming([None])

    @cached_property
    def by_target(self) -> dict[TagSet, int]:
        groups: dict[TagSet, int] = defaultdict(int)
        for rule in self.running:
            groups[rule.target] |= self.bit(rule)
        return dict(groups)

    @cached_property
    def _by_tag(self) -> dict[str | None, int]:
        groups: dict[str | None, int] = defaultdict(int)
        for target in {rule.target for rule in self.running}:
            is_plain = self.sets.traits[target].plain
            names = self.sets.names(target) if is_plain or self.release.lists_by_every_tag else ()
            for name in names if is_plain else [None, *names]:
                groups[name] |= self.by_target[target]
        return dict(groups)

    def naming(self, tags: Iterable[str | None]) -> int:
        """The rules with a plain target that names one of the tags; for None, all other rules."""
        group, by_tag = 0, self._by_tag
        for tag in tags:
            if tag in by_tag:
                group |= by_tag[tag]
        return group

    @cached_property
    def inner_rules(self) -> dict[int, list[Rule]]:
        """The rules inside each WITH."""
        inner = defaultdict(list)
        for rule in self.grammar.rules:
            if rule.parent is not None and self.is_chosen_by_name(rule):
                inner[rule.parent].append(rule)
        return inner

    @cached_property
    def modifiers(self) -> frozenset[str]:
        """Every position modifier that the grammar uses."""
        tests = (test for rule in self.grammar.rules for test in rule.tests + rule.far_tests)
        steps = steps_within(tests, self.grammar.templates)
        return frozenset().union(*{step.position.modifiers for step in steps if step.position})

    @cached_property
    def uses_bag(self) -> bool:
        return "B" in self.modifiers

    def dialect(self, warn: Callable[[str], None] = lambda message: None) -> Dialect:
        grammar, search = self.grammar, self.sets.tags
        patterns = tags_of(grammar.text_delimiters) if grammar.text_delimiters else []
        if self.options.text_delimit:
            patterns = [parse_tag(self.options.text_delimit)]

        def ends_window(line: str) -> bool:
            return any(search.groups(pattern, line) is not None for pattern in patterns)

        return Dialect(
            grammar.mapping_prefix,
            grammar.reopen_mappings,
            grammar.subreadings_left_to_right,
            self.options.deleted,
            ends_window if patterns else None,
            warn,
            grammar.release,
        )

    def style(self) -> Style:
        options, keeps_blanks = self.options, self.release.keeps_blank_lines
        return Style(
            label=cache(self.label) if options.traces else None,
            shows_removed=not options.trace_no_removed,
            shows_end_tags=options.show_end_tags,
            unique_tags=options.unique_tags,
            splits_mappings=options.split_mappings,
            ordered=options.ordered or "ordered" in self.grammar.options,
            arrow="→" if options.unicode_tags else "->",
            absolute_dependencies=options.dep_absolute,
            original_dependencies=options.dep_original,
            position_digits=len(str(options.hard_limit)),
            blank_lines=not (options.no_break or keeps_blanks),
            blanks=" \t\n" if options.no_break and keeps_blanks else " \t",
            last_prefix=self.grammar.mapping_prefix if keeps_blanks else None,
            shows_ids=options.print_ids,
        )

    def label(self, mark: int) -> str:
        """A mark as `--trace` prints it."""
        if mark < 0:
            return f"ENCL:{-mark}"
        rule = self.grammar.rules[mark]
        text = str(rule.type)
        if rule.type in (RuleType.ADDCOHORT, RuleType.MOVE):
            text += "-BEFORE" if "BEFORE" in rule.flags else "-AFTER"
        elif "RELATION" in text:
            names = [tags[0] for tags in (rule.tags, rule.other_tags) if tags]
            text += f"({','.join(name.text for name in names if isinstance(name, Tag))})"
        if not (rule.name and self.options.trace_name_only):
            text += f":{rule.line + rule.line_drift}"
        return f"{text}:{rule.name}" if rule.name else text
