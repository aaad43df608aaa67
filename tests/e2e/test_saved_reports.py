"""show, diff and --baseline, and files as people really save them."""

import json
import re
import shutil
import subprocess

import pytest

from support import DIFF_SCHEMA, FULL, LAVAPIPE, ROOT, SAMPLE_DUMP, cells, changes, example, modes, need, surfaces

RELEASED = ROOT / "tests/data/release-1.0.0"
NO_VULKAN = {"drivers": [], "DISPLAY": None, "WAYLAND_DISPLAY": None}


def vulkaninfo(tool, *arguments, **setup):
    need(shutil.which("vulkaninfo"), "vulkaninfo")
    return subprocess.run(
        ["vulkaninfo", *arguments],
        env=tool.environment(**setup),
        cwd=tool.folder,
        check=True,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
    ).stdout


def with_rejected(name):
    report = example(kinds=["xcb"])
    cells(report)[name].update(outcome="rejected", result="VK_ERROR_UNKNOWN")
    return report


@pytest.mark.parametrize("format_name", ["table", "json", "markdown", "junit", "html"])
def test_show_renders_a_saved_report_as_the_run_did(tool, format_name):
    live = tool.run("--thorough", "--picture", "--format", format_name, "-o", "-", "-o", "saved.json").stdout
    assert tool.run("show", "saved.json", "--format", format_name, **NO_VULKAN).stdout == live


def holds(whole, part):
    """Whether all of `part` is there, whatever keys have been added."""
    if isinstance(part, dict):
        return all(key in whole and holds(whole[key], value) for key, value in part.items())
    if isinstance(part, list):
        return len(whole) == len(part) and all(map(holds, whole, part))
    return whole == part


# The statuses are for --fail-on error and --fail-on warning. Release 1.0.0 passed no-picture, which checked none.
@pytest.mark.parametrize(
    "name, statuses",
    [
        ("../report-version-1", (1, 1)),
        ("headless", (1, 1)),
        ("query-only", (1, 1)),
        ("crash", (1, 1)),
        ("no-device", (3, 1)),
        ("no-picture", (3, 3)),
    ],
)
def test_a_report_saved_by_an_earlier_release_opens_whole_and_keeps_its_statuses(tool, name, statuses):
    path = RELEASED / f"{name}.json"
    saved, opened = json.loads(path.read_text()), tool.report("show", path)
    # A command is made anew on reading, and now keeps to its own fault and fails on it.
    for old, new in zip(saved["findings"], opened["findings"]):
        command = old.pop("reproduce")
        narrowed = command.replace("--surface headless", f"--case {old['case']}")
        assert new["reproduce"].split(f" --fail-on {old['rule']}")[0] in (command, narrowed)
        assert "--fail-on" in new["reproduce"]
    assert holds(opened, saved)
    for level, status in zip(("error", "warning"), statuses):
        tool.run("show", path, "--fail-on", level, status=status)


@pytest.mark.parametrize(
    "baseline, report, status",
    [
        ("query-only", "crash", 1),
        ("headless", "crash", 1),
        ("headless", "query-only", 0),
        ("no-device", "headless", 1),
    ],
)
def test_so_does_a_baseline(tool, baseline, report, status):
    tool.run("show", RELEASED / f"{report}.json", "--baseline", RELEASED / f"{baseline}.json", status=status)


def test_a_crash_that_was_never_confirmed_is_not_laid_on_the_driver(tool):
    for finding in tool.report("show", RELEASED / "crash.json")["findings"]:
        assert finding["origin"] == "unclear" and "VK_LAYER_VKSCALEINFO_faults" in finding["layers"]
    assert {it["origin"] for it in tool.report("show", RELEASED / "headless.json")["findings"]} == {"driver"}


def test_show_and_diff_load_no_vulkan_library(tool):
    for arguments in (["show", FULL], ["diff", FULL, FULL], ["--help"]):
        assert "libvulkan" not in tool.run(*arguments, LD_DEBUG="libs", **NO_VULKAN).stderr
    assert "libvulkan" in tool.run("-v", LD_DEBUG="libs").stderr


def test_show_takes_the_filters_and_fail_on(tool):
    text = json.dumps(with_rejected("xcb/fifo/stretch/min/min"))
    tool.run("show", "-", stdin=text)
    tool.run("show", "-", "--fail-on", "error", stdin=text, status=1)
    report = tool.report("show", "-", "--fail-on", "error", "--present-mode", "Fifo-Relaxed", stdin=text)
    assert list(modes(surfaces(report)["xcb"])) == ["fifo_relaxed"]
    tool.run("show", "-", "--fail-on", "error", "--surface", "wayland", stdin=text, status=3)


