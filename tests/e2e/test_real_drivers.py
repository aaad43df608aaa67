"""What hardware drivers and their dumps are known to show, each through a stand-in."""

import copy
import json
import shutil

import pytest

from support import (
    BUILD,
    EXAMPLES,
    SAMPLE_DUMP,
    UNSCALED,
    cells,
    changes,
    example,
    findings,
    flat,
    gate,
    headline,
    junit,
    modes,
    rules,
    scenarios,
    surfaces,
)


def dump(tool, *replacements, name="dump.txt"):
    text = SAMPLE_DUMP.read_text()
    for old, new in replacements:
        assert old in text
        text = text.replace(old, new)
    (tool.folder / name).write_text(text)
    return name


@pytest.mark.parametrize(
    "quirk, scenario, rule, symptom",
    [
        ("first_image_is_late", "recreate", "acquire-late", "acquire_late"),
        ("first_acquire_blocks", "recreate", "acquire-late", "acquire_overran"),
        ("eighth_fence_is_late", "fence", "fence-late", "fence_late"),
    ],
)
@pytest.mark.slow
def test_what_comes_2_s_late_is_a_warning_that_ends_the_scenario_and_is_replayed(tool, quirk, scenario, rule, symptom):
    name = UNSCALED + scenario
    report = tool.report("--case", name, "--fail-on", "error", quirk=f"in_use:{quirk}")
    assert [(it["rule"], it["severity"], it["intermittent"]) for it in report["findings"]] == [(rule, "warning", False)]
    assert scenarios(report)[name]["symptom"] == symptom and scenarios(report)[name]["progress"]["swapchains"] <= 2
    replayed = tool.run("--replay", tool.save(report), "--case", name, "-o", "replayed.json").stdout
    assert scenarios(json.loads((tool.folder / "replayed.json").read_text()))[name]["symptom"] == symptom
    assert "Late: 1 of 1 scenario." in headline(replayed) and "freezes" not in replayed


def test_an_image_that_is_late_only_once_is_a_remark(tool):
    done = tool.run("--case", UNSCALED + "recreate", "--fail-on", "warning", quirk="in_use:one_image_is_late")
    assert "came late at the first try, but not at the second" in flat(done.stdout)


def test_an_image_that_comes_later_than_the_timeout_is_a_stall(tool):
    report = tool.report("--case", UNSCALED + "recreate", "--timeout", 1, quirk="in_use:first_image_is_late")
    assert rules(report) == {"acquire-stalls"}


def test_a_late_image_is_known_of_amd_and_does_not_make_scaling_faulty(tool):
    recorded = example("advertised-but-rejected", modes=["fifo"])
    recorded["devices"][0]["driver_name"] = "AMD proprietary driver"
    for it in cells(recorded).values():
        it.update(outcome="created", result="VK_SUCCESS")
    late = {"variant": "recreate", "outcome": "failed", "symptom": "acquire_late"}
    modes(surfaces(recorded)["win32"])["fifo"]["lifecycle"] = [
        {"scaling": "stretch", "gravity_x": "none", "gravity_y": "none", **late}
    ]
    report = tool.report("show", tool.save(recorded))
    assert "RDNA4" in report["findings"][0]["upstream"]["note"]
    assert report["devices"][0]["verdict"]["scaling"] == "untested"


def test_moltenvk_without_a_loader_is_no_layer_of_its_own(tool):
    manifest = json.loads((BUILD / "faults/fault_layer.json").read_text())
    manifest["layer"].update(name="MoltenVK", library_path="./fault_layer.so")
    shutil.copy(BUILD / "faults/fault_layer.so", tool.folder)
    tool.save(manifest, "layer.json")
    itself = {"VK_ADD_LAYER_PATH": str(tool.folder), "VK_INSTANCE_LAYERS": "MoltenVK", "NODEVICE_SELECT": "1"}
    report = tool.report("--case", "xcb/fifo", QUIRK="no_images", **itself)
    assert {(it["rule"], it["origin"]) for it in report["findings"]} == {("too-few-images", "driver")}
    assert report["system"]["active_layers"] == [] and "implemented_by" not in report["devices"][0]


