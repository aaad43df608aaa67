"""Drivers that are newer than Debian's. scripts/test-newest installs them, and runs only this file."""

import pytest

from support import ROOT, need, scenarios, statuses

CONDA = ROOT / "build/conda"


def mesa(version):
    found = list((CONDA / f"mesa-{version}/share/vulkan/icd.d").glob("lvp_icd*.json"))
    need(found, f"Mesa {version}", script="scripts/test-newest")
    return {"drivers": [], "VK_DRIVER_FILES": str(found[0])}


@pytest.fixture
def newest():
    prefix = CONDA / "mesa-26.2.3"
    return {**mesa("26.2.3"), "VK_LAYER_PATH": str(prefix / "share/vulkan/explicit_layer.d")}


def test_the_newest_driver_has_no_finding_under_a_validation_layer_that_is_older(tool, newest):
    libraries = str(CONDA / "mesa-26.2.3/lib")
    report = tool.report("--all", "--validate", "--fail-on", "warning", **newest, LD_LIBRARY_PATH=libraries)
    assert report["system"]["loader_version"] == "1.4.357" and "26.2.3" in report["devices"][0]["driver_info"]
    assert statuses(report) == {"xcb": "probed", "xlib": "probed", "headless": "probed"}
    assert report["findings"] == [] and report["validation"] == []
    assert ["validation layer is older than the driver" in it for it in report["notes"]] == [True]
    # This driver forbids the deferred flag.
    assert {it["variant"] for it in scenarios(report).values() if it["outcome"] != "passed"} == {"deferred"}


@pytest.mark.parametrize(
    "version, expected",
    [
        (
            "25.2.8",
            {
                ("format-twin-missing", "vkGetPhysicalDeviceSurfaceFormatsKHR"),
                ("struct-not-written", "vkGetPhysicalDeviceSurfaceCapabilities2KHR"),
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


def test_the_replay_layer_works_over_the_newest_driver_and_loader(tool, newest):
    arguments = ("--replay", ROOT / "examples/full-scaling.json", "--all", "--validate", "--case", "xcb/fifo")
    report = tool.report(*arguments, **newest, LD_LIBRARY_PATH=str(CONDA / "mesa-26.2.3/lib"))
    # This driver has no Wayland, so the recording's wayland surface is replayed on xcb too.
    assert report["findings"] == [] and report["summary"]["created"] == 2 * 40
    assert report["summary"]["lifecycle"]["passed"] == 2 * 32
