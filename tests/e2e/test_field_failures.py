"""Sixteen ways in which probes have gone wrong on users' machines."""

import json
import xml.dom.minidom

import pytest

from support import (
    BUILD,
    EXAMPLES,
    LAVAPIPE,
    cells,
    example,
    flat,
    findings,
    manifest,
    modes,
    outcomes,
    rules,
    statuses,
    surfaces,
    with_failure,
)

WINDOWS = ("--surface", "xcb,xlib,wayland")


def test_01_a_method_is_advertised_and_creation_fails(tool):
    report = tool.report("--replay", EXAMPLES / "advertised-but-rejected.json", "--present-mode", "fifo")
    assert findings(report) == {("advertised-but-rejected", name) for name in cells(report) if "aspect" in name}
    assert len(report["findings"]) == 10
    attempt = cells(report)["win32/fifo/aspect_ratio_stretch/min/max"]
    assert attempt["result"] == "VK_ERROR_INITIALIZATION_FAILED" and attempt["create_info"]["min_image_count"] == 2
    assert "VK_ERROR_INITIALIZATION_FAILED for 200x120" in report["findings"][0]["seen"]


@pytest.mark.pinned
@pytest.mark.parametrize("new_loader", [False, True])
def test_02_only_another_driver_has_the_instance_extension(tool, new_loader):
    report = tool.report(
        "--gpu", "llvmpipe", "--surface", "xcb", drivers=["lavapipe22", "swiftshader"], new_loader=new_loader
    )
    assert {it["scaling"]["status"] for it in surfaces(report)["xcb"]["present_modes"]} == {"no_extension"}
    assert report["findings"] == []


@pytest.mark.pinned
def test_02_not_written_only_if_the_device_extension_is_claimed(tool):
    report = tool.report(
        "--gpu", "llvmpipe", "--surface", "xcb", drivers=["lavapipe22", "swiftshader"], quirk="claims_extension"
    )
    assert {it["scaling"]["status"] for it in surfaces(report)["xcb"]["present_modes"]} == {"not_written"}


def test_03_zero_scaled_extents_beside_a_zero_mask(tool):
    recorded, zero = example(kinds=["xcb"]), {"width": 0, "height": 0}
    for mode in surfaces(recorded)["xcb"]["present_modes"]:
        mode["scaling"].update(methods=[], gravity_x=[], gravity_y=[], min_extent=zero, max_extent=zero)
    report = tool.report("--replay", tool.save(recorded))
    assert modes(surfaces(report)["xcb"])["fifo"]["scaling"]["max_extent"] == zero
    assert report["findings"] == []


@pytest.mark.pinned
def test_04_a_headless_surface_crashes_the_query_on_another_drivers_gpu(tool):
    report = tool.report(drivers=["lavapipe22", "swiftshader"])
    lavapipe = next(it["index"] for it in report["devices"] if "llvmpipe" in it["name"])
    assert statuses(report, lavapipe) == {"xcb": "probed", "xlib": "probed", "wayland": "probed", "headless": "crashed"}
    assert "loaders before" in flat(tool.run("show", tool.save(report)).stdout).split("headless crashed: ")[1][:200]
    assert {"xcb": "probed", "wayland": "probed", "headless": "probed"}.items() <= statuses(
        report, 1 - lavapipe
    ).items()
    assert outcomes(report, 0) == outcomes(report, 1) == {"created"} and not report["partial"]
    assert {it["severity"] for it in report["findings"] if it["rule"] == "driver-crash"} == {"warning"}


def test_04_the_loader_is_not_blamed_for_a_kind_that_the_driver_has(tool):
    report = tool.report(
        "--surface",
        "xcb",
        drivers=[LAVAPIPE, "swiftshader"],
        status=3,
        faults="vkGetPhysicalDeviceSurfaceSupportKHR:crash",
    )
    assert [(it["rule"], it["severity"]) for it in report["findings"]] == [("driver-crash", "error")] * 2


