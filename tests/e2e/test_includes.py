"""The check that holds the source's includes to one direction."""

import subprocess

import pytest

from support import ROOT


@pytest.mark.parametrize(
    "source, included, allowed",
    [
        ("probe/a.cpp", '"probe/b.hpp"', True),
        ("probe/a.cpp", '"window/b.hpp"', True),
        ("probe/a.cpp", "<vulkan/vulkan_core.h>", True),
        ("layer/a.cpp", '"report/b.hpp"', True),
        ("window/a.hpp", '"probe/b.hpp"', False),
        ("window/a.hpp", "<probe/b.hpp>", False),
        ("window/a.hpp", '"../probe/b.hpp"', False),
        ("window/a.hpp", '"render/b.hpp"', False),
        ("probe/a.cpp", '"assess/b.hpp"', False),
        ("assess/a.cpp", '"report/attempt.hpp"', True),
        ("render/a.cpp", '"report/attempt.hpp"', False),
        ("cli/a.cpp", '"layer/b.hpp"', False),
        ("layer/a.cpp", '"spec/b.hpp"', False),
        ("unlisted/a.cpp", '"base/b.hpp"', False),
    ],
)
def test_a_folder_includes_only_what_is_below_it(tmp_path, source, included, allowed):
    for folder in ("probe", source.split("/")[0]):
        (tmp_path / folder).mkdir(exist_ok=True)
    (tmp_path / source).write_text(f"#include <string>\n#include {included}\n")
    done = subprocess.run([ROOT / "scripts/check-includes", tmp_path], capture_output=True, text=True)
    assert (done.returncode, f"{source}:2: " in done.stderr) == ((0, False) if allowed else (1, True))
