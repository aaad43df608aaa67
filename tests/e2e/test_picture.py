"""--picture, over real drivers and over replayed ones that scale rightly and wrongly."""

import pytest
from PIL import Image

from support import EXAMPLES, FULL, LAVAPIPE, cells, example, findings, rules, verdicts

FIFO = ("--picture", "--case", "xcb/fifo")
TOP_LEFT = {"scaling": "one_to_one", "gravity_x": "min", "gravity_y": "min"}


def shapes(cell):
    return {
        (
            it["route"],
            it["image"]["width"] > it["window"]["width"],
            it["image"]["width"] * it["window"]["height"] > it["image"]["height"] * it["window"]["width"],
        )
        for it in cell["picture"]["frames"]
    }


def test_all_30_scaled_cells_of_each_mode_match_and_validation_is_silent(tool):
    report = tool.report("--replay", FULL, "--picture", "--surface", "xcb", "--validate")
    assert verdicts(report) == (["observed"] * 10 + ["match"] * 30) * 4
    assert report["findings"] == [] and report["validation"] == []
    for method in ("one_to_one", "aspect_ratio_stretch", "stretch"):
        row = [shapes(it) for name, it in cells(report).items() if name.startswith(f"xcb/fifo/{method}/")]
        # Each cell is smaller and larger, wider and taller, and takes both routes. Together they see all of that.
        assert all(len({it[1:] for it in cell}) == 4 and len({it[0] for it in cell}) == 2 for cell in row)
        assert len(row) == 10 and len(set().union(*row)) == 8


def test_a_cell_is_looked_at_closely_if_it_is_the_only_one_of_its_method_that_is_offered_or_selected(tool):
    name = "xcb/fifo/aspect_ratio_stretch/min/min"
    named = tool.report("--replay", FULL, "--picture", "--case", name)
    only = tool.report("--replay", EXAMPLES / "stretch-only.json", "--picture", "--present-mode", "fifo")
    assert len(shapes(cells(named)[name])) == len(shapes(cells(only)["android/fifo/stretch/none/none"])) == 8


def cells_found_wrong(tool, wrong_cells, is_affected):
    """On a driver that draws the affected frames of these cells 4 px too far right."""
    recorded = example(kinds=["xcb"], modes=["fifo"])
    for name in wrong_cells:
        picture = cells(tool.report("--replay", FULL, "--picture", "--case", name))[name]["picture"]
        for frame in filter(is_affected, picture["frames"]):
            frame["seen"].update(x=frame["seen"]["x"] + 4, width=frame["seen"]["width"] - 4)
        other = {"scaling": "other", "gravity_x": "none", "gravity_y": "none"}
        cells(recorded)[name]["picture"] = {**picture, "verdict": "mismatch", "seen": other}
    return {name for _, name in findings(tool.report("--replay", tool.save(recorded), "--picture"))}


@pytest.mark.parametrize("route", ["created", "resized"])
@pytest.mark.parametrize("wide", [True, False])
@pytest.mark.parametrize("gravity", ["max/centered", "max/max"])
@pytest.mark.slow
def test_one_cell_that_is_wrong_on_one_route_and_one_axis_is_caught(tool, route, wide, gravity):
    def is_affected(frame):
        return {(it[0], it[2]) for it in shapes({"picture": {"frames": [frame]}})} == {(route, wide)}

    wrong = {f"xcb/fifo/aspect_ratio_stretch/{gravity}"}
    assert cells_found_wrong(tool, wrong, is_affected) == wrong


def test_one_wrong_cell_gets_all_of_its_method_a_close_look(tool):
    wrong = {f"xcb/fifo/one_to_one/min/{it}" for it in ("min", "centered", "max")} | {"xcb/fifo/one_to_one/max/max"}
    assert cells_found_wrong(tool, wrong, lambda it: it["image"] == {"width": 224, "height": 288}) == wrong


SWAP = {"max": "centered", "centered": "max"}
# Each gives what the faulty driver does for what was asked, and says in which cells that can be seen.
FAULTS = {
    "scaling ignored": (
        lambda s, x, y: TOP_LEFT,
        lambda s, x, y: s != "one_to_one" or (x, y) not in (("min", "min"), ("none", "none")),
    ),
    "gravity ignored for aspect_ratio_stretch": (
        lambda s, x, y: {"gravity_x": "centered", "gravity_y": "centered"} if s == "aspect_ratio_stretch" else {},
        lambda s, x, y: s == "aspect_ratio_stretch" and (x, y) not in (("centered", "centered"), ("none", "none")),
    ),
    "x and y swapped": (lambda s, x, y: {"gravity_x": y, "gravity_y": x}, lambda s, x, y: s != "stretch" and x != y),
    "max and centered swapped": (
        lambda s, x, y: {"gravity_x": SWAP.get(x, x), "gravity_y": SWAP.get(y, y)},
        lambda s, x, y: s != "stretch" and (x in SWAP or y in SWAP),
    ),
    "fill instead of fit": (
        lambda s, x, y: {"scaling": "aspect_ratio_fill"} if s == "aspect_ratio_stretch" else {},
        lambda s, x, y: s == "aspect_ratio_stretch",
    ),
    "4 px off": (lambda s, x, y: {"offset": {"x": 4, "y": 0}}, lambda s, x, y: x != "none"),
}


