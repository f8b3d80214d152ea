"""Drives headless Chromium through the DevTools protocol, over a pipe."""

import base64
import json
import os
import select
import subprocess
import tempfile
import time

FLAGS = """--headless --disable-gpu --no-first-run --no-proxy-server --disable-sync
--disable-background-networking --disable-component-update --remote-debugging-pipe"""
PATIENCE = 60


class Browser:
    def __enter__(self):
        self.profile = tempfile.TemporaryDirectory(ignore_cleanup_errors=True)
        no_other_hosts = "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"
        arguments = [*FLAGS.split(), no_other_hosts, f"--user-data-dir={self.profile.name}"]
        # As root, Chromium does not start with its sandbox.
        arguments += ["--no-sandbox"] if os.geteuid() == 0 else []
        # Chromium reads commands from descriptor 3 and answers on 4.
        launch = ["sh", "-c", 'exec chromium "$@" 3<&0 4>&1 </dev/null >/dev/null 2>&1', "sh"]
        pipe = subprocess.PIPE
        self.process = subprocess.Popen(launch + arguments, stdin=pipe, stdout=pipe, bufsize=0)
        self.unread, self.calls, self.session, self.errors = b"", 0, {}, []
        target = self.call("Target.createTarget", url="about:blank")
        self.session = self.call("Target.attachToTarget", **target, flatten=True)
        self.call("Runtime.enable")
        self.call("Log.enable")
        return self

    def __exit__(self, *_):
        self.process.terminate()
        self.process.wait()
        self.profile.cleanup()

    def call(self, method, **parameters):
        self.calls += 1
        message = {"id": self.calls, "method": method, "params": parameters, **self.session}
        self.process.stdin.write(json.dumps(message).encode() + b"\0")
        while (reply := self.receive()).get("id") != self.calls:
            if reply.get("method") in ["Runtime.exceptionThrown", "Log.entryAdded"]:
                self.errors.append(reply["params"])
        assert "error" not in reply, reply
        return reply["result"]

    def receive(self):
        while b"\0" not in self.unread:
            is_ready = select.select([self.process.stdout], [], [], PATIENCE)[0]
            more = is_ready and os.read(self.process.stdout.fileno(), 1 << 20)
            assert more, "Chromium does not answer"
            self.unread += more
        message, self.unread = self.unread.split(b"\0", 1)
        return json.loads(message)

    def value(self, expression):
        result = self.call("Runtime.evaluate", expression=expression, returnByValue=True)
        assert "exceptionDetails" not in result, result
        return result["result"].get("value")

    def on(self, selector, member):
        return self.value(f"document.querySelector({json.dumps(selector)})?.{member}")

    def wait(self, selector, text=""):
        """Waits for an element that holds the text, and returns all its text."""
        deadline = time.monotonic() + PATIENCE
        while (found := self.on(selector, "textContent")) is None or text not in found:
            assert time.monotonic() < deadline, f"no {text!r} in {selector}: {found!r} {self.errors}"
            time.sleep(0.05)
        return found

    def click(self, selector):
        """Clicks near the element's top left corner, with the mouse."""
        self.wait(selector)
        box = self.on(selector, "getClientRects()[0].toJSON()")
        place = {"x": box["x"] + 4, "y": box["y"] + 8, "button": "left", "clickCount": 1}
        for event in ["mousePressed", "mouseReleased"]:
            self.call("Input.dispatchMouseEvent", type=event, **place)

    def replace_text(self, selector, text):
        self.on(selector, "focus()")
        self.on(selector, "select()")
        self.call("Input.insertText", text=text)

    def choose(self, selector, option):
        self.value(f"document.querySelector({json.dumps(selector)}).value = {json.dumps(option)}")
        self.on(selector, "dispatchEvent(new Event('change'))")

    def screenshot(self):
        return base64.b64decode(self.call("Page.captureScreenshot")["data"])
