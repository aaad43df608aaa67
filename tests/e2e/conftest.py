"""Display servers. Each is started for the tests and stopped by its process id."""

import contextlib
import os
import re
import shutil
import signal
import subprocess
import tempfile
from pathlib import Path

import pytest
from Xlib import X
from Xlib.display import Display

from support import LAYERS, REPLAY, SANITIZER_LOG, VALIDATION, Tool, need, wait_until


@contextlib.contextmanager
def running(command, **options):
    need(shutil.which(command[0]), command[0])
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL, **options)
    try:
        yield process
    finally:
        process.send_signal(signal.SIGCONT)  # in case a test stopped it
        process.terminate()
        process.wait()


@contextlib.contextmanager
def xvfb(*arguments, depth=24):
    reading, writing = os.pipe()
    command = ["Xvfb", "-displayfd", str(writing), "-noreset", "-nolisten", "tcp", "-screen", "0"]
    with running([*command, f"1280x1024x{depth}", *arguments], pass_fds=[writing]) as process, open(reading) as pipe:
        os.close(writing)
        process.display = ":" + pipe.readline().strip()
        yield process


@contextlib.contextmanager
def weston(xwayland=False, idle_seconds=0):
    # Short, since a socket's path is limited to about 100 bytes.
    with tempfile.TemporaryDirectory(prefix="vksi") as folder:
        log = Path(folder) / "log"
        command = [
            "weston",
            "--backend=headless-backend.so",
            "--use-pixman",
            "--no-config",
            f"--idle-time={idle_seconds}",
            "--width=1280",
            "--height=1024",
            "--socket=wayland",
            f"--log={log}",
        ] + ["--xwayland"] * xwayland
        with running(command, env={"PATH": os.environ["PATH"], "XDG_RUNTIME_DIR": folder}) as process:
            wait_until((Path(folder) / "wayland").exists)
            process.variables = {"XDG_RUNTIME_DIR": folder, "WAYLAND_DISPLAY": "wayland"}
            if xwayland:
                wait_until(lambda: re.search(r"listening on display :\d+\n", log.read_text()))
                process.display = re.search(r"listening on display (:\d+)", log.read_text()).group(1)
            yield process


@pytest.fixture(scope="session")
def displays():
    with xvfb() as x_server, weston() as compositor:
        yield {"DISPLAY": x_server.display, **compositor.variables}


@pytest.fixture(scope="session")
def chosen_layers(tmp_path_factory):
    """The variables under which the loader finds, of all the layers that are installed, only those that tests use."""
    folder = tmp_path_factory.mktemp("share")
    implicit = folder / "vulkan/implicit_layer.d"
    implicit.mkdir(parents=True)
    for pattern in ("VkLayer_MESA_device_select*.json", "MangoHud*.json"):
        for manifest in Path("/usr/share/vulkan/implicit_layer.d").glob(pattern):
            shutil.copy(manifest, implicit)
    return {"XDG_DATA_DIRS": str(folder), "XDG_CONFIG_DIRS": str(folder)}


@pytest.fixture
def tool(request, chosen_layers, tmp_path):
    yield Tool(tmp_path, lambda: request.getfixturevalue("displays"), **chosen_layers)
    # A worker that a sanitizer ends would otherwise pass for a driver's crash.
    assert [log.read_text() for log in tmp_path.glob(f"{SANITIZER_LOG}*")] == []


@pytest.fixture(params=["above", "below"])
def validated(request):
    """The variables that put the validation layer on one side of the replay layer."""
    need(any(LAYERS.glob("*validation.json")), "a current validation layer")
    return {"VK_INSTANCE_LAYERS": VALIDATION if request.param == "above" else f"{REPLAY}:{VALIDATION}"}


@pytest.fixture
def own_xvfb():
    """Starts X servers that a test may disturb."""
    with contextlib.ExitStack() as stack:
        yield lambda *arguments, **options: stack.enter_context(xvfb(*arguments, **options))


@pytest.fixture
def own_weston(displays):  # after Xvfb, which makes the folder for X sockets
    with contextlib.ExitStack() as stack:
        yield lambda **options: stack.enter_context(weston(**options))


@pytest.fixture
def sway():
    """The variables that lead to a compositor which, unlike Debian's Weston, has the idle-inhibit protocol."""
    with tempfile.TemporaryDirectory(prefix="vksi") as folder:
        # It does not run as root.
        user = {"user": "nobody", "group": "nogroup"} if os.geteuid() == 0 else {}
        if user:
            shutil.chown(folder, **user)
        (Path(folder) / "config").write_text("xwayland disable\n")
        env = {"PATH": os.environ["PATH"], "XDG_RUNTIME_DIR": folder, "SWAYSOCK": f"{folder}/ipc"}
        headless = {"WLR_BACKENDS": "headless", "WLR_RENDERER": "pixman"}
        with running(["sway", "--unsupported-gpu", "--config", f"{folder}/config"], env={**env, **headless}, **user):
            wait_until(lambda: all((Path(folder) / it).exists() for it in ("wayland-1", "ipc")))
            yield {**env, "WAYLAND_DISPLAY": "wayland-1"}


@pytest.fixture
def desktop(own_xvfb, tmp_path):
    """Starts an X server with the named window manager, and returns a connection to it."""
    (tmp_path / "i3.conf").write_text(
        f'# i3 config file (v4)\nfont fixed\nipc-socket {tmp_path}/ipc\nfor_window [class=".*"] floating disable\n'
    )
    (tmp_path / "twmrc").write_text("")  # so that windows are placed by hand, as twm does by default
    options = {"openbox": [], "twm": ["-f", tmp_path / "twmrc"], "i3": ["-c", tmp_path / "i3.conf"]}

    def start(manager):
        server = own_xvfb()
        name = server.display
        # openbox goes to its home folder, where it must not pass for a process that the tool has left.
        home = tmp_path / "home"
        home.mkdir(exist_ok=True)
        env = {"PATH": os.environ["PATH"], "HOME": str(home), "XDG_RUNTIME_DIR": str(tmp_path), "DISPLAY": name}
        process = stack.enter_context(running([manager, *options[manager]], env=env))
        stack.callback(process.kill)  # twm can hang in its own signal handler
        display = Display(name)
        display.server = server
        root = display.screen().root
        wait_until(lambda: root.get_attributes().all_event_masks & X.SubstructureRedirectMask)
        return display

    with contextlib.ExitStack() as stack:
        yield start
