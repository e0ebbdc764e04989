"""Holds a parsed grammar against the binary grammar that vislcg3 compiles from the same file."""

import io
import struct
import subprocess
from functools import cache
from itertools import groupby
from types import SimpleNamespace

from gramprove.cg.syntax.model import Phase, SetExpression, UnifiedSet
from gramprove.cg.syntax.tags import TagKind

from support import program

TYPE_NAMES = (
    "ADD MAP REPLACE SELECT REMOVE IFF APPEND SUBSTITUTE . . . EXECUTE JUMP REMVARIABLE "
    "SETVARIABLE DELIMIT . SETPARENT SETCHILD ADDRELATION SETRELATION REMRELATION ADDRELATIONS "
    "SETRELATIONS REMRELATIONS . . MOVE-AFTER MOVE-BEFORE SWITCH REMCOHORT . UNMAP COPY . "
    "ADDCOHORT-AFTER ADDCOHORT-BEFORE . EXTERNAL-ONCE EXTERNAL-ALWAYS . . . . SPLITCOHORT "
    "PROTECT UNPROTECT MERGECOHORTS RESTORE"
)
TYPES = dict(enumerate(TYPE_NAMES.split(), 15))
FLAGS = (
    "NEAREST ALLOWLOOP DELAYED IMMEDIATE LOOKDELETED LOOKDELAYED UNSAFE SAFE REMEMBERX RESETX "
    "KEEPORDER VARYORDER ENCL_INNER ENCL_OUTER ENCL_FINAL ENCL_ANY ALLOWCROSS WITHCHILD NOCHILD "
    "ITERATE NOITERATE UNMAPLAST REVERSE . OUTPUT . REPEAT BEFORE AFTER IGNORED LOOKIGNORED"
)
MODIFIERS = (
    "C NEGATE NOT * ** @ > < W p s c o O L R S NONE ALL deep X x D d . ? . A f B glob . l r ll rr "
    "N w I t T"
)
TAG_KINDS = [
    (23, "SET"),
    (16, "VARSTRING"),
    (4, "META"),
    (3, "VARIABLE"),
    (31, "LINE_REGEX"),
    (12, "REGEX"),
    (15, "REGEX"),
    (11, "CASELESS"),
    (1, "NUMERIC"),
    (0, "ANY"),
    *((bit, "CONTEXT") for bit in (9, 13, 14, 17, 18, 19, 25)),
]
OPERATORS = {3: "|", 4: "+", 5: "-", 8: "^"}
EVERY_LEVEL = 32767
# vislcg3 stores CAPTURE_UNIF as NEAREST with the other two, which by then have no other effect.
INERT_FLAGS = {"CAPTURE_UNIF", "IMMEDIATE", "LOOKDELETED"}


def compile_grammar(path, output, *options):
    """What vislcg3 makes of the file, or None if it refuses it."""
    command = [program("vislcg3", "cg3"), "-g", path, "--grammar-only", "--grammar-bin", output]
    if subprocess.run([*command, *options], capture_output=True, timeout=120).returncode:
        return None
    return Compiled(output.read_bytes())


def named_bits(bits, names):
    return {name for bit, name in enumerate(names.split()) if bits >> bit & 1} - {"."}


