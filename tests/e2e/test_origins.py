"""Whose fault it is: the driver's, a layer's, or nobody's twice."""

import json
import shutil
import subprocess
from pathlib import Path

import pytest

from support import (
    BUILD,
    EXAMPLES,
    FULL,
    LAVAPIPE,
    TOOL,
    cells,
    example,
    findings,
    headline,
    manifest,
    modes,
    need,
    outcomes,
    rules,
    statuses,
    surfaces,
    verdicts,
)

FIFO = ("--case", "xcb/fifo")
GUILTY = "VK_LAYER_TEST_guilty"


def install_layer(tool, name, **more):
    """An implicit layer, which the variable NAME=1 turns on. FAULTS_name and QUIRK_name make it misbehave."""
    folder = tool.folder / ".local/share/vulkan/implicit_layer.d"
    folder.mkdir(parents=True, exist_ok=True)
    shutil.copy(BUILD / "faults/fault_layer.so", folder / f"{name}.so")
    layer = {
        "name": f"VK_LAYER_TEST_{name}",
        "type": "GLOBAL",
        "library_path": f"./{name}.so",
        "api_version": "1.3.0",
        "implementation_version": "1",
        "description": name,
        "functions": {"vkNegotiateLoaderLayerInterfaceVersion": "vkscaleinfo_negotiate"},
        "enable_environment": {name.upper(): "1"},
        "disable_environment": {f"NO_{name.upper()}": "1"},
    }
    (folder / f"{name}.json").write_text(json.dumps({"file_format_version": "1.1.2", "layer": {**layer, **more}}))
    tool.env[name.upper()] = "1"


@pytest.fixture
def crowded(tool):
    """With one layer that a test makes guilty, among three others."""
    for name in ("first", "guilty", "third", "fourth"):
        install_layer(tool, name)
    return tool


def blame(report):
    return {(it["rule"], it["origin"], *it["layers"]) for it in report["findings"]}


def workers(done):
    return done.stderr.count("opening the Vulkan loader")


@pytest.mark.parametrize("new_loader", [False, True])
@pytest.mark.parametrize(
    "misbehaviour, expected",
    [
        ({"FAULTS_guilty": "vkCreateSwapchainKHR:crash"}, {"driver-crash"}),
        ({"FAULTS_guilty": "vkGetPhysicalDeviceSurfaceFormats2KHR:hang"}, {"driver-hang"}),
        ({"FAULTS_guilty": "vkCreateSwapchainKHR:return=-3"}, {"plain-swapchain-rejected"}),
        ({"QUIRK_guilty": "no_array_layers"}, {"array-layers", "queries-disagree"}),
    ],
    ids=["crash", "hang", "rejection", "rewritten answer"],
)
@pytest.mark.slow
def test_the_one_guilty_layer_is_named(crowded, misbehaviour, expected, new_loader):
    report = crowded.report(*FIFO, "--timeout", 1.5, new_loader=new_loader, **misbehaviour)
    assert blame(report) == {(rule, "layer", GUILTY) for rule in expected}
    assert not any(it["intermittent"] for it in report["findings"])
    assert crowded.report("show", crowded.save(report)) == report


def test_every_format_names_the_layer_and_its_advice_and_its_command_work(tool):
    install_layer(tool, "guilty")
    fault = {"FAULTS_guilty": "vkQueuePresentKHR:crash"}
    table = tool.run(*FIFO, "--picture", *"-o r.json -o r.md -o r.html -o r.xml".split(), **fault).stdout
    for text in (table, *((tool.folder / f"r.{it}").read_text() for it in ("json", "md", "html", "xml"))):
        assert GUILTY in text and "NO_GUILTY=1" in text
    (finding,) = json.loads((tool.folder / "r.json").read_text())["findings"]
    assert (finding["call"], finding["severity"]) == ("vkQueuePresentKHR", "error")
    assert tool.report(*FIFO, "--picture", NO_GUILTY="1", **fault)["findings"] == []
    elsewhere = tool.environment(GUILTY=None, PATH=str(TOOL.parent), **fault)
    command = finding["reproduce"] + " --json"
    again = subprocess.run(command, shell=True, env=elsewhere, cwd=tool.folder, capture_output=True, check=False)
    assert again.returncode == 1 and blame(json.loads(again.stdout)) == {("driver-crash", "layer", GUILTY)}