def test_moltenvks_gravity_is_remarked_on_until_a_picture_shows_it(tool):
    recorded = example("gravity-ignored", modes=["fifo"])
    recorded["devices"][0]["driver_name"] = "MoltenVK"
    remark = "cannot show a fault that is known upstream: MoltenVK ignores gravity for aspect_ratio_stretch"
    seen = flat(tool.run("show", tool.save(recorded), "--details").stdout)
    assert "Known upstream: MoltenVK ignores gravity" in seen and remark not in seen
    for it in cells(recorded).values():
        it.pop("picture", None)
    for output in ("table", "markdown", "html"):
        text = flat(tool.run("show", tool.save(recorded), "--format", output).stdout).replace("\\_", "_")
        assert "40 ok" in text and remark in text
    assert remark not in flat(tool.run("show", EXAMPLES / "full-scaling.json").stdout)


def test_a_list_of_modes_that_is_counted_and_never_written_is_no_answer(tool):
    text = SAMPLE_DUMP.read_text()
    start = text.index("\t\t\t\tpresentModeCount")
    answer = text[start:].split("\t\tPRESENT_MODE_FIFO_KHR:")[0]
    zeros = "presentModeCount = 2\npPresentModes: count = 2\n" + "PRESENT_MODE_IMMEDIATE_KHR\n" * 2
    read = tool.report("show", dump(tool, (answer, zeros)), "--case", "xcb/fifo_relaxed")
    live = tool.report("--case", "xcb/fifo_relaxed", quirk="only_counts_modes")
    # As release 1.1.0 saved both.
    saved = []
    for report, answer in ((read, ["immediate"] * 2), (live, [])):
        old = copy.deepcopy(report)
        modes(surfaces(old)["xcb"])["fifo_relaxed"].update(compatible_modes=answer, not_written=[])
        saved.append(tool.report("show", tool.save(old)))
    for report in (read, live, tool.report("--replay", tool.save(live)), *saved):
        assert findings(report) == {("struct-not-written", "xcb/fifo_relaxed")}
        assert modes(surfaces(report)["xcb"])["fifo_relaxed"]["compatible_modes"] is None
        table = flat(tool.run("show", tool.save(report)).stdout)
        assert "no answer" in table and "counts the compatible modes, and writes none" in table


def test_cells_that_were_never_created_are_simulated_in_a_replay(tool):
    amd = dump(
        tool,
        ("VK_KHR_xcb_surface\n", "VK_KHR_win32_surface\n"),
        ("ONE_TO_ONE", "ASPECT_RATIO_STRETCH"),
        ("\tdeviceName", "\tdriverName = AMD proprietary driver\n\tdriverInfo = 25.11.1\n\tdeviceName"),
    )
    arguments = ("--replay", amd, "--case", "win32/fifo")
    report = tool.report(*arguments)
    assert [it["simulated"] for it in cells(report).values()] == [True] * 9
    assert report["devices"][0]["verdict"]["scaling"] == "untested"
    for output in ("table", "markdown", "html"):
        text = flat(tool.run(*arguments, "--format", output).stdout)
        assert "SIMULATED: a swapchain" in text and "9 simulated" in text and "was reported to reject" in text
    assert '<skipped message="simulated by the replay"/>' in tool.run(*arguments, "--format", "junit").stdout
    assert "passed" in junit(tool, *arguments).values()
    measured = tool.report("--replay", EXAMPLES / "stretch-only.json")
    assert not any("simulated" in it for it in cells(measured).values())


def test_a_feature_that_vulkaninfo_prints_as_false_is_unknown_on_android_alone(tool):
    off = ("swapchainMaintenance1 = true", "swapchainMaintenance1 = false")
    assert rules(tool.report("show", dump(tool, off))) == {"feature-missing"}
    android = dump(tool, off, ("VK_KHR_xcb_surface ", "VK_KHR_android_surface "))
    report = tool.report("show", android)
    assert report["findings"] == [] and "Android's loader" in report["notes"][0]
    assert cells(tool.report("--replay", android))["xcb/fifo/stretch/none/none"]["outcome"] == "created"


