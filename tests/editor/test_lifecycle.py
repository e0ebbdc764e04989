"""Messages out of order, which a well-behaved client library would not send."""

import json
import os
import subprocess
import sys
import threading

import pytest

URI = "untitled:toy.rlx"
OUTLINE = "textDocument/documentSymbol", {"textDocument": {"uri": URI}}


class RawClient:
    def __init__(self, process):
        self.process, self.seen = process, []

    def send(self, **message):
        body = json.dumps({"jsonrpc": "2.0", **message}).encode()
        self.process.stdin.write(b"Content-Length: %d\r\n\r\n%s" % (len(body), body))
        self.process.stdin.flush()

    def wait(self, wanted):
        while True:
            size = int(self.process.stdout.readline().split(b":")[1])
            while self.process.stdout.readline().strip():
                pass
            self.seen.append(message := json.loads(self.process.stdout.read(size)))
            if wanted(message):
                return message

    def ask(self, method, params=None):
        self.send(id=method, method=method, params=params)
        return self.wait(lambda message: message.get("id") == method)

    def exit(self):
        self.send(method="exit")
        return self.process.wait()


@pytest.fixture
def raw(tmp_path):
    command, pipe = [sys.executable, "-m", "gramprove", "lsp"], subprocess.PIPE
    environment = os.environ | {"GRAMPROVE_CACHE": str(tmp_path)}
    with subprocess.Popen(command, stdin=pipe, stdout=pipe, env=environment) as process:
        (deadline := threading.Timer(40, process.kill)).start()
        yield RawClient(process)
        deadline.cancel()
        process.kill()


def test_a_request_before_initialize_and_exit_without_shutdown(raw):
    assert raw.ask(*OUTLINE)["error"]["code"] == -32002
    assert "result" in raw.ask("initialize", {"capabilities": {}})
    assert raw.exit() == 1


def test_a_refused_progress_bar_and_a_request_after_shutdown(raw):
    raw.ask("initialize", {"capabilities": {"window": {"workDoneProgress": True}}})
    text = "REMOVE (v) ;\n" * 2 + "".join(f"REMOVE (a{n}) IF (1 (b{n})) ;\n" for n in range(100))
    document = {"uri": URI, "languageId": "cg3", "version": 1, "text": text}
    raw.send(method="textDocument/didOpen", params={"textDocument": document})
    create = raw.wait(lambda message: message.get("method") == "window/workDoneProgress/create")
    raw.send(id=create["id"], error={"code": -32603, "message": "refused"})
    assert raw.ask(*OUTLINE)["result"]
    raw.send(method="textDocument/didClose", params=OUTLINE[1])
    raw.ask("shutdown")
    assert raw.ask(*OUTLINE)["error"]["code"] == -32600
    assert "$/progress" not in [message.get("method") for message in raw.seen]
    assert raw.exit() == 0