def test_the_drivers_own_faults_stay_its_own_under_layers(crowded):
    need(LAVAPIPE >= "lavapipe25", "a lavapipe whose headless surface has been measured")
    bare = findings(crowded.report("--surface", "headless", VK_LOADER_LAYERS_DISABLE="~implicit~"))
    assert len(bare) == (3 if LAVAPIPE == "lavapipe25" else 0)
    report = crowded.report("--surface", "xcb,headless", FAULTS_guilty="vkCreateXcbSurfaceKHR:crash")
    assert blame(report) == {("driver-crash", "layer", GUILTY)} | {(rule, "driver") for rule, _ in bare}


def test_one_rule_can_have_two_origins(crowded):
    report = crowded.report("--surface", "xcb,headless", drivers=["swiftshader"], QUIRK_guilty="no_array_layers")
    assert {("array-layers", "layer", GUILTY), ("platform-extent", "driver")} <= blame(report)


@pytest.mark.sanitized
def test_two_layers_with_the_same_fault_are_both_named(crowded):
    fault = "vkCreateSwapchainKHR:return=-3"
    (finding,) = crowded.report(*FIFO, FAULTS_guilty=fault, FAULTS_third=fault)["findings"]
    assert (finding["origin"], set(finding["layers"])) == ("layer", {GUILTY, "VK_LAYER_TEST_third"})


@pytest.mark.parametrize("variable", ["VK_INSTANCE_LAYERS", "VK_LOADER_LAYERS_ENABLE"])
def test_a_layer_that_a_variable_forces_in(tool, variable):
    name = "VK_LAYER_VKSCALEINFO_faults"
    setup = {variable: name if variable == "VK_INSTANCE_LAYERS" else "*_faults", "FAULTS": "vkCreateSwapchainKHR:crash"}
    report = tool.report(*FIFO, **setup)
    assert blame(report) == {("driver-crash", "layer", name)}
    assert report["findings"][0]["reproduce"].startswith(f"{variable}=")


@pytest.mark.parametrize(
    "misbehaviour, rule",
    [
        ({"FAULTS_guilty": "vkCreateInstance:crash"}, "driver-crash"),
        ({"FAULTS_guilty": "vkCreateInstance:return=-9"}, "call-failed"),
        # Mesa's device_select crashes on an empty list, if it happens to lie above the guilty layer.
        ({"QUIRK_guilty": "no_gpus", "NODEVICE_SELECT": "1"}, "call-failed"),
        ({"FAULTS_guilty": "vkCreateDevice:crash"}, "driver-crash"),
        ({"FAULTS_guilty": "vkCreateDevice:return=-3"}, "call-failed"),
    ],
    ids=lambda it: "".join(it.values()) if isinstance(it, dict) else "",
)
def test_the_driver_is_probed_without_a_layer_that_kills_the_instance_or_the_device(crowded, misbehaviour, rule):
    report = crowded.report(*FIFO, **misbehaviour)
    assert blame(report) == {(rule, "layer", GUILTY)} and outcomes(report) == {"created"}
    assert "probed without" in report["notes"][0] and report["run"]["variables"] == ["NO_GUILTY=1"]
    assert (
        GUILTY not in report["system"]["active_layers"] and "VK_LAYER_TEST_third" in report["system"]["active_layers"]
    )
    assert report["findings"][0]["reproduce"].startswith("GUILTY=1 vkscaleinfo")
    assert outcomes(crowded.report("--replay", crowded.save(report))) == {"created"}


def test_one_layer_kills_the_instance_and_another_the_device(crowded):
    report = crowded.report(*FIFO, FAULTS_guilty="vkCreateInstance:crash", FAULTS_first="vkCreateDevice:return=-3")
    assert blame(report) == {("driver-crash", "layer", GUILTY), ("call-failed", "layer", "VK_LAYER_TEST_first")}
    assert outcomes(report) == {"created"}


@pytest.mark.parametrize("call", ["vkCreateInstance", "vkCreateDevice"])
def test_two_layers_that_fail_in_one_call_in_different_ways(crowded, call):
    report = crowded.report(*FIFO, FAULTS_guilty=f"{call}:return=-3", FAULTS_first=f"{call}:crash")
    assert {layer for it in report["findings"] for layer in it["layers"]} == {GUILTY, "VK_LAYER_TEST_first"}
    assert {it["origin"] for it in report["findings"]} == {"layer"} and outcomes(report) == {"created"}


