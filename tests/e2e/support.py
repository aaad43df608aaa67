"""Running the tool, and reading and editing its reports."""

import fcntl
import json
import os
import pty
import struct
import subprocess
import termios
import time
from pathlib import Path
from xml.etree import ElementTree

import jsonschema
import pytest

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("VKSCALEINFO_BUILD", ROOT / "build/release"))
DRIVERS = ROOT / "build/drivers"
LAYERS = Path(os.environ.get("VKSCALEINFO_LAYERS", DRIVERS / "layers"))
PACKAGES = Path(os.environ.get("VKSCALEINFO_PACKAGES", ROOT / "build/packages"))
TOOL = BUILD / "bin/vkscaleinfo"
EXAMPLES = ROOT / "examples"
FULL = EXAMPLES / "full-scaling.json"
RELEASED = ROOT / "tests/data/release-1.1.0"
SAMPLE_DUMP = ROOT / "tests/data/vulkaninfo-sample.txt"
REPLAY, VALIDATION = "VK_LAYER_VKSCALEINFO_replay", "VK_LAYER_KHRONOS_validation"
PROGRAM = BUILD / "bin/scaling_program"
LOOP = BUILD / "bin/render_loop"
TUTORIAL = BUILD / "bin/tutorial_loop"
ZINK = ("env", "LIBGL_ALWAYS_SOFTWARE=1", "MESA_LOADER_DRIVER_OVERRIDE=zink", "GALLIUM_DRIVER=zink", "glxgears")
FAULT_LAYER = "VK_LAYER_VKSCALEINFO_faults"
# With a scenario's name after it, this is a case.
UNSCALED = "xcb/fifo/none/none/none/"
# The lavapipe with the extensions that tests use unless they name a driver.
LAVAPIPE = os.environ.get("VKSCALEINFO_LAVAPIPE", "lavapipe25")
# For the build under ASan and UBSan. Tests plant crashes, which must stay crashes, and drivers leak. ASan holds
# freed memory back, which would pass for a leak of the driver unless it is little.
SANITIZER_LOG = "sanitizer-log"
SANITIZER_OPTIONS = {
    "ASAN_OPTIONS": "detect_leaks=0:handle_segv=0:verify_asan_link_order=0:quarantine_size_mb=4:"
    f"log_path={SANITIZER_LOG}",
    "UBSAN_OPTIONS": f"print_stacktrace=1:log_path={SANITIZER_LOG}",
}


def need(present, what, script="scripts/test"):
    """Something missing is a visible skip on a developer's machine, and a failure in CI."""
    if not present:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{what} is missing; {script} provides it")


def manifest(driver):
    path = DRIVERS / f"{driver}.json"
    need(path.exists(), f"the driver {driver}")
    return str(path)


def wait_until(condition, seconds=20):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.01)


def forbid_undescribed_keys(node):
    if isinstance(node, dict):
        if node.get("type") == "object":
            node["additionalProperties"] = False
        node = list(node.values())
    for child in node if isinstance(node, list) else []:
        forbid_undescribed_keys(child)


def validator(name):
    schema = json.loads((ROOT / f"schemas/{name}.schema.json").read_text())
    forbid_undescribed_keys(schema)
    return jsonschema.Draft202012Validator(schema)


REPORT_SCHEMA = validator("report")
DIFF_SCHEMA = validator("diff")
EVENTS_SCHEMA = validator("events")
OVERVIEW_SCHEMA = validator("overview")


