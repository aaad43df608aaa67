"""The picture check and the scenarios among window managers, other windows and a person."""

import contextlib
import json
import subprocess
import threading
import time

import pytest
from Xlib import X
from Xlib.display import Display
from Xlib.error import XError
from Xlib.protocol.event import ClientMessage

from support import FULL, REPORT_SCHEMA, assert_all_pass, cells, outcomes, scenarios, verdicts, wait_until

ONE_MODE = ("--replay", FULL, "--picture", "--case", "xcb/fifo")
WHOLE_MODE = ["observed"] * 10 + ["match"] * 30
SOME_CELLS = (
    "--picture",
    "--case",
    "xcb/fifo/stretch/none/none,xcb/fifo/one_to_one/max/centered,"
    "xcb/fifo/aspect_ratio_stretch/centered/max,xcb/fifo/none/none/none",
)


def find_window(parent):
    """The tool's top-level window, by its class, once it is in sight."""
    with contextlib.suppress(XError):  # windows come and go meanwhile
        for window in parent.query_tree().children:
            if window.get_wm_class() == ("vkscaleinfo", "vkscaleinfo"):
                return window if window.get_attributes().map_state == X.IsViewable else None
            if found := find_window(window):
                return found
    return None


def start_until_shown(tool, display, *arguments):
    process = tool.start(*arguments, "--json", DISPLAY=display.get_display_name())
    found = []
    wait_until(lambda: found.append(find_window(display.screen().root)) or found[-1])
    return process, found[-1]


def report_of(process):
    report = json.loads(process.communicate(timeout=120)[0])
    REPORT_SCHEMA.validate(report)
    return report


def ask_window_manager(display, window, request, value=0):
    message = ClientMessage(window=window, client_type=display.intern_atom(request), data=(32, [value, 0, 0, 0, 0]))
    display.screen().root.send_event(message, X.SubstructureRedirectMask | X.SubstructureNotifyMask)
    display.sync()


def is_in_sight(window):
    return window.get_attributes().map_state == X.IsViewable


@pytest.mark.parametrize("manager", ["openbox", "twm", "i3"])
def test_every_scaled_cell_matches_in_a_frame_that_keeps_still(tool, desktop, manager):
    display = desktop(manager)
    if manager == "i3":  # with these beside it, our tile is narrower than most of the sizes that are tried
        for _ in range(7):
            display.screen().root.create_window(0, 0, 10, 10, 0, X.CopyFromParent).map()
        display.sync()
    process, window = start_until_shown(tool, display, *ONE_MODE)
    assert "vkscaleinfo" in window.get_wm_name()
    assert manager != "i3" or window.get_geometry().width < 192
    window.change_attributes(event_mask=X.StructureNotifyMask)
    display.sync()
    report = report_of(process)
    assert verdicts(report) == WHOLE_MODE and report["findings"] == []
    display.sync()
    events = [display.next_event() for _ in range(display.pending_events())]
    assert X.DestroyNotify in {it.type for it in events}
    assert len({(it.width, it.height) for it in events if it.type == X.ConfigureNotify}) <= 1


@pytest.mark.parametrize("manager", ["openbox", "i3"])
def test_visits_to_another_workspace_lose_no_cell(tool, desktop, manager):
    display = desktop(manager)

    def switch_to(number):
        if manager == "i3":
            command = ["i3-msg", "-s", tool.folder / "ipc", "workspace", str(number + 1)]
            subprocess.run(command, check=True, capture_output=True)
        else:
            ask_window_manager(display, display.screen().root, "_NET_CURRENT_DESKTOP", number)

    process, window = start_until_shown(tool, display, *ONE_MODE)
    for seconds in (1, 0, 0):
        switch_to(1)
        wait_until(lambda: not is_in_sight(window))
        time.sleep(seconds)
        switch_to(0)
        wait_until(lambda: is_in_sight(window))
        time.sleep(0.03)
    report = report_of(process)
    assert verdicts(report) == WHOLE_MODE and report["findings"] == []


