"""A real browser, and a measure of the labels in a figure."""

import base64
import json
import os
import select
import shutil
import subprocess
import sys
import time
from itertools import combinations

import pytest
import shapely
from matplotlib.backends.backend_agg import RendererAgg
from shapely import affinity

from nlshear.report.figures import style

BROWSERS = ("chromium", "chromium-browser", "google-chrome", "chrome")
FLAGS = (
    "--headless --remote-debugging-pipe --disable-gpu --disable-quic --no-first-run "
    "--disable-background-networking --disable-component-update --disable-sync "
    "--disable-dev-shm-usage"
)
PATIENCE = 120  # seconds for one answer
PAPER = {"A4": (8.27, 11.69), "Letter": (8.5, 11)}
# The browser talks on descriptors 3 and 4, so its standard streams are moved there.
ON_PIPES = 'exec "$@" 3<&0 4>&1 </dev/null >/dev/null'


class Browser:
    """One tab of Chromium, driven by its DevTools protocol over a pipe."""

    def __init__(self, program, profile):
        flags = [*FLAGS.split(), f"--user-data-dir={profile}", "--no-proxy-server"]
        flags += ["--host-resolver-rules=MAP * ~NOTFOUND"]
        flags += ["--no-sandbox"] if os.geteuid() == 0 else []
        self.process = subprocess.Popen(
            ["sh", "-c", ON_PIPES, "sh", program, *flags, "about:blank"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            bufsize=0,
        )
        self.unread, self.events, self.count, self.session = b"", [], 0, {}

    def start(self):
        target = self.call("Target.createTarget", url="about:blank")
        self.session = self.call("Target.attachToTarget", **target, flatten=True)
        for domain in ("Page", "Runtime", "Network"):
            self.call(f"{domain}.enable")

    def call(self, method, **params):
        self.count += 1
        message = {"id": self.count, "method": method, "params": params, **self.session}
        self.process.stdin.write(json.dumps(message).encode() + b"\0")
        while (answer := self._next()).get("id") != self.count:
            self.events.append(answer)
        assert "error" not in answer, answer
        return answer["result"]

    def _next(self):
        while b"\0" not in self.unread:
            assert select.select([self.process.stdout], [], [], PATIENCE)[0], "No answer"
            chunk = self.process.stdout.read(1 << 20)
            assert chunk, "The browser has stopped"
            self.unread += chunk
        message, self.unread = self.unread.split(b"\0", 1)
        return json.loads(message)

    def open(self, page, width=1100):
        self.resize(width)
        self.events.clear()
        self.call("Page.navigate", url=page.as_uri())
        deadline = time.monotonic() + PATIENCE
        while not self.ask(
            f"document.readyState == 'complete' && document.URL == {page.as_uri()!r}"
        ):
            assert time.monotonic() < deadline
            time.sleep(0.02)

    def resize(self, width):
        size = {"width": width, "height": 900, "deviceScaleFactor": 1, "mobile": False}
        self.call("Emulation.setDeviceMetricsOverride", **size)

    def ask(self, script):
        answer = self.call("Runtime.evaluate", expression=script, returnByValue=True)
        assert "exceptionDetails" not in answer, answer
        return answer["result"].get("value")

    def press(self, key, code):
        for kind in ("rawKeyDown", "keyUp"):
            self.call("Input.dispatchKeyEvent", type=kind, key=key, windowsVirtualKeyCode=code)

    def heard(self, method):
        return [event["params"] for event in self.events if event.get("method") == method]

    def pdf(self, paper):
        width, height = PAPER[paper]
        printed = self.call("Page.printToPDF", paperWidth=width, paperHeight=height)
        return base64.b64decode(printed["data"])

    def close(self):
        self.process.stdin.close()  # at which the browser shuts down
        try:
            self.process.wait(10)
        except subprocess.TimeoutExpired:
            self.process.kill()
            self.process.wait()
        self.process.stdout.close()


@pytest.fixture(scope="module")
def browser(tmp_path_factory):
    """Skips a test where there is no Chromium on PATH, except in CI."""
    program = next(filter(None, map(shutil.which, BROWSERS)), None)
    if program is None or sys.platform == "win32":
        assert os.environ.get("CI", "").lower() not in ("true", "1"), "Install chromium."
        pytest.skip("There is no Chromium on PATH.")
    tab = Browser(program, tmp_path_factory.mktemp("profile"))
    try:
        tab.start()
        yield tab
    finally:
        tab.close()


@pytest.fixture
def clashes(monkeypatch):
    """Gathers, from each figure that is drawn, the texts that overlap or run off the picture.

    It measures what the renderer is given, so tick labels, legends and titles count too.
    """
    found, drawn, png, draw_text = [], [], style.png, RendererAgg.draw_text

    def recording(renderer, gc, x, y, text, prop, angle, ismath=False, mtext=None):
        width, height, descent = renderer.get_text_width_height_descent(text, prop, ismath)
        ink = shapely.box(x, y - height + descent, x + width, y + descent).buffer(-0.5)
        paper = shapely.box(0, 0, renderer.width, renderer.height)
        drawn.append((text, affinity.rotate(ink, -angle, origin=(x, y)), paper))
        draw_text(renderer, gc, x, y, text, prop, angle, ismath, mtext)

    def measured(figure):
        drawn.clear()
        image = png(figure)
        assert drawn
        found.extend(
            (text, "off the picture")
            for text, ink, paper in drawn
            if ink.area and not paper.covers(ink)
        )
        found.extend((a[0], b[0]) for a, b in combinations(drawn, 2) if a[1].intersects(b[1]))
        return image

    monkeypatch.setattr(RendererAgg, "draw_text", recording)
    monkeypatch.setattr(style, "png", measured)
    monkeypatch.setenv("NLSHEAR_THREADS", "1")  # or other processes would draw some figures
    return found
