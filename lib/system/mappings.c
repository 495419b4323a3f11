/* mmap, munmap and mprotect. The kernel gives zeroed pages; a file's bytes are copied into them. */
#include <reent.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>
#include <vax.h>

#include "system/files.h"

#define ALL_RIGHTS (PROT_READ | PROT_WRITE | PROT_EXEC)

/*
 * Every code used here that lets anyone in lets user mode in. So an inner mode, which could apply
 * one to its own pages, is refused; and without errno, which it must not touch.
 */
WEAK int mprotect(void *address, size_t size, int rights)
{
    if (vax_mode() != VAX_USER)
        return -1;
    if (rights & ~ALL_RIGHTS)
        return fail(EINVAL);
    int code = rights == PROT_NONE ? VAX_NA : rights & PROT_WRITE ? VAX_UW : VAX_UR;
    int result = vax_set_protection(address, size, code | (rights & PROT_EXEC ? VAX_EXECUTE : 0));
    if (result == -EPERM)
        return fail(EACCES);
    return result == -EFAULT ? fail(ENOMEM) : (int)checked(result);
}

WEAK int munmap(void *address, size_t size)
{
    return (int)checked(remi_trap2(TRAP_UNMAP, (uintptr_t)address, size));
}

/* /dev/zero is the older way to ask for anonymous memory. */
static bool is_zero_device(const struct stat *file)
{
    struct stat zero;
    return S_ISCHR(file->st_mode) && _stat_r(_REENT, "/dev/zero", &zero) == 0 &&
           zero.st_dev == file->st_dev && zero.st_ino == file->st_ino;
}

/* A copy cannot follow a file's changes, so a shared mapping is refused rather than left stale. */
static int check_file(int descriptor, int sharing)
{
    struct stat file;
    if (_fstat_r(_REENT, descriptor, &file) < 0)
        return -1;
    if ((_fcntl_r(_REENT, descriptor, F_GETFL, 0) & O_ACCMODE) == O_WRONLY)
        return fail(EACCES);
    return (S_ISREG(file.st_mode) && sharing == MAP_PRIVATE) || is_zero_device(&file)
               ? 0
               : fail(ENODEV);
}

/* The last page is filled to its end, and what lies past the end of the file stays zero. */
static int copy_file(char *pages, size_t size, int descriptor, off_t offset)
{
    size = (size + VAX_PAGE_SIZE - 1) / VAX_PAGE_SIZE * VAX_PAGE_SIZE;
    ssize_t count = 1;
    for (size_t done = 0; done < size && count > 0; done += count)
        count = pread(descriptor, pages + done, size - done, offset + (off_t)done);
    return count < 0 ? -1 : 0;
}

static int check_request(const void *address, int rights, int flags, int descriptor, off_t offset)
{
    int sharing = flags & (MAP_SHARED | MAP_PRIVATE);
    if ((sharing != MAP_SHARED && sharing != MAP_PRIVATE) || (rights & ~ALL_RIGHTS) || offset < 0 ||
        offset % VAX_PAGE_SIZE || ((flags & MAP_FIXED) && !address))
        return fail(EINVAL);
    return flags & MAP_ANONYMOUS ? 0 : check_file(descriptor, sharing);
}

WEAK void *mmap(void *address, size_t size, int rights, int flags, int descriptor, off_t offset)
{
    if (check_request(address, rights, flags, descriptor, offset) < 0)
        return MAP_FAILED;
    void *pages =
        (void *)checked(remi_trap2(TRAP_MAP, flags & MAP_FIXED ? (uintptr_t)address : 0, size));
    if (pages == MAP_FAILED)
        return MAP_FAILED;
    if (((flags & MAP_ANONYMOUS) || copy_file(pages, size, descriptor, offset) == 0) &&
        (rights == (PROT_READ | PROT_WRITE) || mprotect(pages, size, rights) == 0))
        return pages;
    remi_trap2(TRAP_UNMAP, (uintptr_t)pages, size);
    return MAP_FAILED;
}
