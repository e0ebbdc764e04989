"""The readers of analysed text, with the interpreter and the writers behind them."""

from functools import cache

from fuzz_targets import Target, files
from gramprove.cg.corpus.gold import Gold, Granularity
from gramprove.cg.engine.api import Engine
from gramprove.cg.engine.options import RunOptions
from gramprove.cg.stream.apertium import ApertiumOptions
from gramprove.cg.stream.cg_reader import Dialect
from gramprove.cg.stream.texts import open_text, words_of
from gramprove.cg.syntax.parser import parse_grammar
from gramprove.files import decode_stream, open_bytes

_GRAMMAR = """
    DELIMITERS = "<.>" ; PARENTHESES = ("<(>" "<)>") ; TEXT-DELIMITERS = /^<p/r ;
    SELECT (<W=MAX>) ; REMOVE (v) IF (-1 (det)) ; REMOVE SUB:1 ("a.*"r) ; MAP (@n) (n) (0 (VAR:x)) ;
    ADD (up) (n) (p* (v)) ; ADD (down) (v) (c (n)) (r:obj (*)) ; SETPARENT (det) TO (1* (n)) ;
"""
_COMMANDS = ["<STREAMCMD:", "SETVAR:x=1>", "REMVAR:x>", "FLUSH>", "EXIT>", "IGNORE>", "RESUME>"]
_TAGS = ["@x", "#1->2", "#2→0", "ID:1", "R:obj:1", "<W:5>", "<<<", ">>>", "SELECT:1", "det", "\\"]
_CG = b"""\
<p>
"<a>" s
\t"a" det #1->2 ID:1
\t\t"b" n @x @y
;\t"a" v REMOVE:3
<STREAMCMD:SETVAR:x=1>
"<b c>"
\t"b c" v <W:5> #2->0 R:obj:1
\t"b" n <W:7>
<STREAMCMD:FLUSH>
"<(>"
"""
_APERTIUM = (
    b"[<p>]^The/the<det>$ [[b]]^cats<s>/cat<n><@x><@y>/a<v># up+b<n>$[[/]] ^\\^/*x$^./.<sent>$\0"
    b"[<STREAMCMD:SETVAR:x=1>]^b/b<v><#1->0>/b<n><ID:1>$\n"
)


@cache
def _engines():
    grammar = parse_grammar(_GRAMMAR)
    options = RunOptions(), RunOptions(trace=True, deleted=True, dep_delimit=10)
    return [Engine(grammar, each) for each in options]


def _use(file, run):
    with open_bytes(file) as stream:
        pieces = list(decode_stream(stream, file))
    for _ in run(_engines()[file.stat().st_size % 2], pieces):
        pass
    text = open_text(file).held()
    Gold(text, words_of(text.events(Dialect())), "output", Granularity(), Dialect())


def _run_apertium(engine, pieces):
    return engine.stream_apertium(pieces, ApertiumOptions(wordform_case=engine.options.trace))


TARGETS = [
    Target(
        "cg-stream",
        lambda file: _use(file, Engine.stream),
        lambda: [*files("examples/cg/english.cg"), _CG, _CG + b"\n"],
        ".cg",
        ['\n"<', '>"\n', '\n\t"', '\n\t\t"', '" ', "\n;\t", "\xa0", *_COMMANDS, *_TAGS],
    ),
    Target(
        "apertium-stream",
        lambda file: _use(file, _run_apertium),
        lambda: [_APERTIUM, _APERTIUM + b"\n", b"^a/a<n>/a<v>$"],
        ".txt",
        [*"^$/<>+#[]*¬\0", "[[", "]]", "[[/]]", "<n>", *_COMMANDS, *_TAGS],
    ),
]
