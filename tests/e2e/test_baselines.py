"""Baselines as a driver team uses them: lists of results, with patterns, flakes and skips."""

import csv
import json
import random
import re

import pytest

from support import (
    EXAMPLES,
    FULL,
    RELEASED,
    ROOT,
    SAMPLE_DUMP,
    UNSCALED,
    cells,
    example,
    flat,
    gate,
    junit_results,
    machine,
    modes,
    piglit_subtests,
    surfaces,
)

CELL = "xcb/fifo/stretch/min/min"
FIFO = ("--replay", FULL, "--case", "xcb/fifo")
SAVED_BY_1_2 = ROOT / "tests/data/release-1.2.0"
REJECT = "return=-13"


def write(tool, text, name="known.csv"):
    (tool.folder / name).write_text(text)
    return name


def read_rows(path):
    return list(csv.DictReader(line for line in path.read_text().splitlines() if not line.startswith("#")))


def gated(tool):
    return json.loads((tool.folder / "gated.json").read_text())


def statuses_of(tool, case):
    return [it["status"] for it in gated(tool)["results"] if it["case"] == case]


def small_driver(tool):
    """A driver to replay, with 12 cells and the plain swapchain in each of two modes."""
    report = example(kinds=["xcb"], modes=["fifo", "immediate"])
    for mode in modes(surfaces(report)["xcb"]).values():
        mode["scaling"].update(gravity_x=["min"], gravity_y=["min", "max"])
        mode["attempts"] = [
            it for it in mode["attempts"] if it["gravity_x"] in ("none", "min") and it["gravity_y"] != "centered"
        ]
    return ("--replay", tool.save(report, "driver.json"))


# What must not pass.


@pytest.mark.slow
def test_known_hangs_do_not_keep_the_other_cases_from_being_checked(tool):
    run = (*small_driver(tool), "--timeout", 0.5)
    hangs = "immediate/one_to_one/*:hang"
    tool.run(*run, "-o", "known.csv", planted=hangs)
    assert "unchecked" in {it["status"] for it in read_rows(tool.folder / "known.csv")}
    assert gate(tool, *run, "--baseline", "known.csv", planted=hangs) == 0
    assert "unchecked" not in {it["status"] for it in gated(tool)["results"]}
    assert gate(tool, *run, "--baseline", "known.csv", planted=f"{hangs},fifo/*:crash") == 1


@pytest.mark.slow
def test_a_fixed_hang_does_not_make_a_regression_of_the_next_one(tool):
    run = ("--replay", FULL, "--case", "xcb/fifo/one_to_one/min/*,xcb/fifo/one_to_one/max/min", "--timeout", 0.5)
    hangs = "fifo/one_to_one/*:hang"
    tool.run(*run, "-o", "known.csv", planted=hangs)
    rows = read_rows(tool.folder / "known.csv")
    assert [it["status"] for it in rows if it["rule"] == "driver-hang"] == ["fail", "fail", "fail", "unchecked"]
    assert gate(tool, *run, "--baseline", "known.csv", planted=f"fifo/one_to_one/min/min:print,{hangs}") == 0
    assert statuses_of(tool, "xcb/fifo/one_to_one/max/min") == ["fail"]


@pytest.mark.parametrize("baseline", ["known.json", "known.csv"])
@pytest.mark.slow
def test_a_baseline_turns_its_checks_on(tool, baseline):
    tool.run("--all", "--case", "xcb/fifo", "-o", "known.json", "-o", "known.csv")
    assert gate(tool, "--case", UNSCALED + "recreate", "--baseline", baseline) == 0
    assert gate(tool, "--case", "xcb/fifo", "--baseline", baseline, faults="vkQueuePresentKHR:crash") == 1
    assert statuses_of(tool, UNSCALED + "recreate") == ["fail"]
    tool.run("--case", "xcb/fifo", "-o", "lesser.json")
    assert gate(tool, "show", "lesser.json", "--baseline", baseline) == 3
    table = tool.run("--case", "xcb/fifo", "--query-only", "--baseline", baseline).stdout
    rows = read_rows(tool.folder / "known.csv")
    ran = [it for it in rows if it["status"] == "pass" and it["case"].count("/") > 1]
    assert flat(table).endswith(f"Cases of the baseline that were left out: {len(ran)}.")


