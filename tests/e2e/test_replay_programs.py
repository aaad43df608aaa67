"""vkscaleinfo replay FILE -- COMMAND, with programs that know nothing of the tool."""

import itertools
import json
import re
import shutil
import signal
import subprocess

import pytest

from support import (
    BUILD,
    EXAMPLES,
    FAULT_LAYER,
    FULL,
    LAVAPIPE,
    LOOP,
    PROGRAM,
    REPLAY,
    ROOT,
    SAMPLE_DUMP,
    TOOL,
    TUTORIAL,
    VALIDATION,
    cells,
    example,
    findings,
    need,
    rules,
    surfaces,
    wait_until,
    with_failure,
)

REJECTING = EXAMPLES / "advertised-but-rejected.json"
OLD_LAVAPIPE = pytest.param("lavapipe22", marks=pytest.mark.pinned)
# Vulkan's values.
ONE_TO_ONE, ASPECT, STRETCH = 1, 2, 4
MIN, MAX, CENTERED = 1, 2, 4
INITIALIZATION_FAILED, OUT_OF_DATE, VALIDATION_FAILED = -3, -1000001004, -1000011001
# The fault layer adds present id and wait, HDR metadata and display timing to lavapipe.
OVER_PRESENT_WAIT = {"quirk": "present_wait", "VK_INSTANCE_LAYERS": f"{REPLAY}:{FAULT_LAYER}"}
FEATURES = "counts several old resize fences switch release deferred structs".split()


@pytest.fixture
def tool(tool, own_xvfb):
    """The program reads its windows back, so nothing else may cover them."""
    tool.env["DISPLAY"] = own_xvfb().display
    return tool


def replay(tool, recording, *command, **setup):
    need(shutil.which(command[0]), command[0])
    return tool.run(
        "replay", tool.save(recording) if isinstance(recording, dict) else recording, "--", *command, **setup
    )


def assert_silent(done):
    assert not re.search("VUID|Validation|replay layer", done.stdout + done.stderr), done.stdout + done.stderr


def matrix(tool, recording, **setup):
    """The result of each combination, and where an image of 100x50 is seen in a window of 200x160."""
    rows = [
        tuple(map(int, line.split()))
        for line in replay(tool, recording, PROGRAM, "matrix", **setup).stdout.splitlines()
    ]
    return {row[:3]: (row[3], row[4:]) for row in rows}


def where_the_specification_puts_it(method, x, y):
    width, height = {0: (200, 160), ONE_TO_ONE: (100, 50), ASPECT: (200, 100), STRETCH: (200, 160)}[method]
    share = {0: 0, MIN: 0, CENTERED: 0.5, MAX: 1}
    return (share[x] * (200 - width), share[y] * (160 - height), width, height)


@pytest.mark.parametrize("driver", [OLD_LAVAPIPE, LAVAPIPE, "swiftshader"])
@pytest.mark.sanitized
def test_all_40_combinations_are_created_and_seen_scaled(tool, driver):
    gravities = [(0, 0), *itertools.product([MIN, MAX, CENTERED], repeat=2)]
    legal = [(method, *gravity) for method in (0, ONE_TO_ONE, ASPECT, STRETCH) for gravity in gravities]
    assert matrix(tool, FULL, drivers=[driver]) == {it: (0, where_the_specification_puts_it(*it)) for it in legal}


def test_an_x11_program_meets_the_ten_rejections_of_a_windows_report(tool):
    rejected = {asked: result for asked, (result, _) in matrix(tool, REJECTING).items() if result != 0}
    assert len(rejected) == 10 and {(asked[0], it) for asked, it in rejected.items()} == {
        (ASPECT, INITIALIZATION_FAILED)
    }
    (line,) = replay(tool, REJECTING, PROGRAM, "fall-back").stderr.splitlines()
    assert re.fullmatch(r"vkscaleinfo: replaying Example GPU .*EXAMPLE.* on llvmpipe .*xcb.* answered as win32", line)


