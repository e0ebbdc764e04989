"""Rules from their records."""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from gramprove.cg.compiled._bytes import Damage, Excess, look_up
from gramprove.cg.compiled._contexts import Contexts, subreading_level
from gramprove.cg.compiled._records import RuleRecord
from gramprove.cg.compiled._sets import Sets
from gramprove.cg.compiled._tags import Tags
from gramprove.cg.syntax._rule_reader import MAX_WITH_DEPTH
from gramprove.cg.syntax.model import Phase, Rule, RuleType, Span

MAX_SECTIONS = 10_000


class _Form(NamedTuple):
    """What a type's number stands for, and the parts that such a rule always has."""

    type: RuleType
    lists: int = 0
    is_far: bool = False
    flag: str | None = None


_FORMS = {
    15: _Form(RuleType.ADD, 1),
    16: _Form(RuleType.MAP, 1),
    17: _Form(RuleType.REPLACE, 1),
    18: _Form(RuleType.SELECT),
    19: _Form(RuleType.REMOVE),
    20: _Form(RuleType.IFF),
    21: _Form(RuleType.APPEND, 1),
    22: _Form(RuleType.SUBSTITUTE, 2),
    26: _Form(RuleType.EXECUTE),
    27: _Form(RuleType.JUMP, 1),
    28: _Form(RuleType.REMVARIABLE, 1),
    29: _Form(RuleType.SETVARIABLE, 2),
    30: _Form(RuleType.DELIMIT),
    32: _Form(RuleType.SETPARENT, is_far=True),
    33: _Form(RuleType.SETCHILD, is_far=True),
    34: _Form(RuleType.ADDRELATION, 1, is_far=True),
    35: _Form(RuleType.SETRELATION, 1, is_far=True),
    36: _Form(RuleType.REMRELATION, 1, is_far=True),
    37: _Form(RuleType.ADDRELATIONS, 2, is_far=True),
    38: _Form(RuleType.SETRELATIONS, 2, is_far=True),
    39: _Form(RuleType.REMRELATIONS, 2, is_far=True),
    42: _Form(RuleType.MOVE, is_far=True, flag="AFTER"),
    43: _Form(RuleType.MOVE, is_far=True, flag="BEFORE"),
    44: _Form(RuleType.SWITCH, is_far=True),
    45: _Form(RuleType.REMCOHORT),
    47: _Form(RuleType.UNMAP),
    48: _Form(RuleType.COPY, 1),
    50: _Form(RuleType.ADDCOHORT, 1, flag="AFTER"),
    51: _Form(RuleType.ADDCOHORT, 1, flag="BEFORE"),
    53: _Form(RuleType.EXTERNAL, flag="ONCE"),
    54: _Form(RuleType.EXTERNAL, flag="ALWAYS"),
    59: _Form(RuleType.SPLITCOHORT, 1),
    60: _Form(RuleType.PROTECT),
    61: _Form(RuleType.UNPROTECT),
    62: _Form(RuleType.MERGECOHORTS, 1, is_far=True),
    63: _Form(RuleType.RESTORE, 1),
    64: _Form(RuleType.WITH),
    69: _Form(RuleType.COPYCOHORT, 1, is_far=True),
    70: _Form(RuleType.REMPARENT),
    71: _Form(RuleType.SWITCHPARENT),
}
_FLAGS = (
    *("NEAREST", "ALLOWLOOP", "DELAYED", "IMMEDIATE", "LOOKDELETED", "LOOKDELAYED", "UNSAFE"),
    *("SAFE", "REMEMBERX", "RESETX", "KEEPORDER", "VARYORDER", "ENCL_INNER", "ENCL_OUTER"),
    *("ENCL_FINAL", "ENCL_ANY", "ALLOWCROSS", "WITHCHILD", "NOCHILD", "ITERATE", "NOITERATE"),
    *("UNMAPLAST", "REVERSE", None, "OUTPUT", None, "REPEAT", "BEFORE", "AFTER", "IGNORED"),
    *("LOOKIGNORED", "NOMAPPED", "NOPARENT", "DETACH"),
)
"""By bit. SUB has a field of its own, and the engine never looks at the bit for CAPTURE_UNIF."""
_READ_AS_CAPTURE = {"NEAREST", "IMMEDIATE", "LOOKDELETED"}
_PHASES = {-1: Phase.BEFORE, -2: Phase.AFTER, -3: Phase.NULL}


