"""JUnit and Markdown, as the programs that read them see them."""

import shutil
import subprocess

from support import EXAMPLES, cells, example, junit, need

REJECTING = EXAMPLES / "advertised-but-rejected.json"


def test_junit_has_a_test_for_each_case_and_finding(tool):
    results = junit(tool, "show", REJECTING)
    suite = "vkscaleinfo.gpu_0000_0004"
    for name, attempt in cells(example("advertised-but-rejected")).items():
        rejected = attempt["outcome"] == "rejected"
        assert results[f"{suite}.win32", name] == ("failure" if rejected else "passed")
        assert results.get((f"{suite}.findings", f"advertised-but-rejected {name}")) == (
            "failure" if rejected else None
        )


def test_junit_names_outlast_a_driver_update_and_known_failures_are_skipped(tool):
    updated = example("advertised-but-rejected")
    updated["devices"][0].update(index=3, name="Renamed", driver_version="9")
    before, after = junit(tool, "show", REJECTING), junit(tool, "show", tool.save(updated), "--baseline", REJECTING)
    assert after.pop(("vkscaleinfo.run", "baseline")) == "passed"
    assert after == {name: "skipped" if result == "failure" else result for name, result in before.items()}


def test_junit_does_not_pass_when_nothing_was_probed_or_a_case_is_gone(tool):
    assert junit(tool, drivers=[], status=3) == {("vkscaleinfo.run", "complete"): "error"}
    shrunk = tool.save(example(kinds=["xcb"]))
    assert (
        junit(tool, "show", shrunk, "--baseline", EXAMPLES / "full-scaling.json", status=1)[
            "vkscaleinfo.run", "baseline"
        ]
        == "failure"
    )


def test_markdown_renders_as_intended_in_githubs_own_parser(tool):
    need(shutil.which("cmark-gfm"), "cmark-gfm")
    report = example("advertised-but-rejected")
    report["devices"][0]["name"] = "*a* _b_ `c` <i>d</i> [e](f) ![g](h) ~~i~~ | www.example.org x@example.org"
    markdown = tool.run("show", tool.save(report), "--format", "markdown").stdout
    html = subprocess.run(
        "cmark-gfm --unsafe -e table -e autolink -e strikethrough".split(),
        input=markdown,
        capture_output=True,
        text=True,
        check=True,
    ).stdout
    assert html.startswith("<h2>vkscaleinfo: 1 error") and html.index("Present scaling") < html.index(
        "<details>"
    ) < html.index("<table>")
    assert html.count("<strong>ERR</strong></td>") == 10 and html.count("<a ") == 1
    assert not any(tag in html for tag in ("<em>", "<i>", "<img", "<del>", "<code>c"))
