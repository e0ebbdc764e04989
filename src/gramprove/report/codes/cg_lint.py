"""The findings of the Constraint Grammar lints."""

from gramprove.report.findings import Code, Severity

_WARNING, _NOTE = Severity.WARNING, Severity.NOTE

# What vislcg3 reads otherwise than it looks
MISSING_SEMICOLON = Code("missing-semicolon", _WARNING, "A rule or list does not end with `;`.")
IGNORED_BARRIER = Code("ignored-barrier", _WARNING, "A test that does not scan has a barrier.")
IGNORED_DEFINITION = Code(
    "ignored-definition", _WARNING, "vislcg3 silently ignores a set's second definition."
)
MISPLACED_WORDFORM = Code(
    "misplaced-wordform", _WARNING, "What stands before a rule's keyword is no word form."
)
COMMENT_IN_NAME = Code(
    "comment-in-name", _WARNING, "A `#` makes a rule's name run on into the next line."
)
SET_AS_MODIFIER = Code(
    "set-as-modifier",
    _WARNING,
    "A set or tag, as in `(1A A)` or `(N Pl)`, is read as part of a position.",
)
STRAY_HEADER = Code("stray-header", _WARNING, "A stray word is read as a header, or as END.")
SET_COLLISION = Code("set-collision", _WARNING, "vislcg3 builds another set than the written one.")

# Tags
SET_AS_TAG = Code("set-as-tag", _WARNING, "The name of a set stands where only tags can.")
OPERATOR_AS_TAG = Code(
    "operator-as-tag", _WARNING, "OR or another set operator stands where only tags can."
)
TEST_AS_TAGS = Code("test-as-tags", _WARNING, "A position or a keyword of a test is read as a tag.")
MAP_WITHOUT_PREFIX = Code(
    "map-without-prefix", _WARNING, "A MAP rule's tag lacks the prefix that it has elsewhere."
)
MALFORMED_TAG = Code(
    "malformed-tag", _WARNING, "A lemma, word form or regex has a slip in its quotes or suffix."
)
UNICODE_VARIANT = Code(
    "unicode-variant", _WARNING, "Two tags look the same but are made of different characters."
)
NEVER_ADDED_TAG = Code(
    "never-added-tag", _WARNING, "No rule adds a mapping tag, but one adds a tag much like it."
)

# Sets
UNMATCHABLE_SET = Code("unmatchable-set", _WARNING, "No reading can match a set.")
UNMATCHABLE_PART = Code("unmatchable-part", _NOTE, "No reading can match one part of a set.")
OR_AFTER_PLUS = Code("or-after-plus", _WARNING, "A word restricts only the first part of a target.")
LIST_FOR_GROUP = Code(
    "list-for-group", _WARNING, "A LIST lacks the parentheses that join its tags."
)
UNUSED_SET = Code("unused-set", _NOTE, "Nothing uses a set or template.")
DUPLICATE_SET = Code("duplicate-set", _NOTE, "Two sets have the same content.")

# Tests
NOT_WITH_BARRIER = Code("not-with-barrier", _WARNING, "NOT turns the barrier of a scan around.")
NOT_WITH_CAREFUL = Code("not-with-careful", _WARNING, "NOT with C looks at one reading only.")
NOT_WITH_LINK = Code("not-with-link", _WARNING, "A scan under NOT links from the window's edge.")
NOT_ON_TEMPLATE = Code("not-on-template", _WARNING, "NOT does not invert a template.")
ALWAYS_TRUE_TEST = Code("always-true-test", _WARNING, "A test holds wherever it is tried.")
EITHER_FOR_BOTH = Code(
    "either-for-both", _WARNING, "A test such as (0 A OR B) is true for every target A."
)
IDLE_ACTION = Code("idle-action", _WARNING, "A rule adds the very tag that it takes away.")
REDUNDANT_TEST = Code("redundant-test", _NOTE, "A test follows from the rest of its rule.")

# With a lexicon
UNKNOWN_TAG = Code("unknown-tag", _WARNING, "The lexicon lacks a tag, and no rule adds it.")
UNKNOWN_LEMMA = Code("unknown-lemma", _WARNING, "The lexicon lacks a lemma, and no rule adds it.")
UNKNOWN_FORM = Code("unknown-form", _NOTE, "The lexicon has no analysis of a word form.")
NOT_SEEN = Code("not-seen", _NOTE, "A corpus or partial lexicon has no example of a tag or set.")
TAGS_FROM_ELSEWHERE = Code(
    "tags-from-elsewhere", _NOTE, "Many tags seem to come from a grammar that was not named."
)
PATTERN_FOR_FORM = Code(
    "pattern-for-form", _WARNING, "A pattern for lemmas matches only word forms."
)
WRONG_SUBREADING = Code(
    "wrong-subreading", _WARNING, "A set is asked for at a subreading level where it never is."
)

# With --paranoid
OTHER_READING = Code(
    "other-reading", _NOTE, "With --paranoid: a (0 X) may match another reading than the target."
)
LEMMA_FOR_FORM = Code(
    "lemma-for-form", _NOTE, "With --paranoid: a lemma stands where the word form was likely meant."
)
