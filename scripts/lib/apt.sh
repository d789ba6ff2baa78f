# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2154
#
# Unpacking Debian packages without installing them, and without root.

apt_options=()

# Switch to a fresh package index in the cache; the system's is root's to update.
refresh_index()
{
	say "updating the package index"
	mkdir -p "$cache/apt/partial"
	apt_options=(-o "Dir::State::Lists=$cache/apt" -o "Dir::Cache=$cache/apt"
		-o "APT::Sandbox::User=$(id -un)")
	locked "$cache/apt.lock" apt-get -qq "${apt_options[@]}" update >&2
}

# dependency PACKAGE PATTERN: what PACKAGE depends on that matches PATTERN.
dependency()
{
	apt-cache "${apt_options[@]}" depends "$1" 2>/dev/null |
		awk -v pattern="$2" '$1 ~ /Depends:/ && $2 ~ pattern && !n++ { print $2 }
			END { exit !n }'
}

# download PACKAGE...: into the current folder.
download()
{
	say "fetching $*"
	apt-get -qq "${apt_options[@]}" -o "APT::Sandbox::User=$(id -un)" download "$@" >&2
}

# fetch COMMAND...: if a download fails, the index is missing or old; try once more.
fetch()
{
	"$@" && return
	refresh_index
	"$@" || die "the download failed: apt needs Debian 12's main and security archives"
}

# unpack_source MEMBER...: of the archive of Linux 6.12, into the current folder.
unpack_source()
{
	fetch download linux-source-6.12
	dpkg-deb --fsys-tarfile linux-source-6.12_*.deb |
		tar -xO ./usr/src/linux-source-6.12.tar.xz | xz -dT0 |
		tar -x --no-same-owner --strip-components=1 "$@"
	rm linux-source-6.12_*.deb
}
