"""The HTML report, in a real browser."""

import html
import json
import os
import shutil
import subprocess

import pytest
from PIL import Image

from support import EXAMPLES, example, lab, need

# The report forbids scripts, so this page measures it from outside, in frames of a phone's and a desktop's width.
INSPECTOR = """<body style="margin: 0"><iframe src="report.html" width="360" height="700"></iframe>
<iframe src="report.html" width="1300" height="700"></iframe><pre id="result"></pre><script>
const channels = colour => colour.match(/[\\d.]+/g).map(Number);
const luminance = colour => channels(colour).slice(0, 3).map(it => it / 255)
    .map(it => it <= 0.04045 ? it / 12.92 : ((it + 0.055) / 1.055) ** 2.4)
    .reduce((sum, it, i) => sum + it * [0.2126, 0.7152, 0.0722][i], 0);
function measure(frame) {
    const page = frame.contentDocument, style = it => frame.contentWindow.getComputedStyle(it);
    const all = selector => [...page.querySelectorAll(selector)];
    const top = selector => page.querySelector(selector).getBoundingClientRect().top;
    const fill = it => style(it).backgroundColor;
    const paper = it => channels(fill(it))[3] === 0 ? paper(it.parentElement) : fill(it);
    const contrast = it => {
        const [dark, light] = [luminance(style(it).color), luminance(paper(it))].sort((a, b) => a - b);
        return (light + 0.05) / (dark + 0.05);
    };
    const shown = () => all(".evidence").filter(it => it.offsetHeight > 0).map(it => it.innerText);
    const result = {tops: [".verdict", "img", "#key", "table"].map(top), before: shown()};
    result.folded = !all("details[open]").length;
    result.fills = all(".matrix td").map(it => channels(paper(it)));
    result.unlinked = all(".matrix td").filter(it => !page.querySelector(it.querySelector("a").hash)).length;
    page.querySelector("td[title^='aspect_ratio_stretch/max/min'] a").click();
    result.after = shown();
    result.pictures = all(":target img").map(it => it.naturalWidth > 0);
    all("details").forEach(it => it.open = true);
    result.overflow = page.documentElement.scrollWidth - page.documentElement.clientWidth;
    result.contrast = Math.min(...all("body *").filter(it => it.textContent.trim()).map(contrast));
    return result;
}
onload = () => result.textContent = JSON.stringify([...document.querySelectorAll("iframe")].map(measure));
</script>"""


def chromium(tool, page, *arguments):
    need(shutil.which("chromium"), "chromium")
    options = [
        "--headless",
        "--disable-gpu",
        "--disable-quic",
        "--no-first-run",
        "--disable-background-networking",
        "--disable-component-update",
        "--disable-sync",
        f"--user-data-dir={tool.folder / 'profile'}",
    ]
    options += ["--no-sandbox"] * (os.geteuid() == 0)
    return subprocess.run(
        ["chromium", *options, *arguments, (tool.folder / page).as_uri()],
        env=tool.env,
        capture_output=True,
        text=True,
        timeout=120,
        check=True,
    ).stdout


@pytest.mark.parametrize(
    "scheme, paper, good, bad",
    [(1, (255, 255, 255), [218, 251, 225], [255, 226, 224]), (0, (13, 17, 23), [18, 48, 28], [74, 21, 25])],
    ids=["light", "dark"],
)
@pytest.mark.slow
def test_the_report_can_be_read_and_followed_narrow_and_wide(tool, scheme, paper, good, bad):
    tool.run("--replay", EXAMPLES / "gravity-ignored.json", "--picture", "--present-mode", "fifo", "-o", "report.html")
    colours = f"--blink-settings=preferredColorScheme={scheme}"
    narrow, wide = inspect(tool, INSPECTOR, colours)
    for seen in (narrow, wide):
        assert seen["tops"] == sorted(seen["tops"]) and seen["tops"][0] < 400 and seen["folded"]
        assert seen["overflow"] == 0 and seen["contrast"] >= 4.5  # WCAG AA
        assert seen["unlinked"] == 0 and seen["before"] == [] and seen["pictures"] == [True]
        assert (seen["fills"].count(good), seen["fills"].count(bad)) == (22, 8)
        (evidence,) = seen["after"]
        assert "metal/fifo/aspect_ratio_stretch/max/min wrong picture" in evidence and "in the centre" in evidence

    tool.run("show", EXAMPLES / "advertised-but-rejected.json", "-o", "plain.html")
    chromium(tool, "plain.html", f"--screenshot={tool.folder / 'shot.png'}", "--window-size=1000,1200", colours)
    assert max(Image.open(tool.folder / "shot.png").convert("RGB").getcolors(1 << 24))[1] == paper


OVERVIEW_INSPECTOR = """<body style="margin: 0"><iframe src="lab.html" width="360" height="700"></iframe>
<iframe src="lab.html" width="1300" height="700"></iframe><pre id="result"></pre><script>
function measure(frame) {
    const page = frame.contentDocument, rows = [...page.querySelectorAll("summary")];
    const cells = () => [...page.querySelectorAll(".matrix td")].filter(it => it.checkVisibility());
    const result = {rows: rows.map(it => it.innerText), bottom: rows[1].getBoundingClientRect().bottom};
    result.before = cells().length;
    rows[0].click();
    result.after = cells().map(it => it.title);
    rows[1].click();
    result.overflow = page.documentElement.scrollWidth - page.documentElement.clientWidth;
    return result;
}
onload = () => result.textContent = JSON.stringify([...document.querySelectorAll("iframe")].map(measure));
</script>"""


def inspect(tool, inspector, *arguments):
    (tool.folder / "inspector.html").write_text(inspector)
    page = chromium(tool, "inspector.html", "--allow-file-access-from-files", "--dump-dom", *arguments)
    return json.loads(html.unescape(page.split('<pre id="result">')[1].split("</pre>")[0]))


def test_a_row_of_an_overview_opens_to_its_matrix_narrow_and_wide(tool):
    tool.run("show", lab(tool), "-o", "lab.html")
    narrow, wide = inspect(tool, OVERVIEW_INSPECTOR)
    for seen in (narrow, wide):
        assert "runner13" in seen["rows"][0] and seen["overflow"] == seen["before"] == 0
        # On a phone, what all GPUs offer takes the first screen.
        assert seen["bottom"] < (1000 if seen is narrow else 700)
        assert len(seen["after"]) == 40 and [it for it in seen["after"] if "created" not in it] == [
            "stretch/min/min: rejected"
        ]


def test_it_is_self_contained_holds_its_pictures_and_runs_no_script(tool):
    recorded = example("gravity-ignored")
    recorded["devices"][0]["name"] = "</h2><script>document.write('ran'+'script')</script><img src=x>"
    case = "metal/fifo/aspect_ratio_stretch/min/min"
    tool.run("--replay", tool.save(recorded), "--picture", "--case", case, "-o", "report.html")
    page = chromium(tool, "report.html", "--dump-dom")
    assert "ranscript" not in page and "<script" not in page and "<link" not in page
    # Once with its finding, and once as its cell's evidence.
    assert page.count("<img") == page.count('src="data:image/png;base64,iVBOR') == 2 and page.count("<svg") == 40
