#!/usr/bin/env python3
"""Plays flashes and beeps on a simulated board, with a PulseAudio server of its own.

It hears the beeps on the server's monitor, and sees the flashes in the panel's bus log. The test
checks that the right beeps are heard, which a busy machine does not change. With --measure it plays
more cases, and prints how long after each flash its beep began.
"""

import argparse
import array
import os
import statistics
import subprocess
import tempfile
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import IO

RATE = 8000
LOUD = 3000
BEEP_SECONDS = 0.4
PITCH_STEP = 500
PITCHES = {"low.mkv": PITCH_STEP, "high.mkv": 2 * PITCH_STEP}
WHITE = 200  # the mean of the bus's bytes
DEADLINE = 120

# The options of the board, and of the player.
CASES = {
    "Next item and loop": ("", "--loop --duration 12"),
    "Pause": ("--knob-moves 3.3=push,4.6=push,6.1=push,6.6=push", ""),
    "Seek": ("--knob-moves 2.3=2,5.1=-1", ""),
    "Link outage": ("--faults unplug=3.2,replug=6", "--reconnect"),
    "115,200 baud": ("", "--baud 115200"),
    "--audio-delay 0.2": ("", "--audio-delay 0.2"),
    "Uno": ("--board uno --panel ssd1306", ""),
}


