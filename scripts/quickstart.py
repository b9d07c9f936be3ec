"""Set up `.venv` in the checkout, using nothing but Python, then solve a file or run the tests.

python3 scripts/quickstart.py solve [FILE] [OPTION]...
python3 scripts/quickstart.py test [PYTEST OPTION]...
"""

import compileall
import hashlib
import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
ENVIRONMENT = ROOT / ".venv"
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
SAMPLE = ROOT / "instances/gen-uniform-100/gen-uniform3-100-001.cnf"
SATISFIABLE = 10


def install(extras: str) -> None:
    """Once for each set of extras and each state of `pyproject.toml`."""
    wanted = f"{ROOT}{extras}"
    digest = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + os.fsencode(wanted))
    stamp = ENVIRONMENT / f"installed-{digest.hexdigest()[:12]}"
    if stamp.exists() and PYTHON.exists():
        return
    print(f"Installing into {ENVIRONMENT} ...", file=sys.stderr)
    venv.create(ENVIRONMENT, with_pip=True, symlinks=os.name != "nt")
    pip = [str(PYTHON), "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    if subprocess.call([*pip, "--editable", f".{extras}"], cwd=ROOT, stdout=sys.stderr):
        sys.exit("The installation failed; pip's message is above.")
    # An editable install has no bytecode, and Python may be told to write none by itself.
    compileall.compile_dir(ROOT / "satswarm", quiet=1)
    stamp.touch()


def main(arguments: list[str]) -> int:
    if sys.version_info < (3, 11):  # noqa: UP036 (this script meets any Python)
        sys.exit("satswarm needs Python 3.11 or later.")
    if arguments[:1] == ["solve"]:
        install("")
        code = subprocess.call(
            [PYTHON, "-m", "satswarm", "solve", *(arguments[1:] or [str(SAMPLE)])]
        )
        return 0 if code == SATISFIABLE else code
    if arguments[:1] == ["test"]:
        install("[dev]")
        return subprocess.call([PYTHON, "-m", "pytest", *arguments[1:]], cwd=ROOT)
    sys.exit(__doc__)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
