"""--lifecycle on real drivers, with faults planted over them, and through a replay."""

import json
import re
import signal

import pytest

from support import (
    EXAMPLES,
    FAULT_LAYER,
    FULL,
    LAVAPIPE,
    assert_all_pass,
    TOOL,
    UNSCALED,
    example,
    findings,
    flat,
    headline,
    junit,
    modes,
    rules,
    scenarios,
    surfaces,
)

WITHOUT_EXTENSION = ["present", "resize", "recreate", "retired"]
SCENARIOS = [*WITHOUT_EXTENSION, "fence", "switch", "release", "deferred"]
# The timeout is also how long a stall is waited for.
ONE_MODE = ("--lifecycle", "--case", "xcb/fifo", "--timeout", 1)


def by_outcome(report):
    found = {}
    for name, it in scenarios(report).items():
        found.setdefault(it["outcome"], []).append(name)
    return found


def told(report):
    return [[it[key] for key in ("rule", "severity", "case", "call", "message", "origin")] for it in report["findings"]]


@pytest.mark.parametrize(
    "driver, expected",
    [
        (LAVAPIPE, SCENARIOS),
        ("swiftshader", SCENARIOS),
    ],
)
def test_a_healthy_driver_passes_every_scenario_the_same_way_and_validation_is_silent(tool, driver, expected):
    arguments = ("--lifecycle", "--surface", "xcb", "--fail-on", "warning")
    report = tool.report(*arguments, "--validate", drivers=[driver])
    names = [f"xcb/{mode}/none/none/none/{it}" for mode in surfaces(report)["xcb"]["listed_modes"] for it in expected]
    assert list(scenarios(report)) == names and report["validation"] == []
    assert len({tool.run(*arguments, "--json", drivers=[driver]).stdout for _ in range(3)}) == 1
    assert_all_pass(report)


@pytest.mark.pinned
def test_a_driver_without_the_extension_gets_four_scenarios(tool):
    report = tool.report("--lifecycle", "--case", "xcb/fifo", "--validate", drivers=["lavapipe22"])
    assert list(scenarios(report)) == [UNSCALED + it for it in WITHOUT_EXTENSION] and report["validation"] == []
    # Mesa 22.3 returns VK_NOT_READY whatever the timeout.
    assert findings(report) == {("acquire-fails-wrongly", UNSCALED + "present")} and "upstream" in report["findings"][0]


def test_wayland_gets_a_real_window(tool):
    done = tool.run("--lifecycle", "--surface", "wayland", "--validate", "--json", "-v", WAYLAND_DEBUG="client")
    report = json.loads(done.stdout)
    assert report["findings"] == []
    assert 'set_title("vkscaleinfo lifecycle check")' in done.stderr and "ack_configure" in done.stderr
    assert_all_pass(report)


@pytest.mark.pinned
@pytest.mark.parametrize(
    "driver, surface, scenario, call",
    [
        ("lavapipe22", "wayland", "retired", "vkQueuePresentKHR"),
        ("lavapipe25", "headless", "release", "vkReleaseSwapchainImagesKHR"),
    ],
)
def test_real_crashes_cost_one_case_each(tool, driver, surface, scenario, call):
    report = tool.report("--lifecycle", "--surface", surface, drivers=[driver])
    crashed = [f"{surface}/{mode}/none/none/none/{scenario}" for mode in ("mailbox", "fifo")]
    assert by_outcome(report)["crashed"] == crashed and report["summary"]["crashed"] == 0
    assert [report["summary"]["lifecycle"][it] for it in ("failed", "crashed", "timed_out")] == [4, 2, 0]
    crashes = [it for it in report["findings"] if it["rule"] == "driver-crash"]
    assert [(it["call"], it["origin"], "upstream" in it) for it in crashes] == [(call, "driver", True)] * 2


@pytest.mark.pinned
def test_a_small_real_leak_and_a_surface_of_one_size_are_told(tool):
    table = flat(tool.run("--lifecycle", "--surface", "xcb,headless", drivers=["swiftshader"]).stdout)
    assert "On xcb (every mode), each re-creation leaks about 128 KiB, which is below the limit" in table
    assert "resize 2 ok 2 skipped" in table and "no window to resize" in table


