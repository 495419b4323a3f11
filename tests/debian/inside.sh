#!/bin/sh
# The work of run.sh, which gives it namespaces to mount in. The new system is Debian's smallest,
# with make and sudo. An ordinary user runs the commands, with nothing of this environment.
#
#     inside.sh SUITE MIRROR FOLDER
set -eu
umask 022
PATH=/usr/sbin:/usr/bin:/sbin:/bin
suite=$1 mirror=$2 root=$3/root log=$3/log
clone=/home/reader/remi

# debootstrap takes a proxy from the environment, and apt from its settings. Each gets the other's.
share_proxies() {
    eval "$(apt-config shell http_proxy Acquire::http::Proxy https_proxy Acquire::https::Proxy)"
    export http_proxy https_proxy
}

make_root() {
    echo "Making a new Debian $suite."
    mkdir "$root"
    mount --bind "$root" "$root"
    mount -o remount,bind,dev,exec,suid "$root"
    # Nothing here need survive a crash, and dpkg is much faster if it does not sync.
    mkdir -p "$root/etc/dpkg/dpkg.cfg.d"
    echo force-unsafe-io >"$root/etc/dpkg/dpkg.cfg.d/unsafe-io"
    debootstrap --variant=minbase --include=make,sudo "$suite" "$root" "$mirror" >"$log" 2>&1 ||
        { tail "$log" >&2 && exit 1; }
    mount -t proc proc "$root/proc"
    mount -t devpts -o newinstance,ptmxmode=666 devpts "$root/dev/pts"
    mount -t tmpfs tmpfs "$root/dev/shm"
    # A package must not start its service.
    printf '#!/bin/sh\nexit 101\n' >"$root/usr/sbin/policy-rc.d"
    chmod +x "$root/usr/sbin/policy-rc.d"
}

# What apt needs to reach the mirror from this machine: names, certificates, proxies and checks.
carry_over_network() {
    { cat /etc/hosts && echo "127.0.1.1 $(uname -n)"; } >"$root/etc/hosts"
    case $mirror in https:*) cp /etc/ssl/certs/ca-certificates.crt "$root/etc/ssl/certs" ;; esac
    {
        apt-config dump --no-empty Acquire::http Acquire::https Acquire::ForceIPv4 \
            Acquire::Retries Acquire::Check-Date Acquire::Check-Valid-Until
        [ -z "${http_proxy:-}" ] || echo "Acquire::http::Proxy \"$http_proxy\";"
        [ -z "${https_proxy:-}" ] || echo "Acquire::https::Proxy \"$https_proxy\";"
    } >"$root/etc/apt/apt.conf.d/90host"
}

add_reader() {
    chroot "$root" useradd --create-home reader
    echo 'reader ALL=(ALL) NOPASSWD: ALL' >"$root/etc/sudoers.d/reader"
    git clone --quiet --no-local . "$root$clone"
    chroot "$root" chown -R reader: "$clone"
}

# Not by chroot, inside which Linux refuses the user namespaces that some tests make.
enter_root() {
    cd "$root"
    pivot_root . mnt
    hash -r
    umount --lazy /mnt
    cd "$clone"
}

as_reader() {
    echo "On Debian $suite: $*"
    env -i HOME=/home/reader PATH=/usr/local/bin:/usr/bin:/bin LANG=C.UTF-8 \
        setpriv --reuid=reader --regid=reader --init-groups "$@" </dev/null
}

share_proxies
make_root
carry_over_network
add_reader
enter_root
as_reader make demo
as_reader make test