# The newest vulkaninfo cannot create an instance on SwiftShader.
@pytest.mark.parametrize(
    "driver", [LAVAPIPE, *(pytest.param(it, marks=pytest.mark.pinned) for it in ("lavapipe22", "swiftshader"))]
)
def test_a_real_dump_agrees_with_a_probe_of_the_same_driver(tool, driver):
    (tool.folder / "dump.txt").write_text(vulkaninfo(tool, drivers=[driver]))
    dumped, probed = tool.report("show", "dump.txt"), tool.report("-o", "-", "-o", "probe.json", drivers=[driver])
    assert not dumped["partial"] and dumped["findings"] == [] and dumped["summary"]["created"] == 0
    for key in ("name", "vendor_id", "device_id", "type", "api_version", "driver_info", "swapchain_maintenance1"):
        assert dumped["devices"][0].get(key) == probed["devices"][0].get(key)
    assert {"xcb", "wayland"} <= set(surfaces(dumped))
    for kind, surface in surfaces(dumped).items():
        assert surface["listed_modes"] == surfaces(probed)[kind]["listed_modes"]
        assert surface["capabilities"]["min_image_count"] == surfaces(probed)[kind]["capabilities"]["min_image_count"]
    to_probe, to_dump = changes(tool, "dump.txt", "probe.json"), changes(tool, "probe.json", "dump.txt")
    assert "regression" not in {it["kind"] for it in to_probe + to_dump}
    assert len([it for it in to_probe if it.get("newly_examined")]) == len(probed["findings"])


@pytest.mark.parametrize("option", ["--summary", "--json"])
def test_vulkaninfos_other_outputs_get_a_message_that_says_what_to_run(tool, option):
    vulkaninfo(tool, option, "-o", "out")
    message = tool.run("show", "out", status=2).stderr
    assert option in message and "vulkaninfo > vulkaninfo.txt" in message


def test_vulkaninfos_html_and_text_give_the_same_report(tool):
    vulkaninfo(tool, "--html", "-o", "dump.html")
    report = tool.report("show", "-", stdin=vulkaninfo(tool))
    assert tool.report("show", "dump.html") == report and not report["partial"]
    assert surfaces(report)["xcb"]["abilities"] == surfaces(tool.report("--surface", "xcb"))["xcb"]["abilities"] != []


def test_a_pasted_piece_can_be_saved_filtered_and_replayed(tool):
    text = SAMPLE_DUMP.read_text()
    piece = "PRESENT_MODE_FIFO_KHR:" + text.split("PRESENT_MODE_FIFO_KHR:")[1].split("Device Properties and")[0]
    tool.run("show", "-", "-o", "piece.json", "--fail-on", "error", stdin=piece, status=3)
    report = tool.report("--replay", "piece.json", "--case", "unknown/fifo/stretch/min/max")
    assert cells(report)["unknown/fifo/stretch/min/max"]["outcome"] == "created" and report["findings"] == []


def numbered(text):
    return enumerate(text.splitlines(keepends=True), 1)