@pytest.mark.parametrize(
    "quirk, where, rule, severity",
    [
        ("third_round_fails", "present", "fails-in-use", "error"),
        ("second_acquire_stalls", "present resize retired fence release", "acquire-stalls", "error"),
        ("gives_an_image_twice", "present resize retired fence release deferred", "fails-in-use", "error"),
        ("fifth_acquire_fails", "present fence switch release deferred", "fails-in-use", "error"),
        ("only_says_it_scales", "resize", "out-of-date-with-scaling", "error"),
        ("never_recovers", "resize", "no-recovery", "error"),
        ("recreation_fails", "recreate", "fails-in-use", "error"),
        ("recreation_crashes", "recreate", "driver-crash", "error"),
        ("leaks_memory", "recreate", "resource-growth", "warning"),
        ("leaks_addresses", "recreate", "resource-growth", "warning"),
        ("leaks_files", "recreate", "resource-growth", "warning"),
        ("retired_present_fails", "retired", "fails-in-use", "error"),
        ("retired_fence_stays", "retired", "fence-never-signals", "error"),
        ("fifth_fence_stays", "fence", "fence-never-signals", "error"),
        ("refused_fence_stays", "fence", "fence-never-signals", "warning"),
        ("fences_swap", "fence", "fence-order", "error"),
        ("switch_fails", "switch", "fails-in-use", "error"),
        ("release_fails", "release", "fails-in-use", "error"),
        ("retired_release_fails", "release", "fails-in-use", "error"),
        ("always_times_out", "present", "acquire-fails-wrongly", "error"),
        ("is_never_ready", "present", "acquire-fails-wrongly", "error"),
        ("failed_acquire_signals", "present", "acquire-fails-wrongly", "error"),
        ("presents_when_out_of_date", "resize", "acquire-fails-wrongly", "error"),
        ("each_release_loses", "release", "image-lost", "error"),
        ("first_release_loses", "release", "image-lost", "warning"),
        ("deferred_creation_fails", "deferred", "fails-in-use", "error"),
        ("deferred_use_fails", "deferred", "fails-in-use", "error"),
    ],
)
@pytest.mark.slow
def test_each_fault_is_found_in_its_own_scenario_and_replayed(tool, quirk, where, rule, severity):
    report = tool.report(*ONE_MODE, quirk=f"in_use:{quirk}")
    scaling = "stretch" if quirk == "only_says_it_scales" else "none"
    expected = [f"xcb/fifo/{scaling}/none/none/{it}" for it in where.split()]
    assert [(it["rule"], it["severity"], it["case"]) for it in report["findings"]] == [
        (rule, severity, it) for it in expected
    ]
    for it in report["findings"]:
        # Mesa 26.2 allows the deferred flag only through the layer, so there is nothing to compare with.
        origin = "unclear" if LAVAPIPE != "lavapipe25" and it["case"].endswith("deferred") else "layer"
        assert (it["origin"], it["layers"], it["intermittent"]) == (origin, [FAULT_LAYER], False)
    assert [name for name, it in scenarios(report).items() if it["outcome"] != "passed"] == expected

    replayed = tool.report("--replay", tool.save(report), *ONE_MODE, "--validate")
    assert told(replayed) == told(report) and by_outcome(replayed) == by_outcome(report)
    assert not any(it.get("simulated") for it in scenarios(replayed).values())
    # To the layer, the tool is then a program like any other.
    as_program = json.loads(
        tool.run("replay", "edited.json", "--", TOOL, "--case", expected[0], "--timeout", 1, "--json").stdout
    )
    assert [it[:5] for it in told(as_program)] == [told(report)[0][:5]]


@pytest.mark.parametrize(
    "quirk, growth", [("leaks_memory", {"kib": 4096, "handles": 0}), ("leaks_files", {"kib": 0, "handles": 1})]
)
def test_growth_is_measured_and_replayed(tool, quirk, growth):
    name = UNSCALED + "recreate"
    report = tool.report("--case", name, quirk=f"in_use:{quirk}")
    assert scenarios(report)[name]["growth"] == growth and list(scenarios(report)) == [name]
    assert scenarios(tool.report("--replay", tool.save(report), "--case", name))[name]["growth"] == growth


