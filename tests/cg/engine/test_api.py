import gc
import tracemalloc
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

import pytest

from gramprove.cg.engine import jobs, sets
from gramprove.cg.engine.api import Engine
from gramprove.cg.engine.tuned import classes
from gramprove.cg.stream import cg_reader
from gramprove.cg.stream.tokens import Analysis, Token
from gramprove.cg.syntax.parser import parse_grammar
from gramprove.errors import InputError

from support.cg_run import engine, stream
from support.random_cg import RandomCg

GRAMMAR = 'DELIMITERS = "<.>" ;\nREMOVE:no-verb (v) IF (-1 (det)) ;\nMAP (@a @b) (n) ;'


def test_tokens_come_back_with_their_trace():
    tokens = [
        Token("the", [Analysis("the", ["det"])]),
        Token("run", [Analysis("run", ["n"]), Analysis("run", ["v"], Analysis("s", ["x"]))]),
        Token("."),
        Token("Go", static_tags=["up"]),
    ]
    run = engine(GRAMMAR)
    remove, mapping = run.grammar.rules
    (_, word, stop), (last,) = run.analyse(tokens)
    assert word.readings == (
        Analysis("run", ("n", "@a"), trace=(mapping,)),
        Analysis("run", ("n", "@b"), trace=(mapping,)),
    )
    assert word.removed == (Analysis("run", ("v",), Analysis("s", ("x",)), (remove,)),)
    assert (stop.readings, last.static_tags) == ((), ("up",))


def test_links_are_given_by_id():
    run = engine("""SETPARENT (a) TO (1 (b)) ; SETPARENT (b) TO (@0 (*)) ;
    ADDRELATION (r) (b) TO (-1 (a)) ;""")
    ((first, second),) = run.analyse(stream("a | b"))
    assert (first.parent, second.parent, second.relations) == (second.id, 0, (("r", first.id),))


def test_each_text_starts_afresh():
    run = engine("ADD (seen) (VAR:v) ; SETVARIABLE (v) (1) (*) ;")
    assert run.run(stream("a")) == run.run(stream("a")) == stream("a") + "\n"


def in_pieces(text, size=211):
    return (text[at : at + size] for at in range(0, len(text), size))


def test_the_output_does_not_depend_on_where_the_input_is_cut():
    case = RandomCg(3, ["variables", "patterns", "static", "spanning"])
    run, text = engine(case.grammar(), trace=True), case.text(30)
    for size in (1, 7, 300):
        assert "".join(run.stream(in_pieces(text, size))) == run.run(text)


def test_memory_does_not_grow_with_new_words(monkeypatch):
    monkeypatch.setattr(cg_reader, "KEPT_WORDS", 100)
    monkeypatch.setattr(classes, "KEPT_TEXTS", 100)
    monkeypatch.setattr(sets, "_KEPT_VERDICTS", 100)
    sizes = []

    def pieces():
        for number in range(1201):
            if number % 600 == 0:
                gc.collect()
                sizes.append(tracemalloc.get_traced_memory()[0])
            yield f'"<a>"\n\t"a" det\n"<{number}>"\n\t"{number}" n\n\t"{number}" v\n"<.>"\n'

    tracemalloc.start()
    try:
        assert sum(part.count("@a") for part in engine(GRAMMAR).stream(pieces())) == 1201
    finally:
        tracemalloc.stop()
    assert sizes[2] - sizes[1] < 100_000


@pytest.fixture
def small_batches(monkeypatch):
    monkeypatch.setattr(jobs, "BATCH_CHARACTERS", 600)


@pytest.mark.usefixtures("small_batches")
@pytest.mark.parametrize("features", [["mapping"], ["spanning"], ["variables"], ["relations"]])
def test_jobs_do_not_change_the_output(features):
    case = RandomCg(5, features)
    run = engine(case.grammar(), trace=True, show_end_tags=True, hard_limit=6)
    text = case.text(100) + "<STREAMCMD:FLUSH>\n" + case.text(5)
    assert "".join(run.stream(in_pieces(text), jobs=2)) == run.run(text)


@pytest.mark.usefixtures("small_batches")
@pytest.mark.parametrize("jobs", [1, 2])
@pytest.mark.parametrize("ending", ["", "<STREAMCMD:EXIT>\n"])
def test_each_kind_of_doubtful_line_draws_one_warning(jobs, ending):
    sentence = "\n" + stream("det | n/v") + '"<.>"\n'
    doubtful = [' "', '\t"open', '"<open', '\t\t"second"']
    subreading = '"<w>"\n\n\t"w" n\n\t\t"first"\n'
    text = "".join(sentence * 70 + (subreading + line + sentence) * 9 for line in doubtful)
    text += "<STREAMCMD:FLUSH>\n" + "".join(subreading + line + sentence for line in doubtful)
    warnings = []
    run = Engine(parse_grammar(GRAMMAR), warn=warnings.append)
    for _ in range(2):
        list(run.stream(in_pieces(text + ending), jobs=jobs, name="in.cg"))
    places = [f"in.cg:{text.splitlines().index(line) + 1}:" for line in doubtful]
    assert [warning.split()[0] for warning in warnings] == places * 2
    assert all(warning.endswith("(the first of 10 such lines)") for warning in warnings)


@pytest.mark.parametrize("jobs", [1, 2])
def test_output_begins_before_the_input_ends(jobs):
    pieces = iter([stream("det | n/v") + '"<.>"\n'] * 50)
    assert "@a" in next(filter(None, engine(GRAMMAR).stream(pieces, jobs=jobs)))
    assert len(list(pieces)) > 40


@pytest.mark.usefixtures("small_batches")
def test_a_foreign_executor_is_sent_the_grammar():
    class Counting(ProcessPoolExecutor):
        tasks = 0

        def submit(self, *task):
            self.tasks += 1
            return super().submit(*task)

    run, text = engine(GRAMMAR), (stream("det | n/v") + '"<.>"\n') * 200
    with Counting(1, mp_context=get_context("spawn")) as executor:
        assert "".join(run.stream(in_pieces(text), jobs=2, executor=executor)) == run.run(text)
    assert executor.tasks > 5


@pytest.mark.usefixtures("small_batches")
def test_an_error_in_a_worker_is_reported():
    run = engine('DELIMITERS = "<.>" ;\nEXTERNAL ONCE /bin/false (late) ;')
    text = "".join(stream(word) + '"<.>"\n' for word in ["a"] * 400 + ["late"] + ["a"] * 100)
    with pytest.raises(InputError, match="2: EXTERNAL would start a program"):
        "".join(run.stream(in_pieces(text), jobs=2))


def test_a_tree_may_outlive_its_first_window():
    """A find of the fuzzer: the root was attached in a window that had been printed."""
    grammar = "TEXT-DELIMITERS = /^<p/r ; ADD (k) (n) (p (v)) ;"
    text = '"<a>"\n\t"a" v #2->0\n<p>\n' + '"<b>"\n<p>\n' * 4 + '"<c>" s\n'
    output = engine(grammar, dep_delimit=10).run(text)
    assert (output.count('"a" v'), output.count('"<b>"'), output.count('"<c>"')) == (1, 4, 1)
