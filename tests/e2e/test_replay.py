"""The replay layer, and through it all 40 cells."""

import itertools
import shlex

import pytest

from support import EXAMPLES, FULL, LAVAPIPE, SAMPLE_DUMP, cells, example, findings, modes, outcomes, rules, surfaces

GRAVITIES = [("none", "none"), *itertools.product(["min", "max", "centered"], repeat=2)]
ALL_40 = sorted(
    (scaling, *gravity)
    for scaling in ("none", "one_to_one", "aspect_ratio_stretch", "stretch")
    for gravity in GRAVITIES
)
HOSTS = [pytest.param("lavapipe22", marks=pytest.mark.pinned), LAVAPIPE, "swiftshader"]


@pytest.mark.parametrize("driver", [*HOSTS, "mock"])
def test_full_scaling_reaches_each_of_the_40_cells_once_over_any_driver(tool, driver):
    report = tool.report("--replay", FULL, drivers=[driver])
    assert report["source"] == "replay" and report["findings"] == []
    assert report["summary"]["created"] == 480
    for surface in surfaces(report).values():
        for mode in surface["present_modes"]:
            assert sorted((it["scaling"], it["gravity_x"], it["gravity_y"]) for it in mode["attempts"]) == ALL_40
    window = surfaces(report)["xcb"]["window"]
    for name, attempt in cells(report).items():
        if name.startswith("xcb"):
            assert (attempt["extent"] == window) == (attempt["scaling"] == "none")


def test_real_swapchains_are_created_underneath(tool):
    # Named first, the replay layer lies above the fault layer, which so stands for the real driver.
    layers = "VK_LAYER_VKSCALEINFO_replay:VK_LAYER_VKSCALEINFO_faults"
    report = tool.report(
        "--replay",
        FULL,
        "--case",
        "xcb/fifo_latest_ready",
        VK_INSTANCE_LAYERS=layers,
        faults="vkCreateSwapchainKHR:return=-13:41",
    )
    (finding,) = report["findings"]
    assert finding["case"] == list(cells(report))[39] and "VK_ERROR_UNKNOWN" in finding["seen"]


@pytest.mark.parametrize("name, cells_in_a_mode", [("stretch-only", 2), ("one-to-one-min-gravity", 4)])
def test_partial_support(tool, name, cells_in_a_mode):
    report = tool.report("--replay", EXAMPLES / f"{name}.json")
    (surface,) = surfaces(report).values()
    assert {len(mode["attempts"]) for mode in surface["present_modes"]} == {cells_in_a_mode}
    assert outcomes(report) == {"created"} and report["findings"] == []


def test_shared_modes_get_one_image(tool):
    report = tool.report("--replay", EXAMPLES / "stretch-only.json")
    assert {it["requested_images"] for name, it in cells(report).items() if "shared" in name} == {1}


@pytest.mark.parametrize("path", sorted(EXAMPLES.iterdir()), ids=lambda path: path.stem)
def test_examples_are_labelled_and_current(tool, path):
    shown = tool.report("show", path)
    del shown["results"]  # they would double the file, and are made anew on reading
    assert shown == example(path.stem)
    assert tool.run("show", path).stdout.startswith("EXAMPLE")


@pytest.mark.parametrize("path", sorted(EXAMPLES.iterdir()), ids=lambda path: path.stem)
def test_the_validation_layer_is_silent_over_each_example(tool, path):
    report = tool.report("--replay", path, "--validate", "--thorough")
    layers = report["system"]["active_layers"]
    assert layers.index("VK_LAYER_KHRONOS_validation") < layers.index("VK_LAYER_VKSCALEINFO_replay")
    assert report["validation"] == [] and report["summary"]["created"] > 0


@pytest.mark.parametrize(
    "quirk, number",
    [
        ("wrong_one_gravity", "07766"),
        ("wrong_two_methods", "07767"),
        ("wrong_method", "07770"),
        ("wrong_gravity", "07772"),
        ("wrong_scaled_extent", "07782"),
        ("wrong_plain_extent", "07781"),
        ("wrong_image_count", "02839"),
        ("wrong_alpha", "01280"),
        ("wrong_mode_list", "07763"),
    ],
)
def test_both_layers_catch_a_deliberately_wrong_call_and_the_driver_is_not_blamed(tool, quirk, number):
    name = "wayland/fifo/one_to_one/min/min"
    arguments = ["--replay", EXAMPLES / "one-to-one-min-gravity.json", "--case", name]
    refused = tool.run(*arguments, "-v", quirk=quirk)
    assert any("replay layer" in line and line.endswith(number) for line in refused.stderr.splitlines())
    report = tool.report(*arguments, "--validate", quirk=quirk)
    assert any(it["id"].endswith(number) and it["case"] == name for it in report["validation"])
    assert rules(report) == {"validation-message"} and report["summary"]["errors"] == 0