def test_it_meets_a_wrong_picture(tool):
    seen = matrix(tool, EXAMPLES / "gravity-ignored.json")
    assert seen[ASPECT, MIN, MIN] == (0, where_the_specification_puts_it(ASPECT, CENTERED, CENTERED))
    assert seen[ONE_TO_ONE, MAX, MIN] == (0, where_the_specification_puts_it(ONE_TO_ONE, MAX, MIN))


def test_it_meets_crashes_and_failures_in_use(tool):
    name = "xcb/fifo/stretch/none/none"
    recorded = example(kinds=["xcb"], modes=["fifo"])
    cells(recorded)[name]["picture"] = {"verdict": "match", "after_resize": "out_of_date"}
    assert replay(tool, recorded, PROGRAM, "keep-presenting").stdout.split() == ["0", "0", str(OUT_OF_DATE)]
    assert replay(tool, FULL, PROGRAM, "keep-presenting").stdout.split() == ["0"] * 6

    crash = {"device": 0, "case": name, "phase": "picture", "call": "vkQueuePresentKHR", "outcome": "crashed"}
    done = replay(tool, {**example(), "failures": [crash]}, PROGRAM, "keep-presenting", status=-signal.SIGSEGV)
    assert "vkQueuePresentKHR now crashes, as it did in the replayed report" in done.stderr
    cells(recorded)[name].update(outcome="crashed", signal="SIGABRT")
    assert len(replay(tool, recorded, PROGRAM, "matrix", status=-signal.SIGABRT).stdout.splitlines()) == 30
    assert "failed: (vkCreateDevice" in replay(tool, with_failure("vkCreateDevice"), PROGRAM, status=1).stderr


@pytest.mark.parametrize("driver", [OLD_LAVAPIPE, LAVAPIPE])
@pytest.mark.sanitized
def test_the_swapchain_is_whole_and_validation_is_silent(tool, driver, validated):
    # Lavapipe 25 crashes on an image that is bound to a swapchain of its own, with or without a replay.
    alias = ["alias"] * (driver == "lavapipe22")
    assert_silent(replay(tool, FULL, PROGRAM, "matrix", *FEATURES, *alias, "threads", drivers=[driver], **validated))


@pytest.mark.parametrize("least", [1, 2])
def test_a_program_may_hold_as_many_images_as_the_recorded_driver_allows(tool, least, validated):
    recorded = example(kinds=["xcb"])
    surfaces(recorded)["xcb"]["capabilities"]["min_image_count"] = least
    assert_silent(replay(tool, recorded, PROGRAM, "counts", **validated))


@pytest.mark.parametrize("new_loader", [False, True])
def test_the_validation_layer_lies_where_it_is_named(tool, validated, new_loader):
    done = replay(tool, FULL, PROGRAM, "invalid", new_loader=new_loader, **validated)
    assert ("07766" in done.stdout) == (validated["VK_INSTANCE_LAYERS"] == VALIDATION)


def test_an_invalid_request_is_refused_with_its_vuid(tool):
    done = replay(tool, FULL, PROGRAM, "invalid")
    assert done.stdout.split() == [str(VALIDATION_FAILED)] * 2
    assert [line.split("; ")[-1] for line in done.stderr.splitlines()[1:-1]] == [
        "VUID-VkSwapchainPresentScalingCreateInfoKHR-presentGravityX-07766",
        "VUID-VkSwapchainCreateInfoKHR-pNext-07781",
    ]


@pytest.mark.sanitized
def test_a_switch_of_mode_reaches_the_real_driver(tool):
    setup = {"faults": "vkCreateSwapchainKHR:print", "VK_INSTANCE_LAYERS": f"{REPLAY}:VK_LAYER_VKSCALEINFO_faults"}
    # Without maintenance1 below, each of the six switches of the two swapchains takes a new real one.
    assert replay(tool, FULL, PROGRAM, "switch", **setup).stdout.count("noise") == 2 * (1 + 6)
    assert replay(tool, FULL, PROGRAM, "fences", **setup).stdout.count("noise") == 2


