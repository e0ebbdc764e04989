"""Sentences on which something happens. This code is not trusted: only a replay counts.

The idea. Encode few rules on a short closed window, spell the simplest model, and run it through
the whole grammar. A rule that spoils it is added to the encoding, and the search goes on.

The invariant. No sentence leaves this room unless the interpreter has done on it what is claimed.
So the encoding may guess, and a fault here costs at most an `unknown`.

For example, `SELECT (n) IF (-1 (det))` first gets `det | n/_`. If an earlier `REMOVE (n) IF
(-1C (det))` spoils that, it is required to stay quiet, and the next model is `det/_ | n/_`.
"""
