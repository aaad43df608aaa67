"""Drivers that are newer than Debian's. scripts/test-newest installs them, and runs only this file."""

import pytest

from support import ROOT, flat, need, scenarios, statuses, surfaces

CONDA = ROOT / "build/conda"


def mesa(version):
    found = list((CONDA / f"mesa-{version}/share/vulkan/icd.d").glob("lvp_icd*.json"))
    need(found, f"Mesa {version}", script="scripts/test-newest")
    return {"drivers": [], "VK_DRIVER_FILES": str(found[0])}


@pytest.fixture
def newest():
    prefix = CONDA / "mesa-26.2.3"
    return {**mesa("26.2.3"), "VK_LAYER_PATH": str(prefix / "share/vulkan/explicit_layer.d")}


def test_the_newest_driver_has_one_known_fault_under_a_validation_layer_that_is_older(tool, newest):
    libraries = str(CONDA / "mesa-26.2.3/lib")
    report = tool.report("--all", "--validate", **newest, LD_LIBRARY_PATH=libraries)
    assert report["system"]["loader_version"] == "1.4.357" and "26.2.3" in report["devices"][0]["driver_info"]
    assert statuses(report) == {"xcb": "probed", "xlib": "probed", "headless": "probed"}
    assert {(it["rule"], it["case"].split("/")[0], "upstream" in it) for it in report["findings"]} == {
        ("acquire-fails-wrongly", "headless", True)
    }
    assert report["validation"] == []
    assert ["validation layer is older than the driver" in it for it in report["notes"]] == [True]
    # This driver forbids the deferred flag.
    assert {it["variant"] for it in scenarios(report).values() if it["outcome"] == "skipped"} == {"deferred"}


@pytest.mark.parametrize(
    "version, expected",
    [
        (
            "25.2.8",
            {
                ("format-twin-missing", "vkGetPhysicalDeviceSurfaceFormatsKHR"),
                ("struct-not-written", "vkGetPhysicalDeviceSurfaceCapabilities2KHR"),
                ("acquire-fails-wrongly", "vkAcquireNextImageKHR"),
                ("driver-crash", "vkReleaseSwapchainImagesKHR"),
            },
        ),
        (
            "25.3.5",
            {("format-twin-missing", "vkGetPhysicalDeviceSurfaceFormatsKHR"), ("driver-crash", "vkCreateSwapchainKHR")},
        ),
    ],
)
def test_each_finding_of_an_older_driver_is_known_upstream(tool, version, expected):
    found = tool.report("--all", **mesa(version))["findings"]
    assert {(it["rule"], it["call"]) for it in found} == expected
    assert all("upstream" in it and it["case"].startswith("headless") for it in found)


def test_a_real_crash_names_the_drivers_library(tool):
    arguments = ("--case", "headless/fifo/plain", "-o", "report.json")
    assert "crashed (SIGSEGV) in libvulkan_lvp.so" in flat(tool.run(*arguments, **mesa("25.3.5")).stdout)


def test_the_masks_of_the_newest_driver_are_shown(tool, newest):
    report = tool.report("--query-only", "--surface", "xcb", **newest, LD_LIBRARY_PATH=str(CONDA / "mesa-26.2.3/lib"))
    masks = {it["name"]: it["bits"] for it in surfaces(report)["xcb"]["extension_masks"]}
    # This driver adds its bit to whatever the struct held, so any other would be ours.
    assert masks["swapchainSupportedFlags"] == ["multisampled_render_to_single_sampled"]


def test_the_replay_layer_works_over_the_newest_driver_and_loader(tool, newest):
    arguments = ("--replay", ROOT / "examples/full-scaling.json", "--all", "--validate", "--case", "xcb/fifo")
    report = tool.report(*arguments, **newest, LD_LIBRARY_PATH=str(CONDA / "mesa-26.2.3/lib"))
    # This driver has no Wayland, so the recording's wayland surface is replayed on xcb too.
    assert report["findings"] == [] and report["summary"]["created"] == 2 * 40
    assert report["summary"]["lifecycle"]["passed"] == 2 * 32
