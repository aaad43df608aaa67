"""What a person reads: the table, the details and the findings."""

import re
import shlex
import subprocess

import pytest

from support import (
    DRIVERS,
    EXAMPLES,
    FULL,
    LAVAPIPE,
    ROOT,
    SAMPLE_DUMP,
    example,
    flat,
    headline,
    lab,
    need,
    on_terminal,
)

GRAVITY_IGNORED = EXAMPLES / "gravity-ignored.json"


def causes(table):
    return [flat(it) for it in table.split("\n\n") if re.match("(error|warning)  ", it)]


@pytest.mark.pinned
def test_a_driver_without_scaling_takes_a_few_lines(tool):
    lines = tool.run("--surface", "xcb,xlib,wayland", drivers=["lavapipe25"]).stdout.splitlines()
    assert len(lines) <= 18 and max(map(len, lines)) <= 80
    assert headline("\n".join(lines)) == "not offered on xcb, xlib, wayland. Created: 10 of 10 plain swapchains."
    assert [flat(it) for it in lines if "mailbox" in it] == ["mailbox 4+ none all ok", "wayland mailbox 4+ none all ok"]


@pytest.mark.pinned
@pytest.mark.parametrize("page", ["README.md", "reference/output.md", "guides/programming.md", "guides/bug-report.md"])
def test_the_docs_show_what_their_commands_print(tool, page):
    lab(tool)
    text = (ROOT / (page if page == "README.md" else f"docs/{page}")).read_text()
    sessions = re.findall(r"```console\n\$ vkscaleinfo(.*?)\n(.*?)```", text, re.DOTALL)
    assert sessions
    for arguments, shown in sessions:
        table = tool.run(*arguments.split(), drivers=["lavapipe25"]).stdout
        # The GPU's name and version depend on the machine.
        parts = re.sub(r"GPU 0  llvmpipe.*", "...", shown).split("...\n")
        assert re.fullmatch(".*".join(map(re.escape, parts)), table, re.DOTALL), table


def test_every_link_in_the_docs_leads_to_a_file_and_a_heading():
    for page in (*ROOT.glob("*.md"), *(ROOT / "docs").rglob("*.md")):
        prose = re.sub("```.*?```", "", page.read_text(), flags=re.DOTALL)
        for file, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", prose):
            target = page.parent / file if file else page
            assert target.exists(), (page, file)
            headings = re.findall("^#+ (.*)", target.read_text(), re.MULTILINE) if anchor else []
            anchors = [re.sub("[.,]", "", it.lower()).replace(" ", "-") for it in headings]
            assert not anchor or anchor in anchors, (page, anchor)


def test_kinds_of_other_systems_take_a_line_only_if_asked_for(tool):
    assert not re.search("win32|metal", tool.run().stdout)
    assert "win32 not available: not on this operating system" in flat(tool.run("--surface", "xcb,win32").stdout)


def test_several_gpus_open_with_a_line_each(tool):
    lines = tool.run("--surface", "xcb", drivers=[LAVAPIPE, "swiftshader"]).stdout.split("\n\n")[0].splitlines()
    assert len(lines) == 3 and all(
        re.match(r"  [01] +(llvmpipe|SwiftShader).* not offered +none$", it) for it in lines[1:]
    )


@pytest.mark.parametrize("columns", [60, 80, 140])
def test_the_table_takes_the_terminals_width_and_loses_nothing(tool, columns):
    for path in [*EXAMPLES.iterdir(), SAMPLE_DUMP]:
        text = on_terminal(tool, "show", path, "--details", "--color", "never", columns=columns)
        assert max(map(len, text.splitlines())) <= columns
        assert set(re.findall(r"\w+_\w+", text)) == set(
            re.findall(r"\w+_\w+", tool.run("show", path, "--details").stdout)
        )
    wide = on_terminal(tool, "show", FULL, "--color", "never", columns=columns)
    assert (max(map(len, wide.splitlines())) > 80) == (columns > 80)


def spellings(value):
    """How each leaf of a JSON value must show."""
    if isinstance(value, dict) and "width" in value:
        yield "0xffffffff" if value["width"] == 0xFFFFFFFF else f"{value['width']}x{value['height']}"
    elif isinstance(value, (dict, list)):
        for item in value.values() if isinstance(value, dict) else value:
            yield from spellings(item)
    elif value is not None:
        yield str(value).lower()


