"""vkscaleinfo replay --event, with a sound program, its mistaken variants, and real programs."""

import json
import shlex
import shutil
import signal
import subprocess

import pytest

from event_runs import EVENTS, RESIZES, each_event, odd_ones
from support import (
    FAULT_LAYER,
    FULL,
    LAVAPIPE,
    LOOP,
    REPLAY,
    TOOL,
    VALIDATION,
    ZINK,
    example,
    logged,
    manifest,
    need,
    surfaces,
    wait_until,
)

ACQUIRE, PRESENT, CREATE = "vkAcquireNextImageKHR", "vkQueuePresentKHR", "vkCreateSwapchainKHR"
OUT_OF_DATE, SUBOPTIMAL, LOST = "VK_ERROR_OUT_OF_DATE_KHR", "VK_SUBOPTIMAL_KHR", "VK_ERROR_SURFACE_LOST_KHR"
IMPATIENT = ("--timeout", 1)


def only_under(event, script):
    """A command that runs the script for one event, and a sound program for the others."""
    return ("sh", "-c", f'case $VKSCALEINFO_RECORDING_0 in *\\"{event}\\"*) {script} ;; *) exec {LOOP} 0 ;; esac')


def results(tool, *arguments, **setup):
    """Each call that did not plainly succeed, once, and each swapchain."""
    lines = logged(tool, *arguments, **setup)
    seen = [(it["call"], it["result"]) for it in lines if it["type"] == "result"]
    return list(dict.fromkeys(seen)), [it for it in lines if it["type"] == "swapchain"]


@pytest.mark.parametrize(
    "event, options, expected, swapchains",
    [
        ("out_of_date", [], [(ACQUIRE, OUT_OF_DATE)], 2),
        ("out_of_date_at_present", ["fences"], [(PRESENT, OUT_OF_DATE)], 2),
        ("suboptimal", [], [(ACQUIRE, SUBOPTIMAL), (PRESENT, SUBOPTIMAL)], 2),
        ("rotate", [], [(PRESENT, SUBOPTIMAL)], 2),
        ("minimize", [], [(ACQUIRE, OUT_OF_DATE)], 2),
        ("minimise", ["scales"], [(ACQUIRE, SUBOPTIMAL), (PRESENT, SUBOPTIMAL)], 2),
        ("surface_lost", [], [(ACQUIRE, LOST)], 2),
        ("slow_acquire", [], [(ACQUIRE, "VK_TIMEOUT")], 1),
        ("slow_acquire", ["blocks"], [], 1),
        ("suboptimal,out_of_date", [], [(ACQUIRE, SUBOPTIMAL), (PRESENT, SUBOPTIMAL), (ACQUIRE, OUT_OF_DATE)], 3),
    ],
)
@pytest.mark.sanitized
def test_what_a_program_meets(tool, event, options, expected, swapchains):
    seen, made = results(tool, FULL, "--event", event, "--fail-on", "error", "--", LOOP, 40, *options)
    assert (seen, len(made)) == (expected, swapchains)
    assert made[-1]["asked"]["transform"] == ("rotate_90" if event == "rotate" else "identity")


def test_more_images_holds_for_every_swapchain_or_from_a_frame_on(tool):
    for event, surplus in (("more_images", [2, 2]), ("more_images@5", [0, 2])):
        _, made = results(tool, "--event", event, "--event", "out_of_date", "--", LOOP, 20)
        assert [it["images"] - it["asked"]["min_image_count"] for it in made] == surplus


def test_without_a_file_the_real_driver_answers(tool):
    arguments = ("--surface", "x11,wayland", "--json")
    tool.save(tool.report(*arguments[:2]), "real.json")
    tool.save(json.loads(tool.run("replay", "--event", "none", "--", TOOL, *arguments).stdout), "layered.json")
    assert "No changes" in tool.run("diff", "real.json", "layered.json").stdout


@pytest.mark.parametrize("options", ["", "fences blocks hands-over waits-for-a-message"])
@pytest.mark.slow
def test_a_sound_program_recovers_from_every_event_and_validation_is_silent(tool, options, validated):
    assert odd_ones(each_event(tool, "--", "sh", "-c", f"exec {LOOP} 0 {options} >>said 2>&1", **validated)) == {}
    said = (tool.folder / "said").read_text().splitlines()
    assert said == [f"vkscaleinfo: replay layer: the event {it} is simulated now" for it in EVENTS]


