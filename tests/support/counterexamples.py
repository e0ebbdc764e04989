"""Corners of vislcg3 that defeat a plausible proof, and near misses where the proof is right.

In a sentence, `|` parts cohorts, `/` readings, and `+` a reading from its subreading.
In a grammar, `=>` stands before the rule in question; without it, that is the last one.
"""

import re

from gramprove.cg.syntax.parser import parse_grammar

LAST_WITHOUT_END = "(*) - (<<<) (NOT 1 (*));"
STRUCK = "SECTION SUBSTITUTE (x) (y) L; => ADD (k) (x a) - (b); ADD ITERATE (a) (x) - (a);"
UNLISTED, UNLISTED_WORD = "SELECT SUB:1 (v); SELECT SUB:1 (v) + (v);", "q + v/q + n"
AFTER_NEW_START = "ADD (k) (*) (-1 (c)) (NOT -2 (*));"
PROTECTED = "DELIMITERS = d; PROTECT (x); SUBSTITUTE (x) (z) (x);"
RENAME = 'SUBSTITUTE ("<w>") ("<b>") (x);'

FIRING = {
    # Rules that act on another cohort.
    "substitute-elsewhere": ("SUBSTITUTE (a) (b) (x) - (a) (1A (a));", "x | a"),
    "select-elsewhere-wipes": (
        f"SELECT (x) (NOT 1A (y)); ADD (k) {LAST_WITHOUT_END}",
        "x/z | a/b",
    ),
    "unmapped-elsewhere": ("MAP (@m) (y); ADD (@a) (x) (1A (y)); ADD (k) (y);", "x | y"),
    "two-start-readings": (
        'APPEND ("a" n) (x) (-1A (>>>)); ADD (k) (x) (-1 (n)) (NEGATE -1C (n)) (NOT -2 (*));',
        "x",
    ),
    "other-window-wiped": (
        f"DELIMITERS = d; => ADD (z) {LAST_WITHOUT_END} REMOVE UNSAFE (x) (*1>A (y));",
        "x d | q | y",
    ),
    "other-window-tagged": (
        "DELIMITERS = d; => ADD (z) (*) (0 (d)) (1 (*)); ADD (d) (x) (*1>A (y));",
        "x d | y | q",
    ),
    # Tags that a rule writes without naming them, or names without writing them.
    "escaped-varstring": (
        r'SUBSTITUTE (\#a) (b) (*); ADD (VSTR:\#$1) ("(a)"r); ADD (k) (\#a);',
        '"a" x',
    ),
    "escaped-lemma-varstring": (
        r'SUBSTITUTE ("b#a") ("z") ("b#a"); ADD ("$1\\#a"v) ("(b)"r); ADD (k) ("b#a");',
        '"b" x',
    ),
    "varstring-grows-in-capitals": (
        'SUBSTITUTE (xSS) (z) (xSS); ADD (VSTR:x%Uß$1) ("b(.*)"r); ADD (k) (xSS);',
        '"b" x',
    ),
    "renamed-by-capture": (
        '"<a>" SUBSTITUTE (x) (y) (x); SUBSTITUTE (q) ("$1"v) ("<(.*)>"r q); "<a>" ADD (k) (x);',
        '"<<a>>" x/q',
    ),
    "form-restored-by-replace": (
        'SUBSTITUTE ("<w>") (*) ("<w>"); REPLACE (y) (x); ADD (k) ("<w>");',
        "x",
    ),
    "form-restored-by-append": (
        'SUBSTITUTE ("<w>") (*) ("<w>"); APPEND ("y") (x); ADD (k) ("<w>");',
        "x",
    ),
    "magic-lemma-spelt-out": (
        'SUBSTITUTE ("w") ("v") ("w"); REMOVE UNSAFE (x); REPLACE (y) (*); ADD (k) ("w");',
        "x",
    ),
    "subreading-split": ("SUBSTITUTE (v) (n) (v); ADD SUB:1 (@a @b) (v); ADD (k) (v);", "x + v"),
    "subreading-split-lacks-end": (
        "MAP SUB:1 (@a @b) (v); SUBSTITUTE (v) (n) (v) - (<<<) (NOT 1 (*));",
        "x + v",
    ),
    "star-cuts-substitute": ("ADD (a) (x); SUBSTITUTE (a) (* b) (a); ADD (k) (x) - (b);", "x"),
    "star-is-written": (
        r"SUBSTITUTE (x) (y) (/\\*/r); ADD (*) (x); ADD (k) (x) + (/\\*/r);",
        "x",
    ),
    "form-is-no-lemma": ('ADD ("<x>") (a); ADD (k) (a) - (".*"r);', '"<w>"\n\t"<v>" a\n'),
    # The reading that stands in for none.
    "bare-lemma-like-a-form": (
        'SUBSTITUTE (z) (y) (z) (1 ("<a>")); REPLACE (y) (*) - (z); ADD (k) (z) (1 ("<a>"));',
        '"<w>"\n\t"w" z\n"<<a>>"\n',
    ),
    "bare-lemma-is-an-added-form": (
        'ADD ("<a>") (*); SUBSTITUTE (".*"r) ("z") (*); ADD (k) (*) - ("<a>");',
        '"<<a>>"\n',
    ),
    "bare-lemma-is-the-form": (
        'SUBSTITUTE (".*"r) ("z") (*); "<>" ADD (k) (*) - ("<>");',
        '"<>"\n',
    ),
    "bare-reading-dropped-by-append": (
        "COPY (c) (*) - (x); SUBSTITUTE (x) (y) (x) (1C (c) OR (d)); "
        'APPEND ("a" d) (c); ADD (k) (x) (1C (c) OR (d));',
        '"<w>"\n\t"w" x\n"<v>"\n',
    ),
    # Caches.
    "unlisted-from-another-window": (
        f"DELIMITERS = d; ADD (l) (x) (*1> (v)); {UNLISTED}",
        f"x d | {UNLISTED_WORD}",
    ),
    "unlisted-after-addcohort": (
        f'ADD (l) (x) (1 (v)); ADDCOHORT ("<a>" "a") BEFORE (x); {UNLISTED}',
        f"x | {UNLISTED_WORD}",
    ),
    "unlisted-after-delimit": (
        f"ADD (l) (x) (1 (v)); DELIMIT (x); {UNLISTED}",
        f"x | {UNLISTED_WORD}",
    ),
    "unlisted-after-enclosure": (
        "PARENTHESES = (l r); ADD (m) (x) (1 (v)); "
        "SELECT SUB:1 (v) (-1 (r)); SELECT SUB:1 (v) + (v) (-1 (r));",
        f"x | l | r | {UNLISTED_WORD}",
    ),
    "stale-and-protected": ("PROTECT (b); REMOVE SUB:* (b c) - (c);", "b e + v/b d + v/a"),
    "stale-twin-is-not-removed": ("REMOVE SUB:* (v); REMOVE SUB:* (v) + (v);", "x + v/x + v/y"),
    "stale-twin-is-selected": (
        "ADD (m) (*); SELECT SUB:* (v); SELECT SUB:* (v) + (v);",
        "x + v/y + n/y + n",
    ),
    "far-levels-hide-apart": (
        "ADD (l) (q) (0 (v)); "
        "ADD (k) (x) (NEGATE *1/1 (v)) (*1/1 (v z)) (*1/2 (v)) (NOT 1/1 (*)) (NOT 1/2 (*));",
        "x | q | q + v z | v + q + v",
    ),
    "special-by-fail-fast-composite": (f"LIST L = a (c ^b); {STRUCK}", "x"),
    "special-by-star-composite": (f"LIST L = a (* c); {STRUCK}", "x"),
    "special-by-veto-only-list": (f"SET L = (a) - (^b); {STRUCK}", "x"),
    "template-hides": (
        "TEMPLATE t = 0 (x); ADD (l) (y) (0T T:t); SUBSTITUTE (x) (y) (x); ADD (k) (x z);",
        "y/x z",
    ),
    "barrier-hides-under-T": (
        "ADD (l) (y) (*1T (q) BARRIER (x)); SUBSTITUTE (x) (y) (x); ADD (k) (x z);",
        "y | x z",
    ),
    "barrier-hides-under-t": (
        "ADD (l) (x) (-1 (*) LINK *1t (q) BARRIER (x)); SUBSTITUTE (x) (y) (x); ADD (k) (x z);",
        "x z",
    ),
    "prefix-after-addcohort": (
        'ADDCOHORT ("<a>" "a" x) AFTER (q); "<a>" SUBSTITUTE (x) (y) (*); "<a>" ADD (k) (x);',
        "q",
    ),
    "end-lost": (
        'ADD (l) (*) (0 (x) - (<<<)); ADDCOHORT ("<a>" "a") AFTER (x); '
        "SUBSTITUTE (x) (y) (x) - (<<<); ADD (k) (x z) - (<<<);",
        "x z",
    ),
    # State that a test reads.
    "one-reading-template": ("TEMPLATE t = 0 (x); REMOVE (*) (0T T:t);", "x/y"),
    "template-mark": (
        "TEMPLATE t = 0 (*) LINK 1x (b); ADD REMEMBERX (k) (x) (T:t) (1X (*)) (NEGATE T:t);",
        "x | b | c",
    ),
    "target-tag-in-target": ("ADD (k) (x) - (_TARGET_);", "x"),
    "clamped-number": (
        "SUBSTITUTE (x) (y) (<W=999999999999999>); REMOVE (z); "
        "SUBSTITUTE (x) (y) (<W=999999999999999>);",
        "x <W:1>/z <W:2>",
    ),
    # Windows and passes.
    "unfinished-window": (
        "DELIMITERS = d; SOFT-DELIMITERS = s; ADD (k) (d) (**1C> (x) - (<<<) LINK NOT 1 (*));",
        " | ".join("dd" + "x" * 20 + "s" + "x" * 400),
    ),
    "delimit-before-enclosure": (
        "PARENTHESES = (l r); DELIMIT (x) (1 (y)); ADD (k) (<<<) (1 (*));",
        "x | l | r | y",
    ),
    "empty-cohort-at-text-delimiter": (
        "TEXT-DELIMITERS = /^<s/r; ADD (k) (x) - (<<<) (NOT 1 (*));",
        '"<w>"\n\t"w" x\n"<v>"\n<s>\n"<w>"\n\t"w" y\n',
    ),
    "no-baseform": ('ADD (k) (*) - (".*"r);', '"<w>"\n\t"<v>" a\n'),
    "null-section-jump": (
        "NULL-SECTION => ADD (k) (x); SECTION JUMP (e) (x); ANCHOR e; ADD (l) (q);",
        "x",
    ),
    "start-displaced-by-addcohort": (
        'ADDCOHORT ("<a>" "a") BEFORE (x) (-1A (>>>)); ADD (k) (>>>);',
        "x",
    ),
    "start-displaced-by-move": ("MOVE REVERSE (x) AFTER (-1 (>>>)); ADD (k) (>>>);", "x | y"),
    "start-displaced-by-switch": (
        "SWITCH REVERSE (x) WITH (-1 (>>>)); ADD (k) (*) (-1 (x)) (NOT -2 (*));",
        "x | y",
    ),
    "mapping-tag-is-no-delimiter": ("DELIMITERS = @d; ADD (k) (x) (-1 (@d));", "a @d | x"),
    # Regexes.
    "wildcard-prefix": ('SECTION "<.*>"r SELECT (x); SELECT (x);', "x/y"),
    "optional-bracket": (
        'SUBSTITUTE (x) (y) (x) - ("<?>"r); SUBSTITUTE (".*"r) ("z") (x); ADD (k) (x) - ("<?>"r);',
        '">" x',
    ),
    "textual-start": ('LIST U = />/r; ADD (k) (x) (-1 (>>>) + ("a|>|b"r));', "x"),
    "line-regex": ("ADD (k) (a) - (/^a/l);", "a"),
    "symbol-is-no-punctuation": ('ADD (k) ("+") - ("[[:punct:]]"r);', '"+" x'),
    "class-difference": (r'ADD (k) ("a") - ("[\\p{L}-[a]]"r);', '"a" x'),
    "dotted-capital-i": ('ADD (k) ("\u0130") - ("i"ri);', '"\u0130" x'),
    "dotless-i": ('ADD (k) ("\u0131") - ("I"ri);', '"\u0131" x'),
    "textual-through-meta": (
        "LIST U = META:/b/r; SUBSTITUTE (x) (y) (<?b>r); ADD (b>) (x); ADD (k) (x) + (<?b>r);",
        "x",
    ),
    "textual-added-tag": (
        'LIST U = /b/r; SUBSTITUTE (x) (y) ("a|b|c"r); ADD (b) (x); ADD (k) (x) + ("a|b|c"r);',
        "x",
    ),
    "textual-mapping-tag": (
        'DELIMITERS = "a|@d|b"r; LIST U = /@/r; ADD (k) (x) (-1 ("a|@d|b"r));',
        "a @d | x",
    ),
    # The tests after TO.
    "target-forgotten-after-to": (
        "SETPARENT (a) TO (1 (b) LINK NOT -1 _TARGET_ LINK 1 (b));",
        "a/c | b",
    ),
    "offset-shared-after-to": (
        "SETPARENT (a) TO (2 (b) LINK -2 (d) LINK 3 (*)) "
        "(0C (*) - (d) LINK 2 (b) LINK -2 (d) LINK 3 (*));",
        "a d | d | b d | d | b d" + " | b" * 7,
    ),
    "prefix-ends-in-octal": (r'".*\\0076"r ADD (k) (x);', "x"),
    # A new word form calls up rules from elsewhere.
    "summoned-from-a-later-section": (
        f'SECTION {RENAME} SECTION MAP (@m) (x); "<b>" ADD (k) (x);',
        "x",
    ),
    "summoned-from-the-null-section": (f'{RENAME} NULL-SECTION "<b>" ADD (k) (x);', "x"),
    "summoned-rule-makes-room": (
        f'MAP (@m) (y); {RENAME} SECTION => ADD (k) (y); NULL-SECTION "<b>" UNMAP (y);',
        "x y",
    ),
    "tag-of-a-relation": (
        "MAP (@m) (/^R:/r); ADDRELATION (r) (a) TO (1 (b)); ADD (k) (/^R:/r);",
        "a | b",
    ),
    # Readings that earlier windows have freed make the copy lose its protection.
    "protected-copied-by-aim": (
        f"{PROTECTED} COPY (c) (y) (1A (x)); ADD (k) (x);",
        "d/u/v | " * 40 + "y | x",
    ),
    "protected-copied-by-sub": (
        f"{PROTECTED} COPY SUB:1 (c) (y); ADD (k) (x);",
        "d/u/v | " * 40 + "x + y",
    ),
}

