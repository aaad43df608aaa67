"""Real drivers give the values that were measured on them independently."""

import getpass
import socket

import pytest
from Xlib import X
from Xlib.display import Display

from support import DRIVERS, LAVAPIPE, cells, findings, modes, need, outcomes, rules, statuses, surfaces

X11_MODES = {"immediate", "mailbox", "fifo", "fifo_relaxed"}
WINDOW = {"width": 256, "height": 256}


def offers_nothing(mode):
    scaling = mode["scaling"]
    return scaling["status"] == "reported" and scaling["methods"] + scaling["gravity_x"] + scaling["gravity_y"] == []


@pytest.mark.pinned
def test_lavapipe22_has_no_extension_and_no_finding(tool):
    report = tool.report(drivers=["lavapipe22"])
    assert statuses(report) == {"xcb": "probed", "xlib": "probed", "wayland": "probed"}
    assert set(surfaces(report)) == {"xcb", "xlib", "wayland", "headless", "display", "win32", "metal"}
    assert all(it["reason"] for it in surfaces(report).values() if it["status"] != "probed")
    for kind in ("xcb", "xlib"):
        assert set(modes(surfaces(report)[kind])) == X11_MODES
        for mode in surfaces(report)[kind]["present_modes"]:
            assert mode["scaling"]["status"] == "no_extension"
            assert len(mode["attempts"]) == 1
    assert outcomes(report) == {"created"}
    assert report["findings"] == []


def test_recent_lavapipe_on_x11_and_wayland(tool):
    report = tool.report("--surface", "xcb,xlib,wayland")
    for kind in ("xcb", "xlib"):
        assert set(modes(surfaces(report)[kind])) == X11_MODES
        for name, mode in modes(surfaces(report)[kind]).items():
            assert offers_nothing(mode)
            assert mode["scaling"]["min_extent"] == mode["scaling"]["max_extent"] == WINDOW
            assert set(mode["compatible_modes"]) == X11_MODES
            assert mode["min_image_count"] == (4 if name == "mailbox" else 3)
    wayland_modes = set(modes(surfaces(report)["wayland"]))
    assert wayland_modes - {"immediate"} == {"mailbox", "fifo"}  # immediate comes with a Weston that allows tearing
    for mode in surfaces(report)["wayland"]["present_modes"]:
        assert offers_nothing(mode)
        assert set(mode["compatible_modes"]) == wayland_modes
        assert (mode["scaling"]["min_extent"]["width"], mode["scaling"]["max_extent"]["width"]) == (1, 16384)
        assert mode["control"]["outcome"] == "created"
    assert outcomes(report) == {"created"}
    assert report["findings"] == []


def test_only_lavapipe25_leaves_its_headless_structs_unwritten(tool):
    need(LAVAPIPE >= "lavapipe25", "a lavapipe whose headless surface has been measured")
    report = tool.report("--surface", "headless")
    unwritten = {case for rule, case in findings(report) if rule == "struct-not-written"}
    assert unwritten == ({"headless/mailbox", "headless/fifo"} if LAVAPIPE == "lavapipe25" else set())
    for mode in surfaces(report)["headless"]["present_modes"]:
        assert (mode["scaling"]["status"] == "not_written") == (mode["compatible_modes"] is None) == bool(unwritten)
    assert outcomes(report) == {"created"}
    tool.run("--surface", "headless", "--fail-on", "error", status=1 if report["findings"] else 0)


@pytest.mark.parametrize("new_loader", [False, True])
def test_swiftshader(tool, new_loader):
    report = tool.report(drivers=["swiftshader"], new_loader=new_loader)
    assert statuses(report) == {"xcb": "probed", "wayland": "probed", "headless": "probed"}
    for kind in statuses(report):
        assert set(modes(surfaces(report)[kind])) == {"fifo", "mailbox"}
        for mode in surfaces(report)[kind]["present_modes"]:
            assert offers_nothing(mode) and set(mode["compatible_modes"]) == {"fifo", "mailbox"}
    capabilities = surfaces(report)["headless"]["capabilities"]
    assert capabilities["current_extent"] == {"width": 1280, "height": 720}
    assert capabilities["min_image_extent"] == {"width": 0, "height": 0}
    assert findings(report) == {("platform-extent", "headless")}
    assert outcomes(report) == {"created"}


def test_a_driver_that_refuses_the_loaders_version_is_not_lost_beside_another(tool):
    report = tool.report("--surface", "xcb", drivers=[LAVAPIPE, "swiftshader"], new_loader=True)
    assert {it["name"].split()[0] for it in report["devices"]} == {"llvmpipe", "SwiftShader"}


def test_a_driver_with_only_the_khr_extension_is_served_alike(tool):
    setup = {"drivers": ["swiftshader"], "new_loader": True}
    khr = tool.report("--validate", quirk="khr_only", **setup)
    assert "VK_EXT_swapchain_maintenance1" not in khr["devices"][0]["extensions"]
    assert "VK_KHR_surface_maintenance1" in khr["system"]["instance_extensions"]
    assert "control" in modes(surfaces(khr)["xcb"])["fifo"]
    assert surfaces(khr) == surfaces(tool.report(**setup))
    assert khr["validation"] == []


