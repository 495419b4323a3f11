/*
 * File requests. The kernel passes them to the host command, which keeps each process's
 * descriptors and current folder. A process starts with descriptors 0, 1 and 2.
 */
#ifndef REMI_FILES_H
#define REMI_FILES_H

#include <stdint.h>

#define REMI_TRANSFER_MAX 262144 /* a larger read or write moves this much */
#define REMI_PATH_MAX 4096
#define REMI_FILES_MAX 256 /* descriptors of one process */

/* The operands a, b and c; "in" is what the program sends, paths with their zero byte. */
enum remi_file_operation {
    REMI_FILE_OPEN = 1,       /* a flags, b permissions; in: path -> descriptor */
    REMI_FILE_CLOSE = 2,      /* a descriptor */
    REMI_FILE_READ = 3,       /* a descriptor; out: bytes -> count, or EINTR after any wait */
    REMI_FILE_WRITE = 4,      /* a descriptor; in: bytes -> count */
    REMI_FILE_SEEK = 5,       /* a descriptor, b offset, c 0 start, 1 current, 2 end -> offset */
    REMI_FILE_FSTAT = 6,      /* a descriptor; out: struct remi_file_status */
    REMI_FILE_STAT = 7,       /* a 1 to stop at a symbolic link; in: path; out: as FSTAT */
    REMI_FILE_RENAME = 8,     /* in: two paths */
    REMI_FILE_UNLINK = 9,     /* in: path */
    REMI_FILE_MKDIR = 10,     /* a permissions; in: path */
    REMI_FILE_RMDIR = 11,     /* in: path */
    REMI_FILE_LIST = 12,      /* a folder's descriptor; out: struct remi_file_entry -> 1, or 0 */
    REMI_FILE_TRUNCATE = 13,  /* a descriptor, b size */
    REMI_FILE_SYNC = 14,      /* a descriptor */
    REMI_FILE_CHDIR = 15,     /* in: path */
    REMI_FILE_GETCWD = 16,    /* out: path */
    REMI_FILE_DUPLICATE = 17, /* a descriptor, b the new one or -1 for any -> the new one */
    REMI_FILE_ACCESS = 18,    /* a 4 read, 2 write, 1 execute; in: path */
};

enum remi_open_flag {
    REMI_OPEN_READ = 0x01,
    REMI_OPEN_WRITE = 0x02,
    REMI_OPEN_APPEND = 0x04,
    REMI_OPEN_CREATE = 0x08,
    REMI_OPEN_TRUNCATE = 0x10,
    REMI_OPEN_EXCLUSIVE = 0x20,
    REMI_OPEN_FOLDER = 0x40,
    REMI_OPEN_NO_FOLLOW = 0x80,
};

struct remi_file_request {
    uint64_t operation;
    int64_t a, b, c;
    const void *in;
    uint64_t in_size;
    void *out;
    uint64_t out_size;
};

#define REMI_MODE_CHARACTER_DEVICE 0020000

struct remi_file_status {
    uint64_t device, inode, size;
    int64_t accessed, modified, changed; /* nanoseconds since 1970 */
    uint32_t mode;                       /* type and permissions, in the traditional octal */
    uint32_t links;
    uint32_t is_terminal;
    uint32_t wants_lines; /* it is read beside a trace, so each line should be written at once */
};

struct remi_file_entry {
    uint64_t inode;
    uint32_t mode; /* the type alone */
    char name[260];
};

#endif
