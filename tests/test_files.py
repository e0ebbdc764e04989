import codecs
import gzip
import lzma

import pytest

from gramprove.errors import InputError
from gramprove.files import atomic_output, read_lines, read_text, write_atomically

TEXT = "LIST Å = á ;\nLIST B = b ;\n"


@pytest.mark.parametrize(
    "data",
    [
        TEXT.encode(),
        codecs.BOM_UTF8 + TEXT.encode(),
        TEXT.replace("\n", "\r\n").encode(),
        TEXT.replace("\n", "\r").encode(),
        TEXT.encode("utf-16"),
        TEXT.encode("utf-16-le"),
        TEXT.encode("utf-16-be"),
        TEXT.encode("utf-32"),
        gzip.compress(TEXT.encode()),
        lzma.compress(TEXT.encode()),
    ],
)
def test_every_way_of_saving_reads_the_same(data, tmp_path):
    (file := tmp_path / "f").write_bytes(data)
    assert read_text(file) == TEXT
    assert list(read_lines(file)) == TEXT.splitlines()


def test_a_legacy_encoding_is_named_not_guessed(tmp_path):
    (file := tmp_path / "f").write_bytes(("plain\n" + TEXT).encode("latin-1"))
    with pytest.raises(InputError, match=r"(?s)f:2: byte 0xC5 .*--encoding"):
        read_text(file)
    assert read_text(file, "latin-1") == "plain\n" + TEXT


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"abc\n\0\0\0\0def", "binary file"),
        (lzma.compress(b"text" * 99)[:-20], "damaged"),
        (gzip.compress(b"a" * 3 * 2**20), "more than 2 MB"),
    ],
)
def test_unusable_files(data, cause, tmp_path):
    (file := tmp_path / "f").write_bytes(data)
    with pytest.raises(InputError, match=cause):
        read_text(file, limit=2 * 2**20)


def test_an_interrupted_write_leaves_the_old_file_and_nothing_else(tmp_path):
    write_atomically(file := tmp_path / "f", "old")
    with pytest.raises(KeyboardInterrupt), atomic_output(file) as stream:
        stream.write(b"half")
        raise KeyboardInterrupt
    assert file.read_text() == "old" and list(tmp_path.iterdir()) == [file]


def test_a_full_disk_is_an_input_error():
    with pytest.raises(InputError, match="cannot write"):
        write_atomically("/dev/full", "text")
