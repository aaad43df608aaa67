"""The exit status of --fail-on and --baseline: a baseline excuses the very fault that it holds, and nothing worse."""

import copy
import json

import pytest

from support import (
    EXAMPLES,
    FULL,
    RELEASED,
    cells,
    changes,
    example,
    flat,
    gate,
    junit,
    modes,
    scenarios,
    surfaces,
    with_failure,
)

FENCE = "xcb/fifo/none/none/none/fence"
ONE_MODE = ("--lifecycle", "--case", "xcb/fifo", "--timeout", 1)
CELL = "xcb/fifo/stretch/min/min"


def against(tool, old, new, *options):
    return gate(tool, "show", tool.save(new, "new.json"), "--baseline", tool.save(old, "old.json"), *options)


def gated(tool):
    return json.loads((tool.folder / "gated.json").read_text())


def reasons(tool):
    return [it["code"] for it in gated(tool)["gate"]["reasons"]]


def machine(*gpus):
    """A healthy report of these GPUs, each a device id and a type."""
    report = example(kinds=["xcb"], modes=["fifo"])
    report["devices"] = [
        {**report["devices"][0], "index": index, "name": f"Model {model}", "device_id": model, "type": kind}
        for index, (model, kind) in enumerate(gpus)
    ]
    return report


def test_a_crash_that_moves_to_another_call_is_a_regression(tool):
    arguments = ("--case", FENCE, "--baseline", "known.json")
    tool.run("--case", FENCE, "-o", "known.json", faults="vkQueuePresentKHR:crash")
    assert gate(tool, *arguments, faults="vkQueuePresentKHR:crash") == 0
    assert gate(tool, *arguments, faults="vkAcquireNextImageKHR:crash") == 1
    (change,) = gated(tool)["baseline_changes"]
    assert "vkQueuePresentKHR" in change["old"] and "vkAcquireNextImageKHR" in change["new"]
    # The first swapchain of a process is the matrix's, and the third the scenario's.
    assert gate(tool, *arguments, faults="vkCreateSwapchainKHR:crash:3") == 1


def test_so_is_a_milder_fault_in_another_call(tool):
    in_create, in_destroy, rejected = (
        tool.report("--case", "xcb/fifo/plain", faults=it)
        for it in ("vkCreateSwapchainKHR:crash", "vkDestroySwapchainKHR:crash", "vkCreateSwapchainKHR:return=-3")
    )
    assert (against(tool, in_create, rejected), against(tool, in_destroy, rejected)) == (0, 1)


def test_so_is_one_that_was_intermittent_and_now_happens_always_but_the_reverse_is_no_fix(tool):
    once = tool.report("--case", "xcb/fifo", faults="vkDestroyDevice:crash:once")
    always = tool.report("--case", "xcb/fifo", faults="vkDestroyDevice:crash")
    assert [[it["intermittent"] for it in report["findings"]] for report in (once, always)] == [[True], [False]]
    assert (against(tool, once, always), against(tool, always, once)) == (1, 0)
    assert gated(tool)["baseline_changes"] == []


def test_so_is_a_misplaced_picture_that_now_never_appears(tool):
    misplaced = tool.report("--replay", EXAMPLES / "gravity-ignored.json", "--picture", "--present-mode", "fifo")
    absent = copy.deepcopy(misplaced)
    next(it for it in cells(absent).values() if it["picture"]["verdict"] == "mismatch")["picture"].update(
        seen=None, frames=[]
    )
    assert (against(tool, absent, misplaced), against(tool, misplaced, absent)) == (0, 1)
    assert [(it["kind"], it["subject"]) for it in gated(tool)["baseline_changes"]] == [("regression", "picture")]


def test_so_is_a_fault_that_a_layer_caused_and_the_driver_now_does(tool):
    of_layer = tool.report("--case", "xcb/fifo/plain", faults="vkCreateSwapchainKHR:crash")
    of_driver = copy.deepcopy(of_layer)
    for rerun in of_driver["reruns"]:
        rerun.update(suspects=[], trials=[{"result": "again"}])
    assert against(tool, of_layer, of_driver) == 1


def test_so_is_a_known_finding_with_one_more_symptom(tool):
    reports = [example(kinds=["xcb"], modes=["fifo"]) for _ in range(2)]
    for report, twins in zip(reports, (["b8g8r8a8_srgb"], ["b8g8r8a8_srgb", "r8g8b8a8_srgb"])):
        surfaces(report)["xcb"]["unlisted_renderable_twins"] = twins
    assert (against(tool, *reports), against(tool, *reversed(reports))) == (1, 0)