def test_present_reaches_the_images_that_a_driver_hands_out_last(tool):
    report = tool.report("--case", UNSCALED + "present", quirk="in_use:last_image_fails")
    assert findings(report) == {("fails-in-use", UNSCALED + "present")}


@pytest.mark.parametrize("quirk", ["caches", "fills_a_pool", "recovers_slowly"])
def test_what_ends_by_itself_is_no_finding(tool, quirk):
    tool.run(*ONE_MODE, "--fail-on", "warning", quirk=f"in_use:{quirk}")


@pytest.mark.parametrize("surface", ["wayland", "headless"])
@pytest.mark.slow
def test_faults_are_found_where_a_window_has_no_size(tool, surface):
    for quirk, rule, scenario in (
        ("never_recovers", "no-recovery", "resize"),
        ("fifth_fence_stays", "fence-never-signals", "fence"),
    ):
        name = f"{surface}/fifo/none/none/none/{scenario}"
        report = tool.report("--case", name, "--timeout", 1, quirk=f"in_use:{quirk}")
        assert (rule, name) in findings(report)
        assert findings(tool.report("--replay", tool.save(report), "--case", name, "--timeout", 1)) == findings(report)


@pytest.mark.parametrize(
    "fault, rule",
    [
        ("vkQueuePresentKHR:hang", "driver-hang"),
        ("vkQueueSubmit:crash", "driver-crash"),
        ("vkQueuePresentKHR:return=-4", "device-lost"),
        ("vkQueuePresentKHR:return=-1000001004", "fails-in-use"),
        ("vkWaitForFences:return=2", "acquire-stalls"),
    ],
)
@pytest.mark.slow
def test_other_ways_to_fail_are_named_and_replayed(tool, fault, rule):
    arguments = ("--case", UNSCALED + "present", "--timeout", 1)
    report = tool.report(*arguments, faults=fault)
    assert findings(report) == {(rule, UNSCALED + "present")}
    assert told(tool.report("--replay", tool.save(report), *arguments)) == told(report)


def test_what_happens_once_is_intermittent_and_a_single_out_of_date_is_nothing(tool):
    assert tool.report(*ONE_MODE, faults="vkQueuePresentKHR:return=-1000001004:3")["findings"] == []
    report = tool.report(*ONE_MODE, faults="vkQueuePresentKHR:crash:once")
    assert [(it["case"], it["intermittent"]) for it in report["findings"]] == [(UNSCALED + "present", True)]
    assert_all_pass(report)


def test_a_protocol_error_is_traced_to_its_layer_and_replayed(tool):
    name = "wayland/mailbox/none/none/none/retired"
    report = tool.report("--case", name, quirk="in_use:breaks_the_protocol")
    ((rule, severity, case, _, message, origin),) = told(report)
    assert (rule, severity, case, origin) == ("driver-crash", "warning", name, "layer") and "protocol error" in message
    assert findings(tool.report("--replay", tool.save(report), "--case", name)) == findings(report)


def test_a_server_that_stands_still_during_a_call_is_not_held_against_the_driver(tool, own_xvfb):
    server = own_xvfb()
    # It answers again by the time that a new worker asks.
    stop = f"vkQueuePresentKHR:signal={int(signal.SIGSTOP)}/{server.pid}:once"
    process = tool.start(
        "--case", UNSCALED + "resize", "--timeout", 2, "-v", "-o", "r.json", faults=stop, DISPLAY=server.display
    )
    next(line for line in process.stderr if "was lost" in line or "did not return" in line)
    server.send_signal(signal.SIGCONT)
    process.communicate(timeout=60)
    assert rules(json.loads((tool.folder / "r.json").read_text())) == {"display-lost"}