@pytest.mark.parametrize("uses", [["threads", *FEATURES], ["present-wait"], ["present-wait-2"]], ids=lambda it: it[0])
@pytest.mark.slow
def test_it_is_clean_under_thread_sanitizer(tool, uses):
    build = ROOT / "build/threads"
    layer = build / "lib/vkscaleinfo"
    layers = f"{layer}:{BUILD / 'faults'}"
    sanitized = [f"VK_ADD_LAYER_PATH={layers}", f"XDG_DATA_DIRS={layer}", "VK_ADD_IMPLICIT_LAYER_PATH="]
    need((build / "bin/scaling_program").exists(), "the build under ThreadSanitizer")
    options = f"suppressions={ROOT}/tests/program/uninstrumented.supp"
    # The sanitizer of GCC 12 cannot cope with the wider address randomisation of newer kernels.
    command = ["setarch", "-R", "env", *sanitized, build / "bin/scaling_program", *uses]
    done = replay(tool, FULL, *command, TSAN_OPTIONS=options, VK_LOADER_DEBUG="layer", **OVER_PRESENT_WAIT)
    assert "ThreadSanitizer" not in done.stderr and str(layer) in done.stderr


@pytest.mark.parametrize("use", ["present-wait", "present-wait-2"])
@pytest.mark.sanitized
def test_a_second_thread_waits_for_presents_through_100_resizes_and_switches_of_mode(tool, use):
    setup = {**OVER_PRESENT_WAIT, "faults": "vkCreateSwapchainKHR:print"}
    real_swapchains = replay(tool, FULL, PROGRAM, use, **setup).stdout.count("noise")
    assert real_swapchains > 100


def test_hdr_metadata_reaches_every_real_swapchain(tool):
    setup = {**OVER_PRESENT_WAIT, "faults": "vkCreateSwapchainKHR:print"}
    printed = replay(tool, FULL, PROGRAM, "hdr", **setup).stdout
    assert printed.count("luminance 600") == printed.count("noise") > 1


def test_structs_that_are_newer_than_our_headers_work(tool):
    assert_silent(replay(tool, FULL, PROGRAM, "newer-structs"))


def test_an_extension_that_would_not_survive_is_hidden_and_named(tool):
    recorded = example()
    recorded["devices"][0]["extensions"] += ["VK_GOOGLE_display_timing", "VK_KHR_present_wait", "VK_NV_low_latency2"]
    done = replay(tool, recorded, PROGRAM, "extensions", **OVER_PRESENT_WAIT)
    assert "VK_KHR_present_wait" in done.stdout.split() and "VK_GOOGLE_display_timing" not in done.stdout.split()
    assert "leaves out VK_GOOGLE_display_timing and VK_NV_low_latency2\n" in done.stderr


@pytest.mark.pinned
@pytest.mark.parametrize("cube", ["vkcube", "vkcube-wayland"])
def test_vkcube(tool, cube, validated):
    done = replay(tool, FULL, cube, "--c", 20, drivers=["lavapipe22"], **validated)
    # This version keeps a present's semaphore for each frame, and not for each image.
    assert set(re.findall(r"VUID-[\w-]+", done.stdout + done.stderr)) <= {"VUID-vkQueueSubmit-pSignalSemaphores-00067"}
    assert "replay layer" not in done.stderr


@pytest.mark.pinned
@pytest.mark.parametrize("new_loader", [False, True])
def test_vulkaninfo_prints_the_recorded_capabilities(tool, new_loader):
    setup = {"drivers": ["lavapipe22"], "new_loader": new_loader, "VK_INSTANCE_LAYERS": f"{REPLAY}:{VALIDATION}"}
    done = replay(tool, FULL, "vulkaninfo", **setup)
    assert "Validation]" not in done.stderr and "PRESENT_SCALING_ASPECT_RATIO_STRETCH_BIT_EXT" in done.stdout
    dumped = tool.report("show", "-", stdin=done.stdout)
    assert dumped["devices"][0]["swapchain_maintenance1"] == {"extension": True, "feature": True}
    assert "VK_EXT_surface_maintenance1" in dumped["system"]["instance_extensions"]
    for kind in ("xcb", "xlib", "wayland"):
        seen, recorded = surfaces(dumped)[kind], surfaces(example())[kind]
        assert seen["formats"] == recorded["formats"]
        assert seen["capabilities"].items() >= recorded["capabilities"].items()


