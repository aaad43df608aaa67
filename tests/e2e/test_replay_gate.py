"""That a program's replay is true to its file, says what it leaves out, and can fail a CI job."""

import json
import shutil
import signal

import pytest

from support import (
    EXAMPLES,
    FULL,
    LAVAPIPE,
    LOOP,
    PROGRAM,
    SAMPLE_DUMP,
    TOOL,
    ZINK,
    cells,
    example,
    logged,
    need,
    read_log,
    surfaces,
)

GATED = ("--fail-on", "error")
OUT_OF_DATE = "-1000001004"
NO_DESKTOP = ("stretch-only", "minimal")
COLOUR_SPACES = "VK_EXT_swapchain_colorspace"


def with_five_images():
    recorded = example(kinds=["xcb"], modes=["fifo"])
    surfaces(recorded)["xcb"]["present_modes"][0]["control"].update(requested_images=3, images=5)
    return recorded


@pytest.mark.parametrize("driver", [pytest.param("lavapipe22", marks=pytest.mark.pinned), LAVAPIPE, "swiftshader"])
def test_a_resize_has_one_result_whether_or_not_frames_are_blitted(tool, driver):
    # Left to themselves, these three answer in three ways.
    for recording, images, blitted in ((FULL, 3, None), (tool.save(with_five_images()), 5, True)):
        done = tool.run("replay", recording, "--log", "log", "--", PROGRAM, "keep-presenting-plain", drivers=[driver])
        created = read_log(tool)[0]
        assert (done.stdout.split(), created["images"], created.get("blitted")) == ([OUT_OF_DATE], images, blitted)


@pytest.mark.parametrize("name", [it.stem for it in sorted(EXAMPLES.iterdir()) if it.stem not in NO_DESKTOP])
def test_zink_runs_under_the_examples_of_desktop_drivers(tool, name):
    need(shutil.which("glxgears"), "glxgears")
    lines = logged(tool, EXAMPLES / f"{name}.json", *GATED, "--", "timeout", 1.5, *ZINK, status=124)
    assert "input_attachment" in lines[0]["asked"]["usage"] and lines[0]["result"] == "VK_SUCCESS"


def test_colour_spaces_are_listed_only_to_a_program_that_enables_their_extension(tool):
    recorded = example(kinds=["xcb"], modes=["fifo"])
    surfaces(recorded)["xcb"]["formats"].insert(0, {"format": "b8g8r8a8_unorm", "color_space": "display_p3_nonlinear"})
    assert tool.run("replay", tool.save(recorded), "--", PROGRAM, "colour-spaces").stdout.split() == ["0", "0"]
    probed = json.loads(tool.run("replay", "edited.json", "--", TOOL, "--query-only", "--json").stdout)
    assert surfaces(probed)["xcb"]["formats"] == surfaces(recorded)["xcb"]["formats"]


@pytest.mark.pinned
def test_that_extension_is_offered_when_only_the_file_has_it(tool):
    def is_offered(dump):
        (tool.folder / "dump.txt").write_text(dump)
        done = tool.run("replay", "dump.txt", "--", TOOL, "--query-only", "--json", drivers=["lavapipe22"])
        return COLOUR_SPACES in json.loads(done.stdout)["system"]["instance_extensions"]

    assert is_offered(SAMPLE_DUMP.read_text().replace("VK_KHR_xcb_surface   ", COLOUR_SPACES, 1))
    assert not is_offered(SAMPLE_DUMP.read_text())


def test_a_fault_that_is_not_reproduced_gets_one_line(tool):
    recorded = example(kinds=["xcb"], modes=["fifo"])
    cells(recorded)["xcb/fifo/stretch/min/min"].update(outcome="rejected")
    assert "not reproduced" not in tool.run("replay", tool.save(recorded), "--", LOOP, 1).stderr
    scenario = {"scaling": "none", "gravity_x": "none", "gravity_y": "none", "variant": "present"}
    surface = surfaces(recorded)["xcb"]
    surface["present_modes"][0]["lifecycle"] = [{**scenario, "outcome": "crashed", "call": "vkQueueSubmit"}]
    _, line = tool.run("replay", tool.save(recorded), "--", LOOP, 1).stderr.splitlines()
    assert "1 of the file's faults, which is not reproduced" in line and "vkQueueSubmit" in line
    surface["damaged_chains"] = ["vkGetPhysicalDeviceSurfaceCapabilities2KHR"]
    _, line = tool.run("replay", tool.save(recorded), "--", LOOP, 1).stderr.splitlines()
    assert "2 of the file's faults" in line


def test_a_replay_that_reached_nothing_says_so_and_is_no_pass(tool):
    bypassing = ("env", "VK_LOADER_LAYERS_DISABLE=~all~", LOOP, 5)
    for command, was_loaded in ((bypassing, False), ((PROGRAM,), True)):
        for flags, status in (((), 0), (GATED, 3)):
            last = tool.run("replay", FULL, *flags, "--", *command, status=status).stderr.splitlines()[-1]
            assert "no swapchain reached" in last and ("32-bit" in last) != was_loaded
    assert "no swapchain" not in tool.run("replay", FULL, *GATED, "--", LOOP, 5).stderr


