"""What the benchmarks share: terrain, timing of whole processes, and the verdict on a target."""

import argparse
import compileall
import subprocess
import sys
import tempfile
import zipfile
from dataclasses import dataclass
from pathlib import Path

import numpy as np

ROOT = Path(__file__).resolve().parents[1]
SHARED = ROOT.parent / "shared"
PATHPROFILE = [sys.executable, "-m", "pathprofile"]
TILES = ("N00E010", "N00E011")


def arguments(description: str) -> argparse.ArgumentParser:
    # As pip does on installing; a checkout may never have been compiled.
    compileall.compile_dir(ROOT / "src", quiet=1)
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("--quick", action="store_true", help="small inputs, to check the script")
    return parser


def benchmark_terrain(folder: Path, arc_seconds: int = 3) -> Path:
    """Two tiles of forested hills on the equator as plain .hgt; 1" is resampled bilinearly."""
    folder.mkdir(parents=True, exist_ok=True)
    for tile in TILES:
        plain = SHARED / f"terrain/srtm3/{tile}.hgt"
        if plain.exists():
            data = plain.read_bytes()
        else:
            with zipfile.ZipFile(f"{plain}.zip") as archive:
                data = archive.read(f"{tile}.hgt")
        posts = np.frombuffer(data, ">i2").reshape(1201, 1201)
        if arc_seconds == 1:
            for _ in range(2):
                posts = np.array([np.interp(np.arange(3601) / 3, range(1201), r) for r in posts]).T
        np.rint(posts).astype(">i2").tofile(folder / f"{tile}.hgt")
    return folder


@dataclass(frozen=True)
class Run:
    """`peak_mb` is of the largest single process."""

    seconds: float
    peak_mb: float
    stdout: str


# A child's peak memory starts from its parent's, so a small parent does the starting.
_LAUNCHER = """
import os, sys, time
start = time.perf_counter()
_, status, usage = os.wait4(os.posix_spawnp(sys.argv[2], sys.argv[2:], os.environ), 0)
print(time.perf_counter() - start, usage.ru_maxrss, file=open(sys.argv[1], "w"))
sys.exit(os.waitstatus_to_exitcode(status))
"""


def measure(command: list, statuses: tuple[int, ...] = (0,), **options) -> Run:
    """Run a whole process (Linux). `options` go to `subprocess.run`."""
    with tempfile.NamedTemporaryFile("r") as record:
        words = [sys.executable, "-S", "-c", _LAUNCHER, record.name, *map(str, command)]
        done = subprocess.run(words, capture_output=True, text=True, **options)
        if done.returncode not in statuses:
            raise RuntimeError(f"{command} failed:\n{done.stderr}")
        seconds, peak_kb = map(float, record.read().split())
    return Run(seconds, peak_kb / 1024, done.stdout)


def medians(commands: list[list], rounds: int) -> list[Run]:
    """The median run of each command, taken in turns after one warm-up."""
    runs = [[measure(command) for command in commands] for _ in range(rounds + 1)][1:]
    return [
        sorted(each, key=lambda run: run.seconds)[rounds // 2] for each in zip(*runs, strict=True)
    ]


def report(what: str, value: float, *, at_most: float = np.inf, at_least: float = 0) -> bool:
    met = at_least <= value <= at_most
    target = f"at least {at_least:g}" if at_least else f"at most {at_most:g}"
    print(f"{what}: {value:,.2f} (target {target}) {'met' if met else 'MISSED'}", flush=True)
    return met
