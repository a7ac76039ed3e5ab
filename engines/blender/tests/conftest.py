"""Packs the add-on and installs it as an artist would, in the folder that $BLENDER_USER_RESOURCES names."""

import os
from pathlib import Path

import pytest
from studio import MODULE, bpy, clear


@pytest.fixture(scope="session", autouse=True)
def installed(tmp_path_factory: pytest.TempPathFactory) -> None:
    assert os.environ.get("BLENDER_USER_RESOURCES"), "run engines/blender/test, which spares your own Blender"
    from bl_pkg.cli.blender_ext import main  # type: ignore[import-not-found]

    source, archive = Path(__file__).parents[1] / "graver", tmp_path_factory.mktemp("packed") / "graver.zip"
    assert main(["build", f"--source-dir={source}", f"--output-filepath={archive}"]) == 0
    bpy.ops.extensions.package_install_files(
        filepath=str(archive), repo="user_default", enable_on_install=True
    )


@pytest.fixture(autouse=True)
def empty_scene(installed: None) -> None:
    clear()
    bpy.context.preferences.addons[MODULE].preferences.program = os.environ["GRAVER"]