@pytest.mark.parametrize("driver", [LAVAPIPE, "swiftshader", "radv", "replay"])
def test_every_capability_in_the_json_is_shown_to_people(tool, driver):
    setup = {"drivers": [LAVAPIPE if driver == "replay" else driver]}
    if driver == "radv":
        need((DRIVERS / "amdgpu_shim.so").exists(), "the DRM shim")
        setup["LD_PRELOAD"] = str(DRIVERS / "amdgpu_shim.so")
    source = ["--replay", FULL] * (driver == "replay")
    report = tool.report(*source, "-o", "-", "-o", "saved.json", **setup)
    probed = [it for it in report["devices"][0]["surfaces"] if it["status"] == "probed"]
    assert probed and (driver != "radv" or probed[0]["capabilities"]["supported_surface_counters"] == [])
    # A surface and a mode at a time, so that no value can pass on another's account.
    for surface in probed:
        for mode in surface["present_modes"]:
            it = surface["capabilities"]
            values = [it, surface["formats"], surface["listed_modes"], surface.get("abilities")]
            values += [other["query"] for other in surface["other_capabilities"]]
            values += [mode.get(key) for key in ("compatible_modes", "min_image_extent", "max_image_extent")]
            values += [value for key, value in mode["scaling"].items() if not key.startswith(("status", "reason"))]
            values += [f"min {part['min_image_count']}, max {part['max_image_count']}" for part in (it, mode)]
            values.append(f"array layers {it['max_image_array_layers']}")
            only = ("show", "saved.json", "--case", f"{surface['kind']}/{mode['mode']}")
            for option, start in (
                ("--details", "answered by"),
                ("--format=md", "all that was"),
                ("--format=html", "all that was"),
            ):
                text = flat(re.sub(r"<.*?>|\|", " ", tool.run(*only, option).stdout.lower()))
                details = text.partition(start)[2].replace("capabilities", "")
                assert [word for word in spellings(values) if not re.search(rf"\b{word}\b", details)] == []


def test_query_only_implies_the_details(tool):
    assert "composite alpha" not in tool.run("--surface", "xcb").stdout
    assert "composite alpha opaque, inherit" in flat(tool.run("--surface", "xcb", "--query-only").stdout)


def test_an_ignored_gravity_is_told_once_with_a_command_that_works(tool):
    table = tool.run("--replay", GRAVITY_IGNORED, "--picture", "--present-mode", "fifo", "-o", "r.json").stdout
    (cause,) = causes(table)
    assert cause.startswith("error aspect_ratio_stretch ignores gravity picture-mismatch, 8 test cases")
    assert table.endswith("\n1 error, 0 warnings.\n") and len(tool.report("show", "r.json")["findings"]) == 8
    for name in ("md", "html"):
        text = tool.run("show", "r.json", "--format", name).stdout
        assert text.count("aspect_ratio_stretch ignores gravity") == text.count("vkscaleinfo --replay") == 1
    command = re.search("(vkscaleinfo --replay.*?)\n\n", table, re.DOTALL).group(1)
    words = subprocess.run(["sh", "-c", "printf '%s\\n' " + command], capture_output=True, text=True, check=True).stdout
    assert "\\\n" in command and words.splitlines() == shlex.split(
        tool.report("show", "r.json")["findings"][0]["reproduce"]
    )
    # One cell cannot show that the gravity is ignored.
    assert "misplaces the image" in causes(tool.run(*words.splitlines()[1:], status=1).stdout)[0]


@pytest.mark.pinned
def test_mesas_headless_faults_are_known_upstream(tool):
    done = tool.run("--surface", "headless", "--details", "-o", "r.json", drivers=["lavapipe25"])
    assert len(causes(done.stdout)) == 2
    assert re.findall(r"headless surfaces only. It is gone in Mesa ([\d.]+)", flat(done.stdout)) == ["26.1", "25.3"]
    report = tool.report("show", "r.json")
    assert [it["upstream"]["source"].split("/")[-1] for it in report["findings"]] == ["wsi_common_headless.c"] * 5
    report["devices"][0]["driver_info"] = "Mesa 26.2.0"
    assert "upstream" not in tool.run("show", tool.save(report)).stdout


def test_a_matrix_in_which_nothing_was_learned_gives_way_to_the_reason(tool):
    fifo = ("--replay", tool.save(example(kinds=["xcb"], modes=["fifo"])))
    for arguments, setup, reason in (
        (("show", SAMPLE_DUMP), {}, "9 legal combinations (gravity X min, centered; gravity Y max); none was tried"),
        ((*fifo, "--picture"), {"DISPLAY": None}, "The picture could not be checked: "),
        (fifo, {"faults": "vkCreateSwapchainKHR:return=-3"}, "Even a plain swapchain fails"),
    ):
        table = tool.run(*arguments, status=(0, 3), **setup).stdout
        assert "gravity X  none" not in table and reason in flat(table) and not headline(table).startswith("works")


@pytest.mark.pinned
def test_the_first_run_fits_one_screen_and_ends_with_the_way_to_a_matrix(tool):
    lines = tool.run(drivers=["lavapipe25"]).stdout.splitlines()
    assert len(lines) < 24 and max(map(len, lines)) <= 80
    known = [number for number, line in enumerate(lines) if "Known upstream" in line]
    assert len(known) == 2 and all(lines[number - 1].startswith("error") for number in known)
    assert "gravity X" in tool.run(*lines[-1].split()[1:]).stdout
    assert "--fail-on format-twin-missing" in flat(tool.run("--details", drivers=["lavapipe25"]).stdout)
    assert "example data" not in tool.run(quirk="offers_scaling").stdout