def test_validation_would_not_be_silent_about_a_mistake(tool):
    command = (LOOP, 20, "minimise")
    done = tool.run("replay", "--event", "minimise", "--", *command, status=1, VK_INSTANCE_LAYERS=VALIDATION)
    assert "imageExtent-01689" in done.stdout


@pytest.mark.sanitized
def test_so_does_one_that_scales_and_rotates_its_own_picture_over_a_replay(tool):
    assert odd_ones(each_event(tool, FULL, "--", LOOP, 0, "scales", "fences")) == {}
    assert json.loads((tool.folder / "e.json").read_text())["answers"]["source"] == "example"
    _, made = results(tool, "--event", "rotate", "--fail-on", "error", "--", LOOP, 40, "swaps-sides")
    assert [it["asked"]["extent"]["width"] for it in made] == [200, 160]


@pytest.mark.parametrize(
    "mistake, outcome, call, also",
    [
        ("out_of_date", "stalled", ACQUIRE, ["minimise", "image_count_changes"]),
        ("out_of_date_at_present", "crashed", PRESENT, []),
        ("suboptimal", "exited", ACQUIRE, []),
        ("rotate", "spins", None, []),
        ("minimise", "invalid", CREATE, []),
        ("surface_lost", "spins", None, []),
        ("more_images", "crashed", "vkGetSwapchainImagesKHR", ["image_count_changes"]),
        ("slow_acquire", "invalid", PRESENT, []),
    ],
)
@pytest.mark.slow
def test_one_mistake_fails_its_event(tool, mistake, outcome, call, also):
    runs = each_event(tool, *IMPATIENT, "--no-validate", "--", LOOP, 0, mistake, status=1, skipping=RESIZES)
    assert odd_ones(runs) == {it: (outcome, "fail") for it in [mistake, *also]}
    assert runs[mistake]["call"] == call if call else CREATE in runs[mistake]["detail"]
    assert "only in a race" in runs["minimise"]["limit"]
    tool.run(*shlex.split(runs[mistake]["reproduce"])[1:], status=1)


@pytest.mark.parametrize(
    "command, outcome, reason",
    [
        ((LOOP, 20), "exited", "control_failed"),
        (("sh", "-c", f"{LOOP} 1; kill -SEGV $$"), "crashed", "control_failed"),
        (("env", "VK_LOADER_LAYERS_DISABLE=~all~", LOOP, 0), "stalled", "layer_not_loaded"),
    ],
)
def test_after_a_control_run_that_fails_nothing_is_blamed(tool, command, outcome, reason):
    runs = each_event(tool, *IMPATIENT, "--", *command, status=3)
    control = runs.pop("control")
    assert (control["outcome"], control["reason_code"]) == (outcome, reason)
    assert set(odd_ones(runs).values()) == {("not_reached", "inconclusive")} and len(odd_ones(runs)) == len(EVENTS)


def test_an_invalid_call_in_the_control_run_is_the_programs_fault(tool):
    control = each_event(tool, "--", LOOP, 0, "guesses", status=1)["control"]
    assert (control["outcome"], control["verdict"]) == ("invalid", "fail") and control["vuid"].endswith("07781")
    tool.run(*shlex.split(control["reproduce"])[1:], status=1)


def test_an_invalid_call_that_is_served_in_the_control_run_is_no_events_fault(tool):
    assert odd_ones(each_event(tool, "--lenient", "--", LOOP, 0, "guesses")) == {}


@pytest.mark.parametrize(
    "event, script, outcome, reason",
    [
        ("minimise", f"exec {LOOP} 0 waits-for-a-resize", "stalled", "waits_for_window"),
        ("suboptimal", f"mkdir once && exec {LOOP} 0 suboptimal; exec {LOOP} 0", "exited", "not_repeated"),
        ("surface_lost", f"exec {LOOP} 0 has-another-window", "stalled", "other_window"),
        ("rotate", "exit 5", "not_reached", "layer_not_loaded"),
        ("rotate", f"exec {LOOP} 5", "not_reached", "ended_before"),
    ],
)
@pytest.mark.slow
def test_a_failure_that_may_not_be_the_programs_has_no_verdict(tool, event, script, outcome, reason):
    runs = each_event(tool, *IMPATIENT, "--", *only_under(event, script), status=3)
    assert odd_ones(runs) == {event: (outcome, "inconclusive")} and runs[event]["reason_code"] == reason


