"""A renderer as tutorials build it: its sound styles pass every event, and each common mistake fails the right one."""

import json
import shlex

import pytest

from event_runs import EVENTS, RESIZES, each_event, events_report, odd_ones
from support import EXAMPLES, LAYERS, LOOP, REPLAY, TUTORIAL, flat, need

MINIMAL = EXAMPLES / "minimal.json"
INVALID, WRONG_SIZE = ("invalid", "fail"), ("wrong_size", "fail")


def validated_events(tool, *arguments, **setup):
    runs = each_event(tool, "--validate", *arguments, **setup)
    assert events_report(tool)["validated"]
    return runs


@pytest.mark.parametrize("style", [[], ["fences"], ["glfw"]], ids=["idle", "fences", "glfw"])
def test_a_sound_style_passes_every_event_under_validation(tool, style):
    assert odd_ones(validated_events(tool, "--", TUTORIAL, 0, *style)) == {}


@pytest.mark.parametrize(
    "mistake, expected, vuid",
    [
        ("keeps-the-depth-buffer", {"resize": INVALID, "resize_suboptimal": INVALID}, "04533"),
        ("keeps-the-render-area", {"resize": INVALID, "resize_suboptimal": INVALID}, "02852"),
        ("only-out-of-date", {"resize_suboptimal": WRONG_SIZE}, None),
        ("arrays-for-the-first-swapchain", {"image_count_changes": ("crashed", "fail")}, None),
        ("semaphores-in-turn", {"shuffled_images": INVALID}, "00067"),
        ("suboptimal-is-a-failure", {"suboptimal": INVALID, "resize_suboptimal": INVALID}, "01286"),
    ],
)
@pytest.mark.slow
def test_a_mistake_fails_its_event_and_so_does_the_command_that_repeats_it(tool, mistake, expected, vuid):
    runs = validated_events(tool, "--", TUTORIAL, 0, mistake, status=1, skipping=["no_extent"])
    assert odd_ones(runs) == expected
    first = runs[next(iter(expected))]
    assert first["vuid"].endswith(vuid) if vuid else "vuid" not in first
    command = shlex.split(first["reproduce"])[1:]
    tool.run(*command, status=1)
    tool.run(*command[:-1], status=0)


@pytest.mark.parametrize(
    "mistake, outcome",
    [("only-result-codes", "wrong_size"), ("takes-the-least-extent", "wrong_size"), ("passes-no-extent-on", "invalid")],
)
@pytest.mark.slow
def test_a_surface_without_an_extent_warns_among_all_and_fails_alone(tool, mistake, outcome):
    runs = validated_events(tool, "--", TUTORIAL, 0, mistake, only=RESIZES)
    assert odd_ones(runs) == {"no_extent": (outcome, "warn")}
    tool.run(*shlex.split(runs["no_extent"]["reproduce"])[1:], status=1)


def test_a_semaphore_for_each_frame_fails_without_any_event(tool):
    runs = validated_events(tool, "--", TUTORIAL, 0, "semaphore-per-frame", status=1, only=["shuffled_images"])
    assert odd_ones(runs) == {"control": INVALID, "shuffled_images": INVALID}
    assert runs["control"]["vuid"].endswith("00067")


def test_destroying_semaphores_under_a_pending_present_fails_a_re_creation(tool):
    events = ["out_of_date", "slow_acquire"]
    runs = validated_events(tool, "--", TUTORIAL, 0, "destroys-pending-semaphores", status=1, only=events)
    assert odd_ones(runs) == {"out_of_date": INVALID} and runs["out_of_date"]["vuid"].endswith("05149")


@pytest.mark.parametrize(
    "mistake, vuid, offered",
    [
        ("assumes-one-more-image", "01272", "1"),
        ("assumes-a-format", "01273", "a2b10g10r10"),
        ("assumes-opaque", "01280", "inherit"),
        ("assumes-mailbox", "01281", "fifo"),
    ],
)
def test_the_minimal_example_catches_an_assumption_and_says_what_is_on_offer(tool, mistake, vuid, offered):
    control = each_event(tool, MINIMAL, "--", TUTORIAL, 0, mistake, status=1)["control"]
    assert control["vuid"].endswith(vuid) and offered in control["detail"]
    tool.run("replay", "--event", "none", "--fail-on", "error", "--", TUTORIAL, 20, mistake)


def test_a_sound_program_passes_on_the_minimal_example(tool):
    assert tool.report("show", MINIMAL)["findings"] == []
    need_several_images = ["more_images", "image_count_changes", "shuffled_images"]
    with_one_image = dict.fromkeys(need_several_images, ("not_reached", "skipped"))
    assert odd_ones(validated_events(tool, MINIMAL, "--", TUTORIAL, 0)) == with_one_image