LEXICON, LEXICON_SENTENCE = "w:w<x>\nv:v<y>\n", 'x | "<v>" "v" y'
FIRING_WITH_LEXICON = {
    "end-gained-by-delimit": "ADD (k) (x) - (<<<); DELIMIT (k); ADD (z) (k <<<);",
    "end-gained-by-remcohort": "ADD (k) (x) - (<<<); REMCOHORT (y); ADD (z) (k <<<);",
    "end-lost-by-addcohort": (
        'ADD (k) (y <<<); ADDCOHORT ("<a>" "a") AFTER (k); ADD (z) (k) - (<<<);'
    ),
    "end-on-inserted-cohort": 'ADDCOHORT ("<a>" "a") AFTER (y); ADD (z) ("a") + (/<<</r);',
    "textual-lexicon-tag": "LIST U = /x/r; ADD (z) (<.*>r);",
}

FIRING_IN_16 = {
    "copy-before-the-start": (
        f"COPYCOHORT (c) (x) - (c) TO BEFORE (-1 (>>>)); {AFTER_NEW_START}",
        "x",
    ),
    "start-merged": (f'MERGECOHORTS ("<n>" "n" c) (x) WITH (-1 (>>>)); {AFTER_NEW_START}', "x | y"),
    "copy-in-the-next-window": (
        "DELIMITERS = d; => ADD (k) (<<<) (1 (*)); "
        "COPYCOHORT (c) (x) - (c) TO (1> (*) LINK 1 (y));",
        "x d | y | z",
    ),
    "merged-from-the-next-window": (
        f"DELIMITERS = d; => ADD (k) {LAST_WITHOUT_END} "
        'MERGECOHORTS ("<n>" "n" c) (x) WITH (*1> (z));',
        "x d | y | z",
    ),
    "cut-inside-with": (
        "MAP (@m) (x) (NOT 1 (*)); WITH (x) { DELIMIT (x); => ADD (k) (x) (NOT 1 (*)); };",
        "x | y",
    ),
    "removed-reading-copied": (
        "REMOVE (y); COPY (c) (x) (1DA (y)); ADD (k) (y) (0 (*) - (y) - (c));",
        "x | y/z",
    ),
    "static-tags-split": (
        "SUBSTITUTE (y) (z) (y); ADD (@c @d) (x) (1A (y)); ADD (k) (y);",
        '"<w>"\n\t"w" x\n"<w>" y\n\t"w" q\n',
    ),
}

