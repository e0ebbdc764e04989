import pytest

from gramprove.lfg import Grammar


@pytest.fixture
def write_grammar(tmp_path):
    """Writes a grammar whose rules begin on line 4. `a`, `b` and `c` are words unless redefined."""

    def write(rules, lexicon="", templates="", config="", more=""):
        path = tmp_path / "grammar.lfg"
        path.write_text(
            "T T CONFIG (1.0) ROOTCAT S. GOVERNABLERELATIONS SUBJ OBJ COMP XCOMP OBL OBL-?+.\n"
            f"NONDISTRIBUTIVES NUM. {config}\n"
            f"---- T T RULES (1.0)\n{rules}\n"
            f"---- T T TEMPLATES (1.0)\n{templates}\n"
            "---- BASE T LEXICON (1.0) a A * . b B * . c C * .\n"
            f"---- T T LEXICON (1.0)\n{lexicon}\n----\n{more}",
            encoding="utf-8",
        )
        return path

    return write


@pytest.fixture
def grammar(write_grammar):
    def load(*sections, morphology=None, **named):
        return Grammar(write_grammar(*sections, **named), morphology=morphology)

    return load
