"""Verdicts kept from one check to the next.

The idea. Rules are matched between versions by a digest of their meaning. A witness is kept as a
sentence to try first, and a proof with a signature of all that it modelled.

The invariant. The memory only saves work. After any edit a witness is replayed before it is
reported, and a proof stands only under the same signature and after a new second opinion.

For example, after a change to one REMOVE rule, that rule is decided anew, and so is a dead rule
that it blocked. Every live rule costs one replay.
"""