def test_a_program_that_was_about_to_finish_is_not_blamed_and_one_that_gives_up_is(tool):
    # Each acquire that times out uses up one of its frames.
    runs = each_event(tool, "--", LOOP, 45, status=3, skipping=RESIZES)
    assert odd_ones(runs) == {"slow_acquire": ("exited", "inconclusive")}
    assert runs["slow_acquire"]["reason_code"] == "ends_by_itself"
    runs = each_event(tool, "--", "sh", "-c", f"{LOOP} 45; exit 124", status=3, only=["slow_acquire"])
    assert runs["slow_acquire"]["reason_code"] == "ends_by_itself"
    runs = each_event(tool, *IMPATIENT, "--", LOOP, 0, "gives-up", status=1)
    assert odd_ones(runs) == {"minimise": ("exited", "fail")}


def test_a_crash_that_a_sanitizer_catches_is_no_orderly_exit(tool):
    need(shutil.which("g++"), "g++")
    subprocess.run(["g++", "-fsanitize=address", "-xc++", "-", "-o", tool.folder / "crash"], check=True, text=True,
                   input="int main() { return *(volatile int*)8; }")
    runs = each_event(tool, "--", *only_under("surface_lost", f"{LOOP} 11; exec setarch -R ./crash"), status=1)
    assert odd_ones(runs) == {"surface_lost": ("crashed", "fail")}


@pytest.mark.parametrize("where", [[], ["crashes-in-another-thread"]], ids=["main", "other"])
def test_nor_is_one_that_the_programs_own_handler_turns_into_an_exit(tool, where):
    runs = each_event(tool, "--", LOOP, 0, "handles-crashes", *where, status=1, only=["surface_lost"])
    assert odd_ones(runs) == {"surface_lost": ("crashed", "fail")} and runs["surface_lost"]["ending"] == "SIGABRT"


def test_a_crash_below_the_replay_is_not_the_programs(tool):
    below = {"faults": "vkCreateSwapchainKHR:crash:2", "VK_INSTANCE_LAYERS": f"{REPLAY}:{FAULT_LAYER}"}
    # The fault layer stands in for a driver, so it is named as one.
    driver = {"file_format_version": "1.0.0", "ICD": {"library_path": "fault_layer.so", "api_version": "1.0.0"}}
    below["VK_DRIVER_FILES"] = f"{manifest(LAVAPIPE)}:{tool.save(driver, 'driver.json')}"
    runs = each_event(tool, "--", LOOP, 0, status=3, only=["out_of_date"], **below)
    assert odd_ones(runs) == {"out_of_date": ("crashed", "inconclusive")}
    assert (runs["out_of_date"]["reason_code"], runs["out_of_date"]["crashed_in"]) == ("driver_crash", "fault_layer.so")


@pytest.mark.parametrize("mistake", ["", "slow_acquire"])
def test_a_run_whose_log_could_not_be_written_has_no_verdict(tool, mistake):
    cramped = f"ln -sf /dev/full $VKSCALEINFO_LOG; exec {LOOP} 30 {mistake}"
    runs = each_event(tool, "--", *only_under("slow_acquire", cramped), status=3, only=["slow_acquire"])
    assert runs["slow_acquire"]["reason_code"] == "log_lost"
    if not mistake:
        tool.run("replay", "--event", "rotate", "--fail-on", "error", "--", "sh", "-c", cramped, status=3)


def test_the_recorded_drivers_crash_is_not_the_programs(tool):
    recorded = example(kinds=["xcb"], modes=["fifo"])
    cell = {"scaling": "none", "gravity_x": "none", "gravity_y": "none", "variant": "listed"}
    surfaces(recorded)["xcb"]["present_modes"][0]["listed"] = [{**cell, "transform": "rotate_90", "outcome": "crashed"}]
    runs = each_event(tool, tool.save(recorded), "--", LOOP, 0, status=3)
    assert odd_ones(runs) == {"rotate": ("crashed", "inconclusive")}
    assert runs["rotate"]["reason_code"] == "recorded_fault"