class Compiled:
    def __init__(self, data):
        self._stream = io.BytesIO(data[8:])
        self.parts = parts = self.number()
        self.prefix = self.text() if parts & 2 else None

        def table(bit, read):
            return self.several(read) if parts >> bit & 1 else []

        self.tags = table(3, self.tag)
        self.tags_by_hash = {tag.hash: tag for tag in self.tags}
        self.reopened, _ = table(4, self.number), table(5, self.number)
        self.parentheses, self.anchors = table(6, self.pair), table(7, self.pair)
        self.sets = table(8, self.set)
        self.delimiters = [self.number() if parts >> bit & 1 else 0 for bit in (9, 10, 16)]
        self.tests = {test.hash: test for test in table(11, self.test)}
        self.rules = table(12, self.rule)
        assert not self._stream.read()

    def unpack(self, layout):
        return struct.unpack(layout, self._stream.read(struct.calcsize(layout)))

    def number(self):
        return self.unpack(">I")[0]

    def signed(self):
        return self.unpack(">i")[0]

    def pair(self):
        return self.unpack(">II")

    def text(self):
        return self._stream.read(self.number()).decode()

    def several(self, read=None):
        return [(read or self.number)() for _ in range(self.number())]

    def record(self, **fields):
        """A mask of the fields present, and then those fields."""
        present = self.number()
        return SimpleNamespace(
            **{name: read() if present >> bit & 1 else 0 for name, (bit, read) in fields.items()}
        )

    def numbers(self, names, first=0):
        return {name: (bit, self.number) for bit, name in enumerate(names.split(), first)}

    def tag(self):
        return self.record(
            **self.numbers("number hash plain seed type compared comparison"),
            value=(12, lambda: self.unpack(">qi")),
            text=(8, self.text),
            regex=(9, self.text),
            sets=(10, self.several),
            names=(11, lambda: self.several(self.text)),
            variable=(13, self.number),
        )

    def trie(self):
        return self.several(lambda: (*self.unpack(">I?"), self.trie()))

    def set(self):
        return self.record(
            number=(0, self.number),
            type=(2, lambda: self.unpack("B")[0]),
            tries=(3, lambda: self.trie() + self.trie()),
            operators=(4, self.several),
            operands=(5, self.several),
            name=(6, self.text),
        )

    def position(self):
        low = self.number()
        return low | self.number() << 32 if low >> 31 else low

    def test(self):
        return self.record(
            hash=(0, self.number),
            position=(1, self.position),
            offset=(2, self.signed),
            **self.numbers("template set line relation barrier careful_barrier", 3),
            level=(9, self.signed),
            alternatives=(10, self.several),
            link=(11, self.number),
        )

    def rule(self):
        rule = self.record(
            section=(0, self.signed),
            **self.numbers("type line flags", 1),
            name=(4, self.text),
            **self.numbers("target wordform program value level near far tags other index", 5),
        )
        first = self.number()
        rule.far_tests = ([first] if first else []) + self.several()[::-1]
        rule.tests = self.several()[::-1]
        return rule


def describe_compiled(compiled):
    """The grammar as nested plain values, in the form of `describe_parsed`."""

    def tag(found):
        kind = next((kind for bit, kind in TAG_KINDS if found.type >> bit & 1), "LITERAL")
        return kind, found.text, bool(found.type >> 11 & 1)

    def paths(trie):
        for number, ends, rest in trie:
            for tail in [()] if ends else paths(rest):
                yield (compiled.tags[number], *tail)

    @cache
    def tag_set(number):
        found = compiled.sets[number]
        always = found.type & 1
        if not number:
            return None
        if always and found.operands:
            return "list", [[("ANY", "*", False)]]
        if found.type & 12:
            return "$$" if found.type & 4 else "&&", tag_set(found.operands[0])
        if found.operands:
            operators = [OPERATORS[code] for code in found.operators][: len(found.operands) - 1]
            return operators, [tag_set(operand) for operand in found.operands]
        return "list", [
            [tag(each) for each in path]
            for path in paths(found.tries or [])
            if not any(each.type >> 10 & 1 for each in path)
            and (all(tag(each)[0] != "ANY" for each in path) or (always and len(path) == 1))
        ]

    def flattened(trie):
        for number, _, rest in trie:
            yield tag(compiled.tags[number])
            yield from flattened(rest)

    def written(number):
        found = compiled.sets[number]
        if found.type & 12:
            return [tag_set(number)]
        parts = [each for operand in found.operands or () for each in written(operand)]
        return [each for each, _ in groupby([*parts, *flattened(found.tries or [])])]

    def test(key, depth=0):
        found = compiled.tests.get(key)
        # `*` outranks `**`, whose bit is the next.
        return found and {
            "modifiers": named_bits(found.position & ~((found.position & 8) << 1), MODIFIERS),
            "offset": found.offset,
            "level": None if found.level == EVERY_LEVEL else found.level,
            "relation": found.relation and tag(compiled.tags_by_hash[found.relation]),
            "sets": [tag_set(n) for n in (found.set, found.barrier, found.careful_barrier)],
            "template": test(found.template, depth + 1) if depth < 2 else None,
            "alternatives": [test(each, depth) for each in found.alternatives or ()],
            "link": test(found.link, depth),
        }

    def rule(found):
        kind, *side = TYPES[found.type].split("-")
        flags = named_bits(found.flags, FLAGS) | set(side)
        if "NOITERATE" not in flags:
            flags.add("ITERATE")
        if "REMEMBERX" in flags:
            flags.add("KEEPORDER")
        level = -(found.level & 0xFFFF) if found.level >> 31 else found.level
        tags = written(found.tags) if found.tags and kind != "RESTORE" else []
        return {
            "head": (kind, found.name or None, found.line, found.section),
            "flags": flags - INERT_FLAGS,
            "level": None if level == EVERY_LEVEL else level,
            "wordform": found.wordform and tag(compiled.tags[found.wordform]),
            "target": tag_set(found.target),
            "tags": [tag(compiled.tags_by_hash[found.program])] if found.program else tags,
            "other_tags": written(found.other) if found.other else [],
            "sets": [tag_set(found.tags if kind == "RESTORE" else found.near), tag_set(found.far)],
            "tests": [test(key) for key in found.tests],
            "far_tests": [test(key) for key in found.far_tests],
        }

    by_hash = compiled.tags_by_hash
    settings = {
        "prefix": compiled.prefix,
        "switches": [bool(compiled.parts >> bit & 1) for bit in (0, 2, 13)],
        "delimiters": [tag_set(number) for number in compiled.delimiters],
        "parentheses": {tag(by_hash[a]): tag(by_hash[b]) for a, b in compiled.parentheses},
        "reopened": {by_hash[key].text for key in compiled.reopened},
        "anchors": {by_hash[key].text: index for key, index in compiled.anchors},
    }
    return [settings, *map(rule, compiled.rules)]


