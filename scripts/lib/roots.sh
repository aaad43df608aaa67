# shellcheck shell=bash
# Clean Debian systems under build/, for checks that must not lean on this machine's packages.

# make_root SUITE FOLDER
make_root() {
    [[ -e $2/.ready ]] || bootstrap "$@"
    # debootstrap leaves its package lists without looking at their expiry, and apt would install from them.
    in_root "$2" 'apt-get update -qq' || die "apt refuses the package lists of Debian $1"
}

bootstrap() {
    need_packages debootstrap
    refresh_lists_if_missing
    local mirror
    mirror=$(debian_mirror)
    [[ -n $mirror ]] || die "this needs a Debian machine, whose apt names the mirror to use"
    say "installing Debian $1 into $2"
    quietly as_root debootstrap --variant=minbase "$1" "$2" "$mirror"
    as_root touch "$2/.ready"
}

# in_root FOLDER SCRIPT: its mounts and processes are in namespaces of their own, and end with it.
in_root() {
    # shellcheck disable=SC2016 # expanded by the inner shell
    as_root unshare --mount --pid --fork --kill-child sh -ec '
        mount --rbind "$1" "$1"
        mount -t proc proc "$1/proc"
        mount --rbind /dev "$1/dev"
        cp /etc/resolv.conf /etc/hosts "$1/etc/"
        exec chroot "$1" env -i PATH=/usr/sbin:/usr/bin HOME=/root LANG=C.UTF-8 DEBIAN_FRONTEND=noninteractive \
            bash -euo pipefail -c "$2
            exit"' sh "$1" "$2"
}
