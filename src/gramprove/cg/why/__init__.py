"""Why a rule did or did not fire on a sentence. See docs/cg-why.md.

The plain interpreter runs the sentence. Whenever it is the rule's turn, each cohort is examined on
the side, with a record of every step that the tests take. The examination leaves no trace in the
run, so `fired` is what vislcg3 does. With `SELECT N IF (-1C Det)` on `det/prn | n/v`, the record
shows that the step at -1 met `prn`, and that is the answer.
"""

from gramprove.cg.why.attempts import Cause
from gramprove.cg.why.explainer import Explainer, Outcome, RuleAnswer, WordAnswer, nearest_first

__all__ = ["Cause", "Explainer", "Outcome", "RuleAnswer", "WordAnswer", "nearest_first"]
