"""`show` with several reports."""

import gzip
import json
import os
import random
import re
import shutil
import subprocess

import pytest

from support import FULL, OVERVIEW_SCHEMA, RELEASED, ROOT, SAMPLE_DUMP, cells, flat, lab, machine, modes, need, surfaces

CELL = "xcb/fifo/stretch/min/min"


def overview(tool, *arguments, **setup):
    result = json.loads(tool.run("show", *arguments, "--json", drivers=[], **setup).stdout)
    OVERVIEW_SCHEMA.validate(result)
    return result


def rows(result):
    return [[it["file"] for it in answer["gpus"]] for answer in result["answers"]]


def test_twenty_reports_name_the_odd_one_on_the_first_screen(tool):
    lines = tool.run("show", lab(tool)).stdout.splitlines()
    assert max(map(len, lines)) <= 80 and lines[0] == "20 reports, 20 GPUs, in 2 groups of equal results"
    assert len(lines) <= 28 and "Known to fail on runner13: stretch/min/min is rejected" in "".join(lines[:24])
    assert lines[1].startswith("EXAMPLE")
    text = flat("\n".join(lines))
    assert re.search(r"runner13 .*580\.2 +all +1 of 40 rejected:.* runner00 and 18 .*580\.1 +all +40 ok", text)
    assert text.count("error stretch/min/min is rejected") == 1 and "advertised-but-rejected, on runner13 " in text
    details = tool.run("show", "lab", "--details").stdout
    assert all(f"runner{it:02}" in details for it in range(20)) and details.count("gravity X") == 2

    result = overview(tool, "lab")
    assert rows(result)[0] == ["lab/runner13.json"] and len(rows(result)[1]) == 19
    assert [it["scaling"] for it in result["answers"]] == ["faulty", "works"]
    assert result["answers"][0]["findings"] == [{"rule": "advertised-but-rejected", "case": CELL}]
    assert [[it["file"] for it in cause["reports"]] for cause in result["causes"]] == [["lab/runner13.json"]]


def test_real_reports_in_a_folder_each_with_the_drivers_own_faults(tool):
    for name, quirk in (("usual", None), ("odd", "implements_stretch")):
        (tool.folder / name).mkdir()
        tool.run(*(word for it in ("json", "html", "txt") for word in ("-o", f"{name}/report.{it}")), quirk=quirk)
    for number in range(20):
        shutil.copytree(tool.folder / ("odd" if number == 7 else "usual"), tool.folder / f"lab/runner{number:02}")
    lines = tool.run("show", "lab").stdout.splitlines()
    assert "in 2 groups" in lines[0] and "runner07" in "".join(lines[:24])
    assert re.search(r"runner07 .* \(layer\).* runner00 ", flat("\n".join(lines)))


EDITS = {
    "another cell fails": lambda it: cells(it)["xcb/fifo/stretch/max/max"].update(outcome="crashed"),
    "a cell is not tried": lambda it: cells(it)[CELL].update(outcome="skipped"),
    "a cell is simulated": lambda it: cells(it)[CELL].update(simulated=True),
    "a picture is checked": lambda it: cells(it)[CELL].update(picture={"verdict": "match"}),
    "a gravity is not offered": lambda it: modes(surfaces(it)["xcb"])["fifo"]["scaling"]["gravity_x"].pop(),
    "another mode": lambda it: modes(surfaces(it)["xcb"])["fifo"].update(mode="immediate"),
    "another surface": lambda it: surfaces(it)["xcb"].update(kind="xlib"),
    "a query is wrong": lambda it: surfaces(it)["xcb"]["capabilities"].update(max_image_array_layers=0),
    "one image": lambda it: cells(it)[CELL].update(images=1, requested_images=3),
    "no image": lambda it: cells(it)[CELL].update(images=0, requested_images=3),
    "a replay": lambda it: it.update(source="replay"),
    "partial": lambda it: it.update(partial=True),
    "no GPU": lambda it: it.update(devices=[]),
}


