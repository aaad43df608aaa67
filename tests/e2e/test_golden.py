"""What the tool makes of reports that released versions saved, held to the files in tests/golden.

After a deliberate change, run with VKSCALEINFO_WRITE_GOLDEN=1 and read the difference in git.
"""

import json
import os
import shutil

import pytest

from support import ROOT, SAMPLE_DUMP

DATA = ROOT / "tests/data"
GOLDEN = ROOT / "tests/golden"
REPORTS = [DATA / "report-version-1.json", *sorted(DATA.glob("release-*/*.json")), SAMPLE_DUMP]
# These show the most of each layout.
IN_EVERY_FORMAT = {"headless-all", "two-gpus", "wrong-picture", "regressed", "vulkaninfo-sample"}
GATES = ("--fail-on error", "--fail-on warning")
PAIRS = [
    ("lavapipe22", "lavapipe25"),
    ("lavapipe25", "lavapipe22"),
    ("lavapipe25", "swiftshader"),
    ("two-gpus", "healthy"),
    ("swiftshader", "no-display"),
    ("swiftshader", "under-baseline"),
    *(("healthy", it) for it in ("present-crash", "create-crash", "query-crash", "device-fails", "intermittent")),
    *(("healthy", it) for it in ("scenario-fails", "display-lost", "layer-crash")),
    *((it, "healthy") for it in ("present-crash", "create-crash", "intermittent", "scenario-fails")),
    ("present-crash", "create-crash"),
    ("intermittent", "present-crash"),
    ("query-crash", "query-crash"),
    ("lavapipe25", "headless-all"),
    ("mesa-25.2.8", "mesa-25.3.5"),
    ("mesa-25.2.8", "mesa-26.1.6"),
]


def transcript(tool, *commands):
    text = ""
    for command in commands:
        done = tool.run(*command.split(), status=(0, 1, 3), drivers=[])
        text += f"$ vkscaleinfo {command}\n{done.stderr}{done.stdout}status {done.returncode}\n\n"
    return text


def statuses(tool, *commands):
    ends = [tool.run(*it.split(), status=(0, 1, 2, 3), drivers=[]).returncode for it in commands]
    return "".join(f"$ vkscaleinfo {command}: status {end}\n" for command, end in zip(commands, ends))


def differences(old, new, pointer=""):
    """A line for each value that was added, changed or lost."""
    if isinstance(old, list) and isinstance(new, list):
        old, new = dict(enumerate(old)), dict(enumerate(new))
    if not isinstance(old, dict) or not isinstance(new, dict):
        return "" if old == new else f"changed {pointer}: {json.dumps(new)}\n"
    lines = [f"lost {pointer}/{key}\n" for key in old if key not in new]
    for key, value in new.items():
        place = f"{pointer}/{key}"
        lines.append(differences(old[key], value, place) if key in old else f"added {place}: {json.dumps(value)}\n")
    return "".join(lines)


def check(name, text):
    path = GOLDEN / f"{name}.txt"
    text = text.rstrip() + "\n"
    if os.environ.get("VKSCALEINFO_WRITE_GOLDEN"):
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text)
        pytest.skip("written, and so not checked")
    assert text == path.read_text()


@pytest.mark.parametrize("path", REPORTS, ids=lambda it: it.stem)
def test_show(tool, path):
    shutil.copy(path, tool.folder)
    show = f"show {path.name}"
    options = ["", " --format junit", " --format csv"]
    if path.stem in IN_EVERY_FORMAT:
        options += [" --details", " --format markdown", " --format html"]
    text = statuses(tool, *(f"{show} {it}" for it in (*GATES, f"--baseline {path.name}")))
    text += "\n" + transcript(tool, *(show + it for it in options))
    if path.suffix == ".json":
        text += "The JSON against the saved file:\n"
        written = tool.report("show", path.name, drivers=[])
        del written["results"]  # the CSV has them
        text += differences(json.loads(path.read_text()), written)
    check(path.relative_to(DATA).with_suffix(""), text)


@pytest.mark.parametrize("old, new", PAIRS)
def test_diff_and_baseline(tool, old, new):
    for name in (old, new):
        shutil.copy(DATA / f"release-1.1.0/{name}.json", tool.folder)
    gated = f"show {new}.json --baseline {old}.json"
    text = statuses(tool, gated, f"{gated} --fail-on error")
    text += "\n" + transcript(tool, f"diff {old}.json {new}.json")
    changes = json.loads(tool.run("diff", f"{old}.json", f"{new}.json", "--json", status=(0, 1)).stdout)["changes"]
    check(f"pairs/{old}-to-{new}", text + "".join(json.dumps(it) + "\n" for it in changes))
