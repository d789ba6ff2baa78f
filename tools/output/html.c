// SPDX-License-Identifier: GPL-2.0
#include <math.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/util.h"
#include "html.h"

static const char head[] =
	"<!DOCTYPE html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n"
	"<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n"
	"<meta http-equiv=\"Content-Security-Policy\"\n"
	" content=\"default-src 'none'; style-src 'unsafe-inline'; img-src data:\">\n"
	"<style>\n";

/* The assembler puts the file into the program; rules.mk tells it where to look. */
extern const char html_style[];
asm(".pushsection .rodata; html_style: .incbin \"report.css\"; .byte 0; .popsection");

void html_make_folder(const char *folder)
{
	char *path = xasprintf("%s/", folder);

	for (char *slash = path; (slash = strchr(slash + 1, '/')); *slash = '/') {
		*slash = '\0';
		if (mkdir(path, 0777) && errno != EEXIST)
			die_errno("cannot make %s", path);
	}
	if (!*folder || access(path, W_OK))
		die_errno("cannot write a report in '%s'", folder);
	free(path);
}

FILE *html_create(const char *folder)
{
	char *path = xasprintf("%s/index.html", folder);
	FILE *out;

	html_make_folder(folder);
	out = fopen(path, "we");
	if (!out)
		die_errno("cannot write %s", path);
	free(path);
	return out;
}

FILE *html_open(const char *folder, const char *title)
{
	FILE *out = html_create(folder);

	/* The first line is the licence of the source, which is not that of a report. */
	fprintf(out, "%s%s</style>\n", head, strchr(html_style, '\n') + 1);
	html_text(out, "<title>pagelab: ", title, "</title>\n");
	html_text(out, "<h1>Page replacement for ", title, "</h1>\n");
	return out;
}

void html_close(FILE *out, const char *folder)
{
	if (ferror(out) | fclose(out))
		die_errno("cannot write %s/index.html", folder);
	note("the report is %s/index.html", folder);
}

void html_text(FILE *out, const char *before, const char *text, const char *after)
{
	fputs(before, out);
	for (int length; *text; text += length ?: 1) {
		length = utf8_length(text);
		if (!length || ((u8)*text < ' ' && *text != '\n' && *text != '\t'))
			fputs("&#xfffd;", out);
		else if (strchr("<>&\"'", *text))
			fprintf(out, "&#%d;", *text);
		else
			fwrite(text, 1, length, out);
	}
	fputs(after, out);
}

static void put_thousands(FILE *out, u64 value)
{
	if (value >= 1000)
		put_thousands(out, value / 1000);
	fprintf(out, value >= 1000 ? ",%03u" : "%u", (unsigned int)(value % 1000));
}

void html_count(FILE *out, const char *class, double value)
{
	fprintf(out, "<td class=\"%s\">", class);
	if (isfinite(value))
		put_thousands(out, rint(value));
}

void html_real(FILE *out, double value, int decimals)
{
	fputs("<td>", out);
	if (isfinite(value))
		fprintf(out, "%.*f", decimals, value);
}

void html_figure(FILE *out, char *svg)
{
	const char *element = svg ? strstr(svg, "<svg") : NULL;

	fputs(element ?: "<p class=\"bad\">This figure could not be drawn.</p>\n", out);
	free(svg);
}
