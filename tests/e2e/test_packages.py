"""What is shipped works outside the checkout."""

import json
import re
import shutil
import subprocess
import zipfile

import pytest

from support import (
    BUILD,
    LAYERS,
    LOOP,
    PACKAGES,
    REPORT_SCHEMA,
    ROOT,
    WINDOW_LIBRARIES,
    cells,
    example,
    findings,
    need,
    outcomes,
    scenarios,
    statuses,
    surfaces,
    without_libraries,
)


def package(pattern):
    found = sorted(PACKAGES.glob(pattern))
    need(found, f"build/packages/{pattern}")
    return found[-1]


def check_install(tool, prefix):
    def run(*arguments):
        done = subprocess.run(
            [prefix / "bin/vkscaleinfo", *arguments, "--json"],
            env=tool.environment(VK_ADD_LAYER_PATH=None),
            cwd=tool.folder,
            capture_output=True,
            text=True,
            check=True,
        )
        return json.loads(done.stdout)

    assert statuses(run())["xcb"] == "probed"
    replayed = run("--replay", "full-scaling")
    assert (
        replayed["summary"]["created"] == 480 and "VK_LAYER_VKSCALEINFO_replay" in replayed["system"]["active_layers"]
    )
    command = [prefix / "bin/vkscaleinfo", "replay", prefix / "share/vkscaleinfo/examples/full-scaling.json", "--"]
    program = [BUILD / "bin/scaling_program"]
    subprocess.run(command + program, env=tool.environment(["swiftshader"], VK_ADD_LAYER_PATH=None), check=True)
    for pattern in (
        "man/man1/vkscaleinfo.1*",
        "vkscaleinfo/schemas/report.schema.json",
        "bash-completion/completions/vkscaleinfo",
        "zsh/*/_vkscaleinfo",
        "fish/vendor_completions.d/vkscaleinfo.fish",
    ):
        assert list((prefix / "share").glob(pattern)), pattern
    assert not (prefix / "share/vulkan").exists()


