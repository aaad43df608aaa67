"""--list and --format piglit, and both under piglit itself."""

import bz2
import json
import re
import subprocess

import pytest

from support import (
    DRIVERS,
    EXAMPLES,
    FULL,
    LAVAPIPE,
    RELEASED,
    SAMPLE_DUMP,
    TOOL,
    cells,
    example,
    need,
    recipe,
)

PLAIN, CELL = "xcb/fifo/plain", "xcb/fifo/stretch/none/none"
PICTURE = f"{CELL}/picture"
HEADLESS_CELL = "headless/fifo/stretch/min/min"


@pytest.mark.parametrize(
    "options, drivers",
    [
        ("--surface xcb,wayland,headless", [LAVAPIPE, "swiftshader"]),
        ("--thorough --lifecycle --surface xcb --present-mode fifo", [LAVAPIPE]),
        ("--case xcb/mailbox/none/none/none/resize", [LAVAPIPE]),
        ("--case */fifo/*/picture --skip xlib", [LAVAPIPE]),
        (f"--replay {EXAMPLES / 'stretch-only.json'} --thorough", [LAVAPIPE]),
    ],
    ids=["two GPUs", "every check", "one case", "patterns", "a replay"],
)
def test_the_list_is_what_the_same_command_runs(tool, options, drivers):
    done = tool.run(*options.split(), "--list", "--verbose", "-o", "r.json", drivers=drivers)
    assert "vkCreateDevice" not in done.stderr and not (tool.folder / "r.json").exists()
    results = tool.report(*options.split(), drivers=drivers)["results"]
    ran = {it["case"] for it in results if it["case"].count("/") > 1 and it["status"] not in ("skip", "unchecked")}
    assert sorted(done.stdout.splitlines()) == sorted(ran) != []


def test_a_list_that_is_empty_or_lacks_a_surface_says_so(tool):
    done = tool.run("--list", "--surface", "x11", faults="vkCreateXlibSurfaceKHR:crash", status=3)
    assert PLAIN in done.stdout.split() and "vkCreateXlibSurfaceKHR crashed (SIGSEGV) on xlib" in done.stderr
    assert "may be missing" in tool.run("--list", faults="vkGetPhysicalDeviceFeatures2:crash", status=3).stderr
    assert f"{CELL} is not offered" in tool.run("--list", "--case", CELL, status=3).stderr
    for options in (["--query-only"], ["--surface", "metal"]):
        done = tool.run("--list", *options, status=3)
        assert done.stdout == "" and "no case would be run" in done.stderr


def piglit(tool, *arguments, **setup):
    """The result and the subtests, after checking that both harnesses would read the same."""
    done = tool.run(*arguments, "--format", "piglit", status=(0, 1), **setup)
    *subtests, last = [json.loads(it[8:]) for it in done.stdout.splitlines() if it.startswith("PIGLIT:")]
    results = [pair for it in subtests for pair in it["subtest"].items()]
    assert done.stdout.endswith(f'\nPIGLIT: {{"result": "{last["result"]}"}}\n')
    assert done.returncode == (last["result"] == "fail") and len(dict(results)) == len(results)
    assert last["result"] == max((it for _, it in results), key=["skip", "pass", "warn", "fail"].index, default="skip")
    # deqp-runner searches each line for these forms, with the blank before the last brace.
    assert re.findall(r'PIGLIT: \{"result": "(.*)" \}', done.stdout) == [last["result"]]
    assert re.findall(r'PIGLIT: \{"subtest": *\{"(.*)" *: *"(.*)"\}\}', done.stdout) == results
    return last["result"], dict(results)


