"""A report from a stranger runs nothing, and no input is lost or takes the machine down."""

import html
import json
import re
import resource
import shutil
import subprocess

import pytest

from support import EXAMPLES, FULL, RELEASED, SAMPLE_DUMP, TOOL, cells, example, flat, gate

SHELL_TEXT = [
    "; touch ran #",
    "$(touch ran)`touch ran`",
    "'; touch ran; '",
    "\\'; touch ran; #",
    '"; touch ran; "',
    "\ntouch ran\n",
    "x=1 touch ran",
]
VARIABLES = ["LD_PRELOAD=ran.so", "PATH=.", "BASH_ENV=ran", "VK_DRIVER_FILES=ran.json", "VK_LAYER_PATH=ran"]


def strings_of(node):
    """The container and key of each string."""
    for key, value in node.items() if isinstance(node, dict) else enumerate(node):
        if isinstance(value, str):
            yield node, key
        elif isinstance(value, (dict, list)):
            yield from strings_of(value)


def hostile(tool, text):
    """A report with `text` after every string that the reader lets through with it."""
    report = json.loads((RELEASED / "layer-crash.json").read_text())
    variables = [*VARIABLES, "DRI_PRIME=1", "VK_INSTANCE_LAYERS=a"]
    report["system"]["os"] = "Windows 11"
    report["run"].update(replay="r.json", variables=list(variables), filters=[{"gpu": "llvm"}])
    for rerun in report["reruns"]:
        rerun.update(variables=list(variables), turn_off=list(variables))
    report["findings"].append({**report["findings"][0], "rule": "of-a-later-release"})
    change = {"kind": "regression", "subject": "outcome", "explanation": "To turn it off, set PATH=ran."}
    report["baseline_changes"] = [{**change, "device": 0, "case": report["findings"][0]["case"]}]
    accepted = {}
    for node, key in list(strings_of(report)):
        # These tie a rerun to its finding, which would otherwise lose its variables.
        if key in ("call", "topic") or node is report["reruns"][0] and key == "rule":
            continue
        kind = (key, node[key])
        node[key] += text
        if kind not in accepted:
            accepted[kind] = tool.run("show", tool.save(report), "--json", status=(0, 2)).returncode == 0
        if not accepted[kind]:
            node[key] = node[key].removesuffix(text)
    for part in (report["run"], *report["reruns"]):
        part["variables"] += variables
    return tool.save(report)


@pytest.mark.parametrize("text", SHELL_TEXT, ids=range(len(SHELL_TEXT)))
def test_each_printed_command_runs_only_the_tool(tool, text):
    path = hostile(tool, text)
    report = tool.report("show", path)
    table, page, xml, markdown = (
        tool.run("show", path, "--format", it).stdout for it in ("table", "html", "junit", "markdown")
    )
    by_format = [
        [it["reproduce"] for it in report["findings"]],
        re.findall(r"^ +((?:\w+=\S+\s+(?:\\\s+)?)*vkscaleinfo (?:.*\\\n)*.*)", table, re.MULTILINE),
        [html.unescape(it) for it in re.findall(r'command">(.*)</code>', page)],
        [html.unescape(it) for it in re.findall("^reproduce: (.*)", xml, re.MULTILINE)],
    ]
    assert all(len(it) >= 2 for it in by_format)
    commands = {command for found in by_format for command in found}
    commands |= set(re.findall(r"^  - `(.*)`$", markdown, re.MULTILINE))
    for it in report["findings"] + report["baseline_changes"]:
        commands |= {f"{words} vkscaleinfo" for words in re.findall(r"off, set (.*)\.$", it["explanation"])}

    folder = tool.folder / "shell"
    (folder / "bin").mkdir(parents=True)
    (folder / "bin/vkscaleinfo").write_text("#!/bin/sh\n/usr/bin/env\n")
    (folder / "bin/vkscaleinfo").chmod(0o755)
    (folder / "bin/touch").symlink_to(shutil.which("touch"))
    for command in commands:
        done = subprocess.run(
            [shutil.which("bash"), "--norc", "-c", command],
            env={"PATH": str(folder / "bin")},
            cwd=folder,
            capture_output=True,
            text=True,
            check=True,
        )
        variables = dict(it.split("=", 1) for it in done.stdout.splitlines())
        assert variables.pop("PATH") == str(folder / "bin") and done.stderr == "", command
        harmless = ("VK_LOADER_LAYERS_", "VK_INSTANCE_L", "DRI_", "PWD", "SHLVL", "_")
        assert all(it.startswith(harmless) for it in variables)
        assert [it.name for it in folder.iterdir()] == ["bin"], command