def test_a_window_that_stays_hidden_is_waited_for_once(tool, desktop):
    display = desktop("openbox")
    arguments = ("--replay", FULL, "--picture", "--surface", "xcb", "-v")
    process = tool.start(*arguments, "-o", "report.json", DISPLAY=display.get_display_name())
    next(line for line in process.stderr if "vkQueuePresentKHR" in line)
    ask_window_manager(display, display.screen().root, "_NET_CURRENT_DESKTOP", 1)
    steps = process.communicate(timeout=120)[1].splitlines()
    report = json.loads((tool.folder / "report.json").read_text())
    assert verdicts(report)[40:] == ["unavailable"] * 120 and report["findings"] == []
    assert "another workspace" in cells(report)["xcb/fifo/stretch/max/max"]["picture"]["reason"]
    waits = [line for line in steps if line.endswith("waiting for the window")]
    assert len({line for line in set(waits) if waits.count(line) > 50}) == 1


@pytest.mark.parametrize("way", ["close button", "xkill", "destroyed"])
def test_closing_the_window_ends_the_picture_check_and_nothing_else(tool, desktop, way):
    display = desktop("openbox")
    process, window = start_until_shown(tool, display, "--replay", FULL, "--picture", "--fail-on", "warning")
    if way == "close button":
        ask_window_manager(display, window, "_NET_CLOSE_WINDOW")
    else:
        window.kill_client() if way == "xkill" else window.destroy()
        display.sync()
    report = report_of(process)
    assert process.returncode == 3 and report["partial"] and report["findings"] == []
    assert outcomes(report) == {"created"} and "was closed" in report["notes"][0]
    assert {it["picture"]["reason"] for name, it in cells(report).items() if name.startswith("xlib")} == {
        "the test window was closed"
    }


def test_a_30_bit_screen(tool, own_xvfb):
    display = own_xvfb(depth=30).display
    assert verdicts(tool.report(*ONE_MODE, DISPLAY=display)) == WHOLE_MODE
    assert verdicts(tool.report("--picture", "--case", "xcb/fifo", DISPLAY=display)) == ["observed"]


def test_verdicts_repeat_under_a_window_manager_that_works_asynchronously(tool, own_weston):
    display = own_weston(xwayland=True).display
    for _ in range(5):
        assert verdicts(tool.report("--replay", FULL, *SOME_CELLS, DISPLAY=display)) == ["observed"] + ["match"] * 3


@contextlib.contextmanager
def meddling(server, mask, react):
    """Another X client, which reacts to what happens on the root window."""
    display, stop = Display(server.display), threading.Event()
    display.screen().root.change_attributes(event_mask=mask)
    display.sync()

    def loop():
        while not stop.wait(0.001):
            while display.pending_events():
                react(display, display.next_event())
                display.flush()

    thread = threading.Thread(target=loop)
    thread.start()
    try:
        yield
    finally:
        stop.set()
        thread.join()
        display.close()


@pytest.mark.parametrize("composite", [True, False])
@pytest.mark.parametrize(
    "area, after_resizes",
    [((0, 0, 900, 900), 0), ((60, 60, 90, 40), 3), ((200, 0, 200, 400), 0)],
    ids=["wholly", "partly and later", "only when grown"],
)
def test_a_covered_window_never_gives_mismatch(tool, own_xvfb, composite, area, after_resizes):
    server = own_xvfb(*([] if composite else ["-extension", "Composite"]))
    changes = []

    def cover(display, event):
        if event.type in (X.MapNotify, X.ConfigureNotify) and not event.override:
            changes.append(event)
            if len(changes) == 1:  # the frame has appeared, and what is resized lies in it
                event.window.change_attributes(event_mask=X.SubstructureNotifyMask)
            if len(changes) == after_resizes + 1:
                display.screen().root.create_window(
                    *area, 0, X.CopyFromParent, override_redirect=True, background_pixel=0x202838
                ).map()

    with meddling(server, X.SubstructureNotifyMask, cover):
        report = tool.report("--replay", FULL, *SOME_CELLS, DISPLAY=server.display)
    assert len(changes) > after_resizes and report["findings"] == []
    # With Composite the window has pixels of its own, so it can still be judged.
    assert verdicts(report)[1:] == ["match" if composite else "unavailable"] * 3


