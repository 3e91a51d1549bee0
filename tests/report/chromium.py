"""Headless Chromium, driven by its DevTools protocol over a pair of pipes."""

import json
import os
import select
import shutil
import subprocess

EXECUTABLE = next(filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None)
FLAGS = [
    "--headless",
    "--remote-debugging-pipe",
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]
PATIENCE = 120


class Browser:
    def __init__(self, folder):
        self.folder, self.events, self._unread, self._calls, self._session = folder, [], b"", 0, {}
        as_root = ["--no-sandbox"] if os.geteuid() == 0 else []
        command = [EXECUTABLE, *FLAGS, *as_root, f"--user-data-dir={folder / 'profile'}", "about:blank"]
        self._process = subprocess.Popen(
            ["sh", "-c", 'exec "$@" 3<&0 4>&1 </dev/null >/dev/null', "sh", *command],  # it talks on 3 and 4
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            bufsize=0,
        )
        target = self.call("Target.createTarget", url="about:blank")
        self._session = self.call("Target.attachToTarget", **target, flatten=True)
        for domain in "Page", "Runtime", "Log", "Network":
            self.call(f"{domain}.enable")

    def close(self):
        with self._process:
            self._process.terminate()

    def _receive(self):
        while b"\0" not in self._unread:
            assert select.select([self._process.stdout], [], [], PATIENCE)[0], "Chromium does not answer"
            chunk = self._process.stdout.read(2**20)
            assert chunk, "Chromium has stopped"
            self._unread += chunk
        text, _, self._unread = self._unread.partition(b"\0")
        message = json.loads(text)
        if "method" in message:
            self.events.append(message)
        return message

    def call(self, method, **params):
        self._calls += 1
        request = {"id": self._calls, "method": method, "params": params, **self._session}
        self._process.stdin.write(json.dumps(request).encode() + b"\0")
        while (message := self._receive()).get("id") != self._calls:
            pass
        assert "result" in message, message
        return message["result"]

    def open(self, html, width=1200, scheme="light"):
        file = self.folder / f"{self._calls}.html"
        file.write_text(html, encoding="utf-8")
        self.call("Emulation.setDeviceMetricsOverride", width=width, height=900, deviceScaleFactor=1, mobile=False)
        self.call("Emulation.setEmulatedMedia", features=[{"name": "prefers-color-scheme", "value": scheme}])
        self.events.clear()
        self.call("Page.navigate", url=file.as_uri())
        while not self.reported("Page.loadEventFired"):
            self._receive()

    def reported(self, *methods):
        return [event["params"] for event in self.events if event["method"] in methods]

    def run(self, expression):
        answer = self.call("Runtime.evaluate", expression=expression, returnByValue=True)
        assert "exceptionDetails" not in answer, answer
        return answer["result"].get("value")

    def texts(self, selector):
        return self.run(f"[...document.querySelectorAll({selector!r})].map(node => node.textContent)")

    def type(self, selector, text):
        """Replace what the box holds, as a person would."""
        self.run(f"{{ const box = document.querySelector({selector!r}); box.focus(); box.select(); }}")
        self.call("Input.insertText", text=text)

    def click(self, selector):
        self.run(f"document.querySelector({selector!r}).click()")

    def as_seen(self, selector):
        """The element's characters, in the order in which they stand on the screen from left to right."""
        return self.run(
            f"""{{
            const walker = document.createTreeWalker(document.querySelector({selector!r}), NodeFilter.SHOW_TEXT);
            const placed = [], range = new Range();
            while (walker.nextNode())
              for (let i = 0; i < walker.currentNode.length; i++) {{
                range.setStart(walker.currentNode, i);
                range.setEnd(walker.currentNode, i + 1);
                const box = range.getBoundingClientRect();
                placed.push([box.left + box.right, walker.currentNode.data[i]]);
              }}
            placed.sort((a, b) => a[0] - b[0]).map(pair => pair[1]).join("").trim();
            }}"""
        )
