"""What was not checked is never passed, and what was made up says so."""

import json
import shutil

import pytest

from support import BUILD, EXAMPLES, FULL, SAMPLE_DUMP, cells, example, headline, junit, surfaces, with_failure

GRAVITY = EXAMPLES / "gravity-ignored.json"
NO_DISPLAY = {"DISPLAY": None, "WAYLAND_DISPLAY": None}


@pytest.mark.parametrize(
    "arguments, setup, reason",
    [
        (["--replay", GRAVITY, "--picture"], NO_DISPLAY, "could not be checked"),
        (["--replay", GRAVITY, "--picture-dir", "pictures"], NO_DISPLAY, "could not be checked"),
        (["--picture", "--surface", "wayland"], {}, "--picture applies to nothing"),
        (["--surface", "xcb,wayland"], {"DISPLAY": None}, "xcb was not checked"),
        (["--surface", "xcb,wayland", "--query-only"], {"DISPLAY": None}, "xcb was not checked"),
        (["--surface", "xcb", "--present-mode", "fifo,fifo_latest_ready"], {}, "fifo_latest_ready was not checked"),
        (["--case", "xcb/fifo/plain,xcb/fifo/stretch/min/min"], {}, "xcb/fifo/stretch/min/min was not checked"),
        (["--validate", "--surface", "xcb"], {"VK_LAYER_PATH": "."}, "the validation layer did not run"),
    ],
)
def test_a_gate_gives_3_for_what_was_asked_for_and_checked_nowhere(tool, arguments, setup, reason):
    if "--validate" in arguments:  # one that stops the instance, so that the driver is probed without it
        layer = json.loads((BUILD / "faults/fault_layer.json").read_text())
        layer["layer"].update(name="VK_LAYER_KHRONOS_validation", library_path=str(BUILD / "faults/fault_layer.so"))
        tool.save(layer, "layer.json")
        setup = {**setup, "FAULTS": "vkCreateInstance:return=-3"}
    tool.run(*arguments, "-o", "report.json", **setup)
    for gate in (["--fail-on", "error"], ["--baseline", "report.json"]):
        assert reason in tool.run(*arguments, *gate, status=3, **setup).stderr
    assert junit(tool, "show", "report.json", "--fail-on", "error", status=3)["vkscaleinfo.run", "complete"] == "error"


def test_nor_does_it_pass_without_a_swapchain_or_a_thorough_case_or_on_a_partial_report(tool):
    done = tool.run("--replay", tool.save(with_failure("vkCreateDevice")), "--fail-on", "error", status=3)
    assert "no swapchain could be tried" in done.stderr
    report = tool.report("--thorough", "--case", "xcb/fifo")
    surfaces(report)["xcb"]["present_modes"][0]["thorough"][0].update(outcome="skipped", reason_code="unsupported")
    assert "--thorough" in tool.run("show", tool.save(report), "--fail-on", "error", status=3).stderr
    partial = tool.save({**example(), "partial": True})
    tool.run("show", partial)
    tool.run("show", partial, "--fail-on", "error", status=3)


def test_it_passes_what_was_checked_somewhere(tool):
    gate = ("--fail-on", "warning")
    tool.run("--surface", "xcb,win32", "--query-only", *gate)
    tool.run("--surface", "xcb,wayland", "--picture", "--thorough", "--validate", "-o", "report.json", *gate)
    tool.run("--replay", GRAVITY, "--case", "xcb/fifo/stretch/min/min", *gate)
    tool.run("show", "report.json", "--surface", "xcb", *gate)
    tool.run("show", "report.json", "--surface", "wayland", *gate, status=3)


def test_junit_tells_what_does_not_apply_from_what_could_not_be_checked(tool, own_xvfb):
    arguments = ("--picture", "--case", "xcb/fifo,wayland/fifo", "-o", "-", "-o", "report.json")
    results = {name: it for (_, name), it in junit(tool, *arguments, DISPLAY=own_xvfb(depth=16).display).items()}
    assert (results["xcb/fifo/none/none/none"], results["xcb/fifo/none/none/none/picture"]) == ("passed", "skipped")
    rows = json.loads((tool.folder / "report.json").read_text())["results"]
    assert [it["status"] for it in rows if it["case"].endswith("/picture")] == ["unchecked", "skip"]
    pictures = [it["picture"] for it in cells(json.loads((tool.folder / "report.json").read_text())).values()]
    assert [(it["verdict"], "not_applicable" in it) for it in pictures] == [
        ("unavailable", False),
        ("unavailable", True),
    ]
    blind = junit(tool, "--replay", GRAVITY, "--picture", **NO_DISPLAY)
    assert {it for (_, name), it in blind.items() if name.endswith("/picture")} == {"skipped"}


def test_the_headline_says_which_surfaces_it_speaks_for(tool):
    assert headline(tool.run("--surface", "xlib,wayland").stdout).startswith("not offered on xlib, wayland.")
    assert "No window could be opened" in headline(tool.run(drivers=["swiftshader"], **NO_DISPLAY).stdout)
    assert "window" not in headline(tool.run("--surface", "headless", drivers=["swiftshader"]).stdout)
    report = example(kinds=["xcb", "xlib", "wayland"])
    for mode in surfaces(report)["wayland"]["present_modes"]:
        mode["scaling"].update(methods=[], gravity_x=[], gravity_y=[])
    text = headline(tool.run("show", tool.save(report)).stdout)
    assert text.startswith("works on xcb, xlib") and "Not offered on wayland" in text


@pytest.mark.parametrize(
    "recording, case, simulated",
    [
        (SAMPLE_DUMP, "xlib/fifo", True),
        (FULL, "xcb/fifo/stretch/min/min", True),
        (GRAVITY, "metal/fifo/stretch/min/min", False),
    ],
    ids=["dump", "no picture", "measured"],
)
def test_a_picture_that_the_recording_does_not_hold_is_labelled_in_every_format(tool, recording, case, simulated):
    endings = ("txt", "json", "md", "html", "xml")
    arguments = ["--picture", "--case", case, *(word for it in endings for word in ("-o", f"r.{it}"))]
    for source in (recording, "replayed.json"):  # a replay of the replay makes it no truer
        tool.run("--replay", source, *arguments)
        shutil.copy(tool.folder / "r.json", tool.folder / "replayed.json")
        assert {"simulated" in (tool.folder / f"r.{it}").read_text() for it in endings} == {simulated}


def test_native_gravity_is_listed_as_not_checked(tool):
    table = tool.run("--replay", FULL, "--picture", "--case", "xcb/fifo/one_to_one/none/none").stdout
    assert "With gravity none, only the image's size was checked, and not its position" in " ".join(table.split())
