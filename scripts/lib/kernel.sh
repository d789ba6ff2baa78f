# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2034,SC2154
#
# The kernels in the cache.  Wherever one came from, its folder holds:
#
#   image         what QEMU boots
#   build         what modules are built against
#   lib/modules/  its modules, indexed
#   early/        those that the guest needs to mount its root, in load order
#   release       what uname -r says; written last, so it marks a whole folder

EARLY_MODULES=(virtio_pci virtio_blk virtio_console 9pnet_virtio 9p overlay)
stock_kernels=(6.1 6.12 latest)

default_kernel()
{
	if [ "$family" = debian ]; then
		echo 6.12
	else
		uname -r
	fi
}

# debian_kernel NAME: succeeds for one of Debian's, such as 6.1 or latest-arm64, and
# sets $version, $flavour and $kernel_dir.
debian_kernel()
{
	[[ $1 =~ ^(6\.1|6\.12|latest)(-(x86_64|arm64|arm64-16k))?$ ]] || return
	version=${BASH_REMATCH[1]}
	flavour=${BASH_REMATCH[3]:-$host_arch}
	kernel_dir=$cache/$version
	[ "$flavour" = "$host_arch" ] || kernel_dir+=-$flavour
}

# release_of KDIR
release_of()
{
	local header=$1/include/generated/utsrelease.h

	[ -r "$header" ] || die "$1 holds neither a built kernel nor its headers"
	cut -d'"' -f2 "$header"
}

# arch_of KDIR
arch_of()
{
	case $(grep -xE 'CONFIG_(X86_64|ARM64)=y' "$1/.config") in
	*X86_64*) echo x86_64 ;;
	*ARM64*) echo arm64 ;;
	*) die "the kernel in $1 is for neither x86-64 nor arm64" ;;
	esac
}

# cross_prefix ARCH: what goes before gcc, strip and the like.
cross_prefix()
{
	[ "$1" = "$host_arch" ] || echo "$(gnu_arch "$1")-linux-gnu-"
}

# kernel_make KDIR ARGUMENT...
kernel_make()
{
	local arch

	arch=$(arch_of "$1")
	[ "$arch" = "$host_arch" ] || set -- "$@" "ARCH=$arch" "CROSS_COMPILE=$(cross_prefix "$arch")"
	# Unless the arguments turn BTF on, it does not matter which pahole built the kernel.
	MAKEFLAGS='' make -s CONFIG_DEBUG_INFO_BTF_MODULES= PAHOLE_VERSION=0 CONFIG_PAHOLE_VERSION=0 \
		-C "$@" >&2
}

# btf_variables KDIR: for kernel_make, if a module for it can take policies in BPF.
btf_variables()
{
	local version

	version=$(pahole --version 2>/dev/null | tr -dc 0-9) && [ -e "$1/vmlinux" ] &&
		grep -qx CONFIG_DEBUG_INFO_BTF_MODULES=y "$1/.config" &&
		printf '%s\n' 6.11 "$(release_of "$1")" | sort -CV || return 0
	echo CONFIG_DEBUG_INFO_BTF_MODULES=y {,CONFIG_}PAHOLE_VERSION="$version"
}

# slice FILE OFFSET LENGTH
slice()
{
	dd if="$1" bs=1M iflag=skip_bytes,count_bytes status=none skip="$2" count="$3"
}

# unwrap_image FILE: QEMU cannot start a kernel inside an EFI decompressor, whose header
# has "zimg", the place of the payload, and at byte 24 the name of its compression.
unwrap_image()
{
	local offset length tool

	if [ "$(slice "$1" 4 4 | tr -d '\0')" != zimg ]; then
		cat "$1"
		return
	fi
	read -r offset length < <(od -An -tu4 -j8 -N8 "$1")
	tool=$(slice "$1" 24 8 | tr -d '\0')
	case $tool in
	gzip | zstd*) slice "$1" "$offset" "$length" | "${tool:0:4}" -dc ;;
	*) die "$1 is compressed with '$tool', not with gzip or zstd" ;;
	esac
}

# index_modules FOLDER
index_modules()
{
	local release

	release=$(release_of "$1/build")
	ln -sfnr "$1/build" "$1/lib/modules/$release/build"
	depmod -b "$1" "$release"
}