@pytest.mark.parametrize("fault", FAULTS)
@pytest.mark.slow
def test_a_wrong_picture_is_caught_in_exactly_the_cells_that_it_affects(tool, fault):
    behaviour, shows = FAULTS[fault]
    recorded, affected = example(kinds=["xcb"], modes=["fifo"]), set()
    for name, attempt in cells(recorded).items():
        asked = {key: attempt[key] for key in ("scaling", "gravity_x", "gravity_y")}
        if asked["scaling"] != "none":
            attempt["picture"] = {"verdict": "mismatch", "seen": {**asked, **behaviour(*asked.values())}}
            affected |= {name} if shows(*asked.values()) else set()
    report = tool.report("--replay", tool.save(recorded), "--picture")
    assert findings(report) == {("picture-mismatch", name) for name in affected}
    assert verdicts(report).count("match") == 30 - len(affected)
    if fault == "scaling ignored":
        assert report["findings"][-1]["message"] == "asked for stretch, saw one_to_one at the top left"


@pytest.mark.parametrize(
    "picture, expected",
    [
        ({"verdict": "match", "after_resize": "out_of_date"}, {"out-of-date-with-scaling"}),
        ({"verdict": "match", "after_resize": "suboptimal"}, set()),
        ({"verdict": "mismatch", "seen": None}, {"picture-mismatch"}),
        ({"verdict": "mismatch", "seen": {"scaling": "other"}}, {"picture-mismatch"}),
    ],
)
def test_other_misbehaviour_is_found_and_replays_the_same(tool, picture, expected):
    recorded, name = example(kinds=["xcb"], modes=["fifo"]), "xcb/fifo/stretch/min/min"
    cells(recorded)[name]["picture"] = picture
    first = tool.report("--replay", tool.save(recorded), "--picture", "--case", name)
    second = tool.report("--replay", tool.save(first), "--picture", "--case", name)
    assert rules(first) == expected
    assert cells(second)[name]["picture"] == cells(first)[name]["picture"]


@pytest.mark.parametrize(
    "driver, after_resize, seen",
    [
        pytest.param("lavapipe22", "suboptimal", TOP_LEFT, marks=pytest.mark.pinned),
        (LAVAPIPE, "out_of_date", TOP_LEFT),
        ("swiftshader", "out_of_date", None),
    ],
)
def test_the_default_behaviour_of_real_drivers(tool, driver, after_resize, seen):
    measured = tool.report(*FIFO, drivers=[driver])
    for report in (measured, tool.report(*FIFO, "--replay", tool.save(measured))):
        picture = cells(report)["xcb/fifo/none/none/none"]["picture"]
        assert (picture["verdict"], picture["after_resize"], picture["seen"]) == ("observed", after_resize, seen)
        assert report["findings"] == []


def test_a_size_that_only_the_picture_check_asks_for_may_be_rejected_too(tool):
    name = "xcb/fifo/stretch/min/min"
    arguments = ("--replay", FULL, "--picture", "--case", name)
    # The fourth swapchain is the first scaled one that is shown, and the sixth its second try.
    assert verdicts(tool.report(*arguments, faults="vkCreateSwapchainKHR:return=-3:4")) == ["match"]
    report = tool.report(*arguments, faults="vkCreateSwapchainKHR:return=-3:4,vkCreateSwapchainKHR:return=-3:6")
    (finding,) = report["findings"]
    assert (finding["rule"], finding["severity"], finding["case"]) == ("advertised-but-rejected", "error", name)
    assert "for 128x64" in finding["seen"]
    assert finding["reproduce"].endswith("--picture --fail-on advertised-but-rejected")
    assert findings(tool.report("--replay", tool.save(report), "--picture", "--case", name)) == findings(report)


def test_surfaces_that_take_the_images_size_are_unavailable_and_show_no_window(tool):
    done = tool.run("--replay", FULL, "--picture", "--surface", "wayland,headless")
    assert "takes the image's size" in done.stdout and "ok+" not in done.stdout and done.stderr == ""


@pytest.mark.sanitized
def test_pictures_are_announced_marked_and_saved(tool):
    done = tool.run("--replay", FULL, "--case", "xlib/fifo/one_to_one/max/max", "--picture-dir", "new/pictures")
    assert "window will now appear" in done.stderr and "ok+" in done.stdout
    (path,) = (tool.folder / "new/pictures").iterdir()
    assert path.name == "gpu0-xlib-fifo-one_to_one-max-max.png"
    sheet = Image.open(path)
    expected, seen = sheet.crop((12, 68, 204, 212)), sheet.crop((210, 68, 402, 212))
    assert expected.tobytes() == seen.tobytes() and seen.getbbox() == (64, 80, 192, 144)  # 128x64 at the bottom right


def test_a_control_that_does_not_read_back_makes_every_cell_unavailable(tool):
    # Every present succeeds and shows nothing, as behind a locked screen.
    report = tool.report("--replay", FULL, *FIFO, faults="vkQueuePresentKHR:return=0")
    assert set(verdicts(report)) == {"unavailable"} and report["findings"] == []
    assert all("control" in it["picture"]["reason"] for it in cells(report).values())


def test_the_images_can_be_drawn_into_as_overlays_assume(tool):
    report = tool.report(*FIFO, quirk="needs_color_attachment")
    assert verdicts(report) == ["observed"] and report["findings"] == []