def test_05_the_support_query_crashes(tool):
    report = tool.report(*WINDOWS, faults="vkGetPhysicalDeviceSurfaceSupportKHR:crash:2")
    assert statuses(report) == {"xcb": "probed", "xlib": "crashed", "wayland": "probed"}
    assert surfaces(report)["xlib"]["reason"] == "vkGetPhysicalDeviceSurfaceSupportKHR crashed (SIGSEGV)"
    assert findings(report) == {("driver-crash", "xlib")}


def test_06_the_support_query_returns_extension_not_present(tool):
    report = tool.report(*WINDOWS, faults="vkGetPhysicalDeviceSurfaceSupportKHR:return=-7:3")
    assert statuses(report) == {"xcb": "probed", "xlib": "probed", "wayland": "cannot_present"}
    assert "VK_ERROR_EXTENSION_NOT_PRESENT" in surfaces(report)["wayland"]["reason"]
    assert report["findings"] == []


@pytest.mark.parametrize("query", ["Formats", "PresentModes"])
@pytest.mark.parametrize("code, name", [(-1000000000, "VK_ERROR_SURFACE_LOST_KHR"), (-13, "VK_ERROR_UNKNOWN")])
def test_07_a_list_query_fails(tool, query, code, name):
    report = tool.report(
        "--surface",
        "wayland",
        drivers=[LAVAPIPE, "swiftshader"],
        faults=f"vkGetPhysicalDeviceSurface{query}KHR:return={code}:1",
    )
    assert (statuses(report, 0), statuses(report, 1)) == ({"wayland": "failed"}, {"wayland": "probed"})
    assert name in surfaces(report)["wayland"]["reason"] and outcomes(report, 1) == {"created"}


def test_08_support_is_true_yet_a_plain_swapchain_fails(tool):
    report = tool.report(
        "--replay", EXAMPLES / "full-scaling.json", "--case", "xcb/fifo", faults="vkCreateSwapchainKHR:return=-3"
    )
    assert [(it["rule"], it["case"]) for it in report["findings"]] == [("plain-swapchain-rejected", "xcb/fifo/plain")]


def test_09_a_query_hangs(tool):
    report = tool.report(*WINDOWS, "--timeout", 2, faults="vkGetPhysicalDeviceSurfaceSupportKHR:hang:2")
    assert statuses(report) == {"xcb": "probed", "xlib": "timed_out", "wayland": "probed"}
    assert findings(report) == {("driver-hang", "xlib")}


def test_10_display_names_no_server(tool):
    # The "unix/" form never falls back to TCP.
    report = tool.report(*WINDOWS, DISPLAY="unix/:9876")
    assert statuses(report) == {"wayland": "probed"}
    assert surfaces(report)["xcb"]["reason"] == "no X server answers at DISPLAY"
    assert report["findings"] == []


@pytest.mark.parametrize(
    "way, rule", [("crash", "driver-crash"), ("hang", "driver-hang"), ("fail", "driver-hides-gpus")]
)
@pytest.mark.slow
def test_11_one_bad_driver_hides_every_gpu(tool, way, rule):
    icd = {
        "file_format_version": "1.0.0",
        "ICD": {"library_path": str(BUILD / "faults/broken_driver.so"), "api_version": "1.0.0"},
    }
    files = f"{manifest(LAVAPIPE)}:{tool.save(icd, 'bad_icd.json')}:{manifest('swiftshader')}"
    report = tool.report("--surface", "xcb", "--timeout", 2, VK_DRIVER_FILES=files, BROKEN_DRIVER=way)
    assert [(it["index"], it["name"].split()[0]) for it in report["devices"]] == [(0, "llvmpipe"), (1, "SwiftShader")]
    assert outcomes(report, 0) == outcomes(report, 1) == {"created"}
    assert [(it["rule"], "bad_icd.json" in it["message"]) for it in report["findings"]] == [(rule, True)]
    assert tool.report("--surface", "xcb", VK_DRIVER_FILES=files, BROKEN_DRIVER="empty")["findings"] == []


