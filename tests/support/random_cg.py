"""Small, dense, random CG grammars and texts, for comparing interpreters."""

import random

TAGS = ["a", "b", "c", "d", "e"]
MAPPINGS = ["@x", "@y", "@z"]
LEMMAS = ['"p"', '"q"', '"P"', '"pq"']
FORMS = ['"<u>"', '"<v>"', '"<U>"', '"<uv>"']
BRACKETS = ['"<[>"', '"<]>"']

FEATURES = [
    "patterns",
    "numbers",
    "unification",
    "varstrings",
    "templates",
    "positions",
    "spanning",
    "subreadings",
    "readings",
    "editing",
    "mapping",
    "removed",
    "protect",
    "variables",
    "jumps",
    "delimit",
    "cohorts",
    "moving",
    "dependencies",
    "relations",
    "enclosures",
    "attach",
    "static",
]
"""Every case has SELECT, REMOVE and IFF with offsets, scans, barriers, NOT, NEGATE and LINK."""

NEWER_FEATURES = ["with", "copying", "parents", "hiding", "arithmetic", "newer"]
"""For CG-3 1.6 only."""

HEADER = """\
DELIMITERS = "<.>" ; SOFT-DELIMITERS = "<uv>" ;
LIST G = a b (c d) ; LIST H = c d e ; LIST F = a b ^c ; LIST L = ".*"r ; LIST W = "<.*>"r ;
SET S = G OR (e a) OR H ; SET V = (a) OR (b) ^ (c) OR (d) ; STATIC-SETS = G ;
"""


