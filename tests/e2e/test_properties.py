"""What holds for any report. Each test edits real reports, with a fixed seed where it has a choice."""

import copy
import json
import random

import pytest

from support import FULL, RELEASED, ROOT, cells, changes, gate, modes, scenarios, surfaces

SAVED = sorted((ROOT / "tests/data").glob("**/*.json"))
SENTENCES = {"reason", "signal", "note", "notes", "message", "explanation", "expected", "consequence", "text", "seen"}
SENTENCES |= {"old", "new"}
DEFINITIONS = json.loads((ROOT / "schemas/report.schema.json").read_text())["$defs"]


def reworded(node, key=""):
    if isinstance(node, dict):
        is_step = "call_code" in node
        return {name: reworded(it, "text" if name == "call" and is_step else name) for name, it in node.items()}
    if isinstance(node, list):
        return [reworded(it, key) for it in node]
    return node[::-1] + " (reworded)" if isinstance(node, str) and node and key in SENTENCES else node


def without_sentences(node):
    if isinstance(node, dict):
        dropped = SENTENCES | ({"call"} if "call_code" in node else set())
        return {name: without_sentences(it) for name, it in node.items() if name not in dropped}
    return [without_sentences(it) for it in node] if isinstance(node, list) else node


@pytest.mark.parametrize("path", SAVED, ids=lambda it: f"{it.parent.name}/{it.stem}")
def test_rewording_every_sentence_changes_no_status_origin_or_diff(tool, path):
    report = tool.report("show", path)
    assert '_code": "other"' not in json.dumps(report)
    original, other_words = tool.save(report, "original.json"), tool.save(reworded(report), "reworded.json")
    assert changes(tool, original, other_words) == []
    healthy = RELEASED / "healthy.json"

    def conclusions(file):
        found = []
        for sides in ((healthy, file), (file, healthy)):
            done = tool.run("diff", *sides, "--json", status=(0, 1, 2))  # 2 if the two have no surface in common
            found += [done.returncode, json.loads(done.stdout or "{}")]
        for options in (("--fail-on", "error"), ("--fail-on", "warning"), ("--baseline", healthy)):
            done = tool.run("show", file, *options, "--json", status=(0, 1, 3))
            found += [done.returncode, json.loads(done.stdout)]
        return without_sentences(found)

    assert conclusions(other_words) == conclusions(original)


# All that a GPU, a surface or a mode has besides these is a queried value, which diff must see.
NOT_QUERIED = {
    "device": "index name verdict vendor_id device_id type api_version driver_name driver_info driver_version "
    "implemented_by extension_set surfaces",
    "surface": "kind status reason reason_code replayed_on window unsteady partly_read present_modes",
    "mode": "mode control attempts thorough listed lifecycle intermittent timings",
}
# A query that answers rightly is not told apart from one that was never made.
WRONG_ANSWERS = {
    "not_written": ["VkSurfaceCapabilities2KHR"],
    "damaged_chains": ["vkGetPhysicalDeviceSurfaceCapabilities2KHR"],
    "unlisted_renderable_twins": ["r8g8b8a8_srgb"],
    **dict.fromkeys(
        ("formats_short_array", "modes_short_array", "compatible_short_array", "compatible_roomy_array"),
        {"capacity": 1, "count": 2, "written": 2, "result": "VK_SUCCESS"},
    ),
}


def other_values(value, rng):
    """`value` with one change, once for each of its leaves."""
    if isinstance(value, dict):
        for key in value.keys() - {"query", "name", "status"}:
            yield from ({**value, key: it} for it in other_values(value[key], rng))
    elif isinstance(value, list) and value and isinstance(value[0], dict):
        yield from ([it, *value[1:]] for it in other_values(value[0], rng))
    elif isinstance(value, list):
        dropped = rng.randrange(len(value))
        yield [item for index, item in enumerate(value) if index != dropped]
    elif isinstance(value, bool):
        yield not value
    else:
        yield value ^ rng.randint(1, 5) if isinstance(value, int) else "unknown_1024"