def test_an_event_that_cannot_happen_is_skipped_and_one_that_was_not_met_is_no_pass(tool):
    runs = each_event(tool, FULL, "--", LOOP, 0, "most-images")
    assert odd_ones(runs) == dict.fromkeys(["more_images", "image_count_changes"], ("not_reached", "skipped"))
    for flags, status in (((), 0), (("--fail-on", "error"), 3)):
        done = tool.run("replay", "--event", "rotate@50", *flags, "--", LOOP, 20, status=status)
        assert "presented 20 frames, and ended before rotate" in done.stderr
    assert "no frame after" in tool.run("replay", "--event", "out_of_date", "--", LOOP, 20, "out_of_date").stderr


# One in the program's group, one in a session of its own, and one that does not end when it is asked to.
LEAVING = f"sleep 100 & setsid sleep 100 & (trap '' TERM; exec setsid sleep 100) & exec timeout 100 {LOOP}"


def test_nothing_that_a_program_starts_outlives_the_tool(tool):
    each_event(tool, "--", "sh", "-c", f"{LEAVING} 5", status=3)


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGKILL])
def test_nor_when_the_tool_is_ended(tool, number):
    command = only_under("suboptimal", f"touch started; {LEAVING} 0 rotate out_of_date_at_present & sleep 100")
    with tool.start("replay", "--event", "all@100", "--json", "--", *command, TMPDIR=str(tool.folder)) as it:
        wait_until((tool.folder / "started").exists)
        it.send_signal(number)
        printed, _ = it.communicate()
    assert it.returncode == -number
    wait_until(lambda: not tool.processes(), 5)
    if number == signal.SIGINT:
        runs = json.loads(printed)["events"]
        assert runs[0]["reproduce"].startswith("vkscaleinfo replay --event out_of_date@100 --judge ")
        assert (runs[0]["verdict"], runs[-1]["reason_code"]) == ("pass", "interrupted")


def test_a_passing_event_takes_one_line_and_a_skipped_one_none(tool):
    table = tool.run("replay", "--event", "all", "--skip-event", "rotate", "--", LOOP, 0, "rotate").stdout
    _, rows, totals = table.split("\n\n")
    assert [row.split()[0] for row in rows.splitlines()] == ["control"] + [it for it in EVENTS if it != "rotate"]
    assert totals.startswith("12 events: 12 passed.")


def test_a_programs_output_stays_text(tool):
    script = r"printf '\033[31m<b>\377\n'; exit 1"
    assert each_event(tool, "--", "sh", "-c", script, status=3)["control"]["output"] == ["\x1b[31m<b>\\xff"]
    assert "\x1b" not in tool.run("replay", "--event", "all", "--", "sh", "-c", script, status=3).stdout


@pytest.mark.pinned
def test_vkcube(tool):
    # On this result, demo_draw destroys the surface first, and its swapchain later.
    runs = each_event(tool, "--no-validate", "--", "vkcube", status=1)
    assert odd_ones(runs) == {"surface_lost": ("invalid", "fail")} and runs["surface_lost"]["vuid"].endswith("01266")


@pytest.mark.pinned
@pytest.mark.slow
def test_vkcube_on_wayland(tool):
    # It takes SUBOPTIMAL for a resize, since 0xFFFFFFFF is not its size, and always asks for the identity transform.
    assert odd_ones(each_event(tool, *IMPATIENT, "--no-validate", "--", "vkcube-wayland", status=1)) == {
        "rotate": ("spins", "fail"),
        "minimise": ("not_reached", "skipped"),
        "surface_lost": ("invalid", "fail"),
        **dict.fromkeys(RESIZES, ("not_reached", "skipped")),
    }


@pytest.mark.pinned
def test_zink(tool):
    need(shutil.which("glxgears"), "glxgears")
    # kopper_CreateSwapchain passes currentExtent on unchecked.
    runs = each_event(tool, "--no-validate", "--", *ZINK, status=1)
    assert odd_ones(runs) == {
        "minimise": ("invalid", "fail"),
        "surface_lost": ("exited", "pass"),
        "no_extent": ("invalid", "warn"),
    }
    assert runs["minimise"]["vuid"].endswith("01689")