@pytest.mark.parametrize("call, status", [("vkCreateInstance", 3), ("vkCreateSwapchainKHR", 0)])
def test_a_layer_that_the_loaders_settings_force_on_is_not_taken_for_the_driver(tool, call, status):
    name = "VK_LAYER_VKSCALEINFO_faults"
    forced = {"name": name, "path": str(BUILD / "faults/fault_layer.json"), "control": "on"}
    (tool.folder / ".local/share/vulkan/loader_settings.d").mkdir(parents=True)
    tool.save(
        {"file_format_version": "1.0.0", "settings": {"layers": [forced, {"control": "unordered_layer_location"}]}},
        ".local/share/vulkan/loader_settings.d/vk_loader_settings.json",
    )
    report = tool.report(*FIFO, new_loader=True, FAULTS=f"{call}:crash", status=status)
    assert blame(report) == {("driver-crash", "unclear", name)} and "vkconfig" in report["findings"][0]["explanation"]


def test_a_layer_that_is_only_installed_is_no_suspect_where_no_gpu_can_be_asked(tool):
    manifest = json.loads((BUILD / "faults/fault_layer.json").read_text())
    manifest["layer"].update(name="VK_LAYER_EXAMPLE_unused", library_path=str(BUILD / "faults/fault_layer.so"))
    tool.save(manifest, "unused.json")
    installed = {"VK_ADD_LAYER_PATH": f"{tool.folder}:{BUILD / 'faults'}", "NODEVICE_SELECT": "1"}
    report = tool.report(*FIFO, faults="vkCreateInstance:crash", **installed)
    assert "VK_LAYER_EXAMPLE_unused" in report["system"]["layers"]
    assert [it["suspects"] for it in report["reruns"]] == [["VK_LAYER_VKSCALEINFO_faults"]]


def test_the_headline_lays_on_a_layer_what_it_did_and_no_more(tool):
    install_layer(tool, "guilty")
    crash = {"FAULTS_guilty": "vkCreateSwapchainKHR:crash"}
    assert headline(tool.run("--replay", FULL, "--case", "xcb/fifo/stretch/min/min", **crash).stdout).endswith(
        f". Caused by {GUILTY}."
    )
    rejecting = ("--replay", EXAMPLES / "advertised-but-rejected.json", "--present-mode", "fifo")
    assert headline(tool.run(*rejecting, FAULTS_guilty="vkCreateDevice:crash").stdout).endswith(" combinations.")
    hidden = tool.run(*FIFO, QUIRK_guilty="no_array_layers").stdout
    assert headline(hidden).endswith(f". As seen through {GUILTY}.")


def test_a_layer_that_implements_the_feature_is_named_as_the_implementer(crowded):
    install_layer(crowded, "guilty", device_extensions=[{"name": "VK_EXT_swapchain_maintenance1", "spec_version": "1"}])
    table = crowded.run(*FIFO, "-o", "r.json", QUIRK_guilty="implements_stretch").stdout
    report = json.loads((crowded.folder / "r.json").read_text())
    assert blame(report) == {("advertised-but-rejected", "layer", GUILTY)}
    assert (
        f"implemented by the layer {GUILTY}: the driver alone does not offer it" in report["findings"][0]["explanation"]
    )
    assert f"Implemented by {GUILTY}" in headline(table)
    assert crowded.report(*FIFO)["devices"][0]["implemented_by"] == [GUILTY]


@pytest.mark.parametrize("action, rule", [("crash", "driver-crash"), ("return=-3", "plain-swapchain-rejected")])
def test_a_fault_planted_once_is_intermittent_and_leaves_its_cell_clean(tool, action, rule):
    always = tool.report(*FIFO, faults=f"vkCreateSwapchainKHR:{action}")
    assert {(it["rule"], it["intermittent"]) for it in always["findings"]} == {(rule, False)}
    once = tool.report(*FIFO, faults=f"vkCreateSwapchainKHR:{action}:once")
    assert [(it["rule"], it["severity"], it["intermittent"], it["origin"]) for it in once["findings"]] == [
        (rule, "error", True, "unclear")
    ]
    assert modes(surfaces(once)["xcb"])["fifo"]["control"]["outcome"] == "created"
    table = tool.run("show", tool.save(once)).stdout
    assert "Flaky: 1 of 1 plain swapchain." in headline(table) and "intermittent" in table


