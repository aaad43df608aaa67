"""--thorough on each format, composite alpha and transform that a surface lists."""

import re

import pytest

from support import (
    FAULT_LAYER,
    FULL,
    LAVAPIPE,
    TOOL,
    changes,
    example,
    findings,
    flat,
    gate,
    headline,
    junit,
    listed,
    surfaces,
)

XCB = ("--thorough", "--surface", "xcb")
SRGB, INHERIT = "xcb/fifo/format/b8g8r8a8_srgb/srgb_nonlinear", "xcb/fifo/alpha/inherit"


@pytest.mark.parametrize("driver", [pytest.param("lavapipe22", marks=pytest.mark.pinned), LAVAPIPE, "swiftshader"])
def test_each_listed_value_is_created_once_for_each_surface_by_a_valid_call_in_a_hidden_window(tool, driver):
    arguments = ("--thorough", "--surface", "xcb,wayland", "--validate")
    report = tool.report(*arguments, drivers=[driver])
    expected = []
    for kind, it in surfaces(report).items():
        expected += [f"{kind}/fifo/format/{pair['format']}/{pair['color_space']}" for pair in it["formats"]]
        expected += [f"{kind}/fifo/alpha/{name}" for name in it["capabilities"]["supported_composite_alpha"]]
        expected += [f"{kind}/fifo/transform/{name}" for name in it["capabilities"]["supported_transforms"]]
    assert list(listed(report)) == expected and {it["outcome"] for it in listed(report).values()} == {"created"}
    assert report["findings"] == [] and report["validation"] == []
    assert tool.run(*arguments, drivers=[driver]).stderr == ""


@pytest.mark.parametrize(
    "quirk, name, words",
    [
        ("refuses:format=50", SRGB, "the format b8g8r8a8_srgb/srgb_nonlinear is rejected"),
        ("refuses:alpha=8", INHERIT, "the composite alpha inherit is rejected"),
    ],
)
def test_a_refusal_is_named_confirmed_compared_and_replayed(tool, quirk, name, words):
    tool.run(*XCB, "-o", "good.json", quirk="none")
    report = tool.report(*XCB, quirk=quirk)
    (finding,) = report["findings"]
    assert (finding["rule"], finding["severity"], finding["case"]) == ("listed-but-rejected", "error", name)
    assert (finding["origin"], finding["layers"]) == ("layer", [FAULT_LAYER])
    assert finding["reproduce"].endswith(f"--case {name} --fail-on listed-but-rejected")
    alone = tool.report("--case", name, quirk=quirk)
    assert findings(alone) == findings(report) and list(listed(alone)) == [name]

    bad = tool.save(report)
    table = tool.run("show", bad).stdout
    assert words in flat(table) and re.search(r"Rejected: 1 of \d+ thorough cases", headline(table))
    assert {test for (_, test), result in junit(tool, "show", bad).items() if result == "failure"} == {
        name,
        f"listed-but-rejected {name}",
    }
    assert [(it["kind"], it["case"]) for it in changes(tool, "good.json", bad)] == [("regression", name)]
    assert [(it["kind"], it["case"]) for it in changes(tool, bad, "good.json")] == [("fix", name)]
    assert [gate(tool, "show", bad, "--baseline", it) for it in ("good.json", bad)] == [1, 0]

    replayed = tool.report("--replay", bad, *XCB, "--validate")
    assert findings(replayed) == findings(report) and replayed["findings"][0]["layers"] == [FAULT_LAYER]
    assert tool.report("--replay", bad, *XCB, "--present-mode", "mailbox")["findings"] == []
    assert gate(tool, *XCB, "--present-mode", "mailbox", "--baseline", bad, quirk=quirk) == 0


def test_a_refusal_of_the_format_that_all_other_cases_use_is_told_from_the_formats_that_work(tool):
    report = tool.report(*XCB, "--present-mode", "fifo", quirk="refuses:format=44")
    assert findings(report) == {
        ("plain-swapchain-rejected", "xcb/fifo/plain"),
        ("listed-but-rejected", "xcb/fifo/format/b8g8r8a8_unorm/srgb_nonlinear"),
    }
    assert findings(tool.report("--replay", tool.save(report), *XCB)) == findings(report)
    (command,) = [it["reproduce"] for it in report["findings"] if it["rule"] == "listed-but-rejected"]
    again = tool.report(*command.partition("vkscaleinfo ")[2].split(), quirk="refuses:format=44", status=1)
    assert findings(again) == findings(report)
    # A program meets the refusal in any mode.
    met = tool.run("replay", tool.save(report), "--", TOOL, "--case", "xcb/mailbox/plain").stdout
    assert "plain-swapchain-rejected" in met


