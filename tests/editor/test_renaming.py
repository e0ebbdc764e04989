import pytest
from lsprotocol import types
from pygls.exceptions import JsonRpcException

pytestmark = pytest.mark.asyncio(loop_scope="module")

GRAMMAR = """\
DELIMITERS = "<.>" ;
LIST N = N "𐌰" ; # N
LIST N += np ;
LIST V = v ;
SET Word = N OR V ;
TEMPLATE N = [N, V] ;
SELECT:N $$N IF (1 (N "𐌰") BARRIER V) (*1 Word BARRIER N) (T:N) ;
REMOVE N ;
"""


async def test_only_the_set_of_that_name_is_renamed(editor, tmp_path):
    buffer = editor.open(tmp_path / "g.cg3", GRAMMAR)
    asked = types.PrepareRenameParams(buffer.id, buffer.position("$$|N"))
    assert buffer.text_in(await editor.client.text_document_prepare_rename_async(asked)) == "N"
    buffer.apply((await buffer.rename("$$|N", "Sátni"))[buffer.uri])
    assert buffer.text.split("\n")[1:] == [
        'LIST Sátni = N "𐌰" ; # N',
        "LIST Sátni += np ;",
        "LIST V = v ;",
        "SET Word = Sátni OR V ;",
        "TEMPLATE N = [Sátni, V] ;",
        'SELECT:N $$Sátni IF (1 (N "𐌰") BARRIER V) (*1 Word BARRIER Sátni) (T:N) ;',
        "REMOVE Sátni ;",
        "",
    ]


@pytest.mark.parametrize(
    ("more", "marked", "name", "said"),
    [
        ("", "LIST |N", "V", "already the name of a set, on line 4 of g.cg3"),
        ("LIST-TAGS += adj ; SELECT adj ;", "LIST |N", "adj", "already the name"),
        *(("", "LIST |N", word, "is a keyword") for word in ("LINK", "Select", "or", "SAFE")),
        ("", "LIST |N", "_S_DELIMITERS_", "is a keyword"),
        *(("", "LIST |N", w, "cannot be the name") for w in ("", "a b", "a;", "$$a", "#a", "-")),
        ("", "LIST |N", "Targets", "would read g.cg3 differently"),
        ("", "LIST |N", "SUB:1", "would read g.cg3 differently"),
        ("", "(T:|N)", "M", "only a set"),
        ("", "+= n|p", "M", "only a set"),
        ("SELECT _S_DELIMITERS_ ;", "_S_|DEL", "M", "only a set"),
        ("ADD (<{V}>v) V ;", "LIST |V", "M", "tags are not rewritten"),
        ("STATIC-SETS = V ; SELECT (SET:V) ;", "LIST |V", "M", "tags are not rewritten"),
        ("SELECT (", "LIST |N", "M", "syntax errors"),
    ],
)
async def test_a_rename_that_would_do_harm_is_refused(editor, tmp_path, more, marked, name, said):
    buffer = editor.open(tmp_path / "g.cg3", GRAMMAR + more)
    with pytest.raises(JsonRpcException, match=said):
        await buffer.rename(marked, name)


async def test_every_grammar_that_includes_the_definition_follows(editor, tmp_path):
    files = {
        "sets.cg3": "LIST N = n ;\n",
        "dis.cg3": "INCLUDE sets.cg3 ;\nREMOVE N ;\n",
        "syn.cg3": "INCLUDE STATIC dis.cg3 ;\n\nMAP (@x) N ;\n",
        "apart.cg3": "LIST N = n ;\nSELECT N ;\n",
    }
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    buffer = editor.open(tmp_path / "dis.cg3", files["dis.cg3"] + "SELECT N (1 N) ;\n")
    changes = await buffer.rename("REMOVE |N", "Noun")
    lines = {uri.split("/")[-1]: [e.range.start.line for e in changes[uri]] for uri in changes}
    assert lines == {"sets.cg3": [0], "dis.cg3": [1, 2, 2], "syn.cg3": [2]}

    (tmp_path / "syn.cg3").write_text(files["syn.cg3"] + "LIST Noun = np ;\n")
    with pytest.raises(JsonRpcException, match=r"on line 4 of syn\.cg3"):
        await buffer.rename("REMOVE |N", "Noun")