def test_a_fault_that_depends_on_what_came_before_is_told_of_no_cell(tool):
    # Each worker dies in its fourth swapchain, whichever that is.
    report = tool.report("--replay", FULL, *FIFO, faults="vkCreateSwapchainKHR:crash:4")
    assert len(report["findings"]) == 10 and all(it["intermittent"] for it in report["findings"])
    assert (report["summary"]["created"], report["summary"]["skipped"]) == (38, 2)
    assert " --case xcb/fifo --repeat 20 --fail-on " in report["findings"][0]["reproduce"]


@pytest.mark.parametrize("call", ["vkCreateInstance", "vkCreateXcbSurfaceKHR", "vkQueuePresentKHR"])
def test_a_fault_above_the_cells_that_happens_once_costs_nothing_else(tool, call):
    report = tool.report(*FIFO, "--picture", faults=f"{call}:crash:once")
    assert [(it["rule"], it["intermittent"]) for it in report["findings"]] == [("driver-crash", True)]
    assert verdicts(report) == ["observed"]


def test_a_driver_that_crashes_is_blamed_once_the_layers_are_cleared(crowded):
    icd = {"library_path": str(BUILD / "faults/broken_driver.so"), "api_version": "1.0.0"}
    broken = crowded.save({"file_format_version": "1.0.0", "ICD": icd}, "bad_icd.json")
    for files, status in ((broken, 3), (f"{broken}:{manifest(LAVAPIPE)}", 0)):
        report = crowded.report(*FIFO, VK_DRIVER_FILES=str(files), BROKEN_DRIVER="crash", status=status)
        assert blame(report) == {("driver-crash", "driver")} and "Confirmed" in report["findings"][0]["explanation"]


def test_the_driver_is_started_once_when_nothing_is_in_doubt(tool):
    done = tool.run("-v", drivers=["swiftshader"])
    assert "platform-extent" in done.stdout and workers(done) == done.stderr.count("vkDestroyInstance") == 1
    install_layer(tool, "harmless")
    assert workers(tool.run("-v", "--surface", "xcb", drivers=["swiftshader"])) == 1
    assert workers(tool.run("-v", drivers=["swiftshader"])) > 1


def test_only_the_extensions_that_the_run_needs_are_enabled(tool):
    def surface_extensions(*arguments, **setup):
        enabled = tool.report(*arguments, **setup)["system"]["instance_extensions"]
        return {it for it in enabled if it.endswith(("_surface", "_display"))} - {"VK_KHR_surface"}

    assert surface_extensions("--surface", "xcb") == {"VK_KHR_xcb_surface"}
    assert surface_extensions(DISPLAY=None) == {"VK_KHR_wayland_surface", "VK_EXT_headless_surface"}
    assert surface_extensions("--replay", EXAMPLES / "gravity-ignored.json") == {"VK_KHR_xcb_surface"}
    # The 2EXT query needs VK_KHR_display, which is not worth the risk under a layer like Arm's.
    install_layer(tool, "harmless")
    assert surface_extensions(*FIFO, drivers=["mock"]) == {"VK_KHR_xcb_surface", "VK_KHR_display"}
    install_layer(tool, "wsi", instance_extensions=[{"name": "VK_KHR_display", "spec_version": "23"}])
    assert surface_extensions(*FIFO, drivers=["mock"]) == {"VK_KHR_xcb_surface"}
    assert "Capabilities2EXT was not checked" in tool.report(*FIFO, drivers=["mock"])["notes"][0]


@pytest.mark.parametrize(
    "quirk, left", [("mixed_surfaces_hide_feature", set()), ("mixed_surfaces_fail_device", {"call-failed"})]
)
def test_what_our_own_choice_of_extensions_provokes_is_got_around(tool, quirk, left):
    install_layer(tool, "guilty")
    report = tool.report("--surface", "xcb,wayland", QUIRK_guilty=quirk)
    assert blame(report) == {(rule, "layer", GUILTY) for rule in left} and GUILTY in report["notes"][0]
    assert GUILTY in report["system"]["active_layers"] and outcomes(report) == {"created"}
    assert all("control" in modes(surfaces(report)[kind])["fifo"] for kind in ("xcb", "wayland"))


@pytest.mark.parametrize("new_loader", [False, True])
def test_the_loaders_own_version_is_asked_for(tool, new_loader):
    install_layer(tool, "old", api_version="1.1.0")
    done = tool.run(*FIFO, "-v", "--json", new_loader=new_loader, VK_LOADER_DEBUG="warn,layer")
    version = json.loads(done.stdout)["system"]["loader_version"].rpartition(".")[0]
    assert f"application specified API version of {version}." in done.stderr


