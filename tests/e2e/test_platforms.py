"""Machines unlike this one: without some library, with a desktop that throttles, or about to blank its screen."""

import json
import shutil
import subprocess
import time

import pytest
from Xlib.display import Display
from Xlib.ext import screensaver

from conftest import running
from support import (
    BUILD,
    FULL,
    ROOT,
    cells,
    flat,
    gate,
    need,
    on_terminal,
    scenarios,
    statuses,
    surfaces,
    verdicts,
    wait_until,
    without_libraries,
)

# Unlike lavapipe, it does not link to the window libraries itself.
SWIFTSHADER = {"drivers": ["swiftshader"], "NODEVICE_SELECT": "1"}
PRESENT = "xcb/fifo/none/none/none/present"


@pytest.mark.parametrize(
    "library, lost",
    [
        ("libX11.so.6", {"xcb", "xlib"}),
        ("libX11-xcb.so.1", {"xcb", "xlib"}),
        ("libwayland-client.so.0", {"wayland"}),
    ],
)
def test_a_missing_window_library_costs_its_surfaces_and_is_named(tool, library, lost):
    report = tool.report(**SWIFTSHADER, **without_libraries(library))
    assert statuses(report) == dict.fromkeys({"xcb", "wayland", "headless"} - lost, "probed")
    for kind in lost:
        assert surfaces(report)[kind]["reason_code"] == "no_library" and library in surfaces(report)[kind]["reason"]


def test_pictures_need_no_library_of_an_x_extension(tool):
    hidden = without_libraries("libxcb-composite.so.0")
    assert verdicts(tool.report("--replay", FULL, "--picture", "--case", "xcb/fifo/stretch/min/min", **hidden)) == [
        "match"
    ]


def test_the_loader_says_why_it_cannot_load_a_driver_or_a_layer(tool):
    driver = {"file_format_version": "1.0.0", "ICD": {"library_path": "./no_driver.so", "api_version": "1.3.0"}}
    done = tool.run("--json", status=3, VK_DRIVER_FILES=str(tool.folder / tool.save(driver, "driver.json")))
    assert "the Vulkan loader says: " in done.stderr and "no_driver.so: cannot open shared object" in done.stderr

    manifest = json.loads((BUILD / "faults/fault_layer.json").read_text())
    manifest["layer"].update(name="VK_LAYER_KHRONOS_validation", library_path="./gone.so", instance_extensions=[])
    tool.save(manifest, "validation.json")
    broken = {"VK_ADD_LAYER_PATH": None, "VK_LAYER_PATH": str(tool.folder)}
    complaint = tool.run("--validate", status=2, **broken).stderr
    assert "cannot load it: " in complaint and "gone.so: cannot open shared object file" in complaint


def test_xlib_is_made_safe_for_threads_before_any_driver_is_loaded(tool):
    said = tool.run("--query-only", "-v", SLOW_XLIB="1", **without_libraries()).stderr
    assert said.index("audit: XInitThreads returned") < said.index("audit: the loader was opened")


@pytest.mark.parametrize("check", ["--picture", "--lifecycle"])
def test_frames_that_the_desktop_throttles_could_not_be_checked(tool, own_xvfb, check):
    # The server's clock for presenting runs as Xwayland's does for a window that nobody sees.
    slow = {"DISPLAY": own_xvfb("-fakescreenfps", "1").display, "quirk": "in_use:one_frame_a_second"}
    assert gate(tool, check, "--case", "xcb/fifo", "--fail-on", "warning", **slow) == 3
    report = json.loads((tool.folder / "gated.json").read_text())
    pictures = [it.get("picture") for it in cells(report).values()]
    unchecked = scenarios(report).values() if check == "--lifecycle" else pictures
    assert {it["reason_code"] for it in unchecked} == {"window_throttled"} and report["findings"] == []
    assert "could not be checked: the desktop throttles" in flat(tool.run("show", "gated.json").stdout)


def test_a_driver_that_does_not_follow_a_slow_desktop_is_checked(tool, own_xvfb):
    display = own_xvfb("-fakescreenfps", "1").display
    tool.run("--picture", "--case", f"{PRESENT},xcb/fifo/none/none/none", "--fail-on", "warning", DISPLAY=display)