def test_a_fallback_to_a_software_driver_never_passes(tool):
    hardware, software = (1, "discrete_gpu"), (2, "cpu")
    assert against(tool, machine(hardware), machine(software)) == 3 and reasons(tool) == ["other_gpu"]
    assert against(tool, machine(hardware, software), machine(software)) == 1
    assert against(tool, machine(hardware, software), machine(software), "--gpu", 0) == 1
    diff = changes(tool, tool.save(machine(hardware), "old.json"), tool.save(machine(software), "new.json"))
    assert [(it["kind"], it["new"]) for it in diff] == [("regression", "Model 2, a software driver")]


def test_an_index_passes_only_on_a_gpu_that_the_baseline_has(tool):
    first, second = (1, "discrete_gpu"), (2, "integrated_gpu")
    assert against(tool, machine(first, second), machine(second, first)) == 0
    assert against(tool, machine(first, second), machine(first, second), "--gpu", 1) == 0
    assert against(tool, machine(first, first), machine(first, first), "--gpu", 1) == 0
    assert against(tool, machine(first, second), machine(second, first), "--gpu", 0) == 0
    assert gated(tool)["gate"]["left_out"] == 41
    assert against(tool, machine(first), machine(second, first), "--gpu", 0) == 3


def test_any_comparison_of_two_gpus_says_so_in_every_format(tool):
    old, new = (tool.save(machine((it, "discrete_gpu")), f"{it}.json") for it in (1, 2))
    for command, formats, status in (
        (("show", new, "--baseline"), ("table", "markdown", "html", "junit"), 3),
        (("diff", new), ("table", "markdown"), 0),
    ):
        for name in formats:
            assert "DIFFERENT GPUS: Model " in tool.run(*command, old, "--format", name, status=status).stdout
            assert "DIFFERENT" not in tool.run(*command, new, "--format", name).stdout
        assert len(json.loads(tool.run(*command, old, "--json", status=status).stdout)["different_gpus"]) == 1


def test_an_x_server_that_dies_halfway_leaves_no_verdict(tool, own_xvfb):
    arguments = ("--all", "--surface", "xcb", "--fail-on", "error")
    assert gate(tool, *arguments, "-o", "known.json") == 0
    for options in (arguments, (*arguments, "--baseline", "known.json"), (*arguments[:3], "--baseline", "known.json")):
        server = own_xvfb()
        fault = f"vkReleaseSwapchainImagesEXT:signal=9/{server.pid}:1"
        assert gate(tool, *options, DISPLAY=server.display, faults=fault) == 3
        assert "regression" not in {it["kind"] for it in gated(tool).get("baseline_changes", [])}
        assert {it["outcome"] for it in scenarios(gated(tool)).values()} >= {"passed", "skipped"}
        assert "disturbed" in reasons(tool)


def test_validation_that_lowers_an_error_leaves_no_verdict(tool):
    report = example(kinds=["xcb"], modes=["fifo"])
    cells(report)[CELL].update(outcome="rejected", result="VK_ERROR_UNKNOWN")
    assert gate(tool, "show", tool.save(report), "--fail-on", "error") == 1
    report["validation"] = [{"device": 0, "case": CELL, "phase": "create", "severity": "error", "text": "invalid"}]
    assert gate(tool, "show", tool.save(report), "--fail-on", "error") == 3 and reasons(tool) == ["in_doubt"]
    assert against(tool, example(kinds=["xcb"], modes=["fifo"]), report, "--fail-on", "error") == 3
    assert gate(tool, "show", tool.save(report), "--fail-on", "warning") == 1


@pytest.mark.parametrize("old", ["mesa-25.2.8", "mesa-25.3.5"])
def test_a_release_that_only_fixes_faults_passes(tool, old):
    new = json.loads((RELEASED / "mesa-26.1.6.json").read_text())
    new["run"]["picture"] = False  # it has only a headless surface, to which --picture does not apply
    assert gate(tool, "show", tool.save(new), "--baseline", RELEASED / f"{old}.json") == 0
    assert "fix" in {it["kind"] for it in gated(tool)["baseline_changes"]}


@pytest.mark.parametrize(
    "fault",
    [
        "vkCreateSwapchainKHR:crash",
        "vkCreateSwapchainKHR:return=-3",
        "vkGetPhysicalDeviceSurfaceFormatsKHR:crash",
    ],
)
def test_one_new_fault_is_one_regression_however_much_it_hides(tool, fault):
    tool.run(*ONE_MODE, "-o", "known.json")
    tool.run(*ONE_MODE, "-o", "new.json", faults=fault, status=(0, 3))
    found = [it for it in changes(tool, "known.json", "new.json") if it["kind"] == "regression"]
    assert {it["cause"] for it in found} == {1} and sum(it.get("unchecked_cases", 0) for it in found) >= 8
    assert "Regressions (1)" in tool.run("diff", "known.json", "new.json", status=1).stdout
    assert gate(tool, "show", "new.json", "--baseline", "known.json", "--fail-on", "error") == 1


