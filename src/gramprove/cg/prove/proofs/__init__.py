"""Proofs that a rule never fires, or that two grammars agree. This code is trusted.

The idea. The window is open, so that one problem covers every length. A time line leads from the
input to the rule's turn in any pass: a few rules on it are encoded, and the others do their worst.

The invariant. If the rule ever fires, its first firing is a model of the problem. Leaving a rule
out of the encoding can lose a proof, but never makes one.

For example, with

    REMOVE (v) IF (1 (n)) ;
    REMOVE (v) IF (1 (n)) (-1 (det)) ;

the second rule has a model while the first is left out, since the first may then skip a cohort.
Once the first is encoded there is none, and it is named as the blocker.
"""
