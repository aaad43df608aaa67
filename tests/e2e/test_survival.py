"""Any call may fail, crash or hang, and so may the display server; the report is whole all the same."""

import json
import re
import resource
import signal
import subprocess

import pytest
from Xlib.display import Display

from support import (
    FULL,
    REPORT_SCHEMA,
    TOOL,
    cells,
    example,
    findings,
    modes,
    outcomes,
    rules,
    statuses,
    surfaces,
    wait_until,
)

ONE_MODE = ("--case", "xcb/fifo", "--picture")
# Loader functions, which no layer sees.
OUT_OF_REACH = {
    "vkEnumerateInstanceVersion",
    "vkEnumerateInstanceLayerProperties",
    "vkEnumerateInstanceExtensionProperties",
    "vkEnumerateDeviceLayerProperties",
}


def calls_of_a_run(tool):
    calls = set(re.findall(r": (vk\w+)$", tool.run(*ONE_MODE, "-v").stderr, re.MULTILINE)) - OUT_OF_REACH
    assert {"vkCreateInstance", "vkQueuePresentKHR", "vkDestroyInstance"} <= calls and len(calls) > 35
    return sorted(calls)


@pytest.mark.slow
def test_a_crash_in_any_call_is_named(tool):
    for call in calls_of_a_run(tool):
        report = tool.report(*ONE_MODE, faults=f"{call}:crash", status=(0, 3), NODEVICE_SELECT="1")
        assert not report["partial"] and rules(report) == {"driver-crash"}, call
        assert any(it["message"] == f"{call} crashed (SIGSEGV)" for it in report["findings"]), call


@pytest.mark.parametrize("code, name", [(-1, "VK_ERROR_OUT_OF_HOST_MEMORY"), (-4, "VK_ERROR_DEVICE_LOST")])
@pytest.mark.sanitized
@pytest.mark.slow
def test_an_error_from_any_call_is_named(tool, code, name):
    returns_nothing = re.compile(
        "Destroy|Free|Cmd|GetDeviceQueue|Requirements|"
        "Device(Features2|Properties2?)$|(Family|Memory|DeviceFormat)Properties"
    )
    for call in calls_of_a_run(tool):
        if not returns_nothing.search(call):
            report = tool.report(*ONE_MODE, faults=f"{call}:return={code}", status=(0, 3), NODEVICE_SELECT="1")
            assert not report["partial"] and any(name in it["seen"] for it in report["findings"]), call
            assert not rules(report) & {"driver-crash", "driver-hang", "picture-mismatch"}, call


@pytest.mark.parametrize(
    "call",
    [
        "vkCreateInstance",
        "vkGetPhysicalDeviceFeatures2",
        "vkCreateDevice",
        "vkQueuePresentKHR",
        "vkDestroySurfaceKHR",
        "vkDestroyInstance",
    ],
)
@pytest.mark.slow
def test_a_hang_at_any_stage_is_named(tool, call):
    report = tool.report(*ONE_MODE, "--timeout", 1.5, faults=f"{call}:hang", status=(0, 3))
    assert {it["message"] for it in report["findings"]} == {f"{call} did not return in time"} and not report["partial"]


@pytest.mark.parametrize("action, ending", [("abort", "SIGABRT"), ("exit", "exit status 0"), ("throw", "SIGABRT")])
def test_other_ways_to_die(tool, action, ending):
    report = tool.report("--surface", "xcb,wayland", faults=f"vkCreateWaylandSurfaceKHR:{action}")
    assert statuses(report) == {"xcb": "probed", "wayland": "crashed"}
    assert report["failures"][0]["signal"] == ending


def test_an_optional_query_costs_only_its_own_answer(tool):
    report = tool.report("--surface", "xcb", faults="vkGetPhysicalDeviceSurfaceFormats2KHR:crash")
    assert outcomes(report) == {"created"} and "formats_2khr" not in surfaces(report)["xcb"]


def test_a_damaged_chain_is_noticed(tool):
    assert findings(tool.report("--surface", "xcb", quirk="damaged_chain")) == {("chain-damaged", "xcb")}


