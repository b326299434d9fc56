"""``python bootstrap.py`` sets crankscf up in .venv and runs an example. With ``test`` it runs the tests instead."""

from __future__ import annotations

import os
import platform
import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent
PYTHON = ROOT / ".venv" / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
# gmsh's wheel needs these on Linux, even with no window. The last two let the report draw without a display.
LIBRARIES = {
    "apt-get": "libglu1-mesa libgl1 libopengl0 libxcursor1 libxft2 libxinerama1 libxrender1 libxfixes3 libgomp1 "
    "libegl1 libosmesa6",
    "dnf": "mesa-libGLU mesa-libGL libglvnd-opengl libXcursor libXft libXinerama libXrender libXfixes libgomp "
    "mesa-libEGL mesa-dri-drivers",
}


def succeeds(*command: object, quiet: bool = False) -> bool:
    return subprocess.run([str(word) for word in command], cwd=ROOT, capture_output=quiet).returncode == 0


def install_libraries() -> None:
    manager = next((name for name in LIBRARIES if shutil.which(name)), None)
    if manager:
        sudo = [] if os.geteuid() == 0 else ["sudo"] if sys.stdin and sys.stdin.isatty() else ["sudo", "-n"]
        if not sudo or shutil.which("sudo"):
            print(f"Installing gmsh's system libraries with {manager}", flush=True)
            if manager == "apt-get":
                succeeds(*sudo, manager, "update", "-qq")
            succeeds(*sudo, manager, "install", "-y", "-q", *LIBRARIES[manager].split())
    if not succeeds(PYTHON, "-c", "import gmsh"):
        ways = "\n".join(f"  {name} install {packages}" for name, packages in LIBRARIES.items())
        sys.exit(f"gmsh cannot be loaded. Have its libraries installed, then run this again:\n{ways}")


def main(arguments: list[str]) -> int:
    if sys.version_info < (3, 11):  # noqa: UP036 (this file is the first that an old Python meets)
        sys.exit("crankscf needs Python 3.11 or later")
    testing = arguments[:1] == ["test"]
    if arguments and not testing:
        sys.exit(__doc__)
    if not has_environment() and not succeeds(sys.executable, "-m", "venv", ".venv"):
        sys.exit("A virtual environment could not be made. On Debian or Ubuntu, run: apt-get install python3-venv")
    print("Installing crankscf and its Python packages into .venv", flush=True)
    if not succeeds(PYTHON, "-m", "pip", "install", "-q", "--prefer-binary", "-e", ".[test]" if testing else "."):
        on_arm = sys.platform == "linux" and platform.machine().startswith(("aarch", "arm"))
        why = ". gmsh and PyAMG have no wheels for Linux on ARM" if on_arm else ""
        sys.exit(f"pip could not install crankscf; its message is above{why}")
    if not succeeds(PYTHON, "-c", "import gmsh", quiet=True):
        install_libraries()
    if testing:
        return 0 if succeeds(PYTHON, "-m", "pytest", "-n", "2", "--dist", "worksteal", *arguments[1:]) else 1
    return 0 if succeeds(PYTHON, "-m", "crankscf", "run", Path("examples", "high_speed_inline.toml")) else 1


def has_environment() -> bool:
    """Whether .venv is there and whole."""
    return PYTHON.exists() and succeeds(PYTHON, "-m", "pip", "--version", quiet=True)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
