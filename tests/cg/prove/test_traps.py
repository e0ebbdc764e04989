"""The cases of the reference's section 9, read in place: a rule that fires there is not dead."""

import re

from gramprove.cg.check import check_grammar
from gramprove.cg.prove.model.inputs import ANY_INPUT
from gramprove.cg.prove.proofs.dead_rule import prove
from gramprove.cg.prove.witnesses.runnable import RunnableModel
from gramprove.cg.syntax.parser import load_grammar, parse_grammar

from support import shared


def traps():
    table = shared("reference/cg3-semantics.md").read_text().partition("## 9.")[2]
    return re.findall(r"^\| `(.*?)` \| `(.*?)` \| (.*?) \|$", table, flags=re.M)


def as_stream(sentence):
    cohorts = (cohort.split("/") for cohort in sentence.split(r" \| "))
    return "".join('"<w>"\n' + "".join(f'\t"w" {tags}\n' for tags in cohort) for cohort in cohorts)


def test_the_rules_that_fire_in_the_traps_are_live():
    assert len(traps()) == 21
    for rules, sentence, firing in traps():
        grammar = parse_grammar("SECTION\n" + rules.replace("; ", ";\n"))
        model = RunnableModel(grammar)
        fired = {each.rule.index for each in model.replayer.firings(as_stream(sentence))}
        assert fired == {int(number) - 1 for number in re.findall(r"\d", firing)}, rules
        verdicts = check_grammar(grammar).verdicts
        for index in fired:
            assert verdicts[index].status == "live", rules
            assert prove(model, grammar.rules[index], grammar.rules, ANY_INPUT) is None, rules


def test_unification_keeps_the_spanish_textbook_conflict_alive():
    grammar = load_grammar(shared("data/cg/thesis/spa/grammar.rlx"))
    (verdict,) = check_grammar(grammar, rules=[r for r in grammar.rules if r.line == 480]).verdicts
    assert verdict.status == "live"