def test_lost_extensions_are_a_change_but_not_those_that_an_older_release_did_not_look_for(tool):
    lost = ["VK_EXT_full_screen_exclusive", "VK_EXT_hdr_metadata", "VK_KHR_present_id", "VK_KHR_present_wait"]
    count = int(SAMPLE_DUMP.read_text().split("\nDevice Extensions: count = ")[1].split()[0])
    more = f"\nDevice Extensions: count = {count + 4}\n" + "".join(f"\t{it} : extension revision 1\n" for it in lost)
    old = dump(tool, (f"\nDevice Extensions: count = {count}\n", more))
    assert [it["removed"] for it in changes(tool, old, SAMPLE_DUMP)] == [lost]
    assert all(it in tool.run("show", old, "--details").stdout for it in lost)
    released = tool.report("show", SAMPLE_DUMP)
    del released["devices"][0]["extension_set"]
    assert changes(tool, tool.save(released), old) == changes(tool, old, "edited.json") == []


def test_a_dump_lacks_a_twin_only_if_every_gpu_can_render_to_that(tool):
    assert rules(tool.report("show", dump(tool, ("B8G8R8A8_SRGB", "R5G6B5_UNORM_PACK16")))) == {"format-twin-missing"}
    # As release 1.1.0 saved it.
    lacking = dump(tool, ("B8G8R8A8_SRGB", "R5G6B5_UNORM_PACK16"))
    old = tool.report("show", lacking)
    for surface in surfaces(old).values():
        del surface["unlisted_renderable_twins"]
    assert tool.run("diff", tool.save(old), lacking).stdout.endswith("No changes.\n")
    optional = dump(tool, ("B8G8R8A8_UNORM", "R8G8B8_UNORM"), ("B8G8R8A8_SRGB", "B8G8R8_UNORM"))
    assert tool.report("show", optional)["findings"] == []


def test_a_layer_that_a_dump_only_lists_as_installed_is_no_suspect_and_no_alibi(tool):
    wrong = ("maxImageArrayLayers = 1", "maxImageArrayLayers = 0")
    with_layer = dump(tool, wrong)
    for report in (tool.report("show", with_layer), tool.report("--replay", with_layer)):
        assert {(it["origin"], *it["layers"]) for it in report["findings"]} == {("unclear",)}
        assert "does not say whether" in report["findings"][0]["explanation"]
    without = dump(tool, wrong, ("VK_LAYER_EXAMPLE_overlay", "VK_LAYER_MESA_device_select"))
    assert {it["origin"] for it in tool.report("show", without)["findings"]} == {"driver"}


def test_qualcomms_extents_are_known_upstream(tool):
    recorded = example("advertised-but-rejected", modes=["fifo"])
    recorded["devices"][0]["driver_name"] = "Qualcomm Technologies Inc. Adreno Vulkan Driver"
    surfaces(recorded)["win32"]["capabilities"]["min_image_extent"] = {"width": 1, "height": 1}
    known = {it["rule"] for it in tool.report("show", tool.save(recorded))["findings"] if "upstream" in it}
    assert known == {"platform-extent"}


def test_a_replay_gives_as_many_images_as_were_recorded(tool):
    recorded = example(kinds=["xcb"], modes=["fifo"])
    fifo = modes(surfaces(recorded)["xcb"])["fifo"]
    for it in (fifo["control"], *fifo["attempts"]):
        it.update(requested_images=3, images=6 if it["scaling"] == "stretch" else 5)
    replayed = cells(tool.report("--replay", tool.save(recorded), "--picture", "--validate", "--fail-on", "warning"))
    assert {name: it["images"] for name, it in replayed.items()} == {
        name: it["images"] for name, it in cells(recorded).items()
    }


@pytest.mark.pinned
def test_each_finding_on_mesa_25_0_is_known_upstream(tool):
    found = tool.report("--all", "--surface", "xcb,headless", drivers=["lavapipe25"])["findings"]
    assert len(found) == 9 and all("upstream" in it for it in found)


def test_cases_that_are_given_up_after_late_images_are_no_pass(tool):
    recorded = example(kinds=["xcb"], modes=["fifo"])
    unscaled = {"scaling": "none", "gravity_x": "none", "gravity_y": "none", "variant": "recreate"}
    modes(surfaces(recorded)["xcb"])["fifo"]["lifecycle"] = [
        {**unscaled, "outcome": "failed", "symptom": "acquire_late"},
        {**unscaled, "scaling": "stretch", "outcome": "skipped", "reason_code": "too_many_timeouts"},
    ]
    recorded["tool"]["version"] = "1.1.0"
    assert gate(tool, "show", tool.save(recorded), "--fail-on", "error") == 3