def test_what_was_not_played_says_why(tool):
    table = flat(
        tool.run("--case", f"{UNSCALED}deferred,xlib/fifo/none/none/none/resize", quirk="lists_no_flags").stdout
    )
    assert (
        "resize not selected 1 ok deferred 1 skipped not selected" in table and "swapchainSupportedFlags" in table
    )
    recorded = example(kinds=["xcb"], modes=["fifo"])
    unreachable = {
        "variant": "present",
        "outcome": "failed",
        "symptom": "call_failed",
        "progress": {"swapchains": 9, "frames": 0},
    }
    surfaces(recorded)["xcb"]["present_modes"][0]["lifecycle"] = [
        {"scaling": "none", "gravity_x": "none", "gravity_y": "none", **unreachable}
    ]
    assert "the recorded fault could not be repeated" in flat(
        tool.run("--replay", tool.save(recorded), "--case", UNSCALED + "present").stdout
    )


def test_a_scenario_that_keeps_stalling_is_given_up_and_the_others_go_on(tool):
    recorded = example(kinds=["xcb"], modes=["fifo", "immediate"])
    for mode in surfaces(recorded)["xcb"]["present_modes"]:
        fault = {
            "gravity_x": "none",
            "gravity_y": "none",
            "variant": "release",
            "outcome": "failed",
            "symptom": "image_lost",
        }
        mode["lifecycle"] = [{**fault, "scaling": it} for it in ("none", *mode["scaling"]["methods"])]
    found = by_outcome(tool.report("--replay", tool.save(recorded), "--lifecycle", "--timeout", 1))
    assert {outcome: len(names) for outcome, names in found.items()} == {"passed": 56, "failed": 4, "skipped": 4}


@pytest.mark.sanitized
def test_each_method_is_used_unless_it_cannot_be_created(tool):
    report = tool.report("--replay", EXAMPLES / "advertised-but-rejected.json", "--lifecycle", "--present-mode", "fifo")
    assert {(it["scaling"], it["outcome"]) for it in scenarios(report).values()} == {
        ("none", "passed"),
        ("one_to_one", "passed"),
        ("stretch", "passed"),
        ("aspect_ratio_stretch", "skipped"),
    }
    assert {it["rule"] for it in report["findings"]} == {"advertised-but-rejected"}


@pytest.mark.parametrize("name, arguments", [("full-scaling", ("--surface", "xcb,headless")), ("stretch-only", ())])
def test_a_replay_labels_what_was_never_measured_and_its_calls_are_valid(tool, name, arguments):
    done = tool.run(
        "--replay", EXAMPLES / f"{name}.json", "--lifecycle", "--validate", *arguments, "-o", "r.json", "-o", "r.xml"
    )
    report = json.loads((tool.folder / "r.json").read_text())
    assert report["findings"] == [] and all(it["simulated"] for it in scenarios(report).values())
    assert "SIMULATED: a scenario" in done.stdout
    assert re.search(r"Simulated: (\d+) of \1 scenarios", headline(done.stdout))
    assert "simulated by the replay" in (tool.folder / "r.xml").read_text()


@pytest.mark.sanitized
def test_all_turns_on_every_check_and_a_fault_of_one_stays_in_it(tool):
    arguments = ("--all", "--case", "xcb/fifo", "--timeout", 2)
    report = tool.report(*arguments, quirk="in_use:never_recovers")
    assert all(report["run"][it] for it in ("thorough", "picture", "lifecycle"))
    assert findings(report) == {("no-recovery", UNSCALED + "resize")}
    assert told(tool.report("--replay", tool.save(report), *arguments)) == told(report)
    # Where the pictures cannot be checked, the scenarios still are.
    assert_all_pass(tool.report("--all", "--case", "wayland/mailbox"))


