"""Yosys, nextpnr and Project X-Ray: those on the PATH if all are there, or else Debian's."""

import os
import shlex
import shutil
import subprocess
from dataclasses import dataclass
from pathlib import Path
from typing import Optional

from failure import Failure

FETCH = Path(__file__).resolve().parents[2] / "fetch_debian.sh"
SUITE = "unstable"
PACKAGES = ("yosys", "nextpnr-himbaechel-xilinx", "prjxray", "prjxray-database")

NEXTPNR = "nextpnr-himbaechel-xilinx"
PROGRAMS = ("yosys", NEXTPNR, "xc7frames2bit", "bitread")
DATABASE = "share/prjxray/database/artix7"

DEADLINE_SECONDS = 3600
QUOTED_LINES = 5


def run(command: list[str], folder: Path, log: Path, path: Optional[str] = None) -> str:
    """Returns the standard output. The command's other remarks go to `log`."""
    name = Path(command[0]).name
    environment = {**os.environ, "PATH": path or os.environ["PATH"]}
    try:
        with log.open("w") as remarks:
            result = subprocess.run(
                command,
                cwd=folder,
                env=environment,
                stdin=subprocess.DEVNULL,
                stdout=subprocess.PIPE,
                stderr=remarks,
                text=True,
                timeout=DEADLINE_SECONDS,
            )
    except FileNotFoundError:
        raise Failure(f"{name} is missing; `./run setup boards` installs it") from None
    except subprocess.TimeoutExpired:
        raise Failure(f"{name} took more than {DEADLINE_SECONDS} s; its log is {log}") from None
    if result.returncode != 0:
        ending = (result.stdout + log.read_text(errors="replace")).splitlines()[-QUOTED_LINES:]
        raise Failure("\n".join([f"{name} failed; its log is {log}", *ending]))
    return result.stdout


@dataclass(frozen=True)
class Tools:
    path: str
    database: Path

    def run(self, command: list[str], folder: Path) -> str:
        return run(command, folder, folder / f"{command[0]}.log", self.path)

    def identity(self, program: str) -> str:
        """Changes when the program does."""
        found = Path(shutil.which(program, path=self.path) or program).resolve()
        return f"{found} {found.stat().st_size} {found.stat().st_mtime_ns}"


def installed_tools() -> Optional[Tools]:
    found = [shutil.which(program) for program in PROGRAMS]
    if None in found:
        return None
    beside_bitread = Path(str(shutil.which("bitread"))).resolve().parents[1] / DATABASE
    named = os.environ.get("XRAY_DATABASE_DIR")
    database = Path(named) / "artix7" if named else beside_bitread
    return Tools(os.environ["PATH"], database.resolve()) if database.is_dir() else None


def write_launchers(usr: Path, launchers: Path) -> None:
    """The programs need their own suite's C library, and so its loader. They look for their data
    from the folder of the running program, which is the loader's, so a copy of it goes here."""
    loader = next(usr.glob("lib/*/ld-linux*.so.*"))
    launchers.mkdir(exist_ok=True)
    shutil.copy(loader, launchers / "loader")
    libraries = loader.parent.relative_to(usr)
    for program in (*PROGRAMS, "yosys-abc"):
        (launchers / program).write_text(
            "#!/bin/sh\n"
            'here=$(dirname "$0")\n'
            'PYTHONHOME=$here/.. exec "$here/loader" '
            f'--library-path "$here"/../{shlex.quote(str(libraries))} '
            f'"$here/../bin/{program}" "$@"\n'
        )
        (launchers / program).chmod(0o755)


def fetched_tools(folder: Path) -> Tools:
    fetch = [str(FETCH), "--with-dependencies", SUITE, str(folder), *PACKAGES]
    if subprocess.run(fetch, stdin=subprocess.DEVNULL).returncode != 0:
        raise Failure(f"put Vivado on the PATH, or else all of {', '.join(PROGRAMS)}")
    usr = folder / "usr"
    launchers = usr / "launchers"
    if not os.access(launchers / "yosys-abc", os.X_OK):
        write_launchers(usr, launchers)
    return Tools(f"{launchers}{os.pathsep}{os.environ['PATH']}", usr / DATABASE)


def find_tools(folder: Path) -> Tools:
    """Debian's go into `folder`."""
    return installed_tools() or fetched_tools(folder)
