"""The tables that are generated from vk.xml, against the registry and the headers that this machine has."""

import re
import subprocess
from pathlib import Path

from support import ROOT, need

TABLES = (ROOT / "src/base/vulkan/registry_tables.cpp").read_text()
REGISTRY = Path("/usr/share/vulkan/registry/vk.xml")
HEADER = Path("/usr/include/vulkan/vulkan_core.h")


def names_and_values(tables):
    return set(re.findall(r'\{(-?\d+), "(VK_\w+)"', tables))


def test_the_tables_hold_every_name_that_the_installed_registry_has():
    need(REGISTRY.exists(), "Vulkan's registry")
    generated = subprocess.check_output([ROOT / "scripts/generate-vulkan-tables", REGISTRY], text=True)
    assert ("109", "VK_FORMAT_R32G32B32A32_SFLOAT") in names_and_values(generated)
    assert {value for value, _ in names_and_values(generated)} <= {value for value, _ in names_and_values(TABLES)}


def presenting_extensions(tables):
    return set(re.findall(r'"(VK_\w+)"', tables.split("presenting_extensions")[1].split("};")[0]))


def test_they_hold_every_presenting_extension_that_it_has():
    # A unit test holds the tables' list against the replay layer's.
    need(REGISTRY.exists(), "Vulkan's registry")
    generated = subprocess.check_output([ROOT / "scripts/generate-vulkan-tables", REGISTRY], text=True)
    assert "VK_KHR_present_wait" in presenting_extensions(generated) <= presenting_extensions(TABLES)


def test_every_value_and_size_is_the_one_that_the_compiler_finds_in_the_headers():
    need(HEADER.exists(), "Vulkan's headers")
    declared = set(re.findall(r"\w+", HEADER.read_text()))
    checks = [f"{name} == {value}" for value, name in names_and_values(TABLES) if name in declared]
    checks += [
        f"sizeof({name}) == (sizeof(void*) == 8 ? {size_64} : {size_32_x86})"
        for name, size_64, size_32_x86 in re.findall(r'"(Vk\w+)", (\d+), \d+, (\d+)', TABLES)
        if name in declared
    ]
    assert len(checks) > 500
    source = "#define VK_ENABLE_BETA_EXTENSIONS\n#include <vulkan/vulkan_core.h>\n"
    source += "".join(f"static_assert({check});\n" for check in checks)
    done = subprocess.run(["g++", "-fsyntax-only", "-xc++", "-"], input=source, text=True, capture_output=True)
    assert done.stderr == ""
