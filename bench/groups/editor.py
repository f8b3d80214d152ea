"""The language server's diagnostics after an edit to the JATS converter, against a cold `check`."""

import json
import os
import subprocess
import time

import jats_data
from harness import Case, Timed


class Server:
    def __init__(self, binary, environment):
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
        self.process = subprocess.Popen([binary, "lsp"], env={**os.environ, **environment}, **pipes)
        self.send("initialize", {"capabilities": {}}, id=1)
        self.send("initialized", {})

    def send(self, method, params, **fields):
        body = json.dumps({"jsonrpc": "2.0", "method": method, "params": params, **fields}).encode()
        self.process.stdin.write(b"Content-Length: %d\r\n\r\n%s" % (len(body), body))
        self.process.stdin.flush()

    def diagnostics(self):
        while True:
            length = int(self.process.stdout.readline().split()[1])
            self.process.stdout.readline()
            message = json.loads(self.process.stdout.read(length))
            if message.get("method") == "textDocument/publishDiagnostics":
                return message["params"]["diagnostics"]

    def stop(self):
        self.process.stdin.close()
        self.process.wait()


def cases(bench):
    program = bench.root / "examples/jats/to-xhtml.bdy"
    environment = jats_data.catalog(bench.shared, bench.scratch)
    text, document = program.read_text(), {"uri": program.as_uri(), "version": 1}
    server = Server(bench.binary, environment)
    server.send("textDocument/didOpen", {"textDocument": {**document, "languageId": "bindery", "text": text}})
    server.diagnostics()

    def edited():
        """Each edit is new, lies in the largest function, and puts a <p> where none may be."""
        document["version"] += 1
        return text.replace("<i>{run}</i>", f"<i><p>{document['version']}</p>{{run}}</i>")

    def edit():
        changes = [{"text": edited()}]
        start = time.perf_counter()
        server.send("textDocument/didChange", {"textDocument": document, "contentChanges": changes})
        found = server.diagnostics()
        return time.perf_counter() - start, found

    def same(ours, cold):
        lines = [diagnostic["line"] for diagnostic in json.loads(cold)["diagnostics"]]
        return [diagnostic["range"]["start"]["line"] + 1 for diagnostic in ours] == lines != []

    cold = bench.bindery("check", "--format", "json", bench.write("edited.bdy", edited()), env=environment, status=1)
    yield Case("diagnostics after an edit", Timed(edit), cold, "a cold `check`", time=0.5, same=same, runs=11)
    server.stop()
