"""Runs the graver program."""

import math
import re
import shutil
import subprocess
from dataclasses import dataclass, field
from pathlib import Path

import bpy

from .settings import Settings

# The panel's name for each flag that graver's messages may mention.
CONTROLS = {
    "--page-size": "Size",
    "--size": "Map Size",
    "--place": "the 3D cursor",
    **{f"--{name}": name.capitalize() for name in ("font", "ink", "fills", "profile", "width", "depth")},
}


class Refusal(Exception):
    """Why nothing was engraved, in words for the artist."""


@dataclass
class Command:
    """graver, with the flags that describe the engraving, and a folder for its files."""

    program: str
    flags: list[str]
    folder: Path
    warnings: list[str] = field(default_factory=list)

    def run(self, subcommand: str, *flags: str) -> None:
        program = shutil.which(self.program)
        if program is None:
            raise Refusal(f"There is no program {self.program}; choose it in the Graver add-on's preferences")
        try:
            done = subprocess.run(
                [program, subcommand, *flags, *self.flags],
                stdin=subprocess.DEVNULL,
                capture_output=True,
                encoding="utf-8",
                errors="replace",
                check=False,
            )
        except OSError as error:
            raise Refusal(f"Cannot run {program}: {error.strerror}") from error
        if done.returncode != 0:
            errors = messages(done.stderr, "error: ")
            raise Refusal(errors[0] if errors else f"{program} ended with status {done.returncode}")
        self.warnings += messages(done.stderr, "warning: ")


def messages(output: str, prefix: str) -> list[str]:
    lines = [line.removeprefix(prefix) for line in output.splitlines() if line.startswith(prefix)]
    worded = [re.sub(r"(?<= )--[a-z-]+", lambda flag: CONTROLS.get(flag[0], flag[0]), line) for line in lines]
    return [line[:1].upper() + line[1:] for line in worded]


def engraving_flags(settings: Settings, mm_per_unit: float) -> list[str]:
    """Each value is joined to its flag, and a drawing comes last, so that none is taken for an option."""
    lengths = {"page-size": settings.size, "width": settings.width, "depth": settings.depth}
    flags = [f"--{name}={length * mm_per_unit:.6g}mm" for name, length in lengths.items() if length]
    flags += [f"--fills={settings.fills}", f"--profile={settings.profile}"]
    flags.append(f"--rotate={-math.degrees(settings.rotation):.7g}")
    if not settings.width:
        flags.append("--width=auto")
    if settings.source == "TEXT":
        font = [f"--font={bpy.path.abspath(settings.font)}"] if settings.font else []
        return [*flags, *font, f"--text={settings.text}"]
    if not settings.drawing:
        raise Refusal("Choose a drawing")
    return [*flags, *(["--ink"] if settings.ink else []), "--", bpy.path.abspath(settings.drawing)]
