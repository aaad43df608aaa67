"""--fail-on with rule ids, and the printed commands: each fails exactly while its own fault is there."""

import json
import re
import shlex
import shutil
import subprocess

import pytest

from support import (
    EXAMPLES,
    FULL,
    LAVAPIPE,
    RELEASED,
    ROOT,
    SAMPLE_DUMP,
    TOOL,
    cells,
    example,
    flat,
    gate,
    modes,
    need,
    recipe,
    surfaces,
)

REJECTING = EXAMPLES / "advertised-but-rejected.json"
CELL = "xcb/fifo/stretch/min/min"
REJECTED = {"outcome": "rejected", "result": "VK_ERROR_UNKNOWN", "images": None}
CRASHED = {"outcome": "crashed", "result": None, "images": None}


@pytest.mark.parametrize(
    "file, fail_on, status",
    [
        (REJECTING, "advertised-but-rejected", 1),
        (REJECTING, "fifo-missing,Advertised_But_Rejected", 1),
        (REJECTING, "driver-crash,plain-swapchain-rejected,format-twin-missing", 0),
        (REJECTING, "fifo-missing,error", 1),
        # Nothing looked for these.
        (FULL, "picture-mismatch", 3),
        (FULL, "error,fence-order", 3),
        (FULL, "listed-but-rejected", 3),
        (FULL, "validation-message", 3),
        (RELEASED / "healthy.json", "fence-order,picture-mismatch,listed-but-rejected", 0),
        (SAMPLE_DUMP, "driver-crash", 3),
        (SAMPLE_DUMP, "extent-range", 0),
        # Another fault stood in the way.
        (RELEASED / "query-crash.json", "fifo-missing", 3),
        (RELEASED / "create-crash.json", "fails-in-use", 3),
        (RELEASED / "create-crash.json", "fifo-missing", 0),
        (RELEASED / "lavapipe25.json", "scaled-extent-range", 3),
        # The driver was probed without the layer, whose own rejections would so be missed.
        (RELEASED / "layer-crash.json", "plain-swapchain-rejected", 3),
        (RELEASED / "device-fails.json", "call-failed", 1),
    ],
    ids=lambda it: getattr(it, "stem", it),
)
def test_a_named_rule_fails_only_on_its_findings_and_passes_only_if_it_was_checked(tool, file, fail_on, status):
    assert gate(tool, "show", file, "--fail-on", fail_on) == status
    saved = tool.report("show", "gated.json")["gate"]
    assert saved == json.loads((tool.folder / "gated.json").read_text())["gate"]
    assert saved["fail_on"] == ("error" if "error" in fail_on else None)


def test_under_a_baseline_only_a_new_finding_of_the_rule_fails(tool):
    known = example(kinds=["xcb"])
    cells(known)[CELL].update(CRASHED)
    baseline = "--baseline", tool.save(known, "known.json"), "--fail-on", "advertised-but-rejected"
    assert gate(tool, "show", "known.json", *baseline) == 0
    cells(known)["xcb/fifo/stretch/min/max"].update(images=1)
    assert gate(tool, "show", tool.save(known), *baseline) == 0
    cells(known)["xcb/fifo/stretch/max/max"].update(REJECTED)
    assert gate(tool, "show", tool.save(known), *baseline) == 1


def options_of(finding):
    return shlex.split(finding["reproduce"].partition("vkscaleinfo ")[2])


@pytest.mark.parametrize(
    "fault, cell, others, status",
    [
        (REJECTED, REJECTED, {}, 1),
        (REJECTED, {}, REJECTED, 0),
        (REJECTED, {"images": 1}, {}, 0),
        (REJECTED, {**CRASHED, "call": "vkDestroySwapchainKHR"}, {}, 0),
        (REJECTED, CRASHED, {}, 3),
        (REJECTED, REJECTED, REJECTED, 3),
        (CRASHED, CRASHED, {}, 1),
        (CRASHED, {}, CRASHED, 0),
        (CRASHED, REJECTED, {}, 0),
        (CRASHED, {**CRASHED, "call": "vkDestroySwapchainKHR"}, {}, 0),
        (CRASHED, {**CRASHED, "signal": "SIGKILL", "signal_code": "sigkill"}, {}, 3),
        ({**CRASHED, "call": "vkDestroySwapchainKHR"}, REJECTED, {}, 3),
    ],
)
def test_a_cells_command_beside_other_faults_of_that_cell_and_of_all_others(tool, fault, cell, others, status):
    def driver(its_own, elsewhere):
        report = example(kinds=["xcb"], modes=["fifo"])
        for name, it in {**cells(report), "plain": modes(surfaces(report)["xcb"])["fifo"]["control"]}.items():
            it.update(its_own if name == CELL else elsewhere)
        return tool.save(report)

    (finding,) = tool.report("show", driver(fault, {}))["findings"]
    assert gate(tool, "show", driver(cell, others), *options_of(finding)) == status