def test_a_windows_report_replays_here_and_its_commands_reproduce_each_finding(tool):
    report = tool.report("--replay", tool.save(example("advertised-but-rejected"), "a report.json"))
    assert surfaces(report)["win32"]["replayed_on"] == "xcb"
    assert findings(report) == findings(example("advertised-but-rejected"))
    finding = report["findings"][7]
    command = [word.replace("~", str(tool.folder)) for word in shlex.split(finding["reproduce"])[1:]]
    assert findings(tool.report(*command, status=1)) == {(finding["rule"], finding["case"])}


@pytest.mark.parametrize("drivers", [[LAVAPIPE], ["swiftshader"], ["mock"], ["swiftshader", LAVAPIPE]], ids="+".join)
def test_the_replay_of_a_real_report_differs_from_it_in_nothing(tool, drivers):
    tool.run("--thorough", "-o", "real.json", drivers=drivers)
    tool.run("--thorough", "--replay", "real.json", "-o", "replayed.json")
    assert "No changes" in tool.run("diff", "real.json", "replayed.json").stdout


@pytest.mark.sanitized
def test_a_dump_replays(tool):
    report = tool.report("--replay", SAMPLE_DUMP)
    assert len(modes(surfaces(report)["xlib"])["fifo"]["attempts"]) == 9
    assert outcomes(report) == {"created"} and report["findings"] == []


def test_the_least_that_a_report_holds_is_enough(tool):
    scaling = {
        "status": "reported",
        "methods": ["stretch", "unknown_0x40"],
        "gravity_x": ["min"],
        "gravity_y": ["max"],
        "min_extent": {"width": 1, "height": 1},
        "max_extent": {"width": 999, "height": 999},
    }
    rejected = {"scaling": "stretch", "gravity_x": "min", "gravity_y": "max", "outcome": "rejected"}
    surface = {
        "kind": "xcb",
        "status": "probed",
        "capabilities": {},
        "present_modes": [{"mode": "fifo", "scaling": scaling, "attempts": [rejected]}, {"mode": "unknown_1000999000"}],
    }
    path = tool.save({"schema_version": 1, "devices": [{"index": 0, "name": "Least", "surfaces": [surface]}]})
    report = tool.report("--replay", path)
    assert findings(report) == {("advertised-but-rejected", "xcb/fifo/stretch/min/max")}
    assert modes(surfaces(report)["xcb"])["fifo"]["scaling"]["methods"] == ["stretch", "unknown_0x40"]
    assert cells(report)["xcb/unknown_1000999000/none/none/none"]["outcome"] == "skipped"


@pytest.mark.sanitized
def test_thorough_adds_mode_lists_and_extent_limits(tool):
    report = tool.report("--replay", FULL, "--thorough", "--case", "xcb/fifo")
    fifo = modes(surfaces(report)["xcb"])["fifo"]
    listed = [it for it in fifo["thorough"] if it["variant"] == "mode_list"]
    assert (
        sorted((it["scaling"], it["gravity_x"], it["gravity_y"]) for it in listed) == ALL_40
        and len(fifo["attempts"]) == 40
    )
    assert {tuple(it["mode_list"]) for it in listed} == {("fifo", "fifo_relaxed", "immediate", "fifo_latest_ready")}
    sides = [(it["variant"], it["extent"]["width"]) for it in fifo["thorough"] if it["variant"] != "mode_list"]
    assert sides == [("smallest", 1), ("largest", 4096)] * 3  # four images of 4096x4096 fill the cap of 256 MiB
    assert {it["outcome"] for it in fifo["thorough"]} == {"created"}


def test_a_thorough_failure_is_reproduced_by_its_case_alone(tool):
    recorded = example(kinds=["xcb"])
    modes(surfaces(recorded)["xcb"])["fifo"]["thorough"] = [
        {"scaling": "stretch", "gravity_x": "none", "gravity_y": "none", "variant": "smallest", "outcome": "rejected"}
    ]
    name = "xcb/fifo/stretch/none/none/smallest"
    assert findings(tool.report("--replay", tool.save(recorded), "--case", name)) == {("advertised-but-rejected", name)}


def test_the_layer_is_invisible_without_replay(tool):
    assert "VK_LAYER_VKSCALEINFO_replay" not in tool.report("--query-only")["system"]["layers"]