def test_the_x_server_does_not_blank_the_screen_while_a_window_is_shown(tool, own_xvfb):
    display = Display(own_xvfb().display)
    root = display.screen().root
    process = tool.start("--case", PRESENT, "-v", faults="vkQueuePresentKHR:hang", DISPLAY=display.get_display_name())
    next(line for line in process.stderr if "vkQueuePresentKHR" in line)
    display.set_screen_saver(1, 0, 1, 1)
    display.force_screen_saver(0)
    display.sync()
    time.sleep(2)
    while_shown = root.screensaver_query_info().state
    process.terminate()
    process.communicate()
    assert while_shown == screensaver.StateOff
    wait_until(lambda: root.screensaver_query_info().state == screensaver.StateOn)


@pytest.mark.parametrize("surface", ["xcb", "wayland", "headless"])
def test_the_desktop_is_asked_to_stay_awake_only_for_a_window(tool, surface):
    need(shutil.which("dbus-monitor"), "dbus-monitor")
    address, log = f"unix:abstract={tool.folder.name}-{time.time_ns()}", tool.folder / "calls"
    bus = {"DBUS_SESSION_BUS_ADDRESS": address}
    ping = ["dbus-send", f"--bus={address}", "--dest=org.freedesktop.DBus", "/", "org.freedesktop.DBus.Peer.Ping"]

    def is_logged(count):
        subprocess.run(ping, check=False, capture_output=True)
        return log.read_text().count("member=Ping") >= count

    with running(["dbus-daemon", "--session", f"--address={address}"]), open(log, "w") as output:
        wait_until(lambda: subprocess.run(ping, check=False, capture_output=True).returncode == 0)
        with subprocess.Popen(["dbus-monitor", "--address", address], stdout=output) as monitor:
            wait_until(lambda: is_logged(1))
            tool.run("--case", PRESENT.replace("xcb", surface), faults="vkQueuePresentKHR:dawdle:1", **bus)
            pings = log.read_text().count("member=Ping")
            wait_until(lambda: is_logged(pings + 2))
            monitor.terminate()
    asked = 'interface=org.freedesktop.ScreenSaver; member=Inhibit string "vkscaleinfo"' in flat(log.read_text())
    assert asked == (surface != "headless")


def test_a_wayland_compositor_is_kept_from_idling_while_a_window_is_shown(tool, sway):
    def is_inhibited():
        return b'"inhibit_idle": true' in subprocess.check_output(["swaymsg", "--type", "get_tree"], env=sway)

    assert not is_inhibited()
    arguments = ("--case", PRESENT.replace("xcb", "wayland"), "--fail-on", "warning")
    with tool.start(*arguments, faults="vkQueuePresentKHR:dawdle", **sway) as process:
        wait_until(is_inhibited)
        assert process.wait() == 0
    wait_until(lambda: not is_inhibited())


def test_a_long_run_shows_the_time_left(tool):
    shown = on_terminal(tool, "--replay", FULL, "--case", "xcb/fifo", faults="vkCreateSwapchainKHR:dawdle")
    assert " s left" in shown


def test_cmake_fetches_glfw_where_it_is_missing(tool):
    need(shutil.which("git"), "git")
    # A repository of our own stands in for GLFW's.
    glfw = tool.folder / "glfw"
    glfw.mkdir()
    (glfw / "CMakeLists.txt").write_text("add_library(glfw INTERFACE)\n")
    env = {**tool.env, "GIT_CONFIG_COUNT": "1", "GIT_CONFIG_KEY_0": f"url.{glfw}.insteadOf"}
    env["GIT_CONFIG_VALUE_0"] = "https://github.com/glfw/glfw.git"
    for command in ("init", "add .", "-c user.name=test -c user.email=test@example.com commit -m glfw", "tag 3.4"):
        subprocess.run(["git", *command.split()], cwd=glfw, env=env, check=True, capture_output=True)
    (tool.folder / "CMakeLists.txt").write_text(
        "cmake_minimum_required(VERSION 3.25)\nproject(as_on_macos CXX)\nfind_package(Threads)\nset(APPLE ON)\n"
        f"include({ROOT}/cmake/Dependencies.cmake)\n"
    )
    configure = ["cmake", "-B", "build", "-G", "Ninja", "-DFETCHCONTENT_TRY_FIND_PACKAGE_MODE=NEVER"]
    done = subprocess.run(configure, cwd=tool.folder, env=env, capture_output=True, text=True, check=False)
    assert done.returncode == 0 and (tool.folder / "build/_deps/glfw3-src/CMakeLists.txt").exists(), done.stderr
