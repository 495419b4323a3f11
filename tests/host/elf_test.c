/* The checks of a program's ELF file: one thing is wrong at a time, and the refusal names it. */
#include <setjmp.h>
#include <stdarg.h>
#include <stdint.h>
#include <string.h>

#include <cmocka.h>

#include "core/elf.c" /* NOLINT(bugprone-suspicious-include) */

#define CODE REMI_IMAGE_START
#define DATA (REMI_IMAGE_START + VAX_PAGE_SIZE)
#define RANK(mode) ((VAX_USER - (mode)) << REMI_SEGMENT_RANK_SHIFT)

struct __attribute__((packed)) image {
    struct file_header header;
    struct segment_header code, data, notes;
    struct note note;
};

static const struct image good = {
    .header = {ELF_MAGIC, CLASS_64, LITTLE_END, .type = TYPE_EXECUTABLE, .machine = MACHINE_X86_64,
               .entry = CODE, .segments_offset = offsetof(struct image, code),
               .segment_size = sizeof(struct segment_header), .segment_count = 3},
    .code = {SEGMENT_LOAD, MAY_EXECUTE, .address = CODE, .file_size = 16, .size = 16},
    .data = {SEGMENT_LOAD, MAY_WRITE | RANK(VAX_EXECUTIVE), .address = DATA, .size = 16},
    .notes = {SEGMENT_NOTE, .offset = offsetof(struct image, note), .file_size = sizeof good.note},
    .note = {NOTE_NAME_SIZE,
             sizeof(struct remi_image),
             REMI_NOTE_TYPE,
             REMI_NOTE_NAME,
             {REMI_IMAGE_VERSION, 0, 0, CODE, CODE, CODE, CODE, CODE, CODE, CODE, 0, CODE}},
};

static struct image image;
static size_t image_size;
static struct elf_plan plan;

static bool read_image(const struct elf_file *file, void *buffer, uint64_t offset, size_t size)
{
    (void)file;
    return offset <= image_size && size <= image_size - offset &&
           memcpy(buffer, (const char *)&image + offset, size);
}

static const char *verdict(size_t size)
{
    image_size = size;
    const char *problem = elf_make_plan(&(struct elf_file){.read = read_image}, &plan);
    return problem ? problem : "accepted";
}

#define assert_verdict(change, text)                            \
    do {                                                        \
        image = good;                                           \
        image.change;                                           \
        if (!strstr(verdict(sizeof image), text))               \
            fail_msg("%s: %s", #change, verdict(sizeof image)); \
    } while (0)

static void a_good_file_gives_its_segments(void **unused)
{
    (void)unused;
    assert_verdict(data.size = REMI_IMAGE_END - DATA, "accepted");
    assert_int_equal(plan.segment_count, 2);
    assert_true(plan.segments[0].is_executable && plan.segments[0].mode == VAX_USER);
    assert_true(plan.segments[1].is_writable && plan.segments[1].mode == VAX_EXECUTIVE);
}

static void every_truncation_is_refused(void **unused)
{
    (void)unused;
    image = good;
    for (size_t size = sizeof image.header.magic; size < sizeof image; size++)
        assert_string_equal(verdict(size), elf_is_truncated);
    assert_verdict(header.segments_offset = UINT64_MAX, "truncated");
    assert_verdict(header.sections_offset = sizeof image + 1, "truncated");
}

static void other_kinds_of_file_are_named(void **unused)
{
    (void)unused;
    assert_verdict(header.magic = 0, "not an ELF executable");
    assert_verdict(header.class = 1, "32-bit");
    assert_verdict(header.machine = 183, "another processor");
    assert_verdict(header.type = 1, "not a linked program");
    assert_verdict(note.type = 1, "not a Remi program");
    assert_verdict(note.payload.version++, "newer Remi");
}

static void bad_segments_are_named(void **unused)
{
    (void)unused;
    assert_verdict(header.segment_count = ELF_SEGMENTS_MAX + 1, "limit of 32 segments");
    assert_verdict(data.size = REMI_IMAGE_END - DATA + 1, "limit of 2 GiB");
    assert_verdict(data.size = -(uint64_t)DATA, "limit of 2 GiB");
    assert_verdict(data.address = 0xFFFFFFFF80100000, "limit of 2 GiB");
    assert_verdict(data.address = DATA - 1, "overlaps");
    assert_verdict(code.address = 0, "misplaced");
    assert_verdict(data.file_size = 17, "misplaced");
    assert_verdict(code.flags |= MAY_WRITE, "writable and executable");
}

static void entries_must_be_user_code(void **unused)
{
    (void)unused;
    assert_verdict(header.entry = CODE + 16, "entry point");
    assert_verdict(note.payload.enter = 1UL << 47, "entry point");
    assert_verdict(note.payload.finish = DATA, "entry point");
    assert_verdict(code.flags |= RANK(VAX_SUPERVISOR), "entry point");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_good_file_gives_its_segments),
        cmocka_unit_test(every_truncation_is_refused),
        cmocka_unit_test(other_kinds_of_file_are_named),
        cmocka_unit_test(bad_segments_are_named),
        cmocka_unit_test(entries_must_be_user_code),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
