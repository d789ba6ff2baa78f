# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2154
#
# The QEMU side of scripts/vm, whose settings it reads.
#
# The guest writes the command's output, its status and the kernel's log to
# files in $work, so a slow reader can neither stall it nor lose the last bytes.

QEMU_OPTIONS=(-nodefaults -no-user-config -display none -no-reboot)
declare -A MACHINES=([x86_64]='pc,i8042=off' [arm64]='virt,gic-version=max')
qemu_pid='' feeder_pid='' follower_pids=()

best_accelerator()
{
	if [ -w /dev/kvm ] && "qemu-system-$(gnu_arch "$arch")" "${QEMU_OPTIONS[@]}" -S \
		-machine "${MACHINES[$arch]}" -accel kvm -cpu host -monitor stdio <<<quit &>/dev/null
	then
		echo kvm
	else
		echo tcg
	fi
}

add_machine()
{
	local cmdline="loglevel=5 printk.time=1 printk.devkmsg=on panic=-1 oops=panic" model=host

	cmdline+=" sysctl.kernel.hung_task_panic=1 sysrq_always_enabled cryptomgr.notests"
	case $arch in
	# Interpreting ACPI's interrupt routes takes a debug kernel minutes; virtio uses MSI.
	x86_64) cmdline+=" console=ttyS0 no_timer_check acpi=noirq" ;;
	arm64) cmdline+=" console=ttyAMA0" ;;
	esac
	# An emulated guest's clock runs on while the host holds it up, which the kernel would take
	# for a lockup.  These get the two minutes that a hung task has.
	[[ $accel != tcg || $kernel = debug ]] ||
		cmdline+=" watchdog_thresh=60 rcupdate.rcu_cpu_stall_timeout=120"
	case $accel-$arch in
	tcg-x86_64)
		# Wider vector units and "rep movsb" are slower to emulate than to do without.
		model=qemu64,+ssse3,+sse4.1,+sse4.2,+popcnt,+rdrand
		cmdline+=" mitigations=off tsc=reliable"
		# A booting kernel patches its code a lot, and the emulator can let another
		# CPU run what was there before.  The guest's init starts the other CPUs.
		cmdline+=" maxcpus=1"
		;;
	tcg-arm64)
		# It has the hardware dirty bit, but not the costly SVE and pointer authentication.
		model=neoverse-n1
		cmdline+=" mitigations=off"
		;;
	esac
	args+=(-machine "${MACHINES[$arch]}" -accel "$accel" -cpu "${cpu:-$model}" -smp "$cpus"
		-m "$mem" -kernel "$kernel_dir/image" -initrd "$work/initrd" -append "$cmdline$append")
}

add_storage()
{
	local n options=security_model=none,multidevs=remap

	args+=(-virtfs "local,path=/,mount_tag=host,readonly=on,$options")
	for n in "${!shares[@]}"; do
		args+=(-virtfs "local,path=${shares[n]//,/,,},mount_tag=share$n,$options")
	done

	# An empty vda, where a real machine has its root, makes examples safe to paste.
	args+=(-blockdev 'null-co,node-name=vda,size=0,read-only=on' -device 'virtio-blk,drive=vda')
	for n in "${!disks[@]}"; do
		truncate -s "${disks[n]}" "$work/disk$n"
		args+=(-drive "if=none,id=disk$n,format=raw,cache=unsafe,file=${work//,/,,}/disk$n"
			-device "virtio-blk,drive=disk$n")
	done
}

add_ports()
{
	local port n=2 dir=${work//,/,,}

	mkfifo "$work"/{console,monitor}.in
	args+=(-chardev "pipe,id=console,path=$dir/console" -serial chardev:console
		-chardev "pipe,id=monitor,path=$dir/monitor" -mon monitor
		-device 'virtio-serial,max_ports=5' -chardev 'stdio,id=stdin,signal=off')
	if [ -n "$tty" ]; then
		args+=(-device 'virtconsole,chardev=stdin')
	else
		args+=(-device 'virtserialport,chardev=stdin,name=stdin,nr=1')
	fi
	for port in stdout stderr status; do
		args+=(-chardev "file,id=$port,path=$dir/$port,append=on"
			-device "virtserialport,chardev=$port,name=$port,nr=$((n++))")
	done
}

# Reading the terminal would stop a job in the background.
may_read_stdin()
{
	local stat

	[ -t 0 ] || return 0
	read -ra stat < <(sed 's/.*) //' /proc/$$/stat)
	[ "${stat[2]}" = "${stat[5]}" ]
}

# follow FILE: copy it as it grows, and end the guest if nobody reads any more.
follow()
{
	if ! tail -c +1 -f -s 0.05 --pid="$qemu_pid" "$1" 2>/dev/null; then
		: >"$work/broken-pipe"
		kill -KILL "$qemu_pid" 2>/dev/null || true
	fi
}

start_qemu()
{
	# Not even SIGKILL to the runner leaves a guest behind.
	local args=(setpriv --pdeathsig TERM "qemu-system-$(gnu_arch "$arch")" "${QEMU_OPTIONS[@]}")

	add_machine
	add_storage
	add_ports
	if [ -n "$tty" ]; then
		"${args[@]}" <&0 2>"$work/qemu.log" &
	else
		# QEMU would make our own standard input non-blocking, so it gets a pipe.
		mkfifo "$work/stdin"
		may_read_stdin || exec </dev/null
		setpriv --pdeathsig TERM cat <&0 >"$work/stdin" 2>/dev/null &
		feeder_pid=$!
		"${args[@]}" <"$work/stdin" >/dev/null 2>"$work/qemu.log" &
	fi
	qemu_pid=$!
	follow "$work/stdout" &
	follower_pids+=($!)
	follow "$work/stderr" >&2 &
	follower_pids+=($!)
}

# A break and then a key on the serial console works even if no task can run.
sysrq()
{
	local key

	for key; do
		echo chardev-send-break console 1<>"$work/monitor.in"
		sleep 0.5
		printf %s "$key" 1<>"$work/console.in"
		sleep 1
	done
}

# Fails if the guest ran out of time.
wait_for_qemu()
{
	local late=0

	if ! timeout --foreground "$timeout" tail -f -s 0.05 --pid="$qemu_pid" /dev/null; then
		late=1
		# Log everything, list blocked tasks and busy CPUs, write back the shares.
		sysrq 8 w l s
		kill "$qemu_pid" 2>/dev/null || true
	fi
	wait "$qemu_pid" 2>/dev/null || cat "$work/qemu.log" >&2
	qemu_pid=''
	wait "${follower_pids[@]}"
	return $late
}

stop_qemu()
{
	local pid

	for pid in $qemu_pid $feeder_pid; do
		kill "$pid" 2>/dev/null || true
	done
	wait 2>/dev/null
}

# emulator_crashed CONSOLE: does the first oops show what no real CPU does?  That is a
# breakpoint where the code has none (cc), or reserved bits that are set in EFLAGS.
emulator_crashed()
{
	local oops

	oops=$(grep -a -m1 -A12 -E 'WARNING:|BUG|Oops' "$1") || return
	[[ $oops =~ ^[^$'\n']*int3:.*Code: && $oops != *'cc <'* ]] ||
		[[ $oops =~ EFLAGS:\ ([0-9a-f]{8})[^0-9a-f] && $((0x${BASH_REMATCH[1]} >> 22)) != 0 ]]
}
