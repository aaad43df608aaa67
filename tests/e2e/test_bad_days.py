"""What the machine does to a healthy driver is not held against it, and never costs the report."""

import contextlib
import json
import os
import random
import resource
import shutil
import signal
import subprocess
import tempfile
import time
from pathlib import Path

import pytest

from support import (
    BUILD,
    EVENTS_SCHEMA,
    FULL,
    LAVAPIPE,
    LOOP,
    REPORT_SCHEMA,
    TOOL,
    cells,
    flat,
    gate,
    manifest,
    need,
    outcomes,
    rules,
)
from test_desktop import ask_window_manager

GATED = ("--fail-on", "warning", "-o", "report.json")
PRELOADED = str(BUILD / "faults/preloaded_faults.so")


def saved_report(tool):
    report = json.loads((tool.folder / "report.json").read_text())
    REPORT_SCHEMA.validate(report)
    return report


def assert_driver_is_not_blamed(report):
    assert [it for it in report["results"] if it["status"] in ("fail", "flaky")] == []
    assert [it for it in report["findings"] if it["severity"] == "error" or it["origin"] == "driver"] == []


def wait_for_step(process, text):
    assert any(text in line for line in process.stderr)


def pause(processes, seconds):
    for number in (signal.SIGSTOP, signal.SIGCONT):
        for process in processes:
            with contextlib.suppress(ProcessLookupError):
                os.kill(process, number)
        time.sleep(seconds if number == signal.SIGSTOP else 0)


def show_workspace(display, number):
    ask_window_manager(display, display.screen().root, "_NET_CURRENT_DESKTOP", number)


@pytest.mark.parametrize("seed", range(int(os.environ.get("VKSCALEINFO_DISTURBANCES", 4))))
@pytest.mark.parametrize("way", ["pause", "hide", "end X", "end compositor", "remove binary"])
@pytest.mark.slow
def test_a_healthy_run_that_is_disturbed_at_a_random_moment(tool, desktop, own_weston, way, seed):
    chance = random.Random(f"{way} {seed}")
    display, compositor = desktop("openbox"), own_weston()
    env = tool.environment(DISPLAY=display.get_display_name(), **compositor.variables)
    binary = Path(shutil.copy(TOOL, tool.folder))
    command = [binary, "--all", "--case", "xcb/fifo,xlib/mailbox,wayland/mailbox", "--timeout", "1.5", "-v", *GATED]
    options = {"env": env, "cwd": tool.folder, "stdout": subprocess.DEVNULL, "stderr": subprocess.PIPE, "text": True}
    steps = subprocess.run(command, check=True, timeout=300, **options).stderr.count("\n")
    undisturbed = saved_report(tool)["results"]
    (tool.folder / "report.json").unlink()

    with subprocess.Popen(command, **options) as process:
        # Squared, so that the few steps of starting up get their share.
        for _ in range(int(steps * chance.random() ** 2)):
            process.stderr.readline()
        if way == "pause":
            pause(tool.processes(), 2)
        elif way == "hide":
            show_workspace(display, 1)
            if chance.random() < 0.5:
                time.sleep(2 * chance.random())
                show_workspace(display, 0)
        elif way == "remove binary":
            binary.unlink()
        else:
            server = display.server if way == "end X" else compositor
            server.send_signal(chance.choice([signal.SIGKILL, signal.SIGTERM, signal.SIGSTOP]))
        process.communicate(timeout=300)

    report = saved_report(tool)
    assert_driver_is_not_blamed(report)
    assert process.returncode == (0 if report["results"] == undisturbed else 3)
    assert process.returncode == 0 or way not in ("pause", "remove binary")


@pytest.mark.parametrize("who", ["both", "worker"])
def test_a_pause_within_a_call_is_no_hang(tool, who):
    arguments = ("--case", "xcb/fifo/plain", "--timeout", 2, "-v", *GATED)
    process = tool.start(*arguments, faults="vkCreateSwapchainKHR:busy")
    wait_for_step(process, "vkCreateSwapchainKHR")
    pause([it for it in tool.processes() if who == "both" or it != process.pid], 3)
    process.communicate(timeout=60)
    assert process.returncode == 0 and saved_report(tool)["findings"] == []