class Recording:
    """Keeps the samples of a stream, and the time of day at which the first was played."""

    def __init__(self, stream: IO[bytes]) -> None:
        self.began_at = float("inf")
        self.samples = array.array("h")
        self.thread = threading.Thread(target=self.read, args=(stream,), daemon=True)
        self.thread.start()

    def read(self, stream: IO[bytes]) -> None:
        """The chunk that comes with the least delay gives the best estimate."""
        while chunk := stream.read(RATE // 100):
            self.samples.frombytes(chunk)
            self.began_at = min(self.began_at, time.time() - len(self.samples) / RATE)


def find_flashes(log: Path) -> list[float]:
    """A flash is on the panel when the first frame with white data is finished."""
    flashes = []
    was_white = is_white = False
    for microseconds, kind, *rest in map(str.split, log.read_text().splitlines()):
        if kind == "D":
            is_white = statistics.fmean(bytes.fromhex(rest[0])) > WHITE
        elif kind == "F":
            if is_white and not was_white:
                flashes.append(int(microseconds) / 1e6)
            was_white = is_white
    return flashes


def find_beeps(samples: "array.array[int]") -> list[tuple[float, float]]:
    """Returns the start and the pitch of each."""
    runs: list[list[int]] = []
    for i, sample in enumerate(samples):
        if sample > LOUD >= samples[i - 1]:
            if not runs or i - runs[-1][-1] > RATE // 10:
                runs.append([])
            runs[-1].append(i)
    beeps = []
    for run in runs:
        periods = [b - a for a, b in zip(run, run[1:])]
        if len(periods) > 10:
            beeps.append((run[0] / RATE, RATE / statistics.median(periods)))
    return beeps


def make_clip(name: str, pitch: int) -> None:
    is_on = f"between(mod(t,1),0.39,0.39+{BEEP_SECONDS})"
    picture = f"color=size=96x64:rate=25:duration=4,drawbox=c=white:t=fill:enable='{is_on}'"
    sound = f"aevalsrc='between(mod(t,1),0.4,0.4+{BEEP_SECONDS})*sin(2*PI*{pitch}*t)/2':d=4"
    inputs = ["-f", "lavfi", "-i", picture, "-f", "lavfi", "-i", sound]
    subprocess.run(["ffmpeg", "-v", "error", *inputs, "-c:a", "flac", name], check=True)


def isolate(folder: Path) -> None:
    """Keeps every program away from this machine's own sound and buses."""
    (folder / "alsa.conf").touch()
    os.environ.update(
        HOME=str(folder),
        XDG_CONFIG_HOME=str(folder),
        XDG_RUNTIME_DIR=str(folder),
        PIPEWIRE_REMOTE=str(folder / "absent"),
        PULSE_RUNTIME_PATH=str(folder),
        PULSE_SERVER=f"unix:{folder}/socket",
        ALSA_CONFIG_PATH=str(folder / "alsa.conf"),
        DBUS_SESSION_BUS_ADDRESS=f"unix:path={folder}/absent",
        DBUS_SYSTEM_BUS_ADDRESS=f"unix:path={folder}/absent",
    )
    os.environ.pop("DISPLAY", None)
    os.chdir(folder)


def await_condition(is_true: Callable[[], bool], what: str) -> None:
    deadline = time.monotonic() + DEADLINE
    while not is_true():
        assert time.monotonic() < deadline, f"waited in vain for {what}"
        time.sleep(0.05)


@contextmanager
def running(command: list[str], **variables: str) -> Iterator["subprocess.Popen[bytes]"]:
    pipe = subprocess.PIPE
    with subprocess.Popen(command, stdout=pipe, env=os.environ | variables) as process:
        try:
            yield process
        finally:
            process.kill()


@contextmanager
def server(root: Path) -> Iterator[Recording]:
    """Runs PulseAudio from the package that is unpacked in `root`, and records what it plays."""
    modules = next(root.glob("usr/lib/pulse-*/modules"))
    libraries = [modules, *root.glob("usr/lib/*/pulseaudio")]
    daemon = [str(root / "usr/bin/pulseaudio"), "-n", f"--dl-search-path={modules}"]
    daemon += ["--exit-idle-time=-1", "--use-pid-file=no", "--log-level=error"]
    daemon += ["--realtime=no", "--high-priority=no"]
    daemon += ["--load=module-null-sink rate=48000 norewinds=1"]
    daemon += [f"--load=module-native-protocol-unix auth-anonymous=1 socket={Path.cwd()}/socket"]
    recorder = ["parec", "--device=null.monitor", "--latency-msec=5", "--format=s16le"]
    recorder += [f"--rate={RATE}", "--channels=1"]
    Path("socket").unlink(missing_ok=True)
    with running(daemon, LD_LIBRARY_PATH=":".join(map(str, libraries))):
        await_condition(Path("socket").exists, "the server")
        with running(recorder) as parec:
            assert parec.stdout is not None
            sound = Recording(parec.stdout)
            await_condition(lambda: len(sound.samples) > RATE // 10, "the recorder")
            yield sound
            parec.kill()
            sound.thread.join()


def play(program: Path, arguments: str) -> str:
    """Returns its messages."""
    command = [str(program), "--audio", "--quiet", *arguments.split()]
    result = subprocess.run(command, capture_output=True, text=True, timeout=DEADLINE)
    assert result.returncode == 0, result.stderr
    return result.stderr


def check_no_device(program: Path) -> None:
    messages = play(program, "low.mkv --duration 0.2 --panel ssd1306")
    assert "sound device" in messages and messages.count("\n") == 1, messages


def check_order(program: Path, root: Path) -> None:
    with server(root) as sound:
        messages = play(program, "low.mkv high.mkv --panel ssd1306")
    assert messages == "", messages
    pitches = [round(pitch / PITCH_STEP) * PITCH_STEP for _, pitch in find_beeps(sound.samples)]
    assert set(pitches) == set(PITCHES.values()) and pitches == sorted(pitches), pitches


def check_restart(program: Path, root: Path) -> None:
    """The sound comes back after the server has died and been started again."""
    command = [str(program), "--audio", "--quiet", "--loop", "--panel", "ssd1306", "high.mkv"]
    with ExitStack() as player:
        for is_first in (True, False):
            with server(root) as sound:
                if is_first:
                    player.enter_context(running(command))
                await_condition(lambda: max(sound.samples) > LOUD, "a beep")


def measure(program: Path, root: Path, name: str, board_options: str, options: str) -> None:
    log = Path("bus.log")
    board = [f"{program}-sim", "--link", "port", "--bus-log", str(log)]
    with server(root) as sound, running(board + board_options.split()) as process:
        await_condition(Path("port").exists, "the board")
        board_began_at = Path("port").lstat().st_mtime
        play(program, f"low.mkv high.mkv port {options}")
        process.terminate()
        process.wait(DEADLINE)
    beeps = [start + sound.began_at for start, _ in find_beeps(sound.samples)]
    flashes = [start + board_began_at for start in find_flashes(log)]
    delays = [1000 * min((beep - flash for beep in beeps), key=abs) for flash in flashes]
    print(
        f"{name}: {len(flashes)} flashes and {len(beeps)} beeps, median "
        f"{statistics.median(delays):+.0f} ms; each: {' '.join(f'{d:+.0f}' for d in delays)}"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program", type=Path, help="oledstream")
    parser.add_argument("root", type=Path, help="where the package pulseaudio is unpacked")
    parser.add_argument("--measure", action="store_true")
    arguments = parser.parse_args()
    program, root = arguments.program.resolve(), arguments.root.resolve()
    assert root.is_dir(), f"there is no {root}; ./run setup test makes it"
    with tempfile.TemporaryDirectory() as folder:
        isolate(Path(folder))
        for name, pitch in PITCHES.items():
            make_clip(name, pitch)
        if arguments.measure:
            for name, case in CASES.items():
                measure(program, root, name, *case)
        else:
            check_no_device(program)
            check_order(program, root)
            check_restart(program, root)


if __name__ == "__main__":
    main()
