"""The page of `femcrack check`, in Chromium, worked with its own mouse and keys."""

import base64
import io
import json
import os
import select
import shutil
import subprocess
import sys
import tomllib

import numpy as np
import pytest
from PIL import Image
from pytest import approx

import femcrack as fc

pytestmark = pytest.mark.slow
HOSTILE = '</script><img src=x onerror="document.title=1"> &amp; {{ 7*7 }}'
# A block with a sealed cavity, and with a bore in quarters.
BLOCK = """SetFactory("OpenCASCADE"); Rectangle(1) = {-30, -20, 0, 60, 40};
Point(11) = {15, 0, 0}; Point(12) = {25, 0, 0}; Point(13) = {15, 10, 0};
Point(14) = {5, 0, 0}; Point(15) = {15, -10, 0};
Circle(11) = {12, 11, 13}; Circle(12) = {13, 11, 14}; Circle(13) = {14, 11, 15};
Circle(14) = {15, 11, 12}; Curve Loop(11) = {11:14}; Plane Surface(2) = {11};
BooleanDifference(3) = {Surface{1}; Delete;}{Surface{2}; Delete;};
Extrude{0, 0, 20}{Surface{3};} Sphere(2) = {-2, 0, 10, 4};
BooleanDifference{Volume{1}; Delete;}{Volume{2}; Delete;}"""


class Browser:
    """Chromium's DevTools protocol, over its descriptors 3 and 4."""

    def __init__(self, program, profile):
        (theirs_in, self.out), (self.back, theirs_out) = os.pipe(), os.pipe()
        options = ["--headless", "--disable-gpu", "--disable-quic", "--no-first-run"]
        options += ["--disable-background-networking", "--disable-component-update"]
        options += ["--disable-sync", "--window-size=1300,900", f"--user-data-dir={profile}"]
        options += ["--remote-debugging-pipe", *["--no-sandbox"] * (os.geteuid() == 0)]
        start = "import os, sys; os.dup2(0, 3); os.dup2(1, 4); os.dup2(2, 1); os.execv(sys.argv[1], sys.argv[1:])"  # noqa: E501
        self.process = subprocess.Popen(
            [sys.executable, "-c", start, program, *options],
            stdin=theirs_in,
            stdout=theirs_out,
            stderr=subprocess.DEVNULL,
        )
        os.close(theirs_in), os.close(theirs_out)
        self.unread, self.events, self.session = b"", [], {}
        target = self.call("Target.createTarget", url="about:blank")
        self.session = self.call("Target.attachToTarget", flatten=True, **target)
        for domain in ("Page", "Runtime", "Log", "Network"):
            self.call(f"{domain}.enable")

    def receive(self):
        while b"\0" not in self.unread:
            assert select.select([self.back], [], [], 180)[0], "Chromium does not answer"
            self.unread += (more := os.read(self.back, 1 << 20))
            assert more, "Chromium has ended"
        message, _, self.unread = self.unread.partition(b"\0")
        self.events.append(json.loads(message))
        return self.events[-1]

    def call(self, method, **params):
        message = {"id": 1, "method": method, "params": params, **self.session}
        os.write(self.out, json.dumps(message).encode() + b"\0")
        while "id" not in (reply := self.receive()):
            pass
        return reply["result"]

    def heard(self, *methods):
        return [event["params"] for event in self.events if event.get("method") in methods]

    def open(self, path):
        self.events.clear()
        self.call("Page.navigate", url=path.as_uri())
        while not self.heard("Page.loadEventFired"):
            self.receive()

    def value(self, code):
        return self.call("Runtime.evaluate", expression=code, returnByValue=True)["result"]["value"]

    def text(self, name):
        code = "e => e.checkVisibility() ? e.value ?? e.textContent : null"
        return self.value(f"({code})(document.getElementById('{name}'))")

    def mouse(self, selector, share=(0.5, 0.5), drag=0, shift=False):
        find = f"document.querySelector({json.dumps(selector)})"
        box = self.value(
            f"{find}.scrollIntoViewIfNeeded(), {find}.getBoundingClientRect().toJSON()"
        )
        x, y = box["x"] + share[0] * box["width"], box["y"] + share[1] * box["height"]
        how = {"y": y, "button": "left", "buttons": 1, "clickCount": 1, "modifiers": 8 * shift}
        moves = [("mouseMoved", step) for step in np.linspace(0, drag, 11)[1:] if drag]
        for kind, step in [("mousePressed", 0), *moves, ("mouseReleased", drag)]:
            self.call("Input.dispatchMouseEvent", type=kind, x=x + step, **how)

    def type(self, selector, text):
        self.mouse(selector)
        self.call("Input.insertText", text=text)

    def screenshot(self):
        data = base64.b64decode(self.call("Page.captureScreenshot")["data"])
        return Image.open(io.BytesIO(data)).convert("RGB")

    def close(self):
        self.session = {}
        self.call("Browser.close")
        self.process.wait(60)
        os.close(self.out), os.close(self.back)