class Tool:
    """Runs vkscaleinfo in an environment that holds nothing of the developer's."""

    def __init__(self, folder, start_displays=dict, **env):
        """`start_displays` returns their variables. It is called only for a command that may open a window."""
        self.folder = folder
        self.start_displays = start_displays
        self.env = {"PATH": os.environ["PATH"], "HOME": str(folder), "LANG": "C.UTF-8", **SANITIZER_OPTIONS, **env}

    def environment(self, drivers=(LAVAPIPE,), faults=None, quirk=None, planted=None, new_loader=False, **more):
        env = {**self.start_displays(), **self.env}
        env["VK_DRIVER_FILES"] = ":".join(map(manifest, drivers)) or str(ROOT / "cmake")  # which holds no manifest
        env["VK_ADD_LAYER_PATH"] = f"{LAYERS}:{BUILD / 'faults'}"
        if faults or quirk or planted:
            env.update(VK_INSTANCE_LAYERS=FAULT_LAYER, FAULTS=faults or "", QUIRK=quirk or "", PLANTED=planted or "")
        if new_loader:
            need((DRIVERS / "loader/libvulkan.so.1").exists(), "a current loader")
            env["LD_LIBRARY_PATH"] = str(DRIVERS / "loader")
        return {name: value for name, value in {**env, **more}.items() if value is not None}

    def start(self, *arguments, **setup):
        return subprocess.Popen(
            [TOOL, *map(str, arguments)],
            env=self.environment(**setup),
            cwd=self.folder,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            text=True,
        )

    def run(self, *arguments, status=0, stdin=None, **setup):
        if "--validate" in arguments and "VK_LAYER_PATH" not in setup:
            need(any(LAYERS.glob("*validation.json")), "a current validation layer")
        only_reads_files = bool(arguments) and arguments[0] in ("show", "diff")
        tool = Tool(self.folder, **self.env) if only_reads_files else self
        done = subprocess.run(
            [TOOL, *map(str, arguments)],
            env=tool.environment(**setup),
            cwd=self.folder,
            input=stdin or "",
            capture_output=True,
            text=True,
            timeout=300,
            check=False,
        )
        assert done.returncode in (status if isinstance(status, tuple) else (status,)), done.stdout + done.stderr
        return done

    def report(self, *arguments, **setup):
        report = json.loads(self.run(*arguments, "--json", **setup).stdout)
        REPORT_SCHEMA.validate(report)
        return report

    def save(self, report, name="edited.json"):
        path = self.folder / name
        path.write_text(json.dumps(report))
        return path

    def processes(self):
        """Those that run in this test's folder: the tool, its workers and whatever they started."""
        found = []
        for entry in Path("/proc").glob("[0-9]*"):
            try:
                if (entry / "cwd").readlink() == self.folder:
                    found.append(int(entry.name))
            except OSError:
                pass
        return found


def on_terminal(tool, *arguments, columns=80, **setup):
    ours, theirs = pty.openpty()
    fcntl.ioctl(theirs, termios.TIOCSWINSZ, struct.pack("4H", 24, columns, 0, 0))
    with subprocess.Popen([TOOL, *map(str, arguments)], env=tool.environment(**setup), stdout=theirs, stderr=theirs):
        os.close(theirs)
        text = b""
        try:
            while chunk := os.read(ours, 65536):
                text += chunk
        except OSError:  # how Linux says that the other side has closed
            os.close(ours)
    return text.decode()


def flat(text):
    return " ".join(text.split())


def junit(tool, *arguments, **setup):
    return junit_results(tool.run(*arguments, "--format", "junit", **setup).stdout)


def junit_results(text):
    """Each test's result by its name, after checking the counts that readers rely on."""
    root = ElementTree.fromstring(text)
    results = {}
    for suite in root:
        tests = suite.findall("testcase")
        counts = [len(tests)] + [len(suite.findall(f"testcase/{tag}")) for tag in ("failure", "error", "skipped")]
        assert counts == [int(suite.get(key)) for key in ("tests", "failures", "errors", "skipped")]
        for test in tests:
            results[test.get("classname"), test.get("name")] = next(
                (it.tag for it in test if it.tag != "system-out"), "passed"
            )
    assert len(results) == int(root.get("tests"))
    return results


def piglit_subtests(text):
    lines = [json.loads(it.removeprefix("PIGLIT:")) for it in text.splitlines() if it.startswith("PIGLIT:")]
    return {name: result for it in lines for name, result in it.get("subtest", {}).items()}


def logged(tool, *arguments, **setup):
    """The lines of a replay's --log."""
    tool.run("replay", "--log", "log", *arguments, **setup)
    return read_log(tool)


def read_log(tool):
    return [json.loads(line) for line in (tool.folder / "log").read_text().splitlines()]


def gate(tool, *arguments, **setup):
    """The exit status of a gated run, after checking that the JSON, the table and JUnit all say the same."""
    done = tool.run(*arguments, "-o", "gated.json", "-o", "gated.xml", status=(0, 1, 3), **setup)
    saved = json.loads((tool.folder / "gated.json").read_text())["gate"]
    results = set(junit_results((tool.folder / "gated.xml").read_text()).values())
    assert saved["status"] == {0: "pass", 1: "fail", 3: "inconclusive"}[done.returncode]
    assert done.returncode == (1 if "failure" in results else 3 if "error" in results else 0)
    assert {0: ") passes.", 1: ") fails: ", 3: ") has no verdict: "}[done.returncode] in flat(done.stdout)
    return done.returncode


def changes(tool, old, new):
    diff = json.loads(tool.run("diff", old, new, "--json", status=(0, 1)).stdout)
    return diff["changes"]