@pytest.mark.sanitized
def test_with_one_of_160_cells_crashing_and_one_hanging_the_other_158_are_created(tool):
    recorded, crashing, hanging = (
        example(kinds=["xcb"]),
        "xcb/fifo/stretch/min/max",
        "xcb/immediate/one_to_one/none/none",
    )
    cells(recorded)[crashing]["outcome"] = "crashed"
    cells(recorded)[hanging]["outcome"] = "timed_out"
    report = tool.report("--replay", tool.save(recorded), "--timeout", 2)
    assert (report["summary"]["attempts"], report["summary"]["created"]) == (160, 158)
    assert findings(report) == {("driver-crash", crashing), ("driver-hang", hanging)}
    lost = cells(report)[crashing]
    assert (lost["call"], lost["signal"], lost["create_info"]["min_image_count"]) == (
        "vkCreateSwapchainKHR",
        "SIGSEGV",
        4,
    )


@pytest.mark.sanitized
def test_a_lost_device_costs_one_cell_and_brings_a_new_worker(tool):
    recorded, name = example(kinds=["xcb"], modes=["fifo"]), "xcb/fifo/stretch/min/min"
    cells(recorded)[name].update(outcome="rejected", result="VK_ERROR_DEVICE_LOST")
    done = tool.run("--replay", tool.save(recorded), "--json", "-v")
    report = json.loads(done.stdout)
    assert findings(report) == {("device-lost", name)} and report["summary"]["created"] == 39
    assert done.stderr.count("vkCreateInstance") == 2


@pytest.mark.parametrize("code", [-1000000000, -1000001004, -2], ids=["surface lost", "out of date", "out of memory"])
def test_a_failure_that_may_pass_gets_a_second_try(tool, code):
    report = tool.report("--surface", "wayland", faults=f"vkCreateSwapchainKHR:return={code}:2")
    assert outcomes(report) == {"created"} and report["findings"] == []


def test_after_three_timeouts_the_rest_of_that_surface_is_skipped(tool):
    recorded = example(kinds=["xcb", "wayland"])
    for name, attempt in cells(recorded).items():
        attempt["outcome"] = "timed_out" if name.startswith("xcb") else "created"
    report = tool.report("--replay", tool.save(recorded), "--timeout", 1.5)
    assert [report["summary"][key] for key in ("timed_out", "skipped", "created")] == [3, 157, 80]
    assert {it["reason"] for it in cells(report).values() if it["outcome"] == "skipped"} == {
        "three calls on this surface timed out"
    }


@pytest.mark.slow
def test_queries_that_hang_count_towards_the_three(tool):
    report = tool.report("--surface", "xcb", "--timeout", 1.5, faults="vkGetPhysicalDeviceSurfaceCapabilities2KHR:hang")
    assert len(report["failures"]) == 3 and outcomes(report) == {"skipped"}
    assert surfaces(report)["xcb"]["capabilities"]["min_image_count"] == 3


@pytest.mark.parametrize("call", ["vkGetPhysicalDeviceSurfaceFormatsKHR", "vkCreateSwapchainKHR", "vkQueuePresentKHR"])
@pytest.mark.parametrize("number", [signal.SIGKILL, signal.SIGSTOP, signal.SIGHUP])  # the last starts it afresh
@pytest.mark.slow
def test_a_dead_or_frozen_x_server_is_not_held_against_the_driver(tool, own_xvfb, call, number):
    server = own_xvfb()
    report = tool.report(
        "--surface",
        "xcb,xlib,wayland",
        "--picture",
        "--timeout",
        1.5,
        DISPLAY=server.display,
        faults=f"{call}:signal={int(number)}/{server.pid}:1",
    )
    assert "display-lost" in rules(report) and report["summary"]["errors"] == 0 and not report["partial"]
    assert {it["outcome"] for name, it in cells(report).items() if name.startswith("wayland")} == {"created"}