def test_a_run_without_a_driver_is_no_baseline(tool):
    tool.run("-o", "none.json", "-o", "none.csv", drivers=[], status=3)
    for baseline in ("none.json", "none.csv"):
        assert "is no baseline" in tool.run("show", FULL, "--baseline", baseline, status=2).stderr


def test_another_gpu_inherits_no_excuse(tool):
    known, other = machine(rejects=CELL), machine(rejects=CELL)
    other["devices"][0]["vendor_id"] = 0x8086
    tool.run("show", tool.save(known, "known.json"), "-o", "known.csv")
    for baseline in ("known.json", "known.csv"):
        assert gate(tool, "show", tool.save(other), "--baseline", baseline) == 3
        assert not gated(tool)["findings"][0].get("known")


def test_a_layer_that_is_not_there_leaves_no_verdict(tool):
    # Some loaders refuse the instance, and others pass over the layer.
    assert gate(tool, "--case", "xcb/fifo", "--fail-on", "error", VK_INSTANCE_LAYERS="VK_LAYER_TEST_absent") == 3


def test_so_does_a_surface_that_a_saved_report_lacks(tool):
    old = ROOT / "tests/data/release-1.0.0/headless.json"
    tool.run("show", old, "--surface", "xcb", "--fail-on", "error")
    assert gate(tool, "show", old, "--surface", "xcb,wayland", "--fail-on", "error") == 3


def test_a_pictures_name_turns_the_check_on(tool):
    never_scales = ("--replay", EXAMPLES / "gravity-ignored.json")
    name = "metal/fifo/aspect_ratio_stretch/min/min/picture"
    assert name in tool.run(*never_scales, "--list", "--picture").stdout.split()
    done = tool.run(*never_scales, "--case", name, "--format", "piglit", status=1)
    assert piglit_subtests(done.stdout) == {name: "fail"}


def test_a_diff_that_compares_nothing_says_so(tool):
    mine, other = tool.save(machine(), "mine.json"), RELEASED / "two-gpus.json"
    done = tool.run("diff", mine, other, "--gpu", 1, status=(1, 2))
    assert "No changes" not in done.stdout
    done = tool.run("diff", mine, mine, "--surface", "wayland", status=2)
    assert "nothing could be compared" in done.stderr


# What must pass.


def test_all_means_all_that_applies(tool):
    wayland = ("--case", "wayland/mailbox", "--fail-on", "error")
    assert gate(tool, "--all", *wayland) == 0
    assert gate(tool, "--all", "--picture", *wayland) == 3


@pytest.mark.sanitized
def test_a_flaky_pattern_excuses_a_crash_wherever_it_lands_but_not_one_that_stays(tool):
    known = write(tool, "*,*,flaky,driver-crash,vkCreateSwapchainKHR  # may strike in any case\n")
    for turns in ("0001" + "0" * 200, "0" * 30 + "1" + "0" * 200):
        for turn in tool.folder.glob("turn-*"):
            turn.rmdir()
        assert gate(tool, *FIFO, "--baseline", known, planted=f"*:crash:{turns}") == 0
        assert [it["status"] for it in gated(tool)["results"] if it["rule"]] == ["flaky"]
    assert gate(tool, *FIFO, "--baseline", known, planted="fifo/stretch/min/min:crash") == 1


def test_a_known_flake_is_run_often_enough_to_tell_it_from_a_fault_that_stays(tool):
    run = ("--replay", FULL, "--case", CELL)
    known = write(tool, f"*,{CELL},flaky,driver-crash\n")
    unlucky = "fifo/stretch/min/min:crash:" + "1" * 12 + "0"
    assert gate(tool, *run, "--baseline", known, planted=unlucky) == 0
    assert statuses_of(tool, CELL) == ["flaky"]
    assert gate(tool, *run, "--baseline", known, planted="fifo/stretch/min/min:crash") == 1


