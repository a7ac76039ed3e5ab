"""Runs a project in Godot's web runtime, in Chromium."""

import base64
import dataclasses
import json
import os
import re
import shutil
import threading
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from typing import Literal

import numpy as np
import png
from numpy.typing import NDArray
from playwright.sync_api import ConsoleMessage, Page, sync_playwright

Picture = NDArray[np.float64]

# Without a GPU this is Mesa's llvmpipe, which compiles many times faster than Chromium's own SwiftShader.
FLAGS = ["--use-angle=gl-egl", "--ignore-gpu-blocklist", "--disable-gpu-watchdog"]
PAGE = """<link rel="icon" href="data:,"><canvas id="canvas" width="16" height="16"></canvas>
<script src="index.js"></script>
<script>
globalThis.views = [];
const args = ["--audio-driver", "Dummy"];
new Engine({executable: "index", mainPack: "project.zip", canvasResizePolicy: 0, args}).startGame();
</script>"""
ASK = """view => new Promise((answer, fail) => {
    globalThis.answer = answer;
    views.push(view);
    setTimeout(() => fail(new Error("Godot gave no picture")), 180000);
})"""


@dataclasses.dataclass(frozen=True)
class View:
    """The page of 100 x 80 px on a rectangle, under a light from up the page at 45 degrees."""

    map: str = ""
    # The name that a preset's maps start with.
    preset: str = ""
    region: tuple[float, ...] = (0, 0, 100, 80)
    # The picture's width.
    size: int = 160
    shows: Literal["normals", "light", "rows"] = "normals"
    is_mirrored: bool = False
    # Whether the material goes through a file first.
    is_saved: bool = False
    # In radians, toward the page's lower edge. It turns on parallax.
    tilt: float = 0
    heightmap_scale: float = 0


def read_png(data: bytes) -> Picture:
    """Rows of pixels with up to three channels, from 0 to 1."""
    width, height, rows, info = png.Reader(bytes=data).asDirect()
    samples = np.array([list(row) for row in rows], dtype=np.float64).reshape(height, width, -1)
    return samples[..., :3] / float(2 ** info["bitdepth"] - 1)


class Studio:
    def __init__(self, page: Page) -> None:
        self.page = page
        self.errors: list[str] = []
        self.prints: list[str] = []
        page.on("console", self.note)
        page.on("pageerror", lambda error: self.errors.append(error.message))

    def note(self, message: ConsoleMessage) -> None:
        (self.errors if message.type == "error" else self.prints).append(message.text)
        print(message.text)
        # A script that does not compile would never answer.
        if "SCRIPT ERROR" in message.text:
            self.page.close()

    def draw(self, view: View) -> Picture:
        return read_png(base64.b64decode(self.page.evaluate(ASK, json.dumps(dataclasses.asdict(view)))))


def list_classes(project: Path) -> None:
    """Writes the list of named classes that the editor keeps."""
    entries = []
    for script in project.rglob("*.gd"):
        if named := re.search(r"^class_name (\w+)\nextends (\w+)", script.read_text(), re.MULTILINE):
            entries.append(
                f'{{"base": &"{named[2]}", "class": &"{named[1]}", "icon": "", "is_abstract": false, "is_tool": true, '
                f'"language": &"GDScript", "path": "res://{script.relative_to(project)}"}}'
            )
    (project / ".godot").mkdir(exist_ok=True)
    (project / ".godot/global_script_class_cache.cfg").write_text(f"list=[{', '.join(entries)}]\n")


@contextmanager
def opened(project: Path) -> Iterator[Studio]:
    """$GODOT_WEB is the folder of the runtime."""
    list_classes(project)
    site = shutil.copytree(os.environ["GODOT_WEB"], project.with_name("site"))
    (site / "studio.html").write_text(PAGE)
    with zipfile.ZipFile(site / "project.zip", "w") as archive:
        for path in filter(Path.is_file, project.rglob("*")):
            archive.write(path, path.relative_to(project))

    handler = partial(SimpleHTTPRequestHandler, directory=site)
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as server, sync_playwright() as playwright:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        chromium = shutil.which(os.environ.get("CHROMIUM", "chromium"))
        studio = Studio(playwright.chromium.launch(executable_path=chromium, args=FLAGS).new_page())
        studio.page.goto(f"http://127.0.0.1:{server.server_port}/studio.html")
        yield studio
        server.shutdown()