def test_the_extensions_are_the_recorded_ones(tool):
    recorded = example()
    recorded["devices"][0]["extensions"] = ["VK_KHR_swapchain", "VK_KHR_swapchain_maintenance1"]
    listed = replay(tool, recorded, "vulkaninfo").stdout.split("Layers: count")[0]
    assert "VK_KHR_surface_maintenance1" in listed and "VK_EXT_surface_maintenance1" not in listed
    assert_silent(replay(tool, recorded, PROGRAM, "release", "fences"))

    recorded["devices"][0].update(extensions=["VK_KHR_swapchain"], swapchain_maintenance1={"extension": False})
    printed = replay(tool, recorded, "vulkaninfo").stdout
    assert "surface_maintenance1" not in printed.split("Layers: count")[0] and "swapchain_maintenance1" not in printed


@pytest.mark.parametrize("kind", ["win32", "wayland"])
def test_window_sizes_are_the_real_windows(tool, kind):
    recorded = example("advertised-but-rejected") if kind == "win32" else example(kinds=["wayland"])
    seen = surfaces(json.loads(replay(tool, recorded, TOOL, "--query-only", "--json").stdout))
    assert seen["wayland"]["capabilities"]["current_extent"]["width"] == 0xFFFFFFFF
    assert seen["wayland"]["capabilities"]["min_image_extent"]["width"] == 1
    assert_silent(replay(tool, recorded, PROGRAM, "resize"))


def test_a_probe_as_the_command_finds_the_recorded_faults_and_is_labelled(tool):
    report = json.loads(replay(tool, REJECTING, TOOL, "--surface", "xlib", "--json").stdout)
    expected = {(rule, name.replace("win32", "xlib")) for rule, name in findings(example("advertised-but-rejected"))}
    assert findings(report) == expected and report["source"] == "replay"


def test_a_dump_and_a_large_report_and_one_gpu_of_several(tool):
    assert "answered as" in replay(tool, SAMPLE_DUMP, PROGRAM).stderr
    large = example()
    for attempt in cells(large).values():
        attempt.update(outcome="rejected", result="VK_ERROR_UNKNOWN")
    assert {result for result, _ in matrix(tool, large).values()} == {-13}
    large["devices"].append({**example()["devices"][0], "index": 1, "name": "Second"})
    assert "GPU 0; --gpu chooses another" in replay(tool, large, "true").stderr
    assert "replaying Second" in tool.run("replay", "edited.json", "--gpu", "second", "--", PROGRAM, "fences").stderr


def test_streams_signals_and_the_status_are_the_programs(tool):
    done = replay(tool, FULL, "sh", "-c", 'cat; echo "$1" >&2; exit 42', "sh", "--help", stdin="in", status=42)
    assert done.stdout == "in" and done.stderr.splitlines()[1] == "--help"
    inherited = "grep -E 'Sig(Ign|Blk)' /proc/self/status; ls /proc/self/fd"
    assert replay(tool, FULL, "sh", "-c", inherited).stdout == subprocess.check_output(
        ["sh", "-c", inherited], text=True
    )
    with tool.start("replay", FULL, "--", "sh", "-c", "echo $$; exec sleep 100", TMPDIR=str(tool.folder)) as it:
        assert int(it.stdout.readline()) == it.pid
        it.kill()
        assert "no swapchain reached" in it.stderr.read()
    wait_until(lambda: not tool.processes())
    assert not list(tool.folder.glob("vkscaleinfo-*"))
    assert "no swapchain" not in tool.run("replay", FULL, "--", "no-such-program", status=127).stderr


@pytest.mark.parametrize("flags", [(), ("--fail-on", "error")])
def test_a_signal_for_the_tool_reaches_the_program(tool, flags):
    for name in ("TERM", "INT", "HUP", "USR1", "KILL"):
        script = f"trap 'exit 7' TERM INT HUP USR1; {LOOP} 1; echo; while :; do :; done"
        with tool.start("replay", FULL, *flags, "--", "sh", "-c", script, TMPDIR=str(tool.folder)) as it:
            it.stdout.readline()
            it.send_signal(signal.Signals[f"SIG{name}"])
            assert it.wait() == (-signal.SIGKILL if name == "KILL" else 7)
        wait_until(lambda: not tool.processes())