NEAR_MISSES = {
    "fail-fast-item-leaves-a-list-plain": (f"LIST L = a ^b; {STRUCK}", "x"),
    "listed-before-the-failure": (f"ADD (l) (x) (1 (v)); {UNLISTED}", f"x | {UNLISTED_WORD}"),
    "copy-stays-mapped": ("MAP (@a) (x); COPY (c) EXCEPT (@a) (x); ADD (k) (x);", "x"),
    "sweep-follows-the-new-order": (
        "SWITCH (a) WITH (1 (b)); SUBSTITUTE (x) (y) (x) (-1 (y)); ADD (k) (x) (-1 (y));",
        "y | a x | b x",
    ),
    "regex-target-tells-twins-apart": (
        "SUBSTITUTE (x) (y) (/@a/r); SUBSTITUTE (x) (z) (@a);",
        "x @b/x @a",
    ),
    "one-mapping-tag-to-a-subreading": ("ADD (k) (x) (0/1 (@a @b));", "x + y @a @b"),
    "star-in-the-input": ("ADD (k) (* a);", "* a"),
    "sharp-s-folds": ('ADD (k) ("ß") - ("ss"i);', '"ß" x'),
    "empty-cohort-has-end": (f"ADD (k) {LAST_WITHOUT_END}", '"<w>"\n'),
    "hard-limit-adds-end": (f"ADD (k) {LAST_WITHOUT_END}", " | ".join("x" * 600)),
    "soft-limit-adds-end": (
        f"SOFT-DELIMITERS = s; ADD (k) {LAST_WITHOUT_END}",
        " | ".join("x" * 20 + "s" + "x" * 400),
    ),
    "static-tag-delimits": (
        "DELIMITERS = d; ADD (k) (x) (0 (d)) (1 (*));",
        '"<w>" d\n\t"w" x\n"<w>"\n\t"w" y\n',
    ),
    "start-stays-first": ("SWITCH (x) WITH (-1 (>>>)); ADD (k) (*) (NOT *-1 (>>>));", "x | y"),
    "protection-is-no-success": ("PROTECT (a); REMCOHORT (c) (1 (q)) (NOT 1 (q));", "a/c | z"),
}