def test_a_replay_says_of_each_fault_what_its_recording_said(crowded):
    recorded = crowded.report(*FIFO, FAULTS_guilty="vkCreateSwapchainKHR:crash")
    done = crowded.run("--replay", crowded.save(recorded), "--json", "-v")
    assert blame(json.loads(done.stdout)) == blame(recorded) and workers(done) == 4
    replayed = crowded.report("--replay", EXAMPLES / "advertised-but-rejected.json")
    assert blame(replayed) == {("advertised-but-rejected", "driver")}


@pytest.mark.pinned
def test_a_limit_of_the_replaying_machine_is_no_fault_of_the_recorded_gpu(tool, own_xvfb):
    # This driver has no format for such a screen.
    setup = {"drivers": ["lavapipe22"], "DISPLAY": own_xvfb(depth=16).display}
    report = tool.report("--replay", EXAMPLES / "gravity-ignored.json", "--fail-on", "error", status=3, **setup)
    assert report["findings"] == [] and outcomes(report) == {"skipped"}
    assert all("replaying machine" in it["reason"] for it in cells(report).values())
    without_formats = example("gravity-ignored")
    del surfaces(without_formats)["metal"]["formats"]
    report = tool.report("--replay", tool.save(without_formats), **setup)
    assert [(it["rule"], it["severity"], it["origin"]) for it in report["findings"]] == [
        ("no-formats", "warning", "unclear")
    ]


@pytest.mark.pinned
def test_mangohud(tool):
    need(list(Path("/usr/share/vulkan/implicit_layer.d").glob("MangoHud*.json")), "MangoHud")
    report = tool.report("--picture", "--surface", "xcb,wayland", MANGOHUD="1")
    assert any("MANGOHUD" in it for it in report["system"]["layers"]) and statuses(report)["xcb"] == "probed"
    assert not any(it["origin"] == "driver" for it in report["findings"]) and "picture-mismatch" not in rules(report)
    assert "MANGOHUD" in cells(report)["xcb/fifo/none/none/none"]["picture"]["reason"]


@pytest.mark.pinned
def test_a_crash_in_mangohud(tool):
    need(list(Path("/usr/share/vulkan/implicit_layer.d").glob("MangoHud*.json")), "MangoHud")
    (tool.folder / "no-font.ttf").write_text("This is no font. " * 20)
    report = tool.report(*FIFO, MANGOHUD="1", MANGOHUD_CONFIG=f"font_file={tool.folder / 'no-font.ttf'}")
    assert blame(report) == {("driver-crash", "layer", "VK_LAYER_MANGOHUD_overlay")}
    assert "DISABLE_MANGOHUD=1" in report["findings"][0]["explanation"]
    assert report["findings"][0]["reproduce"].startswith("MANGOHUD=1 vkscaleinfo --gpu 0 --case xcb/fifo/plain --fail")


@pytest.mark.parametrize(
    "text",
    ["", "[]", "[" * 10000, '{"layer": 1, "layers": {"a": []}}', '{"layer": {"name": "x", "enable_environment": [1]}}'],
    ids=range(5),
)
def test_a_broken_manifest_beside_it_changes_nothing(tool, text):
    install_layer(tool, "guilty")
    (tool.folder / ".local/share/vulkan/implicit_layer.d/broken.json").write_text(text)
    report = tool.report(*FIFO, new_loader=True, FAULTS_guilty="vkCreateSwapchainKHR:return=-3")
    assert blame(report) == {("plain-swapchain-rejected", "layer", GUILTY)}


@pytest.mark.pinned
def test_a_manifest_that_stops_the_loader_is_not_laid_on_the_driver(tool):
    install_layer(tool, "guilty")
    path = tool.folder / ".local/share/vulkan/implicit_layer.d/guilty.json"
    path.write_bytes(path.read_text().encode("utf-8-sig"))
    (finding,) = tool.report(status=3)["findings"]
    assert finding["origin"] == "unclear" and "manifest" in finding["message"]


def test_a_manifest_in_a_code_page_still_gives_the_layers_own_switch(tool):
    install_layer(tool, "guilty", description="DESCRIPTION")
    path = tool.folder / ".local/share/vulkan/implicit_layer.d/guilty.json"
    path.write_bytes(path.read_bytes().replace(b"DESCRIPTION", "Café".encode("cp1252")))
    (finding,) = tool.report(*FIFO, FAULTS_guilty="vkCreateSwapchainKHR:return=-3")["findings"]
    assert "set NO_GUILTY=1" in finding["explanation"]