def test_a_driver_that_blocks_while_the_pictures_window_is_hidden(tool, desktop):
    display = desktop("openbox")
    arguments = ("--picture", "--case", "xcb/fifo", "--timeout", 3, "-v", *GATED)
    process = tool.start(*arguments, faults="vkQueuePresentKHR:hang", DISPLAY=display.get_display_name())
    wait_for_step(process, "vkQueuePresentKHR")
    show_workspace(display, 1)
    process.communicate(timeout=120)
    report = saved_report(tool)
    assert process.returncode == 3 and report["findings"] == []
    assert cells(report)["xcb/fifo/none/none/none"]["picture"]["reason_code"] == "window_hidden"


@pytest.mark.parametrize("number", [signal.SIGKILL, signal.SIGSTOP])
@pytest.mark.parametrize("call", ["vkCreateInstance", "vkEnumeratePhysicalDevices", "vkCreateDevice"])
def test_an_x_server_that_goes_during_a_call_which_names_no_surface(tool, own_xvfb, call, number):
    # Mesa's device_select layer talks to the X server while it lists the GPUs.
    server = own_xvfb()
    fault = f"{call}:signal={int(number)}/{server.pid}:once"
    tool.run("--timeout", 1.5, "--surface", "xcb,wayland", *GATED, status=3, faults=fault, DISPLAY=server.display)
    report = saved_report(tool)
    assert_driver_is_not_blamed(report)
    assert "display-lost" in rules(report) and cells(report)["wayland/fifo/none/none/none"]["outcome"] == "created"


def test_an_x_server_that_dies_within_xopendisplay(tool, own_xvfb):
    server = own_xvfb()
    setup = {"LD_PRELOAD": PRELOADED, "PRELOADED_FAULT": "kill_x", "X_SERVER_PID": str(server.pid)}
    tool.run("--surface", "xcb,wayland", *GATED, status=3, DISPLAY=server.display, **setup)
    assert server.wait(timeout=10) == -signal.SIGKILL
    assert_driver_is_not_blamed(saved_report(tool))


def run_limited(tool, limit, value):
    """Runs a copy as a user with no other process, since the limit on processes does not bind root."""
    with tempfile.TemporaryDirectory() as folder:
        os.chmod(folder, 0o755)
        user = {"user": 64000 + os.getpid() % 1000} if os.geteuid() == 0 else {}
        done = subprocess.run(
            [shutil.copy(TOOL, folder), "--surface", "xcb", "--picture", "--fail-on", "error", "--json"],
            env=tool.environment(),
            preexec_fn=lambda: resource.setrlimit(limit, (value, value)),
            capture_output=True,
            timeout=300,
            **user,
        )
    report = json.loads(done.stdout)
    REPORT_SCHEMA.validate(report)
    return done.returncode, report