def test_a_program_whose_only_swapchain_was_rejected_is_no_pass(tool):
    recorded = example(kinds=["xcb"], modes=["fifo"])
    cells(recorded)["xcb/fifo/stretch/none/none"].update(outcome="rejected", result="VK_ERROR_UNKNOWN")
    done = tool.run("replay", tool.save(recorded), *GATED, "--", "sh", "-c", f"{LOOP} 5 scales; true", status=3)
    assert "presented no frame" in done.stderr


def test_the_gate_leaves_other_endings_to_the_program(tool):
    tool.run("replay", FULL, *GATED, "--", "sh", "-c", f"{LOOP} 1; exit 42", status=42)
    tool.run("replay", FULL, *GATED, "--", "sh", "-c", f"{LOOP} 1; kill -SEGV $$", status=-signal.SIGSEGV)


def test_an_invalid_call_fails_the_gate_and_lenient_serves_it(tool):
    tool.run("replay", FULL, "--", PROGRAM, "invalid")
    tool.run("replay", FULL, *GATED, "--", PROGRAM, "invalid", status=1)
    done = tool.run("replay", FULL, "--lenient", "--", PROGRAM, "invalid")
    assert done.stdout.split() == ["0", "0"] and done.stderr.count("is invalid, but is served") == 2
    tool.run("replay", FULL, "--", LOOP, 5, "guesses", status=1)
    assert logged(tool, FULL, "--lenient", "--", LOOP, 5, "guesses")[-1]["frames"] >= 4
    tool.run("replay", FULL, "--lenient", *GATED, "--", LOOP, 5, "guesses", status=1)
    totals = logged(tool, FULL, "--lenient", "--", LOOP, 20, "keeps-a-wrong-size")[-1]
    assert (totals["swapchains"], totals["frames"]) == (1, 20)
    # No driver can make an empty image.
    assert not logged(tool, "--event", "minimise", "--lenient", "--", LOOP, 20, "minimise", status=1)[-3].get("served")


def test_what_only_the_real_driver_cannot_do_is_no_invalid_call(tool):
    recorded = example(kinds=["xcb"], modes=["fifo"])
    for name in ("current_extent", "min_image_extent", "max_image_extent"):
        surfaces(recorded)["xcb"]["capabilities"][name] = {"width": 100000, "height": 1}
    lines = logged(tool, tool.save(recorded), "--", LOOP, 1, status=1)
    assert lines[0]["type"] == "replay_limit" and lines[-1]["invalid_calls"] == 0


def test_the_log_holds_what_was_asked_for_and_what_came_of_it(tool):
    lines = logged(tool, tool.save(with_five_images()), "--event", "out_of_date@3", "--", LOOP, 8)
    assert [(it["type"], it.get("frame"), it.get("result")) for it in lines[:-1]] == [
        ("swapchain", 0, "VK_SUCCESS"),
        ("event", 3, None),
        ("result", 3, "VK_ERROR_OUT_OF_DATE_KHR"),
        ("swapchain", 3, "VK_SUCCESS"),
    ]
    asked = {"surface": "xcb", "extent": {"width": 200, "height": 160}, "min_image_count": 4, "old_swapchain": True}
    assert lines[3]["asked"].items() >= asked.items() and lines[3]["images"] == 5
    assert lines[-1].items() >= {"type": "totals", "swapchains": 2, "frames": 7, "events": ["out_of_date"]}.items()
    assert lines[-1]["answers"]["source"] == "example"


def with_frames(count):
    """Pictures that fit no method are the largest part of a recording."""
    recorded = example(kinds=["xcb"])
    size = {"width": 1000, "height": 1000}
    frame = {"route": "created", "image": size, "window": size, "seen": {"x": 1, "y": 1, **size}}
    for attempt in cells(recorded).values():
        attempt["picture"] = {"verdict": "mismatch", "seen": {"scaling": "other"}, "frames": [frame] * count}
    return recorded


def test_a_recording_beyond_the_environments_room_arrives_and_a_huge_one_is_refused(tool):
    (tool.folder / "tmp").mkdir()
    setup = {"TMPDIR": str(tool.folder / "tmp")}
    # Over 2 MiB even for one kind of surface.
    large = tool.save(with_frames(90))
    assert logged(tool, large, *GATED, "--", LOOP, 2, "scales", **setup)[0]["blitted"]
    assert tool.report("--replay", large, "--case", "xcb/fifo/stretch/min/min", **setup)["summary"]["created"] == 1
    complaint = tool.run("replay", tool.save(with_frames(250)), "--", "true", status=2, **setup).stderr
    assert "a replay holds 32" in complaint and not list((tool.folder / "tmp").iterdir())


def test_a_plain_replay_needs_no_temporary_folder(tool):
    tool.run("replay", FULL, "--", LOOP, 1, TMPDIR="/nonexistent")
    assert "TMPDIR" in tool.run("replay", FULL, *GATED, "--", LOOP, 1, status=2, TMPDIR="/nonexistent").stderr