def test_what_lies_behind_a_flake_is_still_checked(tool):
    run = ("--replay", FULL, "--all", "--case", "xcb/fifo/stretch/none/none")
    known = ("--baseline", write(tool, "*,*,flaky,driver-crash\n"))
    assert gate(tool, *run, *known, planted="fifo/stretch/none/none:crash:1" + "0" * 999) == 0
    assert {it["status"] for it in gated(tool)["results"]} == {"pass", "flaky", "simulated"}


def test_an_accepted_fault_excuses_what_it_hides(tool):
    run = ("--case", "xcb/fifo/none/none/none", "--baseline", "known.csv")
    tool.run(*run[:2], "--picture", "-o", "known.csv")
    crash = {"planted": "fifo/none/none/none:crash"}
    assert gate(tool, *run, **crash) == 1
    accepted = write(tool, "\n".join(gated(tool)["gate"]["accept"]), "accepted.csv")
    assert gate(tool, *run, "--baseline", accepted, **crash) == 0


def test_a_known_crash_does_not_speak_for_a_known_flake_beside_it(tool):
    known = write(tool, f"*,xcb/fifo/one_to_one/min/min,fail,driver-crash\n*,{CELL},flaky,driver-crash\n")
    planted = "fifo/one_to_one/min/min:crash,fifo/stretch/min/min:crash:10"
    assert gate(tool, *FIFO, "--baseline", known, planted=planted) == 0


def test_a_method_that_was_always_rejected_may_go(tool):
    known = example("advertised-but-rejected", modes=["fifo"])
    honest = example("advertised-but-rejected", modes=["fifo"])
    fifo = modes(surfaces(honest)["win32"])["fifo"]

    def without(method):
        fifo["scaling"]["methods"].remove(method)
        fifo["attempts"] = [it for it in fifo["attempts"] if it["scaling"] != method]
        return gate(tool, "show", tool.save(honest), "--baseline", tool.save(known, "known.json"))

    assert without("aspect_ratio_stretch") == 0
    assert without("stretch") == 1


def test_a_lost_case_is_named_with_the_value_behind_it(tool):
    done = tool.run(
        "show", SAVED_BY_1_2 / "mesa-26.2.3.json", "--baseline", SAVED_BY_1_2 / "mesa-26.1.6.json", status=1
    )
    last_line = flat(done.stdout).split("The gate")[1]
    assert "none/none/none/deferred" in last_line and "swapchainSupportedFlags" in last_line


# Editing a baseline.


def test_the_rows_that_a_failing_gate_prints_accept_just_those_faults(tool):
    tool.run(*FIFO, "-o", "known.csv")
    two = f"fifo/stretch/min/min:{REJECT},fifo/stretch/max/max:crash"
    table = tool.run(*FIFO, "--baseline", "known.csv", planted=two, status=1).stdout
    first, second = table.split("add these rows to a CSV baseline:\n")[1].split("\n\n")[0].splitlines()
    both = ("--baseline", "known.csv", "--baseline", "accepted.csv")
    write(tool, first, "accepted.csv")
    assert gate(tool, *FIFO, *both, planted=two) == 1
    assert gated(tool)["gate"]["accept"] == [second.strip()]
    write(tool, f"{first}\n{second}\n", "accepted.csv")
    assert gate(tool, *FIFO, *both, planted=two) == 0
    assert gate(tool, *FIFO, *both) == 0
    assert gate(tool, *FIFO, *both, "--fail-on", "fix") == 1


def test_the_rows_for_a_lost_mode_accept_its_loss(tool):
    tool.run("show", tool.save(example(kinds=["xcb"])), "-o", "known.csv")
    lesser = example(kinds=["xcb"], modes=["fifo"])
    surfaces(lesser)["xcb"]["listed_modes"] = ["fifo"]
    modes(surfaces(lesser)["xcb"])["fifo"]["compatible_modes"] = ["fifo"]
    run = ("show", tool.save(lesser), "--baseline", "known.csv")
    assert gate(tool, *run) == 1
    assert gate(tool, *run, "--baseline", write(tool, "\n".join(gated(tool)["gate"]["accept"]), "more.csv")) == 0


