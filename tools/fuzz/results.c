// SPDX-License-Identifier: GPL-2.0
/* A libFuzzer target for saved results, which it reads and shows as pagelab report does. */
#include <assert.h>
#include <sys/mman.h>
#include <unistd.h>

#include "attempt.h"
#include "results/document.h"

static char path[32];

static void show(char *text)
{
	struct show_options options = { .format = strlen(text) % 2 ? TABLE_TEXT : TABLE_JSON };
	struct document *doc = document_load((char *[]) { path }, 1);

	document_show(doc, &options);
	document_free(doc);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	int fd = memfd_create("results", 0);
	ssize_t written = write(fd, data, size);

	assert(written == size);
	snprintf(path, sizeof(path), "/proc/self/fd/%d", fd);
	attempt(show, data, size);
	close(fd);
	return 0;
}
