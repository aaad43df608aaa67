"""The measurements behind docs/performance.md. scripts/benchmark sets the machine up and runs this."""

import json
import os
import re
import statistics
import subprocess
import sys
import time
from pathlib import Path

Command = list[str | Path]
QUIET = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}


def median_seconds(commands: dict[str, Command], rounds: int) -> dict[str, float]:
    """The commands take turns, so that a change in the machine's load hits all alike. The first round warms up."""
    samples: dict[str, list[float]] = {name: [] for name in commands}
    for _ in range(rounds + 1):
        for name, command in commands.items():
            start = time.perf_counter()
            subprocess.run(command, check=True, **QUIET)
            samples[name].append(time.perf_counter() - start)
    return {name: statistics.median(times[1:]) for name, times in samples.items()}


def largest_process_kib(command: Command, work: Path) -> int:
    subprocess.run(["/usr/bin/time", "-f", "%M", "-o", work / "memory", *command], check=True, **QUIET)
    return int((work / "memory").read_text())


def first_process_kib(command: Command) -> int:
    peak = 0
    with subprocess.Popen(command, **QUIET) as process:
        while process.poll() is None:
            found = re.search(r"VmHWM:\s+(\d+)", Path(f"/proc/{process.pid}/status").read_text())
            peak = int(found.group(1)) if found else peak
            time.sleep(0.001)
    return peak


def show(what: str, measured: str, value: float, limit: float | None) -> bool:
    met = limit is None or value <= limit
    print(f"{what:<56}{measured:>20}{value:>8.2f}", f" (at most {limit})" if limit else "", "" if met else " MISSED")
    return met


def against_vulkaninfo(tool: Path, full: Path, work: Path, rounds: int) -> list[bool]:
    subprocess.run([tool, "-o", work / "usual.json"], check=True, **QUIET)
    created = json.loads(subprocess.check_output([tool, "--replay", full, "--json"]))["summary"]["created"]
    commands = {
        "default run": [tool],
        f"replay, {created} combinations": [tool, "--replay", full],
        "--help": [tool, "--help"],
        "show of the default run's report": [tool, "show", work / "usual.json"],
    }
    seconds = median_seconds({"vulkaninfo": ["vulkaninfo"], **commands}, rounds)
    base = seconds.pop("vulkaninfo")
    met = [
        show(f"time: {name}", f"{taken * 1000:.0f} / {base * 1000:.0f} ms", taken / base, limit)
        for (name, taken), limit in zip(seconds.items(), (1.0, None, 0.25, 0.25))
    ]
    ours, theirs = largest_process_kib([tool], work) + first_process_kib([tool]), largest_process_kib(
        ["vulkaninfo"], work
    )
    return met + [show("memory: supervisor plus worker", f"{ours >> 10} / {theirs >> 10} MiB", ours / theirs, 1.1)]


def against_the_floor(tool: Path, rounds: int) -> list[bool]:
    layer = ["env", f"VK_ADD_LAYER_PATH={tool.parents[1]}/faults", "VK_INSTANCE_LAYERS=VK_LAYER_VKSCALEINFO_faults"]
    layer.append("QUIRK=offers_scaling")
    commands = {"ours": [*layer, tool, "--surface", "x11,wayland"], "floor": [*layer, tool.with_name("floor")]}
    summary = json.loads(subprocess.check_output([*commands["ours"], "--json"]))["summary"]
    assert summary["created"] == int(subprocess.check_output(commands["floor"])) == 400
    ours, floor, base = median_seconds({**commands, "vulkaninfo": ["vulkaninfo"]}, rounds).values()
    what = f"400 swapchains, {(ours - floor) * 1000:.0f} ms over the floor"
    return [
        show(what, f"{ours * 1000:.0f} / {floor * 1000:.0f} ms", ours / floor, 1.35),
        show("the floor, beside vulkaninfo", f"{floor * 1000:.0f} / {base * 1000:.0f} ms", floor / base, None),
    ]