class Rules:
    """The file has the rules inside a WITH before it, and a `Grammar` has them after it."""

    def __init__(
        self, records: Sequence[RuleRecord], tags: Tags, sets: Sets, contexts: Contexts, file: str
    ) -> None:
        self._tags, self._sets, self._contexts, self._file = tags, sets, contexts, file
        self._unplaced = {record.number: record for record in records}
        self._entries: dict[int, int] = {}
        self.all: list[Rule] = []
        inner = {number for record in records for number in record.inner_rules}
        for number in sorted(self._unplaced.keys() - inner):
            self._place(number, [])
        if len(self.all) != len(records):
            raise Damage("its rules are numbered wrongly")

    def index_of_anchor(self, number: int) -> int:
        """Where a JUMP to that rule goes on: at the outermost WITH around it, if there is one."""
        return self._entries.get(number, len(self.all))

    def _place(self, number: int, around: list[Rule]) -> None:
        if len(around) > MAX_WITH_DEPTH:
            raise Excess(f"WITH is nested more than {MAX_WITH_DEPTH} deep")
        record = look_up(self._unplaced, number, "unused rule number")
        del self._unplaced[number]
        rule = self._rule(record, around[-1] if around else None)
        self.all.append(rule)
        self._entries[number] = (around[0] if around else rule).index
        for inner in record.inner_rules:
            self._place(inner, [*around, rule])

    def _rule(self, record: RuleRecord, parent: Rule | None) -> Rule:
        form, sets = look_up(_FORMS, record.type, "rule type"), self._sets
        far_tests = [record.far_test] * bool(record.far_test) + [*reversed(record.more_far_tests)]
        tags, other_tags = (
            () if number is None else sets.written_tags(number)
            for number in (record.tags, record.other_tags)
        )
        if (
            not all((tags, other_tags)[: form.lists])
            or bool(far_tests) != form.is_far
            or (record.inner_rules and form.type is not RuleType.WITH)
        ):
            raise Damage(f"the {form.type} rule of line {record.line} has the wrong parts")
        argument_set = sets.optional(record.argument_set)
        if form.type is RuleType.RESTORE:
            tags, argument_set = (), sets.numbered(record.tags or 0)
        elif form.type is RuleType.EXTERNAL:
            tags = (self._tags.hashed(record.program),)
        phase, section = (parent.phase, parent.section) if parent else _section(record.section)
        return Rule(
            len(self.all),
            form.type,
            record.name,
            record.line,
            Span(self._file, record.line, 0, 0),
            phase,
            section,
            sets.numbered(record.target),
            tuple(map(self._contexts.test, reversed(record.tests))),
            wordform=None if record.wordform is None else self._tags.numbered(record.wordform),
            flags=_flags(record.flags, form.flag),
            level=subreading_level(record.level),
            tags=tags,
            other_tags=other_tags,
            argument_set=argument_set,
            far_tests=tuple(map(self._contexts.test, far_tests)),
            parent=parent.index if parent else None,
            far_argument_set=sets.optional(record.far_argument_set),
        )


def _section(stored: int) -> tuple[Phase, int]:
    if stored >= MAX_SECTIONS:
        raise Excess(f"there are more than {MAX_SECTIONS:,} sections")
    return (Phase.SECTIONS, stored + 1) if stored >= 0 else (look_up(_PHASES, stored, "section"), 0)


@lru_cache(maxsize=1024)
def _flags(bits: int, of_type: str | None) -> frozenset[str]:
    flags = {flag for bit, flag in enumerate(_FLAGS) if flag and bits >> bit & 1}
    if of_type:
        flags = flags - {"BEFORE", "AFTER"} | {of_type}
    if "NOITERATE" not in flags:
        flags.add("ITERATE")
    if flags & _READ_AS_CAPTURE:
        flags.add("CAPTURE_UNIF")
    return frozenset(flags)
