"""Flags, exit statuses, output files, the terminal, and the documents that describe them."""

import json
import os
import re
import resource
import shutil
import subprocess

import jsonschema
import pytest

from support import BUILD, FULL, LAVAPIPE, ROOT, TOOL, cells, modes, need, on_terminal, outcomes, surfaces


@pytest.mark.parametrize(
    "arguments, message",
    [
        ("--surfce xcb", "unknown option '--surfce'; did you mean '--surface'?\n"),
        ("--detial", "did you mean '--details'?\n"),
        ("--html", "did you mean '--format html'?\n"),
        ("--frobnicate", "see --help\n"),
        ("--surface waylnad", "did you mean 'wayland'?\n"),
        ("--surface x12", "did you mean 'x11'?\n"),
        ("--surface mir", "choose from xcb, xlib, wayland, headless, display, win32, metal, android\n"),
        ("--present-mode shared", "did you mean 'shared_demand_refresh' or 'shared_continuous_refresh'?\n"),
        ("--case xcb/fifo/strech/min/min", "did you mean 'stretch'?\n"),
        ("--gpu llvmpip3", "did you mean 'llvmpipe'?\n"),
        (str(FULL), f"did you mean 'show {FULL}'?\n"),
        ("--present-mode vsync", "choose from immediate, mailbox, fifo"),
        ("--format yaml", "choose from table, json, markdown"),
        ("--fail-on all", "choose from warning, error"),
        ("--color pink", "choose from auto, always, never"),
        ("--case xcb/fifo/zoom/min/min", "choose from none, one_to_one"),
        ("--case xcb/fifo/stretch", "such as xcb/fifo/stretch/min/max"),
        ("--gpu 7", "choose from 0 (llvmpipe"),
        ("--timeout soon", "number of seconds"),
        ("--timeout nan", "number of seconds"),
        ("--gpu", "--gpu"),
        ("shw x", "did you mean 'show'?"),
        ("--json show x", "a subcommand comes first"),
        ("show", "one FILE"),
        ("diff a", "two files"),
        ("diff - -", "only once"),
        ("show x --picture", "unknown option '--picture' for show"),
        ("diff a b --format html", "choose from table, json, markdown"),
        ("--query-only --picture", "creates no swapchain"),
        ("--json --format html", "contradicts"),
        ("-o report.pdf", ".json, .csv, .md"),
        ("show missing.json", "cannot read missing.json: No such file"),
        ("show .", "holds no report and no dump"),
        ("diff . .", "it is a folder"),
        ("--fail-on driver-crsh", "did you mean 'driver-crash'?\n"),
        ("--fail-on error,", "unknown level or rule ''"),
        ("--fail-on driver-crash --only-in vkQueuePresent", "did you mean 'vkQueuePresentKHR'?\n"),
        ("--fail-on error,driver-crash --only-in vkCreateDevice", "needs --fail-on with one rule"),
        ("--fail-on struct-not-written --only-in VkSurfacePresentScalingCapabilitiesEXT", "CapabilitiesKHR'?\n"),
        ("--fail-on fifo-missing --only-in vkCreateDevice", "does not apply to fifo-missing"),
        ("replay --event all --fail-on driver-crash -- true", "unknown level 'driver-crash'"),
        ("show x --list", "unknown option '--list' for show"),
        ("-auto", "unknown option"),
    ],
)
def test_a_mistake_gets_status_2_and_what_may_have_been_meant(tool, arguments, message):
    done = tool.run(*arguments.split(), status=2)
    assert message in done.stderr and done.stdout == ""


def test_filters(tool):
    report = tool.report(
        "--surface", "VK_KHR_xcb_surface,Wayland", "--surface", "headless", "--present-mode", "VK_PRESENT_MODE_FIFO_KHR"
    )
    assert {kind: list(modes(it)) for kind, it in surfaces(report).items()} == dict.fromkeys(
        ["xcb", "wayland", "headless"], ["fifo"]
    )
    for wanted in ("SWIFT", "1ae0:c0de", "0x1AE0:0xC0DE"):
        (device,) = tool.report("--gpu", wanted, "--surface", "xcb", drivers=[LAVAPIPE, "swiftshader"])["devices"]
        assert device["name"].startswith("SwiftShader")
    assert tool.report("--gpu", device["index"], "--surface", "xcb", drivers=[LAVAPIPE, "swiftshader"])["devices"] == [
        device
    ]


@pytest.mark.parametrize(
    "typed, meant",
    [
        ("--surface X11", "--surface xcb,xlib"),
        ("--case x11/fifo/aspect/cen/center", "--case xcb/{0} --case xlib/{0}"),
        ("--case xcb/relaxed/1:1/centre/MAX", "--case xcb/fifo_relaxed/one_to_one/centered/max"),
        ("--surface all --present-mode all", ""),
    ],
)
def test_short_forms_and_common_names(tool, typed, meant):
    meant = meant.format("fifo/aspect_ratio_stretch/centered/centered")
    assert tool.report("show", FULL, *typed.split()) == tool.report("show", FULL, *meant.split())
    assert tool.run("show", FULL, "--format", "md").stdout.startswith("## vkscaleinfo")


