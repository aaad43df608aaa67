"""What a program can rely on: the opening of an overview, and diff across window systems."""

import json

from support import DIFF_SCHEMA, OVERVIEW_SCHEMA, SAMPLE_DUMP, cells, example, flat, modes, surfaces

SRGB = {"format": "b8g8r8a8_srgb", "color_space": "srgb_nonlinear"}
UNORM = {"format": "b8g8r8a8_unorm", "color_space": "srgb_nonlinear"}
RELAXED = ("fifo", "fifo_relaxed")
EVERY_GRAVITY = ["min", "max", "centered"]


def gpu(kind="xcb", present_modes=("fifo", "immediate"), images=(2, 0), **scaling):
    """A report whose one surface offers all of scaling, unless arguments change that."""
    report = example(kinds=["xcb"], modes=present_modes)
    report["run"] = {"query_only": True}
    surface = surfaces(report)["xcb"]
    surface.update(kind=kind, listed_modes=list(present_modes), formats=[SRGB, UNORM])
    surface["capabilities"].update(min_image_count=images[0], max_image_count=images[1])
    for mode in surface["present_modes"]:
        mode.update(min_image_count=images[0], max_image_count=images[1], compatible_modes=[mode["mode"]], attempts=[])
        mode.pop("control", None)
        mode["scaling"].update(scaling)
    return report


def size(side):
    return {"width": side, "height": side}


def common(tool, *reports, options=()):
    files = [tool.save(report, f"{number}.json") for number, report in enumerate(reports)]
    table = tool.run("show", *files, *options, "-o", "out.json", "-o", "out.md", "-o", "out.html").stdout
    overview = json.loads((tool.folder / "out.json").read_text())
    OVERVIEW_SCHEMA.validate(overview)
    assert all("you can rely on" in (tool.folder / f"out.{ending}").read_text() for ending in ("md", "html"))
    return overview["common"], flat(table)


def test_it_is_what_all_offer_and_scaling_is_that_of_those_which_have_it(tool):
    pc = gpu("win32", ("fifo", "immediate", "fifo_relaxed"), (3, 8), min_extent=size(1), max_extent=size(4096))
    narrow = gpu(images=(2, 4), methods=["stretch"], gravity_y=["min"], min_extent=size(16), max_extent=size(8192))
    surfaces(narrow)["xcb"]["formats"] = [UNORM]
    surfaces(narrow)["xcb"]["capabilities"]["supported_composite_alpha"] = ["opaque"]
    found, table = common(tool, pc, narrow, gpu(methods=[]), gpu(status="not_queried", methods=[]))
    assert (sorted(found["present_modes"]), found["formats"]) == (["fifo", "immediate"], [UNORM])
    assert (found["composite_alpha"], found["min_image_count"], found["max_image_count"]) == (["opaque"], 3, 4)
    assert found["scaling"] == {
        **{"gpus": 2, "of": 4, "unknown": 1, "in_part": 0, "min_extent": size(16), "max_extent": size(4096)},
        **{"methods": ["stretch"], "gravity_x": EVERY_GRAVITY, "gravity_y": ["min"]},
    }
    assert "on 2 of 4 GPUs; no answer from 1" in table and "You need a fallback: scaling is not offered on 1" in table
    assert "offers immediate," in table and "not tried" not in table


def test_no_fallback_is_needed_only_if_every_gpu_said_so_for_every_mode(tool):
    assert "fallback" not in common(tool, gpu(), gpu())[1]
    assert "Keep a fallback: 1 GPU gave no answer" in common(tool, gpu(), gpu(status="not_queried", methods=[]))[1]
    assert "no scaling method is common" in common(tool, gpu(methods=["stretch"]), gpu(methods=["one_to_one"]))[1]
    partly = gpu()
    modes(surfaces(partly)["xcb"])["immediate"]["scaling"]["methods"] = []
    assert "only some modes" in common(tool, gpu(), partly)[1]
    assert "fallback" not in common(tool, gpu(), partly, options=("--present-mode", "fifo"))[1]