def test_what_makes_another_answer_and_what_does_not(tool):
    (tool.folder / "lab").mkdir()
    for name, edit in EDITS.items():
        report = machine()
        edit(report)
        tool.save(report, f"lab/{name}.json")
    same = machine("999.9")
    same["devices"][0].update(name="Another GPU", index=3)
    surfaces(same)["xcb"]["capabilities"]["max_image_count"] = 99
    random.Random(19).shuffle(modes(surfaces(same)["xcb"])["fifo"]["attempts"])
    tool.save(machine(), "lab/usual.json")
    tool.run("show", tool.save(same), "--baseline", "lab/usual.json", "-o", "lab/same.json")
    *odd, usual = rows(overview(tool, "lab"))
    assert sorted(odd) == sorted([f"lab/{it}.json"] for it in EDITS) and usual == ["lab/same.json", "lab/usual.json"]
    assert "Another GPU, " in flat(tool.run("show", "lab/same.json", "lab/usual.json", "--format", "md").stdout)


def test_a_cause_is_told_once_and_only_of_the_reports_that_show_it(tool):
    for name, cell in (("a", CELL), ("b", CELL), ("c", "xcb/fifo/stretch/max/max")):
        tool.save(machine(rejects=cell), f"{name}.json")
    mesa = [RELEASED / "lavapipe25.json", RELEASED / "headless-all.json"]
    causes = overview(tool, "a.json", "b.json", "c.json", *mesa)["causes"]
    assert sorted((it["rule"], [os.path.basename(report["file"])[0] for report in it["reports"]]) for it in causes) == [
        ("advertised-but-rejected", ["a", "b"]),
        ("advertised-but-rejected", ["c"]),
        ("driver-crash", ["h"]),
        ("format-twin-missing", ["l", "h"]),
        ("struct-not-written", ["l", "h"]),
    ]


@pytest.mark.parametrize(
    "options", ["--fail-on error", "--fail-on driver-crash", f"--baseline {RELEASED}/healthy.json"], ids=range(3)
)
def test_every_saved_report_and_dump_has_the_gate_and_findings_that_it_has_alone(tool, options):
    result = overview(tool, ROOT / "tests/data", *options.split(), status=1)
    assert len(result["reports"]) == len([it for it in (ROOT / "tests/data").rglob("*") if it.is_file()])
    for report in result["reports"]:
        alone = json.loads(tool.run("show", report["file"], *options.split(), "--json", status=(0, 1, 3)).stdout)
        assert report["gate"] == alone["gate"]
        own = [it for it in result["answers"] if report["file"] in (gpu["file"] for gpu in it["gpus"])]
        assert {it["source"] for it in own} == {alone["source"]}
        assert {(it["rule"], it["case"]) for answer in own for it in answer["findings"]} == {
            (it["rule"], it["case"]) for it in alone["findings"]
        }


def test_the_gate_is_over_all_of_them(tool):
    lab(tool)
    assert "fails: on runner13, 1 error" in flat(tool.run("show", "lab", "--fail-on", "error", status=1).stdout)
    tool.run("show", "lab", "--baseline", "lab/runner00.json", status=1)
    tool.run("show", "lab", "--baseline", "lab/runner13.json")
    tool.run("show", "lab", "--fail-on", "error", "--case", "xcb/fifo/stretch/max/max")
    tool.save({**machine(), "partial": True}, "lab/runner04.json")
    done = tool.run("show", "lab", "--baseline", "lab/runner13.json", status=3)
    assert "on runner04, the report is partial" in done.stderr
    tool.run("show", "lab", "--fail-on", "error", status=1)
    tool.run("show", "lab")
    gone = overview(tool, "lab/runner00.json", FULL, "--baseline", FULL, status=1)["regressions"]
    assert gone and all(it["files"] == ["lab/runner00.json"] for it in gone)


def test_a_gpu_that_some_machines_lack_is_no_mistake_and_no_pass(tool):
    files = tool.save(machine()), RELEASED / "healthy.json"
    result = overview(tool, *files, "--gpu", "llvmpipe", "--fail-on", "error", status=3)
    assert [it["gpus"][0]["device"] for it in result["answers"]] == [None, 0]
    assert "no GPU matches 'radeon'" in tool.run("show", *files, "--gpu", "radeon", status=2).stderr