def test_a_warning_that_hides_cases_fails_a_baseline_at_any_level(tool):
    tool.run("--replay", FULL, "--present-mode", "fifo", "-o", "known.json")
    broken = ("--replay", tool.save(with_failure("vkCreateDevice")), "--present-mode", "fifo")
    assert gate(tool, *broken, "--baseline", "known.json", "--fail-on", "error") == 1
    (change,) = gated(tool)["baseline_changes"]
    assert (change["subject"], change["severity"]) == ("call-failed", "warning") and change["unchecked_cases"] > 40


@pytest.mark.parametrize("call", ["vkCreateXlibSurfaceKHR", "vkGetPhysicalDeviceSurfaceCapabilities2KHR"])
def test_without_a_baseline_that_holds_it_such_a_warning_leaves_no_verdict(tool, call):
    report = tool.report("--surface", "x11", "--present-mode", "fifo", faults=f"{call}:return=-3")
    report["run"]["filters"] = []  # or the surface that was named would be reason enough
    assert gate(tool, "show", tool.save(report), "--fail-on", "error") == 3 and reasons(tool) == ["hidden"]
    assert against(tool, report, report, "--fail-on", "error") == 0


def test_a_warning_that_hides_nothing_passes(tool):
    fault = "vkGetPhysicalDeviceSurfaceFormats2KHR:return=-3"
    assert gate(tool, "--surface", "xcb", "--fail-on", "error", faults=fault) == 0
    assert [it["rule"] for it in gated(tool)["findings"]] == ["call-failed"]


def test_a_gpu_that_an_interrupted_run_never_reached_is_not_gone(tool):
    first, second = (1, "discrete_gpu"), (2, "cpu")
    assert against(tool, machine(first, second), {**machine(first), "partial": True}) == 3


def test_a_confirmed_crash_on_the_only_surface_fails(tool):
    crash = {"faults": "vkGetPhysicalDeviceSurfaceFormatsKHR:crash"}
    assert gate(tool, "--surface", "xcb", "--fail-on", "error", **crash) == 1
    assert reasons(tool) == ["finding", "nothing_probed"]
    (tool.folder / "gated.json").rename(tool.folder / "known.json")
    assert gate(tool, "--surface", "xcb", "--baseline", "known.json", **crash) == 3
    assert gate(tool, "--surface", "xcb", "--fail-on", "error", DISPLAY=None) == 3


def test_show_goes_by_the_gate_that_it_is_given_and_else_tells_the_saved_one(tool):
    saved = RELEASED / "under-baseline.json"
    assert "No regressions" in tool.run("show", saved).stdout
    assert gate(tool, "show", saved, "--fail-on", "error") == 1
    table = tool.run("show", saved, "--fail-on", "error", status=1).stdout
    assert "No regressions" not in table and "\nknown " not in table
    assert junit(tool, "show", saved, "--fail-on", "error", status=1)["vkscaleinfo.run", "baseline"] == "skipped"
    assert gated(tool)["baseline_changes"] == [] and all(it["known"] for it in gated(tool)["findings"])
    assert "The gate (--fail-on error) fails: 1 error" in flat(tool.run("show", "gated.json").stdout)
    assert "gate" not in tool.report("show", saved)


def test_each_gpu_has_a_verdict(tool):
    def verdict(*arguments, **setup):
        report = tool.report(*arguments, status=(0, 3), **setup)
        tool.save(report)
        assert report["devices"][0]["verdict"]["text"] in flat(tool.run("show", "edited.json").stdout)
        return report["devices"][0]["verdict"]["scaling"]

    assert verdict("--surface", "xcb") == "not_offered"
    assert verdict("--surface", "xcb", faults="vkGetPhysicalDeviceSurfaceFormatsKHR:crash") == "unknown"
    assert verdict("--replay", FULL, "--all", "--case", CELL) == "works"
    assert verdict("--replay", FULL, "--query-only") == "untested"
    assert verdict("--replay", FULL, "--case", "xcb/fifo/plain") == "untested"
    assert verdict("--replay", EXAMPLES / "advertised-but-rejected.json") == "faulty"
    gravity_ignored = ("--replay", EXAMPLES / "gravity-ignored.json", "--picture", "--present-mode", "fifo")
    assert (verdict(*gravity_ignored), verdict(*gravity_ignored, DISPLAY=None)) == ("faulty", "untested")
    one_unanswered = example(kinds=["xcb"])
    modes(surfaces(one_unanswered)["xcb"])["fifo"].update(scaling={"status": "failed"}, attempts=[])
    assert verdict("show", tool.save(one_unanswered)) == "untested"
    in_use = example(kinds=["xcb"], modes=["fifo"])
    scenario = {"scaling": "stretch", "gravity_x": "none", "gravity_y": "none", "variant": "resize"}
    modes(surfaces(in_use)["xcb"])["fifo"]["lifecycle"] = [{**scenario, "outcome": "crashed"}]
    assert verdict("show", tool.save(in_use)) == "faulty"
