"""Headless Chromium, driven over its DevTools pipe."""

import json
import os
import socket
import subprocess
from base64 import b64decode

from tests.support.environment import eventually, program

OFFLINE = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-extensions",
    "--disable-sync",
    "--host-resolver-rules=MAP * ~NOTFOUND",
    "--no-first-run",
]


class Browser:
    def __init__(self, profile):
        ours, theirs = socket.socketpair()
        arguments = ["--headless", "--disable-gpu", "--remote-debugging-pipe", f"--user-data-dir={profile}", *OFFLINE]
        if os.geteuid() == 0:
            arguments.append("--no-sandbox")  # Chromium does not start as root without it
        with theirs:  # Chromium reads commands from descriptor 3 and answers on 4
            self._process = subprocess.Popen(
                ["sh", "-c", 'exec "$@" 3<&0 4<&0 </dev/null', "sh", program("chromium", "chromium"), *arguments],
                stdin=theirs,
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
                env=os.environ | {"HOME": str(profile)},
            )
        ours.settimeout(180)
        self._socket, self._received, self._session = ours, b"", {}
        self.events = []
        target = self.call("Target.createTarget", url="about:blank")
        self._session = self.call("Target.attachToTarget", flatten=True, **target)
        for domain in ("Log", "Network", "Runtime"):
            self.call(f"{domain}.enable")

    def call(self, method, **params):
        self._socket.sendall(
            json.dumps({"id": 1, "method": method, "params": params, **self._session}).encode() + b"\0"
        )
        while "id" not in (message := self._next_message()):
            self.events.append(message)
        assert "error" not in message, message
        return message["result"]

    def _next_message(self):
        while b"\0" not in self._received:
            data = self._socket.recv(1 << 20)
            assert data, "Chromium has gone"
            self._received += data
        message, _, self._received = self._received.partition(b"\0")
        return json.loads(message)

    def run(self, script):
        answer = self.call("Runtime.evaluate", expression=script, returnByValue=True, awaitPromise=True)
        assert "exceptionDetails" not in answer, answer
        return answer["result"].get("value")

    def open(self, path):
        self.events.clear()
        self.call("Page.navigate", url=path.as_uri())
        drawn = f"location.href == {json.dumps(path.as_uri())} && !!document.querySelector('section')"
        eventually(lambda: self.run(drawn), "the page to be drawn")

    def texts(self, selector):
        return self.run(f"[...document.querySelectorAll({json.dumps(selector)})].map(each => each.textContent)")

    def click(self, selector):
        self.run(f"document.querySelector({json.dumps(selector)}).click()")

    def search(self, query):
        self.run("document.querySelector('#search').select()")
        self.call("Input.insertText", text=query)
        eventually(lambda: self.run("decodeURIComponent(location.hash)") == f"#{query}", "the search")

    def resize(self, width, height):
        self.call("Emulation.setDeviceMetricsOverride", width=width, height=height, deviceScaleFactor=1, mobile=False)

    def screenshot(self, width, height):
        self.resize(width, height)
        return b64decode(self.call("Page.captureScreenshot")["data"])

    def complaints(self):
        """Script errors, and whatever the page's security policy had to block."""
        return [event for event in self.events if event["method"] in ("Runtime.exceptionThrown", "Log.entryAdded")]

    def requests(self):
        sent = (event for event in self.events if event["method"] == "Network.requestWillBeSent")
        return [event["params"]["request"]["url"] for event in sent]

    def close(self):
        self._socket.close()  # which ends Chromium
        try:
            self._process.wait(30)
        finally:
            self._process.kill()
