"""The findings of `gramprove gf check` and `gramprove gf snapshot`."""

from gramprove.report.findings import Code, Severity

ERASED_ARGUMENT = Code(
    "erased-argument", Severity.WARNING, "The words of an argument are missing from a sentence."
)
MISSING_LINEARIZATION = Code(
    "missing-linearization", Severity.WARNING, "A function has no linearisation in a language."
)
EMPTY_CATEGORY = Code("empty-category", Severity.WARNING, "A category has no trees.")
UNREACHABLE_CATEGORY = Code(
    "unreachable-category", Severity.NOTE, "No tree of the start category contains a category."
)
EMPTY_FIELD = Code("empty-field", Severity.NOTE, "A field is empty in every tree of its category.")
EQUAL_FIELDS = Code(
    "equal-fields", Severity.NOTE, "Fields hold the same string in every tree of their category."
)
UNUSED_FIELD = Code("unused-field", Severity.NOTE, "A field never reaches the start category.")
CHANGED_SENTENCE = Code(
    "changed-sentence", Severity.ERROR, "A tree no longer gives the sentence in the snapshot."
)
STALE_TREE = Code("stale-tree", Severity.ERROR, "A tree in the snapshot is not in the grammar.")
INCOMPLETE_SNAPSHOT = Code(
    "incomplete-snapshot", Severity.NOTE, "The grammar has parts that the snapshot does not show."
)
