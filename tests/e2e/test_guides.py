"""The programming guide's code, compiled as it stands and run under the replays that the guide names."""

import re
import shlex
import subprocess

from support import ROOT, example

GUIDE = (ROOT / "docs/guides/programming.md").read_text()


def test_the_code_scales_where_it_can_and_falls_back_where_it_cannot(tool):
    (tool.folder / "guide.cpp").write_text("\n".join(re.findall(r"```cpp\n(.*?)```", GUIDE, re.DOTALL)))
    rest = [ROOT / f"tests/program/{name}.cpp" for name in ("guide_program", "tutorial_window")]
    flags = ["-std=c++20", "-Wall", "-Werror", "-lvulkan", "-lxcb", "-lglfw"]
    subprocess.run(["g++", "guide.cpp", *rest, "-o", "program", *flags], cwd=tool.folder, check=True)

    commands = re.findall(r"^vkscaleinfo (replay \S+ --fail-on error -- ./program 100) +# (.*)", GUIDE, re.MULTILINE)
    assert len(commands) == 3
    for command, promise in commands:
        first, *others = shlex.split(command)
        assert tool.run(first, "--validate", *others).stdout.split() == [promise.split()[-1]] * 2

    only_khr = example()
    only_khr["devices"][0]["extensions"] = ["VK_KHR_swapchain", "VK_KHR_swapchain_maintenance1"]
    for driver, path in ((tool.save(only_khr), "scaled"), ("one-to-one-min-gravity", "fallback")):
        assert tool.run("replay", driver, "--fail-on", "error", "--", "./program").stdout.split() == [path] * 2
