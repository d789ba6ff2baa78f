// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <stdio.h>

#include "base/command.h"
#include "base/util.h"

int main(int argc, char **argv)
{
	int status = command_main(argc, argv);

	/* A full disk must not pass for a complete result. */
	errno = flush_output();
	if (errno)
		die_errno("cannot write to standard output");
	if (ferror(stdout))
		die("cannot write to standard output");
	return status;
}