def test_11_no_driver_is_named_for_what_a_layer_does_to_all(tool):
    stale = tool.save(
        {"file_format_version": "1.0.0", "ICD": {"library_path": "/nonexistent.so", "api_version": "1.0.0"}}
    )
    files = f"{manifest(LAVAPIPE)}:{manifest('swiftshader')}:{stale}"
    for action, message in (("crash", "crashed (SIGSEGV)"), ("return=-3", "returned VK_ERROR_INITIALIZATION_FAILED")):
        report = tool.report("--surface", "xcb", VK_DRIVER_FILES=files, faults=f"vkCreateInstance:{action}")
        not_loaded, fault = report["findings"]
        assert not_loaded["rule"] == "driver-not-loaded" and fault["message"] == f"vkCreateInstance {message}"
        assert fault["origin"] == "layer" and len(report["devices"]) == 2


def test_12_a_layer_makes_device_creation_fail(tool):
    report = tool.report(*WINDOWS, faults="vkCreateDevice:return=-3")
    assert set(statuses(report).values()) == {"probed"} and outcomes(report) == {"created"}
    assert [(it["layers"], it["severity"]) for it in report["findings"]] == [
        (["VK_LAYER_VKSCALEINFO_faults"], "warning")
    ]


def test_12_if_it_is_the_driver_the_queries_are_still_reported(tool):
    report = tool.report(*WINDOWS, "--replay", tool.save(with_failure("vkCreateDevice")))
    assert set(statuses(report).values()) == {"probed"} and outcomes(report) == {"skipped"}
    assert all("vkCreateDevice" in it["reason"] for it in cells(report).values())
    assert [(it["rule"], it["origin"]) for it in report["findings"]] == [("call-failed", "driver")]


def test_13_junk_in_a_drivers_strings(tool):
    table = tool.run("--surface", "xcb", *"-o r.json -o r.xml -o r.md -o r.html".split(), quirk="junk_name").stdout
    name = json.loads((tool.folder / "r.json").read_text())["devices"][0]["name"]
    assert name.startswith("bad\n\x1b[31m\\xff\\xfe<script>") and name.endswith("xxx")
    xml.dom.minidom.parse(str(tool.folder / "r.xml"))
    assert "bad\\n\\x1b[31m" in table and "\x1b" not in table
    for ending in ("md", "html", "xml"):
        text = (tool.folder / f"r.{ending}").read_text(encoding="utf-8")
        assert "&lt;script&gt;" in text and not any(bad in text for bad in ("<script", "\x1b", "\u202e"))


def test_14_a_layer_prints_to_standard_output(tool):
    quiet = tool.run("--json", faults="vkCreateInstance:print,vkCreateSwapchainKHR:print")
    assert json.loads(quiet.stdout)["devices"] and quiet.stderr == ""
    verbose = tool.run("--json", "-v", faults="vkCreateInstance:print,vkCreateSwapchainKHR:print")
    assert verbose.stdout == quiet.stdout
    assert (
        "noise \\x1b[31mfrom a layer" in verbose.stderr
        and "GPU 0 xcb/fifo/plain: vkCreateSwapchainKHR" in verbose.stderr
    )


@pytest.mark.parametrize(
    "quirk, outcome", [("resized_window", "created"), ("resized_mid_query", "created"), ("restless_window", "skipped")]
)
def test_15_the_window_changes_size(tool, quirk, outcome):
    report = tool.report("--surface", "xcb", quirk=quirk)
    assert outcomes(report) == {outcome} and report["findings"] == []
    assert all(it["extent"] == {"width": 301, "height": 200} for it in cells(report).values() if outcome == "created")


def test_16_a_swapchain_has_no_images(tool):
    report = tool.report("--case", "xcb/fifo/plain", quirk="no_images")
    assert rules(report) == {"too-few-images"} and report["findings"][0]["seen"] == "0 images"