# finish_kernel FOLDER: given image, build and lib/modules/, add the rest.
finish_kernel()
{
	local dir=$1 release modules file name n=10

	release=$(release_of "$dir/build")
	modules=$(modprobe -C /dev/null -d "$dir" -S "$release" -a --show-depends \
		"${EARLY_MODULES[@]}") ||
		die "$release lacks one of ${EARLY_MODULES[*]}, which the VM needs"

	mkdir "$dir/early"
	while read -r file; do
		name=${file##*/}
		case $file in
		*.xz) xz -dc "$file" ;;
		*.zst) zstd -dc "$file" ;;
		*.gz) gzip -dc "$file" ;;
		*) cat "$file" ;;
		esac >"$dir/early/$((n++))-${name%.ko*}.ko"
	done < <(sed -n 's/^insmod //p' <<<"$modules" | awk '!seen[$0]++')
	echo "$release" >"$dir/release"
}

# first_file PATH...: the first that exists.
first_file()
{
	local path

	for path; do
		[ ! -f "$path" ] || { echo "$path"; return; }
	done
	false
}

# adopt_build KDIR IMAGE FOLDER: describe the kernel built in KDIR, unless done.
adopt_build()
{
	local kdir=$1 image=$2 dir=$3 release

	[ "$dir/release" -nt "$image" ] && [ "$dir/release" -nt "$kdir/modules.order" ] && return

	release=$(release_of "$kdir")
	rm -rf "$dir"
	mkdir -p "$dir/lib/modules/$release"
	ln -s "$kdir" "$dir/build"
	ln -s "$image" "$dir/image"
	kernel_make "$kdir" modules_install INSTALL_MOD_PATH="$dir" INSTALL_MOD_STRIP=1 DEPMOD=true
	index_modules "$dir"
	finish_kernel "$dir"
}

# adopt_installed RELEASE FOLDER: describe a kernel that this machine has, unless done.
adopt_installed()
{
	local modules=$system/lib/modules/$1 dir=$2 image

	image=$(first_file "$modules/vmlinuz" "$system/boot/"{vmlinuz,Image}"-$1") ||
		die "the image of $1 is neither $modules/vmlinuz nor $system/boot/vmlinuz-$1"
	[ "$dir/release" -nt "$image" ] && [ "$dir/release" -nt "$modules/modules.dep" ] && return

	rm -rf "$dir"
	mkdir -p "$dir/lib/modules"
	ln -s "$modules" "$dir/lib/modules/$1"
	ln -s "$modules/build" "$dir/build"
	if [ ! -r "$image" ]; then
		say "only root may read $image, so it is copied through sudo"
		as_root cat "$image" >"$dir/vmlinuz"
		image=$dir/vmlinuz
	fi
	unwrap_image "$image" >"$dir/image"
	finish_kernel "$dir"
}

is_installed_kernel()
{
	[[ $1 != */* && $1 = [0-9]* && -d $system/lib/modules/$1 ]]
}

# find_headers KERNEL: set $kdir to what its modules are built against.
find_headers()
{
	local version flavour

	[ "$1" != default ] || set -- "$(default_kernel)"
	if debian_kernel "$1"; then
		[ -e "$kernel_dir/release" ] || "$root/scripts/setup" "$1"
		kdir=$kernel_dir/build
	elif [ "$1" = debug ]; then
		"$root/scripts/debug-kernel"
		kdir=$cache/debug/obj
	elif is_installed_kernel "$1"; then
		kdir=$system/lib/modules/$1/build
		[ -d "$kdir" ] || die "the headers of $1 are not installed: there is no $kdir"
	else
		kdir=$1
		[ -d "$kdir" ] || die "kernel '$1' is not 6.1, 6.12, latest, debug," \
			"an installed release or a folder"
	fi
	kdir=$(realpath "$kdir")
}

# kernel_arch KERNEL: fetches none of Debian's.
kernel_arch()
{
	local version flavour kernel_dir kdir

	[ "$1" != default ] || set -- "$(default_kernel)"
	if debian_kernel "$1"; then
		echo "${flavour%-16k}"
	else
		find_headers "$1"
		arch_of "$kdir"
	fi
}

# find_kernel KERNEL: set $kernel_dir and $kdir, filling the former first if need be.
find_kernel()
{
	local version flavour image

	[ "$1" != default ] || set -- "$(default_kernel)"
	find_headers "$1"
	if debian_kernel "$1"; then
		return
	elif is_installed_kernel "$1"; then
		kernel_dir=$cache/built/$1
		locked "$kernel_dir.lock" adopt_installed "$1" "$kernel_dir"
	else
		image=$(first_file "$kdir"/arch/{x86/boot/bzImage,arm64/boot/Image}) ||
			die "kernel '$1' has neither arch/x86/boot/bzImage nor arch/arm64/boot/Image"
		kernel_dir=$cache/built/$(cksum <<<"$kdir" | cut -d' ' -f1)
		locked "$kernel_dir.lock" adopt_build "$kdir" "$image" "$kernel_dir"
	fi
}