@pytest.mark.parametrize("manager", ["openbox", "i3"])
def test_a_window_manager_either_grants_the_resize_or_the_event_is_skipped(tool, desktop, manager):
    setup = {"only": ["out_of_date", "resize_suboptimal"], "DISPLAY": desktop(manager).server.display}
    # i3 tiles the window, and ignores its wishes.
    is_tiled = manager == "i3"
    skipped = {"resize_suboptimal": ("not_reached", "skipped")}
    assert odd_ones(each_event(tool, "--", TUTORIAL, 0, **setup)) == (skipped if is_tiled else {})
    runs = each_event(tool, "--", TUTORIAL, 0, "only-out-of-date", status=0 if is_tiled else 1, **setup)
    assert odd_ones(runs) == (skipped if is_tiled else {"resize_suboptimal": WRONG_SIZE})


def test_a_window_of_fixed_size_is_not_resized(tool):
    runs = each_event(tool, "--", TUTORIAL, 0, "glfw", "fixed-size", only=["rotate", *RESIZES])
    assert odd_ones(runs) == dict.fromkeys(RESIZES, ("not_reached", "skipped"))


def test_a_message_that_has_nothing_to_do_with_the_event_does_not_fail_it(tool):
    # The control run is over before the program errs, and slow_acquire is not.
    assert odd_ones(validated_events(tool, "--", LOOP, 0, "errs-after-a-while", only=["slow_acquire"])) == {}
    done = tool.run("replay", "--event", "slow_acquire", "--validate", "--", LOOP, 60, "errs-after-a-while")
    assert "VUID" in done.stdout + done.stderr


def test_validation_is_on_by_default_and_can_be_turned_off(tool):
    need(any(LAYERS.glob("*validation.json")), "a current validation layer")
    command = ("--", TUTORIAL, 0, "semaphores-in-turn")
    each_event(tool, *command, status=1, only=["shuffled_images"])
    each_event(tool, "--no-validate", *command, only=["shuffled_images"])
    assert not events_report(tool)["validated"]


@pytest.mark.parametrize("version, reason", [(None, "is not installed"), ("1.3.239", "is too old")])
def test_without_a_useful_layer_the_last_line_says_so_and_validate_is_refused(tool, version, reason):
    need(any(LAYERS.glob("*validation.json")), "a current validation layer")
    folder = tool.folder / "layers"
    folder.mkdir()
    if version:
        manifest = json.loads(next(LAYERS.glob("*validation.json")).read_text())
        manifest["layer"].update(api_version=version, library_path=str(LAYERS / manifest["layer"]["library_path"]))
        tool.save(manifest, "layers/validation.json")
    arguments = ("replay", "--event", "all", "--skip-event", ",".join(EVENTS[1:]))
    table = tool.run(*arguments, "--", TUTORIAL, 0, VK_LAYER_PATH=str(folder)).stdout
    assert f"Synchronisation was not checked: the Khronos validation layer {reason}" in flat(table.split("\n\n")[-1])
    assert reason in tool.run(*arguments, "--validate", "--", TUTORIAL, 0, status=2, VK_LAYER_PATH=str(folder)).stderr


def test_a_program_that_drops_the_validation_layer_is_not_called_validated(tool):
    command = ("--validate", "--", "env", f"VK_INSTANCE_LAYERS={REPLAY}", TUTORIAL)
    each_event(tool, *command, 0, status=3, only=["suboptimal"])
    assert not events_report(tool)["validated"]
    tool.run("replay", "full-scaling", "--fail-on", "error", *command, 5, status=3)


@pytest.mark.slow
def test_a_slow_program_has_its_timeout_for_each_frame_of_a_resize(tool):
    # Ten frames take longer than the timeout and the time for a resize together.
    slow = ("--event", "resize@1", "--judge", "--no-validate", "--timeout", 1, "--", LOOP, 0, "slow-when-large")
    tool.run("replay", *slow)


@pytest.mark.slow
def test_a_program_may_put_off_its_new_swapchain_and_then_take_long_over_the_first_frame(tool):
    tool.run("replay", "--event", "no_extent", "--judge", "--no-validate", "--", LOOP, 0, "waits-for-the-drag-to-end")


@pytest.mark.parametrize("style, status, outcome", [([], 0, "recovered"), (["ignores-resizes"], 1, "wrong_size")])
@pytest.mark.slow
def test_only_the_window_that_is_resized_is_judged(tool, style, status, outcome):
    options = ("--event", "no_extent", "--judge", "--no-validate", "--json")
    done = tool.run("replay", *options, "--", LOOP, 0, "draws-in-two-windows", *style, status=status)
    assert [run["outcome"] for run in json.loads(done.stdout)["events"]] == [outcome]


def test_a_program_that_quits_without_its_surface_may_leak_but_not_err(tool):
    command = ("--", LOOP, 0, "quits-without-a-surface")
    assert odd_ones(validated_events(tool, *command, only=["surface_lost"])) == {"surface_lost": ("exited", "pass")}
    runs = validated_events(tool, *command, "errs-as-it-quits", status=1, only=["surface_lost"])
    assert odd_ones(runs) == {"surface_lost": INVALID}
    assert runs["surface_lost"]["vuid"] == "VUID-VkSemaphoreCreateInfo-flags-zerobitmask"
