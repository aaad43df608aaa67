"""Running a program through the events, and reading what became of it."""

import json

from support import EVENTS_SCHEMA, flat, junit_results

RESIZES = ["resize", "resize_suboptimal", "no_extent"]
EVENTS = [
    *"out_of_date out_of_date_at_present suboptimal rotate minimise surface_lost more_images slow_acquire".split(),
    *RESIZES,
    "image_count_changes",
    "shuffled_images",
]
IN_JUNIT = {"pass": "passed", "fail": "failure", "inconclusive": "error", "warn": "skipped", "skipped": "skipped"}


def each_event(tool, *arguments, status=0, only=EVENTS, skipping=(), **setup):
    """The runs by their event, after checking that the three formats and the status agree, and that nothing is left."""
    due = [event for event in EVENTS if event in only and event not in skipping]
    skips = [f"--skip-event={event}" for event in EVENTS if event not in due]
    outputs = ("-o", "e.json", "-o", "e.xml")
    done = tool.run("replay", "--event", "all", *skips, *outputs, *arguments, status=status, **setup)
    assert not tool.processes()
    report = events_report(tool)
    EVENTS_SCHEMA.validate(report)
    assert [run["event"] for run in report["events"]] == due and done.stdout.startswith("SIMULATED")
    assert report["status"] == {0: "pass", 1: "fail", 3: "inconclusive"}[status]
    assert ("Synchronisation was checked" in done.stdout) == report["validated"]
    runs = {"control": report["control"], **{run["event"]: run for run in report["events"]}}
    assert junit_results((tool.folder / "e.xml").read_text()) == {
        ("vkscaleinfo.events", name): IN_JUNIT[run["verdict"]] for name, run in runs.items()
    }
    assert all(f"{run['event']} {run['outcome']}" in flat(done.stdout) for run in report["events"])
    return runs


def events_report(tool):
    """The JSON of the last call of each_event."""
    return json.loads((tool.folder / "e.json").read_text())


def odd_ones(runs):
    return {name: (run["outcome"], run["verdict"]) for name, run in runs.items() if run["outcome"] != "recovered"}