CRASH_IN = "--fail-on", "driver-crash", "--only-in"
QUERY_CRASH = "vkGetPhysicalDeviceSurfaceFormats2KHR:crash"


@pytest.mark.parametrize(
    "faults, quirk, unrelated",
    [
        ("vkCreateInstance:return=-3", "", "vkDestroyInstance:crash"),
        ("vkCreateDevice:crash", "", QUERY_CRASH),
        ("vkDestroyInstance:abort", "", QUERY_CRASH),
        (QUERY_CRASH, "", "vkCreateSwapchainKHR:crash"),
        ("vkCreateSwapchainKHR:return=-3", "", "vkGetPhysicalDeviceSurfaceCapabilities2KHR:return=-13"),
        ("vkQueuePresentKHR:crash", "", QUERY_CRASH),
        ("vkAcquireNextImageKHR:return=-13", "", QUERY_CRASH),
        ("vkCreateSwapchainKHR:hang", "", QUERY_CRASH),
        ("", "no_array_layers", "vkCreateSwapchainKHR:crash"),
        ("", "only_counts_modes", "vkCreateSwapchainKHR:return=-3"),
    ],
)
@pytest.mark.slow
def test_a_printed_command_fails_with_its_fault_and_passes_with_another(tool, faults, quirk, unrelated):
    run = "--case", "xcb/fifo/none/none/none/present", "--timeout", 1
    report = tool.report(*run, faults=faults, quirk=quirk, status=(0, 3))
    options = options_of(report["findings"][0])
    assert gate(tool, *options, faults=f"{faults},{unrelated}", quirk=quirk) == 1
    assert gate(tool, *options, faults=unrelated) == 0
    assert json.loads((tool.folder / "gated.json").read_text())["findings"]


@pytest.mark.parametrize(
    "fault, hiding",
    [
        ("vkDestroyDevice:crash", "vkCreateSwapchainKHR:crash"),
        ("vkDestroyDevice:crash", "vkDestroySurfaceKHR:crash"),
        ("vkDestroySurfaceKHR:crash", "vkCreateSwapchainKHR:crash"),
        ("vkGetSwapchainImagesKHR:return=-13", "vkDestroySwapchainKHR:crash"),
    ],
)
def test_a_printed_command_has_no_verdict_while_another_fault_hides_its_own(tool, fault, hiding):
    options = options_of(tool.report("--case", "xcb/fifo/plain", faults=fault)["findings"][0])
    options += ["--case", "xcb/fifo/plain"]
    assert [gate(tool, *options, faults=it) for it in (fault, f"{fault},{hiding}")] == [1, 3]


def test_nothing_passes_that_the_run_never_got_to(tool):
    crash = "--case", "xcb/fifo", "--fail-on", "driver-crash"
    assert gate(tool, *crash, "--only-in", "vkQueuePresentKHR") == 3
    assert gate(tool, *crash, "--only-in", "vkDestroyDevice", "-o", "saved.json") == 0
    saved = "show", "saved.json", *crash, "--only-in"
    assert [gate(tool, *saved, it) for it in ("vkDestroyDevice", "vkDestroyInstance")] == [0, 3]
    assert gate(tool, *crash, VK_INSTANCE_LAYERS="VK_LAYER_TEST_absent") == 3
    lists = "--case", "xcb/fifo", "--fail-on", "compatible-list-omits-mode"
    assert (gate(tool, *lists), gate(tool, *lists, quirk="only_counts_modes")) == (0, 3)