SELECT_OR_REMOVE = ("SELECT (x);", "REMOVE (*) - (x);")
DIFFERENT = {
    "iff-order": (
        "%s ADD (k) (*) (NOT 0C (n));",
        ("IFF (x) (1 (q));", "IFF (*) - (x) (NEGATE 1 (q));"),
        "a/x n/x v | q",
    ),
    "unmaplast-order": ("%s REMOVE UNMAPLAST (x);", SELECT_OR_REMOVE, "y/x a/x b"),
    "attachment-order": ("%s ADD (k) (q) (-1A (x));", SELECT_OR_REMOVE, "y/x a/x b | q"),
    "remcohort-order": (
        'APPEND ("n" x) (z); %s REMCOHORT (z); ADD (k) (<<<);',
        SELECT_OR_REMOVE,
        "q | y/x z",
    ),
    "mutual-templates": (
        "TEMPLATE a = (1 (%s)) OR (1 (z) LINK T:b); TEMPLATE b = 1 (y) LINK T:a; "
        "ADD (l) (q) - (q) (T:a); ADD (k) (x) (T:b);",
        ("n", "v"),
        "x | y | n",
    ),
    "unlisted-by-a-failure": (
        "ADD KEEPORDER (l) (x) (1 (%s)) (NOT 0 (x)); DELIMIT (x); SELECT SUB:1 (v);",
        ("v", "n"),
        f"x | {UNLISTED_WORD}",
    ),
    "stale-twin": (
        "SELECT %s; SELECT SUB:* (v);",
        ("(m) (0C (m))", "(z) (0C (z))"),
        "x m + v/y m + n/y m + n",
    ),
    "more-readings": ("%s", ('APPEND ("a") (x);', "REMOVE (y);"), "x"),
    "escaped-suffix": ("REMOVE (%s);", ('"a"i', r'"a"\i'), '"A" x/y'),
}


def as_stream(sentence):
    if "\n" in sentence:
        return sentence
    lines = []
    for cohort in sentence.split(" | "):
        form, readings = re.fullmatch(r'("<.*>" )?(.*)', cohort).groups('"<w>"')
        lines.append(form.strip())
        for reading in readings.split("/"):
            for depth, tags in enumerate(reading.split(" + "), 1):
                lines.append("\t" * depth + (tags if tags[0] == '"' else f'"w" {tags}'))
    return "\n".join(lines) + "\n"


def written(source, file, cg3=None):
    """The grammar, saved a statement to a line, and the rule in question."""
    text = re.sub(r"(;|SECTION|\{) ", "\\1\n", source) + "\n"
    line = text.partition("=> ")[0].count("\n") + ("=> " in text)
    text = text.replace("=> ", "")
    file.write_text(text, encoding="utf-8")
    grammar = parse_grammar(text, cg3=cg3)
    return grammar, next(rule for rule in grammar.rules if rule.line == line)
