"""Install pathprofile into .venv beside this file, then run it. Needs only Python 3.11 or later.

python bootstrap.py demo    any pathprofile command, with its arguments
python bootstrap.py test    the tests, with any pytest arguments
"""

import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = Path(os.environ.get("PATHPROFILE_VENV") or ROOT / ".venv")
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")


def install(extras: str) -> None:
    """Install once, and again when the dependencies change, so that later runs work offline."""
    stamp, wanted = VENV / f"installed-{extras}", (ROOT / "pyproject.toml").read_bytes()
    if stamp.is_file() and stamp.read_bytes() == wanted:
        return
    print(f"Installing pathprofile into {VENV} ...", file=sys.stderr)
    if not PYTHON.exists():
        venv.create(VENV, with_pip=True)
    pip = [str(PYTHON), "-m", "pip", "install", "--quiet", "--editable", f".[{extras}]"]
    if subprocess.call(pip, cwd=ROOT, stdout=sys.stderr):
        sys.exit(f"The installation failed. Delete {VENV}, check the network and try again.")
    stamp.write_bytes(wanted)


def main(arguments: list[str]) -> int:
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit(f"pathprofile needs Python 3.11 or later; this is {sys.version.split()[0]}.")
    if arguments[:1] == ["test"]:
        install("test")
        return subprocess.call(
            [str(PYTHON), "-m", "pytest", "-n", "auto", *arguments[1:]], cwd=ROOT
        )
    install("web")
    return subprocess.call([str(PYTHON), "-m", "pathprofile", *arguments])


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