def test_without_a_command_it_is_the_probe(tool):
    arguments = ("--case", "xcb/fifo/stretch/min/min")
    assert tool.report("replay", FULL, *arguments) == tool.report("--replay", FULL, *arguments)


@pytest.mark.parametrize(
    "arguments, status, complaint",
    [
        ([FULL, "--", "no-such-program"], 127, "cannot run no-such-program: No such file"),
        ([FULL, "--", FULL], 126, "Permission denied"),
        ([FULL, "vkcube", "--c", "3"], 2, "a command after --"),
        ([FULL, "--"], 2, "a command after --"),
        (["--", "true"], 2, "takes one FILE"),
        (["-", "--", "true"], 2, "standard input is the program's"),
        ([FULL, "--picture", "--", "true"], 2, "unknown option '--picture' for replay with a command"),
        ([FULL, "--gpu", "7", "--", "true"], 2, "no GPU matches '7'"),
        (["--event", "minimse", "--", "true"], 2, "unknown event 'minimse'; did you mean 'minimise'?"),
        (["--event", "rotate@soon", "--", "true"], 2, "the number of a frame"),
        (["--event", "all", "--event", "rotate", "--", "true"], 2, "no other event"),
        (["--event", "all", "vkcube"], 2, "a command after --"),
        (["--event", "all", "--format", "html", "--", "true"], 2, "choose from table, json, junit"),
        (["--event", "all", "--gpu", "0", "--", "true"], 2, "VK_DRIVER_FILES chooses"),
        (["--event", "all", "--", "no-such-program"], 127, "cannot run no-such-program: No such file"),
        (["--event", "rotate", "--json", "--", "true"], 2, "only for --event all"),
        (["--event", "all", "--skip-event", "rotat", "--", "true"], 2, "did you mean 'rotate'?"),
        (["--fail-on", "error", "--", "true"], 2, "takes one FILE"),
        ([FULL, "--log", "no/log", "--", "true"], 2, "cannot write no/log"),
        ([FULL, "--log", "/dev/full", "--", "true"], 2, "No space left"),
        (["edited.json", "--log", "edited.json", "--", "true"], 2, "also the file to replay"),
        (["missing.json", "--", "true"], 2, "cannot read"),
        (["edited.json", "--", "true"], 2, "there is nothing to replay"),
    ],
)
def test_mistakes(tool, arguments, status, complaint):
    tool.save({"schema_version": 1, "devices": []})
    assert complaint in tool.run("replay", *arguments, status=status).stderr


def test_a_recording_that_got_damaged_on_its_way_stops_the_program(tool):
    done = replay(tool, FULL, "env", "-u", "VKSCALEINFO_RECORDING_0", PROGRAM, status=2)
    assert "VKSCALEINFO_RECORDING_0 is not set" in done.stderr


def test_a_mode_that_the_report_only_lists_offers_no_scaling(tool):
    recorded = example(kinds=["xcb"], modes=["immediate"])
    surfaces(recorded)["xcb"]["listed_modes"] = ["immediate", "fifo"]
    assert "fifo does not offer stretch" in replay(tool, recorded, PROGRAM, "matrix").stderr


def test_a_plain_swapchain_meets_what_was_recorded_for_a_struct_of_zeros(tool):
    recorded = example(kinds=["xcb"], modes=["fifo"])
    for after_resize, results in (("out_of_date", [0, OUT_OF_DATE]), ("success", [0] * 6)):
        cells(recorded)["xcb/fifo/none/none/none"]["picture"] = {"verdict": "observed", "after_resize": after_resize}
        assert replay(tool, recorded, PROGRAM, "keep-presenting-plain").stdout.split() == list(map(str, results))