def test_help_ends_with_examples_that_are_valid(tool):
    for command in ([], ["show"], ["diff"], ["replay"]):
        lines = tool.run(*command, "--help").stdout.split("\nExamples:\n")[1].splitlines()
        assert len(lines) > 1
        for line in lines:
            words = line.split("vkscaleinfo")[1].split("  ")[0].split()
            # Their files are not here.
            complaint = tool.run(*words, status=(0, 1, 2, 127)).stderr
            harmless = "cannot read|cannot run|replaying Example|standard input|a small, dark"
            assert re.match(f"$|vkscaleinfo: ({harmless})", complaint)


def test_query_only_creates_nothing(tool):
    report = tool.report("--replay", FULL, "--query-only", faults="vkCreateDevice:crash")
    assert len(cells(report)) == 480 and outcomes(report) == {"skipped"} and report["findings"] == []


def test_a_case_that_is_not_legal_is_never_tried(tool):
    done = tool.run("--case", "xcb/fifo/stretch/min/min", "-v", status=3)
    assert "does not offer xcb/fifo/stretch/min/min" in done.stdout and "stretch" not in done.stderr


def test_status_3_still_comes_with_a_report_that_says_why(tool):
    assert "no Vulkan driver" in tool.report(drivers=[], status=3)["notes"][0]
    report = tool.report("--surface", "xcb", DISPLAY=None, status=3)
    assert surfaces(report)["xcb"]["reason"] == "DISPLAY is not set"
    for name in ("libvulkan.so.1", "libvulkan.so"):
        (tool.folder / name).symlink_to(BUILD / "faults/broken_driver.so")
    assert "no Vulkan loader" in tool.report(LD_LIBRARY_PATH=str(tool.folder), status=3)["notes"][0]


@pytest.mark.parametrize("reading", [("--replay",), ("show", "--fail-on", "error")])
@pytest.mark.parametrize("selection", [("--surface", "headless"), ("--case", "headless/fifo/stretch/none/none")])
def test_a_surface_that_the_file_lacks_is_named(tool, reading, selection):
    wayland_only = ROOT / "examples/one-to-one-min-gravity.json"
    assert "the report has no headless surface" in tool.run(*reading, wayland_only, *selection, status=3).stdout


def test_validate_without_the_layer(tool):
    assert "not installed" in tool.run("--validate", VK_LAYER_PATH=str(tool.folder), status=2).stderr


def test_a_warning_fails_only_at_that_level(tool):
    for level, status in (("error", 0), ("warning", 1)):
        tool.run(
            "--surface",
            "xcb",
            "--fail-on",
            level,
            faults="vkGetPhysicalDeviceSurfaceFormats2KHR:return=-13",
            status=status,
        )


def test_output_files_take_their_format_from_their_ending_and_leave_the_table(tool):
    done = tool.run("show", FULL, *"-o a.json -o b.MD -o c.xml -o d.html -o e.txt".split())
    starts = [(tool.folder / name).read_text()[:2] for name in ("a.json", "b.MD", "c.xml", "d.html", "e.txt")]
    assert starts == ["{\n", "##", "<?", "<!", "EX"] and done.stdout == (tool.folder / "e.txt").read_text()


def test_a_file_is_replaced_in_one_step_through_a_link_and_keeps_its_mode(tool):
    real = tool.folder / "real.json"
    real.write_text("old")
    real.chmod(0o640)
    (tool.folder / "link.json").symlink_to("real.json")
    with open(real) as reader:
        tool.run("show", FULL, "-o", "link.json")
        assert reader.read() == "old"
    assert (
        json.loads(real.read_text())
        and real.stat().st_mode & 0o777 == 0o640
        and (tool.folder / "link.json").is_symlink()
    )


def test_pipes_and_devices_are_written_not_replaced(tool):
    os.mkfifo(tool.folder / "pipe.json")
    process = tool.start("show", FULL, "-o", "pipe.json", "-o", "/dev/null")
    assert json.loads((tool.folder / "pipe.json").read_text())["source"] == "example"
    process.communicate()
    assert process.returncode == 0 and (tool.folder / "pipe.json").is_fifo()


def test_a_bad_path_is_found_before_probing(tool):
    assert (
        tool.run("-v", "-o", "nowhere/r.json", status=2).stderr
        == "vkscaleinfo: cannot write nowhere/r.json: No such file or directory\n"
    )


