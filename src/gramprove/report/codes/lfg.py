"""The findings of `gramprove lfg check`."""

from gramprove.report.findings import Code, Severity

UNDEFINED_TEMPLATE = Code(
    "undefined-template", Severity.ERROR, "A template or macro is called but not defined."
)
UNUSED_TEMPLATE = Code("unused-template", Severity.NOTE, "Nothing calls a template or macro.")
FAULTY_ENTRY = Code("faulty-entry", Severity.ERROR, "A lexical entry cannot be read.")
DOUBTFUL_NOTATION = Code(
    "doubtful-notation", Severity.WARNING, "Part of an XLE grammar is ignored or overridden."
)
UNDEFINED_CATEGORY = Code(
    "undefined-category", Severity.WARNING, "A rule uses a category that has no rule and no word."
)
UNUSED_CATEGORY = Code("unused-category", Severity.WARNING, "No rule uses a category of words.")
UNREACHABLE_RULE = Code(
    "unreachable-rule", Severity.WARNING, "No tree of the root category can use a rule."
)
UNFINISHABLE_RULE = Code(
    "unfinishable-rule", Severity.WARNING, "No words can complete the right-hand side of a rule."
)
UNSET_MARK = Code("unset-mark", Severity.WARNING, "An optimality mark is ranked but never set.")
UNRANKED_MARK = Code("unranked-mark", Severity.WARNING, "An optimality mark is set but not ranked.")
UNSET_FEATURE = Code("unset-feature", Severity.WARNING, "An attribute is only ever tested.")
UNSET_VALUE = Code("unset-value", Severity.WARNING, "A value of an attribute is only ever tested.")
UNUSED_DISJUNCT = Code(
    "unused-disjunct", Severity.NOTE, "No test sentence uses a disjunct or a part of a rule."
)