def test_a_file_that_cannot_be_read_costs_only_its_row(tool):
    folder = lab(tool)
    (folder / "runner05.json").write_text((folder / "runner05.json").read_text()[:900])
    (folder / "runner20.json").symlink_to("nowhere")
    tool.run("show", FULL, "-o", "lab/runner21.html")
    shutil.copy(SAMPLE_DUMP, folder / "runner22.out")
    for ignored in ("README.md", ".hidden.json"):
        (folder / ignored).write_text("no report")
    os.mkfifo(folder / "pipe.json")
    (folder / "circle").symlink_to(".")
    (folder / "runner23.json").write_text(tool.run("show", FULL).stdout)
    (folder / "runner24.json.gz").write_bytes(gzip.compress(FULL.read_bytes()))
    (folder / "runner25").mkdir()
    (folder / "runner26").mkdir()
    (folder / "runner19.json").rename(folder / "runner26/report.json")
    unreadable = [f"lab/runner{it}" for it in ("05.json", "20.json", "21.html", "23.json", "24.json.gz", "25")]
    unreadable.append("missing.json")
    done = tool.run("show", "lab", "missing.json", "-o", "all.md", "-o", "all.html", status=2)
    for text in (done.stdout, done.stderr, *((tool.folder / it).read_text() for it in ("all.md", "all.html"))):
        assert all(it in text for it in unreadable)
    result = overview(tool, "lab", "missing.json", "--fail-on", "fifo-missing", status=2)
    assert [it["file"] for it in result["unreadable"]] == unreadable and result["passed_over"] == ["lab/README.md"]
    assert len(result["reports"]) == 20 and result["gate"]["status"] == "inconclusive"


def test_a_folder_with_one_report_gives_what_that_file_gives(tool):
    (tool.folder / "one").mkdir()
    tool.run("show", RELEASED / "rejected.json", "-o", "one/r.json", "-o", "one/r.html")
    for name in ("table", "json", "junit"):
        folder, file = (tool.run("show", it, "--format", name).stdout for it in ("one", "one/r.json"))
        assert folder == file


def test_no_input_is_replaced_and_an_overview_may_be_kept_in_its_folder(tool):
    before = {it: it.read_bytes() for it in lab(tool).iterdir()}
    for options in ("lab -o lab/runner03.json", f"{FULL} {FULL} --baseline lab/runner03.json -o lab/runner03.json"):
        assert "it is also an input" in tool.run("show", *options.split(), status=2).stderr
    assert {it: it.read_bytes() for it in before} == before
    first, again = (tool.run("show", "lab", "-o", "lab/all.json", "-o", "lab/index.html").stdout for _ in range(2))
    assert first == again == tool.run("show", "lab").stdout
    assert "give the reports themselves" in tool.run("show", "lab/all.json", status=2).stderr
    assert "cannot be shown as junit" in tool.run("show", "lab", "-o", "all.xml", status=2).stderr


def test_the_names_of_files_and_gpus_stay_text(tool):
    need(shutil.which("cmark-gfm"), "cmark-gfm")
    attack = "<script>|[a](b)\x1b[31m\n# `x`"
    report = machine(attack, rejects=CELL)
    report["devices"][0]["name"] = attack
    (tool.folder / "lab").mkdir()
    for name, content in {f"{attack}.json": report, "b.json": machine(), f"{attack}.txt": 0, f"{attack}.x": 0}.items():
        tool.save(content, f"lab/{name}")
    table = tool.run("show", "lab", "--details", "-o", "r.md", "-o", "r.html", status=2)
    markdown = subprocess.check_output(["cmark-gfm", "--unsafe", "-e", "table", tool.folder / "r.md"], text=True)
    assert "\x1b" not in table.stdout + table.stderr and markdown.count("<td>") == 20 + 2 * 8
    for page in (markdown, (tool.folder / "r.html").read_text()):
        assert "&lt;script&gt;" in page and not re.search('<script|\x1b|href="b"|<code>x', page)
