"""The share of a check that the second opinion takes: `cg_second_opinion.py [wild/cat ...]`."""

from __future__ import annotations

import sys
import time

from cg_data import grammar_files
from measure import print_header, print_row

from gramprove import cg
from gramprove.cg.prove.strategy.one_rule import Prover


def main(names: list[str]) -> None:
    attack, spent = Prover._after_second_opinion, 0.0

    def timed(prover: Prover, rule: cg.Rule, verdict: cg.Verdict) -> cg.Verdict:
        nonlocal spent
        spent -= time.process_time()
        verdict = attack(prover, rule, verdict)
        spent += time.process_time()
        return verdict

    Prover._after_second_opinion = timed
    print_header("Grammar", "Dead", "Overturned", "Check, CPU s", "Second opinion")
    for name in names:
        spent, started = 0.0, time.process_time()
        verdicts = cg.check_grammar(cg.load_grammar(grammar_files()[name])).verdicts
        whole = time.process_time() - started
        dead, overturned = (
            sum(v.status == "dead" for v in verdicts),
            sum(v.overturned for v in verdicts),
        )
        print_row(name, dead, overturned, f"{whole:.1f}", f"{spent / whole:.1%}")


if __name__ == "__main__":
    main(sys.argv[1:] or list(grammar_files()))
