"""Proofs and doubts in the grammar writer's own terms."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from gramprove.cg.pipeline.text import TextReader
from gramprove.cg.prove.model.grammar_model import GrammarModel
from gramprove.cg.prove.model.rule_effects import RESHAPING
from gramprove.cg.prove.proofs.dead_rule import Need
from gramprove.cg.prove.sentence import Sentence, Token
from gramprove.cg.prove.verdict import Impasse, Obstacle, Scope
from gramprove.cg.prove.witnesses.real_words import is_whole, misread_as
from gramprove.cg.semantics.atoms import Place, is_for_lemmas_alone, place_of
from gramprove.cg.semantics.steps import is_exact
from gramprove.cg.syntax.model import Grammar, Phase, Rule, RuleType, Test
from gramprove.cg.syntax.tags import TagKind

MAYBE_NOT_MINIMAL = "fewer of these rules may be enough to block it"
BUG_REPORT = "this is a bug in gramprove; please report it, with the grammar"
OVERTURNED = f"a proof said otherwise, and the interpreter showed it to be wrong; {BUG_REPORT}"
TWINS_MAY_SWAP = (
    "tags are compared as sets: if a word has two readings with the same tags in another order, "
    "the grammars may not keep the same one"
)
DISPROVED = "its proof failed a test against the interpreter, and no witness was found"
_MAX_QUOTE = 90


SCOPE_WORDING = {
    "any-input": "on any input",
    "ordinary-input": "on input without static tags, and with one lemma and word form to a reading",
    "no-subreadings": "on ordinary input without subreadings",
    "lexicon": "on the lexicon's words",
    "pipeline": "on what the pipeline can give it",
}


NO_DIFFERENCE_FOUND = (
    "some short sentences were tried, and none differs; there is no proof that none does"
)


def on_scope(scope: Scope | None) -> str:
    """Words to end a claim with, where it is not about any input."""
    return "" if scope in (None, Scope.ANY_INPUT) else f" {SCOPE_WORDING[str(scope)]}"


def describe_obstacle(grammar: Grammar, goal: Rule, obstacle: Obstacle) -> str:
    if goal.phase is Phase.NULL:
        return "it stands in a NULL-SECTION, which is never run"
    if blockers := [grammar.rules[index] for index in obstacle.blockers]:
        if Need.BLOCK in obstacle.needs and goal.parent is not None:
            why = describe_obstacle(
                grammar, grammar.rules[goal.parent], replace(obstacle, needs=())
            )
            return f"the WITH around it is dead: {why}"
        acts = "run first, and leave" if len(blockers) > 1 else "runs first, and leaves"
        words = on_scope(obstacle.scope)
        fewer = f"; {MAYBE_NOT_MINIMAL}" * (len(blockers) > 1 and not obstacle.is_minimal)
        return f"{name_lines(blockers, goal)} {acts} it nothing to do{words}{fewer}"
    if has_lemma_prefix(goal) and goal.wordform:
        return f"the lemma {goal.wordform.spelling} stands where only a word form can match"
    where = {
        Scope.LEXICON: "with the words of the lexicon, ",
        Scope.PIPELINE: "with what the pipeline can give, ",
    }
    return where.get(obstacle.scope, "") + _describe_contradiction(grammar, goal, obstacle)


def has_lemma_prefix(rule: Rule) -> bool:
    tag = rule.wordform
    if tag is None or place_of(tag) is not Place.LEMMA:
        return False
    return tag.kind in (TagKind.LITERAL, TagKind.CASELESS) or is_for_lemmas_alone(tag)


def _describe_contradiction(grammar: Grammar, goal: Rule, obstacle: Obstacle) -> str:
    tests = [quote(grammar, goal.all_tests[number]) for number in obstacle.tests]
    needs = set(obstacle.needs)
    if Need.EVERYTHING in needs:
        return "its target and its tests cannot all hold together"
    if not tests and needs == {Need.BLOCK}:
        return "the WITH around it can never fire"
    if not tests and needs == {Need.TARGET}:
        return "no reading can match its target"
    if not tests and needs == {Need.OTHER_READING}:
        return "every reading matches its target, so there is none to tell apart from it"
    if not needs:
        if len(tests) == 1:
            return f"the test {tests[0]} can never hold"
        return f"the tests {_listed(tests)} contradict each other"
    form = goal.wordform.spelling if goal.wordform else ""
    wording = {
        Need.BLOCK: "what the WITH around it asks for",
        Need.WORD_FORM: f"the word form {form}",
        Need.TARGET: "a reading that matches its target",
        Need.OTHER_READING: "a reading that does not match its target",
        Need.AMBIGUOUS_WORD: "more than one reading",
        Need.FOLLOWING_WORD: "a word after it in the window",
    }
    if {Need.TARGET, Need.OTHER_READING} <= needs:
        wording[Need.OTHER_READING] = "one that does not"
    wanted = _listed([text for need, text in wording.items() if need in needs])
    if not tests:
        return f"no cohort has {wanted}"
    verb = "rules" if len(tests) == 1 else "together rule"
    return f"it needs {wanted}, which {_listed(tests)} {verb} out"


def describe_doubt(model: GrammarModel, goal: Rule, impasse: Impasse) -> str:
    """Why there is neither a witness nor a proof."""
    grammar = model.grammar
    if goal.type is RuleType.EXTERNAL:
        return "EXTERNAL starts a program, which gramprove never does"
    if construct := model.facts.unmodelled:
        return f"no witness was found, and proofs do not cover {construct}"
    if impasse.exhausted_budget:
        return f"a budget ran out: {impasse.exhausted_budget}"
    if construct := _unmodelled(model, goal):
        return f"no witness was found, and {construct} is not modelled exactly"
    if blockers := [grammar.rules[index] for index in impasse.spoilers]:
        start = f"every sentence that was tried is spoilt by {name_lines(blockers[:5], goal)}"
        for rule in blockers:
            if construct := _unmodelled(model, rule):
                return f"{start}, but {construct} on line {rule.line} is not modelled exactly"
            if model.caches.may_skip(rule):
                return f"{start}, but vislcg3's caches may make it skip line {rule.line}"
        between = grammar.rules[blockers[0].index : goal.index]
        if mover := next((rule for rule in between if rule.type in RESHAPING), None):
            return f"{start}, but the {mover.type} on line {mover.line} may rearrange the window"
        return f"{start}, but other rules or a longer sentence may yet make room for it"
    if impasse.scope is Scope.PIPELINE:
        return (
            "no input from the pipeline was found to fire it, and there is no proof that none does"
        )
    if impasse.scope is Scope.LEXICON:
        return "no words of the lexicon were found to fire it, and there is no proof that none do"
    return "no witness was found among short sentences, and no proof for the longer ones"


def _unmodelled(model: GrammarModel, rule: Rule) -> str | None:
    conditions = model.conditions(rule)
    for step in conditions.steps:
        if not is_exact(step):
            return f"the test {quote(model.grammar, step)}"
    if conditions.exact is None:
        return "this kind of unification"
    for hole in conditions.holes:
        if hole.source in model.grammar.newer_tags:
            return "a tag that CG-3 reads otherwise after 1.3.9"
        if not hole.exact and (spelling := getattr(hole.source, "spelling", None)):
            return f"the tag {spelling}"
    if not model.facts.effect(rule).is_exact and rule.type is not RuleType.DELIMIT:
        return f"the effect of this {rule.type}"
    return None


def quote(grammar: Grammar, test: Test) -> str:
    text = " ".join(grammar.text_of(test.span).split())
    return f"({text[: _MAX_QUOTE - 3]}...)" if len(text) > _MAX_QUOTE else f"({text})"


def name_lines(rules: Sequence[Rule], seen_from: Rule) -> str:
    places = [
        str(rule.line)
        if rule.span.file == seen_from.span.file
        else f"{rule.line} of {rule.span.file}"
        for rule in rules
    ]
    return f"line{'s' * (len(places) > 1)} {_listed(places)}"


def _listed(parts: Sequence[str]) -> str:
    return " and ".join(filter(None, [", ".join(parts[:-1]), parts[-1]]))


def describe_spoiler(rule: Rule) -> str:
    return f"the {rule.type} on line {rule.line} of {rule.span.file} runs first, and changes that"


def describe_unreality(witness: Sentence, reader: TextReader) -> str | None:
    """Why the analyser does not give these words as they stand."""
    for token in witness.tokens:
        form = token.form[2:-2]
        if (word := reader.word(form)) and not is_whole(token, reader):
            if set(token.readings) <= set(word.readings):
                others = tuple(each for each in word.readings if each not in token.readings)
                shown = Sentence((Token('"<w0>"', others[:3]),)).summary() + "/..." * (
                    len(others) > 3
                )
                return f"the analyser also gives `{form}` {shown}, and then it does not fire"
            return f"the analyser gives `{form}` such a lemma only without `lt-proc -w`"
    if misread := misread_as(witness, reader):
        token, form = misread
        is_joined = len(form) > len(token.form[2:-2])
        return f"the analyser reads `{form}` as {'one word' if is_joined else 'a word of its own'}"
    return None
