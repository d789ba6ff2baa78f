// SPDX-License-Identifier: GPL-2.0
/* The static layout.  Files have one letter for a name, which seeds their contents. */
#include <fcntl.h>

#include "../lib/disk.h"
#include "../lib/harness.h"
#include "../lib/lab.h"

#define SLOTS	64

static struct lab_file files[128];
static struct lab lab;

static void mount_static(const char *fit)
{
	lab_mount(&lab, BY_HAND ",frames=3,layout=static,fit=%s,backing=%s", fit,
		  disk_format(DISK, SLOTS));
}

/* "A5" makes a file of 5 pages, and "-A" removes it. */
static void play(const char *steps)
{
	char *step, *rest = strdup(steps);

	while ((step = strtok_r(rest, " ", &rest))) {
		int name = step[*step == '-'];

		if (*step != '-') {
			files[name] = lab_create_filled(&lab, format("%c", name), atol(step + 1), name);
			continue;
		}
		lab_close(&files[name]);
		files[name].ino = 0;
		must(!unlink(lab_path(&lab, format("%c", name))));
	}
}

/* The extents in the same notation, with "-5" for a hole. */
static const char *layout(void)
{
	char *row, *rest = strchr(lab_read(&lab, "extents"), '\n'), owner[32];
	long start, slots, expected = 1;
	const char *text = "";

	while ((row = strtok_r(rest, "\n", &rest))) {
		int name = '-';

		must(sscanf(row, "%ld %ld %31s", &start, &slots, owner) == 3 && start == expected);
		expected += slots;
		for (int i = 'A'; i <= 'Z'; i++)
			if (files[i].ino && files[i].ino == atol(owner))
				name = i;
		text = format("%s%s%c%ld", text, *text ? " " : "", name, slots);
	}
	return text;
}

static bool contents_intact(void)
{
	for (int i = 'A'; i <= 'Z'; i++)
		if (files[i].ino && !pattern_holds(files[i].map, 0, files[i].pages, i))
			return false;
	return true;
}

FIXTURE(fit) {
};

FIXTURE_VARIANT(fit) {
	const char *name, *layout;
};

/* X6, Z3 and Y9 are placed in: -10 B2 -4 D2 -20 F2 -6 H2 -16, next fit starting at the last. */
FIXTURE_VARIANT_ADD(fit, first) { "first", "X6 Z3 -1 B2 -4 D2 Y9 -11 F2 -6 H2 -16" };
FIXTURE_VARIANT_ADD(fit, next)  { "next",  "Y9 -1 B2 -4 D2 -20 F2 -6 H2 X6 Z3 -7" };
FIXTURE_VARIANT_ADD(fit, best)  { "best",  "Y9 -1 B2 Z3 -1 D2 -20 F2 X6 H2 -16" };
FIXTURE_VARIANT_ADD(fit, worst) { "worst", "-10 B2 -4 D2 X6 Y9 -5 F2 -6 H2 Z3 -13" };
FIXTURE_VARIANT_ADD(fit, quick) { "quick", "Z3 -7 B2 -4 D2 Y9 -11 F2 X6 H2 -16" };

FIXTURE_SETUP(fit)
{
	mount_static(variant->name);
}

FIXTURE_TEARDOWN(fit)
{
}

TEST_F(fit, leaves_the_worked_layout)
{
	play("A10 B2 C4 D2 E20 F2 G6 H2 -A -C -E -G");
	ASSERT_STREQ("-10 B2 -4 D2 -20 F2 -6 H2 -16", layout());
	play("X6 Z3 Y9");
	ASSERT_STREQ(variant->layout, layout());
	ASSERT_TRUE(contents_intact());
	play("-X -B -Z -F -D -H -Y");
	ASSERT_STREQ("-64", layout());
}

TEST(quick_fit_takes_an_exact_hole_or_else_the_first)
{
	mount_static("quick");
	play("A10 B1 C4 D1 E4 F1 -A -C -E X4 Y3");
	ASSERT_STREQ("Y3 -7 B1 -4 D1 X4 F1 -43", layout());
}

TEST(a_file_grows_in_place_or_moves)
{
	mount_static("first");
	play("A8 B8");
	ASSERT_EQ(0, ftruncate(files['B'].fd, 12 * PAGE));
	ASSERT_STREQ("A8 B12 -44", layout());
	ASSERT_EQ(0, ftruncate(files['A'].fd, 9 * PAGE));
	ASSERT_STREQ("-8 B12 A9 -35", layout());
	ASSERT_EQ(0, ftruncate(files['B'].fd, 8 * PAGE));
	ASSERT_STREQ("-8 B8 -4 A9 -35", layout());
	ASSERT_TRUE(contents_intact());
}

TEST(compaction_makes_one_hole_of_many)
{
	int fd;

	mount_static("first");
	play("A2 B20 C14 D8 E10 F10 -A -C -E");
	ASSERT_EQ(3, lab_stat(&lab, "store_holes"));
	ASSERT_EQ(14, lab_stat(&lab, "store_largest_hole"));
	ASSERT_EQ(38, lab_stat(&lab, "store_used"));
	fd = creat(lab_path(&lab, "large"), 0600);
	ASSERT_EQ(ENOSPC, error_of(ftruncate(fd, 26 * PAGE)));
	ASSERT_EQ(0, lseek(fd, 0, SEEK_END));

	lab_set(&lab, "compact", "1");
	ASSERT_STREQ("B20 D8 F10 -26", layout());
	ASSERT_EQ(1, lab_stat(&lab, "store_holes"));
	ASSERT_EQ(26, lab_stat(&lab, "store_largest_hole"));
	play("G26");
	ASSERT_TRUE(contents_intact());
}

TEST(space_is_reserved_before_it_is_touched)
{
	struct lab_file sparse;

	mount_static("first");
	sparse = lab_create(&lab, "sparse", 40);
	play("A24");
	ASSERT_EQ(ENOSPC, error_of(pwrite(files['A'].fd, "x", 1, 24 * PAGE)));
	pattern_fill(sparse.map, 0, 40, 1);
	ASSERT_TRUE(contents_intact());
	ASSERT_TRUE(pattern_holds(sparse.map, 0, 40, 1));
}

TEST_HARNESS_MAIN
