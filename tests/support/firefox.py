"""Pages opened in the Firefox on PATH, over WebDriver BiDi. Playwright drives only its own build of Firefox."""

import base64
import json
import shutil
import subprocess
import time
from contextlib import contextmanager

from websockets.sync.client import connect

FIREFOX = next(filter(None, map(shutil.which, ("firefox-esr", "firefox"))), None)
OFFLINE = {"network.dns.disabled": True, "network.proxy.type": 0, "network.captive-portal-service.enabled": False}


def soon(find, seconds=60):
    """What `find` gives, once that is anything."""
    deadline = time.monotonic() + seconds
    while not (found := find()):
        assert time.monotonic() < deadline, "Firefox did not get there."
        time.sleep(0.1)
    return found


class Tab:
    """With the names of Playwright's methods, so that one test can take either browser."""

    def __init__(self, socket):
        self._socket = socket
        self._send("session.new", capabilities={})
        self._context = self._send("browsingContext.create", type="tab")["context"]

    def goto(self, url):
        self._send("browsingContext.navigate", context=self._context, url=url, wait="complete")

    def go_back(self):
        self._send("browsingContext.traverseHistory", context=self._context, delta=-1)

    def evaluate(self, script):
        target = {"context": self._context}
        answer = self._send("script.evaluate", expression=script, target=target, awaitPromise=True, userActivation=True)
        assert answer["type"] == "success", answer
        return answer["result"].get("value")

    def wait_for_selector(self, selector):
        def is_there():
            try:
                return self.evaluate(f"!!document.querySelector({json.dumps(selector)})")
            except ConnectionAbortedError:  # between two pages
                return False

        soon(is_there)

    def pdf(self):
        paper = {"width": 21, "height": 29.7}
        return base64.b64decode(self._send("browsingContext.print", context=self._context, page=paper)["data"])

    def _send(self, method, **params):
        self._socket.send(json.dumps({"id": 1, "method": method, "params": params}))
        answer = json.loads(self._socket.recv(timeout=120))
        if answer["type"] == "error":
            raise ConnectionAbortedError(answer["message"])
        return answer["result"]


@contextmanager
def firefox(profile):
    """A tab of a Firefox that keeps its files in this empty folder."""
    (profile / "user.js").write_text("".join(f'user_pref("{k}", {json.dumps(v)});\n' for k, v in OFFLINE.items()))
    command = [FIREFOX, "--headless", "--no-remote", "--profile", profile, "--remote-debugging-port", "0"]
    address = profile / "WebDriverBiDiServer.json"
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as process:
        try:
            port = json.loads(soon(lambda: address.exists() and address.read_text()))["ws_port"]
            with connect(f"ws://127.0.0.1:{port}/session", max_size=None, proxy=None) as socket:
                yield Tab(socket)
        finally:
            process.terminate()
