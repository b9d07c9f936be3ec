"""Build the wheel, install it into a clean environment, and use it from outside the checkout.

With --git, install from the checkout's last commit by its git URL instead.
"""

import shutil
import subprocess
import sys
import tempfile
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]


def expect(code: int, text: str, *command: str | Path, folder: Path) -> None:
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True)
    if done.returncode != code or text not in done.stdout + done.stderr:
        sys.exit(f"{command}: exit {done.returncode}\n{done.stdout}{done.stderr}")


def check(folder: Path, from_git: bool) -> None:
    package = f"git+{ROOT.as_uri()}"
    if not from_git:
        expect(0, "", sys.executable, "-m", "build", "--outdir", folder, ROOT, folder=folder)
        package = str(next(folder.glob("*.whl")))
    venv.create(folder / "clean", with_pip=True, symlinks=True)
    tools = folder / "clean/bin"
    expect(0, "", tools / "pip", "install", package, folder=folder)
    expect(0, "py.typed", tools / "pip", "show", "--files", "satswarm", folder=folder)
    for sample in ("petersen.col", "cover.wcnf"):
        shutil.copy(ROOT / "instances" / sample, folder)
    for code, text, words in (
        (0, "written", "generate planted --size 50 --count 2 --out few"),
        (10, "s SATISFIABLE", "solve few/gen-planted-50-001.cnf --complete --plot run.png"),
        (0, "100.0%", "batch few --solver icala,pysat:cadical195 --out stored"),
        (0, "100.0%", "report stored --html report.html"),
        (10, "s SATISFIABLE", "color petersen.col --colors 3"),
        (30, "s OPTIMUM FOUND", "maxsat cover.wcnf"),
        (1, 'pip install ".[cluster]"', "batch few --scheduler 127.0.0.1:1"),
    ):
        expect(code, text, tools / "satswarm", *words.split(), folder=folder)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        check(Path(scratch), "--git" in sys.argv)
    print("The installed package works.")