def test_diff_sees_each_queried_value_change(tool):
    report = tool.report("--replay", FULL, "--case", "xcb/fifo/plain", "--query-only")
    report["source"] = "example"
    surface = surfaces(report)["xcb"]
    surface["capabilities"].update(shared_present_usage_flags=["sampled"], supported_surface_counters=["vblank"])
    surface.update(listed_modes_2ext=surface["listed_modes"], abilities=[{"name": "supportsProtected", "value": False}])
    surface["extension_masks"] = [{"name": "presentStageQueries", "bits": ["queue_operations_end"]}]
    surface["other_capabilities"] = [{**surface["capabilities"], "query": "2khr"}]
    report["run"]["filters"] = []
    report["devices"][0]["fifo_latest_ready"] = report["devices"][0]["swapchain_maintenance1"]
    assert surface["capabilities"].keys() == DEFINITIONS["capabilities"]["properties"].keys()
    old, rng, tried = tool.save(report, "old.json"), random.Random(16), 0
    for kind, part in (("device", report["devices"][0]), ("surface", surface), ("mode", modes(surface)["fifo"])):
        for key in sorted(DEFINITIONS[kind]["properties"].keys() - set(NOT_QUERIED[kind].split())):
            kept = dict(part)
            for value in [WRONG_ANSWERS[key]] if key in WRONG_ANSWERS else list(other_values(part[key], rng)):
                part[key] = value
                assert changes(tool, old, tool.save(report)), (kind, key, value)
                tried += 1
            part.clear()
            part.update(kept)
    assert tried > 60


# From good to bad.
CELL_ENDINGS = [
    {},
    {"images": 1},
    {"outcome": "rejected", "result": "VK_ERROR_UNKNOWN", "images": None, "picture": None},
    {"outcome": "crashed", "result": None, "images": None, "picture": None},
]
SCENARIO_ENDINGS = [
    {},
    {"outcome": "failed", "symptom": "growth", "growth": {"kib": 512, "handles": 0}},
    {"outcome": "failed", "symptom": "growth", "growth": {"kib": 4096, "handles": 0}},
    {"outcome": "failed", "symptom": "call_failed", "result": "VK_ERROR_UNKNOWN"},
    {"outcome": "timed_out"},
]
PICTURES = [
    {},
    *(
        {"picture": {"verdict": "mismatch", "seen": it and {"scaling": it, "gravity_x": "min", "gravity_y": "max"}}}
        for it in ("one_to_one", "aspect_ratio_fill", "other", None)
    ),
]


def test_a_baseline_fails_if_any_one_outcome_is_worse_and_passes_if_it_is_better(tool):
    healthy = tool.report("--replay", FULL, "--lifecycle", "--picture", "--case", "xcb/fifo")
    rng = random.Random(16)
    ladders = [(name, CELL_ENDINGS) for name in cells(healthy) if "one_to_one" not in name]
    ladders += [(name, PICTURES) for name in cells(healthy) if "one_to_one" in name]
    ladders += [(name, SCENARIO_ENDINGS) for name in scenarios(healthy)]

    def with_endings(steps, name):
        report = copy.deepcopy(healthy)
        for case, ladder in ladders:
            {**cells(report), **scenarios(report)}[case].update(ladder[steps.get(case, 0)])
        return tool.save(report, name)

    for _ in range(60):
        known = {case: rng.randrange(len(ladder)) for case, ladder in rng.sample(ladders, 6)}
        case, ladder = rng.choice(ladders)
        low, high = sorted(rng.sample(range(len(ladder)), 2))
        better, worse = with_endings({**known, case: low}, "a.json"), with_endings({**known, case: high}, "b.json")
        assert gate(tool, "show", worse, "--baseline", better) == 1, (case, low, high)
        assert gate(tool, "show", better, "--baseline", worse) == 0, (case, low, high)