def test_one_more_fault_changes_one_line_of_the_list(tool):
    lists = [tool.run("show", tool.save(it), "--format", "csv").stdout for it in (machine(), machine(rejects=CELL))]
    (changed,) = [new for old, new in zip(*(it.splitlines() for it in lists), strict=True) if old != new]
    assert changed.endswith(f",{CELL},fail,advertised-but-rejected,vkCreateSwapchainKHR,VK_ERROR_INITIALIZATION_FAILED")


@pytest.mark.parametrize("how", ["--skip", "a row"])
def test_a_case_that_is_skipped_is_not_run(tool, how):
    pattern = "xcb/fifo/one_to_one/*"
    options = ("--skip", pattern) if how == "--skip" else ("--baseline", write(tool, f"*,{pattern},skip # hangs\n"))
    # This leaves a folder behind if such a swapchain is ever asked for.
    assert gate(tool, *FIFO, *options, "--fail-on", "error", "--lifecycle", planted="*/one_to_one/*:crash:1") == 0
    assert not list(tool.folder.glob("turn-*"))
    assert {it["status"] for it in gated(tool)["results"] if "one_to_one" in it["case"]} == {"skip"}
    assert "one_to_one" not in tool.run(*FIFO, *options, "--list").stdout


def test_so_is_a_surface_that_is_skipped(tool):
    run = ("--surface", "xcb,xlib", "--skip", "xlib", "--fail-on", "error")
    assert gate(tool, *run, faults="vkCreateXlibSurfaceKHR:crash") == 0
    assert statuses_of(tool, "xlib") == ["skip"]


def test_a_skip_for_another_gpu_does_not_apply(tool):
    known = write(tool, f"ffff:*,{CELL},skip\n")
    assert gate(tool, *FIFO, "--baseline", known, planted="fifo/stretch/min/min:crash") == 1


def test_a_bad_row_is_refused_with_its_line_and_nothing_is_written(tool):
    known = write(tool, "gpu,case,status,rule\n\n*,*,fail,driver-crush\n")
    done = tool.run(*FIFO, "--baseline", known, "-o", "out.json", status=2)
    assert "known.csv: line 3: unknown rule 'driver-crush'" in done.stderr
    assert done.stdout == "" and not (tool.folder / "out.json").exists()


def test_a_list_of_results_is_no_report(tool):
    tool.run("show", FULL, "-o", "known.csv")
    assert "only --baseline reads" in tool.run("show", "known.csv", status=2).stderr


def test_a_dump_and_its_list_are_baselines(tool):
    tool.run("show", SAMPLE_DUMP, "-o", "dump.csv")
    assert "# source: vulkaninfo" in (tool.folder / "dump.csv").read_text()
    for baseline in (SAMPLE_DUMP, "dump.csv"):
        assert gate(tool, "--replay", SAMPLE_DUMP, "--case", "xcb/fifo", "--baseline", baseline) == 0


# Keeping a baseline.


@pytest.mark.parametrize("name", ["known.json", "known.csv"])
def test_no_output_replaces_a_baseline_that_would_lose_a_case_or_a_flake(tool, name):
    tool.run(*FIFO, "-o", name, planted="fifo/stretch/min/min:crash:1" + "0" * 99)
    saved = (tool.folder / name).read_text()
    for run, loss in ((("--replay", FULL, "--case", "xcb/fifo/plain"), "40 cases"), (FIFO, "1 flake")):
        done = tool.run(*run, "--baseline", name, "-o", name, "-o", "other.md", status=2)
        assert f"would lose {loss}" in done.stderr and (tool.folder / "other.md").exists()
        assert (tool.folder / name).read_text() == saved