@pytest.mark.parametrize(
    "limit, kind, unit, values",
    [
        (resource.RLIMIT_NPROC, "processes", 1, [1, 2, 4, 6, 8, 12]),
        (resource.RLIMIT_AS, "address_space", 1024, [100_000_000, 400_000_000, 700_000_000]),
        (resource.RLIMIT_FSIZE, "file_size", 1024, [0, 200_000]),
        (resource.RLIMIT_NOFILE, "open_files", 1, [8, 12, 16, 20]),
    ],
    ids=["processes", "address space", "file size", "open files"],
)
def test_a_low_limit_is_named_and_not_held_against_the_driver(tool, limit, kind, unit, values):
    statuses = set()
    for value in values:
        status, report = run_limited(tool, limit, value)
        statuses.add(status)
        assert_driver_is_not_blamed(report)
        assert {"kind": kind, "value": value // unit} in report["system"]["low_limits"]
        if status != 0:
            assert "raise that" in flat(tool.run("show", tool.save(report)).stdout), value
    assert 3 in statuses and statuses <= {0, 3}


@pytest.mark.parametrize("new_loader", [False, True], ids=["Debian's loader", "a current loader"])
def test_a_driver_that_cannot_be_loaded_is_reported_with_the_loaders_reason(tool, new_loader):
    library = tool.folder / "libgpu.so"
    library.write_text("This is no library.")
    driver = {"file_format_version": "1.0.0", "ICD": {"library_path": str(library), "api_version": "1.3.0"}}
    setup = {"VK_DRIVER_FILES": f"{tool.save(driver, 'gpu_icd.json')}:{manifest(LAVAPIPE)}", "new_loader": new_loader}

    report = tool.report("--surface", "xcb", "-o", "known.csv", **setup)
    (finding,) = report["findings"]
    assert (finding["rule"], finding["severity"]) == ("driver-not-loaded", "warning")
    assert "libgpu.so" in finding["message"] and "file too short" in finding["seen"]
    assert str(tool.folder) not in json.dumps(report) and outcomes(report) == {"created"}
    assert gate(tool, "--surface", "xcb", "--fail-on", "error", **setup) == 3
    assert gate(tool, "--surface", "xcb", "--baseline", "known.csv", **setup) == 0
    assert gate(tool, "--surface", "xcb", "--gpu", "llvmpipe", "--fail-on", "error", **setup) == 0
    assert "libgpu.so was not loaded" in tool.run("--gpu", "geforce", status=2, **setup).stderr


def test_the_kind_of_each_display_server_is_reported(tool, own_weston):
    system = tool.report("--query-only")["system"]
    assert (system["x_server"], system["compositor"]) == ("software", "software")
    assert tool.report("--query-only", DISPLAY=own_weston(xwayland=True).display)["system"]["x_server"] == "xwayland"


def test_a_binary_that_is_replaced_during_the_run_costs_nothing(tool):
    binary = Path(shutil.copy(TOOL, tool.folder))
    env = tool.environment(faults="vkCreateSwapchainKHR:busy:once,vkGetSwapchainImagesKHR:crash:1")
    command = [binary, "--case", "xcb/fifo", "-v", "-o", "report.json"]
    with subprocess.Popen(command, env=env, cwd=tool.folder, stderr=subprocess.PIPE, text=True) as process:
        wait_for_step(process, "vkCreateSwapchainKHR")
        binary.unlink()
        shutil.copy("/bin/false", binary)
        process.communicate(timeout=60)
    report = saved_report(tool)
    assert not report["partial"] and rules(report) == {"driver-crash"} and report["reruns"]


def test_a_later_worker_that_cannot_start_leaves_a_partial_report(tool):
    setup = {"LD_PRELOAD": PRELOADED, "PRELOADED_FAULT": "spawn", "SPAWNS_ALLOWED": "1"}
    report = tool.report("--surface", "xcb", status=3, faults="vkCreateSwapchainKHR:crash:3", **setup)
    assert report["partial"] and report["ended_by"] == "worker_not_started"
    assert "created" in outcomes(report) and "Too many open files" in report["notes"][0]


def test_a_program_that_can_no_longer_be_started_leaves_the_events_so_far(tool):
    setup = {"LD_PRELOAD": PRELOADED, "PRELOADED_FAULT": "spawn", "SPAWNS_ALLOWED": "3"}
    done = tool.run("replay", "--event", "all", "--no-validate", "--json", "--", LOOP, 0, status=3, **setup)
    report = json.loads(done.stdout)
    EVENTS_SCHEMA.validate(report)
    assert report["events"][0]["verdict"] == "pass" and report["events"][-1]["reason_code"] == "not_started"


def test_an_internal_error_says_that_it_is_ours_and_leaves_a_partial_report(tool):
    setup = {"LD_PRELOAD": PRELOADED, "PRELOADED_FAULT": "throw"}
    process = tool.start("-v", "--timeout", 600, "-o", "report.json", faults="vkCreateSwapchainKHR:hang:3", **setup)
    for _ in range(3):
        wait_for_step(process, "vkCreateSwapchainKHR")
    (tool.folder / "throw-now").touch()
    table, _ = process.communicate(timeout=60)
    report = saved_report(tool)
    assert process.returncode == 3 and "This is a bug in vkscaleinfo" in flat(table)
    assert report["ended_by"] == "internal_error" and "created" in outcomes(report) and report["findings"] == []


def test_a_signal_while_an_output_is_written_leaves_no_temporary_file(tool):
    setup = {"LD_PRELOAD": PRELOADED, "PRELOADED_FAULT": "signal_in_sync"}
    tool.run("show", FULL, "-o", "out.json", status=-15, **setup)
    assert [it.name for it in tool.folder.iterdir() if it.name.startswith(".vkscaleinfo")] == []


@pytest.mark.parametrize("action", ["crash", "abort"])
def test_a_layers_crash_has_its_stack_and_names_the_layer(tool, action):
    arguments = ("--case", "xcb/fifo/plain", "-o", "report.json", "-o", "report.md", "-o", "report.html")
    table = tool.run(*arguments, faults=f"vkCreateSwapchainKHR:{action}").stdout
    first = (tool.folder / "report.json").read_bytes()
    stack = saved_report(tool)["findings"][0]["stack"]
    frame = next(it for it in stack if it["library"] == "fault_layer.so")
    assert "It crashed in fault_layer.so." in flat(table)
    assert "vkscaleinfo" in {it["library"] for it in stack} and not any("/" in it["library"] for it in stack)
    for page in ("report.md", "report.html"):
        assert f"fault_layer.so+{frame['offset']}" in (tool.folder / page).read_text()
    tool.run(*arguments, faults=f"vkCreateSwapchainKHR:{action}")
    assert (tool.folder / "report.json").read_bytes() == first


def test_an_old_validation_layers_false_complaints_are_dropped_with_one_note(tool):
    debian = Path("/usr/share/vulkan/explicit_layer.d/VkLayer_khronos_validation.json")
    need(debian.exists(), "Debian's validation layer")
    (tool.folder / "old").mkdir()
    shutil.copy(debian, tool.folder / "old")
    arguments = ("--replay", FULL, "--surface", "xcb", "--thorough", "--lifecycle", "--validate")
    report = tool.report(*arguments, "--fail-on", "warning", VK_LAYER_PATH=str(tool.folder / "old"))
    version = json.loads(debian.read_text())["layer"]["api_version"]
    assert report["system"]["validation_layer_version"] == version and report["validation"] == []
    is_old = tuple(map(int, version.split("."))) < (1, 3, 296)
    assert ["false complaints" in it for it in report["notes"]] == [True] * is_old


def test_a_users_folders_stay_out_of_what_is_attached_to_a_bug(tool):
    private = tool.folder / "media/alice"
    for name in ("one", "two"):
        (private / name).mkdir(parents=True)
        shutil.copy(FULL, private / name / "gpu.json")
    (private / "one/cut.json").write_text("{")
    (private / "one/notes.md").write_text("notes")
    shutil.copy(private / "one/gpu.json", tool.folder)
    program = shutil.copy(LOOP, private)
    as_root = {"HOME": "/root", "USER": "root"}

    tool.run("show", private, tool.folder / "gpu.json", "-o", "a.html", "-o", "a.md", status=2, **as_root)
    tool.run("--replay", private / "one/gpu.json", "--query-only", "-o", "b.json", **as_root)
    tool.run("replay", private / "one/gpu.json", "--event", "all", "-o", "c.json", "--", program, 0, **as_root)
    assert [it for it in ("a.html", "a.md", "b.json", "c.json") if "alice" in (tool.folder / it).read_text()] == []


def test_a_folder_counts_each_report_once_whatever_links_lead_to_it(tool):
    builds = [tool.folder / f"builds/{number:02}" for number in range(30)]
    for build in builds:
        build.mkdir(parents=True)
        tool.save({"schema_version": 1, "devices": []}, build / "report.json")
    for build in builds:
        for other in builds:
            (build / f"link-{other.name}").symlink_to(other)
    (tool.folder / "builds/-latest").symlink_to(builds[-1])
    (tool.folder / "builds/latest.json").symlink_to(builds[-1] / "report.json")
    overview = json.loads(tool.run("show", "builds", "--json").stdout)
    assert [it["file"] for it in overview["reports"]] == [f"builds/{it.name}/report.json" for it in builds]