def frame_rate(tool: Path, full: Path, work: Path, rounds: int) -> list[bool]:
    """From the difference between a long run and a short one, so that starting up does not count."""
    frames = 1000
    # A recorded picture makes the layer copy each frame, as it does for a swapchain with scaling.
    report = json.loads(full.read_text())
    for mode in report["devices"][0]["surfaces"][0]["present_modes"]:
        plain = mode.get("control") or mode["attempts"][0]
        plain["picture"] = {"verdict": "observed", "seen": {"scaling": "stretch"}}
    (work / "copied.json").write_text(json.dumps(report))
    ways = {
        "real": [],
        "needs no scaling": [tool, "replay", full, "--"],
        "copied": [tool, "replay", work / "copied.json", "--"],
    }
    commands = {
        f"{name} {count}": [*way, "vkcube", "--present_mode", "0", "--c", str(count)]
        for name, way in ways.items()
        for count in (10, 10 + frames)
    }
    seconds = median_seconds(commands, max(rounds // 2, 1))
    rate = {name: frames / (seconds[f"{name} {10 + frames}"] - seconds[f"{name} 10"]) for name in ways}
    real = rate.pop("real")
    return [
        show(f"share of vkcube's frames lost: {name}", f"{its:.0f} / {real:.0f} a second", 1 - its / real, limit)
        for (name, its), limit in zip(rate.items(), (0.1, None))
    ]


def all_events(tool: Path, rounds: int) -> list[bool]:
    command = [tool, "replay", "--event", "all", "--no-validate", "--json", "--", "vkcube"]
    samples = []
    for _ in range(max(rounds // 8, 1)):
        start = time.perf_counter()
        # vkcube fails one event, so its status says nothing here.
        events = json.loads(subprocess.run(command, check=False, capture_output=True).stdout)["events"]
        samples.append(time.perf_counter() - start)
        assert {it["verdict"] for it in events} <= {"pass", "fail", "warn"}, "an event that is not reached is cheap"
    return [show("--event all -- vkcube, seconds", f"{len(events)} events", statistics.median(samples), 15)]


def picture_cost(tool: Path, full: Path, rounds: int) -> list[bool]:
    command = [tool, "--replay", full, "--surface", "xcb", "--picture"]
    report = json.loads(subprocess.run([*command, "--json"], check=True, capture_output=True).stdout)
    verdicts = [
        it["picture"]["verdict"]
        for mode in report["devices"][0]["surfaces"][0]["present_modes"]
        for it in mode["attempts"]
    ]
    assert set(verdicts) == {"match", "observed"}, "a picture that was not checked would be cheap"
    seconds = median_seconds({"with": command, "without": command[:-1]}, max(rounds // 10, 1))
    extra = seconds["with"] - seconds["without"]
    each = extra * 1000 / len(verdicts)
    return [show("--picture, ms for each combination", f"{extra:.1f} s / {len(verdicts)}", each, 50)]


def lifecycle_cost(tool: Path, rounds: int) -> list[bool]:
    report = json.loads(subprocess.run([tool, "--lifecycle", "--json"], check=True, capture_output=True).stdout)
    assert report["summary"]["surfaces_probed"] == 4 and report["summary"]["lifecycle"]["passed"] >= 88
    # Only this mode is paced by a display here, and it waits whenever it does not compute.
    rounds = max(rounds // 8, 1)
    before = sum(os.times()[2:4])
    (paced,) = median_seconds({"paced": [tool, "--lifecycle", "--case", "wayland/fifo"]}, rounds).values()
    waiting = paced - (sum(os.times()[2:4]) - before) / (rounds + 1)
    (whole,) = median_seconds({"whole": [tool, "--lifecycle"]}, rounds).values()
    return [show("--lifecycle, seconds apart from the display", f"{whole:.1f} s - {waiting:.1f} s", whole - waiting, 3)]


def counts_of_one_surface(tool: Path, full: Path) -> list[bool]:
    """On hardware, these are the time."""
    command = [tool, "--replay", full, "--all", "--surface", "xcb", "--verbose", "--json"]
    done = subprocess.run(command, check=True, capture_output=True, text=True)
    (surface,) = json.loads(done.stdout)["devices"][0]["surfaces"]
    modes = surface["present_modes"]
    parts = ("attempts", "thorough", "listed", "lifecycle")
    cases = [it for mode in modes for part in parts for it in mode.get(part, [])]
    assert {it["outcome"] for it in cases} == {"created", "passed"}, "a case that was not checked would be cheap"
    assert {it["picture"]["verdict"] for mode in modes for it in mode["attempts"]} == {"match", "observed"}
    return [
        show(f"--all on one surface, {name}", f"{len(cases)} cases", done.stderr.count(call), limit)
        for name, call, limit in (("swapchains", "vkCreateSwapchainKHR", 1120), ("frames", "vkQueuePresentKHR", 2200))
    ]


def growth(tool: Path, full: Path, work: Path, rounds: int) -> list[bool]:
    report = json.loads(subprocess.check_output([tool, "--replay", full, "--json"]))
    for surface in report["devices"][0]["surfaces"]:
        for mode in surface["present_modes"]:
            for attempt in mode["attempts"][20:30]:
                attempt.update(outcome="rejected", result="VK_ERROR_UNKNOWN")
    for gpus in (1, 10):
        devices = [{**report["devices"][0], "index": index} for index in range(gpus)]
        (work / f"{gpus}.json").write_text(json.dumps({**report, "devices": devices}, indent=2))
    formats = [word for ending in ("json", "md", "xml", "html") for word in ("-o", work / f"out.{ending}")]
    met = []
    for name, arguments in (
        ("show, all formats", lambda file: ["show", file, *formats]),
        ("diff", lambda file: ["diff", file, file]),
    ):
        commands = {gpus: [tool, *arguments(work / f"{gpus}.json")] for gpus in ("1", "10")}
        one, ten = median_seconds(commands, max(rounds // 4, 1)).values()
        met.append(
            show(f"ten times the report, time: {name}", f"{ten * 1000:.0f} / {one * 1000:.0f} ms", ten / one, 12)
        )
        one, ten = (largest_process_kib(command, work) for command in commands.values())
        met.append(show(f"ten times the report, memory: {name}", f"{ten >> 10} / {one >> 10} MiB", ten / one, 12))
    return met


def many_findings(tool: Path, full: Path, work: Path, rounds: int) -> list[bool]:
    """All in one case, which is the hardest to compare. Half of the new report's messages are new."""
    report = json.loads(subprocess.check_output([tool, "--replay", full, "--case", "xcb/fifo/plain", "--json"]))
    commands = {}
    for count in (1400, 14000):
        for name, first in (("old", 0), ("new", count // 2)):
            place = {"device": 0, "case": "xcb/fifo/plain", "severity": "error"}
            messages = [{**place, "id": f"VUID-{it}", "text": "wrong"} for it in range(first, first + count)]
            (work / f"{name}-{count}.json").write_text(json.dumps({**report, "validation": messages}))
        # diff exits with 1, since it finds changes.
        sides = [work / f"{name}-{count}.json" for name in ("old", "new")]
        commands[str(count)] = ["sh", "-c", '"$@"; [ $? = 1 ]', "sh", tool, "diff", *sides]
    few, many = median_seconds(commands, max(rounds // 4, 1)).values()
    return [show("ten times the findings, time: diff", f"{many * 1000:.0f} / {few * 1000:.0f} ms", many / few, 12)]


def at_the_limits(tool: Path, full: Path, work: Path) -> list[bool]:
    """As many failing cells as a report may have, and as many bytes of pictures beside them."""
    report = json.loads(subprocess.check_output([tool, "--replay", full, "--json"]))
    (gpu,) = report["devices"]
    modes = [mode for surface in gpu["surfaces"] for mode in surface["present_modes"]]
    for mode in modes:
        for attempt in mode["attempts"]:
            attempt.update(outcome="crashed", picture={"verdict": "unavailable", "png": "A" * 5150})
    gpus = 24000 // sum(len(mode["attempts"]) for mode in modes)
    largest = work / "largest.json"
    largest.write_text(json.dumps({**report, "devices": [{**gpu, "index": index} for index in range(gpus)]}))
    assert 120 << 20 < largest.stat().st_size <= 128 << 20
    formats = [word for ending in ("json", "md", "xml", "html") for word in ("-o", work / f"out.{ending}")]
    commands = {"show, all formats": ["show", largest, *formats], "diff": ["diff", largest, largest]}
    return [
        show(f"the largest report, MiB: {name}", f"{gpus} GPUs", largest_process_kib([tool, *words], work) / 1024, 1024)
        for name, words in commands.items()
    ]


def many_reports(tool: Path, full: Path, work: Path, rounds: int) -> list[bool]:
    """Each report has 480 cells. An odd one rejects cells that no other rejects, so it makes a row of its own."""
    text = subprocess.check_output([tool, "--replay", full, "--json"], text=True)
    formats = [word for ending in ("json", "md", "html") for word in ("-o", work / f"overview.{ending}")]
    met = []
    for name, odd_every, outputs in (("1 in 20 odd, all formats", 20, formats), ("all differ, table", 1, [])):
        commands = {}
        for count in (100, 1000):
            folder = work / f"lab-{count}-{odd_every}"
            folder.mkdir()
            for number in range(count):
                report = json.loads(text)
                found = report["devices"][0]["surfaces"][0]["present_modes"]
                rejected = ((found[0], number % 40), (found[1], number // 40)) if number % odd_every == 0 else ()
                for mode, cell in rejected:
                    mode["attempts"][cell].update(outcome="rejected", result="VK_ERROR_UNKNOWN")
                (folder / f"runner{number:04}.json").write_text(json.dumps(report))
            answers = json.loads(subprocess.check_output([tool, "show", folder, "--json"]))["answers"]
            assert len(answers) == count // odd_every + (odd_every > 1)
            commands[str(count)] = [tool, "show", folder, *outputs]
        few, many = median_seconds(commands, max(rounds // 2, 1)).values()
        met.append(show(f"1,000 reports to 100, time: {name}", f"{many:.1f} / {few:.2f} s", many / few, 12))
        few, many = (largest_process_kib(command, work) for command in commands.values())
        sizes = f"{many / 1024:.1f} / {few / 1024:.1f} MiB"
        met.append(show(f"1,000 reports to 100, memory: {name}", sizes, many / few, 2))
    return met


def main() -> int:
    root, work, rounds = Path(sys.argv[1]), Path(sys.argv[2]), int(sys.argv[3])
    tool, full = root / "build/release/bin/vkscaleinfo", root / "examples/full-scaling.json"
    met = (
        against_vulkaninfo(tool, full, work, rounds)
        + against_the_floor(tool, rounds)
        + frame_rate(tool, full, work, rounds)
        + all_events(tool, rounds)
        + picture_cost(tool, full, rounds)
        + lifecycle_cost(tool, rounds)
        + counts_of_one_surface(tool, full)
        + growth(tool, full, work, rounds)
        + many_findings(tool, full, work, rounds)
        + at_the_limits(tool, full, work)
        + many_reports(tool, full, work, rounds)
    )
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