def test_nor_is_one_that_freezes_in_the_last_cell(tool, own_xvfb):
    server = own_xvfb()
    report = tool.report(
        "--case",
        "xlib/fifo/none/none/none",
        "--timeout",
        1.5,
        DISPLAY=server.display,
        faults=f"vkCreateSwapchainKHR:signal={int(signal.SIGSTOP)}/{server.pid}:2",
    )
    assert "display-lost" in rules(report) and report["summary"]["errors"] == 0


def test_a_dead_compositor_is_not_held_against_the_driver(tool, own_weston):
    server = own_weston()
    report = tool.report(
        "--replay",
        FULL,
        "--surface",
        "wayland,headless",
        **server.variables,
        faults=f"vkCreateSwapchainKHR:signal=9/{server.pid}:5",
    )
    assert "display-lost" in rules(report) and report["summary"]["errors"] == 0
    assert {it["outcome"] for name, it in cells(report).items() if name.startswith("headless")} == {"created"}


def start_stuck(tool, *arguments, **setup):
    """Returns once the worker hangs in its third swapchain, with a child of its own."""
    process = tool.start(
        *arguments, "--timeout", 600, faults="vkCreateSwapchainKHR:spawn:3,vkCreateSwapchainKHR:hang:3", **setup
    )
    wait_until(lambda: len(tool.processes()) == 3)
    return process


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
@pytest.mark.sanitized
def test_an_interrupt_writes_the_partial_report(tool, number):
    process = start_stuck(tool, "-o", "partial.json")
    process.send_signal(number)
    table, _ = process.communicate(timeout=30)
    report = json.loads((tool.folder / "partial.json").read_text())
    REPORT_SCHEMA.validate(report)
    assert process.returncode == -number and table.startswith("PARTIAL") and report["partial"]
    assert modes(surfaces(report)["xcb"])["immediate"]["control"]["outcome"] == "created"
    assert outcomes(report) == {"created", "skipped"} and report["findings"] == []
    wait_until(lambda: not tool.processes())


def test_nothing_outlives_a_killed_parent(tool, own_xvfb):
    server = own_xvfb()
    root = Display(server.display).screen().root
    process = start_stuck(tool, "-o", "never.json", DISPLAY=server.display)
    assert root.query_tree().children
    process.kill()
    process.communicate(timeout=30)
    wait_until(lambda: not tool.processes() and not root.query_tree().children)
    assert [path.name for path in tool.folder.iterdir() if path.is_file()] == []


def test_a_crashing_worker_cannot_dump_core(tool):
    def allow_cores():
        resource.setrlimit(resource.RLIMIT_CORE, (resource.getrlimit(resource.RLIMIT_CORE)[1],) * 2)

    env = tool.environment(faults="vkCreateSwapchainKHR:hang")
    with subprocess.Popen(
        [TOOL, "-v"],
        env=env,
        cwd=tool.folder,
        preexec_fn=allow_cores,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.PIPE,
        text=True,
    ) as process:
        next(line for line in process.stderr if "vkCreateSwapchainKHR" in line)
        (worker,) = set(tool.processes()) - {process.pid}
        limits = resource.prlimit(worker, resource.RLIMIT_CORE)
        process.kill()
    assert limits in ((0, 0), (1, 1))


def test_a_crash_is_named_without_shared_memory(tool):
    done = subprocess.run(
        [TOOL, "--case", "xcb/fifo/plain", "--json"],
        env=tool.environment(faults="vkCreateSwapchainKHR:crash"),
        # Shared memory is a file, and cannot grow under this limit.
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (0, 0)),
        capture_output=True,
        timeout=60,
    )
    found = json.loads(done.stdout)["findings"]
    assert [(it["case"], it["message"]) for it in found] == [
        ("xcb/fifo/plain", "vkCreateSwapchainKHR crashed (SIGSEGV); a low limit on this process may be the cause")
    ]


@pytest.mark.sanitized
def test_a_driver_that_writes_into_the_workers_channel_costs_that_call(tool):
    report = tool.report("--surface", "xcb", faults="vkGetSwapchainImagesKHR:scribble:once")
    (finding,) = report["findings"]
    assert "wrote over the worker's own channel" in finding["message"] and finding["call"] == "vkGetSwapchainImagesKHR"
    assert outcomes(report) == {"created"}
