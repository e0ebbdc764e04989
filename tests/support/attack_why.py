"""Holds the answers of `cg why` against vislcg3, on the grammar and on edits of it."""

import re
import subprocess

from gramprove.cg.questions.edits import Edit, edited
from gramprove.cg.why import Cause

from support import program


def traced(file, text, seconds=20):
    """For each cohort, the lines of the rules that marked it; None if vislcg3 gives up."""
    command = [program("vislcg3", "cg3"), "--trace", "-g", str(file)]
    try:
        done = subprocess.run(command, input=text, capture_output=True, text=True, timeout=seconds)
    except subprocess.TimeoutExpired:
        return None
    if done.returncode or "ndless loop" in done.stderr:
        return None
    mark = re.compile(r"(?<=\s)[A-Z]{3,}(?:-AFTER|-BEFORE|\([^)\s]*\))?:(\d+)\b")
    cohorts = re.split(r'^(?:; )?"<.*>"', done.stdout, flags=re.M)[1:]
    return [set(map(int, mark.findall(cohort))) for cohort in cohorts]


def without(grammar, span, file, *, parentheses=False):
    """Writes the grammar with that part blanked out, so that lines keep their numbers."""
    source = grammar.sources[span.file]
    start = source.rindex("(", 0, span.start) if parentheses else span.start
    end = source.index(")", span.end) + 1 if parentheses else span.end
    changed = edited(grammar, [Edit(span.file, start, end, "\n" * source.count("\n", start, end))])
    file.write_text(changed.sources[grammar.file], "utf-8")
    return file


def faults_in(answer, grammar, text, scratch):
    """A named rule or a sole test is the cause if vislcg3 fires the rule without it.

    A test is not judged if the rule fires elsewhere, or needs it to tell the readings apart.
    """
    rule, faults, confirmed = answer.rule, [], 0
    for place, outcome in enumerate(answer.outcomes):
        failures = outcome.attempt.failures if outcome.cause is Cause.TEST else ()
        if outcome.by and (marks := traced(without(grammar, outcome.by.rule.span, scratch), text)):
            confirmed += 1
            faults += [f"{place}: not line {outcome.by.rule.line}"] * (
                rule.line not in marks[place]
            )
        is_sole = len(failures) == 1 and failures[0][0] in rule.tests and not answer.fired
        if is_sole and len(outcome.attempt.targets) < len(outcome.attempt.at.word.readings):
            marks = traced(without(grammar, failures[0][0].span, scratch, parentheses=True), text)
            if marks:
                confirmed += 1
                faults += [f"{place}: not that test"] * all(rule.line not in each for each in marks)
    return faults, confirmed