def test_the_words_of_an_unknown_rule_do_not_pass_for_a_command(tool):
    report = json.loads((RELEASED / "layer-crash.json").read_text())
    report["findings"].append({**report["findings"][0], "rule": "later", "consequence": "vkscaleinfo; touch ran"})
    assert "The report says: vkscaleinfo; touch ran" in tool.run("show", tool.save(report)).stdout


def test_a_baseline_is_replaced_only_by_a_run_that_passes_against_it(tool):
    known = tool.save(example(kinds=["xcb"]), "known.json")
    before = known.read_text()
    worse = example(kinds=["xcb"])
    cells(worse)["xcb/fifo/stretch/min/min"].update(outcome="crashed")
    for report, status in ((worse, 1), (worse, 1), ({**example(kinds=["xcb"]), "partial": True}, 3)):
        assert gate(tool, "show", tool.save(report), "--baseline", known, "-o", "./known.json") == status
        assert known.read_text() == before
    assert gate(tool, "show", FULL, "--baseline", known, "-o", "known.json") == 0
    assert known.read_text() == (tool.folder / "gated.json").read_text()


@pytest.mark.parametrize(
    "command",
    [
        "show dump.txt -o dump.txt",
        "show dump.json -o dump.json",
        "show dump.txt -o link.txt",
        "show r.json --baseline dump.txt -o dump.txt",
        "show r.json --surface xcb -o r.json",
        "show r.txt -o r.txt",
        "diff r.json dump.txt -o r.json",
        "--replay r.json -o r.json",
        "show - -o dump.txt",
    ],
)
def test_an_input_is_replaced_by_nothing_but_itself(tool, command):
    for name, source in (("dump.txt", SAMPLE_DUMP), ("dump.json", SAMPLE_DUMP), ("r.json", FULL), ("r.txt", FULL)):
        shutil.copy(source, tool.folder / name)
    (tool.folder / "link.txt").symlink_to("dump.txt")
    before = {it: it.read_bytes() for it in tool.folder.iterdir()}
    with open(tool.folder / "dump.txt", encoding="utf-8") as dump:
        done = subprocess.run([TOOL, *command.split()], stdin=dump, cwd=tool.folder, capture_output=True, check=False)
    assert done.returncode == 2 and b"it is also an input" in done.stderr
    assert {it: it.read_bytes() for it in tool.folder.iterdir()} == before


def test_a_report_may_be_saved_over_itself(tool):
    shutil.copy(RELEASED / "healthy.json", tool.folder / "r.json")
    expected = tool.report("show", "r.json")
    tool.run("show", "r.json", "-o", "r.json")
    assert json.loads((tool.folder / "r.json").read_text()) == expected


@pytest.mark.slow
def test_the_tool_reads_the_largest_report_that_it_writes(tool):
    one = "--replay", EXAMPLES / "gravity-ignored.json", "--picture", "--present-mode", "fifo", "-o", "r.html"
    report = tool.report(*one, "-o", "-")
    copies = (80 << 20) // len(json.dumps(report["devices"][0]))
    report["devices"] = [{**report["devices"][0], "index": it} for it in range(copies)]
    tool.run("show", tool.save(report), "-o", "large.json")
    assert (tool.folder / "large.json").stat().st_size > 64 << 20
    assert f"GPU {copies - 1} " in tool.run("show", "large.json").stdout


@pytest.mark.parametrize("item", ["{}", '{"a_key_that_is_long":1}'], ids=["empty", "small"])
def test_60_mb_of_junk_gets_a_clear_refusal_under_a_memory_cap(tool, item):
    junk = ",".join([item] * (60_000_000 // (len(item) + 1)))
    (tool.folder / "junk.json").write_text(f'{{"schema_version": 1, "devices": [], "junk": [{junk}]}}')
    done = subprocess.run(
        [TOOL, "show", "junk.json"],
        cwd=tool.folder,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (500 << 20, 500 << 20)),
        capture_output=True,
        text=True,
        check=False,
    )
    assert done.returncode == 2 and "too large: " in flat(done.stderr)


@pytest.mark.parametrize(
    "text, limit",
    [
        (json.dumps({"schema_version": 1, "devices": [], "validation": [{}] * 24001}), "24000 attempts"),
        (json.dumps({"schema_version": 1, "devices": [], "findings": [{}] * 30001}), "30000 items"),
        (json.dumps({"schema_version": 1, "devices": [{}] * 4097}), "4096 items"),
        (json.dumps({"schema_version": 1, "devices": [], "notes": ["x" * (25 << 20)]}), "24 MiB of text"),
        ("Presentable Surfaces:" + "\n" * 2_000_001, "2000000 lines"),
    ],
    ids=["records", "findings", "list", "text", "dump"],
)
def test_a_file_past_a_limit_is_refused_by_that_limits_name(tool, text, limit):
    assert f"may have at most {limit}" in flat(tool.run("show", "-", stdin=text, status=2).stderr)