@pytest.mark.slow
def test_the_recipe_for_ci_works_from_an_install(tool):
    need(shutil.which("xvfb-run") and shutil.which("xauth"), "xvfb-run")
    subprocess.run(["cmake", "--install", BUILD, "--prefix", tool.folder / "usr"], check=True, capture_output=True)
    need(any(LAYERS.glob("*validation.json")), "a current validation layer")
    # This stands in for what the recipe installs first.
    (tool.folder / "layers/share/vulkan").mkdir(parents=True)
    (tool.folder / "layers/share/vulkan/explicit_layer.d").symlink_to(LAYERS)
    guide = (ROOT / "docs/guides/programming.md").read_text()
    script = "set -e\n" + guide.split("set -e\nsudo apt-get")[1].split("```")[0].split("\n", 2)[2]
    env = tool.environment(DISPLAY=None, WAYLAND_DISPLAY=None, VK_ADD_LAYER_PATH=None)
    env["PATH"] = f"{tool.folder}/usr/bin:{env['PATH']}"

    def run_with(program):
        (tool.folder / "program").write_text(f"#!/bin/sh\n{program}\n")
        (tool.folder / "program").chmod(0o755)
        options = {"env": env, "cwd": tool.folder, "stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
        return subprocess.run(["sh", "-c", script], text=True, check=False, **options)

    done = run_with(f"exec {LOOP} ${{1:-0}}")
    assert done.returncode == 0 and done.stdout.count("vkscaleinfo: replaying") == 3, done
    assert "13 passed" in done.stdout and "Synchronisation was checked" in done.stdout
    # It tests nothing in the first command, or nothing in the loop.
    assert run_with("true").returncode == 3
    assert run_with(f'[ "$1" ] || exec {LOOP} 0').returncode == 3


def test_an_install_can_be_moved_and_uses_its_own_layer(tool):
    subprocess.run(["cmake", "--install", BUILD, "--prefix", tool.folder / "first"], check=True, capture_output=True)
    prefix = (tool.folder / "first").rename(tool.folder / "moved é")
    check_install(tool, prefix)
    shutil.rmtree(prefix / "lib")
    done = subprocess.run(
        [prefix / "bin/vkscaleinfo", "--replay", ROOT / "examples/stretch-only.json"],
        capture_output=True,
        text=True,
        check=False,
    )
    assert done.returncode == 2 and "needs the replay layer" in done.stderr


@pytest.mark.packages
def test_the_tarball(tool):
    shutil.unpack_archive(package("*-linux-*.tar.gz"), tool.folder / "unpacked")
    check_install(tool, next((tool.folder / "unpacked").iterdir()))


@pytest.mark.packages
def test_the_tarball_needs_no_window_library(tool):
    shutil.unpack_archive(package("*-linux-*.tar.gz"), tool.folder / "unpacked")
    (program,) = tool.folder.glob("unpacked/*/bin/vkscaleinfo")
    env = tool.environment(["swiftshader"], **without_libraries(*WINDOW_LIBRARIES))

    def run(*arguments):
        return subprocess.check_output([program, *arguments], env=env, cwd=tool.folder, text=True)

    run("-o", "report.json")
    report = json.loads(run("show", "report.json", "--json"))
    assert statuses(report) == {"headless": "probed"} and outcomes(report) == {"created"}
    assert {surfaces(report)[it]["reason_code"] for it in ("xcb", "xlib", "wayland")} == {"no_library"}
    assert "No changes" in run("diff", "report.json", "report.json")


@pytest.mark.packages
def test_the_deb(tool):
    deb = package("*.deb")
    need(shutil.which("lintian"), "lintian")
    lint = subprocess.run(
        ["lintian", "--allow-root", "--fail-on", "error", deb], capture_output=True, text=True, check=False
    )
    assert lint.returncode == 0, lint.stdout + lint.stderr
    depends = subprocess.check_output(["dpkg-deb", "--field", deb, "Depends"], text=True)
    recommends = subprocess.check_output(["dpkg-deb", "--field", deb, "Recommends"], text=True)
    assert "libvulkan1" in depends and not re.search("libx|wayland", depends)
    assert all(name in recommends for name in ("libx11-6", "libx11-xcb1", "libxcb1", "libwayland-client0"))
    subprocess.run(["dpkg-deb", "--extract", deb, tool.folder / "root"], check=True)
    check_install(tool, tool.folder / "root/usr")
    for binary in ("bin/vkscaleinfo", "lib/vkscaleinfo/vkscaleinfo_replay.so"):
        elf = subprocess.check_output(["readelf", "-W", "-d", "-l", "--dyn-syms", tool.folder / "root/usr" / binary])
        assert all(sign in elf for sign in (b"BIND_NOW", b"GNU_RELRO", b"__stack_chk_fail")), binary


@pytest.fixture
def wine(tool, own_xvfb):
    need(shutil.which("wine"), "Wine")
    zipfile.ZipFile(package("*-windows-*.zip")).extractall(tool.folder / "ünpacked")
    (program,) = tool.folder.glob("ünpacked/*/vkscaleinfo.exe")
    env = tool.environment(
        DISPLAY=own_xvfb().display,
        WAYLAND_DISPLAY=None,
        WINEPREFIX=str(tool.folder / "prefix"),
        WINEDEBUG="-all",
        WINEDLLOVERRIDES="mscoree,mshtml,winemenubuilder.exe=",
    )
    # Left to itself the server ends with each command, and now and then takes the next one with it.
    (tool.folder / "prefix").mkdir()
    subprocess.run(["wineserver", "-p60"], env=env, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL, check=True)

    def start(*arguments, errors=subprocess.DEVNULL, program=program, **more):
        # Into a file, since Wine's background programs would hold a pipe open.
        with open(tool.folder / "output", "w+", encoding="utf-8") as output:
            done = subprocess.run(
                ["wine", program, *arguments],
                env={**env, **more},
                cwd=tool.folder,
                stdin=subprocess.DEVNULL,
                stdout=output,
                stderr=errors,
                timeout=300,
                check=False,
            )
            output.seek(0)
            done.output = output.read()
        return done

    def run(*arguments, **more):
        done = start(*arguments, "--json", **more)
        assert done.returncode == 0
        report = json.loads(done.output)
        REPORT_SCHEMA.validate(report)
        return report

    def replay(*command, **more):
        recording = program.parent / "examples/full-scaling.json"
        return start("replay", recording, "--", *command, errors=subprocess.STDOUT, **more)

    run.registry = lambda *arguments: start(*arguments, program="reg").output
    run.replay = replay
    run.program = program
    yield run
    subprocess.run(["wineserver", "--kill"], env=env, timeout=60, check=False)


# One test, since making a Wine prefix takes longer than all the runs in it.
@pytest.mark.windows
def test_the_windows_build_under_wine(tool, wine):
    for binary in (wine.program, wine.program.parent / "replay/vkscaleinfo_replay.dll"):
        imports = re.findall(
            r"DLL Name: (\w+)", subprocess.check_output(["x86_64-w64-mingw32-objdump", "-p", binary], text=True)
        )
        assert imports and {name.lower() for name in imports} <= {
            "advapi32",
            "gdi32",
            "kernel32",
            "msvcrt",
            "shell32",
            "user32",
        }

    lock_timeout = ("/v", "ForegroundLockTimeout")
    wine.registry("add", r"HKCU\Control Panel\Desktop", *lock_timeout, "/t", "REG_DWORD", "/d", "200000", "/f")
    report = wine("-o", "ö日本.html")
    # Wine keeps a setting that was changed for the session here.
    changed = wine.registry("query", r"HKCU\Software\Wine\Temporary System Parameters", "/s", *lock_timeout)
    assert re.findall("0x[0-9a-f]+", changed) == [hex(200000)]
    assert statuses(report) == {"win32": "probed"} and outcomes(report) == {"created"} and report["findings"] == []
    assert "Wine" in report["system"]["os"] and (tool.folder / "ö日本.html").exists()

    recorded = example(kinds=["xcb"], modes=["fifo"])
    crashing, aborting, hanging = "xcb/fifo/stretch/min/max", "xcb/fifo/stretch/max/min", "xcb/fifo/one_to_one/min/min"
    cells(recorded)[crashing]["outcome"] = "crashed"
    cells(recorded)[aborting].update(outcome="crashed", signal="SIGABRT")
    cells(recorded)[hanging]["outcome"] = "timed_out"
    report = wine("--replay", tool.save(recorded, "é日本.json").name, "--timeout", "4")
    assert surfaces(report)["xcb"]["replayed_on"] == "win32" and report["summary"]["created"] == 37
    assert findings(report) == {("driver-crash", crashing), ("driver-crash", aborting), ("driver-hang", hanging)}
    assert [cells(report)[name]["signal"] for name in (crashing, aborting)] == ["EXCEPTION_ACCESS_VIOLATION", "SIGABRT"]

    report = wine(
        "--replay",
        wine.program.parent / "examples/gravity-ignored.json",
        "--picture",
        "--case",
        "metal/fifo/aspect_ratio_stretch/min/min,metal/fifo/stretch/min/min",
    )
    assert [it["picture"]["verdict"] for it in cells(report).values()] == ["mismatch", "match"]

    report = wine("--lifecycle", "--case", "win32/fifo")
    assert {it["outcome"] for it in scenarios(report).values()} == {"passed"}
    recorded = example(kinds=["xcb"], modes=["fifo"])
    growing = {
        "gravity_x": "none",
        "gravity_y": "none",
        "variant": "recreate",
        "outcome": "failed",
        "symptom": "growth",
    }
    leak = {"kib": 1024, "handles": 0}
    surfaces(recorded)["xcb"]["present_modes"][0]["lifecycle"] = [{**growing, "scaling": "stretch", "growth": leak}]
    report = wine("--replay", tool.save(recorded).name, "--lifecycle")
    assert [it["growth"] for it in scenarios(report).values() if it["outcome"] != "passed"] == [leak]
    assert scenarios(report)["xcb/fifo/none/none/none/recreate"]["note"] == "open handles could not be measured"

    cloaking = wine.program.with_name("dwmapi.dll")
    source = ROOT / "tests/helpers/win32_cloaking.cpp"
    subprocess.run(["x86_64-w64-mingw32-g++-posix", "-shared", "-static", "-o", cloaking, source], check=True)
    report = wine("--lifecycle", "--case", "win32/fifo", WINEDLLOVERRIDES="mscoree,mshtml=;dwmapi=n")
    assert {it["reason_code"] for it in scenarios(report).values()} == {"window_hidden"}
    cloaking.unlink()

    # Wine's loader runs no layers.
    done = wine.replay("cmd", "/c", "echo ran")
    assert done.returncode == 2 and "does not run the replay layer" in done.output and "ran" not in done.output.split()
    # Without a driver nothing can be passed off as the recorded one, so the command runs.
    done = wine.replay("cmd", "/c", "echo %VKSCALEINFO_RECORDING% a\\ b& exit 42", VK_DRIVER_FILES="/nonexistent.json")
    assert done.returncode == 42 and re.search(r"^\d a\\ b$", done.output, re.MULTILINE)
    assert wine.replay("no-such-program", VK_DRIVER_FILES="/nonexistent.json").returncode == 127
