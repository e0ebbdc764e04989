"""What has become of the complaints that speakers made about a GF grammar's sentences."""

from gramprove.report.findings import Code, Severity

OPEN_COMPLAINT = Code(
    "open-complaint", Severity.NOTE, "The grammar still gives a sentence that a speaker rejected."
)
FIXED_COMPLAINT = Code(
    "fixed-complaint", Severity.NOTE, "A rejected sentence has become what the speaker asked for."
)
CHANGED_COMPLAINT = Code(
    "changed-complaint", Severity.NOTE, "A rejected sentence has changed, and must be judged again."
)
