import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

SCRIPT = """
import locale, sys
from pathprofile.cli.main import main
locale.setlocale(locale.LC_ALL, "")
assert locale.localeconv()["decimal_point"] == ","
sys.exit(main(sys.argv[1:]))
"""


def test_exports_keep_their_points_under_a_decimal_comma_locale(run, tmp_path):
    if not os.environ.get("CI") and not (
        shutil.which("localedef") and Path("/usr/share/i18n/locales/id_ID").exists()
    ):
        pytest.skip("needs glibc's locale sources")
    subprocess.run(
        ["localedef", "-i", "id_ID", "-f", "UTF-8", tmp_path / "id_ID.UTF-8"], check=True
    )
    link = [
        "link",
        "-a",
        "-20.5,90.5",
        "-b",
        "-20.6,90.5",
        "--height",
        "30.5",
        "--freq",
        "7.5",
        "--offline",
    ]
    assert run(*link, "--kml", "plain.kml", "--csv", "plain.csv")[0] == 0
    subprocess.run(
        [sys.executable, "-c", SCRIPT, *link, "--kml", "comma.kml", "--csv", "comma.csv"],
        env=os.environ | {"LOCPATH": str(tmp_path), "LC_ALL": "id_ID.UTF-8"},
        check=True,
        capture_output=True,
    )
    for suffix in "kml", "csv":
        assert Path(f"comma.{suffix}").read_bytes() == Path(f"plain.{suffix}").read_bytes()
