# shellcheck shell=bash
# Starts display servers that need no screen. common.sh stops them on exit.

# Out of reach of Ctrl-C, so that the tool can still finish its report, but never outliving this script.
detached=(setsid setpriv --pdeathsig TERM)

# wait_for PID WHAT LOG COMMAND...: polls until COMMAND succeeds.
wait_for() {
    local pid=$1 what=$2 log=$3 deadline=$((SECONDS + 30))
    shift 3
    until "$@"; do
        if ! kill -0 "$pid" 2>/dev/null || ((SECONDS > deadline)); then
            die "$what did not start:"$'\n'"$(cat "$log")"
        fi
        sleep 0.05
    done
}

start_xvfb() {
    need_packages xvfb
    local folder
    make_scratch folder
    # Without -noreset the server restarts after each client, which is slow and drops connections.
    local options=(-screen 0 1280x1024x24 -noreset -nolisten tcp)
    # Setting up GLX loads NVIDIA's EGL libraries, if they are installed, and that can crash the server.
    ! compgen -G '/usr/share/glvnd/egl_vendor.d/*nvidia*' >/dev/null || options+=(-extension GLX)
    "${detached[@]}" Xvfb -displayfd 3 "${options[@]}" \
        3>"$folder/display" >"$folder/log" 2>&1 &
    started_pids+=($!)
    wait_for $! Xvfb "$folder/log" test -s "$folder/display"
    DISPLAY=:$(<"$folder/display")
    export DISPLAY
}

start_weston() {
    need_packages weston
    local folder
    make_scratch folder
    export XDG_RUNTIME_DIR=$folder WAYLAND_DISPLAY=wayland-vkscaleinfo
    "${detached[@]}" weston --backend=headless-backend.so --use-pixman --no-config --idle-time=0 \
        --socket="$WAYLAND_DISPLAY" >"$folder/log" 2>&1 &
    started_pids+=($!)
    wait_for $! Weston "$folder/log" test -S "$folder/$WAYLAND_DISPLAY"
}
