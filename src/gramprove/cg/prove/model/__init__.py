"""A grammar's rules as circuits over a window of unknown cohorts. This code is trusted.

The idea. A cohort is a few slots for readings, and a reading is one variable for each group of
tags that some rule asks about. A rule's tests become a literal, and its action a new state.

The invariant. In a proof, every real run is a model of the circuit: whatever is not modelled
exactly is left free, never guessed. `modelled.py` lists the constructs that the circuits account
for, and nothing is proved beside one that it does not name. A search for a witness may guess.

For example, `REMOVE (v) IF (-1 (det))` fires at position 0 where

    some reading at 0 has v,  some reading at 0 lacks v,  some reading at -1 has det

and with `(p (det))` for the test, the third part is a fresh variable.
"""
