/* How a program is laid out: see <remi/image.h>. No two segments share a page. */
#include <remi/image.h>
#include <remi/psl.h>

#define READ 4
#define WRITE 2
#define EXECUTE 1
#define RANK(mode) ((VAX_USER - mode) << REMI_SEGMENT_RANK_SHIFT)

#define MODE_SEGMENTS(name, mode)                          \
    name##_text PT_LOAD FLAGS(READ | EXECUTE | RANK(mode)); \
    name##_data PT_LOAD FLAGS(READ | WRITE | RANK(mode));

#define MODE_SECTIONS(name)                                                          \
    .vax.name.text ALIGN(VAX_PAGE_SIZE) : { KEEP(*(.vax.name.text)) } :name##_text \
    .vax.name.data ALIGN(VAX_PAGE_SIZE) : { KEEP(*(.vax.name.data)) } :name##_data

ENTRY(_start)

PHDRS
{
    text PT_LOAD FLAGS(READ | EXECUTE);
    constants PT_LOAD FLAGS(READ);
    MODE_SEGMENTS(supervisor, VAX_SUPERVISOR)
    MODE_SEGMENTS(executive, VAX_EXECUTIVE)
    MODE_SEGMENTS(kernel, VAX_KERNEL)
    data PT_LOAD FLAGS(READ | WRITE);
    note PT_NOTE FLAGS(READ);
    tls PT_TLS FLAGS(READ);
    stack PT_GNU_STACK FLAGS(READ | WRITE | (SIZEOF(.stack_rights) > 1 ? EXECUTE : 0));
}

SECTIONS
{
    . = REMI_IMAGE_START;
    .text : {
        *(.text .text.*)
        __remi_text_end = .;
    } :text

    . = ALIGN(VAX_PAGE_SIZE);
    .note.remi : { KEEP(*(.note.remi)) } :constants :note
    .rodata : { *(.rodata .rodata.* .data.rel.ro .data.rel.ro.*) } :constants
    mi_programs : ALIGN(32) {
        __remi_programs = .;
        KEEP(*(mi_programs))
        __remi_programs_end = .;
    }
    .eh_frame : { KEEP(*(.eh_frame)) }
    . = ALIGN(8); /* an empty section would not align its own symbols */
    .preinit_array : {
        __remi_constructors = .;
        KEEP(*(.preinit_array))
    }
    .init_array : {
        KEEP(*(SORT_BY_INIT_PRIORITY(.init_array.*)))
        KEEP(*(.init_array))
        __remi_constructors_end = .;
    }
    .fini_array : {
        __remi_destructors = .;
        KEEP(*(SORT_BY_INIT_PRIORITY(.fini_array.*)))
        KEEP(*(.fini_array))
        __remi_destructors_end = .;
    }

    MODE_SECTIONS(supervisor)
    MODE_SECTIONS(executive)
    MODE_SECTIONS(kernel)

    . = ALIGN(VAX_PAGE_SIZE);
    .tdata : { *(.tdata .tdata.*) } :data :tls
    .tbss : { *(.tbss .tbss.* .tcommon) } :data :tls
    .got : { *(.got .got.plt) } :data
    .data : { *(.data .data.*) }
    .bss : { *(.bss .bss.* COMMON) }
    PROVIDE(end = .);

    /*
     * ld does not choose the stack's rights for a script with PHDRS. An object asks to run code
     * there with an empty executable note, and aligning one of those makes this section grow.
     */
    .stack_rights 0 (INFO) : SUBALIGN(2) {
        BYTE(0)
        KEEP(INPUT_SECTION_FLAGS(SHF_EXECINSTR) *(.note.GNU-stack))
    }

    /DISCARD/ : { *(.note.GNU-stack .note.gnu.property) }
}

/* Thread-local data ends at the FS base, so its size is rounded up to its alignment. */
__remi_tls_image = ADDR(.tdata);
__remi_tls_image_size = SIZEOF(.tdata);
__remi_tls_alignment = MAX(ALIGNOF(.tdata), ALIGNOF(.tbss));
__remi_tls_size = ALIGN(ADDR(.tbss) + SIZEOF(.tbss) - ADDR(.tdata), __remi_tls_alignment);