@pytest.mark.parametrize(
    "fault, rule, outcome",
    [("return=-3", "plain-swapchain-rejected", "rejected"), ("crash", "driver-crash", "skipped")],
)
def test_where_no_swapchain_can_be_created_no_listed_value_is_blamed(tool, fault, rule, outcome):
    report = tool.report(*XCB, "--present-mode", "fifo", faults=f"vkCreateSwapchainKHR:{fault}")
    assert (rule, "xcb/fifo/plain") in findings(report) and not {it for _, it in findings(report)} & set(listed(report))
    assert {it["outcome"] for it in listed(report).values()} == {outcome}


def with_hdr_and_rotation(kind="xcb"):
    recorded = example(kinds=["xcb"], modes=["fifo"])
    surface = surfaces(recorded)["xcb"]
    surface["kind"] = kind
    surface["formats"] += [
        {"format": "a2b10g10r10_unorm_pack32", "color_space": it} for it in ("hdr10_st2084", "display_native")
    ]
    surface["capabilities"]["supported_transforms"].append("rotate_90")
    return recorded, surface["present_modes"][0]


def test_hdr_and_a_rotation_are_tried_and_say_nothing_against_scaling(tool):
    recorded, fifo = with_hdr_and_rotation()
    plain = {"scaling": "none", "gravity_x": "none", "gravity_y": "none"}
    fifo["listed"] = [
        {**plain, "format": "a2b10g10r10_unorm_pack32", "color_space": "hdr10_st2084", "outcome": "rejected"},
        {**plain, "transform": "rotate_90", "outcome": "crashed"},
    ]
    report = tool.report("--replay", tool.save(recorded), "--thorough", "--validate")
    assert findings(report) == {
        ("listed-but-rejected", "xcb/fifo/format/a2b10g10r10_unorm_pack32/hdr10_st2084"),
        ("driver-crash", "xcb/fifo/transform/rotate_90"),
    }
    assert report["devices"][0]["verdict"]["scaling"] == "works"
    # It needs VK_AMD_display_native_hdr, without which the call would be invalid.
    untried = listed(report)["xcb/fifo/format/a2b10g10r10_unorm_pack32/display_native"]
    assert (untried["outcome"], untried["reason_code"]) == ("skipped", "unsupported")


def test_listed_values_that_hang_do_not_cost_the_other_checks(tool):
    recorded, fifo = with_hdr_and_rotation()
    hang = {"scaling": "none", "gravity_x": "none", "gravity_y": "none", "outcome": "timed_out"}
    turns = ["rotate_90", "rotate_180", "rotate_270", "horizontal_mirror"]
    surfaces(recorded)["xcb"]["capabilities"]["supported_transforms"] = ["identity", *turns]
    fifo["listed"] = [{**hang, "transform": it} for it in turns]
    report = tool.report("--replay", tool.save(recorded), "--thorough", "--lifecycle", "--timeout", "1")
    outcomes = [listed(report)[f"xcb/fifo/transform/{it}"]["outcome"] for it in turns]
    assert outcomes == ["timed_out"] * 3 + ["skipped"] and report["summary"]["lifecycle"]["passed"] >= 28


def test_a_display_surface_is_spared_even_when_it_is_named(tool):
    recorded = tool.save(with_hdr_and_rotation("display")[0])
    report = tool.report("--replay", recorded, "--thorough", "--surface", "display")
    assert report["summary"]["created"] == 40 and {it["outcome"] for it in listed(report).values()} == {"skipped"}


@pytest.mark.parametrize(
    "name, complaint",
    [
        ("xcb/fifo/format/b8g8r8a8_srgb", "write SURFACE/fifo/format/FORMAT/COLOR_SPACE"),
        ("xcb/mailbox/alpha/opaque", "is tried in fifo"),
        ("xcb/fifo/format/b8g8r8a8_srbg/srgb_nonlinear", "did you mean 'b8g8r8a8_srgb'"),
        ("xcb/fifo/alpha/opaqe", "did you mean 'opaque'"),
        ("xcb/fifo/none/none/none/listed", "unknown variant"),
    ],
)
def test_a_mistyped_case(tool, name, complaint):
    assert complaint in tool.run("--case", name, status=2).stderr


def test_a_value_that_is_not_listed_is_not_tried_and_a_report_must_name_its_value(tool):
    assert "does not offer" in tool.run("--replay", FULL, "--case", "xcb/fifo/transform/rotate_180", status=3).stdout
    recorded, fifo = with_hdr_and_rotation()
    fifo["listed"] = [{"scaling": "none", "gravity_x": "none", "gravity_y": "none", "outcome": "created"}]
    assert "has one of format" in tool.run("show", tool.save(recorded), status=2).stderr
