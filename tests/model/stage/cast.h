/* The numbers that the stage's assembly shares with C. */
#ifndef MODEL_CAST_H
#define MODEL_CAST_H

/* Roles: the functions of the image. Those below PROGRAMS are programs. */
#define PLAIN_PROGRAMS 24
#define EXECUTIVE_SERVICE 24
#define SUPERVISOR_SERVICE 25
#define USER_SERVICE 26
#define EXECUTIVE_PROGRAM 27
#define PROGRAMS 28
#define INTERNAL_HANDLER 28
#define OTHER_INTERNAL_HANDLER 29
#define OUTWARD_FUNCTION 30
#define NO_PROGRAM 31 /* its address is null */
#define ROLES 32

/* clang-format off */
#define EACH_PLAIN_PROGRAM(X)                                                \
    X(0) X(1) X(2) X(3) X(4) X(5) X(6) X(7) X(8) X(9) X(10) X(11) X(12) X(13) \
    X(14) X(15) X(16) X(17) X(18) X(19) X(20) X(21) X(22) X(23)
/* clang-format on */

#define DESCRIPTIONS_MAX 6
#define IDS_MAX 3
#define BRANCH_POINTS 3
#define ARGUMENTS_MAX 2
#define RETURN_POINTS 2 /* the first is SITE_RETURN_POINT, and the second is null */

/* Sites: the instructions that steps are carried out by. Each is two bytes, but for one. */
#define SITE_TRAP 0
#define SITE_CHM 1 /* one for each mode */
#define SITE_REI 5
#define SITE_DIVIDE 6
#define SITE_READ 7
#define SITE_WRITE 8
#define SITE_JUMP 9
#define SITE_ILLEGAL 10
#define SITE_BREAKPOINT 11
#define SITE_RETURN 12
#define SITE_RETURN_POINT 13
#define SITE_OUTWARD 14
#define SITE_TARGET 15   /* one for each of SIGEXCPB's two targets */
#define SITE_RETURNED 17 /* the library's RTX, after a function returns in C */
#define SITES 18
#define SITE_SPACING 32

#define AT_RETURN_POINT 0x100 /* is added to CALLX's result there */
#define AT_TARGET 0x200       /* is added to SIGEXCPB's at its first, and twice at its second */
#define SERVICE_RESULT 7
#define BY_RETURN 3 /* an ending besides those of enum remi_ending */

/* An activity's automatic storage. Its lowest FRAMES_SIZE bytes are for its nested C functions. */
#define DESK_SIZE 2048
#define FRAMES_SIZE 160
#define NESTING_MAX 3

#endif