def test_a_list_of_modes_meets_its_own_outcome_or_else_its_cells(tool):
    recorded = example(kinds=["xcb"], modes=["fifo"])
    cells(recorded)["xcb/fifo/stretch/none/none"].update(outcome="rejected", result="VK_ERROR_UNKNOWN")
    listed = {"gravity_x": "none", "gravity_y": "none", "variant": "mode_list"}
    surfaces(recorded)["xcb"]["present_modes"][0]["thorough"] = [
        {**listed, "scaling": "none", "outcome": "rejected", "result": "VK_ERROR_INITIALIZATION_FAILED"},
        {**listed, "scaling": "stretch", "outcome": "skipped"},
    ]
    assert replay(tool, recorded, PROGRAM, "lists").stdout.split() == [str(INITIALIZATION_FAILED), "-13"]


def test_an_acquire_does_not_wait_for_another_threads_wait(tool):
    replay(tool, FULL, "timeout", 20, PROGRAM, "beside-a-wait")


def test_a_command_that_drops_the_layer_fails_instead_of_passing_on_the_real_driver(tool):
    done = replay(tool, FULL, "env", f"VK_INSTANCE_LAYERS={VALIDATION}", PROGRAM, status=2)
    assert "it is not loaded" in done.stderr


def test_an_instance_extension_that_the_recorded_driver_lacks_cannot_be_enabled(tool):
    recorded = example()
    recorded["devices"][0].update(extensions=["VK_KHR_swapchain"], swapchain_maintenance1={"extension": False})
    recorded["system"]["instance_extensions"] = []
    # Without the announcer, the program finds the real driver's extension listed.
    done = replay(tool, recorded, "env", "VKSCALEINFO_NO_ANNOUNCER=1", PROGRAM, status=1)
    assert "failed: (vkCreateInstance" in done.stderr


def test_scaling_that_the_file_leaves_open_is_pointed_out(tool):
    recorded = example(kinds=["xcb"], modes=["fifo"])
    assert "does not say" not in replay(tool, recorded, "true").stderr
    surfaces(recorded)["xcb"]["present_modes"][0]["scaling"] = {"status": "not_queried"}
    assert "does not say what scaling" in replay(tool, recorded, "true").stderr


def test_a_recorded_overrun_stays_inside_a_programs_array(tool):
    recorded = example(kinds=["xcb"])
    overrun = {"capacity": 1, "count": 4, "written": 4, "result": "VK_SUCCESS", "first": "fifo"}
    surfaces(recorded)["xcb"]["modes_short_array"] = overrun
    replay(tool, recorded, PROGRAM, "short-array")
    # The probe leaves room for one mode too few.
    overrun["capacity"] = 3
    assert "short-array" in rules(tool.report("--replay", tool.save(recorded), "--query-only"))


@pytest.mark.parametrize("was, now", [("_TRANSFORM_IDENTITY", "_TRANSFORM_NEW"), ("_FIFO_KHR", "_NEW_KHR")])
def test_what_a_dump_does_not_say_comes_from_the_real_driver(tool, was, now):
    (tool.folder / "dump.txt").write_text(SAMPLE_DUMP.read_text().replace(was, now))
    tool.run("replay", "dump.txt", "--fail-on", "error", "--", TUTORIAL, 3)


def test_a_program_meets_what_moltenvk_is_known_to_do_with_gravity(tool):
    recorded = example(kinds=["xcb"], modes=["fifo"])
    surfaces(recorded)["xcb"]["kind"] = "metal"
    recorded["devices"][0]["driver_name"] = "MoltenVK"
    seen = matrix(tool, recorded)
    assert seen[ASPECT, MIN, MIN] == (0, where_the_specification_puts_it(ASPECT, CENTERED, CENTERED))
    assert seen[ONE_TO_ONE, MAX, MIN] == (0, where_the_specification_puts_it(ONE_TO_ONE, MAX, MIN))


def test_an_example_may_be_named_without_its_path_unless_a_file_has_that_name(tool):
    assert "the least that is legal" in replay(tool, "minimal", "true").stderr
    assert tool.report("--replay", "minimal", "--query-only")["source"] == "replay"
    tool.save(example(), "minimal")
    assert "the least that is legal" not in replay(tool, "minimal", "true").stderr
