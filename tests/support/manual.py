"""Reads the examples out of the README and docs/."""

import os
import re
import subprocess
import sys

from tests.support.programs import ENVIRONMENT, ROOT

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]


def blocks(page, language):
    return re.findall(rf"(?ms)^```{language}\n(.*?)^```", page.read_text(encoding="utf-8"))


def shell(command):
    """What a command prints on both streams, with `toylang` and `python` meaning this checkout's."""
    script = f'python() {{ "{sys.executable}" "$@"; }}; toylang() {{ python -m lang "$@"; }}; {command}'
    done = subprocess.run(
        ["bash", "-c", script], cwd=ROOT, env=ENVIRONMENT, stdout=subprocess.PIPE, stderr=subprocess.STDOUT
    )
    return done.stdout.decode().replace(os.linesep, "\n").rstrip("\n") + "\n"