class RandomCg:
    def __init__(self, seed, features=()):
        self.random = random.Random(seed)
        self.features = set(features)
        self.templates = 0
        self.depth = 0

    def has(self, feature, chance):
        return feature in self.features and self.chance(chance)

    def chance(self, chance):
        return self.random.random() < chance

    def pick(self, *choices):
        return self.random.choice(choices)

    def pick_from(self, always, **by_feature):
        words = always.split()
        for feature, more in by_feature.items():
            words += more.split() * (feature in self.features)
        return self.pick(*words)

    def tag(self):
        if self.depth and self.chance(0.15):
            return self.pick("_C1_", "_C1_", "_C2_", "_MARK_")
        if self.has("arithmetic", 0.3):
            return self.pick("<W>MAX-1>", "<W=1+1>", "<W<MIN*1.5>", r"<W>=SQRT\(MAX\)>", "<W=MAX>")
        if self.has("newer", 0.15):
            return self.pick("LVAR:m", "VAR:/[mn]/r", "VAR:/M/i=1", r"\u0061", "_ATTACHTO_")
        if self.has("patterns", 0.25):
            return self.pick(
                *['"p"i', '"<u>"i', '"p.*"r', '"<.v>"r', '"P."ri', "/[ab]/r", "/A/i", '".*"r'],
                *["/a__c/l", r"/b\ c/l", "META:/t/r", "SET:G", '"[^p].*"r', "<.*>r"],
            )
        if self.has("numbers", 0.3):
            return self.pick("<W=MAX>", "<W=MIN>", "<W>1>", "<W<=2>", "<W!=2>", "<W:2>", "<W<MAX>")
        if self.has("varstrings", 0.3):
            return self.pick('"(p)q?"r', '"<(.+)>"r', '"(.*)"r', '"$1"v', '"%u$1"v', '"<$2>"v')
        if self.has("variables", 0.25):
            return self.pick("VAR:m", "VAR:n", "VAR:m=1", "VAR:n=/[12]/r")
        if self.has("enclosures", 0.1):
            return self.pick("_LEFT_", "_RIGHT_", "_ENCL_", "_PAREN_")
        if self.has("positions", 0.07):
            return self.pick("_TARGET_", "_MARK_")
        if self.has("readings", 0.1):
            return "_SAME_BASIC_"
        if self.has("mapping", 0.25):
            return self.pick(*MAPPINGS)
        return self.pick(*TAGS) if self.chance(0.85) else self.pick(*LEMMAS, *FORMS, ">>>", "<<<")

    def operand(self):
        if self.has("unification", 0.35):
            return self.pick("$$G", "$$G", "$$H", "&&S", "$$S", "$$L", "$$W", "&&V")
        if self.chance(0.2):
            return self.pick("G", "H", "F", "S", "V", "(*)")
        return f"({self.tag()} {self.pick(*TAGS)})" if self.chance(0.12) else f"({self.tag()})"

    def set(self):
        text = self.operand()
        while self.chance(0.25):
            text += f" {self.pick('OR', 'OR', '+', '-', '-', '^')} {self.operand()}"
        return text

    def position(self):
        if self.has("with", 0.3 if self.depth else 0.05):
            jump = self.pick("jC1", "jC1", "jC2", "jT", "jM", "jA")
            return self.pick("", "", "1", "-1", "*1", "1A") + jump
        if self.has("with", 0.15):
            return self.pick("1w", "*-1w", "-1X", "*1X")
        if self.has("dependencies", 0.5):
            kin = self.pick("p", "c", "s", "cc", "pp", "p*", "c*", "p**", "lc", "rc", "ls", "rrc")
            kin = self.pick(kin, kin, kin, "llcc", "rpp", "lp")
            return kin + self.pick_from("_ _ _ _ S C", spanning="W").strip("_")
        if self.has("relations", 0.4):
            return self.pick("", "", "l", "rr", "S") + self.pick("r:m", "r:n", "r:*", "r:/[mn]/r")
        if self.has("enclosures", 0.15):
            return self.pick("L", "R")
        if self.has("positions", 0.04):
            return self.pick_from("B", spanning="BW B<")
        text = str(self.pick(0, 0, 1, 1, 1, -1, -1, -1, 2, -2, 3, -4))
        text += self.pick("", "", "", "*", "*", "**") + self.pick("", "", "C")
        if self.chance(0.4):
            text += self.pick_from(
                "_",
                positions="@ O O o X x x S SN",
                spanning="W W < >",
                removed="D d I Dd",
                readings="T t",
                attach="A A",
                numbers="f",
            ).strip("_")
        return text + (self.pick("/1", "/-1", "/*", "/2") if self.has("subreadings", 0.35) else "")

    def test(self, depth=0):
        text = self.pick("", "", "", "", "", "", "", "NEGATE ")
        if depth < 2 and self.has("templates", 0.3):
            if self.templates and self.chance(0.6):
                text += self.pick("", "", "1 ", "-1 ", "*1 ", "-2 ", "0 ", "1C ")
                text += f"T:t{self.random.randrange(self.templates)}"
            else:
                text += self.pick("", "", "", "", "NOT ")
                text += f"({self.test(depth + 1)}) OR ({self.test(depth + 1)})"
        else:
            position = self.position()
            quantifies = self.features & {"dependencies", "relations", "positions"}
            if not position[-1].isdigit() and quantifies and self.chance(0.2):
                return f"{text}{self.pick('ALL', 'NONE')} {position} {self.set()}"
            text += f"{self.pick('', '', '', 'NOT ')}{position} {self.set()}"
            for barrier in ("CBARRIER", "BARRIER") if "*" in position[:4] else ():
                text += f" {barrier} {self.set()}" if self.chance(0.25) else ""
        return f"{text} LINK {self.test(depth + 1)}" if depth < 3 and self.chance(0.25) else text

    def tests(self):
        return " ".join(f"({self.test()})" for _ in range(self.pick(0, 1, 1, 1, 2, 2, 3)))

    def written(self):
        def one():
            if self.has("varstrings", 0.3):
                return self.pick("VSTR:k$1", "<%U$1$2>v")
            return self.pick(*MAPPINGS) if self.has("mapping", 0.5) else self.pick(*TAGS, "k")

        return " ".join(one() for _ in range(self.pick(1, 1, 2, 3)))

    def far(self):
        if self.chance(0.3):
            return f"({self.test(1)})"
        first = f"({self.pick('1', '-1', '*1', '*-1', '**1', '2*', '0*', '@0')} {self.set()})"
        return first + (f" ({self.test(2)})" if self.chance(0.3) else "")

    def flags(self, kind):
        flags = []
        if kind in ("SELECT", "REMOVE", "IFF") and self.has("removed", 0.6):
            flags.append(self.pick("DELAYED", "IGNORED", "UNSAFE", "LOOKDELETED", "NOITERATE"))
        if kind == "REMOVE" and self.has("mapping", 0.15) and "UNSAFE" not in flags:
            flags.append("UNMAPLAST")
        if kind in ("SELECT", "REMOVE", "SUBSTITUTE", "ADD") and self.has("subreadings", 0.3):
            flags.append(self.pick("SUB:1", "SUB:-1", "SUB:*" if kind[:2] in "SE RE" else "SUB:2"))
        if self.has("enclosures", 0.3):
            flags.append(self.pick("ENCL_INNER", "ENCL_OUTER", "ENCL_FINAL"))
        if kind in ("SELECT", "REMOVE") and self.has("jumps", 0.2):
            flags.append("REPEAT")
        if self.has("positions", 0.1):
            flags.append(self.pick("REMEMBERX", "KEEPORDER"))
        if self.has("newer", 0.2):
            flags.append(self.pick("NOMAPPED", "NOPARENT", "CAPTURE_UNIF"))
        if kind == "REMCOHORT" and self.has("hiding", 0.7):
            flags.append(self.pick("IGNORED", "IGNORED", "IGNORED WITHCHILD (*)"))
        if kind in ("SETPARENT", "MERGECOHORTS") and self.has("parents", 0.3):
            flags.append("SAFE" if kind == "SETPARENT" else "DETACH")
        return " ".join(flags)

    def arguments(self, kind, number):
        """What stands before the target and after the tests."""
        pick, tags = self.pick, self.written()
        side, tag = pick("BEFORE", "AFTER"), pick(*TAGS)
        children = pick("", "WITHCHILD (*)", "WITHCHILD G") * ("dependencies" in self.features)
        cohort = f'{pick(*FORMS)} "n" {pick("k", "k", "*", "k @x")}'
        if "RELATION" in kind:
            names = f"({pick('m', 'n')})" + " (n)" * kind.endswith("S")
            return names, f"{pick('TO', 'TO', 'FROM')} {self.far()}"
        if kind in ("SETPARENT", "SETCHILD"):
            return pick("", "", "NEAREST", "ALLOWLOOP"), f"{pick('TO', 'TO', 'FROM')} {self.far()}"
        if kind == "COPYCOHORT":
            head = pick("(k)", "(k @x)", f"(k) EXCEPT ({tag})", "(k) EXCEPT (/[ab]/r)")
            if self.chance(0.3):
                return f"{head} {side}", f"FROM {self.far()}"
            return head, f"TO {pick(side, '')} {children} {self.far()}"
        if kind == "WITH":
            self.depth += 1
            inner = [self.rule(f"{number}{n}") for n in "xyz"[: pick(1, 2, 3)]]
            self.depth -= 1
            return "", "{\n" + "\n".join(inner) + "\n}"
        if kind == "REPLACE" and self.has("newer", 0.6):
            return pick(f'("n" {tags})', f"({tags}) EXCEPT ({pick(tag, '/[ab]/r')})"), ""
        if kind == "SUBSTITUTE" and self.has("newer", 0.3):
            return f"(*) ({tags})", ""
        if kind in ("MOVE", "SWITCH"):
            tail = f"{side} {children}" if kind == "MOVE" else "WITH"
            return f"NOITERATE {children if kind == 'MOVE' else ''}", f"{tail} {self.far()}"
        if kind == "MERGECOHORTS":
            return (
                f"({cohort})",
                f"WITH ({pick('1', '-1', '*1', '1w', '-1A')} {self.set()} - (>>>))",
            )
        if kind in ("ADD", "MAP") and self.has("unification", 0.3):
            return "$$G $$G +", ""
        old = pick(
            tag, tag, f"{tag} {pick(*TAGS)}", self.pick_from(tag, mapping="@x", patterns="/[ab]/r")
        )
        return {
            "ADD": f"({tags})" + pick("", "", "", f" {side} ({tag}) ({tag}) +"),
            "MAP": f"({tags})",
            "REPLACE": f"({tags})",
            "COPY": f"(k {tags})" + pick("", f" EXCEPT ({old})"),
            "SUBSTITUTE": pick(
                *[f"({old}) ({tags})"] * 4, f"({old}) (*)", '("p") ("q")', '("<u>") ("<v>")'
            ),
            "APPEND": f'("n" {tags})',
            "UNMAP": pick("", "UNSAFE"),
            "RESTORE": f"{pick('', 'DELAYED', 'IGNORED')} ({pick(tag, '*')})",
            "SETVARIABLE": f"{pick('', 'OUTPUT')} ({pick('m', 'n')}) ({pick('1', '2', '*')})",
            "REMVARIABLE": f"{pick('', 'OUTPUT')} ({pick('m', 'n')})",
            "JUMP": f"(r{int(str(number).rstrip('xyz')) + pick(1, 2, 3)})",
            "ADDCOHORT": f"({cohort}) {side}",
            "SPLITCOHORT": f'({cohort} {pick(*FORMS)} "n" k)',
        }.get(kind, ""), ""

    def rule(self, number):
        kind = self.pick_from(
            "SELECT SELECT REMOVE REMOVE REMOVE IFF",
            editing="ADD ADD SUBSTITUTE SUBSTITUTE REPLACE APPEND COPY",
            mapping="MAP MAP ADD UNMAP",
            varstrings="ADD ADD",
            removed="RESTORE",
            protect="PROTECT PROTECT UNPROTECT",
            variables="SETVARIABLE SETVARIABLE REMVARIABLE",
            jumps="JUMP",
            delimit="DELIMIT",
            cohorts="ADDCOHORT REMCOHORT SPLITCOHORT MERGECOHORTS",
            moving="MOVE SWITCH",
            dependencies="SETPARENT SETPARENT SETPARENT SETCHILD ADD",
            relations="ADDRELATION " * 2 + "SETRELATION REMRELATION ADDRELATIONS SETRELATIONS ADD",
            copying="COPYCOHORT COPYCOHORT",
            parents="SETPARENT SETPARENT REMPARENT SWITCHPARENT",
            hiding="REMCOHORT REMCOHORT",
            **{"with": "ADD SUBSTITUTE " + "WITH " * (5, 1, 0)[self.depth]},
        )
        head, tail = self.arguments(kind, number)
        form = self.pick(*FORMS, '"<u>"i', '"<u.*>"r') if self.chance(0.08) else ""
        form = "" if self.depth else form
        # These would otherwise act on their own results without end.
        guard = ' - ("n") - (k)' if "COHORT" in kind or kind == "COPY" else ""
        target = self.operand() + guard if guard else self.set()
        if self.depth and self.chance(0.5):
            target = self.pick("(*)", "_C1_", "_C2_", f"(_C1_ {self.pick(*TAGS)})") + guard
        return f"{form} {kind}:r{number} {self.flags(kind)} {head} {target} {self.tests()} {tail} ;"

    def grammar(self, rules=8):
        lines = [HEADER]
        if "enclosures" in self.features:
            lines.append(f"PARENTHESES = ({' '.join(BRACKETS)}) ;")
        while "templates" in self.features and self.templates < 3:
            lines.append(f"TEMPLATE t{self.templates} = {self.test(1)} ;")
            self.templates += 1
        for number in range(rules):
            if self.chance(0.7 if number == 0 else 0.2):
                lines.append(self.pick(*["SECTION"] * 6, "AFTER-SECTIONS", "BEFORE-SECTIONS"))
            lines.append(self.rule(number))
        lines += [f"ANCHOR r{rules + number} ;" for number in range(3)]
        return "\n".join([*lines, "REMOVE (never) ;\n"])

    def reading(self, level=1):
        tags = self.random.sample(TAGS, self.pick(1, 1, 2, 2, 3))
        if self.has("numbers", 0.7) or self.has("arithmetic", 0.7):
            tags.append(self.pick("<W:1>", "<W:2>", "<W:2.5>", "<W>2>"))
        while self.has("mapping", 0.2):
            tags.append(self.pick(*MAPPINGS))
        line = "\t" * level + " ".join([self.pick(*LEMMAS), *tags])
        return [line, *self.reading(level + 1)] if self.has("subreadings", 0.3) else [line]

    def cohort(self, form, suffix=""):
        lines = [form + (" " + self.pick(*TAGS) if self.has("static", 0.3) else "")]
        for _ in range(0 if self.has("static", 0.1) else self.pick(1, 1, 2, 2, 3, 4)):
            first, *subreadings = self.reading()
            lines += [first + suffix, *subreadings]
        if self.has("patterns", 0.1) or self.has("cohorts", 0.1):
            lines.append("text")
        if self.has("newer", 0.1):
            lines.append("")
        return lines

    def window(self):
        length = self.random.randint(1, 7)
        forms = [
            self.pick(*(BRACKETS if self.has("enclosures", 0.4) else FORMS)) for _ in range(length)
        ]
        lines = []
        if self.has("variables", 0.2):
            lines.append(f"<STREAMCMD:{self.pick('SETVAR:m', 'SETVAR:m=1,n=2', 'REMVAR:n,m')}>")
        linked = self.has("dependencies", 0.5)
        for number, form in enumerate([*forms, '"<.>"'], 1):
            link = f" #{number}->{self.random.randint(0, length + 1)}" if linked else ""
            lines += self.cohort(form, link)
        return "\n".join(lines) + "\n"

    def text(self, windows=12):
        return "".join(self.window() for _ in range(windows))
