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

/*
 * The operands a, b and c; "in" is what the program sends, paths with their zero byte. In a request
 * that has a path, c says where a relative one starts: 0 is the current folder, and any other
 * number is 1 more than the descriptor of an open one. With two paths, b says that for the second.
 */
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
    REMI_FILE_DUPLICATE = 17, /* a descriptor, b the new one, or -1 for any from c up -> that */
    REMI_FILE_ACCESS = 18,    /* a 4 read, 2 write, 1 execute; in: path */

    REMI_FILE_READ_AT = 19,    /* a descriptor, b offset; out: bytes -> count */
    REMI_FILE_WRITE_AT = 20,   /* a descriptor, b offset; in: bytes -> count */
    REMI_FILE_CHMOD = 21,      /* a 1 to stop at a symbolic link, b permissions; in: path */
    REMI_FILE_FCHMOD = 22,     /* a descriptor, b permissions */
    REMI_FILE_SET_TIMES = 23,  /* a 1 to stop at a symbolic link; in: path, then as FSET_TIMES */
    REMI_FILE_FSET_TIMES = 24, /* a descriptor; in: struct remi_file_times */
    REMI_FILE_LINK = 25,       /* a 1 to stop at a symbolic link; in: the old path, the new path */
    REMI_FILE_SYMLINK = 26,    /* in: the new link's path, then its text */
    REMI_FILE_READ_LINK = 27,  /* in: path; out: the text, cut to fit, no zero byte -> count */
    REMI_FILE_REAL_PATH = 28,  /* in: path; out: the same without links, "." or ".." */
    REMI_FILE_UMASK = 29,      /* a the permissions that new files are not to have -> as before */
    REMI_FILE_LOCK = 30,       /* a descriptor; in: struct remi_file_lock; EAGAIN if it is taken */
    REMI_FILE_FIND_LOCK = 31,  /* as LOCK, but it takes none; out: the lock that is in the way */
    REMI_FILE_FLOCK = 32,      /* a descriptor, b enum remi_lock_kind; EAGAIN if it is taken */
    REMI_FILE_TEMPORARY = 33,  /* -> the descriptor of a new file that has no name */
    REMI_FILE_RANDOM = 34,     /* out: random bytes -> count */
    REMI_FILE_IDENTITY = 35,   /* a 0 for the user, 1 for the group -> the ID */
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
    uint32_t user, group; /* left out for a program whose receiver ends before them */
};

/* The C library's IDs have 16 bits. This one stands for any that is larger, as in Linux. */
#define REMI_OVERFLOW_ID 65534

/* In place of a time's nanoseconds. */
#define REMI_TIME_UNCHANGED (-1)
#define REMI_TIME_NOW (-2)

struct remi_file_times {
    struct remi_file_time {
        int64_t seconds, nanoseconds;
    } accessed, modified;
};

enum remi_lock_kind {
    REMI_LOCK_NONE = 0,
    REMI_LOCK_SHARED = 1,
    REMI_LOCK_EXCLUSIVE = 2,
};

struct remi_file_lock {
    uint32_t kind;
    uint32_t origin;       /* of `start`, as for a seek */
    int64_t start, length; /* a length of 0 has no end */
};

struct remi_file_entry {
    uint64_t inode;
    uint32_t mode; /* the type alone */
    char name[260];
};

#endif