FORMS = {
    "PowerShell": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "UTF-16 big-endian": lambda text: ("\ufeff" + text).encode("utf-16-be"),
    "UTF-8 BOM": lambda text: text.encode("utf-8-sig"),
    "CRLF": lambda text: text.replace("\n", "\r\n").encode(),
    "CI log": lambda text: "".join(f"2026-01-01T00:00:00.{n:07}Z {it}" for n, it in numbered(text)).encode(),
    "line numbers": lambda text: "".join(f"{n:6}\t{it}" for n, it in numbered(text)).encode(),
    "grep -n": lambda text: "".join(f"{n}:{it}" for n, it in numbered(text)).encode(),
    "spaces": lambda text: text.expandtabs(4).encode(),
    "prompt": lambda text: f"me@box:~$ run --it\n{text}me@box:~$ ".encode(),
    "PowerShell prompt": lambda text: f"PS C:\\Users\\me> .\\run.exe\n{text}PS C:\\Users\\me> ".encode("utf-16"),
    "fence": lambda text: f"Here {{it}} is:\n\n```json\n{text}```\n\nThanks!".encode(),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_way_of_saving_gives_the_same_result(tool, form):
    report = example("stretch-only")
    report["devices"][0]["name"] = "Café™ GPU"
    for text in (json.dumps(report, indent="\t", ensure_ascii=False) + "\n", SAMPLE_DUMP.read_text(encoding="utf-8")):
        (tool.folder / "clean").write_bytes(text.encode())
        (tool.folder / "saved").write_bytes(FORMS[form](text))
        assert tool.report("show", "saved") == tool.report("show", "clean")


def test_another_code_page_costs_only_the_letters_outside_ascii(tool):
    text = SAMPLE_DUMP.read_text(encoding="utf-8")
    (tool.folder / "saved").write_bytes(text.encode("cp1252"))
    (tool.folder / "clean").write_bytes(text.replace("®", "\ufffd").encode())
    assert "®" in text and tool.report("show", "saved") == tool.report("show", "clean")


@pytest.mark.parametrize(
    "text, message",
    [
        (FULL.read_text()[:5000], r"bad.json: at line \d+, column \d+: the JSON is cut off"),
        (
            FULL.read_text().replace('"min_image_count": 4', '"min_image_count": "4"'),
            "at /devices/0/surfaces/0/present_modes/0/min_image_count: expected",
        ),
        (
            FULL.read_text().replace('"schema_version": 1', '"schema_version": 2'),
            "bad.json: at /schema_version: .* upgrade",
        ),
        ("[" * 100000, "more than 64 levels"),
        ("<details><summary>GPU id : 0 (a)</summary></details>" + "<details>" * 100000, "more than 64 levels"),
        ("", "bad.json: it is empty"),
        ("hello", "neither"),
    ],
    ids=range(7),
)
def test_bad_input_gets_status_2_with_the_file_and_the_place(tool, text, message):
    (tool.folder / "bad.json").write_text(text)
    for arguments in (
        ["show", "bad.json"],
        ["diff", FULL, "bad.json"],
        ["--replay", "bad.json"],
        ["--baseline", "bad.json"],
    ):
        done = tool.run(*arguments, status=2)
        assert re.search(message, done.stderr) and done.stdout == ""


def test_input_over_128_mib_is_refused(tool):
    with open(tool.folder / "huge", "wb") as file:
        file.truncate((128 << 20) + 1)
    for name in ("huge", "/dev/zero"):
        assert "larger than 128 MiB" in tool.run("show", name, status=2).stderr


@pytest.mark.pinned
def test_the_diff_of_lavapipe_22_and_25(tool):
    tool.run("-o", "22.json", drivers=["lavapipe22"])
    tool.run("-o", "25.json", drivers=["lavapipe25"])
    table = tool.run("diff", "22.json", "25.json", "-o", "diff.json", "-o", "diff.md", status=1).stdout
    assert table.index("Regressions") < table.index("struct-not-written") < table.index("Changed capabilities")
    assert "swapchain_maintenance1: absent -> supported" in table and len(table.splitlines()) < 40
    assert "supportedUsageFlags: +attachment_feedback_loop\n" in table
    diff = json.loads((tool.folder / "diff.json").read_text())
    DIFF_SCHEMA.validate(diff)
    assert {it["case"].split("/")[0] for it in diff["changes"] if it["kind"] == "regression"} == {"headless"}
    assert (tool.folder / "diff.md").read_text().startswith("## vkscaleinfo diff: Regressions")


def test_a_diff_shows_the_methods_that_came_with_the_extension(tool):
    # An old vulkaninfo never asked, but does list the extensions.
    before = example(kinds=["xcb"])
    before["devices"][0]["swapchain_maintenance1"] = {"extension": False}
    for source, status in (("vulkaninfo", "not_queried"), ("probe", "no_extension")):
        for mode in surfaces(before)["xcb"]["present_modes"]:
            mode.update(scaling={"status": status}, attempts=[], control=None)
        old = tool.save({**before, "source": source})
        table = tool.run("diff", old, FULL, "--surface", "xcb", status=1).stdout
        assert "no_extension -> reported (one_to_one, aspect_ratio_stretch, stretch;" in " ".join(table.split())
        assert {it["kind"] for it in changes(tool, old, FULL)} == {"changed"}


def test_a_baseline_passes_on_a_rerun_with_known_failures(tool):
    tool.run("-o", "known.json", "--fail-on", "error", drivers=["swiftshader"], status=1)
    report = tool.report("--baseline", "known.json", "--fail-on", "error", drivers=["swiftshader"])
    assert report["baseline_changes"] == [] and [it["known"] for it in report["findings"]] == [True]


def test_a_baseline_fails_when_one_cell_starts_to_be_rejected_and_lists_fixes(tool):
    old, new = "xcb/fifo/stretch/min/min", "xcb/immediate/one_to_one/max/max"
    tool.run("--replay", tool.save(with_rejected(old)), "-o", "known.json")
    report = tool.report("--replay", tool.save(with_rejected(new)), "--baseline", "known.json", status=1)
    assert [(it["kind"], it["case"]) for it in report["baseline_changes"]] == [("regression", new), ("fix", old)]
    table = tool.run("--replay", FULL, "--surface", "xcb", "--baseline", "known.json", "-o", "known.json").stdout
    assert "Fixes (1)" in table and table.count("against the baseline") == 2 and "No regressions" in table
