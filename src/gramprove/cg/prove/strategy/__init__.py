"""What is tried in which order, and for how long.

The idea. Most rules are live, so cheap searches come first, then proofs with the rules that stood
in their way, then costly searches. The narrowest class of input is asked about first.

The invariant. Every answer is a sentence from `witnesses/` or a proof from `proofs/` that has
survived the second opinion. Budgets count steps, so no answer depends on the machine or the jobs.

For example, a rule that repeats the one above it finds no witness, because that one will not stay
quiet. The proof with just that rule encoded comes next, and no costly search is begun.
"""