def test_one_case(tool):
    assert piglit(tool, "--case", PLAIN, "-auto", "-fbo") == ("pass", {PLAIN: "pass"})
    for gate in ([], ["--fail-on", "error"]):
        assert piglit(tool, "--case", CELL, *gate) == ("skip", {CELL: "skip"})
    assert piglit(tool, "--case", CELL, quirk="implements_stretch") == ("fail", {CELL: "fail"})
    assert piglit(tool, "--case", PLAIN, faults="vkCreateSwapchainKHR:crash") == ("fail", {PLAIN: "fail"})
    assert piglit(tool, "--case", PLAIN, DISPLAY=None) == ("fail", {PLAIN: "fail"})
    assert piglit(tool, "--case", PLAIN, drivers=[]) == ("fail", {PLAIN: "fail"})
    assert piglit(tool, "--case", CELL, faults="vkCreateSwapchainKHR:crash") == ("skip", {CELL: "skip"})
    assert piglit(tool, "--case", CELL, "--replay", FULL) == ("pass", {CELL: "pass"})
    # These are only simulated.
    assert piglit(tool, "--case", CELL, "--replay", SAMPLE_DUMP) == ("skip", {CELL: "skip"})
    assert piglit(tool, "--case", CELL, "--replay", FULL, "--picture") == ("pass", {CELL: "pass", PICTURE: "skip"})
    assert piglit(tool, "--case", PICTURE, "--replay", FULL) == ("skip", {PICTURE: "skip"})
    failing = {"faults": "vkGetPhysicalDeviceSurfaceFormats2KHR:return=-13"}
    assert piglit(tool, "--case", PLAIN, **failing) == ("warn", {PLAIN: "pass", "xcb/call-failed": "warn"})
    assert piglit(tool, "--case", PLAIN, "--fail-on", "warning", **failing)[0] == "fail"


@pytest.mark.parametrize(
    "arguments, result, subtest",
    [
        ((FULL,), "pass", CELL),
        ((SAMPLE_DUMP,), "skip", PLAIN),
        ((RELEASED / "two-gpus.json",), "pass", "gpu_1ae0_c0de/xcb/fifo/none/none/none"),
        ((RELEASED / "lavapipe25.json",), "fail", "headless/format-twin-missing"),
        ((RELEASED / "lavapipe25.json", "--case", HEADLESS_CELL), "fail", "headless/fifo/struct-not-written"),
        ((RELEASED / "lavapipe25.json", "--baseline", RELEASED / "lavapipe25.json"), "pass", "headless/fifo/plain"),
        ((RELEASED / "no-display.json", "--baseline", RELEASED / "swiftshader.json"), "fail", "baseline"),
        ((RELEASED / "display-lost.json",), "warn", "complete"),
        ((FULL, "--fail-on", "picture-mismatch"), "warn", "complete"),
    ],
    ids=lambda it: it[0].stem if isinstance(it, tuple) else None,
)
def test_a_whole_report(tool, arguments, result, subtest):
    whole, subtests = piglit(tool, "show", *arguments)
    assert whole == subtests[subtest] == result


def test_a_files_text_cannot_pass_for_a_result(tool):
    forged = 'PIGLIT: {"result": "pass" }'
    report = example(kinds=["xcb"], modes=["fifo"])
    cells(report)[CELL].update(outcome="crashed")
    report["devices"][0]["name"] = f"\n{forged}"
    report["notes"] = ["x" * 70 + f" {forged}", 'PIGLIT: {"subtest": {"a": "pass"}}']
    report["findings"] = [{"rule": f'a": "pass"}}}} {forged}', "severity": "warning", "message": forged}]
    result, subtests = piglit(tool, "show", tool.save(report))
    assert result == "fail" and list(subtests.values()).count("warn") == 1 and "a" not in subtests


def test_the_recipe_under_piglit(tool):
    harness = DRIVERS / "piglit/usr/bin"
    need((harness / "piglit").exists(), "piglit")
    absent = "xcb/fifo/one_to_one/min/min"
    assert CELL in tool.run("--list", quirk="implements_stretch").stdout.split()
    (tool.folder / "cases.txt").write_text(f"{PLAIN}\n{CELL}\n{absent}\n")
    env = tool.environment(quirk="implements_stretch", PATH=f"{harness}:{TOOL.parent}:{tool.env['PATH']}")
    script = ["sh", "-ec", recipe("piglit and deqp-runner")]
    subprocess.run(script, cwd=tool.folder, env=env, capture_output=True, check=True)
    tests = json.loads(bz2.decompress((tool.folder / "results/results.json.bz2").read_bytes()))["tests"]
    assert {name.removeprefix("vkscaleinfo@").replace(".", "/"): it["result"] for name, it in tests.items()} == {
        PLAIN: "pass",
        CELL: "fail",
        absent: "skip",
    }