def test_a_write_that_fails_loses_neither_the_old_file_nor_the_other_outputs(tool):
    done = tool.run("show", FULL, "-o", "/dev/full", "-o", "kept.json", status=2)
    assert "No space left" in done.stderr and "Present scaling" in done.stdout
    old = (tool.folder / "kept.json").read_text()
    limited = subprocess.run(
        [TOOL, "show", FULL, "-o", "kept.json"],
        cwd=tool.folder,
        capture_output=True,
        check=False,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (8192, 8192)),
    )
    assert limited.returncode == 2 and (tool.folder / "kept.json").read_text() == old
    assert os.listdir(tool.folder) == ["kept.json"]


def test_colour_and_symbols_only_on_a_terminal(tool):
    assert "\x1b[32m✓" in on_terminal(tool, "show", FULL)
    assert "\x1b" not in on_terminal(tool, "show", FULL, NO_COLOR="1") + on_terminal(
        tool, "show", FULL, "--color", "never"
    )
    assert tool.run("show", FULL).stdout.isascii() and "\x1b[32m" in tool.run("show", "--color", FULL).stdout


def test_a_slow_run_shows_progress_on_a_terminal_only(tool):
    slow = ("--surface", "xcb", "--timeout", 1)
    progress = on_terminal(tool, *slow, faults="vkCreateDevice:hang")
    assert re.search(
        r"\rprobing GPU 0 xcb: surface 1 of 1, swapchain 1 of 8.*\rconfirming fault 1 of 1.*\r +\r", progress
    )
    assert tool.run(*slow, faults="vkCreateDevice:hang").stderr == ""


def options_in_help(tool, *command):
    text = tool.run(*command, "--help").stdout
    assert all(len(line) <= 80 for line in text.splitlines())
    return set(re.findall(r"^  (?:-\w, )?(--[a-z-]+)", text, re.MULTILINE))


def complete(shell, line):
    need(shutil.which(shell), shell)
    folder = ROOT / "packaging/completions"
    script = {
        "bash": f"source {folder}/vkscaleinfo.bash; COMP_WORDS=({line}''); COMP_CWORD=$((${{#COMP_WORDS[@]}} - 1)); "
        "_vkscaleinfo; printf '%s\\n' \"${COMPREPLY[@]}\"",
        "fish": f"source {folder}/vkscaleinfo.fish; complete -C '{line}'",
        # Outside the line editor, print what the script hands to zsh's own completion function.
        "zsh": f"words=({line}''); CURRENT=$#words; _arguments() {{ print -l -- $@ }}; source {folder}/_vkscaleinfo",
    }[shell]
    return subprocess.run([shell, "-c", script], capture_output=True, text=True, check=True).stdout


@pytest.mark.parametrize("shell", ["bash", "zsh", "fish"])
def test_completions_offer_what_help_lists(tool, shell):
    for command in ([], ["show"], ["diff"], ["replay"]):
        offered = complete(shell, " ".join(["vkscaleinfo", *command, "--"]))
        assert set(re.findall(r"^(?:\(.*?\))?\*?(--[a-z-]+)", offered, re.MULTILINE)) == options_in_help(tool, *command)
    for option in ("--surface", "--present-mode", "--format", "--fail-on", "--color"):
        choices = tool.run(option, "?", status=2).stderr.strip().split("choose from ")[1].split(", ")
        assert set(choices) <= set(re.findall(r"[\w-]+", complete(shell, f"vkscaleinfo {option} ")))
    events = tool.run("replay", "--event", "?", "--", "true", status=2).stderr.strip().split("choose from ")[1]
    assert {"all", *events.split(", ")} <= set(re.findall(r"\w+", complete(shell, "vkscaleinfo replay --event ")))


def test_the_man_page_is_clean_and_lists_what_help_lists(tool):
    need(shutil.which("mandoc"), "mandoc")
    page = ROOT / "man/vkscaleinfo.1"
    lint = subprocess.run(["mandoc", "-T", "lint", page], capture_output=True, text=True, check=False)
    assert (lint.returncode, lint.stdout + lint.stderr) == (0, "")
    documented = {"-" + name for name in re.findall(r"^\.It .*?Fl (-[a-z-]+)", page.read_text(), re.MULTILINE)}
    assert documented == options_in_help(tool) | options_in_help(tool, "replay")
    assert options_in_help(tool) >= options_in_help(tool, "show") >= options_in_help(tool, "diff")


@pytest.mark.parametrize("name", ["report", "diff", "events", "overview"])
def test_the_schema_describes_every_field(name):
    schema = json.loads((ROOT / f"schemas/{name}.schema.json").read_text())
    jsonschema.Draft202012Validator.check_schema(schema)
    pending = [schema]
    while pending:
        node = pending.pop()
        if isinstance(node, dict):
            assert all(it["description"] for it in node.get("properties", {}).values())
        pending += node.values() if isinstance(node, dict) else node if isinstance(node, list) else []