def test_nor_one_whose_new_error_the_gate_let_pass(tool):
    tool.run("show", tool.save(machine()), "-o", "known.csv")
    worse = ("show", tool.save(machine(rejects=CELL)), "--fail-on", "driver-crash")
    assert "1 new error" in tool.run(*worse, "--baseline", "known.csv", "-o", "known.csv", status=2).stderr


def test_a_run_that_passes_and_loses_nothing_does(tool):
    tool.run(*FIFO, "-o", "known.csv", planted=f"fifo/stretch/min/min:{REJECT}")
    tool.run(*FIFO, "--baseline", "known.csv", "-o", "known.csv")
    assert {it["status"] for it in read_rows(tool.folder / "known.csv")} == {"pass"}


@pytest.mark.parametrize("edit, loss", [("# bug 7\n", "a comment"), ("*,*,flaky,driver-crash\n", "a pattern")])
def test_nor_one_that_a_person_has_written_in(tool, edit, loss):
    text = tool.run("show", FULL, "--format", "csv").stdout + edit
    write(tool, text)
    for options in (("--baseline", "known.csv"), ()):
        done = tool.run("show", FULL, *options, "-o", "known.csv", status=2)
        assert f"line {len(text.splitlines())} has {loss}" in done.stderr
        assert (tool.folder / "known.csv").read_text() == text


def test_a_table_does_not_replace_an_edited_list_but_does_replace_a_table_that_quotes_rows(tool):
    edited = f"*,{CELL},skip # hangs\n"
    write(tool, edited, "known.txt")
    assert "has a comment" in tool.run("show", FULL, "-o", "known.txt", status=2).stderr
    assert (tool.folder / "known.txt").read_text() == edited

    tool.run("show", tool.save(machine()), "-o", "known.csv")
    failing = ("show", tool.save(machine(rejects=CELL)), "--baseline", "known.csv", "-o", "table.txt")
    tool.run(*failing, status=1)
    assert f",{CELL},fail," in (tool.folder / "table.txt").read_text()
    tool.run(*failing, status=1)


def test_a_flake_that_stays_away_is_no_fix(tool):
    tool.run(*FIFO, "-o", "known.json", planted="fifo/stretch/min/min:crash:1" + "0" * 99)
    assert gate(tool, *FIFO, "--baseline", "known.json", "--fail-on", "fix") == 0
    assert gated(tool)["baseline_changes"] == []


def test_the_overview_names_a_gpu_by_its_ids(tool):
    reports = [tool.save(machine(rejects=CELL), f"{it}.json") for it in "ab"]
    assert re.search(r"--gpu [0-9a-f]+:[0-9a-f]+ ", tool.run("show", *reports, "--details").stdout)


def test_a_flakes_command_finds_it_in_its_case_alone(tool):
    rare = {"planted": "fifo/stretch/min/min:crash:100"}
    (finding,) = tool.report(*FIFO, **rare)["findings"]
    command = finding["reproduce"].split("vkscaleinfo ", 1)[1].split()
    assert f"--case {CELL} --repeat 20" in finding["reproduce"]
    for _ in range(3):
        tool.run(*command, status=1, **rare)
    assert "this is run 20 of at most 20" in tool.run(*command, planted="fifo/stretch/max/max:crash").stdout


# The gate from the other end, with a layer that plants faults.

PLANTED_RANKS = {None: 0, REJECT: 1, "crash": 2, "hang": 2}
MARKS = {None: "ok", REJECT: "ERR", "crash": "DIE", "hang": "HNG"}
SMALL_CELLS = [
    f"{mode}/{method}/{gravity}"
    for mode in ("immediate", "fifo")
    for method in ("none", "one_to_one", "aspect_ratio_stretch", "stretch")
    for gravity in ("none/none", "min/min", "min/max")
]


def random_faults(rng):
    """Up to two hangs, since each takes its time, and some rejections and crashes."""
    chosen = rng.sample(SMALL_CELLS, 7)
    return dict(zip(chosen, [rng.choice(["hang", None]), "hang", *rng.choices([REJECT, "crash"], k=5)]))


