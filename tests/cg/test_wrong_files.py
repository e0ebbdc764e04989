"""Every reader, given each other kind of file and its own as people save it."""

import pytest

from support.capped import run_capped

GRAMMAR = 'DELIMITERS = "<.>" ;\n# as in ^a/a<n>$\nADD (x) ("café" n) ;\n'
STREAM = '"<café>"\n\t"café" n\n\t"café" v\n"<b>"\n\t"b" n\n'
APERTIUM = "^café/café<n>/café<v>$ ^b/b<n>$\n"
DIX = """<?xml version="1.0"?>
<dictionary><section><e><p><l>café</l><r>café<s n="n"/></r></p></e></section></dictionary>
"""
FILES = {
    "a Constraint Grammar": GRAMMAR.encode(),
    "analysed text in the CG format": STREAM.encode(),
    "analysed text in the Apertium format": APERTIUM.encode(),
    "an lttoolbox dictionary": DIX.encode(),
    "an expanded lttoolbox dictionary": b"a:a<n>\nb:b<n>\n",
    "a compiled CG-3 grammar": b"CG3B\0\0\x36\x44",
    "a compiled GF grammar": b"\0\2\0\1\0\5Foods\0",
    "a PDF document": b"%PDF-1.7\n%\xe2\xe3\n",
    "an office document": b"PK\3\4\x14\0\6\0[Content_Types].xml",
    "a rich-text document": b"{\\rtf1\\ansi SELECT (n) ;}",
    "a web page": b"<!DOCTYPE html>\n<html><body></body></html>\n",
    "a JSON file": b'{\n"version": 1\n}\n',
    "a Git LFS pointer": b"version https://git-lfs.github.com/spec/v1\noid sha256:0\nsize 1\n",
    "the source of an analyser": b"LEXICON Root\ncat N ;\n",
    "a treebank in the CoNLL format": b"1\ta\ta\tDET\t_\t_\t2\tdet\t_\t_\n",
    "GF source": b"abstract Foods = {\n  cat Item ;\n}\n",
    "an XLE grammar": b"TOY ENGLISH CONFIG (1.0)\nROOTCAT S.\n",
}
TEXTS = ("in the CG format", "in the Apertium format")
READERS = {
    "grammar": ("run -I in.cg -g {}", ["a Constraint Grammar", "a compiled CG-3 grammar"]),
    "lexicon": ("check g.rlx --lexicon {}", [*TEXTS, "dictionary"]),
    "run": ("run -g g.rlx -I {}", TEXTS[:1]),
    "proc": ("proc g.rlx {}", TEXTS[1:]),
    "gold": ("score in.cg --gold {}", TEXTS),
    "corpus": ("coverage g.rlx {}", TEXTS),
    "automaton": ("from-automaton {}", []),
}


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "g.rlx").write_bytes(GRAMMAR.encode())
    (tmp_path / "in.cg").write_bytes(STREAM.encode())
    return tmp_path


def command(reader, file):
    return ["cg", *READERS[reader][0].format(file).split()]


@pytest.mark.parametrize("reader", READERS)
def test_another_kind_of_file_is_named(reader, gramprove, folder):
    for kind, content in FILES.items():
        if not kind.endswith(tuple(READERS[reader][1])):
            (folder / "file").write_bytes(content)
            outcome = gramprove(*command(reader, "file"))
            assert kind in outcome.err
            # vislcg3 and cg-proc copy any text.
            assert outcome.status == 2 or (reader in ("run", "proc") and "warning" in outcome.err)


@pytest.mark.parametrize("reader", READERS)
def test_a_folder_and_an_empty_file(reader, gramprove, folder):
    assert "cannot read the file: Is a directory" in gramprove(*command(reader, ".")).err
    (folder / "empty").touch()
    outcome = gramprove(*command(reader, "empty"))
    if reader in ("run", "proc"):
        assert (outcome.status, outcome.out, outcome.err) == (0, "", "")
    else:
        assert outcome.status == 2 and outcome.err.startswith("error: empty: ")


@pytest.mark.parametrize(
    ("reader", "text"),
    [
        ("grammar", GRAMMAR),
        ("run", STREAM),
        ("proc", APERTIUM),
        ("gold", STREAM),
        ("corpus", APERTIUM),
        ("automaton", "0 1 café\n1\n"),
        ("lexicon", DIX),
        ("lexicon", "café:café<n>\n"),
        ("lexicon", '"café" n sg\n'),
    ],
)
def test_one_file_in_a_legacy_encoding_beside_others_in_utf8(reader, text, gramprove, folder):
    (folder / "file").write_bytes(text.encode())
    clean = gramprove(*command(reader, "file"))
    (folder / "file").write_bytes(text.encode("latin-1"))
    assert clean.status == 0
    assert "--encoding" in gramprove(*command(reader, "file")).err
    assert gramprove(*command(reader, "file"), "--encoding", "latin-1").out == clean.out


def test_a_declared_encoding_outranks_the_option(gramprove, folder):
    (folder / "file").write_bytes(DIX.replace("?>", ' encoding="ISO-8859-1"?>').encode("latin-1"))
    assert gramprove(*command("lexicon", "file"), "--encoding", "koi8-r").status == 0


def test_no_break_spaces(gramprove, folder):
    (folder / "file").write_bytes('"café"\xa0n\xa0sg\n'.encode())
    assert gramprove(*command("lexicon", "file")).status == 0
    (folder / "file").write_bytes(DIX.replace("<s n", "<s\xa0n").encode())
    assert "at U+00A0 NO-BREAK SPACE" in gramprove(*command("lexicon", "file")).err


def test_a_name_in_another_normalisation(gramprove, folder):
    (folder / "file").write_bytes("LIST \xc9 = a ;\nSELECT E\u0301 ;".encode())
    assert "is made of other characters" in gramprove(*command("grammar", "file")).err


def test_gold_tags_in_another_normalisation(gramprove, folder):
    for name, tag in ("in.cg", "d\xe9t"), ("file", "de\u0301t"):
        (folder / name).write_bytes(f'"<a>"\n\t"a" {tag}\n'.encode())
    assert '"f": 100.0' in gramprove(*command("gold", "file"), "--format", "json").out


def test_an_included_name_in_the_c_locale(folder, monkeypatch):
    (folder / "g.rlx").rename(folder / "re\u0300gles.rlx")
    (folder / "é.rlx").write_bytes("INCLUDE r\xe8gles.rlx ;".encode())
    monkeypatch.setenv("LC_ALL", "C")
    monkeypatch.setenv("PYTHONUTF8", "0")
    assert run_capped(*command("grammar", "é.rlx")).out == STREAM.replace(" n", " n x", 1) + "\n"
