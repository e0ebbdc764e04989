import re

import pytest
from cg.parallel import brute_force
from pysat.examples.rc2 import RC2
from pysat.formula import CNF, WCNF
from pysat.solvers import Glucose4

from gramprove.cg.engine.options import RunOptions
from gramprove.cg.parallel import tables
from gramprove.cg.parallel.engine import SatEngine
from gramprove.cg.syntax.parser import parse_grammar

CASES = 80
engines = pytest.mark.parametrize("ordered", [True, False], ids=["ordered", "max"])


def cases(first, count, ordered, assign, trace=False):
    for seed in range(first, first + count):
        rules, cohorts = brute_force.random_case(seed)
        grammar = parse_grammar(brute_force.grammar_text(rules))
        options = RunOptions(trace=trace)
        engine = SatEngine(grammar, options, ordered=ordered, assign=assign, warn=pytest.fail)
        window = brute_force.Window(rules, cohorts, assign)
        yield seed, engine, brute_force.stream_text(cohorts), window


def survivors(output):
    return {(int(a), int(b)) for a, b in re.findall(r'^\t"(\d+)\.(\d+)"', output, re.MULTILINE)}


@engines
@pytest.mark.parametrize("assign", ["none", "unaffected", "untargeted"])
def test_the_output_is_the_best_model(ordered, assign, monkeypatch):
    for seed, engine, text, window in cases(len(assign) * 1000, CASES, ordered, assign):
        monkeypatch.setattr(tables, "MAX_VARIABLES", 0 if seed % 2 else 16)
        assert survivors(engine.run(text)) == window.models(ordered)[0], seed


@engines
@pytest.mark.parametrize("assign", ["none", "untargeted"])
def test_all_models_are_listed_from_the_best(ordered, assign, monkeypatch):
    for seed, engine, text, window in cases(0, 60, ordered, assign):
        monkeypatch.setattr(tables, "MAX_VARIABLES", 0 if seed % 2 else 16)
        listed = engine.run(text, models=1000).split("# window")[1:]
        assert list(map(survivors, listed)) == window.models(ordered), seed


@engines
def test_a_trace_gives_every_removal_a_cause_and_every_drop_a_minimal_conflict(ordered):
    conflicts = 0
    for seed, engine, text, window in cases(500, CASES, ordered, "none", trace=True):
        trace, best = engine.run(text), window.models(ordered)[0]
        by_place = {(a.line, a.position): a for a in window.applications}
        assert survivors(trace) == best
        for removed in re.findall(r'^;\t".*', trace, re.MULTILINE):
            assert re.search(r" (CONTEXT-)?(SELECT|REMOVE|IFF):", removed), seed
        dropped = set()
        for cohort, marks in re.findall(r'^\t"(\d+)\.\d+"(.*)', trace, re.MULTILINE):
            for line, rest in re.findall(r"DROPPED-\w+:(\d+)((?: AGAINST\S+)*)", marks):
                dropped.add(own := (int(line), int(cohort)))
                found = re.findall(r"AGAINST-\w+:(\d+)(?::at(\S+))?", rest)
                against = [by_place[int(n), own[1] + int(at or 0)] for n, at in found]
                possible = set(window.allowed) - by_place[own].violated_in
                assert not possible.difference(*(a.violated_in for a in against)), seed
                for spared in against:
                    assert best not in spared.violated_in
                    others = (a.violated_in for a in against if a is not spared)
                    assert possible.difference(*others), seed
                    conflicts += 1
        assert dropped == {place for place, a in by_place.items() if best in a.violated_in}, seed
    assert conflicts > 25


def readings_in(exported):
    found = re.findall(r'^c reading (\d+) cohort \d+ "<w>" "(\d+)\.(\d+)"', exported, re.MULTILINE)
    return {int(variable): (int(a), int(b)) for variable, a, b in found}


def test_the_models_of_the_dimacs_export_are_those_of_the_window():
    for seed, engine, text, window in cases(700, 40, True, "untargeted"):
        exported = engine.export([text])
        names, formula, found = readings_in(exported), CNF(from_string=exported), set()
        assert f"p cnf {formula.nv} {len(formula.clauses)}\n" in exported
        with Glucose4(bootstrap_with=formula.clauses) as solver:
            for model in solver.enum_models():
                found.add(frozenset(names[each] for each in model if each in names))
        assert found == {model.intersection(names.values()) for model in window.models(True)}, seed


@engines
def test_the_optimum_of_the_wcnf_export_is_a_best_model(ordered):
    for seed, engine, text, window in cases(800, 40, ordered, "none"):
        exported = engine.export([text], weighted=True)
        names = readings_in(exported)
        with RC2(WCNF(from_string=exported)) as solver:
            found = {names[each] for each in solver.compute() if each in names}
        models = [model.intersection(names.values()) for model in window.models(ordered)]
        assert found in models and len(found) == len(models[0]), seed
