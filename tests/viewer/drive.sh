# shellcheck shell=bash
# What a test needs to work the viewer's window, on a display of its own.

open_viewer() {
    Xvfb -displayfd 3 -screen 0 1400x900x24 -nolisten tcp -noreset 3>display 2>/dev/null &
    server=$!
    trap 'kill "$server" "${viewer:-}" 2>/dev/null || true' EXIT
    await_file display
    DISPLAY=:$(cat display)
    export DISPLAY SDL_RENDER_DRIVER=software SDL_FRAMEBUFFER_ACCELERATION=0
    unset WAYLAND_DISPLAY GDK_SCALE QT_SCALE_FACTOR
    vitalrig view "$@" >viewer.out 2>viewer.err &
    viewer=$!
    until window=$(xdotool search --name ' - vitalrig$'); do
        kill -0 "$viewer" || exit
        sleep 0.05
    done
    xdotool windowfocus --sync "$window"
}

# Leaves its exit status in the file `status`.
close_viewer() {
    local status=0
    key ctrl+q
    wait "$viewer" || status=$?
    echo "$status" >status
}

await_file() {
    until [[ -s $1 ]]; do sleep 0.05; done
}

key() {
    xdotool key "$@"
}

type_text() {
    xdotool type "$1"
}

# click X Y [BUTTON]; the wheel is buttons 4 and 5.
click() {
    xdotool mousemove --window "$window" "$1" "$2" click "${3:-1}"
}

drag() {
    xdotool mousemove --window "$window" "$1" "$2" mousedown 1 \
        mousemove --window "$window" "$3" "$4" mouseup 1
}

# Prints what Ctrl+C gives. Events are handled in order, so all before it have been.
readout() {
    local before
    before=$(grep -c '^$' viewer.out || true)
    key ctrl+c
    until (($(grep -c '^$' viewer.out) > before)); do
        kill -0 "$viewer" || exit
        sleep 0.02
    done
    awk -v RS= '{ last = $0 } END { print last }' viewer.out
}

# Prints the first readout that matches, once the viewer has come to rest.
await_readout() {
    until readout >readout.txt && grep -q "$1" readout.txt && ! grep -q ^running readout.txt; do
        sleep 0.05
    done
    cat readout.txt
}

# await STATE...: until the viewer is in one of them.
await() {
    local IFS='|'
    until readout >readout.txt && grep -Eq "^($*) at" readout.txt; do sleep 0.05; done
}