def planted(faults):
    return {"planted": ",".join(f"{cell}:{action}" for cell, action in faults.items() if action) or "none:crash"}


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.slow
def test_a_planted_fault_that_is_worse_fails_and_one_that_is_better_passes(tool, seed):
    rng = random.Random(seed)
    run = (*small_driver(tool), "--timeout", 0.5)
    known = random_faults(rng)
    tool.run(*run, "-o", "known.json", "-o", "known.csv", **planted(known))

    def status_after(cell, action):
        status = gate(tool, *run, "--baseline", "known.csv", **planted({**known, cell: action}))
        tool.run("show", "gated.json", "--baseline", "known.json", status=status)
        return status

    for _ in range(2):
        cell = rng.choice([it for it in SMALL_CELLS if PLANTED_RANKS[known.get(it)] < 2])
        worse = [it for it in PLANTED_RANKS if PLANTED_RANKS[it] > PLANTED_RANKS[known.get(cell)]]
        assert status_after(cell, rng.choice(worse)) == 1
        cell = rng.choice([it for it in known if known[it]])
        better = [it for it in PLANTED_RANKS if PLANTED_RANKS[it] < PLANTED_RANKS[known[cell]]]
        assert status_after(cell, rng.choice(better)) == 0


def marks_in(table):
    """The mark of each cell of small_driver(), by its case."""
    marks = {}
    for where, rows in re.findall(r"On xcb \((.*?)\):\n.*?\n.*?\n(.*?)\n\n", table, re.DOTALL):
        for mode in ("immediate", "fifo") if where == "every mode" else where.split(", "):
            for method, *row in map(str.split, rows.splitlines()):
                for gravity, mark in zip(("none/none", "min/min", "min/max"), row, strict=True):
                    marks[f"xcb/{mode}/{method}/{gravity}"] = mark
    return marks


@pytest.mark.sanitized
@pytest.mark.parametrize("seed", range(3))
@pytest.mark.slow
def test_every_output_of_a_run_agrees_on_every_case(tool, seed):
    rng = random.Random(seed)
    faults = random_faults(rng)
    free = [it for it in SMALL_CELLS if it not in faults]
    skipped, flake = rng.sample(free, 2)
    excused = next(cell for cell, action in faults.items() if action in (REJECT, "crash"))
    known = write(tool, f"*,xcb/{excused},fail,*\n*,xcb/{skipped},skip\n")
    outputs = ("-o", "r.json", "-o", "r.csv", "-o", "r.xml", "-o", "r.txt", "--format", "piglit")
    setup = {"planted": planted(faults)["planted"] + f",{flake}:abort:1" + "0" * 99}
    done = tool.run(*small_driver(tool), "--timeout", 0.5, "--baseline", known, *outputs, status=1, **setup)

    report = json.loads((tool.folder / "r.json").read_text())
    rows = read_rows(tool.folder / "r.csv")
    assert [{key: it[key] for key in rows[0]} for it in report["results"]] == rows
    in_junit = {name: it for (_, name), it in junit_results((tool.folder / "r.xml").read_text()).items()}
    in_piglit, in_table = piglit_subtests(done.stdout), marks_in((tool.folder / "r.txt").read_text())
    assert report["gate"]["status"] == "fail" and len(in_table) == len(cells(report)) == len(SMALL_CELLS)
    for cell in SMALL_CELLS:
        name, action = f"xcb/{cell}", faults.get(cell)
        (status,) = [it["status"] for it in rows if it["case"] == name]
        seen = (status, in_table[name], in_junit[name], in_piglit[name])
        if cell == skipped:
            assert seen == ("skip", "-", "skipped", "skip")
        elif cell == excused:
            assert seen == ("fail", MARKS[action], "skipped", "skip")
        elif cell == flake:
            assert seen[2:] == ("failure", "fail") and seen[:2] in (("flaky", "FLK"), ("fail", "DIE"))
        elif action:
            assert seen == ("fail", MARKS[action], "failure", "fail")
        else:
            assert seen == ("pass", "ok", "passed", "pass")