def test_a_window_manager_that_refuses_every_size_is_no_obstacle(tool, own_xvfb):
    server = own_xvfb()
    with meddling(
        server, X.SubstructureRedirectMask, lambda _, event: event.type == X.MapRequest and event.window.map()
    ):
        assert verdicts(tool.report("--replay", FULL, *SOME_CELLS, DISPLAY=server.display))[1:] == ["match"] * 3


def test_a_window_manager_that_shows_nothing_is_asked_once(tool, own_xvfb):
    server, asked = own_xvfb(), []
    with meddling(server, X.SubstructureRedirectMask, lambda _, event: asked.append(event.type)):
        report = tool.report("--picture", "--surface", "xcb,xlib", DISPLAY=server.display)
    assert {it["picture"]["reason"] for it in cells(report).values()} == {"the window manager did not show the window"}
    assert asked.count(X.MapRequest) == 1 and report["findings"] == []


@pytest.mark.parametrize("manager", ["openbox", "twm", "i3", "xwayland"])
def test_scenarios_pass_under_a_window_manager(tool, desktop, own_weston, manager):
    display = own_weston(xwayland=True).display if manager == "xwayland" else desktop(manager).get_display_name()
    report = tool.report("--lifecycle", "--case", "xcb/fifo,xlib/mailbox", DISPLAY=display)
    assert len(scenarios(report)) == 16
    assert_all_pass(report)


@pytest.mark.parametrize("fault", ["vkQueuePresentKHR:hang", "vkAcquireNextImageKHR:return=2"])
def test_a_driver_that_waits_for_a_hidden_window_is_not_blamed(tool, desktop, fault):
    display, name = desktop("openbox"), "xcb/fifo/none/none/none/present"
    process = tool.start("--case", name, "-v", "-o", "r.json", faults=fault, DISPLAY=display.get_display_name())
    next(line for line in process.stderr if fault.split(":")[0] in line)
    ask_window_manager(display, display.screen().root, "_NET_CURRENT_DESKTOP", 1)
    process.communicate(timeout=120)
    report = json.loads((tool.folder / "r.json").read_text())
    assert report["findings"] == [] and "another workspace" in scenarios(report)[name]["reason"]


def test_a_wayland_screen_that_goes_to_sleep_is_no_hang(tool, own_weston):
    # Lavapipe then blocks in vkQueuePresentKHR, waiting for a frame callback.
    sleepy = own_weston(idle_seconds=2).variables
    report = tool.report("--replay", FULL, "--lifecycle", "--case", "wayland/fifo", **sleepy)
    assert report["findings"] == []
    assert {it.get("reason", "passed") for it in scenarios(report).values()} == {
        "passed",
        "the window was hidden, or on another workspace",
        "the window manager did not show the window",
    }


def test_closing_the_window_ends_the_scenarios_that_show_one(tool, desktop):
    display = desktop("openbox")
    process, window = start_until_shown(tool, display, "--replay", FULL, "--lifecycle", "--surface", "x11,headless")
    ask_window_manager(display, window, "_NET_CLOSE_WINDOW")
    report = report_of(process)
    assert report["partial"] and report["findings"] == []
    ends = {(name.split("/")[0], it.get("reason", "passed")) for name, it in scenarios(report).items()}
    closed = "the test window was closed"
    assert ends - {("xcb", "passed")} == {("xcb", closed), ("xlib", closed), ("headless", "passed")}