def test_a_report_that_is_partial_or_was_saved_with_a_filter_promises_nothing_more(tool):
    tool.run("show", tool.save(gpu()), "--present-mode", "fifo", "-o", "narrow.json")
    for report in (json.loads((tool.folder / "narrow.json").read_text()), {**gpu(), "partial": True}):
        found, table = common(tool, gpu(), report)
        assert found["unknown"] == 1 and "Keep a fallback" in table


def test_an_image_count_must_suit_every_common_mode_and_no_other(tool):
    hungry = gpu(present_modes=RELAXED)
    modes(surfaces(hungry)["xcb"])["fifo_relaxed"]["min_image_count"] = 4
    assert common(tool, hungry, gpu())[0]["min_image_count"] == 2
    table = common(tool, hungry, gpu(present_modes=RELAXED, images=(2, 3)))[1]
    assert "one needs at least 4, and another allows at most 3" in table


def test_the_size_of_somebodys_window_is_not_taken_for_a_limit(tool):
    window = surfaces(gpu())["xcb"]["capabilities"]["current_extent"]
    found, table = common(tool, gpu(), gpu(min_extent=window, max_extent=window))
    assert "max_extent" not in found["scaling"] and "only the window's size" in table


def test_a_gpu_whose_surface_failed_is_counted_apart(tool):
    broken = gpu()
    broken["devices"][0]["surfaces"] = [{"kind": "xcb", "status": "crashed", "present_modes": []}]
    found, table = common(tool, gpu(), broken)
    assert (found["unknown"], found["scaling"]["unknown"]) == (1, 1) and "1 of the 2 GPUs did not tell" in table


def test_what_fails_is_named_whether_it_was_measured_or_is_known_of_the_driver(tool):
    rejecting, mac = example(kinds=["xcb"]), example(kinds=["xcb"])
    cells(rejecting)["xcb/fifo/stretch/min/min"].update(outcome="rejected", result="VK_ERROR_UNKNOWN")
    surfaces(mac)["xcb"]["kind"] = "metal"
    mac["devices"][0]["driver_name"] = "MoltenVK"
    found, table = common(tool, rejecting, mac)
    assert len(found["known_failures"]) == 2 and "keep a fallback for what fails" in table
    assert "Known to fail on 0: stretch/min/min is rejected" in table
    assert "Known to fail on 1: MoltenVK ignores gravity for aspect_ratio_stretch" in table


def test_a_mode_that_a_gpu_lacks_is_not_offered(tool):
    found, table = common(tool, gpu(), gpu(present_modes=RELAXED), options=("--present-mode", "fifo_relaxed"))
    assert (found["scaling"]["gpus"], found["scaling"]["unknown"]) == (1, 0) and "fifo_relaxed not offered" in table
    assert "not offered" in flat(tool.run("show", SAMPLE_DUMP, "--present-mode", "fifo_latest_ready").stdout)


def test_diff_compares_the_capabilities_of_different_window_systems(tool):
    old = tool.save(gpu("metal", images=(2, 3), methods=["stretch"]), "old.json")
    new = tool.save(gpu("win32", RELAXED, images=(2, 8)), "new.json")
    diff = json.loads(tool.run("diff", old, new, "--json", status=1).stdout)
    DIFF_SCHEMA.validate(diff)
    assert diff["different_surfaces"] == [{"old": "metal", "new": "win32"}]
    assert {change["kind"] for change in diff["changes"]} == {"changed"}
    table = flat(tool.run("diff", old, new, status=1).stdout)
    assert "maxImageCount: 3 -> 8" in table and "present modes: fifo, immediate -> fifo, fifo_relaxed" in table
    assert "stretch -> one_to_one, aspect_ratio_stretch, stretch" in table
    assert "No changes" in tool.run("diff", tool.save(gpu("metal"), "a.json"), tool.save(gpu("win32"), "b.json")).stdout


def test_other_gpus_on_a_machine_of_another_kind_are_no_regression(tool):
    pc, mac = gpu("win32"), gpu("metal")
    pc["devices"].append({**pc["devices"][0], "index": 1, "device_id": 99})
    mac["devices"][0].update(vendor_id=0x106B, type="cpu")
    diff = json.loads(tool.run("diff", tool.save(pc, "pc.json"), tool.save(mac, "mac.json"), "--json", status=1).stdout)
    assert {change["kind"] for change in diff["changes"]} == {"changed"}
