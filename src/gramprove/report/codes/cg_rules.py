"""Findings about whether, and when, a Constraint Grammar's rules can fire."""

from gramprove.report.findings import Code, Severity

DEAD_RULE = Code("dead-rule", Severity.WARNING, "A rule is proved never to fire.")
LOOPING_RULE = Code("looping-rule", Severity.ERROR, "A rule can act for ever.")
DUPLICATE_RULE = Code("duplicate-rule", Severity.NOTE, "A rule repeats an earlier one.")
SUBSUMED_RULE = Code(
    "subsumed-rule", Severity.NOTE, "Wherever a rule would act, an earlier one does as much."
)
CONTRADICTING_RULES = Code(
    "contradicting-rules", Severity.WARNING, "An earlier rule removes what a later one counts on."
)
NEEDS_UNUSUAL_INPUT = Code(
    "needs-unusual-input",
    Severity.WARNING,
    "A rule cannot fire without static tags, or a second lemma or word form in a reading.",
)
OVERTURNED_PROOF = Code(
    "overturned-proof", Severity.NOTE, "gramprove caught a fault in one of its own proofs."
)
ENGINE_DISAGREES = Code(
    "engine-disagrees", Severity.WARNING, "With --confirm, your vislcg3 contradicts a verdict."
)
UNDECIDED_RULE = Code(
    "undecided-rule",
    Severity.NOTE,
    "Neither a witness nor a proof was found for a rule.",
    on_by_default=False,
)
UNREAL_WITNESS = Code(
    "unreal-witness",
    Severity.NOTE,
    "A rule was only seen to fire on input that the pipeline does not give.",
)
FAILED_EXAMPLE = Code(
    "failed-example", Severity.WARNING, "A rule does not do what an example in a comment says."
)
SKIPPED_EXAMPLE = Code(
    "skipped-example", Severity.NOTE, "An example in a comment could not be run."
)
