/* Files and folders, run by files.t in an empty folder that holds only the link `link`. */
#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <remi.h>
#include <remi/files.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "check.h"

#define check_error(call, wanted) check_equal((call) == -1 ? errno : 0, wanted, #call ": " #wanted)

static const char *contents(const char *path)
{
    static char text[100];
    FILE *stream = fopen(path, "r");
    text[stream ? fread(text, 1, sizeof text - 1, stream) : 0] = '\0';
    if (stream)
        (void)fclose(stream);
    return text;
}

static void write_text(const char *path, const char *mode, long offset, const char *text)
{
    FILE *stream = fopen(path, mode);
    (void)fseek(stream, offset, SEEK_SET);
    (void)fputs(text, stream);
    (void)fclose(stream);
}

static void check_streams(void)
{
    write_text("a", "w", 0, "hello");
    write_text("a", "a", 0, " world");
    write_text("a", "r+", 1, "E");
    check_text(contents("a"), "hEllo world", "write, append, and update in place");
    check(!fopen("a", "wx") && errno == EEXIST, "exclusive creation");
    check(truncate("a", 2) == 0 && rename("a", "b") == 0, "truncate and rename");
    check_text(contents("link"), "hE", "a link inside the folder is followed");

    struct stat file;
    struct stat link;
    check(stat("b", &file) == 0 && S_ISREG(file.st_mode) && file.st_size == 2 &&
              labs(file.st_mtime - time(NULL)) < 3600,
          "stat gives type, size and time");
    check(lstat("link", &link) == 0 && S_ISLNK(link.st_mode) && link.st_ino != file.st_ino,
          "lstat stops at the link");

    char name[] = "temporary.XXXXXX";
    FILE *temporary = fdopen(mkstemp(name), "w+");
    check(temporary && fputc('x', temporary) == 'x' && fseek(temporary, 0, SEEK_SET) == 0 &&
              fgetc(temporary) == 'x' && fclose(temporary) == 0 && remove(name) == 0,
          "mkstemp and fdopen");
}

static void check_descriptors(void)
{
    static char written[4 * REMI_TRANSFER_MAX + 5];
    static char seen[sizeof written + 1];
    for (size_t at = 0; at < sizeof written; at++)
        written[at] = (char)(at % 251);
    int descriptor = open("large", O_RDWR | O_CREAT, 0600);
    check_equal(write(descriptor, written, sizeof written), sizeof written, "one large write");
    int copy = dup(descriptor);
    check_equal(lseek(copy, 0, SEEK_CUR), sizeof written, "dup shares the position");
    lseek(copy, 0, SEEK_SET);
    check(read(descriptor, seen, sizeof seen) == sizeof written &&
              memcmp(seen, written, sizeof written) == 0,
          "one large read");
    check_equal(lseek(copy, 1L << 33, SEEK_SET), 1L << 33, "offsets have 64 bits");
    check(!isatty(copy) && errno == ENOTTY, "a file is no terminal");
    check(fsync(copy) == 0 && ftruncate(copy, 0) == 0 && close(copy) == 0, "fsync and ftruncate");
    check_error(read(copy, seen, 1), EBADF);
    check_error(lseek(descriptor, -1, SEEK_SET), EINVAL);
    close(descriptor);

    descriptor = open("large", O_RDONLY);
    check_error(write(descriptor, "x", 1), EBADF);
    check(!fdopen(descriptor, "w") && errno == EBADF, "fdopen keeps to the descriptor's rights");
    int last = descriptor;
    while ((copy = dup(descriptor)) >= 0)
        last = copy;
    check(last == REMI_FILES_MAX - 1 && errno == EMFILE, "there are 256 descriptors");
    while (last >= descriptor)
        close(last--);
    check_equal(unlink("large"), 0, "unlink");
}

static int is_visible(const struct dirent *entry)
{
    return entry->d_name[0] != '.';
}

static void check_listing(void)
{
    struct dirent **list;
    char names[100] = "";
    int count = scandir(".", &list, is_visible, alphasort);
    for (int index = 0; index < count; index++) {
        int type = list[index]->d_type;
        strlcat(names, list[index]->d_name, sizeof names);
        strlcat(names, type == DT_DIR ? "/ " : type == DT_LNK ? "@ " : " ", sizeof names);
        free(list[index]);
    }
    free(list);
    check_text(names, "b folder/ link@ ", "a folder is listed, with types");

    DIR *folder = opendir(".");
    while (readdir(folder))
        continue;
    long length = telldir(folder);
    seekdir(folder, length - 1);
    check(length >= 3 && readdir(folder) && !readdir(folder), "and can be read again");
    closedir(folder);
}

static void check_folders(void)
{
    char path[REMI_PATH_MAX];
    check(mkdir("folder", 0700) == 0 && chdir("folder") == 0 && getcwd(path, sizeof path) &&
              strcmp(strrchr(path, '/'), "/folder") == 0,
          "mkdir, chdir and getcwd");
    check(!getcwd(path, 2) && errno == ERANGE, "getcwd wants room");
    write_text("c", "w", 0, "inside");
    check(chdir("..") == 0 && access("folder/c", R_OK | W_OK) == 0, "paths start there");
    check_listing();
    check_error(open("missing", O_RDONLY), ENOENT);
    check_error(open("b/c", O_RDONLY), ENOTDIR);
    check_error(open("folder", O_WRONLY), EISDIR);
    check_error(open("link", O_RDONLY | O_NOFOLLOW), ELOOP);
    check_error(mkdir("folder", 0700), EEXIST);
    check_error(remove("folder"), ENOTEMPTY);
    check_error(open("../program", O_RDONLY), EACCES);
    memset(path, 'x', sizeof path - 1);
    path[sizeof path - 1] = '\0';
    check_error(rename("b", path), ENAMETOOLONG);
    check(remove("folder/c") == 0 && remove("folder") == 0, "remove takes files and folders");
}

static void check_programs(const char *program)
{
    const char *arguments[] = {"child", NULL};
    struct remi_process_end end = {0};
    remi_wait_process(remi_start_process(program, arguments, 0), &end);
    check_equal(end.status, 9, "a program is started by its path");
    check_equal(remi_start_process("missing", arguments, 0), -ENOENT, "but not a missing one");
    check_equal(remi_start_process("b", arguments, 0), -ENOEXEC, "nor a file of text");
    check_error(open(program, O_WRONLY), EROFS);
}

int main(int argc, char **argv)
{
    if (argc == 1)
        return 9;
    check_streams();
    check_descriptors();
    check_folders();
    check_programs(argv[1]);
    return checks_done();
}
