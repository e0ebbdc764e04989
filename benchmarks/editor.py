"""How soon `gramprove lsp` answers. Prints a table of docs/figures.md. Needs Linux.

Arguments name the grammars, such as `sme`. GRAMPROVE_CACHE, if set, spares the first check.
"""

import asyncio
import os
import statistics
import sys
import tempfile
import time
from collections import defaultdict
from pathlib import Path

from lsprotocol import types
from measure import GRAMPROVE, SHARED, print_header, print_row
from pygls.lsp.client import LanguageClient

from gramprove import cg

GRAMMARS = {"spa": "grammar.rlx", "sme": "grammar.cg3", "nob": "grammar.rlx"}
COLUMNS = (
    "Rule's lints",
    "Dead rule",
    "Witness",
    "All lints",
    "Syntax error",
    "Hover",
    "Completion",
)
ROUNDS = 5


class Session:
    def __init__(self, path):
        self.client, self.news = LanguageClient("benchmark", "1"), asyncio.Queue()
        self.file, self.version = types.TextDocumentIdentifier(path.as_uri()), 0
        self.times, self.is_idle = defaultdict(list), asyncio.Event()
        self.client.feature(types.TEXT_DOCUMENT_PUBLISH_DIAGNOSTICS)(
            lambda each: self.news.put_nowait(each)
        )
        self.client.feature(types.WINDOW_WORK_DONE_PROGRESS_CREATE)(lambda _: None)
        self.client.feature(types.PROGRESS)(lambda each: self._on_progress(each.value))

    def _on_progress(self, value):
        (self.is_idle.set if value["kind"] == "end" else self.is_idle.clear)()

    async def open(self, text, cache):
        await self.client.start_io(*GRAMPROVE, "lsp", env=os.environ | {"GRAMPROVE_CACHE": cache})
        window = types.WindowClientCapabilities(work_done_progress=True)
        await self.client.initialize_async(
            types.InitializeParams(types.ClientCapabilities(window=window))
        )
        item = types.TextDocumentItem(self.file.uri, "cg3", self.version, text)
        self.client.text_document_did_open(types.DidOpenTextDocumentParams(item))

    async def close(self):
        await self.client.shutdown_async(None)
        self.client.exit(None)
        await self.client.stop()

    def clocks(self):
        """The wall's, and the CPU time of the server's own process."""
        fields = Path(f"/proc/{self.client._server.pid}/stat").read_text().split()
        return time.perf_counter(), (int(fields[13]) + int(fields[14])) / os.sysconf("SC_CLK_TCK")

    def note(self, column, started):
        self.times[column].append([b - a for a, b in zip(started, self.clocks(), strict=True)])

    def edit(self, text):
        started, self.version = self.clocks(), self.version + 1
        identifier = types.VersionedTextDocumentIdentifier(self.version, self.file.uri)
        change = [types.TextDocumentContentChangeWholeDocument(text)]
        self.client.text_document_did_change(types.DidChangeTextDocumentParams(identifier, change))
        return started

    async def shows(self, code, line):
        while True:
            shown = await self.news.get()
            found = ((each.code, each.range.end.line) for each in shown.diagnostics)
            if shown.version == self.version and (code, line) in found:
                return

    async def hover(self, position):
        found = await self.client.text_document_hover_async(types.HoverParams(self.file, position))
        return found.contents.value


async def reactions(path, cache, *, at_rest):
    """A round gives a rule a slip, makes it dead, adds an unused set, and makes a syntax error."""
    session, text, grammar = Session(path), path.read_text("utf-8"), cg.load_grammar(path)
    plain = [r for r in grammar.rules if r.span.file == str(path) and r.type == "REMOVE"]

    async def pause():
        await asyncio.sleep(4)
        if at_rest:
            await session.is_idle.wait()

    await session.open(text, cache)
    await session.is_idle.wait()
    rules = plain[len(plain) // (2 * ROUNDS) :: len(plain) // ROUNDS][:ROUNDS]
    for rule in rules:
        end = rule.span.end - 1
        line, cursor = text.count("\n", 0, end), types.Position(rule.line - 1, 1)
        edited = f"{text[:end]} (NOT 9C (new)) {text[end:]}"
        started = session.edit(edited)
        await session.shows("not-with-careful", line)
        session.note("Rule's lints", started)
        while "under way" in await session.hover(cursor):
            await asyncio.sleep(0.05)
        session.note("Witness", started)
        await pause()

        started = session.edit(f"{text[:end]} (1 (new)) (NOT 1 (new)) {text[end:]}")
        await session.shows("dead-rule", line)
        session.note("Dead rule", started)
        await pause()

        started = session.edit("LIST New = new ; " + edited)
        await session.shows("unused-set", 0)
        session.note("All lints", started)
        await asyncio.sleep(1)
        started = session.clocks()
        await session.hover(types.Position(0, 6))
        session.note("Hover", started)
        started = session.clocks()
        names = types.CompletionParams(session.file, types.Position(line, 0))
        await session.client.text_document_completion_async(names)
        session.note("Completion", started)

        started = session.edit("SET S = Nope ; " + edited)
        await session.shows(None, 0)
        session.note("Syntax error", started)
        session.edit(text)
        await pause()
    await session.close()
    medians = (map(statistics.median, zip(*session.times[each], strict=True)) for each in COLUMNS)
    return ["{:.2f} ({:.2f})".format(*each) for each in medians]


def main():
    print_header("Grammar", "Edited", *(f"{each}, s (CPU)" for each in COLUMNS))
    for name in sys.argv[1:] or GRAMMARS:
        path = SHARED / "data/cg/wild" / name / GRAMMARS[name]
        with tempfile.TemporaryDirectory() as empty:
            cache = os.environ.get("GRAMPROVE_CACHE", empty)
            for label, at_rest in (("after a check", True), ("during a check", False)):
                print_row(name, label, *asyncio.run(reactions(path, cache, at_rest=at_rest)))


if __name__ == "__main__":
    main()
