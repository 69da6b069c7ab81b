"""Sets up Loadline's own environment in `.venv`, then runs it. It needs nothing but Python.

python run.py              start the app; options such as --port go to `loadline serve`
python run.py test         run the tests; further arguments go to pytest
python run.py setup FILE   only install, from requirements.txt and any other such files
python run.py plan ...     or any other `loadline` command
"""

import hashlib
import os
import platform
import signal
import subprocess
import sys
import sysconfig
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
LEAST_PYTHON = (3, 11)
PLATFORMS = "Windows on x64, macOS on Apple silicon, and Linux with glibc on x64 or ARM64"


def platform_fault(system: str, machine: str, bits: int, libc: str) -> str:
    """Why pip would find no wheels, and fail in a long attempt to build them. Empty if it should find them."""
    if bits < 64:
        lack = "This Python is 32-bit, and Numba has no wheels for it. Install a 64-bit Python."
    elif system.startswith("macosx") and machine != "arm64":
        lack = "Numba and PyVRP have no wheels for Intel Macs. On Apple silicon, use an arm64 Python, without Rosetta."
    elif system == "win-arm64":
        lack = "PyVRP has no wheels for Windows on ARM. An x64 Python may do, under emulation."
    elif system.startswith("linux") and (machine not in ("x86_64", "aarch64") or libc != "glibc"):
        lack = "Numba has no wheels for other processors, or for musl, which Alpine uses."
    else:
        return ""
    return f"Loadline installs on {PLATFORMS}. {lack} Any machine with a browser can use a server on another."


def set_up(*others: str) -> None:
    """Installs only what has changed since the last time."""
    if sys.version_info < LEAST_PYTHON:
        sys.exit(f"Loadline needs Python 3.11 or newer, and this is {sys.version.split()[0]}.")
    here = sysconfig.get_platform(), platform.machine(), sys.maxsize.bit_length() + 1, platform.libc_ver()[0]
    if not PYTHON.exists() and (fault := platform_fault(*here)):
        sys.exit(fault)
    if not PYTHON.exists() or not any(PYTHON.parent.glob("pip*")):
        print(f"Making an environment in {ENVIRONMENT}. The first start takes a few minutes.", flush=True)
        try:
            venv.create(ENVIRONMENT, with_pip=True, symlinks=os.name != "nt")
        except (OSError, subprocess.CalledProcessError) as error:
            sys.exit(f"The environment could not be made: {error}\nOn Debian and Ubuntu, install python3-venv.")
    installed = [install_once(name, "--requirement", name) for name in ("requirements.txt", *others)]
    if install_once("pyproject.toml", "--no-deps", "--editable", ".") or any(installed):
        write_bytecode()


def install_once(source: str, *arguments: str) -> bool:
    """False if there was nothing to do."""
    stamp = ENVIRONMENT / f"installed-{Path(source).name}"
    digest = hashlib.sha256(bytes(ROOT) + (ROOT / source).read_bytes()).hexdigest()
    if stamp.exists() and stamp.read_text() == digest:
        return False
    print(f"Installing from {source} ...", flush=True)
    pip = [str(PYTHON), "-m", "pip", "install", "--quiet", "--no-compile", "--disable-pip-version-check"]
    if subprocess.run([*pip, *arguments], cwd=ROOT).returncode:
        sys.exit("The installation failed: see pip's message above. It needs to reach a package index.")
    stamp.write_text(digest)
    return True


def write_bytecode() -> None:
    """On every core, where pip uses one. Where Python may not write it, each start would take seconds longer."""
    subprocess.run([PYTHON, "-m", "compileall", "-qq", "-j0", "-x", r"[/\\]tests[/\\]", "."], cwd=ROOT)


def become(*arguments: str) -> None:
    command = [str(PYTHON), "-m", *arguments]
    if os.name != "nt":
        os.execv(PYTHON, command)
    signal.signal(signal.SIGINT, lambda *_: None)  # Windows has no exec; Ctrl-C is for the child to answer
    sys.exit(subprocess.run(command).returncode)


def main(arguments: list[str]) -> None:
    if arguments[:1] == ["setup"]:
        set_up(*arguments[1:])
    elif arguments[:1] == ["test"]:
        set_up("requirements-dev.txt")
        os.chdir(ROOT)
        # Compiled once here, the kernels are not compiled again by each process of the tests.
        if failed := subprocess.run([PYTHON, "-m", "loadline", "warm"]).returncode:
            sys.exit(failed)
        become("pytest", "--numprocesses=auto", "--maxprocesses=4", "--dist=loadfile", *arguments[1:])
    elif arguments[:1] in (["--help"], ["-h"]):
        print(__doc__)
    else:
        set_up()
        named = bool(arguments) and not arguments[0].startswith("-")
        become("loadline", *(arguments if named else ["serve", *arguments]))


if __name__ == "__main__":
    main(sys.argv[1:])