@pytest.mark.pinned
def test_the_khr_extension_is_not_enabled_over_an_ext_only_instance(tool):
    report = tool.report("--surface", "xcb", drivers=["swiftshader"], quirk="khr_only")
    assert "control" not in modes(surfaces(report)["xcb"])["fifo"]
    assert outcomes(report) == {"created"}


def test_mock_driver(tool):
    report = tool.report(drivers=["mock"])
    assert set(statuses(report)) == {"xcb", "xlib", "wayland", "headless"}
    assert report["devices"][0]["swapchain_maintenance1"] == {"extension": True, "feature": False}
    mailbox = modes(surfaces(report)["xcb"])["mailbox"]
    assert mailbox["scaling"]["status"] == "not_written"
    assert mailbox["compatible_modes"] == ["immediate", "fifo", "shared_demand_refresh"]
    assert mailbox["compatible_short_array"]["written"] == 3
    assert mailbox["compatible_roomy_array"]["count"] == mailbox["compatible_roomy_array"]["capacity"]
    assert [it["outcome"] for it in mailbox["attempts"]] == ["created"]
    assert {"feature-missing", "struct-not-written", "compatible-list-omits-mode", "compatible-list-count"} <= rules(
        report
    )


def test_a_display_surface_is_only_queried_unless_it_is_named(tool):
    setup = {"drivers": ["mock"], "quirk": "working_display"}
    name = "display/fifo/none/none/none"
    assert "--surface display" in cells(tool.report(**setup))[name]["reason"]
    assert cells(tool.report("--surface", "display", **setup))[name]["outcome"] == "created"
    owned = tool.report("--surface", "display", faults="vkCreateSwapchainKHR:return=-3", **setup)
    assert cells(owned)[name]["outcome"] == "skipped" and "plain-swapchain-rejected" not in rules(owned)


def test_the_2ext_query_gives_the_counters(tool):
    # The mock driver makes the loader offer the query, and the loader answers it for lavapipe.
    report = tool.report("--gpu", "llvmpipe", "--surface", "xcb", drivers=[LAVAPIPE, "mock"])
    surface = surfaces(report)["xcb"]
    assert surface["capabilities"]["supported_surface_counters"] == []
    assert [it["query"] for it in [surface["capabilities"], *surface["other_capabilities"]]] == ["khr", "2khr", "2ext"]
    assert report["findings"] == []


# The shim lacks an ioctl that RADV 26 needs for a swapchain.
@pytest.mark.pinned
def test_radv_answers_the_2ext_query_itself(tool):
    need((DRIVERS / "amdgpu_shim.so").exists(), "the DRM shim for RADV")
    report = tool.report("--surface", "headless", drivers=["radv"], LD_PRELOAD=str(DRIVERS / "amdgpu_shim.so"))
    surface = surfaces(report)["headless"]
    assert report["devices"][0]["driver_name"] == "radv" and outcomes(report) == {"created"}
    assert [it["query"] for it in surface["other_capabilities"]] == ["2khr", "2ext"]
    assert surface["capabilities"]["supported_surface_counters"] == []
    # All Mesa 25 drivers share their headless code, and its faults.
    assert rules(report) == ({"struct-not-written", "format-twin-missing"} if LAVAPIPE == "lavapipe25" else set())


def test_a_queue_family_other_than_the_first_may_be_the_one_that_presents(tool):
    report = tool.report("--case", "xcb/fifo/plain", drivers=["mock"], quirk="second_family_presents")
    assert surfaces(report)["xcb"]["present_queue_families"] == [1]
    assert outcomes(report) == {"created"}


@pytest.mark.parametrize("driver", [pytest.param("lavapipe22", marks=pytest.mark.pinned), LAVAPIPE, "swiftshader"])
def test_the_validation_layer_has_nothing_against_our_calls(tool, driver):
    report = tool.report("--validate", "--thorough", "--picture", drivers=[driver])
    assert "VK_LAYER_KHRONOS_validation" in report["system"]["active_layers"]
    assert report["validation"] == [] and outcomes(report) == {"created"}


def test_two_runs_give_the_same_bytes_and_name_nobody(tool):
    first = tool.run("--json", VK_ADD_LAYER_PATH=f"{tool.folder}/layers").stdout
    assert first == tool.run("--json", VK_ADD_LAYER_PATH=f"{tool.folder}/layers").stdout
    for private in (str(tool.folder), str(DRIVERS), f'"{socket.gethostname()}"', f"/{getpass.getuser()}/", "UUID"):
        assert private not in first


def test_no_window_is_shown_or_focused(tool, own_xvfb):
    server = own_xvfb()
    display = Display(server.display)
    display.screen().root.change_attributes(event_mask=X.SubstructureNotifyMask | X.FocusChangeMask)
    display.sync()
    tool.run("--thorough", DISPLAY=server.display)
    display.sync()
    seen = {display.next_event().type for _ in range(display.pending_events())}
    assert seen == {X.CreateNotify, X.DestroyNotify}


def test_the_table_is_plain_ascii_on_one_screen(tool):
    lines = tool.run("--surface", "xcb,xlib,wayland,display,win32,metal").stdout.splitlines()
    assert all(line.isascii() and line.isprintable() and len(line) <= 80 for line in lines) and len(lines) <= 24
    assert any(line.startswith("Present scaling: not offered") for line in lines[:3])