def test_every_format_and_the_baseline_tell_of_a_failed_scenario(tool):
    name = UNSCALED + "switch"
    tool.run(*ONE_MODE, "-o", "good.json", quirk="none")
    table = tool.run(*ONE_MODE, "-o", "bad.json", "-o", "bad.md", "-o", "bad.html", quirk="in_use:switch_fails").stdout
    assert "Failed in use: 1 of 8 scenarios. Caused by " + FAULT_LAYER in headline(table)
    assert "fence 1 ok switch 1 failed release 1 ok" in flat(table) and f"--case {name}" in flat(table)
    assert "| switch | **1 failed** |" in (tool.folder / "bad.md").read_text()
    assert '<td class="bad">1 failed' in (tool.folder / "bad.html").read_text()
    results = {test: result for (_, test), result in junit(tool, "show", "bad.json").items()}
    assert (results[name], results[UNSCALED + "present"]) == ("failure", "passed")
    assert tool.run("show", "bad.json", "--json").stdout == (tool.folder / "bad.json").read_text()
    assert list(scenarios(tool.report("show", "bad.json", "--case", name))) == [name]

    def changes(old, new):
        diff = json.loads(tool.run("diff", old, new, "--json", status=(0, 1)).stdout)
        return [(it["kind"], it["case"], it.get("newly_examined", False)) for it in diff["changes"]]

    tool.run("--surface", "xcb", "-o", "without.json")
    tool.run("--replay", "without.json", *ONE_MODE, "-o", "simulated.json")
    assert changes("good.json", "bad.json") == [("regression", name, False)]
    assert changes("bad.json", "good.json") == [("fix", name, False)]
    assert changes("bad.json", "without.json") == []
    assert changes("bad.json", "simulated.json") == [("changed", name, False)]
    assert changes("without.json", "bad.json") == [("changed", name, True)]
    tool.run("show", "bad.json", "--baseline", "bad.json")
    tool.run("show", "bad.json", "--baseline", "good.json", status=1)


def test_timings_are_shown_and_never_judged_or_compared(tool):
    assert "microseconds" not in tool.run(*ONE_MODE, "--json").stdout
    table = tool.run(*ONE_MODE, "--timings", "-o", "timed.json", quirk="none").stdout
    assert "create re-create first present" in flat(table) and "median and the worst" in table
    slow = tool.report(*ONE_MODE, "--timings", "--fail-on", "warning", faults="vkCreateSwapchainKHR:dawdle:20")
    timings = modes(surfaces(slow)["xcb"])["fifo"]["timings"]
    assert timings["recreate"]["median_us"] < 100_000 <= timings["recreate"]["worst_us"]
    assert set(timings) == {"create", "recreate", "first_present"}
    tool.run("diff", "timed.json", tool.save(slow))
    assert set(modes(surfaces(tool.report("--timings", "--case", "xcb/fifo"))["xcb"])["fifo"]["timings"]) == {"create"}


@pytest.mark.pinned
def test_what_cannot_be_checked_is_no_pass(tool):
    done = tool.run("--case", UNSCALED + "fence", "--fail-on", "error", status=3, drivers=["lavapipe22"])
    assert "does not offer" in done.stdout
    table = tool.run("--case", "headless/fifo/none/none/none/resize", drivers=["swiftshader"]).stdout
    assert "no case of --lifecycle could be checked" in flat(table) and "Passed" not in headline(table)


@pytest.mark.parametrize(
    "arguments, complaint",
    [
        (["--lifecycle", "--query-only"], "which --lifecycle needs"),
        (["--all", "--query-only"], "which --all needs"),
        (["--case", UNSCALED + "recreat"], "did you mean 'recreate'"),
        (["--case", "xcb/fifo/stretch/min/max/resize"], "did you mean 'xcb/fifo/stretch/none/none/resize'"),
        (["show", FULL, "--lifecycle"], "unknown option '--lifecycle' for show"),
    ],
)
def test_mistakes(tool, arguments, complaint):
    assert complaint in tool.run(*arguments, status=2).stderr


@pytest.mark.parametrize(
    "case, complaint",
    [
        ({"variant": "largest", "outcome": "skipped"}, "has no scenario"),
        ({"variant": "fence", "outcome": "created"}, "write passed or failed"),
        ({"variant": "fence", "outcome": "failed"}, "must have a symptom"),
    ],
)
def test_a_scenario_that_is_written_wrongly_is_refused(tool, case, complaint):
    recorded = example(kinds=["xcb"], modes=["fifo"])
    surfaces(recorded)["xcb"]["present_modes"][0]["lifecycle"] = [
        {"scaling": "none", "gravity_x": "none", "gravity_y": "none", **case}
    ]
    assert complaint in tool.run("show", tool.save(recorded), status=2).stderr