def test_a_command_keeps_to_its_gpu_and_its_mode(tool):
    found = tool.report("--surface", "headless", drivers=["swiftshader", LAVAPIPE])["findings"]
    options = options_of(next(it for it in found if it["rule"] == "platform-extent"))
    tool.run(*options, drivers=[LAVAPIPE, "swiftshader"], status=1)
    assert "no GPU matches" in tool.run(*options, drivers=[LAVAPIPE], status=2).stderr

    def without_images_in(mode):
        report = example(kinds=["xcb"])
        modes(surfaces(report)["xcb"])[mode]["min_image_count"] = 0
        return tool.save(report)

    options = options_of(tool.report("show", without_images_in("fifo"))["findings"][0])
    assert [gate(tool, "show", without_images_in(it), *options) for it in ("fifo", "immediate")] == [1, 0]


def test_every_call_that_the_tool_makes_can_be_named(tool):
    steps = tool.run("--all", "--validate", "--verbose", "--present-mode", "mailbox").stderr
    calls = set(re.findall(r": (vk[A-Z]\w+)$", steps, re.MULTILINE))
    assert len(calls) > 50
    for call in calls:
        assert "--only-in " + call in flat(tool.run("show", FULL, *CRASH_IN, call, status=(0, 3)).stdout)


# What each commit plants in the layer. The sixth is the one to be found.
HISTORY = [
    {},
    {"vkDestroyDevice": "std::abort();"},
    {},
    {"vkCreateDevice": "return VK_ERROR_INITIALIZATION_FAILED;"},
    {"vkCreateDevice": ""},
    {"vkCreateSwapchainKHR": "if (info->presentMode == VK_PRESENT_MODE_MAILBOX_KHR) std::abort();"},
    {},
    {},
]
MANIFEST = {
    "name": "VK_LAYER_TEST_bisected",
    "type": "GLOBAL",
    "description": "Changes with each commit",
    "library_path": "./build/layer.so",
    "api_version": "1.4.0",
    "implementation_version": "1",
    "functions": {"vkGetInstanceProcAddr": "find_instance_function", "vkGetDeviceProcAddr": "find_device_function"},
}


def test_the_recipe_finds_the_commit_beside_an_unrelated_crash_and_skips_one_without_a_verdict(tool):
    need(shutil.which("git") and shutil.which("ninja"), "git or ninja")
    source = tool.folder / "source"
    (source / "build").mkdir(parents=True)
    env = tool.environment(VK_ADD_LAYER_PATH=str(source), VK_INSTANCE_LAYERS=MANIFEST["name"])
    env["PATH"] = f"{TOOL.parent}:{env['PATH']}"

    def sh(script):
        return subprocess.run(["sh", "-ec", script], cwd=source, env=env, capture_output=True, text=True, check=True)

    (source / "layer.json").write_text(json.dumps({"file_format_version": "1.1.0", "layer": MANIFEST}))
    (source / "build/build.ninja").write_text(
        "rule compile\n  command = g++ -std=c++20 -shared -fPIC $in -o $out\nbuild layer.so: compile ../layer.cpp\n"
    )
    sh("git init -q && git config user.name test && git config user.email test@example.invalid")
    planted = {}
    for number, change in enumerate(HISTORY):
        planted.update(change)
        code = (ROOT / "tests/helpers/bisected_layer.cpp").read_text()
        (source / "layer.cpp").write_text(re.sub(r"// In (\w+)\.", lambda it: planted.get(it[1], ""), code))
        sh(f"git add layer.* && git commit -q --allow-empty -m 'commit {number}' && git tag c{number}")

    found = json.loads(sh("ninja -C build >&2 && vkscaleinfo --surface xcb --json").stdout)["findings"]
    assert {(it["rule"], it["call"]) for it in found} == {
        ("driver-crash", "vkDestroyDevice"),
        ("driver-crash", "vkCreateSwapchainKHR"),
    }
    command = next(it["reproduce"] for it in found if it["call"] == "vkCreateSwapchainKHR")
    script, count = re.subn(r"^vkscaleinfo .*$", lambda _: command, recipe("Bisecting"), flags=re.MULTILINE)
    assert count == 1
    assert "commit 5" in sh(script.replace("BAD GOOD", "c7 c0")).stdout.split("is the first bad commit")[1]
    assert re.findall(r"^# skip: \[\w+\] (.*)", sh("git bisect log").stdout, re.MULTILINE) == ["commit 3"]