def describe_parsed(grammar):
    def tag(found):
        if isinstance(found, UnifiedSet):
            return tag_set(found)
        gap = "(?:^|$| | .+? )" if found.kind is TagKind.LINE_REGEX else "__"
        return found.kind.name, found.text.replace("__", gap), found.ignore_case

    @cache
    def tag_set(found):
        if isinstance(found, UnifiedSet):
            return "&&" if found.by_operand else "$$", tag_set(found.base)
        if isinstance(found, SetExpression):
            return list(found.operators), [tag_set(operand) for operand in found.operands]
        return found and ("list", [[tag(each) for each in item] for item in found.items])

    def modifiers(found):
        names = set(found.position.modifiers if found.position else ())
        names |= {found.quantifier, found.negated and "NEGATE", found.inverted and "NOT"}
        if names & {"cc", "pp"}:
            names |= {"glob", "pp" in names and "p"}
        if names & {"c", "s"} and names & {"*", "**"}:
            names = names - {"*", "**"} | {"deep"}
        return names - {None, False, "cc", "pp"}

    def test(found, depth=0):
        position = found and found.position
        return found and {
            "modifiers": modifiers(found),
            "offset": position.offset if position else 0,
            "level": position.level if position else 0,
            "relation": tag(position.relation) if position and position.relation else 0,
            "sets": [tag_set(each) for each in (found.set, found.barrier, found.careful_barrier)],
            "template": test(grammar.templates.get(found.template), depth + 1)
            if depth < 2
            else None,
            "alternatives": [test(each, depth) for each in found.alternatives],
            "link": test(found.link, depth),
        }

    def rule(found):
        sections = {Phase.BEFORE: -1, Phase.AFTER: -2, Phase.NULL: -3}
        section = sections.get(found.phase, found.section - 1)
        return {
            "head": (found.type.value, found.name, found.line + found.line_drift, section),
            "flags": set(found.flags) - INERT_FLAGS,
            "level": found.level,
            "wordform": tag(found.wordform) if found.wordform else 0,
            "target": tag_set(found.target),
            "tags": [tag(each) for each in found.tags],
            "other_tags": [tag(each) for each in found.other_tags],
            "sets": [tag_set(found.argument_set), tag_set(found.far_argument_set)],
            "tests": [test(each) for each in found.tests],
            "far_tests": [test(each) for each in found.far_tests],
        }

    delimiters = (grammar.delimiters, grammar.soft_delimiters, grammar.text_delimiters)
    settings = {
        "prefix": grammar.mapping_prefix,
        "switches": [
            grammar.uses_dependencies,
            grammar.subreadings_left_to_right,
            grammar.uses_relations,
        ],
        "delimiters": [tag_set(each) for each in delimiters],
        "parentheses": {tag(left): tag(right) for left, right in grammar.parentheses},
        "reopened": set(grammar.reopen_mappings),
        "anchors": grammar.anchors,
    }
    return [settings, *map(rule, grammar.rules)]


def differences(grammar, compiled):
    """Each as the rule's head, the part that differs, ours and vislcg3's."""
    ours, theirs = describe_parsed(grammar), describe_compiled(compiled)
    if len(ours) != len(theirs):
        return [(None, "rule count", len(ours) - 1, len(theirs) - 1)]
    return [
        (mine.get("head"), key, mine[key], other[key])
        for mine, other in zip(ours, theirs, strict=True)
        for key in mine
        if mine[key] != other[key]
    ]