@pytest.fixture(scope="module")
def chromium(tmp_path_factory):
    names = ("chromium", "chromium-browser", "google-chrome")
    program = next(filter(None, map(shutil.which, names)), None)
    if program is None or os.name != "posix":
        pytest.skip("needs Chromium, and POSIX pipes")
    running = Browser(program, tmp_path_factory.mktemp("profile"))
    yield running
    running.close()


@pytest.fixture
def browser(chromium):
    """No page may fault, break its own policy, or fetch anything but itself."""
    yield chromium
    assert chromium.heard("Runtime.exceptionThrown", "Log.entryAdded") == []
    assert len(chromium.heard("Network.requestWillBeSent")) == 1


@pytest.fixture
def block(tmp_path, command, browser):
    """Opens the page of a case that has only a body. Gives the faces that the shown line takes."""
    (tmp_path / "a.geo").write_text(BLOCK)
    (tmp_path / "a.toml").write_text(
        'format = 1\n[body]\nkind = "part"\nfile = "a.geo"\nunit = "mm"'
    )
    assert "a-faces.html" in command("check", tmp_path / "a.toml").out
    browser.open(tmp_path / "a-faces.html")

    def pasted(box="line"):
        named = tomllib.loads(browser.text(box))
        contents = fc.Part(tmp_path / "a.geo", unit="mm", faces=named).contents
        (numbers,) = contents.named.values()
        return [contents.solid.faces[number - 1] for number in numbers]

    return pasted


def orange(browser):
    red, green, blue = np.asarray(browser.screenshot(), int)[:500, :800].T
    return ((red > 1.5 * green) & (green > 3 * blue)).sum()


def test_a_click_gives_the_line_for_the_face_under_it_however_the_part_is_turned(browser, block):
    assert (browser.text("line"), orange(browser)) == (None, 0)
    browser.mouse("[data-eye='0,0,1']")
    browser.mouse("#view")
    assert [face.centre[2] for face in block()] == approx([0.02]) and orange(browser) > 20_000
    # The bore is at +x, which is on the right: a click there meets nothing.
    browser.mouse("#view", (0.6, 0.5))
    assert browser.text("line") is None
    # Dragging to the right brings the left end round, and chooses nothing.
    browser.mouse("#view", drag=200)
    assert browser.text("line") is None
    browser.mouse("#view")
    assert [face.centre[0] for face in block()] == approx([-0.03])
    browser.mouse("#flip")
    browser.mouse("#view", shift=True)
    assert sorted(face.centre[0] for face in block()) == approx([-0.03, 0.03])


def test_a_cavity_is_reached_by_cutting_away(browser, block):
    browser.mouse("[data-eye='0,0,1']")
    browser.mouse("#cut")
    browser.mouse("#view")
    assert [face.area for face in block()] == approx([64e-6 * np.pi])


def test_a_bore_is_found_by_its_radius_and_given_any_name(browser, block):
    browser.type("#filter", "cyl 10 concave")
    assert browser.value("document.querySelectorAll('tbody tr:not([hidden])').length") == 4
    browser.mouse("tbody tr:not([hidden])", (0.05, 0.5))
    browser.type("#name", 'pin "ø"')
    assert list(tomllib.loads(browser.text("line"))) == ['pin "ø"']
    assert sum(face.area for face in block()) == approx(400e-6 * np.pi)
    assert [face.area for face in block("exact")] == approx([100e-6 * np.pi])


def test_an_assembly_with_no_case_and_its_names_stay_text(browser, named_assembly, command):
    file = named_assembly(HOSTILE, "cube")
    ended = command("check", file)
    assert ended.status == 0 and "cube" in ended.out
    browser.open(file.with_name("two-faces.html"))
    browser.mouse("[data-eye='0,0,1']")
    browser.mouse("#view", (0.35, 0.5))
    assert browser.text("solid") == "solid = 1" and HOSTILE in browser.text("details")
    assert browser.value("[document.title, document.images.length]") == ["two.step", 0]
    browser.mouse("#view", (0.76, 0.5))
    assert browser.text("solid") == "solid = 2"
    contents = fc.Part(file, solid=2, faces=tomllib.loads(browser.text("line"))).contents
    ((number,),) = contents.named.values()
    assert contents.solid.faces[number - 1].centre == approx([0.055, 0.005, 0.01])
    browser.mouse("#view", (0.35, 0.5), shift=True)
    assert (browser.text("solid"), browser.text("line")) == ("solid = [1, 2]", None)
    browser.mouse("#solids input")
    browser.mouse("#view", (0.35, 0.5))
    assert browser.text("solid") is None
