# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2154
#
# The kernels in the cache.  Wherever one came from, its folder holds:
#
#   image         what QEMU boots
#   build         what modules are built against
#   lib/modules/  its modules, indexed
#   early/        those that the guest needs to mount its root, in load order
#   release       what uname -r says; written last, so it marks a whole folder

EARLY_MODULES=(virtio_pci virtio_blk virtio_console 9pnet_virtio 9p overlay)

# release_of KDIR
release_of()
{
	local header=$1/include/generated/utsrelease.h

	[ -r "$header" ] || die "$1 holds neither a built kernel nor its headers"
	cut -d'"' -f2 "$header"
}

# finish_kernel FOLDER: given image, build and lib/modules/, add the rest.
finish_kernel()
{
	local dir=$1 release modules file name n=10

	release=$(release_of "$dir/build")
	ln -sfn ../../../build "$dir/lib/modules/$release/build"
	depmod -b "$dir" "$release"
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

# adopt_kernel KDIR FOLDER: describe the kernel built in KDIR, unless done.
adopt_kernel()
{
	local kdir=$1 dir=$2 release

	[ "$dir/release" -nt "$kdir/arch/x86/boot/bzImage" ] &&
		[ "$dir/release" -nt "$kdir/modules.order" ] && return

	release=$(release_of "$kdir")
	rm -rf "$dir"
	mkdir -p "$dir/lib/modules/$release"
	ln -s "$kdir" "$dir/build"
	ln -s "$kdir/arch/x86/boot/bzImage" "$dir/image"
	MAKEFLAGS='' make -s -C "$kdir" modules_install INSTALL_MOD_PATH="$dir" \
		INSTALL_MOD_STRIP=1 DEPMOD=true >&2
	finish_kernel "$dir"
}

# find_kernel 6.1|6.12|debug|KDIR: set $kernel_dir, filling it first if need be.
find_kernel()
{
	local kdir

	case $1 in
	6.1 | 6.12)
		kernel_dir=$cache/$1
		[ -e "$kernel_dir/release" ] || "$root/scripts/setup" "$1"
		return
		;;
	debug)
		"$root/scripts/debug-kernel"
		kdir=$cache/debug/obj
		;;
	*)
		[ -r "$1/arch/x86/boot/bzImage" ] ||
			die "kernel '$1' is not 6.1, 6.12, debug or a folder with arch/x86/boot/bzImage"
		kdir=$(realpath "$1")
		;;
	esac
	kernel_dir=$cache/built/$(cksum <<<"$kdir" | cut -d' ' -f1)
	locked "$kernel_dir.lock" adopt_kernel "$kdir" "$kernel_dir"
}