def recipe(heading):
    """The last shell block of that section of docs/guides/driver-testing.md."""
    guide = (ROOT / "docs/guides/driver-testing.md").read_text()
    section = guide.split(f"\n## {heading}\n")[1].split("\n## ")[0]
    return section.split("```sh\n")[-1].split("```")[0]


def headline(table):
    return flat(table.split("Present scaling: ")[1].split("\n\n")[0])


def example(name="full-scaling", kinds=None, modes=None):
    report = json.loads((EXAMPLES / f"{name}.json").read_text())
    device = report["devices"][0]
    device["surfaces"] = [it for it in device["surfaces"] if not kinds or it["kind"] in kinds]
    for it in device["surfaces"]:
        it["present_modes"] = [mode for mode in it["present_modes"] if not modes or mode["mode"] in modes]
    return report


def machine(driver="580.1", rejects=None):
    """The report of one machine of a lab: 40 cells, of which one may be rejected."""
    report = example(kinds=["xcb"], modes=["fifo"])
    report["devices"][0]["driver_info"] = driver
    if rejects:
        cells(report)[rejects].update(outcome="rejected", result="VK_ERROR_INITIALIZATION_FAILED")
    return report


def lab(tool):
    """A folder of twenty reports, of which runner13 is the odd one."""
    (tool.folder / "lab").mkdir()
    for number in range(20):
        report = machine("580.2", rejects="xcb/fifo/stretch/min/min") if number == 13 else machine()
        tool.save(report, f"lab/runner{number:02}.json")
    return tool.folder / "lab"


def with_failure(call, result="VK_ERROR_INITIALIZATION_FAILED"):
    """A driver to replay, one of whose own calls fails."""
    failure = {"device": 0, "case": "", "call": call, "outcome": "failed", "result": result}
    return {**example(modes=["fifo"]), "failures": [failure]}


def surfaces(report, device=0):
    return {it["kind"]: it for it in report["devices"][device]["surfaces"]}


def statuses(report, device=0):
    return {kind: it["status"] for kind, it in surfaces(report, device).items() if it["status"] != "unavailable"}


def modes(surface):
    return {it["mode"]: it for it in surface["present_modes"]}


def cells(report, device=0):
    """Every attempt of every matrix, by its case name."""
    return {
        f"{kind}/{name}/{it['scaling']}/{it['gravity_x']}/{it['gravity_y']}": it
        for kind, surface in surfaces(report, device).items()
        for name, mode in modes(surface).items()
        for it in mode["attempts"]
    }


def scenarios(report, device=0):
    """Every case of --lifecycle, by its name."""
    return {
        f"{kind}/{name}/{it['scaling']}/none/none/{it['variant']}": it
        for kind, surface in surfaces(report, device).items()
        for name, mode in modes(surface).items()
        for it in mode.get("lifecycle", [])
    }


def listed(report, device=0):
    """Every case of a listed format, composite alpha or transform, by its name."""
    patterns = {
        "format": "format/{format}/{color_space}",
        "composite_alpha": "alpha/{composite_alpha}",
        "transform": "transform/{transform}",
    }
    return {
        f"{kind}/{name}/{pattern.format(**it)}": it
        for kind, surface in surfaces(report, device).items()
        for name, mode in modes(surface).items()
        for it in mode.get("listed", [])
        for key, pattern in patterns.items()
        if key in it
    }


def without_libraries(*names):
    """The variables under which these cannot be found."""
    return {"LD_AUDIT": str(BUILD / "faults/library_audit.so"), "HIDE": ",".join(names)}


WINDOW_LIBRARIES = ("libX11.so.6", "libX11-xcb.so.1", "libxcb.so.1", "libxcb-composite.so.0", "libwayland-client.so.0")


def assert_all_pass(report):
    """Lavapipe 26 forbids the deferred flag. The test is then skipped, so this comes last in it."""
    rest = {name: it for name, it in scenarios(report).items() if it["outcome"] != "passed"}
    forbidden = all(name.endswith("deferred") and it.get("reason_code") == "unsupported" for name, it in rest.items())
    if rest and forbidden and LAVAPIPE != "lavapipe25":
        pytest.skip("this driver cannot run the deferred scenario; the others pass")
    assert scenarios(report) and not rest


def outcomes(report, device=0):
    return {it["outcome"] for it in cells(report, device).values()}


def verdicts(report):
    return [it["picture"]["verdict"] for it in cells(report).values()]


def findings(report):
    return {(it["rule"], it["case"]) for it in report["findings"]}


def rules(report):
    return {it["rule"] for it in report["findings"]}
